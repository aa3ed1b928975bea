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
//! | find the least cost, or test a budget | [`solve`], [`decide`], with [`Options`] |
//! | follow a search | [`Options::watch`] |
//! | check a design, or bound the cost by counting | [`check()`], [`lower_bound()`] |
//! | read and write files | [`read_instance`], [`read_result`], [`write_result`] |
//! | write and check a proof | [`Options::proof`], [`verify_proof`] |
//! | get a stored gadget, or look for a better one | [`Library`], [`hunt()`] |
//! | build a design for a large ring | [`construct()`] |
//! | bound the cost of very large rings | [`limit()`], [`write_limit`], [`read_limit`] |
//! | tabulate the best known bounds | [`Table`] |
//!
//! Types carry the claims: only [`check()`] makes a [`CheckedDesign`], only counting or a finished
//! refutation makes a [`LowerBound`], and only a checked proof makes a [`Theorem`].

mod bounds;
mod cli;
mod construct;
mod encode;
mod find;
mod io;
mod library;
mod model;
mod prove;
mod questions;
mod referee;
mod run;
mod sat;

pub use bounds::{ExactRatio, Limit, LowerBound, Outcome, Status, lower_bound};
#[doc(hidden)]
pub use cli::run_command_line;
pub use construct::Method;
pub use io::limit::{read_limit, write_limit};
pub use io::result::write_result;
pub use io::source::{ReadOptions, Reading, read_instance};
pub use io::stated_result::{StatedResult, read_result};
pub use library::{Library, LibraryEntry};
pub use model::{
    Block, CheckedDesign, Demand, Design, Direction, Error, Instance, Routing, Trip, check,
};
pub use prove::proof::Theorem;
pub use questions::hunt::{Goal, HuntOutcome, hunt};
pub use questions::table::{Cell, Table};
pub use questions::{Construction, Event, Options, construct, decide, limit, solve, verify_proof};
pub use run::{Stop, Technique};
pub use sat::Solver;
