//! One frame, as a list of passes. The window and every kind of picture come from here.

use super::common::{self, Band, DeviceProfile, Request, SamplePass, Target};
use super::frame_plan::{FramePlan, Known};
use super::post::{Means, Picture};
use super::shading::Lighting;
use super::{
    FrameOptions, Overlay, RenderError, environment, geometry, hits, lamps, lights, overlay, post, rays,
    shading, shadows,
};
use crate::graph::{BufferId, Graph, ImageId, Plan, Pool};
use crate::scene::Scene;
use crate::vulkan::ImageDesc;

pub(super) struct DeclaredFrame<'a> {
    pub graph: Graph<'a>,
    pub plan: Plan,
    pub results: Results,
}

/// What the host can read of a frame.
#[derive(Default)]
pub(super) struct Results {
    /// The picture, or each band's counts, if the target has either.
    pub pixels: Vec<BufferId>,
    /// Of the picture.
    pub bytes_per_pixel: u64,
    /// Each band's, if any pass counts.
    pub counters: Vec<BufferId>,
}

/// Declares every pass that the frame could use. The graph drops those that its result does not need.
pub(super) fn declare<'a>(plan: &'a FramePlan<'a>, panels: &'a Overlay, pool: &Pool) -> DeclaredFrame<'a> {
    let (mut all_passes, mut results, setup) = (Graph::new(), Results::default(), &plan.setup);
    let graph = &mut all_passes;

    let geometry = geometry::place_geometry(graph, &plan.geometry);
    let lights = lights::prepare_lights(graph, setup, &plan.lights, plan.modulations);
    let bvhs = rays::upload_bvhs(graph, &plan.rays, geometry.buffers.skinned_vertices);
    let hits = plan.hits.map(|scene| hits::upload_hit_tables(graph, scene, geometry));
    let environment = environment::filter_environment(graph, plan.environment, setup.scene.render.shading);
    let means = Means::new(graph, setup);
    let picture = setup.is_shown().then(|| Picture::new(graph, setup, pool, plan.lights.may_overflow()));

    // A band is finished before the next takes its memory, unless bloom has to see them all first.
    for bands in setup.bands.chunks(if post::has_bloom(setup) { usize::MAX } else { 1 }) {
        let mut lit_bands = Vec::new();
        for &rows in bands {
            let band = &Band::new(graph, setup, rows, &plan.uniforms(rows));
            let geometry = geometry::cull_instances(graph, band, geometry);
            let prepass = plan
                .lights
                .has_prepass
                .then(|| geometry::depth_prepass(graph, band, geometry, plan.rays.tracing));
            let lights = lights::cull_lights(graph, band, lights, prepass, &plan.geometry.materials);
            let packets = shadows::bound_packets(graph, band, prepass, lights);
            let lighting = Lighting { geometry, prepass, lights, environment, bvhs, hits, packets };
            let lit = shading::light_band(graph, band, lighting);
            lamps::draw_lamps(graph, band, plan.lamps.as_ref(), lighting, lit.hdr);
            lit_bands.push(post::accumulate(graph, *band, lit.hdr, means));
            results.read_counts(graph, plan, band, lit.sum);
        }
        let Some(picture) = picture else { continue };
        let glow = post::bloom(graph, setup, &lit_bands);
        for hdr in lit_bands {
            let canvas = picture.canvas(graph, setup);
            post::tone_map(graph, hdr, glow, canvas.image);
            overlay::light_gizmos(graph, &hdr.band, &plan.gizmos, canvas.image);
            overlay::lux_legend(graph, &hdr.band, canvas.image);
            picture.put(graph, &hdr.band, canvas);
        }
    }

    match (setup.request.target, picture) {
        (Target::Window(window), _) => fill_window(graph, pool, window, picture.map(|it| it.image), panels),
        (Target::Picture, Some(picture)) => {
            results.pixels.push(picture.read_back(graph));
            results.bytes_per_pixel = picture.bytes_per_pixel;
        }
        (Target::Offscreen, Some(picture)) => graph.keep(picture.image),
        _ => {}
    }
    planned(all_passes, results, pool, &setup.device)
}

/// A frame of the window that draws only its panels, over the last picture.
pub(super) fn declare_panels<'a>(
    window: ImageDesc,
    panels: &'a Overlay,
    pool: &Pool,
    device: &DeviceProfile,
) -> DeclaredFrame<'a> {
    let mut graph = Graph::new();
    fill_window(&mut graph, pool, window, None, panels);
    planned(graph, Results::default(), pool, device)
}

fn fill_window<'a>(
    graph: &mut Graph<'a>,
    pool: &Pool,
    window: ImageDesc,
    new_picture: Option<ImageId>,
    panels: &'a Overlay,
) {
    let picture = new_picture.or_else(|| post::last_picture(graph, pool));
    let window = post::show_picture(graph, picture, window);
    overlay::panels(graph, panels, window);
}

impl Results {
    fn read_counts(&mut self, graph: &mut Graph, plan: &FramePlan, band: &Band, sum: Option<ImageId>) {
        let request = plan.setup.request;
        if matches!(request.target, Target::Counts) {
            self.pixels.extend(sum.map(|sum| graph.read_back_image(sum, 16)));
        }
        if plan.lights.may_overflow() || request.counts_lights_in_view {
            self.counters.push(graph.read_back_buffer(band.counters));
        }
    }
}

fn planned<'a>(graph: Graph<'a>, results: Results, pool: &Pool, device: &DeviceProfile) -> DeclaredFrame<'a> {
    let plan = graph.plan(pool, device.most_texels).unwrap_or_else(|mistake| unreachable!("{mistake}"));
    DeclaredFrame { graph, plan, results }
}

/// The graph of the first frame that `render` would draw on a GPU, as Graphviz text. Needs no device.
pub(crate) fn frame_graph_dot(scene: &Scene, options: &FrameOptions) -> Result<String, RenderError> {
    common::check(scene, options, u32::MAX)?;
    let (mut known, panels) = (Known::new(DeviceProfile::TYPICAL), Overlay::default());
    let (scene, options) = &common::moment(scene, options);
    known.follow(scene, options);
    let pass =
        common::sample_passes(scene, options).next().flatten().map(|it| SamplePass { is_shown: true, ..it });
    let frame = FramePlan::new(scene, options, Request { pass, ..Request::to(Target::Picture) }, &known);
    let DeclaredFrame { graph, plan, .. } = declare(&frame, &panels, &Pool::default());
    Ok(graph.to_dot(&plan))
}
