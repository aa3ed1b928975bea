//! The hunt for base blocks, over every graph that composes and every group of rotations.
//!
//! Arithmetic gives each group the base profiles of the dearest gadget that would be news. Groups
//! are opened from the smallest up. A lead gets attempts of doubling effort, and more of them the
//! fewer orbits it has left open.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use num_rational::Ratio;

use super::Goal;
use super::ledger::{LeadTally, Ledger};
use super::rivals::Rivals;
use crate::bounds::{BaseProfile, Counts};
use crate::find::base_blocks::{Ground, Lead, first_round, handicap, promising};
use crate::find::rng_for;
use crate::library::name_of;
use crate::model::{Design, Folding, Instance, Result};
use crate::run::{Halt, Stop, WorkMeter};

/// With more orbits than this, no search has come near a gadget that was news.
const MAX_ORBITS: usize = 260;
const LEADS_PER_GROUP: usize = 24;
/// Those of one full base block, about.
const USUAL_ORBITS: f64 = 20.0;
/// In milliseconds.
const DOUBT_EFFORT: f64 = 100.0;
const MILLISECOND: u64 = 1_000_000;
/// In milliseconds: an interruption loses no more than this.
const MAX_EFFORT: u32 = 60_000;

struct Graph {
    weight: usize,
    parts: usize,
    instance: Instance,
    counts: OnceLock<Counts>,
}

/// A graph and the step of its rotation.
#[derive(Clone)]
struct Group {
    graph: Arc<Graph>,
    step: usize,
}

impl Group {
    fn order(&self) -> usize {
        self.graph.instance.nodes() / self.step
    }

    fn orbits(&self) -> usize {
        self.step * self.graph.weight / 2 * (self.graph.parts - 1)
    }

    /// The seats of the dearest gadget that would be news.
    fn seats(&self, rivals: &Rivals) -> usize {
        rivals.dearest_news(self.graph.parts, self.orbits() * self.order()) / self.order()
    }
}

/// One lead of the hunt.
pub(super) struct Prospect {
    group: Group,
    folding: Arc<Folding>,
    profile: BaseProfile,
    /// Its place among its group's leads.
    rank: usize,
    pub tally: LeadTally,
}

enum Task {
    Open(Group),
    Follow(Prospect),
}

pub(super) struct Leads {
    /// By claim, lowest first, and then by age.
    waiting: BTreeMap<(u64, usize), Task>,
    tickets: usize,
    /// Every group that has been opened, with the seats of its leads.
    opened: Vec<(Group, usize)>,
}

impl Leads {
    pub fn new(goal: &Goal, rivals: &Rivals) -> Result<Self> {
        let mut this = Self { waiting: BTreeMap::new(), tickets: 0, opened: Vec::new() };
        for (weight, parts) in goal.graphs() {
            let instance = Instance::multipartite(&vec![weight; parts], goal.c)?;
            let graph = Arc::new(Graph { weight, parts, instance, counts: OnceLock::new() });
            let steps = (1..weight * parts).filter(|&step| (weight * parts).is_multiple_of(step));
            let groups = steps.map(|step| Group { graph: graph.clone(), step });
            for group in groups.take_while(|group| group.orbits() <= MAX_ORBITS) {
                this.wait(Task::Open(group), rivals);
            }
        }
        Ok(this)
    }

    fn wait(&mut self, task: Task, rivals: &Rivals) {
        let (group, rank, tally) = match &task {
            Task::Open(group) => (group, 0, LeadTally::default()),
            Task::Follow(it) => (&it.group, it.rank, it.tally),
        };
        let (orbits, ratio) = (group.orbits(), Ratio::new(group.seats(rivals), group.orbits()));
        let open = if tally.attempts > 0 {
            tally.fewest_open as usize
        } else {
            1 + rank / 8 + orbits / 50
        };
        // Each 2% behind the leader halves a lead's share.
        let halvings = (rivals.behind_leader(ratio) / 0.02).clamp(0.0, 5.0);
        let work = u64::from(tally.effort) * MILLISECOND + first_round(orbits);
        // Small leads that arithmetic likes best go first. That fades, as the large ones have more designs.
        let doubt = ((1 + rank) * orbits.pow(2)) as f64 / USUAL_ORBITS.powi(2);
        let doubt = 1.0 + doubt / (1.0 + f64::from(tally.effort) / DOUBT_EFFORT);
        let claim = work as f64 * handicap(open) * halvings.exp2() * doubt;
        self.tickets += 1;
        self.waiting.insert((claim as u64, self.tickets), task);
    }

    /// Opens again each group whose leads would no longer be news.
    pub fn review(&mut self, rivals: &Rivals) {
        let stale: Vec<_> =
            self.opened.extract_if(.., |(group, seats)| group.seats(rivals) != *seats).collect();
        let waiting = std::mem::take(&mut self.waiting).into_values();
        for task in waiting.chain(stale.into_iter().map(|(group, _)| Task::Open(group))) {
            match task {
                Task::Follow(prospect) => self.put_back(prospect, rivals),
                task => self.wait(task, rivals),
            }
        }
    }

    pub fn put_back(&mut self, prospect: Prospect, rivals: &Rivals) {
        if !prospect.tally.is_exhausted && prospect.profile.seats() == prospect.group.seats(rivals)
        {
            self.wait(Task::Follow(prospect), rivals);
        }
    }

    pub fn next(&mut self, ledger: &Ledger, rivals: &Rivals, stop: &Stop) -> Option<Prospect> {
        while !stop.has_fired() {
            match self.waiting.pop_first()?.1 {
                Task::Follow(prospect) => return Some(prospect),
                Task::Open(group) => self.open(group, ledger, rivals),
            }
        }
        None
    }

    fn open(&mut self, group: Group, ledger: &Ledger, rivals: &Rivals) {
        let (instance, seats) = (&group.graph.instance, group.seats(rivals));
        let refuted = ledger.graphs.get(&name_of(instance)).map_or(0, |it| it.lower_bound as usize);
        let folding =
            Folding::new(instance, group.step).filter(|_| seats * group.order() >= refuted);
        let Some(folding) = folding.map(Arc::new) else { return };
        let profiles = promising(&folding, group.graph.counts(), instance.capacity(), seats);
        for (rank, profile) in profiles.into_iter().take(LEADS_PER_GROUP).enumerate() {
            let (group, folding, tally) = (group.clone(), folding.clone(), LeadTally::default());
            let mut prospect = Prospect { group, folding, profile, rank, tally };
            prospect.tally = ledger.leads.get(&prospect.name()).copied().unwrap_or_default();
            self.put_back(prospect, rivals);
        }
        self.opened.push((group, seats));
    }

    /// The leads that have come nearest; of equals, those with the lowest ratio.
    pub fn nearest(&self, count: usize) -> Vec<LeadStatus> {
        let tried = self.waiting.values().filter_map(|task| match task {
            Task::Follow(it) if it.tally.attempts > 0 => Some(LeadStatus {
                flags: it.name(),
                ratio: Ratio::new(it.profile.seats(), it.group.orbits()),
                tally: it.tally,
            }),
            _ => None,
        });
        let mut tried: Vec<_> = tried.collect();
        tried.sort_by_key(|it| (it.tally.fewest_open, it.ratio));
        tried.truncate(count);
        tried
    }
}

/// Where the hunt stands with one lead.
#[derive(Clone, Debug)]
pub(crate) struct LeadStatus {
    pub flags: String,
    pub ratio: Ratio<usize>,
    pub tally: LeadTally,
}

impl Graph {
    fn counts(&self) -> &Counts {
        self.counts.get_or_init(|| Counts::new(&self.instance))
    }
}

impl Prospect {
    pub fn instance(&self) -> &Instance {
        &self.group.graph.instance
    }

    /// The flags that name it.
    pub fn name(&self) -> String {
        let (Graph { weight, parts, .. }, step) = (&*self.group.graph, self.group.step);
        format!("--parts {weight}^{parts} --symmetry rotate:{step} --base-blocks {}", self.profile)
    }

    /// Makes one attempt and counts it. A design comes with the command that finds it again.
    pub fn attempt(&mut self, seed: u64, stop: &Stop) -> Result<Option<(Design, String)>> {
        let (capacity, counts) = (self.instance().capacity(), self.group.graph.counts());
        let least = (2 * first_round(self.group.orbits())).div_ceil(MILLISECOND) as u32;
        let effort = self.tally.effort.clamp(least, MAX_EFFORT);
        let seed = seed.wrapping_mul(1000).wrapping_add(self.tally.attempts.into());
        let meter = WorkMeter::new(stop.clone()).limited(u64::from(effort) * MILLISECOND);
        let (mut lead, ground) =
            (Lead::new(self.profile.clone()), Ground { folding: &self.folding, counts, capacity });
        let found = match lead.follow(ground, &mut rng_for(seed, 0), &meter) {
            Err(Halt::Failed(error)) => return Err(error),
            found => found.ok().flatten(),
        };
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
