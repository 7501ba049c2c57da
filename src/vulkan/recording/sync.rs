//! Barriers.

use ash::vk;

use crate::vulkan::{BufferSlice, Frame, ImageRef};

/// How a resource is being used. Buffers ignore the layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct State {
    pub stages: vk::PipelineStageFlags2,
    pub access: vk::AccessFlags2,
    pub layout: vk::ImageLayout,
}

impl State {
    pub const fn new(
        stages: vk::PipelineStageFlags2,
        access: vk::AccessFlags2,
        layout: vk::ImageLayout,
    ) -> Self {
        Self { stages, access, layout }
    }
}

/// Makes one use of a resource wait for another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Barrier {
    pub from: State,
    pub to: State,
}

impl Barrier {
    pub(in crate::vulkan) fn for_levels(
        self,
        image: vk::Image,
        levels: vk::ImageSubresourceRange,
    ) -> vk::ImageMemoryBarrier2<'static> {
        vk::ImageMemoryBarrier2::default()
            .src_stage_mask(self.from.stages)
            .src_access_mask(self.from.access)
            .old_layout(self.from.layout)
            .dst_stage_mask(self.to.stages)
            .dst_access_mask(self.to.access)
            .new_layout(self.to.layout)
            .src_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .image(image)
            .subresource_range(levels)
    }

    fn for_buffer(self, slice: BufferSlice) -> vk::BufferMemoryBarrier2<'static> {
        vk::BufferMemoryBarrier2::default()
            .src_stage_mask(self.from.stages)
            .src_access_mask(self.from.access)
            .dst_stage_mask(self.to.stages)
            .dst_access_mask(self.to.access)
            .src_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .buffer(slice.buffer)
            .offset(slice.offset)
            .size(slice.size)
    }
}

impl Frame<'_> {
    /// Records all the barriers as one command.
    pub fn barriers(&mut self, images: &[(ImageRef, Barrier)], buffers: &[(BufferSlice, Barrier)]) {
        let images = images.iter().map(|(image, barrier)| {
            barrier.for_levels(image.image, image.desc.levels_from(image.first_level))
        });
        let buffers = buffers.iter().map(|&(slice, barrier)| barrier.for_buffer(slice));
        self.raw_barriers(&images.collect::<Vec<_>>(), &buffers.collect::<Vec<_>>());
    }

    /// Has the next dispatch wait for all that earlier ones read and write.
    pub fn wait_for_dispatches(&mut self) {
        let (stage, access) = (vk::PipelineStageFlags2::COMPUTE_SHADER, vk::AccessFlags2::SHADER_WRITE);
        let barrier =
            vk::MemoryBarrier2::default().src_stage_mask(stage).src_access_mask(access).dst_stage_mask(stage);
        let barrier = [barrier.dst_access_mask(access | vk::AccessFlags2::SHADER_READ)];
        let info = vk::DependencyInfo::default().memory_barriers(&barrier);
        // SAFETY: the frame is recording, outside a render pass.
        unsafe { self.device.raw.cmd_pipeline_barrier2(self.commands, &info) }
    }

    pub(in crate::vulkan) fn raw_barriers(
        &mut self,
        images: &[vk::ImageMemoryBarrier2],
        buffers: &[vk::BufferMemoryBarrier2],
    ) {
        if images.is_empty() && buffers.is_empty() {
            return;
        }
        let info =
            vk::DependencyInfo::default().image_memory_barriers(images).buffer_memory_barriers(buffers);
        // SAFETY: the frame is recording, and the resources outlive it.
        unsafe { self.device.raw.cmd_pipeline_barrier2(self.commands, &info) }
    }
}
