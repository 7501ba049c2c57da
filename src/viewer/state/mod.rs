//! What the viewer knows, as plain types. Nothing here knows about winit, egui or a device.

mod clock;
mod document;
mod enclosure;
mod entry;
mod figures;
mod handles;
mod history;
mod lens;
mod material_ref;
mod names;
mod navigator;
mod notices;
mod object_ref;
mod preview;
mod probe;

pub use clock::Clock;
pub use document::{Document, Reloaded};
pub use enclosure::Enclosure;
pub use entry::{Addition, Entry};
pub use figures::Figures;
pub use handles::{Drag, Grip, Handles, gizmo_under};
pub use lens::Lens;
pub use material_ref::MaterialRef;
pub use navigator::Navigator;
pub use notices::Notices;
pub use object_ref::ObjectRef;
pub use preview::Preview;
pub use probe::{Blocked, Moment, Probe, Reading, luminance};

/// `value` to the nearest multiple of the power of ten at or below `precision`, so that what the
/// mouse chose reads well in a file.
fn rounded(value: f32, precision: f32) -> f32 {
    let step = 10_f64.powf(f64::from(precision.max(f32::MIN_POSITIVE)).log10().floor());
    // Adding zero turns −0 into 0.
    ((f64::from(value) / step).round() * step) as f32 + 0.0
}
