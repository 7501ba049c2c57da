//! What the passes of every subject share: the frame's request and device, its camera, and its bands.

mod band;
mod device_profile;
mod modes;
mod moment;
mod neighbours;
mod request;
mod rows;
mod samples;
mod setup;
mod tables;

pub(super) use band::{Band, fill};
pub(super) use device_profile::{Capacity, DeviceProfile};
pub(super) use modes::{Output, Tracing};
pub(super) use moment::{check, moment};
pub(super) use neighbours::split_until;
pub(crate) use request::{Kept, PixelSample};
pub(super) use request::{Request, Target};
pub(super) use rows::Rows;
pub(crate) use samples::sample_count;
pub(super) use samples::{SamplePass, sample_passes};
pub(super) use setup::{STORED_PER_NIT, Setup};
pub(super) use tables::{Texel, no_table, texel};
