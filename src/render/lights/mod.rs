//! Places the lights and finds those of each cluster; see docs/culling.md.

mod bsdf_bounds;
mod clusters;
mod cull_lights;
mod group_weights;
mod light_groups;
mod light_lists;
mod place_lights;
mod plan;
mod set;
mod sort_swarms;
mod tiles;

pub(super) use cull_lights::{FoundLights, cull_lights, prepare_lights};
pub(super) use plan::LightPlan;
pub(crate) use set::is_approximated;
pub(super) use set::{LightSet, Modulations};
