//! How the referee refuses an argument: the first check that fails ends the run, and says why.

/// An error says why the argument is refused.
pub type Checked<T = ()> = Result<T, String>;

/// `ensure!(condition, "why not")` refuses the argument unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($why_not:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err(format!($($why_not)+));
        }
    };
}
pub(super) use ensure;
