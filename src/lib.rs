//! A Vulkan renderer for scenes with one light or a million.

mod import;
mod scene;

pub use glam::{UVec3, Vec3};
pub use import::{LoadError, Loaded};
pub use scene::{
    Ambient, Attenuation, Bounds, Camera, ColorSpace, Degrees, Grid, InvalidScene, Light, LightKind,
    Material, Model, Motion, Object, RenderSettings, Scene, Seconds, Swarm, Tonemap,
};
