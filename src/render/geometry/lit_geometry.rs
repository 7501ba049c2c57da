//! Draws the scene under its lights: opaque surfaces, then transparent ones from far to near.

use super::draws::Drawing;
use crate::graph::{AccelerationStructureId, BufferId, ImageId, UniformId};
use crate::render::input::Output;
use crate::render::lights::{LightLists, Lightcuts};
use crate::render::shaders::lit_by_pairs::{self, Grouping};
use crate::render::shaders::lit_geometry::{Bindings, Culling, Shadows};
use crate::render::shadows::{Bvhs, Packets, TracedPairs, trace_pairs};
use crate::render::shared::{FrameGraph, Shared};
use crate::vulkan::{Blend, DepthTest};

/// What the passes before have found out about a band's lights.
#[derive(Clone, Copy)]
pub(in crate::render) struct Lighting {
    pub lights: BufferId,
    pub environment: BufferId,
    pub lists: Option<LightLists>,
    pub lightcuts: Option<Lightcuts>,
    pub bvhs: Option<Bvhs>,
    pub packets: Option<Packets>,
    pub center_depths: Option<ImageId>,
}

/// Shades one `batch` of the lights, which as a rule is all of them.
pub(in crate::render) fn lit_geometry<'a>(
    graph: &mut FrameGraph<'a>,
    shared: &Shared<'a>,
    target: ImageId,
    lighting: Lighting,
    batch: UniformId,
) {
    let input = shared.input;
    let is_counting = matches!(input.output(), Output::LightCounts | Output::ShadowCounts);
    let opaque = Drawing {
        name: "lit geometry",
        is_transparent: false,
        colors: &[target],
        depth: if input.has_prepass() { DepthTest::Equal } else { DepthTest::Nearest },
        blend: if is_counting { Blend::AddColor } else { Blend::Replace },
        constants: input.constants(),
        shading: input.budget.shading_work(&input.load),
    };
    match by_pairs(graph, shared, lighting, batch) {
        Some(bindings) => opaque.add(graph, shared, bindings),
        None => opaque.add(graph, shared, light_by_light(shared, lighting, batch)),
    }
    if input.has_transparent() {
        let blend = if is_counting { Blend::AddColor } else { Blend::Over };
        let shading = input.budget.shading_work(&input.load.of_transparent());
        let transparent =
            Drawing { is_transparent: true, shading, depth: DepthTest::Visible, blend, ..opaque };
        transparent.add(graph, shared, light_by_light(shared, lighting, batch));
    }
}

fn light_by_light(
    shared: &Shared,
    Lighting { lights, lists, lightcuts, bvhs, center_depths, environment, .. }: Lighting,
    batch: UniformId,
) -> Bindings {
    let culling = match (lists, lightcuts) {
        (None, _) => Culling::Unculled {},
        (Some(LightLists { cluster_lists, list_entries }), None) => {
            Culling::Clustered { cluster_lists, list_entries }
        }
        (
            Some(LightLists { cluster_lists, list_entries }),
            Some(Lightcuts { groups, lightcuts, lightcut_entries }),
        ) => Culling::Grouped { cluster_lists, list_entries, groups, lightcuts, lightcut_entries },
    };
    let shadows = match bvhs.zip(center_depths) {
        None => Shadows::Unshadowed {},
        Some((Bvhs { bvh: Some(bvh), alpha_masks }, center_depths)) => {
            Shadows::Traversed { bvh, alpha_masks, center_depths }
        }
        Some((Bvhs { bvh: None, alpha_masks }, center_depths)) => {
            Shadows::Queried { acceleration_structure: AccelerationStructureId, alpha_masks, center_depths }
        }
    };
    Bindings { frame: shared.frame, batch, lights, directional_lights: lights, environment, culling, shadows }
}

/// Traces the batch's shafts first, if this frame has any.
fn by_pairs(
    graph: &mut FrameGraph,
    shared: &Shared,
    lighting: Lighting,
    batch: UniformId,
) -> Option<lit_by_pairs::Bindings> {
    let Lighting { lights, lists, lightcuts, bvhs, packets, environment, .. } = lighting;
    let (tables, all @ Packets { ray_origins, packets, .. }) = ((bvhs?.bvh?, bvhs?.alpha_masks), packets?);
    let paired_lightcuts = lightcuts.filter(|_| shared.input.constants().groups_cast_shadows);
    let TracedPairs { pair_lists, pairs } =
        trace_pairs(graph, shared, (batch, lights), (lists, paired_lightcuts), tables, all);
    let grouping = match (paired_lightcuts, lightcuts.zip(lists)) {
        (Some(Lightcuts { groups, .. }), _) => Grouping::Paired { groups },
        (
            None,
            Some((Lightcuts { groups, lightcuts, lightcut_entries }, LightLists { cluster_lists, .. })),
        ) => Grouping::Unpaired { cluster_lists, groups, lightcuts, lightcut_entries },
        (None, None) => Grouping::Ungrouped {},
    };
    Some(lit_by_pairs::Bindings {
        frame: shared.frame,
        batch,
        lights,
        ray_origins,
        packets,
        environment,
        pair_lists,
        pairs,
        grouping,
    })
}
