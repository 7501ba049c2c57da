//! What can be chosen about a renderer, and about each frame.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicU32;

use glam::UVec2;

use crate::scene::{Camera, Seconds};
use crate::vulkan::{Simulation, ValidationLog};

/// How a [`Renderer`](super::Renderer) is made.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RendererOptions {
    /// The index of a device or part of its name; `None` picks the best.
    pub device: Option<String>,
    /// Turns on the Khronos validation layer, with synchronisation checks, and collects what it says.
    pub validation: Option<ValidationLog>,
    /// What traces shadow rays.
    pub shadow_rays: ShadowRays,
    /// A folder in which to keep compiled pipelines between runs; `None` keeps none.
    pub pipeline_cache: Option<PathBuf>,
    /// A folder of GLSL that stands in for the built-in shaders of the same names. It is read when the renderer is
    /// made, and a shader is compiled when a frame first needs it.
    pub shaders: Option<PathBuf>,
    pub(crate) simulation: Simulation,
    /// How many devices that were opened with these options, or a clone of them, have been lost.
    pub(crate) device_losses: Arc<AtomicU32>,
}

/// What traces shadow rays. All give the same picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ShadowRays {
    /// The device itself on a GPU that has ray query, and shaders elsewhere.
    #[default]
    Auto,
    /// Glowworm's own shaders, which run on every device.
    Shader,
    /// The device's ray query. A renderer cannot be made on a device that has none.
    Hardware,
}

impl ShadowRays {
    /// As the command line spells them.
    pub(crate) const NAMES: [(&str, Self); 3] =
        [("auto", Self::Auto), ("shader", Self::Shader), ("hardware", Self::Hardware)];
}

/// How one frame is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FrameOptions {
    /// In pixels; 1280×720 by default.
    pub size: UVec2,
    /// The scene time, which is all that motion depends on.
    pub time: Seconds,
    /// Four samples a pixel by default.
    pub msaa: Msaa,
    /// Whether lights are marked with gizmos; they are by default.
    pub gizmos: bool,
    /// How each pixel finds its lights.
    pub culling: Culling,
    /// Whether pixels evaluate only the lights that can reach them; they do by default. [`Culling::None`] overrides it.
    pub light_culling: bool,
    /// Whether instances that are hidden behind others are left out; they are by default. [`Culling::None`] overrides it.
    pub occlusion_culling: bool,
    /// How shadows are traced.
    pub tracing: ShadowTracing,
    /// What the picture shows.
    pub view: View,
    /// Looks through this camera instead of the scene's.
    pub camera: Option<Camera>,
}

impl Default for FrameOptions {
    fn default() -> Self {
        Self {
            size: UVec2::new(1280, 720),
            time: Seconds(0.0),
            msaa: Msaa::X4,
            gizmos: true,
            culling: Culling::Auto,
            light_culling: true,
            occlusion_culling: true,
            tracing: ShadowTracing::Auto,
            view: View::Lit,
            camera: None,
        }
    }
}

impl FrameOptions {
    pub(crate) fn aspect(&self) -> f32 {
        self.size.x as f32 / self.size.y as f32
    }

    pub(crate) fn culls_lights(&self) -> bool {
        self.culling == Culling::Auto && self.light_culling
    }

    pub(crate) fn culls_occluded(&self) -> bool {
        self.culling == Culling::Auto && self.occlusion_culling
    }
}

/// How one frame's shadows are traced. All give the same picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ShadowTracing {
    /// Ray query if the renderer's [`ShadowRays`] chose it. Otherwise shafts, or single rays with [`Culling::None`].
    #[default]
    Auto,
    /// One shaft for each tile and light, through Glowworm's own BVH.
    Shafts,
    /// One ray for each pixel and light, through that BVH.
    SingleRays,
    /// One ray for each pixel and light, by the device. It is an error where the device has no ray query; a software
    /// device has it only if it was opened with [`ShadowRays::Hardware`].
    RayQuery,
}

impl ShadowTracing {
    /// As the command line and reports spell them.
    pub(crate) const NAMES: [(&str, Self); 4] = [
        ("auto", Self::Auto),
        ("shafts", Self::Shafts),
        ("rays", Self::SingleRays),
        ("query", Self::RayQuery),
    ];

    pub(crate) fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}

/// What a picture with alpha holds where there is no surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Background {
    /// The scene's background or its visible environment, with an alpha of 1.
    Shown,
    /// Nothing, with an alpha of 0.
    Transparent,
}

/// Multisample anti-aliasing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Msaa {
    /// One sample a pixel.
    Off,
    /// Four samples a pixel, which every device has.
    X4,
}

/// How each pixel finds its lights.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Culling {
    /// Only those that can reach it.
    Auto,
    /// Every light at every pixel: slow, and the reference that `Auto` is held to.
    None,
}

/// What a picture shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum View {
    /// The whole light equation.
    Lit,
    /// Its ambient terms alone.
    Ambient,
    /// Its diffuse terms alone.
    Diffuse,
    /// Its specular terms alone.
    Specular,
    /// World-space normals, as `0.5 + 0.5 N`.
    Normals,
    /// How many lights each pixel evaluates.
    Heat,
    /// How many of each pixel's shadow rays were tested against a triangle or traced singly.
    Rays,
    /// How many triangles those were tested against.
    TriangleTests,
    /// As `Lit`, but rays from the camera find the surfaces, and every light is evaluated at each.
    Traced,
    /// The light that falls on each surface, whatever its material: in false colour, or as lux in a
    /// [`LinearPicture`](super::LinearPicture).
    Illuminance,
}

impl Msaa {
    pub(crate) fn samples(self) -> u32 {
        if self == Self::Off { 1 } else { 4 }
    }
}

impl Culling {
    /// As the command line and reports spell them.
    pub(crate) const NAMES: [(&str, Self); 2] = [("auto", Self::Auto), ("none", Self::None)];

    pub(crate) fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}

impl View {
    /// As the command line spells them.
    pub(crate) const NAMES: [(&str, Self); 10] = [
        ("lit", Self::Lit),
        ("ambient", Self::Ambient),
        ("diffuse", Self::Diffuse),
        ("specular", Self::Specular),
        ("normals", Self::Normals),
        ("heat", Self::Heat),
        ("rays", Self::Rays),
        ("triangles", Self::TriangleTests),
        ("traced", Self::Traced),
        ("illuminance", Self::Illuminance),
    ];

    /// Whether it shows the whole light equation, with the background.
    pub(crate) fn is_whole(self) -> bool {
        matches!(self, Self::Lit | Self::Traced)
    }

    /// Whether it shows a count as a colour.
    pub(crate) fn is_heat(self) -> bool {
        matches!(self, Self::Heat | Self::Rays | Self::TriangleTests)
    }
}
