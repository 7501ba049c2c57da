//! All that is decided about a frame on the host, before any pass is declared. Needs no device.

use glam::{UVec2, Vec2, Vec3};

use super::budget::{Budget, Demand, Load};
use super::draw_list::{DrawCalls, DrawList};
use super::features::{Features, Output};
use super::layout::FrameUniforms;
use super::light_set::LightSet;
use super::tiles::Tiles;
use super::{FrameOptions, Gizmo, Msaa, Overlay, RenderError, View, place_gizmos};
use crate::scene::{Eye, Material, Scene, limits};
use crate::vulkan::ImageDesc;

/// Where a frame goes. All else about it is the same for the window and for a file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Target {
    Window(ImageDesc),
    /// Back to the host.
    Picture,
    /// To an image that nothing reads, for timing.
    Offscreen,
    /// The counts behind the heat view, back to the host.
    Counts,
}

/// What the crate can ask of a frame beyond its public options.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub target: Target,
    pub overlay: Option<&'a Overlay>,
    pub counts_lights_in_view: bool,
    /// Lights behind a surface add nothing to it, but they count as reaching it.
    pub keeps_lights_behind: bool,
    pub sample: PixelSample,
}

impl Request<'_> {
    pub fn to(target: Target) -> Self {
        Self {
            target,
            overlay: None,
            counts_lights_in_view: false,
            keeps_lights_behind: false,
            sample: PixelSample::ALL,
        }
    }
}

/// The pixels that the every-light path shades in full. The others are left without their lights.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PixelSample {
    pub(super) seed: u32,
    pub(super) limit: u32,
}

impl PixelSample {
    pub const ALL: Self = Self { seed: 0, limit: u32::MAX };

    /// About `share` of all pixels.
    pub fn new(share: f64, seed: u32) -> Self {
        Self {
            seed: seed.wrapping_add(1).wrapping_mul(0x9E37_79B9),
            limit: (share * f64::from(u32::MAX)) as u32,
        }
    }

    /// As `is_sampled` in `lit_geometry.frag`.
    pub fn holds(self, pixel: UVec2) -> bool {
        let hash = (pixel.x / 4 + ((pixel.y / 2) << 16)) ^ self.seed;
        let hash = (hash ^ (hash >> 16)).wrapping_mul(0x7FEB_352D);
        let hash = (hash ^ (hash >> 15)).wrapping_mul(0x846C_A68B);
        hash ^ (hash >> 16) <= self.limit
    }

    fn share(self) -> f64 {
        f64::from(self.limit) / f64::from(u32::MAX)
    }
}

pub(super) struct FrameInput<'a> {
    pub scene: &'a Scene,
    pub options: FrameOptions,
    pub request: Request<'a>,
    pub eye: Eye,
    /// With the terms that the view leaves out set to zero.
    pub materials: Vec<Material>,
    pub calls: DrawCalls<'a>,
    pub lights: LightSet,
    pub gizmos: Vec<Gizmo>,
    pub tiles: Tiles,
    pub budget: Budget,
    /// Whether the host will look at the frame's counters before it is shown.
    pub is_reviewed: bool,
}

impl<'a> FrameInput<'a> {
    pub fn new(
        scene: &'a Scene,
        options: &FrameOptions,
        request: Request<'a>,
        draws: &'a DrawList,
        demand: Demand,
    ) -> Self {
        let mut options = *options;
        if options.view == View::Heat {
            options.msaa = Msaa::Off;
        }
        let eye = scene.eye(options.camera, draws.bounds, options.aspect());
        let materials: Vec<_> =
            draws.materials(scene).into_iter().map(|material| seen_in(options.view, material)).collect();
        let calls = draws.calls(&eye, &materials);
        let lights = LightSet::new(scene, &options, &eye);
        let gizmos =
            if options.gizmos { place_gizmos(scene, &options, &eye, draws.bounds) } else { Vec::new() };
        let tiles = Tiles::finest(options.size, &lights, !calls.transparent.is_empty());
        let shaded_pixels = f64::from(options.size.element_product()) * request.sample.share();
        let budget = Budget::new(demand, &Load::new(&lights, tiles, shaded_pixels as u64));
        Self {
            scene,
            options,
            request,
            eye,
            materials,
            calls,
            lights,
            gizmos,
            tiles,
            budget,
            is_reviewed: true,
        }
    }

    pub fn features(&self) -> Features {
        let output = match self.options.view {
            View::Normals => Output::Normals,
            View::Heat => Output::Counts,
            // Blending and adding have to happen before light is clamped and encoded.
            _ if self.budget.batches > 1 || !self.calls.transparent.is_empty() => Output::Radiance,
            _ => Output::Display,
        };
        Features {
            lights: self.lights.features,
            output,
            settings: self.scene.render,
            is_sampled: self.request.sample.limit < u32::MAX,
        }
    }

    /// With a few lights, shading a hidden surface costs less than drawing everything twice.
    pub fn has_prepass(&self) -> bool {
        self.options.view != View::Normals
            && (self.lights.features.needs_clusters() || self.lights.total() > 8)
    }

    pub fn uniforms(&self) -> FrameUniforms {
        let Self { eye, lights, tiles, .. } = self;
        let pixel = 2.0 * eye.half_view / self.options.size.as_vec2();
        FrameUniforms {
            clip_from_relative: eye.clip_from_relative().to_cols_array(),
            view_planes: eye.planes().map(Into::into),
            eye: eye.position,
            forward: eye.forward(),
            // A centroid can be anywhere in its pixel. The rest is for vertices snapped to the sub-pixel grid.
            pixel_margin: if self.options.msaa == Msaa::Off { 0.125 } else { 0.625 },
            ray_corner: eye.ray(Vec2::ZERO),
            tile_size: tiles.size,
            ray_right: eye.axes.x_axis * pixel.x,
            tile_columns: tiles.count.x,
            ray_down: eye.axes.y_axis * -pixel.y,
            tile_rows: tiles.count.y,
            directional_count: lights.directional.count,
            size: self.options.size,
            plain_first: lights.plain().first,
            plain_count: lights.plain().count,
        }
    }
}

/// Refuses what no frame can be made of. `largest_side` is the device's limit.
pub(super) fn check(scene: &Scene, options: &FrameOptions, largest_side: u32) -> Result<(), RenderError> {
    let (size, largest) = (options.size, largest_side.min(limits::PICTURE_SIDE));
    if size.min_element() == 0 || size.max_element() > largest {
        return Err(RenderError::Options(format!(
            "a picture's sides are from 1 to {largest} pixels, not {}x{}",
            size.x, size.y
        )));
    }
    if !options.time.0.is_finite() {
        return Err(RenderError::Options(format!(
            "the time must be a finite number, not {}",
            options.time.0
        )));
    }
    Scene { camera: options.camera, ..Scene::default() }.validate()?;
    Ok(scene.validate()?)
}

fn seen_in(view: View, mut material: Material) -> Material {
    let terms = [
        (View::Ambient, &mut material.ambient),
        (View::Diffuse, &mut material.diffuse),
        (View::Specular, &mut material.specular),
        (View::Lit, &mut material.emissive),
    ];
    for (shown_by, term) in terms {
        if view != shown_by && matches!(view, View::Ambient | View::Diffuse | View::Specular) {
            *term = Vec3::ZERO;
        }
    }
    material
}
