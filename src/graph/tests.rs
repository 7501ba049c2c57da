//! Plans are plain data, so none of these needs a device.

use ash::vk::{self, AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stage};
use glam::{UVec2, Vec4};

use super::builder::PassBuilder;
use super::hazards::Hazards;
use super::pass::Pass;
use super::plan::{Earlier, ReadBeforeWrite};
use super::resource::{Fate, Resource, Subresource};
use super::{Binding, Bound, BufferId, Graph, ImageId, PipelineState, Plan, Pool, Program};
use crate::vulkan::{
    Barrier, Clear, ConstantValues, Element, ImageDesc, Layers, LoadOp, SamplerDesc, SlotKind, StoreOp,
    Variant,
};

const BLACK: Clear = Clear::Color(Vec4::ZERO);
const LEVELS: u32 = 3;

fn color_desc() -> ImageDesc {
    ImageDesc::new(UVec2::splat(8), vk::Format::R8G8B8A8_UNORM)
}

fn depth(graph: &mut Graph) -> ImageId {
    graph.image("depth", ImageDesc::new(UVec2::splat(8), vk::Format::D32_SFLOAT), Some(Clear::Depth(0.0)))
}

/// A shader that is given whatever a test likes.
struct Given(Vec<Binding>);

impl Program for Given {
    type Push = ();

    fn bound(self) -> Bound {
        const fn variant(name: &'static str, macros: &'static [&'static str]) -> Variant {
            let workgroup_size = 64;
            Variant {
                name,
                macros,
                stages: &[],
                slots: &[],
                draw_slots: &[],
                addressed: &[],
                constants: &[],
                workgroup_size,
            }
        }
        static VARIANTS: &[Variant] = &[variant("texels", &[]), variant("addresses", &["ADDRESSES"])];
        Bound::new(VARIANTS, self.0.into_iter().map(|binding| ("", binding)).collect())
    }
}

fn reads(buffer: BufferId) -> Binding {
    Binding::new(SlotKind::Table(Element::Vec4), buffer)
}

fn writes(buffer: BufferId) -> Binding {
    Binding::new(SlotKind::WriteBuffer, buffer)
}

fn samples(image: ImageId) -> Binding {
    Binding::new(SlotKind::Image, image)
}

fn render(pass: PassBuilder, given: &[Binding]) {
    pass.render(Given(given.into()), [None::<PipelineState>; 0], |_| Ok(()));
}

fn compute(pass: PassBuilder, given: &[Binding]) {
    pass.compute(Given(given.into()), ConstantValues::default(), [((), 1)]);
}

fn planned(graph: &Graph) -> Result<Plan, ReadBeforeWrite> {
    graph.plan(&Pool::default(), u64::MAX)
}

/// In a first frame.
fn barriers(plan: &Plan) -> Vec<Vec<(Subresource, Barrier)>> {
    plan.barriers(&mut vec![vec![Hazards::default(); LEVELS as usize]; plan.physicals.len()])
}

fn barrier(plan: &Plan, step: usize, resource: usize) -> Option<Barrier> {
    barriers(plan)[step].iter().find(|(each, _)| each.resource == resource).map(|(_, barrier)| *barrier)
}

#[test]
fn attachments_are_cleared_first_loaded_later_and_stored_only_if_wanted() {
    let mut graph = Graph::new();
    let (window, depth) = (graph.window(color_desc(), Some(BLACK)), depth(&mut graph));
    render(graph.pass("lit").color(window).depth(depth), &[]);
    render(graph.pass("gizmos").color(window).tests_depth(depth), &[]);
    let plan = planned(&graph).unwrap();

    let operations = |step: usize| {
        [plan.steps[step].colors.first().copied(), plan.steps[step].depth]
            .map(|it| it.map(|it| (it.load, it.store)).unwrap())
    };
    assert_eq!(
        operations(0),
        [(LoadOp::Clear(BLACK), StoreOp::Store), (LoadOp::Clear(Clear::Depth(0.0)), StoreOp::Store)]
    );
    assert_eq!(operations(1), [(LoadOp::Load, StoreOp::Store), (LoadOp::Load, StoreOp::DontCare)]);
    let (_, present) = barriers(&plan)[2][0];
    assert_eq!(
        (present.from.layout, present.to.layout),
        (Layout::COLOR_ATTACHMENT_OPTIMAL, Layout::PRESENT_SRC_KHR)
    );
}

#[test]
fn a_first_use_waits_for_just_what_the_frame_before_did() {
    let mut graph = Graph::new();
    let (window, depth) = (graph.window(color_desc(), None), depth(&mut graph));
    render(graph.pass("lit").color(window).depth(depth), &[]);
    let plan = planned(&graph).unwrap();
    let mut hazards = [(); 2].map(|()| vec![Hazards::default()]);
    let [first, second] = [(); 2].map(|()| plan.barriers(&mut hazards)[0][1].1.from);
    assert_eq!((first.stages, first.access), (Stage::NONE, Access::NONE));
    assert_eq!(
        (second.stages, second.access, second.layout),
        (
            Stage::EARLY_FRAGMENT_TESTS | Stage::LATE_FRAGMENT_TESTS,
            Access::DEPTH_STENCIL_ATTACHMENT_WRITE,
            Layout::UNDEFINED
        )
    );
}

/// Persistent resources as a pass of this version left them.
struct Filled(u64);

impl Earlier for Filled {
    fn holds(&self, resource: &Resource) -> bool {
        resource.fate == Fate::Persistent
    }

    fn has_run(&self, resource: &Resource, pass: &Pass) -> bool {
        self.holds(resource) && pass.version == Some(self.0)
    }
}

#[test]
fn a_persistent_cube_is_filled_once_for_each_version_and_keeps_its_layout() {
    let mut graph = Graph::new();
    let window = graph.window(color_desc(), None);
    let usage = vk::ImageUsageFlags::STORAGE | vk::ImageUsageFlags::SAMPLED;
    let sky = graph.persistent_image("sky", ImageDesc { layers: Layers::Cube, ..color_desc() }, None, usage);
    compute(graph.pass("filter").version(7), &[Binding::new(SlotKind::StorageImage, sky)]);
    render(graph.pass("lit").color(window), &[samples(sky)]);
    let after = |version| Plan::new(&graph.resources, &graph.passes, &Filled(version), u64::MAX).unwrap();
    assert_eq!([6, 7].map(|version| after(version).steps.len()), [2, 1]);

    let mut hazards = [(); 2].map(|()| vec![Hazards::default()]);
    let first = planned(&graph).unwrap().barriers(&mut hazards);
    assert_eq!(first[0][0].1.to.layout, Layout::GENERAL);
    // The later plan meets the window first.
    hazards.reverse();
    assert!(after(7).barriers(&mut hazards)[0].iter().all(|(it, _)| it.resource != sky.resource));
}

#[test]
fn tables_are_read_by_address_on_a_device_with_few_texels_and_when_too_long_for_any() {
    let variant = |bytes, most_texels| {
        let mut graph = Graph::new();
        let [lights, result] = [bytes, 16].map(|size| graph.buffer("buffer", size));
        graph.zero("fill", &[lights]);
        compute(graph.pass("read"), &[reads(lights), writes(result)]);
        graph.read_back_buffer(result);
        graph.plan(&Pool::default(), most_texels).unwrap().pipelines()[0].shader.variant.name
    };
    assert_eq!(
        [variant(16, 1 << 16), variant(16 << 27, 1 << 27), variant(16 << 28, 1 << 27)],
        ["addresses", "texels", "addresses"]
    );
}

#[test]
fn reads_wait_once_for_each_stage_and_a_write_waits_for_them_all() {
    let mut graph = Graph::new();
    let (lights, other) = (graph.buffer("lights", 64), graph.buffer("other", 64));
    let window = graph.window(color_desc(), None);
    graph.pass("upload").fills(lights).transfer(|_| Ok(()));
    compute(graph.pass("first reader"), &[reads(lights), writes(other)]);
    compute(graph.pass("second reader"), &[reads(lights), writes(other)]);
    render(graph.pass("reader in another stage").color(window), &[reads(lights), reads(other)]);
    compute(graph.pass("writer"), &[writes(lights)]);
    graph.read_back_buffer(lights);
    let plan = planned(&graph).unwrap();

    let from = |step| barrier(&plan, step, lights.resource).map(|it| (it.from.stages, it.from.access));
    let upload = Some((Stage::ALL_TRANSFER, Access::TRANSFER_WRITE));
    assert_eq!([from(1), from(2), from(3)], [upload, None, upload]);
    assert!(from(4).unwrap().0.contains(Stage::COMPUTE_SHADER | Stage::FRAGMENT_SHADER));
    assert!(
        barriers(&plan)[plan.steps.len()]
            .iter()
            .any(|(_, it)| (it.to.stages, it.to.access) == (Stage::HOST, Access::HOST_READ))
    );
}

#[test]
fn a_shadow_map_changes_layout_between_its_pass_and_its_reader() {
    let mut graph = Graph::new();
    let (window, shadow) = (graph.window(color_desc(), None), depth(&mut graph));
    render(graph.pass("shadow").depth(shadow), &[]);
    render(graph.pass("lit").color(window), &[samples(shadow)]);
    let plan = planned(&graph).unwrap();

    let Barrier { from, to } = barrier(&plan, 1, shadow.resource).unwrap();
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
    let (feed, depth) = (graph.buffer("feed", 4), depth(&mut graph));
    compute(graph.pass("feeds the unused"), &[writes(feed)]);
    render(graph.pass("lit").color(window).depth(depth), &[]);
    render(graph.pass("draws the unused").color(unused).tests_depth(depth), &[reads(feed)]);
    let plan = planned(&graph).unwrap();

    assert_eq!(plan.steps.iter().map(|step| step.pass).collect::<Vec<_>>(), [1]);
    assert_eq!((plan.homes[unused.resource], plan.homes[feed.resource]), (None, None));
    assert_eq!(plan.steps[0].depth.unwrap().store, StoreOp::DontCare);
}

#[test]
fn images_share_memory_only_when_their_lifetimes_are_apart() {
    let mut graph = Graph::new();
    let window = graph.window(color_desc(), None);
    let [a, b, c] = ["a", "b", "c"].map(|name| graph.image(name, color_desc(), Some(BLACK)));
    render(graph.pass("a").color(a), &[]);
    render(graph.pass("b").color(b), &[samples(a)]);
    render(graph.pass("c").color(c), &[samples(b)]);
    render(graph.pass("window").color(window), &[samples(c)]);
    let plan = planned(&graph).unwrap();

    assert_eq!([a, b, c].map(|image| plan.homes[image.resource]), [Some(0), Some(1), Some(0)]);
    let reuse = barrier(&plan, 2, c.resource).unwrap();
    assert!(reuse.from.stages.contains(Stage::FRAGMENT_SHADER) && reuse.from.layout == Layout::UNDEFINED);
    assert_eq!(plan.steps[2].colors[0].load, LoadOp::Clear(BLACK));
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
    render(graph.pass("lit").color(samples), &[]);
    render(graph.pass("gizmos").color(samples), &[]);
    graph.resolve(samples, window);
    let colors: Vec<_> = planned(&graph)
        .unwrap()
        .steps
        .iter()
        .map(|step| step.colors.first().map(|it| (it.resolve_to, it.store)))
        .collect();
    assert_eq!(colors, [Some((None, StoreOp::Store)), Some((Some(window), StoreOp::DontCare))]);
}

#[test]
fn reading_what_nothing_wrote_names_the_pass_and_the_resource() {
    let mut graph = Graph::new();
    let (window, lists) = (graph.window(color_desc(), None), graph.buffer("lists", 4));
    render(graph.pass("lit").color(window), &[reads(lists)]);
    assert_eq!(
        planned(&graph).unwrap_err().to_string(),
        "pass \"lit\" reads \"lists\", which no earlier pass writes"
    );
}

#[test]
fn names_stay_text_in_graphviz_output() {
    let mut graph = Graph::new();
    let window = graph.window(color_desc(), None);
    render(graph.pass("a\"]; b\\N &lt;").color(window), &[]);
    let dot = graph.to_dot(&planned(&graph).unwrap());
    assert!(dot.contains(r#"label="a\"]; b\\N &amp;lt;\nrender"#), "{dot}");
}

fn chain(graph: &mut Graph, layers: Layers) -> ImageId {
    graph.image("chain", ImageDesc { mip_levels: LEVELS, layers, ..color_desc() }, Some(BLACK))
}

fn filters(image: ImageId) -> Binding {
    Binding::new(SlotKind::Texture, image.sampled(SamplerDesc::CLAMPED))
}

#[test]
fn a_pass_reads_one_mip_level_and_writes_the_next() {
    let mut graph = Graph::new();
    let (window, cube) = (graph.window(color_desc(), None), chain(&mut graph, Layers::Cube));
    graph.pass("upload").fills_image(cube.level(0)).transfer(|_| Ok(()));
    for level in 1..LEVELS {
        let target = Binding::new(SlotKind::StorageImage, cube.level(level));
        compute(graph.pass("halve"), &[filters(cube.level(level - 1)), target]);
    }
    render(graph.pass("lit").color(window), &[filters(cube)]);
    let plan = planned(&graph).unwrap();

    let changes = |step: usize| {
        let of_cube = barriers(&plan).remove(step).into_iter().filter(|(it, _)| it.resource == cube.resource);
        Vec::from_iter(of_cube.map(|(it, Barrier { from, to })| (it.level, from.layout, to.layout)))
    };
    let (new, read, stored) = (Layout::UNDEFINED, Layout::SHADER_READ_ONLY_OPTIMAL, Layout::GENERAL);
    assert_eq!(changes(1), [(0, Layout::TRANSFER_DST_OPTIMAL, read), (1, new, stored)]);
    assert_eq!(changes(2), [(1, stored, read), (2, new, stored)]);
    assert_eq!(changes(3), [(0, read, read), (1, read, read), (2, stored, read)]);
    let last = graph.desc(cube.level(2));
    assert_eq!((last.size, last.layers), (UVec2::splat(2), Layers::Array(6)));
}

#[test]
fn each_mip_level_is_cleared_loaded_and_dropped_by_itself() {
    let mut graph = Graph::new();
    let (window, bloom) = (graph.window(color_desc(), None), chain(&mut graph, Layers::One));
    render(graph.pass("first").color(bloom.level(0)), &[]);
    render(graph.pass("down").color(bloom.level(1)), &[filters(bloom.level(0))]);
    render(graph.pass("unread").color(bloom.level(2)), &[filters(bloom.level(1))]);
    render(graph.pass("up").color(bloom.level(0)), &[filters(bloom.level(1))]);
    render(graph.pass("window").color(window), &[filters(bloom.level(0))]);
    let plan = planned(&graph).unwrap();

    let drawn = plan.steps[..3].iter().map(|step| (step.pass, step.colors[0].load));
    assert!(drawn.eq([(0, LoadOp::Clear(BLACK)), (1, LoadOp::Clear(BLACK)), (3, LoadOp::Load)]));
}

#[test]
fn sampling_a_mip_level_that_nothing_wrote_names_it() {
    let mut graph = Graph::new();
    let (window, image) = (graph.window(color_desc(), None), chain(&mut graph, Layers::One));
    render(graph.pass("first").color(image.level(0)), &[]);
    render(graph.pass("lit").color(window), &[filters(image)]);
    assert!(planned(&graph).unwrap_err().to_string().contains("reads \"chain level 1\""));
}
