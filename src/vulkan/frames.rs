//! Frames in flight: the host records one while the device draws the one before.

use std::sync::Arc;

use ash::vk;

use super::descriptors::{DescriptorPools, SetLayouts};
use super::device::Owned;
use super::error::Context;
use super::pipeline::Pipelines;
use super::timers::Timers;
use super::upload::Staging;
use super::{Device, GpuSpan, Result, SwapchainImage};

pub(crate) const FRAMES_IN_FLIGHT: usize = 2;

/// Counts submitted frames, from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct FrameNumber(u64);

impl FrameNumber {
    pub(super) const LAST: Self = Self(u64::MAX);

    /// Which of the [`FRAMES_IN_FLIGHT`] copies of a per-frame resource is this frame's.
    fn slot(self) -> usize {
        self.0 as usize % FRAMES_IN_FLIGHT
    }
}

/// All that one frame in flight has to itself.
pub(super) struct Slot {
    pool: Owned<vk::CommandPool>,
    /// One for each submission that the frame is cut into.
    command_buffers: Vec<vk::CommandBuffer>,
    used_command_buffers: usize,
    fence: Owned<vk::Fence>,
    in_flight: Option<FrameNumber>,
    pub descriptors: DescriptorPools,
    pub staging: Staging,
    pub timers: Timers,
}

/// A device has one of these.
pub(crate) struct Frames {
    device: Arc<Device>,
    slots: Vec<Slot>,
    submitted: FrameNumber,
    pipelines: Pipelines,
    set_layouts: SetLayouts,
}

/// A frame that is being recorded. Its commands are in the other files of this module.
pub(crate) struct Frame<'a> {
    pub(super) device: &'a Arc<Device>,
    pub(super) slot: &'a mut Slot,
    pub(super) pipelines: &'a mut Pipelines,
    pub(super) set_layouts: &'a mut SetLayouts,
    pub(super) commands: vk::CommandBuffer,
    pub(super) bound_layout: vk::PipelineLayout,
    /// Where each submission but the last ends.
    cuts: Vec<vk::CommandBuffer>,
    number: FrameNumber,
    submitted: &'a mut FrameNumber,
}

impl Frames {
    pub fn new(device: Arc<Device>) -> Result<Self> {
        let slots = (0..FRAMES_IN_FLIGHT).map(|index| Slot::new(&device, index)).collect::<Result<_>>()?;
        let (pipelines, set_layouts) = Default::default();
        Ok(Self { device, slots, submitted: FrameNumber::default(), pipelines, set_layouts })
    }

    #[cfg(test)]
    pub fn pipeline_count(&self) -> usize {
        self.pipelines.count()
    }

    /// Waits for `frame` and returns the times of its regions, the first time that it is asked.
    pub fn finish(&mut self, frame: FrameNumber) -> Result<Vec<GpuSpan>> {
        let slot = &mut self.slots[frame.slot()];
        if slot.in_flight != Some(frame) {
            return Ok(Vec::new());
        }
        // SAFETY: the fence was submitted with the frame.
        unsafe { self.device.raw.wait_for_fences(&[slot.fence.raw], true, u64::MAX) }
            .trying_to("finish a frame")?;
        slot.in_flight = None;
        // SAFETY: a fence signals after all that was submitted before it, so earlier frames are done too.
        unsafe { self.device.frame_finished(frame) };
        slot.timers.read(&self.device)
    }

    /// Starts a frame, waiting first for the one whose slot it takes. Dropping it abandons it.
    pub fn begin(&mut self) -> Result<Frame<'_>> {
        let number = FrameNumber(self.submitted.0 + 1);
        if let Some(earlier) = self.slots[number.slot()].in_flight {
            self.finish(earlier)?;
        }
        let Self { device, slots, submitted, pipelines, set_layouts } = self;
        device.frame_begun(number);
        let slot = &mut slots[number.slot()];
        slot.reset(device)?;
        let commands = slot.begin_commands(device)?;
        let (bound_layout, cuts) = Default::default();
        Ok(Frame { device, slot, pipelines, set_layouts, commands, bound_layout, cuts, number, submitted })
    }
}

impl Slot {
    fn new(device: &Arc<Device>, index: usize) -> Result<Self> {
        let info = vk::CommandPoolCreateInfo::default()
            .flags(vk::CommandPoolCreateFlags::TRANSIENT)
            .queue_family_index(device.adapter.queue_family);
        Ok(Self {
            // SAFETY: the family is that of the device's queue.
            pool: device.own(&format!("frame {index} command pool"), unsafe {
                device.raw.create_command_pool(&info, None)
            })?,
            // SAFETY: the description is complete.
            fence: device.own(&format!("frame {index} finished"), unsafe {
                device.raw.create_fence(&Default::default(), None)
            })?,
            command_buffers: Vec::new(),
            used_command_buffers: 0,
            in_flight: None,
            descriptors: DescriptorPools::default(),
            staging: Staging::default(),
            timers: Timers::default(),
        })
    }

    fn reset(&mut self, device: &Device) -> Result<()> {
        assert!(self.in_flight.is_none());
        // SAFETY: no frame of this slot is in flight.
        unsafe {
            device
                .raw
                .reset_command_pool(self.pool.raw, Default::default())
                .trying_to("reset a command pool")?;
            self.descriptors.reset(device)?;
        }
        self.used_command_buffers = 0;
        self.staging.reset();
        self.timers.reset();
        Ok(())
    }

    fn begin_commands(&mut self, device: &Device) -> Result<vk::CommandBuffer> {
        if self.used_command_buffers == self.command_buffers.len() {
            let info =
                vk::CommandBufferAllocateInfo::default().command_pool(self.pool.raw).command_buffer_count(1);
            // SAFETY: `&mut self` gives sole use of the pool.
            let commands = unsafe { device.raw.allocate_command_buffers(&info) }
                .trying_to("allocate a command buffer")?[0];
            device.name(commands, "frame commands");
            self.command_buffers.push(commands);
        }
        let commands = self.command_buffers[self.used_command_buffers];
        self.used_command_buffers += 1;
        let info = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: the buffer is new, or was reset with its pool.
        unsafe { device.raw.begin_command_buffer(commands, &info) }.trying_to("begin a command buffer")?;
        Ok(commands)
    }
}

impl<'a> Frame<'a> {
    pub fn device(&self) -> &'a Arc<Device> {
        self.device
    }

    /// Puts what follows into a submission of its own. A driver's watchdog times each one by itself.
    pub fn cut(&mut self) -> Result<()> {
        self.end_commands()?;
        self.commands = self.slot.begin_commands(self.device)?;
        Ok(())
    }

    fn end_commands(&mut self) -> Result<()> {
        self.cuts.push(self.commands);
        // SAFETY: the buffer is recording, outside a render pass.
        unsafe { self.device.raw.end_command_buffer(self.commands) }.trying_to("record a frame")
    }

    /// Hands the frame to the device. If it draws to a `window`, it waits for that image to be free.
    pub fn submit(mut self, window: Option<&mut SwapchainImage>) -> Result<FrameNumber> {
        self.end_commands()?;
        let semaphore = |raw, stages| vk::SemaphoreSubmitInfo::default().semaphore(raw).stage_mask(stages);
        let semaphores = window.map(SwapchainImage::hand_over);
        let wait =
            semaphores.map(|(free, _)| semaphore(free, vk::PipelineStageFlags2::COLOR_ATTACHMENT_OUTPUT));
        let signal = semaphores.map(|(_, drawn)| semaphore(drawn, vk::PipelineStageFlags2::ALL_COMMANDS));

        let (raw, fence) = (&self.device.raw, self.slot.fence.raw);
        // SAFETY: the fence is not in flight. Resetting it only now means an abandoned frame leaves none to wait for.
        unsafe { raw.reset_fences(&[fence]) }.trying_to("reset a fence")?;
        for (index, &commands) in self.cuts.iter().enumerate() {
            let is_last = index + 1 == self.cuts.len();
            let commands = [vk::CommandBufferSubmitInfo::default().command_buffer(commands)];
            let info = vk::SubmitInfo2::default()
                .command_buffer_infos(&commands)
                .wait_semaphore_infos(if index == 0 { wait.as_slice() } else { &[] })
                .signal_semaphore_infos(if is_last { signal.as_slice() } else { &[] });
            let fence = if is_last { fence } else { vk::Fence::null() };
            // SAFETY: the lock gives sole use of the queue, and all that the commands use outlives them.
            let submitted = unsafe { raw.queue_submit2(*self.device.queue(), &[info], fence) };
            if submitted.is_err() {
                // The slot will be used again, with no fence to say when its earlier submissions are done.
                let _ = self.device.wait_idle();
            }
            submitted.trying_to("submit a frame")?;
        }
        self.slot.in_flight = Some(self.number);
        *self.submitted = self.number;
        Ok(self.number)
    }
}
