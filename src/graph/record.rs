//! Recording a planned graph, and what a pass can do while it is recorded.

use std::ops::Range;
use std::sync::Arc;

use ash::vk;
use bytemuck::Pod;
use glam::{UVec2, UVec3};

use super::declare::{Fate, Pass, Resource, ResourceKind, Use};
use super::plan::{Physical, PlannedAttachment};
use super::usage::{BUFFER_FLAGS, PassKind, Usage};
use super::{BufferId, Graph, ImageId, Plan, Pool};
use crate::vulkan::{
    Attachment, Barrier, Buffer, BufferDesc, BufferSlice, ComputePipeline, Descriptor, DescriptorSet, Frame,
    GraphicsPipeline, Image, ImageRef, Memory, Result, TargetFormats,
};

/// The most of a storage buffer that every device can bind at once. A binding shows no more than this.
pub(crate) const LARGEST_BINDING: u64 = 1 << 27;

enum Backing {
    Image(Arc<Image>),
    Window(ImageRef),
    Buffer(Arc<Buffer>),
}

/// The real resource behind each declared one.
struct Backings<'a> {
    resources: &'a [Resource],
    plan: &'a Plan,
    physicals: Vec<Backing>,
    uniforms: Vec<BufferSlice>,
}

/// What a frame copies to the host. Read it once the frame has finished.
#[derive(Default)]
pub(crate) struct ReadBacks(Vec<(BufferId, u64, Arc<Buffer>)>);

impl ReadBacks {
    pub fn bytes(&self, buffer: BufferId) -> &[u8] {
        let (_, size, backing) =
            self.0.iter().find(|(id, ..)| *id == buffer).expect("a buffer that was read back");
        &backing.contents()[..*size as usize]
    }
}

impl<Context> Graph<'_, Context> {
    /// `window` is the real image behind [`Graph::window`], if that was declared.
    pub fn record(
        self,
        plan: &Plan,
        frame: &mut Frame,
        pool: &mut Pool,
        window: Option<ImageRef>,
        context: &Context,
    ) -> Result<ReadBacks> {
        let back = |physical| back(&self.resources, physical, frame, pool, window);
        let physicals = plan.physicals.iter().map(back).collect::<Result<_>>()?;
        let uniforms = self.uniforms.iter().map(|bytes| frame.stage(bytes)).collect::<Result<_>>()?;
        let backings = Backings { resources: &self.resources, plan, physicals, uniforms };
        pool.end_frame();

        let mut steps = plan.steps.iter().peekable();
        for (index, (pass, body)) in self.passes.iter().zip(self.bodies).enumerate() {
            let Some(step) = steps.next_if(|step| step.pass == index) else { continue };
            frame.region(&pass.name, |frame| {
                backings.record_barriers(frame, &step.barriers);
                let set = backings.descriptor_set(frame, pass)?;
                let run = |frame: &mut Frame, target| {
                    body(&mut PassContext { frame, backings: &backings, pass, set, target }, context)
                };
                if pass.kind != PassKind::Render {
                    return run(frame, None);
                }
                let [color, depth] =
                    [step.color, step.depth].map(|planned| planned.map(|it| backings.attachment(it)));
                frame.render(color, depth, |frame, target| run(frame, Some(target)))
            })?;
            if pass.ends_submission {
                frame.cut()?;
            }
        }
        backings.record_barriers(frame, &plan.final_barriers);
        Ok(backings.read_backs())
    }
}

fn back(
    resources: &[Resource],
    physical: &Physical,
    frame: &Frame,
    pool: &mut Pool,
    window: Option<ImageRef>,
) -> Result<Backing> {
    let Resource { name, kind, fate } = &resources[physical.resource];
    Ok(match *kind {
        ResourceKind::Image { .. } if *fate == Fate::Presented => {
            Backing::Window(window.expect("an image for the window"))
        }
        ResourceKind::Image { desc, .. } => {
            Backing::Image(pool.image(frame.device(), name, desc, physical.image_usage)?)
        }
        ResourceKind::Buffer { size, texels } => {
            let memory = if *fate == Fate::ReadBack { Memory::ReadBack } else { Memory::Device };
            Backing::Buffer(pool.buffer(
                frame.device(),
                name,
                BufferDesc { size, usage: BUFFER_FLAGS, memory, texels },
            )?)
        }
    })
}

impl Backings<'_> {
    fn of(&self, resource: usize) -> &Backing {
        &self.physicals[self.plan.homes[resource].expect("the plan gives a home to all that its steps use")]
    }

    fn image(&self, resource: usize) -> ImageRef {
        match self.of(resource) {
            Backing::Image(image) => Image::as_ref(image),
            Backing::Window(image) => *image,
            Backing::Buffer(_) => unreachable!("an ImageId names an image"),
        }
    }

    /// The buffer, and its declared size.
    fn buffer(&self, resource: usize) -> (&Arc<Buffer>, u64) {
        match (self.of(resource), self.resources[resource].kind) {
            (Backing::Buffer(buffer), ResourceKind::Buffer { size, .. }) => (buffer, size),
            _ => unreachable!("a BufferId names a buffer"),
        }
    }

    fn slice(&self, resource: usize) -> BufferSlice {
        let (buffer, size) = self.buffer(resource);
        buffer.whole().part(0..size)
    }

    fn attachment(
        &self,
        PlannedAttachment { resource, load, store, resolve_to }: PlannedAttachment,
    ) -> Attachment {
        Attachment {
            image: self.image(resource),
            load,
            store,
            resolve_to: resolve_to.map(|it| self.image(it)),
        }
    }

    fn record_barriers(&self, frame: &mut Frame, barriers: &[(usize, Barrier)]) {
        let (mut images, mut buffers) = (Vec::new(), Vec::new());
        for &(resource, barrier) in barriers {
            match self.of(resource) {
                Backing::Buffer(buffer) => buffers.push((buffer.whole(), barrier)),
                Backing::Image(_) | Backing::Window(_) => images.push((self.image(resource), barrier)),
            }
        }
        frame.barriers(&images, &buffers);
    }

    /// Made from the declarations, so a shader cannot reach a resource that the plan does not know of.
    fn descriptor_set(&self, frame: &mut Frame, pass: &Pass) -> Result<Option<DescriptorSet>> {
        let describe = |each: &Use| match each.usage {
            Usage::Sampled => Descriptor::Image(self.image(each.resource)),
            Usage::Texels => Descriptor::Texels(self.buffer(each.resource).0),
            _ => {
                let (buffer, size) = self.buffer(each.resource);
                Descriptor::Storage(buffer.whole().part(each.offset..size.min(each.offset + LARGEST_BINDING)))
            }
        };
        let uniforms =
            pass.uniforms.iter().map(|&(binding, id)| (binding, Descriptor::Uniform(self.uniforms[id.0])));
        let resources = pass.uses.iter().filter_map(|each| Some((each.binding?, describe(each))));
        let bindings: Vec<_> = uniforms.chain(resources).collect();
        (!bindings.is_empty()).then(|| frame.descriptor_set(&pass.name, &bindings)).transpose()
    }

    fn read_backs(&self) -> ReadBacks {
        let read_back = |index| {
            let (buffer, size) = self.buffer(index);
            (BufferId(index), size, buffer.clone())
        };
        ReadBacks(
            (0..self.resources.len())
                .filter(|&i| self.resources[i].fate == Fate::ReadBack)
                .map(read_back)
                .collect(),
        )
    }
}

/// The commands that a pass may record. Barriers and render passes are not among them.
pub(crate) struct PassContext<'p, 'f> {
    frame: &'p mut Frame<'f>,
    backings: &'p Backings<'p>,
    pass: &'p Pass,
    set: Option<DescriptorSet>,
    target: Option<TargetFormats>,
}

impl PassContext<'_, '_> {
    fn declared(&self, resource: usize, usage: Usage) -> usize {
        assert!(
            self.pass.uses.iter().any(|each| (each.resource, each.usage) == (resource, usage)),
            "pass \"{}\" uses \"{}\" as {usage:?} without declaring it",
            self.pass.name,
            self.backings.resources[resource].name,
        );
        resource
    }

    /// Binds `pipeline` with the pass's own set, if it has bindings, and then `next_set`.
    pub fn bind(&mut self, pipeline: &GraphicsPipeline, next_set: Option<DescriptorSet>) -> Result<()> {
        let sets: Vec<_> = self.set.into_iter().chain(next_set).collect();
        self.frame.bind_graphics(pipeline, self.target.expect("only a render pass draws"), &sets)
    }

    pub fn push<T: Pod>(&mut self, constants: &T) {
        self.frame.push(constants);
    }

    pub fn scissor(&mut self, corner: UVec2, size: UVec2) {
        self.frame.scissor(corner, size);
    }

    pub fn cull(&mut self, faces: vk::CullModeFlags, front: vk::FrontFace) {
        self.frame.cull(faces, front);
    }

    pub fn bind_vertices(&mut self, stream: u32, vertices: BufferSlice) {
        self.frame.bind_vertices(stream, vertices);
    }

    /// Binds vertices that change from frame to frame. There must be at least one.
    pub fn bind_vertex_data<T: Pod>(&mut self, stream: u32, vertices: &[T]) -> Result<()> {
        let staged = self.frame.stage(bytemuck::cast_slice(vertices))?;
        self.frame.bind_vertices(stream, staged);
        Ok(())
    }

    /// Draws one instance with indices that change from frame to frame.
    pub fn draw_index_data(&mut self, indices: &[u32]) -> Result<()> {
        let staged = self.frame.stage(bytemuck::cast_slice(indices))?;
        self.frame.draw_indexed(staged, 0..1);
        Ok(())
    }

    pub fn draw(&mut self, vertices: u32, instances: Range<u32>) {
        self.frame.draw(vertices, instances);
    }

    pub fn draw_indexed(&mut self, indices: BufferSlice, instances: Range<u32>) {
        self.frame.draw_indexed(indices, instances);
    }

    pub(super) fn dispatch<T: Pod>(
        &mut self,
        pipeline: &ComputePipeline,
        dispatches: impl IntoIterator<Item = (T, UVec3)>,
    ) -> Result<()> {
        self.frame.bind_compute(pipeline, self.set.as_slice())?;
        for (constants, groups) in dispatches {
            self.frame.push(&constants);
            self.frame.dispatch(groups);
        }
        Ok(())
    }

    pub(super) fn zero(&mut self, buffer: BufferId) {
        self.frame.zero_buffer(self.backings.slice(self.declared(buffer.0, Usage::CopyTarget)));
    }

    /// Copies `values` from the host into `buffer`, starting at element `first`.
    pub fn upload<T: Pod>(&mut self, buffer: BufferId, first: u32, values: &[T]) -> Result<()> {
        if !values.is_empty() {
            let offset = u64::from(first) * size_of::<T>() as u64;
            let target = self.backings.slice(self.declared(buffer.0, Usage::CopyTarget));
            let staged = self.frame.stage(bytemuck::cast_slice(values))?;
            self.frame.copy_buffer(staged, target.part(offset..offset + size_of_val(values) as u64));
        }
        Ok(())
    }

    pub(super) fn copy_buffer(&mut self, from: BufferId, to: BufferId) -> Result<()> {
        self.frame.copy_buffer(self.backings.slice(from.0), self.backings.slice(to.0));
        Ok(())
    }

    pub(super) fn copy_image(&mut self, from: ImageId, to: BufferId) -> Result<()> {
        self.frame.copy_image_to_buffer(self.backings.image(from.0), self.backings.slice(to.0));
        Ok(())
    }
}
