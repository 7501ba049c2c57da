//! Rays on the host: what the camera sees at a pixel, and what blocks a light.

mod casters;
mod line;
mod penumbra;
mod placed;
mod sight;
#[cfg(test)]
mod tests;

pub(crate) use casters::Casters;
pub(crate) use placed::Piece;
pub(crate) use sight::{Hit, Ray};
