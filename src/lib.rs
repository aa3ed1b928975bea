//! Traffic grooming on rings: least-cost designs by SAT, with answers that can be checked.
//!
//! On a ring of N nodes every pair exchanges one request. Requests share wavelengths, at most C on
//! a link, and a wavelength costs one add-drop multiplexer (ADM) at each node that it serves. The
//! least cost is A(C,N).
//!
//! ```
//! use ringgroom::{Instance, Options, Status, solve};
//!
//! let ring = Instance::all_to_all(9, 3)?;
//! let outcome = solve(&ring, &Options::new())?;
//! assert_eq!(outcome.status(), Status::Optimal);
//!
//! let best = outcome.design().expect("an optimal outcome has a design");
//! assert_eq!(best.adms(), 21);
//! for block in best.design().blocks() {
//!     println!("{} requests on nodes {:?}", block.trips.len(), block.nodes());
//! }
//! # Ok::<(), ringgroom::Error>(())
//! ```
//!
//! | to | call |
//! |---|---|
//! | name an instance | [`Instance`], [`InstanceSpec`], [`read_instance`], [`parse_instance`] |
//! | find the least cost, or test a budget | [`solve`], [`decide`], [`decide_in_all_orders`], with [`Options`] |
//! | follow or stop any long call | [`Options::watch`], [`Stop`], [`Outcome::ending`] |
//! | check a design, or bound the cost by counting | [`check()`], [`lower_bound()`], [`counting`] |
//! | read and write results and designs | [`ToJson`], [`write_result`], [`read_result`], [`read_design`], [`parse_design`] |
//! | show a design | [`draw`], [`export`], [`write_plan`], [`BaseForm`], [`Design::shapes`] |
//! | write and check a proof | [`Options::proof`], [`verify_proof`], [`verify`] |
//! | use another SAT solver, or a cluster | [`encode()`], [`decode`], [`jobs`] |
//! | get a stored gadget, or look for a better one | [`Library`], [`hunt()`] |
//! | build a design for a large ring | [`construct()`], [`construct_with`] |
//! | bound the cost of very large rings | [`limit()`], [`limit_by_master`], [`write_limit`], [`read_limit`] |
//! | tabulate the best known bounds, or the routings | [`Table`], [`compare`] |
//!
//! The command line is a program like any other: it makes only these calls. None of them prints,
//! installs a signal handler, or leaves a thread running when it returns.
//!
//! Types carry the claims: only [`check()`] makes a [`CheckedDesign`], only counting or a finished
//! refutation makes a [`LowerBound`], and only a checked proof makes a [`Theorem`].

// The command line names the library as other programs do.
extern crate self as ringgroom;

mod bounds;
#[cfg(not(test))]
mod cli;
mod construct;
mod encode;
mod find;
mod io;
mod library;
mod lp;
mod model;
mod prove;
mod questions;
mod referee;
mod run;
mod sat;
mod state;

pub use bounds::{
    BoundSource, Checker, ExactRatio, Limit, LowerBound, NamedBound, OnTrust, limit_from_below,
    lower_bound,
};
#[cfg(not(test))]
#[doc(hidden)]
pub use cli::run_command_line;
pub use construct::Method;
pub use io::ToJson;
pub use io::draw::{DrawOptions, PictureFormat, draw};
pub use io::export::{Language, export};
pub use io::limit::{read_limit, write_limit};
pub use io::plan::write_plan;
pub use io::result::write_result;
pub use io::result_file::read_result;
pub use io::source::{ReadOptions, Reading, parse_instance, read_instance};
pub use io::stated_result::StatedResult;
pub use library::{Library, LibraryEntry};
pub use model::{
    BaseForm, Block, CheckedDesign, Demand, Design, Direction, Error, Instance, InstanceSpec,
    Orbit, Routing, Shape, Trip, check,
};
pub use prove::proof::Theorem;
pub use questions::all_orders::{AllOrders, decide_in_all_orders};
pub use questions::bounds::{Counting, counting};
pub use questions::compare::{Comparison, RoutingCost, compare};
pub use questions::construct::{Construction, construct, construct_with};
pub use questions::encode::{Encoding, decode, encode};
pub use questions::hunt::{Goal, GraphStatus, HuntOutcome, LeadStatus, hunt};
pub use questions::limit::{limit, limit_by_master};
pub use questions::read_design::{parse_design, read_design};
pub use questions::solve::{decide, solve};
pub use questions::table::{Cell, Table, TableFormat};
pub use questions::verify::{Verified, verify, verify_proof};
pub use questions::{Event, Options};
pub use run::{Ending, Stop, Technique};
pub use sat::Solver;
pub use state::{Outcome, Status};

/// One hard question as independent jobs for a cluster.
pub mod jobs {
    pub use crate::questions::jobs::{Collected, JobOutcome, JobSizes, collect, split, work};
}

/// For a program that owns its process, as the command line does: writing to paths that a user
/// names, and what it needs to handle signals and limits on memory.
pub mod program {
    pub use crate::io::{Destination, write_output};
    pub use crate::questions::clashing_paths::PathCheck;
    pub use crate::run::memory::{address_space_limit, data_limit, memory_shortages};
    pub use crate::run::waits::{is_waiting_for_input, wait_for_output};
}
