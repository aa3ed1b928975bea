//! How a command ends: with an error, or with one of the exit codes that scripts rely on.

#[derive(Clone, Copy)]
pub(super) enum Exit {
    Ran = 0,
    Failed = 1,
    BadInput = 2,
    Feasible = 10,
    Infeasible = 20,
}

pub(super) type Result<T, E = ringgroom::Error> = std::result::Result<T, E>;

macro_rules! bad_input {
    ($($message:tt)+) => { return Err(ringgroom::Error::Input(format!($($message)+))) };
}
pub(super) use bad_input;
