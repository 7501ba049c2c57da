//! One frame, as a list of passes. The window and the PNG both come from here.

use ash::vk::{Format, SampleCountFlags};
use glam::Vec3;

use super::budget::Demand;
use super::draw_list::DrawList;
use super::features::Output;
use super::frame_input::{self, FrameInput, Request, Target};
use super::passes::{self, FrameGraph, Shared};
use super::{FrameOptions, Msaa, RenderError, View};
use crate::graph::{BufferId, ImageId, Plan};
use crate::scene::Scene;
use crate::vulkan::{Clear, ImageDesc};

pub(super) struct DeclaredFrame<'a> {
    pub graph: FrameGraph<'a>,
    pub plan: Plan,
    /// The host's copy of the picture or the counts, if the target has one.
    pub pixels: Option<BufferId>,
    /// The host's copy of the frame's counters, if any pass counts.
    pub counters: Option<BufferId>,
}

/// Declares every pass that the frame could use. The graph drops those that its result does not need.
pub(super) fn declare<'a>(input: &'a FrameInput<'a>) -> DeclaredFrame<'a> {
    let mut graph = FrameGraph::new();
    let (pixels, counters) = add_passes(&mut graph, input);
    let plan = graph.plan().unwrap_or_else(|mistake| unreachable!("{mistake}"));
    DeclaredFrame { graph, plan, pixels, counters }
}

fn add_passes<'a>(
    graph: &mut FrameGraph<'a>,
    input: &'a FrameInput<'a>,
) -> (Option<BufferId>, Option<BufferId>) {
    let shared = Shared::new(graph, input);
    let (picture, canvas) = targets(graph, &shared);

    let sorted = passes::sort_swarms(graph, &shared);
    let lights = passes::place_lights(graph, &shared, sorted);
    let surfaces = input.has_prepass().then(|| passes::depth_prepass(graph, &shared));
    let culled = surfaces.filter(|_| input.lights.features.needs_clusters()).map(|surfaces| {
        let clusters = passes::find_clusters(graph, &shared, surfaces);
        let mut lists = passes::list_lights(graph, &shared, lights, clusters);
        if input.lights.features.groups {
            let groups = passes::group_lights(graph, &shared, lights, sorted);
            lists.cuts = Some(passes::cut_groups(graph, &shared, groups, sorted, clusters[0]));
        }
        lists
    });
    if input.request.counts_lights_in_view {
        passes::count_lights_in_view(graph, &shared, lights);
    }

    let mut counts = None;
    match input.features().output {
        Output::Display | Output::Normals => passes::lit_geometry(graph, &shared, canvas, lights, culled, 0),
        Output::Radiance | Output::Counts => {
            let sum = passes::lit_batches(graph, &shared, lights, culled);
            passes::develop(graph, &shared, sum, canvas);
            counts = Some(sum);
        }
    }
    if input.options.gizmos {
        passes::light_gizmos(graph, &shared, canvas);
    }
    if canvas != picture {
        graph.resolve(canvas, picture);
    }
    if let Some(overlay) = input.request.overlay {
        passes::overlay(graph, overlay, picture);
    }

    let pixels = match input.request.target {
        Target::Window(_) | Target::Offscreen => None,
        Target::Picture => Some(graph.read_back_image(picture, 4)),
        Target::Counts => counts.map(|counts| graph.read_back_image(counts, 16)),
    };
    let has_counters = culled.is_some() || input.request.counts_lights_in_view;
    (pixels, has_counters.then(|| graph.read_back_buffer(shared.counters)))
}

/// The finished picture, and the image that is drawn to: the same one, unless it is multisampled.
fn targets(graph: &mut FrameGraph, shared: &Shared) -> (ImageId, ImageId) {
    let FrameInput { scene, options, request, .. } = shared.input;
    let background =
        if options.view == View::Lit { scene.render.display(scene.render.background) } else { Vec3::ZERO };
    let clear = Some(Clear::Color(background.extend(1.0)));
    let picture = match request.target {
        Target::Window(desc) => graph.window(desc, clear),
        _ => graph.image("picture", ImageDesc::new(options.size, Format::R8G8B8A8_UNORM), clear),
    };
    if request.target == Target::Offscreen {
        graph.keep(picture);
    }
    if options.msaa == Msaa::Off {
        return (picture, picture);
    }
    let samples = ImageDesc { samples: SampleCountFlags::TYPE_4, ..graph.desc(picture) };
    (picture, graph.image("picture samples", samples, clear))
}

/// The graph of the frame that `render` would draw, as Graphviz text. Needs no device.
pub(crate) fn frame_graph_dot(scene: &Scene, options: &FrameOptions) -> Result<String, RenderError> {
    frame_input::check(scene, options, u32::MAX)?;
    let mut draws = DrawList::default();
    draws.update(scene);
    let input = FrameInput::new(scene, options, Request::to(Target::Picture), &draws, Demand::new(true));
    let DeclaredFrame { graph, plan, .. } = declare(&input);
    Ok(graph.to_dot(&plan))
}
