//! All-to-all traffic under every routing, on one footing: each ordered pair has one request, and
//! every ADM of the whole ring counts.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use itertools::{Itertools, iproduct};
use serde::{Serialize, Serializer};

use super::search::{Search, Settings, Start, require_searchable};
use super::start::{obstacle_to_search, starting_point};
use super::table::axes;
use super::{Event, Options};
use crate::bounds::bound_in_no_time;
use crate::io::result::ResultDocument;
use crate::io::{ToJson, write_line};
use crate::model::{CheckedDesign, Instance, Result, Routing, check};
use crate::run::{Stop, memory};
use crate::state::{Outcome, Status};

/// Without a limit, one hard routing would keep the others from ever being tried.
const DEFAULT_TIME_PER_RING: Duration = Duration::from_secs(60);
/// Each routing comes after those whose designs it can take over.
const SEARCH_ORDER: [Routing; 5] = [
    Routing::Path,
    Routing::Unidirectional,
    Routing::SymmetricShortest,
    Routing::Shortest,
    Routing::Free,
];

/// The routings side by side, on one ring.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The number of nodes.
    pub n: usize,
    /// The grooming factor.
    pub c: usize,
    /// In the order of [`Routing::ALL`].
    pub routings: Vec<RoutingCost>,
}

/// One routing of a [`Comparison`]. The figures are for the whole ring: `copies` times those of `result`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RoutingCost {
    /// The routing.
    pub routing: Routing,
    /// How far its search came.
    pub status: Status,
    /// The cost of the best design.
    pub adms: Option<usize>,
    /// The best bound.
    pub lower_bound: usize,
    /// The wavelengths of the best design.
    pub wavelengths: Option<usize>,
    /// 2 where a design covers one direction and its mirror image the other, and else 1.
    pub copies: usize,
    /// The search's own outcome, if it was to be kept.
    #[serde(serialize_with = "as_document")]
    pub result: Option<Box<Outcome>>,
}

fn as_document<S: Serializer>(outcome: &Option<Box<Outcome>>, out: S) -> Result<S::Ok, S::Error> {
    outcome.as_deref().map(ResultDocument::new).serialize(out)
}

impl RoutingCost {
    fn new(outcome: Outcome, keeps_result: bool) -> Self {
        let routing = outcome.instance().routing();
        let copies = routing.copies();
        Self {
            routing,
            status: outcome.status(),
            adms: outcome.design().map(|best| copies * best.adms()),
            lower_bound: copies * outcome.lower_bound().adms(),
            wavelengths: outcome.design().map(|best| copies * best.design().wavelengths()),
            copies,
            result: keeps_result.then(|| Box::new(outcome)),
        }
    }
}

/// One ring is the document itself, and several are its `rings`.
impl ToJson for Vec<Comparison> {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        #[derive(Serialize)]
        struct Rings<'a> {
            format: u32,
            #[serde(flatten)]
            only: Option<&'a Comparison>,
            #[serde(skip_serializing_if = "Option::is_none")]
            rings: Option<&'a [Comparison]>,
        }
        let only = self.iter().exactly_one().ok();
        write_line(out, &Rings { format: 1, only, rings: only.is_none().then_some(self) })
    }
}

/// Solves all-to-all traffic under every routing, by rising N and for each N by rising C. All
/// searches share the options' time limit; without one, each ring has a minute. The designs of many
/// rings would fill the memory, so they are dropped unless `keeps_results`.
///
/// ```
/// use ringgroom::{Options, compare};
///
/// let rings = compare([2], [4], false, &Options::new())?;
/// let [symmetric, shortest, ..] = &rings[0].routings[..] else { unreachable!() };
/// assert_eq!((symmetric.adms, shortest.adms), (Some(12), Some(8)));
/// # Ok::<(), ringgroom::Error>(())
/// ```
pub fn compare(
    capacities: impl IntoIterator<Item = usize>,
    ring_sizes: impl IntoIterator<Item = usize>,
    keeps_results: bool,
    options: &Options,
) -> Result<Vec<Comparison>> {
    let (settings, [capacities, ring_sizes]) =
        (options.start_clock(), axes(capacities, ring_sizes)?);
    let size = capacities.len() * ring_sizes.len();
    let per_row = size_of::<RoutingCost>() + if keeps_results { size_of::<Outcome>() } else { 0 };
    let per_ring = size_of::<Instance>() + size_of::<Comparison>() + Routing::ALL.len() * per_row;
    // The list of rings grows by doubling, and its text is laid out in memory too.
    memory::require(2 * per_ring * size, format_args!("comparing {size} rings"))?;
    let vetted = |(&n, &c)| {
        let ring = Instance::all_to_all(n, c)?;
        require_searchable(&ring).map(|()| ring)
    };
    let rings: Vec<_> = iproduct!(&ring_sizes, &capacities).map(vetted).try_collect()?;
    let grace = settings.stop.with_grace();
    let comparison = |(done, ring): (usize, &Instance)| {
        let share =
            |all: Duration| all.saturating_sub(settings.began.elapsed()) / (size - done) as u32;
        let time_limit = options.time_limit.map_or(DEFAULT_TIME_PER_RING, share);
        let outcomes = under_each_routing(ring, time_limit, &settings, &grace, options)?;
        let routings = outcomes.into_iter().map(|it| RoutingCost::new(it, keeps_results)).collect();
        Ok(Comparison { n: ring.nodes(), c: ring.capacity(), routings })
    };
    rings.iter().enumerate().map(comparison).collect()
}

/// Each search gets an equal share of the time that is left, and starts from the best earlier
/// design that it allows, so a freer routing never looks worse. Once `grace` has fired, or memory is
/// short, a routing is not searched.
fn under_each_routing(
    ring: &Instance,
    time_limit: Duration,
    settings: &Settings,
    grace: &Stop,
    options: &Options,
) -> Result<Vec<Outcome>> {
    let library = &options.library_or_empty();
    let (clock, mut outcomes) = (Instant::now(), Vec::<Outcome>::new());
    for routing in SEARCH_ORDER {
        let (instance, began) = (ring.clone().with_routing(routing)?, Instant::now());
        let mut start = Start::default();
        if !grace.has_fired() {
            options.tell(Event::Started(&instance));
            start = starting_point(&instance, library, settings, grace)?;
        }
        if let Some(ending) = obstacle_to_search(&instance, grace) {
            let outcome = Outcome::new(&instance, None, start.design, bound_in_no_time(&instance));
            outcomes.push(outcome.ended(ending, began));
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
        let settings =
            Settings { stop: settings.stop.child(Some(share)), began, ..settings.clone() };
        outcomes.push(Search::new(&instance, &settings).run(start)?.0);
    }
    let take = |&routing| outcomes.extract_if(.., |it| it.instance().routing() == routing).next();
    Ok(Routing::ALL.iter().filter_map(take).collect())
}
