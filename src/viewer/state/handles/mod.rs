//! Picking a light by its gizmo, and moving, aiming, turning and sizing with the pointer.

mod drag;
mod grips;
mod picking;
#[cfg(test)]
mod tests;

pub use drag::Drag;
pub use grips::{Grip, Handles, Tool};
pub use picking::{Pick, gizmo_under};
