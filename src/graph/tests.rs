//! Plans are plain data, so none of these needs a device.

use ash::vk::{self, AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stage};
use glam::{UVec2, UVec3, Vec4};

use super::{Graph, ImageId, PassBuilder, Plan};
use crate::vulkan::{Barrier, Clear, ComputePipeline, ImageDesc, LoadOp, Shader, StoreOp};

const BLACK: Clear = Clear::Color(Vec4::ZERO);

fn color_desc() -> ImageDesc {
    ImageDesc::new(UVec2::splat(8), vk::Format::R8G8B8A8_UNORM)
}

fn depth(graph: &mut Graph<()>) -> ImageId {
    graph.image("depth", ImageDesc::new(UVec2::splat(8), vk::Format::D32_SFLOAT), Some(Clear::Depth(0.0)))
}

fn render(pass: PassBuilder<()>) {
    pass.render(|_, _| Ok(()));
}

fn compute(pass: PassBuilder<()>) {
    static EMPTY: Shader = Shader { name: "empty", spirv: &[] };
    pass.compute(ComputePipeline { shader: &EMPTY, constants: vec![] }, [((), UVec3::ONE)]);
}

fn barrier(plan: &Plan, step: usize, resource: usize) -> Option<Barrier> {
    plan.steps[step].barriers.iter().find(|(each, _)| *each == resource).map(|(_, barrier)| *barrier)
}

#[test]
fn attachments_are_cleared_first_loaded_later_and_stored_only_if_wanted() {
    let mut graph = Graph::new();
    let (window, depth) = (graph.window(color_desc(), Some(BLACK)), depth(&mut graph));
    render(graph.pass("lit").color(window).depth(depth));
    render(graph.pass("gizmos").color(window).tests_depth(depth));
    let plan = graph.plan().unwrap();

    let operations = |step: usize| {
        [plan.steps[step].color, plan.steps[step].depth].map(|it| it.map(|it| (it.load, it.store)).unwrap())
    };
    assert_eq!(
        operations(0),
        [(LoadOp::Clear(BLACK), StoreOp::Store), (LoadOp::Clear(Clear::Depth(0.0)), StoreOp::Store)]
    );
    assert_eq!(operations(1), [(LoadOp::Load, StoreOp::Store), (LoadOp::Load, StoreOp::DontCare)]);
    let (_, present) = plan.final_barriers[0];
    assert_eq!(
        (present.from.layout, present.to.layout),
        (Layout::COLOR_ATTACHMENT_OPTIMAL, Layout::PRESENT_SRC_KHR)
    );
}

#[test]
fn a_discarded_image_still_waits_for_the_writes_of_the_frame_before() {
    let mut graph = Graph::new();
    let (window, depth) = (graph.window(color_desc(), None), depth(&mut graph));
    render(graph.pass("lit").color(window).depth(depth));
    let first = barrier(&graph.plan().unwrap(), 0, depth.0).unwrap();
    assert_eq!(
        (first.from.stages, first.from.access, first.from.layout),
        (Stage::ALL_COMMANDS, Access::MEMORY_WRITE, Layout::UNDEFINED)
    );
}

#[test]
fn reads_wait_once_for_each_stage_and_a_write_waits_for_them_all() {
    let mut graph = Graph::new();
    let (lights, other) = (graph.buffer("lights", 64, None), graph.buffer("other", 64, None));
    let window = graph.window(color_desc(), None);
    graph.pass("upload").fills(lights).transfer(|_| Ok(()));
    compute(graph.pass("first reader").reads(0, lights).writes(1, other));
    compute(graph.pass("second reader").reads(0, lights).writes(1, other));
    render(graph.pass("reader in another stage").color(window).reads(0, lights).reads(1, other));
    compute(graph.pass("writer").writes(0, lights));
    graph.read_back_buffer(lights);
    let plan = graph.plan().unwrap();

    let from = |step| barrier(&plan, step, lights.0).map(|it| (it.from.stages, it.from.access));
    let upload = Some((Stage::ALL_TRANSFER, Access::TRANSFER_WRITE));
    assert_eq!([from(1), from(2), from(3)], [upload, None, upload]);
    assert!(from(4).unwrap().0.contains(Stage::COMPUTE_SHADER | Stage::FRAGMENT_SHADER));
    assert!(
        plan.final_barriers
            .iter()
            .any(|(_, it)| (it.to.stages, it.to.access) == (Stage::HOST, Access::HOST_READ))
    );
}

#[test]
fn a_shadow_map_changes_layout_between_its_pass_and_its_reader() {
    let mut graph = Graph::new();
    let (window, shadow) = (graph.window(color_desc(), None), depth(&mut graph));
    render(graph.pass("shadow").depth(shadow));
    render(graph.pass("lit").color(window).reads_image(0, shadow));
    let plan = graph.plan().unwrap();

    let Barrier { from, to } = barrier(&plan, 1, shadow.0).unwrap();
    assert_eq!(
        (from.layout, to.layout),
        (Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL, Layout::SHADER_READ_ONLY_OPTIMAL)
    );
    assert!(
        from.stages.contains(Stage::LATE_FRAGMENT_TESTS)
            && from.access == Access::DEPTH_STENCIL_ATTACHMENT_WRITE
    );
    assert_eq!(
        plan.physicals[0].image_usage,
        vk::ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT | vk::ImageUsageFlags::SAMPLED
    );
}

#[test]
fn passes_that_nothing_needs_are_dropped_with_those_that_only_feed_them() {
    let mut graph = Graph::new();
    let (window, unused) = (graph.window(color_desc(), None), graph.image("unused", color_desc(), None));
    let (feed, depth) = (graph.buffer("feed", 4, None), depth(&mut graph));
    compute(graph.pass("feeds the unused").writes(0, feed));
    render(graph.pass("lit").color(window).depth(depth));
    render(graph.pass("draws the unused").color(unused).tests_depth(depth).reads(0, feed));
    let plan = graph.plan().unwrap();

    assert_eq!(plan.steps.iter().map(|step| step.pass).collect::<Vec<_>>(), [1]);
    assert_eq!((plan.homes[unused.0], plan.homes[feed.0]), (None, None));
    assert_eq!(plan.steps[0].depth.unwrap().store, StoreOp::DontCare);
}

#[test]
fn images_share_memory_only_when_their_lifetimes_are_apart() {
    let mut graph = Graph::new();
    let window = graph.window(color_desc(), None);
    let [a, b, c] = ["a", "b", "c"].map(|name| graph.image(name, color_desc(), Some(BLACK)));
    render(graph.pass("a").color(a));
    render(graph.pass("b").color(b).reads_image(0, a));
    render(graph.pass("c").color(c).reads_image(0, b));
    render(graph.pass("window").color(window).reads_image(0, c));
    let plan = graph.plan().unwrap();

    assert_eq!([a, b, c].map(|image| plan.homes[image.0]), [Some(0), Some(1), Some(0)]);
    let reuse = barrier(&plan, 2, c.0).unwrap();
    assert!(reuse.from.stages.contains(Stage::FRAGMENT_SHADER) && reuse.from.layout == Layout::UNDEFINED);
    assert_eq!(plan.steps[2].color.unwrap().load, LoadOp::Clear(BLACK));
}

#[test]
fn the_last_pass_resolves_and_the_samples_are_not_stored() {
    let mut graph = Graph::new();
    let window = graph.window(color_desc(), None);
    let samples = graph.image(
        "samples",
        ImageDesc { samples: vk::SampleCountFlags::TYPE_4, ..color_desc() },
        Some(BLACK),
    );
    render(graph.pass("lit").color(samples));
    render(graph.pass("gizmos").color(samples));
    graph.resolve(samples, window);
    let colors: Vec<_> = graph
        .plan()
        .unwrap()
        .steps
        .iter()
        .map(|step| step.color.map(|it| (it.resolve_to, it.store)))
        .collect();
    assert_eq!(colors, [Some((None, StoreOp::Store)), Some((Some(window.0), StoreOp::DontCare))]);
}

#[test]
fn reading_what_nothing_wrote_names_the_pass_and_the_resource() {
    let mut graph = Graph::new();
    let (window, lists) = (graph.window(color_desc(), None), graph.buffer("lists", 4, None));
    render(graph.pass("lit").color(window).reads(0, lists));
    assert_eq!(
        graph.plan().unwrap_err().to_string(),
        "pass \"lit\" reads \"lists\", which no earlier pass writes"
    );
}

#[test]
fn names_stay_text_in_graphviz_output() {
    let mut graph = Graph::new();
    let window = graph.window(color_desc(), None);
    render(graph.pass("a\"]; b\\N &lt;").color(window));
    let dot = graph.to_dot(&graph.plan().unwrap());
    assert!(dot.contains(r#"label="a\"]; b\\N &amp;lt;\nrender"#), "{dot}");
}
