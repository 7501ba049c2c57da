//! The pointer over the picture, and what is drawn over it.

pub mod compass;
mod outlines;
pub mod viewport;
