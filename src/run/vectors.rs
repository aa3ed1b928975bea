//! Choosing the processor's instructions at run time.

/// Runs `kernel` with the popcount and vector instructions that this processor has. Only code
/// that is inlined into it gains, so each hot function wraps its own body.
#[inline(always)]
pub(crate) fn accelerated<T>(kernel: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(kernel)
}
