//! What a pass can do while it is recorded.

use std::any::type_name;
use std::ops::Range;

use ash::vk;
use bytemuck::Pod;
use glam::{IVec2, UVec2};

use super::backings::Backings;
use super::pass::{Pass, Use};
use super::usage::Usage;
use super::{BufferId, ImageId};
use crate::vulkan::{BufferSlice, BuildJob, DescriptorSet, Frame, PipelineDesc, Result, Work};

/// The commands that a pass may record. Barriers and render passes are not among them.
pub(crate) struct PassContext<'p, 'f> {
    pub(super) frame: &'p mut Frame<'f>,
    pub(super) backings: &'p Backings<'p>,
    pub(super) pass: &'p Pass,
    pub(super) pipelines: &'p [Option<PipelineDesc>],
    pub(super) set: Option<DescriptorSet>,
}

/// How many threads that each do `work` go into one dispatch. It is a whole number of any workgroup.
pub(crate) fn threads_per_dispatch(work: Work, per_submission: Work) -> u32 {
    // Every device allows 65,535 workgroups, and none of ours is smaller than 32 or larger than 128.
    (per_submission.0 / work.0.max(1) / 128).clamp(1, 65_535 / 4) as u32 * 128
}

impl<'p> PassContext<'p, '_> {
    /// The one of this type that the graph was recorded with. A pass is declared before there is a device.
    pub fn resident<T: 'static>(&self) -> &'p T {
        let found = self.backings.borrowed.residents.iter().find_map(|it| it.downcast_ref());
        found.unwrap_or_else(|| unreachable!("pass \"{}\" needs a {}", self.pass.name, type_name::<T>()))
    }

    fn assert_declared(&self, each: Use) {
        assert!(
            self.pass.uses.contains(&each),
            "pass \"{}\" uses \"{}\" as {:?} without declaring it",
            self.pass.name,
            self.backings.resources[each.resource].name,
            each.usage,
        );
    }

    fn declared(&self, buffer: BufferId, usage: Usage) -> BufferSlice {
        self.assert_declared(Use::of_buffer(buffer, usage));
        self.backings.slice(buffer)
    }

    fn pipeline(&self, state: usize) -> &PipelineDesc {
        self.pipelines[state].as_ref().expect("a pass binds only the states that it declared")
    }

    pub fn has_state(&self, state: usize) -> bool {
        self.pipelines[state].is_some()
    }

    /// Binds the pipeline of the pass's state number `state`, with the pass's own set and then `draw_set`.
    pub fn bind(&mut self, state: usize, draw_set: Option<DescriptorSet>) {
        let (pipeline, sets) =
            (self.pipeline(state).clone(), Vec::from_iter(self.set.into_iter().chain(draw_set)));
        self.frame.bind(&pipeline, &sets);
    }

    pub fn push<T: Pod>(&mut self, constants: &T) {
        self.frame.push(constants);
    }

    pub fn viewport(&mut self, corner: IVec2, size: UVec2) {
        self.frame.viewport(corner, size);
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

    pub fn bind_vertex_buffer(&mut self, stream: u32, vertices: BufferId) {
        self.frame.bind_vertices(stream, self.declared(vertices, Usage::Vertices));
    }

    /// The jobs' offsets are into `vertices`.
    pub fn build_acceleration_structures(&mut self, jobs: &[BuildJob], vertices: BufferId) -> Result<()> {
        self.declared(vertices, Usage::StructureInput);
        self.frame.build_structures(jobs, Some(self.backings.buffer(vertices.resource).0))
    }

    /// Binds vertices that change from frame to frame. There must be at least one.
    pub fn bind_vertex_data<T: Pod>(&mut self, stream: u32, vertices: &[T]) -> Result<()> {
        let staged = self.frame.frame_data(bytemuck::cast_slice(vertices))?;
        self.frame.bind_vertices(stream, staged);
        Ok(())
    }

    /// Draws one instance with indices that change from frame to frame.
    pub fn draw_index_data(&mut self, indices: &[u32]) -> Result<()> {
        let staged = self.frame.frame_data(bytemuck::cast_slice(indices))?;
        self.frame.draw_indexed(staged, 0..1);
        Ok(())
    }

    pub fn draw(&mut self, vertices: Range<u32>, instances: Range<u32>) {
        self.frame.draw(vertices, instances);
    }

    pub fn draw_indexed(&mut self, indices: BufferSlice, instances: Range<u32>) {
        self.frame.draw_indexed(indices, instances);
    }

    /// Draws by the command at the start of `command`.
    pub fn draw_indirect(&mut self, indices: Option<BufferSlice>, command: BufferId) {
        self.frame.draw_indirect(indices, self.declared(command, Usage::Indirect));
    }

    /// Runs `threads` that each do `work`, in as many dispatches and submissions as that needs. With
    /// `groups`, dispatch number i takes its size from the 16 bytes there that follow the first 16 (i + 1).
    pub(super) fn dispatch(
        &mut self,
        push: &impl Pod,
        threads: u32,
        work: Work,
        groups: Option<BufferId>,
    ) -> Result<()> {
        let per_dispatch = threads_per_dispatch(work, self.frame.device().per_submission());
        for (index, first) in (1..).zip((0..threads.max(1)).step_by(per_dispatch as usize)) {
            let part = first..threads.min(first + per_dispatch);
            self.frame.spend(Work(work.0 * part.len() as u64))?;
            if first > 0 {
                // The parts of a pass keep to their own elements, but share its buffers.
                self.frame.wait_for_dispatches();
            }
            self.bind(0, None);
            self.frame.push(push);
            match groups {
                Some(it) => self
                    .frame
                    .dispatch_indirect(part, self.declared(it.starting_at(16 * index), Usage::Indirect)),
                None => self.frame.dispatch(part, self.pipeline(0).shader.variant.workgroup_size),
            }
        }
        Ok(())
    }

    pub(super) fn zero(&mut self, buffer: BufferId) {
        self.frame.zero_buffer(self.declared(buffer, Usage::CopyTarget));
    }

    /// Copies `values` from the host into `buffer`, starting at element `first`.
    pub fn upload<T: Pod>(&mut self, buffer: BufferId, first: u32, values: &[T]) -> Result<()> {
        let target =
            self.declared(buffer.starting_at(u64::from(first) * size_of::<T>() as u64), Usage::CopyTarget);
        self.frame.upload(target, bytemuck::cast_slice(values))
    }

    /// Copies whole rows of `pixels`, one `T` each, from the host into `image`. Rows are counted on through
    /// its layers.
    pub fn upload_pixels<T: Pod>(&mut self, image: ImageId, first_row: u32, pixels: &[T]) -> Result<()> {
        self.assert_declared(Use::of_image(image, Usage::CopyTarget));
        self.frame.upload_rows(self.backings.image(image), first_row, pixels)
    }

    pub(super) fn copy_buffer(&mut self, from: BufferId, to: BufferId) -> Result<()> {
        self.frame.copy_buffer(self.backings.slice(from), self.backings.slice(to));
        Ok(())
    }

    pub(super) fn copy_image(&mut self, from: ImageId, to: BufferId) -> Result<()> {
        self.frame.copy_image_to_buffer(self.backings.image(from), self.backings.slice(to));
        Ok(())
    }
}
