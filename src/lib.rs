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
//! Types carry the claims: only [`check`] makes a [`CheckedDesign`], and only counting or a
//! finished refutation makes a [`LowerBound`].

mod all_orders;
mod bounds;
mod cases;
mod check;
mod checkpoint;
mod cli;
mod compare;
mod construct;
mod designs;
mod draw;
mod encode;
mod error;
mod gadget;
mod io;
mod jobs;
mod library;
mod model;
mod outcome;
mod pace;
mod proof;
mod sat;
mod seal;
mod search;
mod solve;
mod table;
mod technique;
#[cfg(test)]
mod testing;
mod threads;
mod tuning;

pub use bounds::{LowerBound, lower_bound};
pub use check::{CheckedDesign, check};
#[doc(hidden)]
pub use cli::run_command_line;
pub use error::Error;
pub use model::{Block, Demand, Design, Direction, Instance, Routing, Trip};
pub use outcome::{Outcome, Status};
pub use pace::Stop;
pub use sat::Solver;
pub use solve::{Options, decide, solve};
