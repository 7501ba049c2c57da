//! Cameras.

pub(super) mod camera;
pub(super) mod eye;
