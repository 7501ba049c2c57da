//! Declaring a frame's passes.

use super::binding::Handle;
use super::declare::Body;
use super::pass::{Pass, Use};
use super::resource::Fate;
use super::usage::{PassKind, Usage};
use super::{BufferId, Graph, ImageId, PassContext, PipelineState, Program};
use crate::vulkan::{ConstantValues, Result, SlotKind, Work};

/// A pass that is being declared. What its shader reads and writes follows from its `Bindings`.
#[must_use = "a pass is added by `render`, `compute` or `transfer`"]
pub(crate) struct PassBuilder<'g, 'a> {
    graph: &'g mut Graph<'a>,
    pass: Pass,
}

impl<'a> Graph<'a> {
    /// Starts a pass. Its name is also its label in RenderDoc and its timer's.
    pub fn pass(&mut self, name: &str) -> PassBuilder<'_, 'a> {
        let (uses, program, states, work, version) = Default::default();
        let pass = Pass { name: name.into(), kind: PassKind::Transfer, uses, program, states, work, version };
        PassBuilder { graph: self, pass }
    }

    /// Adds a pass that fills `buffers` with zeros.
    pub fn zero(&mut self, name: &str, buffers: &[BufferId]) {
        let pass = buffers.iter().fold(self.pass(name), |pass, &buffer| pass.fills(buffer));
        let buffers = buffers.to_vec();
        pass.transfer(move |pass| {
            buffers.into_iter().for_each(|buffer| pass.zero(buffer));
            Ok(())
        });
    }

    /// Adds a pass that copies `image` to where the host can read it.
    pub fn read_back_image(&mut self, image: ImageId, bytes_per_pixel: u64) -> BufferId {
        let desc = self.desc(image);
        let pixels = desc.size.as_u64vec2().element_product() * u64::from(desc.layers.count());
        let (pass, copy) = self.read_back(Use::of_image(image, Usage::CopySource), pixels * bytes_per_pixel);
        pass.transfer(move |pass| pass.copy_image(image, copy));
        copy
    }

    /// Adds a pass that copies `buffer` to where the host can read it.
    pub fn read_back_buffer(&mut self, buffer: BufferId) -> BufferId {
        let (pass, copy) = self.read_back(Use::of_buffer(buffer, Usage::CopySource), self.size(buffer));
        pass.transfer(move |pass| pass.copy_buffer(buffer, copy));
        copy
    }

    fn read_back(&mut self, source: Use, size: u64) -> (PassBuilder<'_, 'a>, BufferId) {
        let name = self.resources[source.resource].name.clone();
        let copy = self.add_buffer(&format!("{name} for the host"), size, Fate::ReadBack);
        (self.pass(&format!("read back {name}")).uses(source).fills(copy), copy)
    }
}

impl<'a> PassBuilder<'_, 'a> {
    fn uses(mut self, each: Use) -> Self {
        self.pass.uses.push(each);
        self
    }

    /// Draws to `image`, as the next of the shader's outputs.
    pub fn color(self, image: ImageId) -> Self {
        self.uses(Use::of_image(image, Usage::Color))
    }

    /// Tests and writes depth.
    pub fn depth(self, image: ImageId) -> Self {
        self.uses(Use::of_image(image, Usage::Depth))
    }

    /// Tests depth and leaves it as it is.
    pub fn tests_depth(self, image: ImageId) -> Self {
        self.uses(Use::of_image(image, Usage::DepthTest))
    }

    /// Draws with the vertices in `buffer`.
    pub fn vertices(self, buffer: BufferId) -> Self {
        self.uses(Use::of_buffer(buffer, Usage::Vertices))
    }

    /// Draws by the commands in `buffer`.
    pub fn commands(self, buffer: BufferId) -> Self {
        self.uses(Use::of_buffer(buffer, Usage::Indirect))
    }

    /// Writes to a buffer by clearing or copying.
    pub fn fills(self, buffer: BufferId) -> Self {
        self.uses(Use::of_buffer(buffer, Usage::CopyTarget))
    }

    /// Writes to an image by uploading pixels.
    pub fn fills_image(self, image: ImageId) -> Self {
        self.uses(Use::of_image(image, Usage::CopyTarget))
    }

    /// The most that a render pass does in all, or a compute pass in each thread. By this the frame is cut
    /// into submissions.
    pub fn work(mut self, work: Work) -> Self {
        self.pass.work = work;
        self
    }

    /// Drops the pass while its persistent resources hold what it wrote there for this `version`.
    pub fn version(mut self, version: u64) -> Self {
        self.pass.version = Some(version);
        self
    }

    /// Adds the pass, which draws to its attachments. `body` binds a pipeline by its place in `states`.
    pub fn render(
        self,
        program: impl Program,
        states: impl IntoIterator<Item = impl Into<Option<PipelineState>>>,
        body: impl FnOnce(&mut PassContext) -> Result<()> + 'a,
    ) {
        self.runs(program, states.into_iter().map(Into::into).collect())
            .add(PassKind::Render, Box::new(body));
    }

    /// Adds the pass, which runs `program` once for each pair of push constants and a count of threads.
    pub fn compute<P: Program>(
        self,
        program: P,
        constants: impl Into<ConstantValues>,
        runs: impl IntoIterator<Item = (P::Push, u32)>,
    ) {
        self.dispatches(program, constants.into(), runs.into_iter().collect(), None);
    }

    /// As `compute`, but an earlier pass has written to `groups` how many of `most_threads` are needed.
    pub fn compute_indirect<P: Program<Push = ()>>(
        self,
        program: P,
        constants: impl Into<ConstantValues>,
        most_threads: u32,
        groups: BufferId,
    ) {
        let pass = self.uses(Use::of_buffer(groups, Usage::Indirect));
        pass.dispatches(program, constants.into(), vec![((), most_threads)], Some(groups));
    }

    fn dispatches<P: Program>(
        mut self,
        program: P,
        constants: ConstantValues,
        runs: Vec<(P::Push, u32)>,
        groups: Option<BufferId>,
    ) {
        let work = std::mem::take(&mut self.pass.work);
        let body = move |pass: &mut PassContext| {
            runs.iter().try_for_each(|(push, threads)| pass.dispatch(push, *threads, work, groups))
        };
        let state = PipelineState { constants, raster: None };
        self.runs(program, vec![Some(state)]).add(PassKind::Compute, Box::new(body));
    }

    /// Adds the pass, which clears or copies.
    pub fn transfer(self, body: impl FnOnce(&mut PassContext) -> Result<()> + 'a) {
        self.add(PassKind::Transfer, Box::new(body));
    }

    /// Adds the pass, which builds the device's own BVHs from `vertices`. It is never dropped.
    pub fn builds_acceleration_structures(
        self,
        vertices: BufferId,
        body: impl FnOnce(&mut PassContext) -> Result<()> + 'a,
    ) {
        self.uses(Use::of_buffer(vertices, Usage::StructureInput)).add(PassKind::Compute, Box::new(body));
    }

    fn runs(mut self, program: impl Program, states: Vec<Option<PipelineState>>) -> Self {
        let bound = program.bound();
        for (_, binding) in &bound.bindings {
            self = match (binding.kind, binding.handle) {
                (SlotKind::WriteBuffer, Handle::Buffer(id)) => {
                    self.uses(Use::of_buffer(id, Usage::StorageWrite))
                }
                (_, Handle::Buffer(id)) => self.uses(Use::of_buffer(id, Usage::Read)),
                (SlotKind::StorageImage, Handle::Image(id)) => {
                    self.uses(Use::of_image(id, Usage::StorageWrite))
                }
                (_, Handle::Image(id)) => self.uses(Use::of_image(id, Usage::Read)),
                (_, Handle::Sampled(it)) => self.uses(Use::of_image(it.image, Usage::Read)),
                (_, Handle::Uniform(_) | Handle::AccelerationStructure(_)) => self,
            };
        }
        (self.pass.program, self.pass.states) = (Some(bound), states);
        self
    }

    fn add(self, kind: PassKind, body: Body<'a>) {
        self.graph.passes.push(Pass { kind, ..self.pass });
        self.graph.bodies.push(body);
    }
}
