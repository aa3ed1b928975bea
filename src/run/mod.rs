//! How work is run: stopping, budgets, scheduling, threads and switches.

mod bits;
pub(crate) mod memory;
mod schedule;
mod stop;
mod technique;
mod threads;
mod turns;
pub(crate) mod waits;
mod work_meter;

pub(crate) use bits::{accelerated, members};
pub(crate) use schedule::{Priority, next_of};
pub use stop::{Ending, Stop};
pub use technique::Technique;
pub(crate) use technique::Techniques;
pub(crate) use threads::{Threads, lock, run_all};
pub(crate) use turns::{TURN_WORK, TurnLength, Turns};
pub(crate) use work_meter::{Halt, Visited, WorkMeter, go_on};
