//! How a real luminaire's intensity varies with direction.

use glam::Vec3;

/// A photometric table, from an IES or EULUMDAT file.
#[derive(Clone, Debug, PartialEq)]
pub struct Profile {}

impl Profile {
    /// As a share of its peak. `way` is a unit vector along `across`, `across` × `direction` and `direction`.
    pub(crate) fn towards(&self, _way: Vec3) -> f32 {
        1.0
    }

    /// The smallest steps of its table, in degrees from the axis and around it; `None` if it is alike all around.
    pub(crate) fn finest_steps(&self) -> (f32, Option<f32>) {
        (180.0, None)
    }
}
