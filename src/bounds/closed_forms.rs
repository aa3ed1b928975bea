//! The closed forms of Bermond, Muñoz and Sau (INRIA RR-7080, 2009), and one for the limit of large
//! rings, in exact arithmetic.
//!
//! They are about T_N under symmetric shortest-path routing, and are used nowhere else.

use num_rational::Ratio;

pub(crate) type Fraction = Ratio<u128>;

/// `(k, r)` with `C = k(k+1)/2 + r` and `0 <= r <= k`.
pub(crate) fn triangular_split(c: usize) -> (usize, usize) {
    let k = ((8 * c + 1).isqrt() - 1) / 2;
    (k, c - k * (k + 1) / 2)
}

/// γ(C,p): the most requests on one wavelength with `p` nodes, if no pair has two.
///
/// Count a request's length in steps between the block's own nodes. There are at most `p` of
/// each length, and lengths sum to at most `Cp`. For `p = 2k+2`, filling every link would need
/// both halves of some diameter, which are the same pair.
pub(crate) fn gamma(c: usize, p: usize) -> usize {
    let (k, r) = triangular_split(c);
    let by_length = k * p + r * p / (k + 1) - usize::from(p == 2 * k + 2 && r > 0);
    by_length.min(p * p.saturating_sub(1) / 2)
}

/// ρ(C): the most requests for each ADM.
pub(crate) fn rho(c: usize) -> Fraction {
    let (k, r) = triangular_split(c);
    Fraction::new((k * (k + 1) + r) as u128, k as u128 + 1)
}

/// For C that is not triangular, `(k + 1, d)` such that γ(C,p) ≤ (k+1)p − d for every p ≥ 2.
/// This line is not in the report: the manual's page on the limit argues it.
fn limit_line(c: usize) -> Option<(usize, usize)> {
    let (k, r) = triangular_split(c);
    (r > 0).then_some((k + 1, 2 * (k - r) + 3))
}

/// That line, summed over the least number of wavelengths: its name, its formula and its value.
pub(crate) fn limit_bound(c: usize, n: usize) -> Option<(&'static str, &'static str, usize)> {
    let (slope, deficit) = limit_line(c)?;
    let adms = (n * (n - 1) / 2 + deficit * wavelengths(c, n)).div_ceil(slope);
    let formula = "(N(N-1)/2 + (2(k-r)+3)W) / (k+1), for C = k(k+1)/2 + r and W wavelengths";
    Some(("limit", formula, adms))
}

/// The least number of ADMs for each request that designs for T_N can tend to as N grows, where
/// there is a wavelength for every 4C requests.
pub(crate) fn least_ratio(c: usize) -> Ratio<usize> {
    match limit_line(c) {
        Some((slope, deficit)) => Ratio::new(4 * c + deficit, 4 * c * slope),
        None => Ratio::new(1, triangular_split(c).0),
    }
}

/// η(C): the most pairs for each ADM on a unidirectional ring.
fn eta(c: usize) -> Fraction {
    match triangular_split(c) {
        (k, r) if 2 * r <= k => Fraction::new(k as u128, 2),
        (k, _) => Fraction::new(c as u128, k as u128 + 2),
    }
}

/// The least number of wavelengths. For even N the diameters cannot load all links alike.
pub(crate) fn wavelengths(c: usize, n: usize) -> usize {
    let eight_loads = match n % 4 {
        0 => n * n + 8,
        2 => n * n + 4,
        _ => n * n - 1,
    };
    eight_loads.div_ceil(8 * c)
}

/// Lower bounds for the whole ring, both ways: (bidirectional, unidirectional).
pub(crate) fn ring_comparison(c: usize, n: usize) -> (Fraction, Fraction) {
    let ordered_pairs = Fraction::from((n * (n - 1)) as u128);
    (ordered_pairs / rho(c), ordered_pairs / (eta(c) * 2))
}

/// Each bound on A(C,N) that applies: its name, its formula, and its value rounded up.
pub(crate) fn bounds(c: usize, n: usize) -> Vec<(&'static str, &'static str, usize)> {
    let (n, pairs) = (n as u128, (n * (n - 1)) as u128);
    let over = Fraction::new;
    let sharper = match (c, n % 4) {
        (1, 1 | 3) => Some(("c1", "N(N-1)/2", over(pairs, 2))),
        (1, _) => Some(("c1", "N^2/2", over(n * n, 2))),
        (2, _) => Some(("c2", "(11N^2-8N-3)/32", over(11 * n * n - 8 * n - 3, 32))),
        (3, 1) => Some(("c3", "N(N-1)/4", over(pairs, 4))),
        (3, 3) => Some(("c3", "(3N^2-N)/12", over(3 * n * n - n, 12))),
        (3, _) => Some(("c3", "N^2/4", over(n * n, 4))),
        (4, _) => Some(("c4", "7N(N-1)/32 + 3(N-1)/160", over(35 * pairs + 3 * (n - 1), 160))),
        (5, _) => Some(("c5", "23N(N-1)/120 + (N-1)/40", over(23 * pairs + 3 * (n - 1), 120))),
        _ => None,
    };
    let square = (pairs * pairs - 2 * pairs).div_ceil(8 * c as u128);
    let root = square.isqrt() + u128::from(square.isqrt().pow(2) < square);
    let always = [
        ("chow-lin", "sqrt((N^2(N-1)^2/2 - N(N-1)) / 4C)", over(root, 1)),
        ("general", "N(N-1) / 2 rho(C)", over(pairs, 2) / rho(c)),
    ];
    let round = |(name, formula, value): (_, _, Fraction)| {
        (name, formula, value.ceil().to_integer() as usize)
    };
    always.into_iter().chain(sharper).map(round).collect()
}
