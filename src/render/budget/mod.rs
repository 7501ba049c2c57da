//! How much memory and how many batches a frame is given, learnt from the frames before it. A frame that is given too
//! little says so in its counters, and is drawn again before anyone sees it.

mod allot;
mod batches;
mod demand;
mod load;
mod pace;
mod queue;
#[cfg(test)]
mod tests;

pub(super) use allot::Budget;
pub(super) use demand::Demand;
pub(super) use load::{LightLoad, Load, Sizes};
pub(super) use pace::Pace;
pub(super) use queue::Queue;
