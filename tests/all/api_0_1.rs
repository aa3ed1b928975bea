//! A program written against release 0.1.0. It names everything that the release exported, and must
//! compile and pass unchanged in every later one.

use std::collections::{BTreeSet, HashSet};
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::time::Duration;

use ringgroom::{
    Block, CheckedDesign, Demand, Design, Direction, Error, Instance, LowerBound, Options, Outcome,
    Routing, Solver, Status, Stop, Trip, check, decide, lower_bound, solve,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

#[test]
fn the_signatures_and_traits_stand() {
    fn plain<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
    fn comparable<T: Eq>() {}
    fn key<T: Copy + Ord + Hash>() {}
    fn named<T: Copy + Eq + Display + Serialize + DeserializeOwned>() {}
    fn has_default<T: Default>() {}
    plain::<(Block<'static>, CheckedDesign, Demand, Design, Direction, Error, Instance)>();
    plain::<(LowerBound, Options, Outcome, Routing, Solver, Status, Stop, Trip)>();
    comparable::<(Block<'_>, CheckedDesign, Design, Error, Instance, LowerBound, Solver)>();
    key::<(Demand, Direction, Trip)>();
    named::<Routing>();
    named::<Status>();
    has_default::<(Design, Options, Routing, Solver, Stop)>();

    let _: fn(&Instance, &Options) -> Result<Outcome, Error> = solve;
    let _: fn(&Instance, usize, &Options) -> Result<Outcome, Error> = decide;
    let _: fn(&Instance, Design) -> Result<CheckedDesign, Error> = check;
    let _: fn(&Instance) -> LowerBound = lower_bound;
    let _: fn() -> std::process::ExitCode = ringgroom::run_command_line;
    assert_eq!(serde_json::to_string(&Direction::Clockwise).unwrap(), r#""clockwise""#);
    assert_eq!(format!("{} {}", Routing::default(), Status::Optimal), "symmetric-shortest optimal");
}

#[test]
fn instances_are_built_and_read() -> Result<(), Box<dyn std::error::Error>> {
    let dealt = Instance::multipartite(&[2, 2], 3)?;
    assert_eq!(HashSet::from([dealt, Instance::from_order(&[0, 1, 0, 1], 3)?]).len(), 1);

    let listed = Instance::from_demands(3, 2, Routing::Path, [Demand::new(2, 0, 4)])?
        .with_capacity(4)?
        .with_routing(Routing::Unidirectional)?
        .with_max_wavelengths(2)?
        .with_max_adms_per_wavelength(2)?
        .with_whole_demands(true)
        .with_names(["a", "b", "c"].map(String::from).to_vec())?;
    assert_eq!((listed.nodes(), listed.capacity()), (3, 4));
    assert_eq!(listed.routing(), Routing::Unidirectional);
    let demands = listed.demands().map(|Demand { from, to, units, .. }| (from, to, units));
    assert_eq!(demands.collect::<Vec<_>>(), [(0, 2, 4)]);
    for routing in [Routing::SymmetricShortest, Routing::Shortest, Routing::Free] {
        assert!(Instance::all_to_all(4, 2)?.with_routing(routing)?.to_string().starts_with("T_4"));
    }
    assert!(matches!(Instance::all_to_all(1, 1), Err(Error::Input(_))));
    assert_eq!(Error::Failure("full".into()).to_string(), "full");
    Ok(())
}

#[test]
fn a_design_is_made_and_checked() -> Result<(), Error> {
    let (triangle, mut design) = (Instance::all_to_all(3, 1)?, Design::new());
    assert!(matches!(check(&triangle, design.clone()), Err(Error::Invalid(_))));
    design
        .push(Direction::Clockwise, [Trip::new(0, 1), Trip::new(1, 2), Trip::with_units(2, 0, 1)]);
    let checked = check(&triangle, design)?;
    assert_eq!((checked.instance(), checked.adms()), (&triangle, lower_bound(&triangle).adms()));
    assert_eq!((checked.design().wavelengths(), checked.design().blocks().len()), (1, 1));
    let block @ Block { direction, trips, .. } = checked.design().blocks().next().unwrap();
    let laps = match direction {
        Direction::Clockwise => 1,
        Direction::Counterclockwise => 2,
    };
    assert_eq!((laps, block.nodes()), (1, vec![0, 1, 2]));
    let trips: BTreeSet<_> = trips.iter().map(|t| (t.from(), t.to(), t.units())).collect();
    assert_eq!(trips, [(0, 1, 1), (1, 2, 1), (2, 0, 1)].into());
    Ok(())
}

#[test]
fn questions_are_answered_with_no_stored_design() -> Result<(), Error> {
    let ring = Instance::all_to_all(9, 3)?;
    let options = Options::new().threads(1).seed(5).solver(Solver::Varisat).certify(true);
    let outcome = solve(&ring, &options.clone().time_limit(Duration::from_secs(600)))?;
    assert_eq!((outcome.status(), outcome.is_certified()), (Status::Optimal, true));
    assert_eq!(
        (outcome.design().map(CheckedDesign::adms), outcome.lower_bound().adms()),
        (Some(21), 21)
    );
    assert_eq!(decide(&ring, 20, &options)?.status(), Status::Infeasible);
    assert_eq!(decide(&ring, 21, &options)?.status(), Status::Feasible);

    let stop = Stop::new();
    stop.stop();
    assert_eq!(decide(&ring, 20, &Options::new().stop(stop))?.status(), Status::Unknown);
    assert_ne!(Solver::Cadical, Solver::Varisat);
    Ok(())
}
