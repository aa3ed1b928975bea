//! All-to-all traffic under every routing, on one footing: each ordered pair has one request, and
//! every ADM of the whole ring counts.

use std::time::{Duration, Instant};

use super::Options;
use super::search::{Settings, outcome_of, search};
use super::start::starting_point;
use crate::bounds::{Outcome, bound_in_no_time};
use crate::find::greedy;
use crate::model::{CheckedDesign, Instance, Result, Routing, check};
use crate::prove::Start;
use crate::run::Overtime;

/// Each routing comes after those whose designs it can take over.
const SEARCH_ORDER: [Routing; 5] = [
    Routing::Path,
    Routing::Unidirectional,
    Routing::SymmetricShortest,
    Routing::Shortest,
    Routing::Free,
];

/// One outcome for each routing. Each search gets an equal share of the time that is left, and
/// starts from the best earlier design that it allows, so a freer routing never looks worse.
/// Once the overtime is over, or memory is short, a routing is not searched.
pub(crate) fn compare(
    ring: &Instance,
    options: &Options,
    (time_limit, overtime): (Duration, &Overtime),
    on_start: &dyn Fn(Routing),
) -> Result<Vec<Outcome>> {
    let (settings, library) = (&options.start_clock(), &options.library_or_empty());
    let (clock, mut outcomes) = (Instant::now(), Vec::<Outcome>::new());
    for routing in SEARCH_ORDER {
        let instance = ring.clone().with_routing(routing)?;
        let mut start = Start::default();
        if !overtime.is_over() {
            on_start(routing);
            start = starting_point(&instance, library, settings, overtime)?;
        }
        if overtime.is_over() || greedy::require_memory(&instance).is_err() {
            outcomes.push(Outcome::new(&instance, None, start.design, bound_in_no_time(&instance)));
            continue;
        }
        if routing.is_directed() {
            let earlier = outcomes
                .iter()
                .filter_map(Outcome::design)
                .map(|it| it.design().clone().for_ordered_pairs(it.instance().routing()));
            let allowed = earlier.filter_map(|design| check(&instance, design).ok());
            start.design = allowed.chain(start.design).min_by_key(CheckedDesign::adms);
        }
        let searches_left = (SEARCH_ORDER.len() - outcomes.len()) as u32;
        let share = time_limit.saturating_sub(clock.elapsed()) / searches_left;
        let settings = Settings { stop: settings.stop.child(Some(share)), ..settings.clone() };
        let standing = search(&instance, None, start, &settings, &|_, _| Ok(()))?;
        outcomes.push(outcome_of(&instance, None, &standing, &settings));
    }
    outcomes.sort_by_key(|o| Routing::ALL.iter().position(|&r| r == o.instance().routing()));
    Ok(outcomes)
}
