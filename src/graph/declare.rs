//! Declaring a frame: its resources, and its passes with what they read and write.

use ash::vk;
use bytemuck::Pod;
use glam::UVec3;

use super::PassContext;
use super::usage::{PassKind, Usage};
use crate::vulkan::{Clear, ComputePipeline, ImageDesc, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ImageId(pub(super) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BufferId(pub(super) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct UniformId(pub(super) usize);

#[derive(Clone, Debug)]
pub(super) struct Resource {
    pub name: String,
    pub kind: ResourceKind,
    pub fate: Fate,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ResourceKind {
    Image { desc: ImageDesc, clear: Option<Clear> },
    Buffer { size: u64, texels: Option<vk::Format> },
}

/// What becomes of a resource after the frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fate {
    Discarded,
    /// Nothing reads it, but it is drawn all the same.
    Kept,
    Presented,
    ReadBack,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Use {
    pub resource: usize,
    pub usage: Usage,
    /// Where shaders find it in the pass's descriptor set.
    pub binding: Option<u32>,
    /// The first byte that a storage binding shows.
    pub offset: u64,
}

#[derive(Clone, Debug)]
pub(super) struct Pass {
    pub name: String,
    pub kind: PassKind,
    pub uses: Vec<Use>,
    pub uniforms: Vec<(u32, UniformId)>,
    pub ends_submission: bool,
}

pub(super) type Body<'a, Context> = Box<dyn FnOnce(&mut PassContext, &Context) -> Result<()> + 'a>;

/// One frame. `Context` is what its passes are given when they are recorded: all that needs a device.
pub(crate) struct Graph<'a, Context> {
    pub(super) resources: Vec<Resource>,
    pub(super) uniforms: Vec<Vec<u8>>,
    pub(super) passes: Vec<Pass>,
    pub(super) bodies: Vec<Body<'a, Context>>,
}

impl<'a, Context> Graph<'a, Context> {
    pub fn new() -> Self {
        Self { resources: Vec::new(), uniforms: Vec::new(), passes: Vec::new(), bodies: Vec::new() }
    }

    fn add(&mut self, name: &str, kind: ResourceKind, fate: Fate) -> usize {
        self.resources.push(Resource { name: name.into(), kind, fate });
        self.resources.len() - 1
    }

    /// An image for this frame alone. The first pass to draw to it finds it filled with `clear`.
    pub fn image(&mut self, name: &str, desc: ImageDesc, clear: Option<Clear>) -> ImageId {
        ImageId(self.add(name, ResourceKind::Image { desc, clear }, Fate::Discarded))
    }

    /// The window's image, which is presented after the frame.
    pub fn window(&mut self, desc: ImageDesc, clear: Option<Clear>) -> ImageId {
        ImageId(self.add("window", ResourceKind::Image { desc, clear }, Fate::Presented))
    }

    /// A buffer for this frame alone. With a `texels` format, shaders can also read it as a texel buffer.
    pub fn buffer(&mut self, name: &str, size: u64, texels: Option<vk::Format>) -> BufferId {
        BufferId(self.add(name, ResourceKind::Buffer { size: size.max(16), texels }, Fate::Discarded))
    }

    /// Constants that passes can bind as a uniform block.
    pub fn uniforms<T: Pod>(&mut self, values: &T) -> UniformId {
        self.uniforms.push(bytemuck::bytes_of(values).to_vec());
        UniformId(self.uniforms.len() - 1)
    }

    pub fn desc(&self, image: ImageId) -> ImageDesc {
        match self.resources[image.0].kind {
            ResourceKind::Image { desc, .. } => desc,
            ResourceKind::Buffer { .. } => unreachable!("an ImageId names an image"),
        }
    }

    pub fn size(&self, buffer: BufferId) -> u64 {
        match self.resources[buffer.0].kind {
            ResourceKind::Buffer { size, .. } => size,
            ResourceKind::Image { .. } => unreachable!("a BufferId names a buffer"),
        }
    }

    /// Starts a pass. Its name is also its label in RenderDoc and its timer's.
    pub fn pass(&mut self, name: &str) -> PassBuilder<'_, 'a, Context> {
        let (uses, uniforms) = Default::default();
        let pass =
            Pass { name: name.into(), kind: PassKind::Transfer, uses, uniforms, ends_submission: false };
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

    /// Keeps the passes that draw `image`, though nothing reads it.
    pub fn keep(&mut self, image: ImageId) {
        self.resources[image.0].fate = Fate::Kept;
    }

    /// Puts the passes that follow into another submission.
    pub fn end_submission(&mut self) {
        if let Some(last) = self.passes.last_mut() {
            last.ends_submission = true;
        }
    }

    /// Has the last pass that drew to `multisampled` resolve it to `target` as it ends.
    pub fn resolve(&mut self, multisampled: ImageId, target: ImageId) {
        let draws_to_it = |each: &Use| (each.resource, each.usage) == (multisampled.0, Usage::Color);
        let last = self.passes.iter_mut().rfind(|pass| pass.uses.iter().any(draws_to_it));
        let last = last.expect("an image is drawn to before it is resolved");
        last.uses.push(Use { resource: target.0, usage: Usage::Resolve, binding: None, offset: 0 });
    }

    /// Adds a pass that copies `image` to where the host can read it.
    pub fn read_back_image(&mut self, image: ImageId, bytes_per_pixel: u64) -> BufferId {
        let size = self.desc(image).size.as_u64vec2().element_product() * bytes_per_pixel;
        let (pass, copy) = self.read_back(image.0, size);
        pass.transfer(move |pass| pass.copy_image(image, copy));
        copy
    }

    /// Adds a pass that copies `buffer` to where the host can read it.
    pub fn read_back_buffer(&mut self, buffer: BufferId) -> BufferId {
        let (pass, copy) = self.read_back(buffer.0, self.size(buffer));
        pass.transfer(move |pass| pass.copy_buffer(buffer, copy));
        copy
    }

    fn read_back(&mut self, source: usize, size: u64) -> (PassBuilder<'_, 'a, Context>, BufferId) {
        let name = self.resources[source].name.clone();
        let copy = self.add(
            &format!("{name} for the host"),
            ResourceKind::Buffer { size, texels: None },
            Fate::ReadBack,
        );
        let pass = self.pass(&format!("read back {name}")).uses(source, Usage::CopySource, None);
        (pass.fills(BufferId(copy)), BufferId(copy))
    }
}

/// A pass that is being declared. The numbers are bindings of its descriptor set, set 0.
#[must_use = "a pass is added by `render`, `compute` or `transfer`"]
pub(crate) struct PassBuilder<'g, 'a, Context> {
    graph: &'g mut Graph<'a, Context>,
    pass: Pass,
}

impl<'a, Context> PassBuilder<'_, 'a, Context> {
    fn uses(mut self, resource: usize, usage: Usage, binding: Option<u32>) -> Self {
        self.pass.uses.push(Use { resource, usage, binding, offset: 0 });
        self
    }

    pub fn color(self, image: ImageId) -> Self {
        self.uses(image.0, Usage::Color, None)
    }

    /// Tests and writes depth.
    pub fn depth(self, image: ImageId) -> Self {
        self.uses(image.0, Usage::Depth, None)
    }

    /// Tests depth and leaves it as it is.
    pub fn tests_depth(self, image: ImageId) -> Self {
        self.uses(image.0, Usage::DepthTest, None)
    }

    pub fn uniforms(mut self, binding: u32, uniforms: UniformId) -> Self {
        self.pass.uniforms.push((binding, uniforms));
        self
    }

    pub fn reads_image(self, binding: u32, image: ImageId) -> Self {
        self.uses(image.0, Usage::Sampled, Some(binding))
    }

    pub fn reads_texels(self, binding: u32, buffer: BufferId) -> Self {
        self.uses(buffer.0, Usage::Texels, Some(binding))
    }

    pub fn reads(self, binding: u32, buffer: BufferId) -> Self {
        self.uses(buffer.0, Usage::StorageRead, Some(binding))
    }

    /// Writes to a storage buffer, and may read what is there.
    pub fn writes(self, binding: u32, buffer: BufferId) -> Self {
        self.writes_from(binding, buffer, 0)
    }

    /// As `writes`, with the binding starting `offset` bytes in. This reaches beyond [`super::LARGEST_BINDING`].
    pub fn writes_from(mut self, binding: u32, buffer: BufferId, offset: u64) -> Self {
        self.pass.uses.push(Use {
            resource: buffer.0,
            usage: Usage::StorageWrite,
            binding: Some(binding),
            offset,
        });
        self
    }

    /// Writes to a buffer by clearing or copying.
    pub fn fills(self, buffer: BufferId) -> Self {
        self.uses(buffer.0, Usage::CopyTarget, None)
    }

    /// Adds the pass, which draws to its attachments.
    pub fn render(self, body: impl FnOnce(&mut PassContext, &Context) -> Result<()> + 'a) {
        self.add(PassKind::Render, Box::new(body));
    }

    /// Adds the pass, which dispatches `pipeline` once for each pair of push constants and workgroup counts.
    pub fn compute<T: Pod>(
        self,
        pipeline: ComputePipeline,
        dispatches: impl IntoIterator<Item = (T, UVec3)> + 'a,
    ) {
        self.add(PassKind::Compute, Box::new(move |pass, _| pass.dispatch(&pipeline, dispatches)));
    }

    /// Adds the pass, which clears or copies.
    pub fn transfer(self, body: impl FnOnce(&mut PassContext) -> Result<()> + 'a) {
        self.add(PassKind::Transfer, Box::new(|pass, _| body(pass)));
    }

    fn add(self, kind: PassKind, body: Body<'a, Context>) {
        self.graph.passes.push(Pass { kind, ..self.pass });
        self.graph.bodies.push(body);
    }
}
