//! All-to-all traffic under every routing, on one footing: each ordered pair has one request, and
//! every ADM of the whole ring counts.

use std::time::{Duration, Instant};

use super::Options;
use super::search::{Settings, outcome_of, search};
use super::start::starting_point;
use crate::bounds::Outcome;
use crate::model::{CheckedDesign, Design, Direction, Instance, Result, Routing, Trip, check};

/// Each routing comes after those whose designs it can take over.
const SEARCH_ORDER: [Routing; 5] = [
    Routing::Path,
    Routing::Unidirectional,
    Routing::SymmetricShortest,
    Routing::Shortest,
    Routing::Free,
];

/// 2 where a design covers one direction, and its mirror image the other.
pub(crate) fn copies(routing: Routing) -> usize {
    match routing {
        Routing::SymmetricShortest | Routing::Path => 2,
        Routing::Shortest | Routing::Free | Routing::Unidirectional => 1,
    }
}

/// The design with a trip for every ordered pair.
fn whole_ring(checked: &CheckedDesign) -> Design {
    let (routing, mut whole) = (checked.instance().routing(), Design::new());
    for block in checked.design().blocks() {
        let there = block.trips.iter().copied();
        let back = there.clone().map(|t| Trip::with_units(t.to(), t.from(), t.units()));
        match routing {
            Routing::Shortest | Routing::Free => whole.push(block.direction, there),
            Routing::Unidirectional => whole.push(block.direction, there.chain(back)),
            Routing::SymmetricShortest | Routing::Path => {
                whole.push(Direction::Clockwise, there);
                whole.push(Direction::Counterclockwise, back);
            }
        }
    }
    whole
}

/// One outcome for each routing. Each search gets an equal share of the time that is left, and
/// starts from the best earlier design that it allows, so a freer routing never looks worse.
pub(crate) fn compare(
    ring: &Instance,
    options: &Options,
    time_limit: Duration,
    on_start: &dyn Fn(Routing),
) -> Result<Vec<Outcome>> {
    let (settings, library) = (&options.start_clock(), &options.library_or_empty());
    let (clock, mut outcomes) = (Instant::now(), Vec::<Outcome>::new());
    for routing in SEARCH_ORDER {
        on_start(routing);
        let instance = ring.clone().with_routing(routing)?;
        let mut start = starting_point(&instance, library, settings)?;
        if routing.is_directed() {
            let earlier = outcomes.iter().filter_map(Outcome::design).map(whole_ring);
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
