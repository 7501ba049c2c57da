//! The light from far away: filtering it once, and showing it; see docs/environment.md.

mod filter;
mod light;
mod mixture;
mod picture;
mod plan;
mod scales;
mod show;

pub(super) use light::{EnvironmentLight, filter_environment};
pub(super) use plan::EnvironmentPlan;
pub(super) use show::show_environment;
