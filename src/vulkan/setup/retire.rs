//! Objects that have been dropped, and that a frame in flight may still be using.

use std::collections::VecDeque;

use ash::{khr, vk};
use gpu_allocator::vulkan::{Allocation, Allocator};

pub(crate) const FRAMES_IN_FLIGHT: usize = 2;

/// Counts submitted frames, from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct FrameNumber(pub(in crate::vulkan) u64);

impl FrameNumber {
    pub(in crate::vulkan) const LAST: Self = Self(u64::MAX);
}

pub(in crate::vulkan) enum Retired {
    Memory(Allocation),
    Buffer(vk::Buffer),
    BufferView(vk::BufferView),
    Image(vk::Image),
    ImageView(vk::ImageView),
    Sampler(vk::Sampler),
    ShaderModule(vk::ShaderModule),
    Pipeline(vk::Pipeline),
    PipelineLayout(vk::PipelineLayout),
    SetLayout(vk::DescriptorSetLayout),
    DescriptorPool(vk::DescriptorPool),
    CommandPool(vk::CommandPool),
    QueryPool(vk::QueryPool),
    Fence(vk::Fence),
    Semaphore(vk::Semaphore),
    PipelineCache(vk::PipelineCache),
    AccelerationStructure(vk::AccelerationStructureKHR),
}

/// A handle that the queue knows how to destroy.
pub(in crate::vulkan) trait Retire: vk::Handle + Copy {
    fn retired(self) -> Retired;
}

macro_rules! retire_as {
    ($($handle:ident => $variant:ident),* $(,)?) => {$(
        impl Retire for vk::$handle {
            fn retired(self) -> Retired {
                Retired::$variant(self)
            }
        }
    )*};
}

retire_as! {
    Buffer => Buffer, BufferView => BufferView, Image => Image, ImageView => ImageView, Sampler => Sampler,
    ShaderModule => ShaderModule, Pipeline => Pipeline, PipelineLayout => PipelineLayout,
    DescriptorSetLayout => SetLayout, DescriptorPool => DescriptorPool, CommandPool => CommandPool,
    QueryPool => QueryPool, Fence => Fence, Semaphore => Semaphore, PipelineCache => PipelineCache,
    AccelerationStructureKHR => AccelerationStructure,
}

#[derive(Default)]
pub(in crate::vulkan) struct RetireQueue {
    /// The frame that was begun last: no later one can have seen what is dropped now.
    pub latest_frame: FrameNumber,
    waiting: VecDeque<(FrameNumber, Retired)>,
}

impl RetireQueue {
    pub fn push(&mut self, object: Retired) {
        self.waiting.push_back((self.latest_frame, object));
    }

    /// # Safety
    /// Every frame up to `finished` has finished on `device`, which made all the objects.
    pub unsafe fn destroy_up_to(
        &mut self,
        finished: FrameNumber,
        device: &ash::Device,
        acceleration_structures: Option<&khr::acceleration_structure::Device>,
        allocator: &mut Allocator,
    ) {
        while let Some((_, object)) = self.waiting.pop_front_if(|(frame, _)| *frame <= finished) {
            // SAFETY: its owner is gone, and so is the last frame that could have used it.
            unsafe {
                match object {
                    // Freeing fails only for an allocation that another allocator made.
                    Retired::Memory(allocation) => drop(allocator.free(allocation)),
                    Retired::Buffer(raw) => device.destroy_buffer(raw, None),
                    Retired::BufferView(raw) => device.destroy_buffer_view(raw, None),
                    Retired::Image(raw) => device.destroy_image(raw, None),
                    Retired::ImageView(raw) => device.destroy_image_view(raw, None),
                    Retired::Sampler(raw) => device.destroy_sampler(raw, None),
                    Retired::ShaderModule(raw) => device.destroy_shader_module(raw, None),
                    Retired::Pipeline(raw) => device.destroy_pipeline(raw, None),
                    Retired::PipelineLayout(raw) => device.destroy_pipeline_layout(raw, None),
                    Retired::SetLayout(raw) => device.destroy_descriptor_set_layout(raw, None),
                    Retired::DescriptorPool(raw) => device.destroy_descriptor_pool(raw, None),
                    Retired::CommandPool(raw) => device.destroy_command_pool(raw, None),
                    Retired::QueryPool(raw) => device.destroy_query_pool(raw, None),
                    Retired::Fence(raw) => device.destroy_fence(raw, None),
                    Retired::Semaphore(raw) => device.destroy_semaphore(raw, None),
                    Retired::PipelineCache(raw) => device.destroy_pipeline_cache(raw, None),
                    Retired::AccelerationStructure(raw) => {
                        acceleration_structures
                            .iter()
                            .for_each(|it| it.destroy_acceleration_structure(raw, None));
                    }
                }
            }
        }
    }
}
