//! A Vulkan renderer for scenes with one light or a million.
//!
//! Build a [`Scene`] or load one, and give it to a [`Renderer`]. A scene is plain data: change it as
//! you like between frames, and the renderer follows.
//!
//! ```
//! use glowworm::{FrameOptions, Light, Model, Object, Renderer, RendererOptions, Scene, Vec3};
//!
//! let mut scene = Scene::default();
//! scene.objects.push(Object::new(Model::sphere()));
//! scene.lights.push(Light::point(Vec3::new(1.0, 1.0, 1.0)));
//!
//! let mut renderer = Renderer::new(&RendererOptions::default())?;
//! let picture = renderer.render(&scene, &FrameOptions::default())?;
//! assert!(picture.pixels().iter().any(|&[red, _, _]| red > 100));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Imports point down this list, never up: cli, viewer, profile, render, graph, vulkan, import, scene.
mod cli;
mod graph;
mod import;
mod profile;
mod render;
mod scene;
mod viewer;
mod vulkan;

pub use cli::run_command_line;
pub use glam::{UVec2, UVec3, Vec3};
pub use import::{LoadError, Loaded};
pub use render::{
    Culling, FrameOptions, Msaa, Picture, RenderError, Renderer, RendererOptions, ShadowRays, View,
};
pub use scene::{
    Ambient, Attenuation, Bounds, Camera, ColorSpace, Degrees, Environment, Grid, InvalidScene, Light,
    LightKind, Material, Model, Motion, Object, RenderSettings, Scene, Seconds, Shading, Swarm, Tonemap,
};
pub use vulkan::{DeviceInfo, DeviceKind, ValidationLog, VulkanError};
