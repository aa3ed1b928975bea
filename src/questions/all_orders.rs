//! Asking one question of every ring order of a multipartite graph.

use std::io::{self, Write};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use itertools::Itertools;
use serde_json::json;

use super::logbook::Logbook;
use super::search::{Search, Settings, Start, require_searchable};
use super::start::starting_point;
use super::{Event, Options};
use crate::bounds::{BoundSource, Counts, LowerBound, most_adms, starting_bound};
use crate::io::result::ResultDocument;
use crate::io::{ToJson, write_line};
use crate::model::{Error, Instance, Result, bad_input};
use crate::prove::cases::{Case, ring_orders};
use crate::prove::proof::{Refuted, certified_by};
use crate::prove::refute_in_any_order;
use crate::run::{Ending, Halt, Techniques, WorkMeter, lock, memory};
use crate::state::{Outcome, Status};

/// Orders get this much work in the first round and four times more in each next, so that a hard
/// one does not keep the others waiting until the time is up.
const FIRST_EFFORT: u64 = 500_000_000;

struct OrderAnswer {
    outcome: Outcome,
    refuted: Vec<Case>,
}

/// What [`decide_in_all_orders`] found out.
#[derive(Clone, Debug)]
pub struct AllOrders {
    summary: Outcome,
    orders: Vec<Outcome>,
    proof_failure: Option<Error>,
}

impl AllOrders {
    /// The answer for the graph: the cheapest design of any order, and the least of their bounds.
    pub fn outcome(&self) -> &Outcome {
        &self.summary
    }

    /// The answer for each order, or none if the time ran out while the orders were listed.
    pub fn orders(&self) -> &[Outcome] {
        &self.orders
    }

    /// Why the proof folder could not be completed, if it could not. The answers stand either way.
    pub fn proof_failure(&self) -> Option<&Error> {
        self.proof_failure.as_ref()
    }
}

/// The result document, with `all_orders` and a row of `orders` for each.
impl ToJson for AllOrders {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let row = |outcome: &Outcome| {
            json!({
                "order": outcome.instance().spelled_order(),
                "status": outcome.status(),
                "adms": outcome.design().map(|design| design.adms()),
                "lower_bound": outcome.lower_bound().adms(),
            })
        };
        let document = ResultDocument::new(&self.summary).with("all_orders", true);
        write_line(out, &document.with("orders", self.orders.iter().map(row).collect_vec()))
    }
}

/// As [`decide`](crate::decide), for every ring order of a multipartite graph, up to rotation,
/// reflection and renaming.
///
/// ```
/// use ringgroom::{Instance, Options, Status, decide_in_all_orders};
///
/// let answer = decide_in_all_orders(&Instance::multipartite(&[2, 2, 2], 2)?, 8, &Options::new())?;
/// assert_eq!((answer.outcome().status(), answer.orders().len()), (Status::Infeasible, 5));
/// # Ok::<(), ringgroom::Error>(())
/// ```
pub fn decide_in_all_orders(
    instance: &Instance,
    max_adms: usize,
    options: &Options,
) -> Result<AllOrders> {
    require_searchable(instance)?;
    if options.symmetry.is_some() || options.base_blocks.is_some() {
        bad_input!("the option `symmetry` is for one ring order, not for all");
    }
    let mut settings = options.start_clock();
    settings.solver.backend()?;
    let logbook = Logbook::open(instance, Some(max_adms), true, options, &mut settings)?;
    let orders = ring_orders(instance, &WorkMeter::new(settings.stop.clone()));
    let orders = Halt::unless_stopped(orders)?.unwrap_or_default();
    // Each order has its outcome twice over at the end, and a row in the result.
    let per_order = 4 * size_of::<OrderAnswer>() + 4 * instance.nodes() * size_of::<usize>();
    memory::require(per_order * orders.len(), format_args!("asking {} ring orders", orders.len()))?;
    let question = EveryOrder { instance, max_adms, orders: &orders, settings: &settings };
    let is_multipartite = instance.spelled_order().is_some() && !orders.is_empty();
    let mut at_once = None;
    if is_multipartite && settings.evidence.is_wanted() && !logbook.has_cases() {
        let Settings { techniques, evidence, .. } = &settings;
        at_once =
            refute_in_any_order(instance, max_adms, *techniques, evidence, settings.threads())?;
    }
    let (summary, orders, refuted) = match at_once {
        Some(cases) => {
            let (summary, orders) = question.refuted_by(&cases)?;
            (summary, orders, Refuted::InAnyOrder(cases))
        }
        None => {
            let answers = question.decide_each(&logbook, options)?;
            let apart = |it: OrderAnswer| ((it.outcome.instance().clone(), it.refuted), it.outcome);
            let (refuted, orders): (_, Vec<_>) = answers.into_iter().map(apart).unzip();
            let summary = question.summary(&orders);
            (summary, orders, Refuted::InEachOrder(refuted))
        }
    };
    let unsettled = orders.iter().filter_map(Outcome::ending).find(|&it| it != Ending::Answered);
    let ending = settings.stop.reason().or(unsettled).unwrap_or(Ending::Exhausted);
    let proof_failure = logbook.finish(&summary, refuted).err();
    Ok(AllOrders { summary: summary.ended(ending, settings.began), orders, proof_failure })
}

#[derive(Clone, Copy)]
struct EveryOrder<'a> {
    instance: &'a Instance,
    max_adms: usize,
    orders: &'a [Instance],
    settings: &'a Settings,
}

impl EveryOrder<'_> {
    /// The answers for the graph and for each order, when `cases` rule out the budget in all.
    fn refuted_by(self, cases: &[Case]) -> Result<(Outcome, Vec<Outcome>)> {
        let Self { instance, max_adms, orders, settings } = self;
        let last = max_adms.min(most_adms(instance));
        let past_the_budget = |mut bound: LowerBound| {
            while bound.adms() <= last {
                bound = bound.after_refutation();
            }
            bound
        };
        let mut bound = past_the_budget(LowerBound::trivial());
        if settings.evidence.is_checked() {
            bound = certified_by(instance, true, bound, cases)?;
        }
        let counted = |order| starting_bound(order, &Counts::new(order), settings.techniques);
        let refuted = |order| {
            let outcome =
                Outcome::new(order, Some(max_adms), None, past_the_budget(counted(order)));
            outcome.ended(Ending::Answered, settings.began)
        };
        let summary = Outcome::new(instance, Some(max_adms), None, bound);
        Ok((summary, orders.iter().map(refuted).collect()))
    }

    fn decide_each(self, logbook: &Logbook, options: &Options) -> Result<Vec<OrderAnswer>> {
        let (Self { orders, settings, .. }, max_adms) = (self, Some(self.max_adms));
        let (library, checkpoint) = (&options.library_or_empty(), logbook.checkpoint.as_ref());
        let unasked = |order: &Instance| {
            let outcome = Outcome::new(order, max_adms, None, LowerBound::trivial());
            Mutex::new(OrderAnswer { outcome, refuted: vec![] })
        };
        let answers = orders.iter().map(unasked).collect_vec();
        let is_open =
            |answer: &&Mutex<OrderAnswer>| lock(answer).outcome.status() == Status::Unknown;
        let settled = AtomicUsize::new(0);
        let efforts = std::iter::successors(Some(FIRST_EFFORT), |effort| effort.checked_mul(4));
        let most = settings.effort.unwrap_or(u64::MAX).max(FIRST_EFFORT);
        for effort in efforts.take_while(|&effort| effort <= most) {
            let open = answers.iter().filter(is_open).collect_vec();
            let threads = (settings.threads / open.len().max(1)).max(1);
            settings.threads().each(open, |answer, stop| {
                let (order, refuted) = {
                    let answer = lock(answer);
                    (answer.outcome.instance().clone(), answer.refuted.clone())
                };
                let evidence =
                    settings.evidence.with_prefix(&order.spelled_order().unwrap_or_default());
                let (effort, stop) = (Some(effort), stop.clone());
                let settings = &Settings { threads, effort, stop, evidence, ..settings.clone() };
                let start = starting_point(&order, library, settings, &settings.stop.with_grace())?;
                let search = Search { max_adms, checkpoint, ..Search::new(&order, settings) };
                let (outcome, refuted) = search.run(Start { refuted, ..start })?;
                *lock(answer) = OrderAnswer { outcome, refuted };
                if !is_open(&answer) {
                    let settled = settled.fetch_add(1, Ordering::Relaxed) + 1;
                    options.tell(Event::OrdersSettled { settled, all: answers.len() });
                }
                Ok(())
            })?;
        }
        let answers = answers.into_iter().map(Mutex::into_inner);
        Ok(answers.map(|answer| answer.unwrap_or_else(|poisoned| poisoned.into_inner())).collect())
    }

    fn summary(self, outcomes: &[Outcome]) -> Outcome {
        let design = outcomes.iter().filter_map(Outcome::design).min_by_key(|design| design.adms());
        let instance = design.map_or(self.instance, |design| design.instance());
        let bound = least_bound(outcomes, self.settings.techniques);
        Outcome::new(instance, Some(self.max_adms), design.cloned(), bound)
    }
}

/// The least of the orders' bounds. It rests on the refutations of each order for which counting
/// gives less, so it is no better checked than any of those.
fn least_bound(outcomes: &[Outcome], techniques: Techniques) -> LowerBound {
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
