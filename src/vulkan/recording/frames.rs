//! Frames in flight: the host records one while the device draws the one before.

use std::ffi::CString;
use std::path::Path;
use std::sync::Arc;

use ash::vk;

use super::timers::Timers;
use crate::vulkan::error::Context;
use crate::vulkan::programs::descriptors::DescriptorPools;
use crate::vulkan::resources::staging::Staging;
use crate::vulkan::setup::device::{Owned, c_string};
use crate::vulkan::{
    Descriptor, DescriptorSet, Device, FRAMES_IN_FLIGHT, FrameNumber, GpuSpan, Pipelines, Result, Slot,
    SwapchainImage, Work,
};

/// All that one frame in flight has to itself.
pub(in crate::vulkan) struct InFlight {
    pool: Owned<vk::CommandPool>,
    /// One for each submission that the frame is cut into.
    command_buffers: Vec<vk::CommandBuffer>,
    used_command_buffers: usize,
    fence: Owned<vk::Fence>,
    in_flight: Option<FrameNumber>,
    pub descriptors: DescriptorPools,
    pub frame_data: Staging,
    pub staging: Staging,
    pub timers: Timers,
}

/// A device has one of these.
pub(crate) struct Frames {
    device: Arc<Device>,
    slots: Vec<InFlight>,
    submitted: FrameNumber,
    pub pipelines: Pipelines,
}

/// A frame that is being recorded. Its commands are in the other files of this module.
pub(crate) struct Frame<'a> {
    pub(in crate::vulkan) device: &'a Arc<Device>,
    pub(in crate::vulkan) slot: &'a mut InFlight,
    pub(in crate::vulkan) pipelines: &'a mut Pipelines,
    pub(in crate::vulkan) commands: vk::CommandBuffer,
    pub(in crate::vulkan) bound_layout: vk::PipelineLayout,
    /// Where each submission but the last ends.
    recorded: Vec<vk::CommandBuffer>,
    /// What each submission so far holds; the last is the one being recorded.
    work: Vec<Work>,
    /// Of the region that is being recorded.
    label: Option<CString>,
    number: FrameNumber,
    submitted: &'a mut FrameNumber,
}

fn slot_of(frame: FrameNumber) -> usize {
    frame.0 as usize % FRAMES_IN_FLIGHT
}

impl Frames {
    pub fn new(device: Arc<Device>, cache_folder: Option<&Path>) -> Result<Self> {
        let slots =
            (0..FRAMES_IN_FLIGHT).map(|index| InFlight::new(&device, index)).collect::<Result<_>>()?;
        let pipelines = Pipelines::new(device.clone(), cache_folder)?;
        Ok(Self { device, slots, submitted: FrameNumber::default(), pipelines })
    }

    /// Waits for `frame` and returns the times of its regions, the first time that it is asked.
    pub fn finish(&mut self, frame: FrameNumber) -> Result<Vec<GpuSpan>> {
        let slot = &mut self.slots[slot_of(frame)];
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

    /// Waits for the device, and frees all that has been dropped, such as what an abandoned frame had made.
    pub fn reclaim_memory(&mut self) -> Result<()> {
        self.device.wait_idle()?;
        // SAFETY: the device is idle, and `&mut self` shows that no frame is being recorded.
        unsafe { self.device.frame_finished(FrameNumber::LAST) };
        Ok(())
    }

    /// Starts a frame, waiting first for the one whose slot it takes. Dropping it abandons it.
    pub fn begin(&mut self, is_timed: bool) -> Result<Frame<'_>> {
        let number = FrameNumber(self.submitted.0 + 1);
        if let Some(earlier) = self.slots[slot_of(number)].in_flight {
            self.finish(earlier)?;
        }
        let Self { device, slots, submitted, pipelines } = self;
        device.frame_begun(number);
        let slot = &mut slots[slot_of(number)];
        slot.reset(device, is_timed)?;
        let commands = slot.begin_commands(device)?;
        let (bound_layout, recorded, label) = Default::default();
        let work = vec![Work::NONE];
        Ok(Frame {
            device,
            slot,
            pipelines,
            commands,
            bound_layout,
            recorded,
            work,
            label,
            number,
            submitted,
        })
    }
}

impl InFlight {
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
            frame_data: Staging::for_frame_data(),
            staging: Staging::for_copies(device.simulation().small_budgets),
            timers: Timers::default(),
        })
    }

    fn reset(&mut self, device: &Device, is_timed: bool) -> Result<()> {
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
        self.frame_data.reset();
        self.timers.reset(is_timed);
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

    /// A set with one descriptor for each of `slots`.
    pub fn descriptor_set(
        &mut self,
        name: &str,
        slots: &[Slot],
        with: &[Descriptor],
    ) -> Result<DescriptorSet> {
        assert_eq!(slots.len(), with.len(), "the descriptors of \"{name}\"");
        let layout = self.pipelines.set_layouts.get(self.device, name, slots)?;
        let set = self.slot.descriptors.allocate(self.device, layout)?;
        self.device.name(set.raw, name);
        for (binding, (slot, &descriptor)) in (0..).zip(slots.iter().zip(with)) {
            set.write(self.device, binding, slot.kind, descriptor)?;
        }
        Ok(set)
    }

    /// Records `body` as a region with a label, for RenderDoc, and a timer.
    pub fn region(&mut self, name: &str, body: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let timer = self.slot.timers.add(self.device, name)?;
        self.label = Some(c_string(name));
        self.begin_label();
        if let Some((pool, query)) = timer {
            // SAFETY: the frame is recording outside a render pass, and the two queries are this region's own.
            unsafe { self.device.raw.cmd_reset_query_pool(self.commands, pool, query, 2) };
            self.write_timestamp(pool, query);
        }
        body(self)?;
        timer.into_iter().for_each(|(pool, query)| self.write_timestamp(pool, query + 1));
        self.end_label();
        self.label = None;
        Ok(())
    }

    fn write_timestamp(&self, pool: vk::QueryPool, query: u32) {
        let stages = vk::PipelineStageFlags2::ALL_COMMANDS;
        // SAFETY: the frame is recording, and the query has been reset.
        unsafe { self.device.raw.cmd_write_timestamp2(self.commands, stages, pool, query) }
    }

    fn begin_label(&self) {
        if let Some((debug_utils, name)) = self.device.debug_utils.as_ref().zip(self.label.as_ref()) {
            let label = vk::DebugUtilsLabelEXT::default().label_name(name);
            // SAFETY: the frame is recording.
            unsafe { debug_utils.cmd_begin_debug_utils_label(self.commands, &label) }
        }
    }

    fn end_label(&self) {
        if let Some(debug_utils) = self.device.debug_utils.as_ref().filter(|_| self.label.is_some()) {
            // SAFETY: the label was begun in this command buffer.
            unsafe { debug_utils.cmd_end_debug_utils_label(self.commands) }
        }
    }

    /// Announces `work`, outside a render pass. If it would overfill this submission, it starts another,
    /// which a driver's watchdog times by itself. Nothing is bound after that.
    pub fn spend(&mut self, work: Work) -> Result<()> {
        let so_far = self.work.last().copied().unwrap_or_default();
        if work != Work::NONE && so_far != Work::NONE && so_far + work > self.device.per_submission() {
            self.split()?;
        }
        self.work.last_mut().into_iter().for_each(|so_far| *so_far = *so_far + work);
        Ok(())
    }

    /// What each of the frame's submissions holds so far.
    pub fn submissions(&self) -> &[Work] {
        &self.work
    }

    fn split(&mut self) -> Result<()> {
        // Vulkan lets a label span command buffers, but Mesa 22 crashes on one that does.
        self.end_label();
        self.end_commands()?;
        self.commands = self.slot.begin_commands(self.device)?;
        self.begin_label();
        self.work.push(Work::NONE);
        Ok(())
    }

    /// Runs all that has been recorded and waits for it, which frees the staging memory.
    pub(in crate::vulkan) fn flush(&mut self) -> Result<()> {
        self.split()?;
        for commands in std::mem::take(&mut self.recorded) {
            self.submit_one(commands, vk::SubmitInfo2::default(), vk::Fence::null())?;
        }
        self.device.wait_idle()?;
        self.slot.staging.rewind();
        Ok(())
    }

    fn end_commands(&mut self) -> Result<()> {
        self.recorded.push(self.commands);
        // SAFETY: the buffer is recording, outside a render pass.
        unsafe { self.device.raw.end_command_buffer(self.commands) }.trying_to("record a frame")
    }

    /// Hands the frame to the device. Only its last submission may draw to the `window`.
    pub fn submit(mut self, window: Option<&mut SwapchainImage>) -> Result<FrameNumber> {
        if self.device.simulation().lost_at_frame == Some(self.number.0) {
            return Err(vk::Result::ERROR_DEVICE_LOST).trying_to("submit a frame");
        }
        self.end_commands()?;
        let semaphore = |raw, stages| vk::SemaphoreSubmitInfo::default().semaphore(raw).stage_mask(stages);
        let semaphores = window.map(SwapchainImage::hand_over);
        let wait =
            semaphores.map(|(free, _)| semaphore(free, vk::PipelineStageFlags2::COLOR_ATTACHMENT_OUTPUT));
        let signal = semaphores.map(|(_, drawn)| semaphore(drawn, vk::PipelineStageFlags2::ALL_COMMANDS));

        let fence = self.slot.fence.raw;
        // SAFETY: the fence is not in flight. Resetting it only now means an abandoned frame leaves none to wait for.
        unsafe { self.device.raw.reset_fences(&[fence]) }.trying_to("reset a fence")?;
        for &commands in &self.recorded[..self.recorded.len() - 1] {
            self.submit_one(commands, vk::SubmitInfo2::default(), vk::Fence::null())?;
        }
        let last = vk::SubmitInfo2::default().wait_semaphore_infos(wait.as_slice());
        self.submit_one(self.commands, last.signal_semaphore_infos(signal.as_slice()), fence)?;
        self.slot.in_flight = Some(self.number);
        *self.submitted = self.number;
        Ok(self.number)
    }

    fn submit_one(&self, commands: vk::CommandBuffer, info: vk::SubmitInfo2, fence: vk::Fence) -> Result<()> {
        let commands = [vk::CommandBufferSubmitInfo::default().command_buffer(commands)];
        let info = [info.command_buffer_infos(&commands)];
        // SAFETY: the lock gives sole use of the queue, and all that the commands use outlives them.
        let submitted = unsafe { self.device.raw.queue_submit2(*self.device.queue(), &info, fence) };
        if submitted.is_err() {
            // The slot will be used again, with no fence to say when its earlier submissions are done.
            let _ = self.device.wait_idle();
        }
        submitted.trying_to("submit a frame")
    }
}
