//! What the viewer knows, as plain types. Nothing here knows about winit, egui or a device.

mod clock;
mod colors;
mod darkness;
mod document;
mod enclosure;
mod figures;
mod ground;
mod handles;
mod history;
mod items;
mod lens;
mod navigator;
mod notices;
mod preview;
mod probe;

pub use clock::Clock;
pub use colors::{KELVINS, PALETTES, from_hex, from_kelvin, hex, nearest_kelvin};
pub use darkness::Darkness;
pub use document::{Document, Reloaded};
pub use enclosure::Enclosure;
pub use figures::{Figures, SampleProgress};
pub use ground::Ground;
pub use handles::{Drag, Grip, Handles, Pick, Tool, gizmo_under};
pub use items::{Addition, Entry, MaterialRef, ObjectRef, Selection, aspects, brought, placing};
pub use lens::Lens;
pub use navigator::{Navigator, Side};
pub use notices::Notices;
pub use preview::Preview;
pub use probe::{Blocked, Contribution, Moment, Probe, Reading, luminance};

/// `value` to the nearest multiple of the power of ten at or below `precision`, so that what the
/// mouse chose reads well in a file.
pub fn rounded(value: f32, precision: f32) -> f32 {
    rounded_wide(value.into(), precision) as f32
}

fn rounded_wide(value: f64, precision: f32) -> f64 {
    let steps = 10_f64.powf(-f64::from(precision.max(f32::MIN_POSITIVE)).log10().floor());
    // Adding zero turns −0 into 0.
    (value * steps).round() / steps + 0.0
}
