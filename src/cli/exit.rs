//! The exit codes, which scripts rely on.

#[derive(Clone, Copy)]
pub(super) enum Exit {
    Ran = 0,
    Failed = 1,
    BadInput = 2,
    Feasible = 10,
    Infeasible = 20,
}
