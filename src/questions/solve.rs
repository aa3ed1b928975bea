//! The two questions about one instance: its least cost, and whether a budget is enough.

use super::Options;
use super::logbook::Logbook;
use super::search::{Search, require_searchable};
use super::start::starting_point;
use crate::model::{Instance, Motion, Result};
use crate::prove::proof::Refuted;
use crate::state::Outcome;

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
    settings.solver.backend()?;
    let symmetry = options.symmetry.as_ref().map(|text| Motion::parse(text, instance.nodes()));
    settings.symmetry = symmetry.transpose().map_err(|it| it.within("the option `symmetry`"))?;
    settings.base_profile = options.base_blocks.as_deref().map(str::parse).transpose()?;
    let logbook = Logbook::open(instance, max_adms, false, options, &mut settings)?;
    let library = options.library_or_empty();
    let start = starting_point(instance, &library, &settings, &settings.stop.with_grace())?;
    let observer = &|change: &_| options.tell_of(change);
    let checkpoint = logbook.checkpoint.as_ref();
    let (outcome, refuted) =
        Search { instance, max_adms, settings: &settings, checkpoint, observer }.run(start)?;
    logbook.finish(&outcome, Refuted::InEachOrder(vec![(instance.clone(), refuted)]))?;
    Ok(outcome.timed(settings.began))
}
