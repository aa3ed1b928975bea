//! One walk over the tree of a profile: which nodes are its own, and the argument that it writes.

use super::pattern::Pattern;
use super::rules::Rules;
use super::sampler::Sampler;
use crate::run::{Halt, Technique, WorkMeter};

/// The argument is handed on in pieces of about this many bytes.
const PIECE_BYTES: usize = 1 << 16;
/// One success cuts off a whole subtree, and so pays for about this many tries of a test.
const TRIES_PER_SUCCESS: u64 = 100;
/// A test that does not pay is still tried once in so many chances, in case it begins to.
const CHANCES_PER_TRY: u64 = 16;

/// A design that the search met. The arcs of its blocks join positions on the ring.
#[derive(Debug)]
pub(crate) struct Found {
    pub blocks: Vec<Vec<(usize, usize)>>,
}

/// Why a tree was not refuted.
#[derive(Debug)]
pub(super) enum NotRefuted {
    Found(Found),
    Halted(Halt),
}

impl From<Halt> for NotRefuted {
    fn from(halt: Halt) -> Self {
        Self::Halted(halt)
    }
}

/// `Ok` says that the subtree has no design.
pub(super) type Refutation = Result<(), NotRefuted>;

/// What is done with a whole pattern.
pub(super) type Leaf<'a> = &'a dyn Fn(&mut Walk, &Pattern) -> Refutation;

/// Takes the next piece of an argument.
pub(crate) type Sink<'a> = &'a mut dyn FnMut(&[u8]) -> Result<(), Halt>;

/// The tree nodes at `depth` are shared out by a hash of the path to them, which is the same in
/// every shard, whatever that shard prunes.
#[derive(Clone, Copy)]
pub(super) struct Share {
    pub depth: usize,
    pub index: u64,
    pub of: u64,
}

/// How a costly test has fared at one depth.
#[derive(Clone, Copy, Default)]
pub(super) struct Odds {
    chances: u64,
    tries: u64,
    pub successes: u64,
}

impl Odds {
    /// A test that has long been failing is only tried now and then.
    #[inline(always)]
    pub fn are_worth_a_try(&mut self) -> bool {
        self.chances += 1;
        let is_worth_it = self.tries < TRIES_PER_SUCCESS * (1 + self.successes)
            || self.chances.is_multiple_of(CHANCES_PER_TRY);
        self.tries += u64::from(is_worth_it);
        is_worth_it
    }
}

pub(super) struct Walk<'a, 'b> {
    pub rules: &'a Rules,
    pub sampler: Option<Sampler>,
    meter: &'a WorkMeter,
    share: Share,
    /// The hash of each path from the root, which has 0.
    hashes: Vec<u64>,
    odds: Vec<Odds>,
    sink: Option<Sink<'b>>,
    text: Vec<u8>,
}

impl<'a, 'b> Walk<'a, 'b> {
    pub fn new(
        rules: &'a Rules,
        share: Share,
        sink: Option<Sink<'b>>,
        meter: &'a WorkMeter,
    ) -> Self {
        let (hashes, text) = (vec![0], vec![]);
        Self { rules, sampler: None, meter, share, hashes, odds: vec![], sink, text }
    }

    #[inline(always)]
    pub fn uses(&self, technique: Technique) -> bool {
        self.rules.techniques.has(technique)
    }

    #[inline(always)]
    pub fn spend(&self, work: usize) -> Result<(), Halt> {
        self.meter.spend(work)
    }

    /// Those of the search for a hard bisection, at this depth.
    #[inline(always)]
    pub fn odds(&mut self) -> &mut Odds {
        self.odds.resize(self.odds.len().max(self.hashes.len()), Odds::default());
        &mut self.odds[self.hashes.len() - 1]
    }

    #[inline(always)]
    fn hash_of(&self, child: u64) -> u64 {
        let parent = self.hashes[self.hashes.len() - 1];
        let product = (parent ^ child).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        product ^ product >> 32
    }

    #[inline(always)]
    pub fn owns(&self, child: u64) -> bool {
        let Share { depth, index, of } = self.share;
        self.hashes.len() != depth || self.hash_of(child) % of == index
    }

    /// Steps down to a child, which [`Self::leave`] undoes. False if a sample passes it by.
    #[inline(always)]
    pub fn enter(&mut self, child: u64) -> bool {
        let is_taken = self.sampler.as_mut().is_none_or(|it| it.enter(self.meter.spent()));
        if is_taken {
            self.hashes.push(self.hash_of(child));
        }
        is_taken
    }

    #[inline(always)]
    pub fn leave(&mut self) {
        self.hashes.pop();
        self.sampler.iter_mut().for_each(|sampler| sampler.leave(self.meter.spent()));
    }

    /// Writes one line of the argument: a word, and numbers in hexadecimal.
    pub fn record(
        &mut self,
        word: &str,
        numbers: impl IntoIterator<Item = u64>,
    ) -> Result<(), Halt> {
        if self.sink.is_none() {
            return Ok(());
        }
        self.text.extend_from_slice(word.as_bytes());
        for number in numbers {
            let digit = |place: u32| b"0123456789abcdef"[(number >> (4 * place) & 15) as usize];
            self.text.push(b' ');
            self.text.extend((0..=number.max(1).ilog2() / 4).rev().map(digit));
        }
        self.text.push(b'\n');
        if self.text.len() < PIECE_BYTES { Ok(()) } else { self.flush() }
    }

    pub fn flush(&mut self) -> Result<(), Halt> {
        self.sink.iter_mut().try_for_each(|sink| sink(&self.text))?;
        self.text.clear();
        Ok(())
    }
}
