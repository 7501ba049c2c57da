//! All that is decided about a frame on the host, before any pass is declared. Each subject decides for itself, beside
//! its passes, and this asks them in order. It needs no device.

use super::budget::Demand;
use super::common::{DeviceProfile, Request, Rows, Setup, Tracing};
use super::environment::EnvironmentPlan;
use super::geometry::{DrawList, GeometryPlan};
use super::hits::HitScene;
use super::lamps::LampPlan;
use super::lights::{LightPlan, LightSet, Modulations};
use super::overlay::{Gizmo, gizmos_of};
use super::rays::{Casters, LightNeeds, RayKinds, RayPlan};
use super::shaders::FrameUniforms;
use super::{FrameOptions, View};
use crate::scene::Scene;

/// What is known before a frame, and kept for the next.
pub(super) struct Known {
    pub device: DeviceProfile,
    pub demand: Demand,
    draws: DrawList,
    casters: Casters,
    pub hits: HitScene,
    pub modulations: Modulations,
    /// The version of the casters among which a fragment could not follow even one ray to its end.
    long_rays_in: Option<u64>,
}

impl Known {
    pub fn new(device: DeviceProfile) -> Self {
        let (demand, draws, casters, hits, modulations) = Default::default();
        Self { device, demand, draws, casters, hits, modulations, long_rays_in: None }
    }

    pub fn queries_rays(&self) -> bool {
        self.device.uses_ray_query && !self.casters.meshes.is_empty()
    }

    /// Returns whether the next frame can follow them in another way.
    pub fn note_long_rays(&mut self) -> bool {
        let has_shafts = self.casters.hit_runs.is_empty();
        self.long_rays_in = has_shafts.then_some(self.casters.version);
        has_shafts
    }

    pub fn follow(&mut self, scene: &Scene, options: &FrameOptions) {
        self.draws.update(scene);
        self.modulations.follow(scene, self.device.capacity.atlas_texels);
        let kinds = RayKinds { shadows: scene.render.shadows, hits: options.view == View::Traced };
        let materials = if kinds.shadows || kinds.hits { self.draws.materials(scene) } else { Vec::new() };
        self.casters.update(&self.draws, &materials, kinds);
        match kinds.hits {
            true => self.hits.update(
                &self.draws,
                &materials,
                scene.render.color_space,
                self.device.capacity.atlas_texels,
            ),
            false => self.hits.rest(&self.draws),
        }
    }
}

pub(super) struct FramePlan<'a> {
    pub setup: Setup<'a>,
    pub geometry: GeometryPlan<'a>,
    pub rays: RayPlan<'a>,
    /// If the frame traces closest hits.
    pub hits: Option<&'a HitScene>,
    pub lights: LightPlan,
    pub modulations: &'a Modulations,
    pub environment: Option<EnvironmentPlan<'a>>,
    /// If the frame shows any.
    pub lamps: Option<LampPlan>,
    pub gizmos: Vec<Gizmo>,
}

impl<'a> FramePlan<'a> {
    /// `known` has followed the scene.
    pub fn new(scene: &'a Scene, options: &FrameOptions, request: Request, known: &'a Known) -> Self {
        let mut setup = Setup::new(scene, options, request, known.device, known.draws.bounds);
        let geometry = GeometryPlan::new(&setup, &known.draws);
        let light_set = LightSet::new(&setup, &known.modulations);
        let has_long_rays = known.long_rays_in == Some(known.casters.version);
        let rays = RayPlan::new(
            &setup,
            &known.casters,
            &known.draws.instances,
            LightNeeds {
                cast_shadows: light_set.features.casts_shadows,
                have_sizes: light_set.features.sizes,
            },
            has_long_rays,
        );
        let lights = LightPlan::new(&setup, light_set, &geometry, &rays, &known.demand);
        let environment = EnvironmentPlan::new(&setup);
        let lamps = LampPlan::new(&setup, &lights.set);
        if lamps.is_some() {
            setup.make_room_for_lamps();
        }
        let gizmos = gizmos_of(&setup);
        setup.constants = rays.specialise(lights.specialise(setup.constants));
        let hits = (rays.hits != Tracing::None).then_some(&known.hits);
        Self {
            setup,
            geometry,
            rays,
            hits,
            lights,
            modulations: &known.modulations,
            environment,
            lamps,
            gizmos,
        }
    }

    pub fn uniforms(&self, rows: Rows) -> FrameUniforms {
        let uniforms = self.rays.fill_in(self.lights.fill_in(self.setup.uniforms(rows)));
        self.environment.map_or(uniforms, |it| it.fill_in(uniforms))
    }
}
