//! Draws the lights that are `visible`; see docs/lamps.md.

mod draw;
mod plan;

pub(super) use draw::draw_lamps;
pub(super) use plan::LampPlan;
