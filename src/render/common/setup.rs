//! What is settled about a frame before any subject has its say.

use ash::vk::{Format, SampleCountFlags};
use glam::{Vec2, Vec3};

use super::rows::{Rows, bands};
use super::{Capacity, DeviceProfile, Output, Request, Target};
use crate::render::shaders::{Constants, FrameUniforms, TONE_MAP_AGX, TONE_MAP_NEUTRAL, TONE_MAP_NONE};
use crate::render::{Culling, FrameOptions, Msaa, View};
use crate::scene::{Bounds, ColorSpace, Eye, Scene, Shading, Tonemap};
use crate::vulkan::ImageDesc;

/// A point is as large a share of the picture at every size: 2 pixels of 720.
const ROWS_PER_POINT: f32 = 360.0;

/// What the HDR image of the illuminance view holds for 1 cd/m², at any exposure. Even 16-bit floats then reach from a
/// hundredth of a lux to millions.
pub(in crate::render) const STORED_PER_NIT: f32 = 1.0 / 16.0;

pub(in crate::render) struct Setup<'a> {
    pub scene: &'a Scene,
    pub options: FrameOptions,
    pub request: Request,
    pub device: DeviceProfile,
    pub output: Output,
    /// Around the scene's objects.
    pub bounds: Option<Bounds>,
    pub eye: Eye,
    pub bands: Vec<Rows>,
    /// All but a material's. Each subject adds its own.
    pub constants: Constants,
    /// Whether the picture may hold more than 16-bit floats do.
    pub exceeds_halves: bool,
}

impl<'a> Setup<'a> {
    pub fn new(
        scene: &'a Scene,
        options: &FrameOptions,
        request: Request,
        device: DeviceProfile,
        bounds: Option<Bounds>,
    ) -> Self {
        let output = Output::of(options.view);
        // Counts have no mean, and a picture's samples already cover each pixel's square.
        let msaa = if output.is_counts() || request.pass.is_some() { Msaa::Off } else { options.msaa };
        // A camera ray has one sample, and no cluster.
        let (msaa, culling) =
            if options.view == View::Traced { (Msaa::Off, Culling::None) } else { (msaa, options.culling) };
        let measures_lux = options.view == View::Illuminance;
        // A gizmo among lux would be read as one.
        let gizmos = options.gizmos && !(measures_lux && request.kept.light);
        let samples = match request.target {
            Target::Window(_) => device.capacity.window_samples,
            _ => device.capacity.samples,
        };
        Self {
            scene,
            options: FrameOptions { msaa, culling, gizmos, ..*options },
            request,
            device,
            output,
            bounds,
            exceeds_halves: measures_lux,
            eye: scene.eye(options.camera, bounds, options.aspect()),
            bands: bands(options.size, (samples / msaa.samples()).min(Capacity::PIXELS)),
            constants: Constants {
                is_physical: scene.render.shading == Shading::Physical,
                has_environment: scene.environment.is_some(),
                truncates_loops: device.truncates_loops,
                is_software: !device.is_gpu,
                snaps_coarsely: device.snaps_coarsely(),
                output: output as u32,
                measures_lux,
                keeps_light: request.kept.light || output != Output::Radiance,
                encodes_srgb: scene.render.color_space == ColorSpace::Linear,
                tone_map: match scene.render.tonemap {
                    Tonemap::None => TONE_MAP_NONE,
                    Tonemap::Neutral => TONE_MAP_NEUTRAL,
                    Tonemap::Agx => TONE_MAP_AGX,
                },
                is_sampled: request.sample.limit < u32::MAX,
                ..Constants::default()
            },
        }
    }

    /// For a pass in which a GPU shares each item among `on_a_gpu` threads; see `team.glsl`.
    pub fn team_constants(&self, on_a_gpu: u32) -> Constants {
        Constants { team_size: if self.device.is_gpu { on_a_gpu } else { 1 }, ..self.constants }
    }

    /// Lamps are far brighter than anything that they light.
    pub fn make_room_for_lamps(&mut self) {
        self.exceeds_halves = true;
        self.constants =
            Constants { has_lamps: true, may_overflow: !self.device.has_wide_light, ..self.constants };
    }

    /// Of the images that hold light before tone mapping.
    pub fn light_format(&self) -> Format {
        match self.exceeds_halves && self.device.has_wide_light {
            true => Format::R32G32B32A32_SFLOAT,
            false => Format::R16G16B16A16_SFLOAT,
        }
    }

    pub fn measures_lux(&self) -> bool {
        self.constants.measures_lux
    }

    /// Lux do not depend on it, so for them it has to be a number that can be divided by.
    pub fn exposure(&self) -> f32 {
        self.scene.render.exposure.max(if self.measures_lux() { 1e-9 } else { 0.0 })
    }

    /// From exposed light, or from a count, to what the HDR image holds.
    pub fn stored_scale(&self) -> f32 {
        if self.measures_lux() { STORED_PER_NIT / self.exposure() } else { self.output.scale() }
    }

    pub fn is_window(&self) -> bool {
        matches!(self.request.target, Target::Window(_))
    }

    /// Whether this frame finishes a picture, and does not only add a sample to one.
    pub fn is_shown(&self) -> bool {
        self.request.pass.is_none_or(|pass| pass.is_shown)
    }

    pub fn has_background(&self) -> bool {
        self.options.view.is_whole() && !self.request.kept.alpha
    }

    /// Where there is no surface.
    pub fn empty_alpha(&self) -> f32 {
        f32::from(!self.request.kept.alpha)
    }

    /// The size of a band, and the picture's sample count.
    pub fn band_image(&self, format: Format) -> ImageDesc {
        let samples = SampleCountFlags::from_raw(self.options.msaa.samples());
        ImageDesc { samples, ..ImageDesc::new(self.bands[0].size, format) }
    }

    /// Without the fields that the lights, the rays and the environment fill in.
    pub fn uniforms(&self, rows: Rows) -> FrameUniforms {
        let Self { eye, scene, .. } = self;
        let picture = self.options.size.as_vec2();
        let [ray_right, ray_down] = eye.ray_steps(picture);
        let offset = self.request.pass.map_or(Vec2::ZERO, |pass| pass.offset());
        let farthest = self.bounds.map_or(1.0, |it| eye.depth(it.center()).abs() + it.radius());
        let ambient: Vec3 = scene.ambient.color * scene.ambient.intensity;
        FrameUniforms {
            clip_from_relative: eye.clip_from_relative().to_cols_array_2d(),
            view_planes: eye.planes().map(Into::into),
            is_orthographic: eye.is_orthographic.into(),
            advance: eye.advance,
            eye: eye.position,
            forward: eye.forward(),
            // A centroid can be anywhere in its pixel. The rest is for vertices snapped to the sub-pixel grid.
            pixel_margin: if self.options.msaa == Msaa::Off { 0.125 } else { 0.625 },
            ray_corner: eye.ray((Vec2::new(0.0, rows.first_row as f32) + offset) / picture),
            ray_right,
            ray_down,
            jitter: 2.0 * offset / picture,
            size: rows.size,
            depth_unit: (farthest / 1000.0).max(1e-30),
            vertex_grid: self.device.vertex_grid,
            point_size: (picture.y / ROWS_PER_POINT).round().clamp(1.0, self.device.largest_point),
            ambient,
            sample_index: self.request.pass.map_or(0, |pass| pass.index),
            light_error: scene.render.light_error,
            exposure: self.exposure(),
            ..FrameUniforms::default()
        }
    }
}
