//! Choices that shape several subjects' passes.

use crate::render::View;
use crate::render::shaders::{OUTPUT_LIGHT_COUNTS, OUTPUT_NORMALS, OUTPUT_RADIANCE, OUTPUT_SHADOW_COUNTS};

/// What the lit pass writes into the HDR image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub(in crate::render) enum Output {
    Radiance = OUTPUT_RADIANCE,
    Normals = OUTPUT_NORMALS,
    LightCounts = OUTPUT_LIGHT_COUNTS,
    ShadowCounts = OUTPUT_SHADOW_COUNTS,
}

impl Output {
    pub fn of(view: View) -> Self {
        match view {
            View::Normals => Self::Normals,
            View::Heat => Self::LightCounts,
            View::Rays | View::TriangleTests => Self::ShadowCounts,
            View::Lit | View::Traced | View::Ambient | View::Diffuse | View::Specular | View::Illuminance => {
                Self::Radiance
            }
        }
    }

    pub fn is_counts(self) -> bool {
        matches!(self, Self::LightCounts | Self::ShadowCounts)
    }

    /// What the HDR image's values are stored times. Counts can be too large for 16-bit floats.
    pub fn scale(self) -> f32 {
        if self.is_counts() { 1.0 / 256.0 } else { 1.0 }
    }
}

/// How a fragment learns which lights it sees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::render) enum Tracing {
    /// There are no shadows.
    None,
    /// Compute passes trace a shaft for each tile and light.
    Shafts,
    /// It traverses our BVH, once for each light.
    Traversed,
    /// It asks the device, once for each light.
    Queried,
}

impl Tracing {
    /// Shafts start from the opaque surfaces, so a transparent one traces its own rays.
    pub fn for_transparent(self) -> Self {
        if self == Self::Shafts { Self::Traversed } else { self }
    }

    /// What one light costs a fragment, in evaluations.
    pub fn work_per_light(self) -> u32 {
        match self {
            Self::None | Self::Shafts => 1,
            Self::Queried => 4,
            Self::Traversed => 64,
        }
    }
}
