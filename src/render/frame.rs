//! One frame, as a list of passes. The window and the PNG both come from here.

use ash::vk::{Format, ImageUsageFlags, SampleCountFlags};
use glam::Vec4;

use super::geometry::{self, Lighting, Prepass};
use super::input::{
    self, Casters, Demand, DeviceProfile, DrawList, FrameInput, Kept, Known, Output, Overlay, Request,
    Target, Tracing,
};
use super::lights::{self, Groups, LightBvh};
use super::resident::Geometry;
use super::shadows::{self, Bvhs};
use super::shared::{FrameGraph, Shared, band_image};
use super::{FrameOptions, Msaa, RenderError, environment, output, overlay};
use crate::graph::{BufferId, ImageId, Plan, Pool};
use crate::scene::Scene;
use crate::vulkan::{Clear, ImageDesc};

/// The window's last whole picture, which outlives its frame.
const SHOWN_PICTURE: &str = "shown picture";

pub(super) struct DeclaredFrame<'a> {
    pub graph: FrameGraph<'a>,
    pub plan: Plan,
    pub results: Results,
}

/// What the host can read of a frame.
#[derive(Default)]
pub(super) struct Results {
    /// The picture, or each band's counts, if the target has either.
    pub pixels: Vec<BufferId>,
    /// Each band's, if any pass counts.
    pub counters: Vec<BufferId>,
}

/// What all bands share.
#[derive(Clone, Copy)]
struct World {
    lights: BufferId,
    light_bvh: LightBvh,
    groups: Option<Groups>,
    bvhs: Option<Bvhs>,
    environment: BufferId,
}

/// Declares every pass that the frame could use. The graph drops those that its result does not need.
pub(super) fn declare<'a>(input: &'a FrameInput<'a>, pool: &Pool) -> DeclaredFrame<'a> {
    let (mut graph, mut results) = (FrameGraph::new(), Results::default());
    let skinned_vertices = geometry::skin_vertices(&mut graph, input.draws);
    let transforms = geometry::upload_instances(&mut graph, input.draws);
    let sorted = lights::sort_swarms(&mut graph, input);
    let lights = lights::place_lights(&mut graph, input, sorted);
    let world = World {
        lights,
        light_bvh: lights::bound_lights(&mut graph, input, lights),
        groups: input.lights.has_groups.then(|| lights::group_lights(&mut graph, input, lights, sorted)),
        bvhs: (input.tracing != Tracing::None)
            .then(|| shadows::upload_bvhs(&mut graph, input, skinned_vertices)),
        // Any buffer will do for a table that is never read.
        environment: environment::filter_environment(&mut graph, input).unwrap_or(lights),
    };

    let picture = picture(&mut graph, input, pool);
    for &band in &input.bands {
        let mut shared =
            Shared::new(&mut graph, input, band, Geometry { transforms, skinned_vertices, survivors: None });
        shared.geometry.survivors = geometry::cull_instances(&mut graph, &shared);
        let lighting = find_lights(&mut graph, &shared, world);
        let counts = draw_band(&mut graph, &shared, lighting, picture);
        if matches!(input.request.target, Target::Counts) {
            results.pixels.extend(counts.map(|counts| graph.read_back_image(counts, 16)));
        }
        if lighting.lists.is_some() || lighting.bvhs.is_some() || input.request.counts_lights_in_view {
            results.counters.push(graph.read_back_buffer(shared.counters));
        }
    }

    match input.request.target {
        Target::Window(desc, panels) => fill_window(&mut graph, desc, Some(picture), panels),
        Target::Picture => results.pixels.push(graph.read_back_image(picture, picture_format(input).1)),
        Target::Offscreen => graph.keep(picture),
        Target::Counts => {}
    }
    planned(graph, results, pool, &input.device)
}

/// Finds a band's surfaces, and the lights and shadow rays of each.
fn find_lights<'a>(graph: &mut FrameGraph<'a>, shared: &Shared<'a>, world: World) -> Lighting {
    let (input, World { lights, light_bvh, groups, bvhs, environment }) = (shared.input, world);
    let mut lighting = Lighting {
        lights,
        lists: None,
        lightcuts: None,
        bvhs,
        packets: None,
        center_depths: None,
        environment,
    };
    if input.request.counts_lights_in_view && shared.band.first_row == 0 {
        lights::count_lights_in_view(graph, shared, lights);
    }
    if input.has_prepass() {
        let Prepass { surfaces, center_depths, ray_origins } = geometry::depth_prepass(graph, shared);
        lighting.center_depths = Some(center_depths);
        let clusters = lights::find_clusters(graph, shared, surfaces);
        if input.lights.needs_clusters() {
            lighting.lists = Some(lights::list_lights(graph, shared, lights, light_bvh, clusters));
            lighting.lightcuts =
                groups.map(|groups| lights::select_lightcuts(graph, shared, groups, clusters));
        }
        lighting.packets =
            ray_origins.map(|origins| shadows::bound_packets(graph, shared, origins, clusters[0]));
    }
    lighting
}

/// Lights a band and puts it in `picture`. Returns the sum of its batches, if they are added up.
fn draw_band<'a>(
    graph: &mut FrameGraph<'a>,
    shared: &Shared<'a>,
    lighting: Lighting,
    picture: ImageId,
) -> Option<ImageId> {
    let input = shared.input;
    let samples = band_image(input, picture_format(input).0);
    let single = ImageDesc { samples: SampleCountFlags::TYPE_1, ..samples };
    let band =
        if is_drawn_in_place(input) { picture } else { graph.image("band", single, background(input)) };
    let canvas = if input.options.msaa == Msaa::Off {
        band
    } else {
        graph.image("samples", samples, background(input))
    };

    let mut sum = None;
    if matches!(input.output(), Output::Display | Output::Normals) {
        let batch = shared.batch(graph, 0);
        environment::show_environment(graph, shared, lighting.environment, canvas);
        geometry::lit_geometry(graph, shared, canvas, lighting, batch);
    } else {
        let light = output::lit_batches(graph, shared, lighting);
        output::encode_picture(graph, shared, light, canvas);
        sum = input.adds_batches.then_some(light);
    }
    if input.options.gizmos {
        overlay::light_gizmos(graph, shared, canvas);
    }
    if canvas != band {
        graph.resolve(canvas, band);
    }
    if band != picture {
        output::copy_band(graph, shared, band, picture);
    }
    sum
}

/// The host looks at every other picture's counters before it hands the picture on.
fn is_drawn_in_place(input: &FrameInput) -> bool {
    input.bands.len() == 1 && !(matches!(input.request.target, Target::Window(..)) && input.may_overflow())
}

/// With its bytes for each pixel.
fn picture_format(input: &FrameInput) -> (Format, u64) {
    if input.request.kept == Kept::default() {
        (Format::R8G8B8A8_UNORM, 4)
    } else {
        (Format::R16G16B16A16_SFLOAT, 8)
    }
}

fn background(input: &FrameInput) -> Option<Clear> {
    let (light, alpha) = input.background();
    let color = if input.request.kept.light { light } else { input.scene.render.display_exposed(light) };
    Some(Clear::Color(color.extend(alpha)))
}

fn picture(graph: &mut FrameGraph, input: &FrameInput, pool: &Pool) -> ImageId {
    let desc = ImageDesc::new(input.options.size, picture_format(input).0);
    if !matches!(input.request.target, Target::Window(..)) {
        return graph.image("picture", desc, background(input));
    }
    let keeps_last = !is_drawn_in_place(input) && pool.persistent_image(SHOWN_PICTURE) == Some(desc);
    shown_picture(graph, desc, background(input).filter(|_| !keeps_last))
}

fn shown_picture(graph: &mut FrameGraph, desc: ImageDesc, clear: Option<Clear>) -> ImageId {
    graph.persistent_image(
        SHOWN_PICTURE,
        desc,
        clear,
        ImageUsageFlags::COLOR_ATTACHMENT | ImageUsageFlags::SAMPLED,
    )
}

fn fill_window<'a>(
    graph: &mut FrameGraph<'a>,
    desc: ImageDesc,
    picture: Option<ImageId>,
    panels: &'a Overlay,
) {
    let window = graph.window(desc, picture.is_none().then_some(Clear::Color(Vec4::W)));
    if let Some(picture) = picture {
        output::show_picture(graph, picture, window);
    }
    overlay::panels(graph, panels, window);
}

/// A frame of the window that draws only its panels, over the last picture.
pub(super) fn declare_panels<'a>(
    window: ImageDesc,
    panels: &'a Overlay,
    pool: &Pool,
    device: &DeviceProfile,
) -> DeclaredFrame<'a> {
    let mut graph = FrameGraph::new();
    let picture = pool.persistent_image(SHOWN_PICTURE).map(|desc| shown_picture(&mut graph, desc, None));
    fill_window(&mut graph, window, picture, panels);
    planned(graph, Results::default(), pool, device)
}

pub(super) fn has_shown_picture(pool: &Pool) -> bool {
    pool.persistent_image(SHOWN_PICTURE).is_some()
}

fn planned<'a>(
    graph: FrameGraph<'a>,
    results: Results,
    pool: &Pool,
    device: &DeviceProfile,
) -> DeclaredFrame<'a> {
    let plan = graph.plan(pool, device.most_texels).unwrap_or_else(|mistake| unreachable!("{mistake}"));
    DeclaredFrame { graph, plan, results }
}

/// The graph of the first frame that `render` would draw on a GPU, as Graphviz text. Needs no device.
pub(crate) fn frame_graph_dot(scene: &Scene, options: &FrameOptions) -> Result<String, RenderError> {
    input::check(scene, options, u32::MAX)?;
    let (draws, casters): (DrawList, Casters) = Default::default();
    let mut known = Known { device: DeviceProfile::TYPICAL, draws, casters, demand: Demand::default() };
    let (scene, options) = &input::moment(scene, options);
    known.follow(scene);
    let input = FrameInput::new(scene, options, Request::to(Target::Picture), &known);
    let DeclaredFrame { graph, plan, .. } = declare(&input, &Pool::default());
    Ok(graph.to_dot(&plan))
}
