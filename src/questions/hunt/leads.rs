//! The hunt for base blocks, over every graph that composes and every group of rotations.
//!
//! Arithmetic gives each group the base profiles of the dearest gadget that would be a record. Groups
//! are opened from the smallest up. A lead gets attempts of doubling effort, and more of them the
//! fewer orbits it has left open.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use num_rational::Ratio;

use super::Goal;
use super::ledger::{LeadTally, Ledger};
use super::outcome::LeadStatus;
use super::rivals::{MAX_HALVINGS, Rivals};
use crate::bounds::{BaseProfile, Counts, ExactRatio};
use crate::find::base_blocks::{Lead, first_round, handicap, promising};
use crate::find::rng_for;
use crate::library::name_of;
use crate::model::{Design, Folding, Instance, Result};
use crate::prove::symmetric::{BaseBlockLister, FoldedGraph};
use crate::run::{Halt, Priority, Stop, WorkMeter};

/// With more orbits than this, no search has come near a gadget that was a record.
const MAX_ORBITS: usize = 260;
/// Later ones in arithmetic's order have too little to spare.
const LEADS_PER_GROUP: usize = 24;
/// An untried lead is taken to leave one orbit open, and one more for so many places in its group's
/// order, and for so many orbits.
const RANKS_PER_OPEN_ORBIT: usize = 8;
const ORBITS_PER_OPEN_ORBIT: usize = 50;
/// A lead's share is halved for each such part of its ratio by which it is behind the best gadget.
const HALVING_BEHIND_LEADER: f64 = 0.02;
/// Leads with many more orbits than one full base block has, which is about this, start later.
const USUAL_ORBITS: f64 = 20.0;
/// That handicap is halved once a lead has had this many milliseconds, since large leads have more designs.
const HANDICAP_FADES_AFTER: f64 = 100.0;
const MILLISECOND: u64 = 1_000_000;
/// In milliseconds: an interruption loses no more than this.
const MAX_EFFORT: u32 = 60_000;

struct GadgetGraph {
    weight: usize,
    parts: usize,
    instance: Instance,
    counts: OnceLock<Counts>,
}

/// A graph and the step of its rotation.
#[derive(Clone)]
struct GraphAndGroup {
    graph: Arc<GadgetGraph>,
    step: usize,
}

impl GraphAndGroup {
    fn counts(&self) -> &Counts {
        self.graph.counts.get_or_init(|| Counts::new(&self.graph.instance))
    }

    fn order(&self) -> usize {
        self.graph.instance.nodes() / self.step
    }

    fn orbits(&self) -> usize {
        self.step * self.graph.weight / 2 * (self.graph.parts - 1)
    }

    /// The vertices of the dearest gadget that would be a record.
    fn vertices(&self, rivals: &Rivals) -> usize {
        rivals.dearest_record(self.graph.parts, self.orbits() * self.order()) / self.order()
    }
}

/// One lead of the hunt.
pub(super) struct Prospect {
    group: GraphAndGroup,
    folding: Arc<Folding>,
    profile: BaseProfile,
    /// Its place among its group's leads.
    rank: usize,
    pub tally: LeadTally,
}

enum LeadTask {
    Open(GraphAndGroup),
    Follow(Prospect),
}

pub(super) struct Leads {
    /// By priority, and then by age.
    waiting: BTreeMap<(Priority, usize), LeadTask>,
    tickets: usize,
    /// Every group that has been opened, with the vertices of its leads.
    opened: Vec<(GraphAndGroup, usize)>,
}

impl Leads {
    pub fn new(goal: &Goal, rivals: &Rivals) -> Result<Self> {
        let mut this = Self { waiting: BTreeMap::new(), tickets: 0, opened: Vec::new() };
        for (weight, parts) in goal.graphs() {
            let instance = Instance::multipartite(&vec![weight; parts], goal.c)?;
            let graph = Arc::new(GadgetGraph { weight, parts, instance, counts: OnceLock::new() });
            let steps = (1..weight * parts).filter(|&step| (weight * parts).is_multiple_of(step));
            let groups = steps.map(|step| GraphAndGroup { graph: graph.clone(), step });
            for group in groups.take_while(|group| group.orbits() <= MAX_ORBITS) {
                this.wait(LeadTask::Open(group), rivals);
            }
        }
        Ok(this)
    }

    fn wait(&mut self, task: LeadTask, rivals: &Rivals) {
        let (group, rank, tally) = match &task {
            LeadTask::Open(group) => (group, 0, LeadTally::default()),
            LeadTask::Follow(it) => (&it.group, it.rank, it.tally),
        };
        let (orbits, ratio) = (group.orbits(), Ratio::new(group.vertices(rivals), group.orbits()));
        let open = if tally.attempts > 0 {
            tally.fewest_open as usize
        } else {
            1 + rank / RANKS_PER_OPEN_ORBIT + orbits / ORBITS_PER_OPEN_ORBIT
        };
        let halvings =
            (rivals.behind_leader(ratio) / HALVING_BEHIND_LEADER).clamp(0.0, MAX_HALVINGS);
        let size = ((1 + rank) * orbits.pow(2)) as f64 / USUAL_ORBITS.powi(2);
        let priority = Priority::after(u64::from(tally.effort) * MILLISECOND + first_round(orbits))
            .with_handicap(handicap(open))
            .halved(halvings)
            .with_handicap(1.0 + size / (1.0 + f64::from(tally.effort) / HANDICAP_FADES_AFTER));
        self.tickets += 1;
        self.waiting.insert((priority, self.tickets), task);
    }

    /// Opens again each group whose leads would no longer give a record.
    pub fn review(&mut self, rivals: &Rivals) {
        let stale = self.opened.extract_if(.., |(group, known)| group.vertices(rivals) != *known);
        let reopened: Vec<_> = stale.map(|(group, _)| LeadTask::Open(group)).collect();
        for task in std::mem::take(&mut self.waiting).into_values().chain(reopened) {
            match task {
                LeadTask::Follow(prospect) => self.put_back(prospect, rivals),
                task => self.wait(task, rivals),
            }
        }
    }

    pub fn put_back(&mut self, prospect: Prospect, rivals: &Rivals) {
        let Prospect { tally, profile, group, .. } = &prospect;
        if !tally.is_exhausted && profile.vertices() == group.vertices(rivals) {
            self.wait(LeadTask::Follow(prospect), rivals);
        }
    }

    pub fn next(&mut self, ledger: &Ledger, rivals: &Rivals, stop: &Stop) -> Option<Prospect> {
        while !stop.has_fired() {
            match self.waiting.pop_first()?.1 {
                LeadTask::Follow(prospect) => return Some(prospect),
                LeadTask::Open(group) => self.open(group, ledger, rivals),
            }
        }
        None
    }

    fn open(&mut self, group: GraphAndGroup, ledger: &Ledger, rivals: &Rivals) {
        let (instance, vertices) = (&group.graph.instance, group.vertices(rivals));
        let refuted = ledger.graphs.get(&name_of(instance)).map_or(0, |it| it.lower_bound as usize);
        let folding =
            Folding::new(instance, group.step).filter(|_| vertices * group.order() >= refuted);
        let Some(folding) = folding.map(Arc::new) else { return };
        let profiles = promising(&folding, group.counts(), instance.capacity(), vertices);
        for (rank, profile) in profiles.into_iter().take(LEADS_PER_GROUP).enumerate() {
            let (group, folding, tally) = (group.clone(), folding.clone(), LeadTally::default());
            let mut prospect = Prospect { group, folding, profile, rank, tally };
            prospect.tally = ledger.leads.get(&prospect.name()).copied().unwrap_or_default();
            self.put_back(prospect, rivals);
        }
        self.opened.push((group, vertices));
    }

    /// The leads that have come nearest; of equals, those with the lowest ratio.
    pub fn nearest(&self, count: usize) -> Vec<LeadStatus> {
        let tried = self.waiting.values().filter_map(|task| match task {
            LeadTask::Follow(it) if it.tally.attempts > 0 => Some(LeadStatus {
                name: it.name(),
                ratio: ExactRatio::of(Ratio::new(it.profile.vertices(), it.group.orbits())),
                fewest_open: it.tally.fewest_open as usize,
                effort: Duration::from_millis(it.tally.effort.into()),
            }),
            _ => None,
        });
        let mut tried: Vec<_> = tried.collect();
        tried.sort_by_key(|it| (it.fewest_open, it.ratio.clone()));
        tried.truncate(count);
        tried
    }
}

impl Prospect {
    pub fn instance(&self) -> &Instance {
        &self.group.graph.instance
    }

    /// The flags that name it.
    pub fn name(&self) -> String {
        let (GadgetGraph { weight, parts, .. }, step) = (&*self.group.graph, self.group.step);
        format!("--parts {weight}^{parts} --symmetry rotate:{step} --base-blocks {}", self.profile)
    }

    /// Makes one attempt and counts it. A design comes with the command that finds it again.
    pub fn attempt(&mut self, seed: u64, stop: &Stop) -> Result<Option<(Design, String)>> {
        let (capacity, counts) = (self.instance().capacity(), self.group.counts());
        let least = (2 * first_round(self.group.orbits())).div_ceil(MILLISECOND) as u32;
        let effort = self.tally.effort.clamp(least, MAX_EFFORT);
        let seed = seed.wrapping_mul(1000).wrapping_add(self.tally.attempts.into());
        let meter = WorkMeter::new(stop.clone()).limited(u64::from(effort) * MILLISECOND);
        let (mut lead, lister) = (Lead::new(self.profile.clone()), &BaseBlockLister::new(capacity));
        let graph = FoldedGraph { folding: &self.folding, counts, lister };
        let found =
            Halt::unless_stopped(lead.follow(graph, &mut rng_for(seed, 0), &meter))?.flatten();
        self.tally.merge(LeadTally {
            attempts: self.tally.attempts.saturating_add(1),
            effort: self.tally.effort.saturating_add(1 + (meter.spent() / MILLISECOND) as u32),
            fewest_open: lead.fewest_open.unwrap_or(0).min(self.group.orbits()) as u32,
            is_exhausted: lead.is_exhausted,
        });
        let (name, seconds) = (self.name(), f64::from(effort) / 1000.0);
        let command = format!(
            "ringgroom solve -c {capacity} {name} --no-library --threads 1 --seed {seed} --effort {seconds}"
        );
        Ok(found.map(|design| (design, command)))
    }
}
