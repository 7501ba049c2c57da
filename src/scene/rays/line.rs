//! Where a line meets boxes, trees and triangles, in double precision.

use glam::DVec3;

use crate::scene::{Bvh, BvhNode};

/// The points `origin + t · direction` for t from `near` to `far`. Lowering `far` cuts a walk short.
#[derive(Clone, Copy, Debug)]
pub(super) struct Line {
    pub origin: DVec3,
    pub direction: DVec3,
    pub near: f64,
    pub far: f64,
}

/// A line as the test against boxes wants it. It errs towards touching.
pub(super) struct Slabs {
    origin: DVec3,
    inverse: DVec3,
    margin: f64,
}

impl Line {
    pub fn slabs(&self) -> Slabs {
        let inverse = self.direction.map(|each| if each == 0.0 { 1e200 } else { each.recip() });
        Slabs { origin: self.origin, inverse, margin: 1e-9 * self.origin.abs().max_element() + 1e-100 }
    }

    /// The watertight test of Woop, Benthin and Wald (2013). Returns t, the corners' weights, and whether
    /// they wind anticlockwise as seen along the line.
    pub fn meets(&self, corners: [DVec3; 3]) -> Option<(f64, DVec3, bool)> {
        let along = self.direction.abs().max_position();
        let turned = |vector: DVec3| DVec3::from([1, 2, 0].map(|axis| vector[(along + axis) % 3]));
        let (direction, corners) = (turned(self.direction), corners.map(|each| turned(each - self.origin)));
        let shear = direction.truncate() / direction.z;
        let [a, b, c] = corners.map(|corner| corner.truncate() - shear * corner.z);
        let areas = DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
        if areas.min_element() < 0.0 && areas.max_element() > 0.0 {
            return None;
        }
        // A triangle that is seen edge on makes t a NaN.
        let weights = areas / areas.element_sum();
        let t = weights.dot(corners.map(|corner| corner.z).into()) / direction.z;
        (self.near..=self.far).contains(&t).then(|| (t, weights, areas.element_sum() * direction.z < 0.0))
    }

    /// Visits the items of `tree` whose nodes pass `touches`.
    pub fn walk(
        &mut self,
        tree: &Bvh,
        touches: impl Fn(&Self, [DVec3; 2]) -> bool,
        mut visit: impl FnMut(&mut Self, usize),
    ) {
        let mut index = 0;
        while let Some(node) = tree.nodes.get(index) {
            let is_touched = touches(self, [node.min.as_dvec3(), node.max.as_dvec3()]);
            if is_touched && node.item != BvhNode::BRANCH {
                visit(self, node.item as usize);
            }
            index = if is_touched { index + 1 } else { node.skip as usize };
        }
    }
}

impl Slabs {
    /// Between the ends of `line`.
    pub fn touch(&self, line: &Line, [min, max]: [DVec3; 2]) -> bool {
        let a = (min - self.origin - self.margin) * self.inverse;
        let b = (max - self.origin + self.margin) * self.inverse;
        a.min(b).max_element().max(line.near) <= a.max(b).min_element().min(line.far) * (1.0 + 1e-9)
    }
}
