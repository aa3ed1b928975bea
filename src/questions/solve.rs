//! The two questions about one instance: its least cost, and whether a budget is enough.

use super::Options;
use super::logbook::Logbook;
use super::search::{outcome_of, require_searchable, search};
use super::start::starting_point;
use crate::bounds::Outcome;
use crate::model::{Instance, Result};
use crate::prove::proof::Refuted;
use crate::run::Overtime;

/// Looks for the least number of ADMs, until it is proved least or the search is stopped. It uses
/// no stored design and no stored bound, unless the options name a library.
///
/// ```
/// use ringgroom::{Instance, Options, Status, solve};
///
/// let outcome = solve(&Instance::all_to_all(8, 3)?, &Options::new())?;
/// assert_eq!((outcome.status(), outcome.lower_bound().adms()), (Status::Optimal, 16));
/// # Ok::<(), ringgroom::Error>(())
/// ```
pub fn solve(instance: &Instance, options: &Options) -> Result<Outcome> {
    answer(instance, None, options)
}

/// Asks whether there is a design with at most `max_adms` ADMs.
///
/// ```
/// use ringgroom::{Instance, Options, Status, decide};
///
/// let k444 = Instance::multipartite(&[4, 4, 4], 2)?;
/// assert_eq!(decide(&k444, 33, &Options::new())?.status(), Status::Infeasible);
/// # Ok::<(), ringgroom::Error>(())
/// ```
pub fn decide(instance: &Instance, max_adms: usize, options: &Options) -> Result<Outcome> {
    answer(instance, Some(max_adms), options)
}

fn answer(instance: &Instance, max_adms: Option<usize>, options: &Options) -> Result<Outcome> {
    require_searchable(instance)?;
    let mut settings = options.start_clock();
    let logbook = Logbook::open(instance, max_adms, false, options, &mut settings)?;
    let mut start = starting_point(
        instance,
        &options.library_or_empty(),
        &settings,
        &Overtime::after(&settings.stop),
    )?;
    logbook.resume(instance, &mut start);
    let standing = search(instance, max_adms, start, &settings, &|change, standing| {
        logbook.observe(instance, change, standing)?;
        options.tell_of((instance, max_adms), change, standing);
        Ok(())
    })?;
    let outcome = outcome_of(instance, max_adms, &standing, &settings);
    logbook.finish(&outcome, Refuted::InEachOrder(vec![(instance.clone(), standing.refuted)]))?;
    Ok(outcome)
}
