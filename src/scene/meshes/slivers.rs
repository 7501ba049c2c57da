//! Pre-splitting (Ernst and Greiner, "Early Split Clipping"): a long, thin triangle that lies across the axes has a
//! box that is nearly all empty, so a BVH gets several boxes for it, one around each stretch.

use glam::{Vec3, Vec3A};
use obvhs::splits::split_triangle;

use crate::scene::Bounds;

/// A triangle gets one box for each time that the surface of its box is this much larger than its own.
const WASTE_PER_PIECE: f64 = 64.0;
/// Each piece costs as much memory as a triangle.
const MOST_PIECES: u32 = 8;

/// How many boxes the triangle is worth.
pub(super) fn piece_count(corners: [Vec3; 3]) -> u32 {
    let [a, b, c] = corners.map(|it| it.as_dvec3());
    let size = a.max(b).max(c) - a.min(b).min(c);
    let box_surface = 2.0 * (size.x * size.y + size.y * size.z + size.z * size.x);
    let waste = box_surface / (b - a).cross(c - a).length();
    if waste.is_finite() { ((waste / WASTE_PER_PIECE) as u32).clamp(1, MOST_PIECES) } else { 1 }
}

/// `count` boxes that together hold the triangle.
pub(super) fn pieces([a, b, c]: [Vec3; 3], count: u32) -> impl Iterator<Item = Bounds> {
    let whole = Bounds { min: a.min(b).min(c), max: a.max(b).max(c) };
    (0..count).map(move |piece| {
        if count == 1 {
            return whole;
        }
        let axis = whole.size().max_position();
        let halves = |cut: u32| {
            let place = whole.min[axis] + whole.size()[axis] * (cut as f32 / count as f32);
            split_triangle(axis as u32, place, [a, b, c, a].map(Vec3A::from))
        };
        // The ends are not cut, lest rounding leave the tips out.
        let after = (piece > 0).then(|| halves(piece).1);
        let before = (piece + 1 < count).then(|| halves(piece + 1).0);
        let rounding = 1e-6 * whole.min.abs().max(whole.max.abs());
        after.into_iter().chain(before).fold(whole, |bounds, half| Bounds {
            min: bounds.min.max(Vec3::from(half.min) - rounding),
            max: bounds.max.min(Vec3::from(half.max) + rounding),
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_slivers_that_lie_across_the_axes_are_split() {
        let sliver = |end: Vec3| piece_count([Vec3::ZERO, end, end + Vec3::Y * 1e-3]);
        assert_eq!([Vec3::X, Vec3::ONE].map(sliver), [1, MOST_PIECES]);
        assert_eq!([Vec3::AXES, [Vec3::ZERO, Vec3::ONE, Vec3::ONE]].map(piece_count), [1, 1]);
    }

    #[test]
    fn the_pieces_hold_every_point_of_a_sliver_in_a_fraction_of_its_box() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut vector = || Vec3::from([0; 3].map(|_| random.f32() * 2.0 - 1.0));
        let volume = |bounds: &Bounds| bounds.size().element_product();
        for away in [0.0, 3.0, 100.0].repeat(30) {
            let start = vector() * away;
            let end = start + 10.0 * vector().signum() + 5.0 * vector();
            let corners = [start, end, end + 0.01 * vector()];
            let boxes: Vec<_> = pieces(corners, 8).collect();
            assert!(boxes.iter().map(volume).sum::<f32>() < volume(&Bounds::around(corners).unwrap()) / 50.0);
            let [a, b, c] = corners.map(|it| it.as_dvec3());
            let edges = (0..=64).flat_map(|i| [b, c].map(|end| a.lerp(end, f64::from(i) / 64.0)));
            for point in edges {
                let holds = |it: &Bounds| point.clamp(it.min.as_dvec3(), it.max.as_dvec3()) == point;
                assert!(boxes.iter().any(holds), "{point} of {corners:?}");
            }
        }
    }
}
