//! Finds each pixel's surfaces by a ray from the camera, and lights them, in place of the rasteriser.

use glam::UVec2;

use super::Lighting;
use crate::graph::{Graph, ImageId, PipelineState, UniformId};
use crate::render::common::{Band, Tracing};
use crate::render::environment::EnvironmentLight;
use crate::render::hits::HitTables;
use crate::render::lights::{FoundLights, LightPlan};
use crate::render::rays::{Bvhs, HIT_TLAS, SHADOW_TLAS};
use crate::render::shaders::trace_surfaces::{Bindings, Rays};
use crate::render::shaders::{Constants, ViewDepths};
use crate::vulkan::{Blend, DepthTest, Raster, Work};

/// Of finding a hit and making its surface.
const WORK_PER_HIT: u64 = 256;
/// What a pixel is charged for in a scene with transparent surfaces.
const USUAL_LAYERS: u64 = 4;
/// For an eye that has no far plane.
const FARTHEST: f32 = 1e30;

/// Shades batch number `index` of the lights, over the background in `target`.
pub(super) fn trace_surfaces<'a>(
    graph: &mut Graph<'a>,
    band: &Band<'a>,
    target: ImageId,
    (lighting, (Bvhs { bvh, alpha_masks }, tables)): (Lighting<'a>, (Bvhs, HitTables)),
    (batch, index): (UniformId, u32),
) {
    let Band { setup, frame, rows, .. } = *band;
    let FoundLights { plan, lights, list_entries, groups, lightcut_entries, .. } = lighting.lights;
    let HitTables { hit_instances, hit_meshes, skinned_vertices, hit_materials, atlas } = tables;
    let EnvironmentLight { albedos, specular_cube, irradiance_cube, .. } = lighting.environment;
    // With no shadows it is never queried, but has to be bound.
    let acceleration_structure =
        if plan.load.lights.tracing == Tracing::None { HIT_TLAS } else { SHADOW_TLAS };
    let rays = bvh.map_or(Rays::Queried { acceleration_structure, hit_structure: HIT_TLAS }, |bvh| {
        Rays::Traversed { bvh }
    });
    let bindings = Bindings {
        frame,
        batch,
        lights,
        directional_lights: lights,
        modulations: lighting.lights.modulations,
        list_entries,
        groups,
        lightcut_entries,
        albedos,
        specular_cube,
        irradiance_cube,
        alpha_masks,
        hit_instances,
        hit_meshes,
        skinned_vertices,
        hit_materials,
        atlas,
        rays,
    };
    let constants = HitTables::specialise(setup.constants, lighting.geometry.plan);
    let depths = ViewDepths { near: setup.eye.near, far: setup.eye.far.unwrap_or(FARTHEST) };

    let row_work = u64::from(rows.size.x) * work_per_pixel(plan, constants);
    let most_rows = (setup.device.per_submission.0 / row_work).clamp(1, rows.size.y.into()) as u32;
    let mut draw = |constants, depth, blend| {
        let state = PipelineState::new(constants, Raster::triangles(&[], depth, blend));
        for first_row in (0..rows.size.y).step_by(most_rows as usize) {
            let size = rows.size.with_y(most_rows.min(rows.size.y - first_row));
            let pass = graph.pass("trace surfaces").work(Work(row_work * u64::from(size.y)));
            pass.color(target).depth(band.depth).render(bindings, [state.clone()], move |pass| {
                pass.bind(0, None);
                pass.push(&depths);
                pass.scissor(UVec2::new(0, first_row), size);
                pass.draw(0..3, 0..1);
                Ok(())
            });
        }
    };
    // Only the first batch has the background, and the alpha of all.
    if constants.is_glass && index == 0 {
        draw(Constants { tints_behind: true, ..constants }, DepthTest::Off, Blend::Tint);
    }
    // Gizmos are tested against the depth.
    draw(constants, DepthTest::Nearest, Blend::Over);
}

fn work_per_pixel(LightPlan { load, budget, .. }: &LightPlan, constants: Constants) -> u64 {
    let lights = u64::from(load.lights.everywhere.div_ceil(budget.batches.shares()));
    let rounds = budget.batches.count() / budget.batches.shares();
    let per_surface = WORK_PER_HIT + lights * u64::from(load.lights.opaque_work().div_ceil(rounds));
    per_surface * if constants.is_transparent { USUAL_LAYERS } else { 1 }
}
