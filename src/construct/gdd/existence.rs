//! Reasons why a design cannot exist. Each is a theorem; a type that passes them all may still
//! not exist.

use super::GddType;

impl GddType {
    /// Whether no theorem here excludes the type. Its counts of blocks are then whole.
    pub fn is_admissible(self) -> bool {
        obstruction(self).is_none()
    }
}

/// Why there is no design of this type, if a theorem here says so.
pub(super) fn obstruction(kind: GddType) -> Option<&'static str> {
    let GddType { block_size: k, group_size: g, hole, .. } = kind;
    let v = kind.points();
    if kind.all_groups() <= 1 || k == 2 {
        return None;
    }
    if kind.all_groups() < k {
        return Some("a block needs more groups than there are");
    }
    if kind.all_groups() == k && hole > 0 {
        return Some("groups that every block meets must have one size");
    }
    // The blocks on a point split the points outside its group into sets of k - 1.
    if !(v - g).is_multiple_of(k - 1) || (hole > 0 && !(v - hole).is_multiple_of(k - 1)) {
        return Some("the blocks on a point cannot cover the other groups evenly");
    }
    if !kind.pairs().is_multiple_of(kind.pairs_per_block()) {
        return Some("the number of blocks would not be whole");
    }
    // A point needs a block of its own for each point of another group.
    if v - g < (k - 1) * hole {
        return Some("the odd group is too large");
    }
    if kind.is_transversal() && g > 1 && k > g + 1 {
        return Some("there are at most n - 1 orthogonal Latin squares of order n");
    }
    // One more point turns groups of k - 1 into blocks, and the design into a BIBD.
    let bibd_points = match hole {
        0 if g == 1 => v,
        0 if g == k - 1 => v + 1,
        _ => return None,
    };
    if k < bibd_points && bibd_points <= k * (k - 1) {
        return Some("it would break Fisher's inequality");
    }
    let projective = bibd_points == k * (k - 1) + 1 && fails_bruck_ryser(k - 1);
    let affine = bibd_points == k * k && fails_bruck_ryser(k);
    (projective || affine).then_some("it would give a plane that the Bruck-Ryser theorem excludes")
}

/// A plane whose order is 1 or 2 mod 4 has a sum of two squares as its order.
fn fails_bruck_ryser(order: usize) -> bool {
    let is_square = |n: usize| n.isqrt().pow(2) == n;
    matches!(order % 4, 1 | 2) && !(0..=order.isqrt()).any(|a| is_square(order - a * a))
}
