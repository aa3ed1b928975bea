//! Asking one question of every ring order of a multipartite graph.

use std::sync::Mutex;

use itertools::Itertools;

use super::Options;
use super::logbook::Logbook;
use super::search::{Settings, outcome_of, require_searchable, search};
use super::start::starting_point;
use crate::bounds::{BoundSource, Counts, LowerBound, Outcome, Status, most_adms, starting_bound};
use crate::library::Library;
use crate::model::{Instance, Result};
use crate::prove::cases::{Case, ring_orders};
use crate::prove::proof::{Refuted, certified_by};
use crate::prove::{Start, refute_in_any_order};
use crate::run::{Halt, Overtime, Techniques, WorkMeter, each_in_parallel, lock, memory};

/// Orders get this much work in the first round and four times more in each next, so that a hard
/// one does not keep the others waiting until the time is up.
const FIRST_EFFORT: u64 = 500_000_000;

struct OrderAnswer {
    outcome: Outcome,
    refuted: Vec<Case>,
}

pub(crate) struct AllOrders {
    /// The answer for the graph.
    pub summary: Outcome,
    /// The answer for each order, or none if the time ran out while the orders were listed.
    pub orders: Vec<Outcome>,
    /// Whether the proof folder could be written. The answers stand either way.
    pub written: Result<()>,
}

/// `on_progress` hears how many orders are settled, and of how many.
pub(crate) fn decide_in_all_orders(
    instance: &Instance,
    max_adms: usize,
    options: &Options,
    on_progress: &(dyn Fn(usize, usize) + Sync),
) -> Result<AllOrders> {
    require_searchable(instance)?;
    let (mut settings, library) = (options.start_clock(), options.library_or_empty());
    let logbook = Logbook::open(instance, Some(max_adms), true, options, &mut settings)?;
    let orders = match ring_orders(instance, &WorkMeter::new(settings.stop.clone())) {
        Err(Halt::Failed(error)) => return Err(error),
        listed => listed.unwrap_or_default(),
    };
    // Each order has its outcome twice over at the end, and a row in the result.
    let per_order = 4 * size_of::<OrderAnswer>() + 4 * instance.nodes() * size_of::<usize>();
    memory::require(per_order * orders.len(), format_args!("asking {} ring orders", orders.len()))?;
    let is_multipartite = instance.spelled_order().is_some() && !orders.is_empty();
    if is_multipartite && settings.evidence.is_wanted() && !logbook.has_cases() {
        let Settings { techniques, evidence, threads, stop, .. } = &settings;
        let cases =
            refute_in_any_order((instance, max_adms), *techniques, evidence, (*threads, stop))?;
        if let Some(cases) = cases {
            return refuted_at_once((instance, max_adms), &orders, cases, &settings, &logbook);
        }
    }
    let answers = decide_each(&orders, max_adms, &library, &settings, &logbook, on_progress)?;
    let summary = summary(instance, max_adms, &answers, settings.techniques);
    let apart = |OrderAnswer { outcome, refuted }| ((outcome.instance().clone(), refuted), outcome);
    let (refuted, orders) = answers.into_iter().map(apart).unzip();
    Ok(AllOrders {
        written: logbook.finish(&summary, Refuted::InEachOrder(refuted)),
        summary,
        orders,
    })
}

/// The answer when `cases` rule out the budget in every order.
fn refuted_at_once(
    (instance, max_adms): (&Instance, usize),
    orders: &[Instance],
    cases: Vec<Case>,
    settings: &Settings,
    logbook: &Logbook,
) -> Result<AllOrders> {
    let last = max_adms.min(most_adms(instance));
    let past_the_budget = |mut bound: LowerBound| {
        while bound.adms() <= last {
            bound = bound.after_refutation();
        }
        bound
    };
    let mut bound = past_the_budget(LowerBound::trivial());
    if settings.evidence.is_checked() {
        bound = certified_by(instance, true, bound, &cases)?;
    }
    let summary = Outcome::new(instance, Some(max_adms), None, bound);
    let counted = |order| starting_bound(order, &Counts::new(order), settings.techniques);
    let refuted =
        |order| Outcome::new(order, Some(max_adms), None, past_the_budget(counted(order)));
    let orders = orders.iter().map(refuted).collect();
    Ok(AllOrders { written: logbook.finish(&summary, Refuted::InAnyOrder(cases)), summary, orders })
}

fn decide_each(
    orders: &[Instance],
    max_adms: usize,
    library: &Library,
    settings: &Settings,
    logbook: &Logbook,
    on_progress: &(dyn Fn(usize, usize) + Sync),
) -> Result<Vec<OrderAnswer>> {
    let unasked = |order: &Instance| {
        let outcome = Outcome::new(order, Some(max_adms), None, LowerBound::trivial());
        Mutex::new(OrderAnswer { outcome, refuted: vec![] })
    };
    let answers = orders.iter().map(unasked).collect_vec();
    let is_open = |answer: &&Mutex<OrderAnswer>| lock(answer).outcome.status() == Status::Unknown;
    let settled = Mutex::new(0);
    let efforts = std::iter::successors(Some(FIRST_EFFORT), |effort| effort.checked_mul(4));
    for effort in efforts
        .take_while(|&effort| effort <= settings.effort.unwrap_or(u64::MAX).max(FIRST_EFFORT))
    {
        let open = answers.iter().filter(is_open).collect_vec();
        let threads = (settings.threads / open.len().max(1)).max(1);
        each_in_parallel(open, settings.threads, &settings.stop, |answer, stop| {
            let (order, refuted) = {
                let answer = lock(answer);
                (answer.outcome.instance().clone(), answer.refuted.clone())
            };
            let evidence =
                settings.evidence.with_prefix(&order.spelled_order().unwrap_or_default());
            let settings = Settings {
                threads,
                effort: Some(effort),
                stop: stop.clone(),
                evidence,
                ..settings.clone()
            };
            let mut start = Start {
                refuted,
                ..starting_point(&order, library, &settings, &Overtime::after(stop))?
            };
            logbook.resume(&order, &mut start);
            let standing =
                search(&order, Some(max_adms), start, &settings, &|change, standing| {
                    logbook.observe(&order, change, standing)
                })?;
            let outcome = outcome_of(&order, Some(max_adms), &standing, &settings);
            *lock(answer) = OrderAnswer { outcome, refuted: standing.refuted };
            let mut settled = lock(&settled);
            *settled += usize::from(!is_open(&answer));
            on_progress(*settled, answers.len());
            Ok(())
        })?;
    }
    Ok(answers
        .into_iter()
        .map(|answer| answer.into_inner().unwrap_or_else(|e| e.into_inner()))
        .collect())
}

/// The answer for the graph: the cheapest design of any order, and the least of their bounds.
fn summary(
    instance: &Instance,
    max_adms: usize,
    answers: &[OrderAnswer],
    techniques: Techniques,
) -> Outcome {
    let outcomes = || answers.iter().map(|answer| &answer.outcome);
    let design = outcomes().filter_map(Outcome::design).min_by_key(|design| design.adms());
    let instance = design.map_or(instance, |design| design.instance());
    let bound = least_bound(&outcomes().collect_vec(), techniques);
    Outcome::new(instance, Some(max_adms), design.cloned(), bound)
}

/// The least of the orders' bounds. It rests on the refutations of each order for which counting
/// gives less, so it is no better checked than any of those.
fn least_bound(outcomes: &[&Outcome], techniques: Techniques) -> LowerBound {
    let bounds = outcomes.iter().map(|outcome| outcome.lower_bound());
    let Some(least) = bounds.min_by_key(|bound| bound.adms()) else { return LowerBound::trivial() };
    let is_counted =
        |outcome: &Outcome| matches!(outcome.lower_bound().source(), BoundSource::Counting(_));
    let counted = |order| starting_bound(order, &Counts::new(order), techniques).adms();
    let needed =
        outcomes.iter().filter(|it| !is_counted(it) && counted(it.instance()) < least.adms());
    let needed = needed.map(|outcome| outcome.lower_bound()).collect_vec();
    // The source that claims the least speaks for all.
    let rank =
        |bound: &&&LowerBound| (!bound.is_recorded(), *bound.source() == BoundSource::Refutation);
    let Some(weakest) = needed.iter().min_by_key(rank) else { return least.clone() };
    let bound = weakest.at_most(least.adms());
    match needed.iter().map(|bound| bound.checker()).min().flatten() {
        Some(checker) => bound.checked_by(checker),
        None => bound.trusting(needed.iter().map(|bound| bound.on_trust()).sum()),
    }
}
