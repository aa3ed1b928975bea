//! How work is run: stopping, budgets, threads, switches and tuning. It knows nothing of rings.

pub(crate) mod memory;
mod overtime;
mod stop;
mod technique;
mod threads;
pub(crate) mod tuning;
mod turns;
mod vectors;
pub(crate) mod waits;
mod work_meter;

pub(crate) use overtime::Overtime;
pub use stop::Stop;
pub use technique::Technique;
pub(crate) use technique::Techniques;
pub(crate) use threads::{MAX_THREADS, each_in_parallel, lock, run_all};
pub(crate) use turns::{TurnLength, Turns};
pub(crate) use vectors::accelerated;
pub(crate) use work_meter::{Halt, WorkMeter};
