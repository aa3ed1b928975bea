//! Sets as the bits of a word, and choosing the processor's instructions for them at run time.

/// The members of the set, in rising order.
#[inline(always)]
pub(crate) fn members(set: impl Into<u64>) -> impl Iterator<Item = usize> + Clone {
    let mut rest = set.into();
    std::iter::from_fn(move || {
        let member = (rest != 0).then(|| rest.trailing_zeros() as usize);
        rest &= rest.wrapping_sub(1);
        member
    })
}

/// Runs `kernel` with the popcount and vector instructions that this processor has. Only code
/// that is inlined into it gains, so each hot function wraps its own body.
#[inline(always)]
pub(crate) fn accelerated<T>(kernel: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(kernel)
}
