//! Frames in flight, and all that is recorded into them.

pub(super) mod commands;
pub(super) mod frames;
pub(super) mod ray_builds;
pub(super) mod sync;
pub(super) mod timers;
mod upload;
