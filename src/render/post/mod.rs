//! The passes after the lit one, from the HDR image to pixel values and their place in the picture.

mod accumulate;
mod bloom;
mod illuminance;
mod picture;
mod present;
mod tone_map;

pub(super) use accumulate::{Hdr, Means, accumulate, has_mean_before};
pub(super) use bloom::{bloom, has_bloom};
pub(super) use illuminance::lux_scale;
pub(crate) use illuminance::{LUX_SCALE, LUX_STEPS};
pub(super) use picture::{Picture, has_shown_picture, last_picture};
pub(super) use present::show_picture;
pub(crate) use tone_map::HEAT_SCALE;
pub(super) use tone_map::tone_map;
