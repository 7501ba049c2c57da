//! Draws the scene under its lights: opaque surfaces, then transparent ones from far to near.

use crate::graph::{Graph, ImageId, UniformId};
use crate::render::common::Band;
use crate::render::environment::EnvironmentLight;
use crate::render::geometry::{Drawing, Geometry, Prepass, ShadingWork};
use crate::render::hits::HitTables;
use crate::render::lights::FoundLights;
use crate::render::rays::{Bvhs, SHADOW_TLAS};
use crate::render::shaders::lit_geometry::{Bindings, Visibility};
use crate::render::shadows::{Packets, TracedPairs, trace_pairs};
use crate::vulkan::{Blend, DepthTest};

pub(in crate::render) const LIT_GEOMETRY: &str = "lit geometry";

/// What the passes before have found out about a band.
#[derive(Clone, Copy)]
pub(in crate::render) struct Lighting<'a> {
    pub geometry: Geometry<'a>,
    pub prepass: Option<Prepass>,
    pub lights: FoundLights<'a>,
    pub environment: EnvironmentLight,
    pub bvhs: Option<Bvhs>,
    pub hits: Option<HitTables>,
    pub packets: Option<Packets>,
}

/// Shades one `batch` of the lights, which as a rule is all of them.
pub(super) fn lit_geometry<'a>(
    graph: &mut Graph<'a>,
    band: &Band<'a>,
    target: ImageId,
    lighting: Lighting<'a>,
    batch: UniformId,
) {
    let Lighting { geometry, environment, lights: found, .. } = lighting;
    let FoundLights {
        plan, lights, cluster_lists, list_entries, groups, lightcuts, lightcut_entries, ..
    } = found;
    let EnvironmentLight { albedos, specular_cube, irradiance_cube, .. } = environment;
    let bindings = |visibility| Bindings {
        frame: band.frame,
        batch,
        lights,
        directional_lights: lights,
        modulations: found.modulations,
        cluster_lists,
        list_entries,
        groups,
        lightcuts,
        lightcut_entries,
        albedos,
        specular_cube,
        irradiance_cube,
        visibility,
    };
    let is_counting = band.setup.output.is_counts();
    let opaque = Drawing {
        name: LIT_GEOMETRY,
        is_transparent: false,
        colors: &[target],
        depth: if lighting.prepass.is_some() { DepthTest::Equal } else { DepthTest::Nearest },
        blend: if is_counting { Blend::AddColor } else { Blend::Replace },
        constants: band.setup.constants,
        shading: ShadingWork { in_all: plan.budget.batch_work, at_worst: plan.budget.worst_transparent_work },
    };
    let visibility = by_shafts(graph, band, lighting, batch).unwrap_or_else(|| by_own_rays(lighting));
    opaque.add(graph, band, geometry, bindings(visibility));
    if geometry.plan.has_transparent() {
        let blend = if is_counting { Blend::AddColor } else { Blend::Over };
        let transparent = Drawing { is_transparent: true, depth: DepthTest::Visible, blend, ..opaque };
        transparent.add(graph, band, geometry, bindings(by_own_rays(lighting)));
    }
}

fn by_own_rays(Lighting { bvhs, prepass, .. }: Lighting) -> Visibility {
    let Some((Bvhs { bvh, alpha_masks }, Prepass { center_depths, .. })) = bvhs.zip(prepass) else {
        return Visibility::Unshadowed {};
    };
    match bvh {
        Some(bvh) => Visibility::Traversed { bvh, alpha_masks, center_depths },
        None => Visibility::Queried { acceleration_structure: SHADOW_TLAS, alpha_masks, center_depths },
    }
}

/// Traces the batch's shafts, if this frame has any.
fn by_shafts(graph: &mut Graph, band: &Band, lighting: Lighting, batch: UniformId) -> Option<Visibility> {
    let (Bvhs { bvh, alpha_masks }, all @ Packets { ray_origins, packets, .. }) =
        (lighting.bvhs?, lighting.packets?);
    let TracedPairs { pair_lists, pairs, penumbrae, coverages } =
        trace_pairs(graph, band, (batch, lighting.lights), (bvh?, alpha_masks), all);
    Some(Visibility::Shafts { ray_origins, packets, pair_lists, pairs, penumbrae, coverages })
}
