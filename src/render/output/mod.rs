//! The passes that turn light into pixel values, and put those where they belong.

mod batches;
mod copy_picture;

pub(crate) use batches::HEAT_SCALE;
pub(super) use batches::{encode_picture, lit_batches};
pub(super) use copy_picture::{copy_band, show_picture};
