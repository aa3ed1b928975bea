//! Traffic grooming on rings.

mod check;
mod error;
mod model;

pub use check::{CheckedDesign, check};
pub use error::Error;
pub use model::{Block, Demand, Design, Direction, Instance, Routing, Trip};

/// The `ringgroom` binary's entry point. It is not part of the library's API.
#[doc(hidden)]
pub fn run_command_line() -> std::process::ExitCode {
    std::process::ExitCode::SUCCESS
}
