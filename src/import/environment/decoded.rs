//! What the decoders of environments share.

use glam::{Mat3, UVec2, Vec3};

use crate::import::error::within_limit;
use crate::scene::limits;

/// So many pixels need no data behind them, since a picture of one colour can be packed to almost nothing.
pub(super) const FREE_PIXELS: u64 = 1 << 23;

/// Linear light as a file holds it, row by row from the top left.
pub(super) struct Decoded {
    pub size: UVec2,
    pub pixels: Vec<Vec3>,
    /// From those values to linear sRGB.
    pub to_srgb: Mat3,
    pub warning: Option<String>,
}

pub(super) fn check_size([width, height]: [u64; 2]) -> Result<UVec2, String> {
    within_limit(width, limits::ENVIRONMENT_WIDTH.into(), "pixels across")?;
    within_limit(height, (limits::ENVIRONMENT_WIDTH / 2).into(), "pixels down")?;
    if width == 0 || height == 0 {
        Err("has no pixels".into())
    } else {
        Ok(UVec2::new(width as u32, height as u32))
    }
}
