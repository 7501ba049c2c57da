//! Points in double precision, kept beside the floats that the API shows.

use glam::{DVec3, Vec3};

use super::limits;

/// What a point was before it was rounded to floats. Each coordinate holds for as long as the float is left
/// alone, so a program that knows only the floats can move the point freely.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Exact(pub DVec3);

impl Exact {
    pub fn of(self, rounded: Vec3) -> DVec3 {
        DVec3::select(self.0.as_vec3().cmpeq(rounded), self.0, rounded.as_dvec3())
    }

    pub fn set(&mut self, rounded: &mut Vec3, point: DVec3) {
        (self.0, *rounded) = (point, point.as_vec3());
    }

    /// As [`Self::of`], but a float stands for the shortest decimal that gives it, which is what a user typed.
    pub fn as_typed(self, rounded: Vec3) -> DVec3 {
        let typed = rounded.to_array().map(|it| it.to_string().parse().unwrap_or(it.into()));
        DVec3::select(self.0.as_vec3().cmpeq(rounded), self.0, typed.into())
    }
}

/// It takes no part in comparing what holds it: the floats do.
impl PartialEq for Exact {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// False for NaN too.
pub(crate) fn is_usable_position(position: Vec3) -> bool {
    position.abs().cmple(Vec3::splat(limits::MAGNITUDE)).all()
}

/// A round point in the midst of a box, if the box lies so far from the origin that floats would blur it.
pub(crate) fn far_center(min: DVec3, max: DVec3) -> Option<DVec3> {
    let (center, radius) = (min.midpoint(max), min.distance(max) / 2.0);
    let stride = 10_f64.powf(radius.log10().ceil());
    let distance = center.abs().max_element();
    // Beyond a kilometre, floats also begin to lose the millimetres of a large survey.
    let radii = if distance > 1000.0 { 16.0 } else { 64.0 };
    (radius > 0.0 && distance > radii * radius).then(|| (center / stride).round() * stride)
}
