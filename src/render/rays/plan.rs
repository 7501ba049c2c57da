//! What a frame decides about its rays.

use glam::Vec3;

use super::{Casters, bvh_table};
use crate::render::common::{Setup, Tracing};
use crate::render::geometry::Instance;
use crate::render::shaders::{Constants, FrameUniforms};
use crate::render::{Culling, ShadowTracing, View};

pub(in crate::render) struct RayPlan<'a> {
    pub casters: &'a Casters,
    pub instances: &'a [Instance],
    /// What the lit view uses. The others find their lights just as it does.
    pub method: Tracing,
    /// What this view uses.
    pub tracing: Tracing,
    /// How closest hits are found. Never by shafts.
    pub hits: Tracing,
    /// The device's own TLAS is in floats, so its origin follows the eye, in long strides.
    pub tlas_origin: Vec3,
}

/// What the scene's lights ask of rays.
#[derive(Clone, Copy)]
pub(in crate::render) struct LightNeeds {
    pub cast_shadows: bool,
    pub have_sizes: bool,
}

impl<'a> RayPlan<'a> {
    pub fn new(
        setup: &Setup,
        casters: &'a Casters,
        instances: &'a [Instance],
        lights: LightNeeds,
        has_long_rays: bool,
    ) -> Self {
        // A light with a size takes each pixel many rays, where a shaft settles most tiles with none.
        let prefers_shafts =
            lights.have_sizes && setup.options.culling != Culling::None && !setup.device.insists_on_ray_query;
        let method = match setup.options.tracing {
            _ if !lights.cast_shadows || casters.runs.is_empty() => Tracing::None,
            ShadowTracing::RayQuery => Tracing::Queried,
            ShadowTracing::Auto if setup.device.uses_ray_query && !prefers_shafts => Tracing::Queried,
            // Only compute passes can carry a ray on.
            _ if has_long_rays => Tracing::Shafts,
            ShadowTracing::Auto if setup.options.culling == Culling::None => Tracing::Traversed,
            ShadowTracing::Auto | ShadowTracing::Shafts => Tracing::Shafts,
            ShadowTracing::SingleRays => Tracing::Traversed,
        };
        let is_traced = !matches!(setup.options.view, View::Ambient | View::Normals | View::Heat);
        let tracing = if is_traced { method } else { Tracing::None };
        let hits = match setup.device.uses_ray_query {
            _ if casters.hit_runs.is_empty() => Tracing::None,
            true => Tracing::Queried,
            false => Tracing::Traversed,
        };
        Self { casters, instances, method, tracing, hits, tlas_origin: tlas_origin(setup) }
    }

    pub fn is_queried(&self) -> bool {
        self.tracing == Tracing::Queried || self.hits == Tracing::Queried
    }

    pub fn specialise(&self, constants: Constants) -> Constants {
        let has_alpha_masks = !self.casters.alpha_masks.is_empty();
        Constants { has_shadows: self.tracing != Tracing::None, has_alpha_masks, ..constants }
    }

    pub fn fill_in(&self, frame: FrameUniforms) -> FrameUniforms {
        let tlas = self.casters.mesh_texels() as u32;
        let hit_tlas = bvh_table::hit_tlas(self.casters) as u32;
        FrameUniforms { eye_in_tlas: frame.eye - self.tlas_origin, tlas, hit_tlas, ..frame }
    }
}

fn tlas_origin(Setup { scene, options, bounds, eye, .. }: &Setup) -> Vec3 {
    let camera = options.camera.unwrap_or_else(|| scene.camera_or_framing(*bounds, 1.0));
    let reach = camera.height.unwrap_or(camera.position.distance(camera.target));
    let stride = (8.0 * reach).max(1e-6).log2().ceil().exp2();
    (eye.position / stride).round() * stride
}
