//! The passes that place the lights and find those of each cluster; see docs/culling.md.

mod clusters;
mod demands;
mod group_weights;
mod light_groups;
mod light_lists;
mod place_lights;
mod sort_swarms;

pub(super) use clusters::{Clusters, Surfaces, find_clusters};
pub(super) use light_groups::{Groups, Lightcuts, group_lights, select_lightcuts};
pub(super) use light_lists::{LightBvh, LightLists, bound_lights, list_lights};
pub(super) use place_lights::{count_lights_in_view, place_lights};
pub(super) use sort_swarms::sort_swarms;
