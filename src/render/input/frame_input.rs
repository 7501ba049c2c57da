//! One frame's decisions, gathered.

use ash::vk::Format;
use glam::{Vec2, Vec3};

use super::bands::{Band, bands};
use super::budget::{Budget, Demand, LightLoad, Load};
use super::casters::Casters;
use super::device_forms::FAN_OUT;
use super::drawing::{DrawCalls, DrawList};
use super::features::{self, Output, Tracing};
use super::gizmos::{Gizmo, LightSource, place_gizmos};
use super::lights::headlamp::{self, Headlamp};
use super::lights::light_set::LightSet;
use super::profile::DeviceProfile;
use super::request::{Request, Target};
use super::tiles::Tiles;
use crate::render::shaders::{Constants, FrameUniforms};
use crate::render::{Culling, FrameOptions, Msaa, RenderError, View};
use crate::scene::{ColorSpace, Eye, Material, Scene, Shading, Tonemap, limits};

/// What a fragment's own ray costs, in evaluations of a light.
const WORK_PER_BVH_RAY: f64 = 64.0;
const WORK_PER_QUERIED_RAY: f64 = 4.0;

/// A point is as large a share of the picture at every size: 2 pixels of 720.
const ROWS_PER_POINT: f32 = 360.0;

/// What a heat view's counts are stored times.
pub(in crate::render) const COUNT_SCALE: f32 = 1.0 / 256.0;

/// What is known before a frame, and kept for the next.
pub(in crate::render) struct Known {
    pub device: DeviceProfile,
    pub draws: DrawList,
    pub casters: Casters,
    pub demand: Demand,
}

impl Known {
    pub fn follow(&mut self, scene: &Scene) {
        self.draws.update(scene);
        match scene.render.shadows {
            true => self.casters.update(&self.draws, &self.draws.materials(scene)),
            false => self.casters.update(&DrawList::default(), &[]),
        }
    }
}

pub(in crate::render) struct FrameInput<'a> {
    pub scene: &'a Scene,
    pub options: FrameOptions,
    pub request: Request<'a>,
    pub device: DeviceProfile,
    pub draws: &'a DrawList,
    pub casters: &'a Casters,
    pub eye: Eye,
    /// With the terms that the view leaves out set to zero.
    pub materials: Vec<Material>,
    pub calls: DrawCalls<'a>,
    pub lights: LightSet,
    pub gizmos: Vec<Gizmo>,
    pub bands: Vec<Band>,
    pub tiles: Tiles,
    pub lightcut_tiles: Tiles,
    pub tracing: Tracing,
    pub load: Load,
    pub budget: Budget,
    /// Whether each batch is added to a sum, even if there is only one.
    pub adds_batches: bool,
    for_lights: Constants,
    headlamp: Option<Headlamp>,
}

impl<'a> FrameInput<'a> {
    pub fn new(scene: &'a Scene, options: &FrameOptions, request: Request<'a>, known: &'a Known) -> Self {
        let Known { device, draws, casters, demand } = known;
        let options =
            FrameOptions { msaa: if options.view.is_heat() { Msaa::Off } else { options.msaa }, ..*options };
        let eye = scene.eye(options.camera, draws.bounds, options.aspect());
        let materials: Vec<_> =
            draws.materials(scene).into_iter().map(|material| seen_in(options.view, material)).collect();
        // Of the formats of depth, only this one can be read by a shader on every device.
        let may_cull_instances =
            options.culling == Culling::Auto && device.depth_format == Format::D32_SFLOAT;
        let calls = DrawCalls::new(draws, &eye, &materials, may_cull_instances);
        let (headlamp, listed) = headlamp::split(scene, request.target);
        let lights = LightSet::new(scene, listed, &options, &eye);
        let mut gizmos =
            if options.gizmos { place_gizmos(scene, &options, &eye, draws.bounds) } else { Vec::new() };
        if !matches!(request.target, Target::Window(..)) {
            // Only where it can be edited is our own rig of any interest.
            gizmos.retain(
                |it| !matches!(it.source, LightSource::Listed(it) if scene.is_rig(&scene.lights[it])),
            );
        }

        let mut for_lights = features::for_lights(listed, &scene.swarms);
        let method = match options.culling {
            _ if !for_lights.has_shadows || casters.runs.is_empty() => Tracing::None,
            _ if device.uses_ray_query => Tracing::Queried,
            Culling::None => Tracing::Traversed,
            Culling::Auto => Tracing::Shafts,
        };
        for_lights.groups_cast_shadows &= lights.has_groups && method != Tracing::None;
        for_lights.splits_edges = method != Tracing::Shafts;
        for_lights.shares_far_lights = lights.has_groups && method == Tracing::None;
        for_lights.texels_per_light = features::texels_per_light(&for_lights, &lights);
        // These views trace nothing, but find their lights just as the lit one does.
        let tracing = if matches!(options.view, View::Ambient | View::Normals | View::Heat) {
            Tracing::None
        } else {
            method
        };

        let bands = bands(options.size, device.room.samples / options.msaa.samples());
        let has_transparent = !calls.transparent.is_empty();
        let tiles = Tiles::finest(bands[0].size, &lights, has_transparent, method == Tracing::Shafts);
        let lightcut_tiles = tiles.for_lightcuts(for_lights.groups_cast_shadows);
        let largest_cover = calls.transparent.iter().map(|it| f64::from(it.coverage)).fold(0.0, f64::max);
        // With the share of the picture over which one draw can trace.
        let (work_per_pixel, traced_share) = match tracing {
            Tracing::Shafts if has_transparent => (WORK_PER_BVH_RAY, largest_cover),
            Tracing::None | Tracing::Shafts => (1.0, 1.0),
            Tracing::Traversed => (WORK_PER_BVH_RAY, 1.0),
            Tracing::Queried => (WORK_PER_QUERIED_RAY, 1.0),
        };
        // A GPU shades up to eight blocks of a sample at once, and is busy if one of them is.
        let sampled_share = (request.sample.share() * if device.is_gpu { 8.0 } else { 1.0 }).min(1.0);
        let pixels = f64::from(bands[0].size.element_product()) * sampled_share;
        let load = Load {
            lights: LightLoad {
                tiles,
                lightcut_tiles,
                leaves: lights.culled().count.div_ceil(FAN_OUT),
                grouped: lights.has_groups.then_some(lights.unbounded.count),
                runs: [lights.directional.count, lights.unculled().count],
                tracing,
            },
            work_per_light: (pixels * (work_per_pixel * traced_share).max(1.0)).ceil() as u64,
            pixels: pixels.ceil() as u64,
            work_per_pixel: work_per_pixel as u64,
        };
        let budget = Budget::new(demand, &load, device);
        let fragments_trace = tracing != Tracing::None && (tracing != Tracing::Shafts || has_transparent);
        // Adding is also what notices loops that were cut short.
        let adds_batches = budget.batches > 1
            || (fragments_trace && device.truncates_loops)
            || matches!(request.target, Target::Counts);
        Self {
            scene,
            options,
            request,
            device: *device,
            draws,
            casters,
            eye,
            materials,
            calls,
            lights,
            gizmos,
            bands,
            tiles,
            lightcut_tiles,
            tracing,
            load,
            budget,
            adds_batches,
            for_lights,
            headlamp,
        }
    }

    pub fn output(&self) -> Output {
        match self.options.view {
            View::Normals => Output::Normals,
            View::Heat => Output::LightCounts,
            View::Rays | View::TriangleTests => Output::ShadowCounts,
            // Blending and adding have to happen before light is clamped and encoded.
            _ if self.adds_batches || self.has_transparent() => Output::Radiance,
            _ => Output::Display,
        }
    }

    /// All but those of a material.
    pub fn constants(&self) -> Constants {
        Constants {
            has_unculled_lights: self.lights.has_unculled,
            has_headlamp: self.headlamp.is_some(),
            has_light_lists: self.lights.has_lists,
            is_physical: self.scene.render.shading == Shading::Physical,
            has_environment: self.scene.environment.is_some(),
            keeps_light: self.request.kept.light,
            has_shadows: self.tracing != Tracing::None,
            has_alpha_masks: !self.casters.alpha_masks.is_empty(),
            packet_side: self.tiles.size,
            truncates_loops: self.device.truncates_loops,
            is_software: !self.device.is_gpu,
            snaps_coarsely: self.device.snaps_coarsely(),
            output: self.output() as u32,
            encodes_srgb: self.scene.render.color_space == ColorSpace::Linear,
            tone_maps: self.scene.render.tonemap == Tonemap::Neutral,
            is_sampled: self.request.sample.limit < u32::MAX,
            ..self.for_lights
        }
    }

    /// For a pass in which a GPU shares each item among `on_a_gpu` threads; see `team.glsl`.
    pub fn team_constants(&self, on_a_gpu: u32) -> Constants {
        Constants { team_size: if self.device.is_gpu { on_a_gpu } else { 1 }, ..self.constants() }
    }

    /// What a batch's values are multiplied by: counts can be too large for 16-bit floats, and the light of one
    /// batch among many too small.
    pub fn batch_scale(&self) -> f32 {
        match self.output() {
            Output::LightCounts | Output::ShadowCounts => COUNT_SCALE,
            _ if self.budget.batches > 1 => 64.0,
            _ => 1.0,
        }
    }

    pub fn has_background(&self) -> bool {
        self.options.view == View::Lit && !self.request.kept.alpha
    }

    /// Its exposed light, and its alpha.
    pub fn background(&self) -> (Vec3, f32) {
        let settings = &self.scene.render;
        let light = if self.has_background() { settings.expose(settings.background) } else { Vec3::ZERO };
        (light, f32::from(!self.request.kept.alpha))
    }

    pub fn has_transparent(&self) -> bool {
        !self.calls.transparent.is_empty()
    }

    /// With a few lights, shading a hidden surface costs less than drawing everything twice.
    pub fn has_prepass(&self) -> bool {
        let is_costly = self.lights.needs_clusters()
            || self.lights.unculled_on_or_off > 8
            || self.tracing != Tracing::None;
        is_costly && self.options.view != View::Normals
    }

    /// Whether lists, cuts or shadows could need more than the budget, with these lights or with all on.
    pub fn may_overflow(&self) -> bool {
        self.lights.needs_clusters() || self.tracing != Tracing::None
    }

    /// Whether switching lights could decide between one batch and several.
    pub fn may_change_batching(&self) -> bool {
        let Self { lights, budget, .. } = self;
        let could_need_several = lights.unculled_on_or_off > budget.lights
            || lights.ranged_on_or_off > budget.run_slots
            || lights.has_groups
            || self.tracing != Tracing::None;
        budget.batches > 1 || (lights.has_any_off && could_need_several)
    }

    /// The device's own BVH is in floats, so its origin follows the eye, in long strides.
    pub fn tlas_origin(&self) -> Vec3 {
        let camera =
            self.options.camera.unwrap_or_else(|| self.scene.camera_or_framing(self.draws.bounds, 1.0));
        let stride = (8.0 * camera.height.unwrap_or(camera.position.distance(camera.target)))
            .max(1e-6)
            .log2()
            .ceil()
            .exp2();
        (self.eye.position / stride).round() * stride
    }

    pub fn uniforms(&self, band: Band) -> FrameUniforms {
        let Self { eye, lights, tiles, .. } = self;
        let (picture, environment) = (self.options.size.as_vec2(), self.scene.environment.as_ref());
        let [ray_right, ray_down] = eye.ray_steps(picture);
        let farthest = self.draws.bounds.map_or(1.0, |it| eye.depth(it.center()).abs() + it.radius());
        FrameUniforms {
            clip_from_relative: eye.clip_from_relative().to_cols_array_2d(),
            view_planes: eye.planes().map(Into::into),
            headlamp_color: self.headlamp.unwrap_or_default().color.into(),
            headlamp_cone: self.headlamp.unwrap_or_default().cone,
            is_orthographic: eye.is_orthographic.into(),
            advance: eye.advance,
            eye: eye.position,
            forward: eye.forward(),
            // A centroid can be anywhere in its pixel. The rest is for vertices snapped to the sub-pixel grid.
            pixel_margin: if self.options.msaa == Msaa::Off { 0.125 } else { 0.625 },
            ray_corner: eye.ray(Vec2::new(0.0, band.first_row as f32) / picture),
            ray_right,
            ray_down,
            tile_size: tiles.size,
            tiles: tiles.count,
            size: band.size,
            directional_count: lights.directional.count,
            unculled_first: lights.unculled().first,
            unculled_count: lights.unculled().count,
            eye_in_tlas: eye.position - self.tlas_origin(),
            tlas: self.casters.mesh_texels() as u32,
            environment_intensity: environment.map_or(0.0, |it| it.intensity),
            environment_turn: environment.map_or(0.0, |it| it.rotation.0.rem_euclid(360.0) / 360.0),
            vertex_grid: self.device.vertex_grid,
            point_size: (picture.y / ROWS_PER_POINT).round().clamp(1.0, self.device.largest_point),
            light_error: self.scene.render.light_error,
            unused: Vec2::ZERO,
            depth_unit: (farthest / 1000.0).max(1e-30),
        }
    }
}

/// Refuses what no frame can be made of. `largest_side` is the device's limit.
pub(in crate::render) fn check(
    scene: &Scene,
    options: &FrameOptions,
    largest_side: u32,
) -> Result<(), RenderError> {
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
