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
//!
//! | to | use |
//! |---|---|
//! | open a scene or a model | [`Scene::load`], [`Scene::built_in`], [`Model::load`] |
//! | make a mesh or a texture from memory | [`Model::from_mesh`], [`Texture::from_rgba`] |
//! | say how surfaces answer light | [`Material`], [`Object::edit_material`] |
//! | save a scene | [`Scene::save`] |
//! | get pixels | [`Renderer::render`], or [`Renderer::render_linear`] for floats with alpha |
//! | draw a film or a turntable | [`Sequence`] |
//! | draw into a window of your own | [`WindowRenderer`] |
//! | see what a frame costs | [`Renderer::measure`], [`Renderer::count_lights`] |
//! | prove that no light was lost | [`Renderer::verify`] |
//!
//! Structures that will grow are non-exhaustive: start from `new` or `default`, and set their fields.
//!
//! The default features `cli` and `viewer` are the command and its window. A program needs neither.

// The lower layers keep what only the viewer and the command ask of them. The default build finds what is truly unused.
#![cfg_attr(not(feature = "viewer"), allow(dead_code, unused_imports))]

// Imports point down this list, never up: cli, viewer, profile, render, graph, vulkan, glsl, import, scene.
#[cfg(feature = "cli")]
mod cli;
mod glsl;
mod graph;
mod import;
mod profile;
mod render;
mod scene;
#[cfg(feature = "viewer")]
mod viewer;
mod vulkan;

#[cfg(feature = "cli")]
pub use cli::run_command_line;
pub use glam::{DVec3, UVec2, UVec3, Vec2, Vec3, Vec4};
pub use import::{LoadError, Loaded};
pub use profile::Verification;
pub use render::{
    Background, Culling, FrameOptions, FrameTimings, LightCounts, LinearPicture, Msaa, Picture, RenderError,
    Renderer, RendererOptions, Sequence, ShadowRays, ShadowTracing, Timing, View, WindowRenderer,
};
pub use scene::{
    AlphaMode, Ambient, AreaShape, Attenuation, BackFaces, Bounds, Camera, ColorSpace, Degrees, Environment,
    Finish, FinishMaps, Grid, InvalidData, InvalidScene, Light, LightKind, Material, MaterialEdit, MeshData,
    Model, Motion, Object, Profile, RenderSettings, Scene, Seconds, Shading, Strength, Swarm, Texture,
    TextureMap, Tonemap,
};
pub use vulkan::{DeviceInfo, DeviceKind, ValidationLog, VulkanError};

// Programs rely on these, and one private field can take them away unnoticed.
const _: () = {
    const fn is_shareable<T: Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe>() {}
    is_shareable::<(Renderer, RendererOptions, Loaded, Picture, LoadError)>();
};

/// The version of winit that [`WindowRenderer`] takes its window from.
pub use winit;
