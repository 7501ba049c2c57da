//! Picking a light by its gizmo, and moving, aiming, turning and scaling with the pointer.

mod drag;
mod grips;
#[cfg(test)]
mod tests;

pub use drag::Drag;
pub use grips::{Grip, Handles, Tool, gizmo_under};
