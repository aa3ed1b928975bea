//! Renamings of the blocks that map a whole pattern to itself. Leaving some out only costs time.

use super::pattern::{Classes, Pattern};
use super::sets::{BlockSet, Nodes, count};

const MAX_AUTOMORPHISMS: usize = 2000;
const MAX_STEPS: usize = 100_000;

pub(super) struct Automorphism {
    /// The image of each block.
    pub blocks: Vec<u64>,
    /// The image of each class of twins.
    pub classes: Vec<Nodes>,
}

/// The automorphisms, and the steps that it took to list them.
pub(super) fn list(pattern: &Pattern, first: &Classes) -> (Vec<Automorphism>, usize) {
    let mut lister = AutomorphismSearch { pattern, images: vec![], found: vec![], steps: 0 };
    lister.extend(first, first, 0);
    (lister.found, lister.steps)
}

struct AutomorphismSearch<'a> {
    pattern: &'a Pattern<'a>,
    images: Vec<u64>,
    found: Vec<Automorphism>,
    steps: usize,
}

impl AutomorphismSearch<'_> {
    /// The blocks so far split the nodes into `classes`, and their images into `mapped`.
    fn extend(&mut self, classes: &Classes, mapped: &Classes, used: BlockSet) {
        let Some(&own) = self.pattern.nodes_of.get(self.images.len()) else {
            let (blocks, classes) = (self.images.clone(), mapped.sets().to_vec());
            return self.found.push(Automorphism { blocks, classes });
        };
        for (block, &image) in self.pattern.nodes_of.iter().enumerate() {
            self.steps += 1;
            let mut pairs = classes.sets().iter().zip(mapped.sets());
            if used >> block & 1 == 0
                && self.found.len() < MAX_AUTOMORPHISMS
                && self.steps < MAX_STEPS
                && pairs.all(|(class, mapped)| count(class & own) == count(mapped & image))
            {
                self.images.push(block as u64);
                self.extend(&classes.split_by(own), &mapped.split_by(image), used | 1 << block);
                self.images.pop();
            }
        }
    }
}
