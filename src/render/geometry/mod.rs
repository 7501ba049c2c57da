//! The scene's triangles: their draws, their copy on the device, and the passes that place and cull them.

mod cull_instances;
mod depth_prepass;
mod drawing;
mod draws;
mod gpu_scene;
mod material;
mod plan;
mod skin_vertices;
mod textures;

pub(super) use cull_instances::{cull_instances, place_geometry};
pub(super) use depth_prepass::{Prepass, RayStarts, Surfaces, depth_prepass};
pub(super) use drawing::{Drawing, Geometry, ShadingWork};
pub(super) use draws::{Draw, DrawList, Instance};
pub(super) use gpu_scene::GpuScene;
pub(super) use plan::GeometryPlan;
pub(super) use textures::{Encoding, Textures};
