//! The logical device: its queue, its memory, and ownership of all that is made on it.

use std::ffi::CString;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use ash::prelude::VkResult;
use ash::{ext, khr, vk};
use gpu_allocator::vulkan::{
    Allocation, AllocationCreateDesc, AllocationScheme, Allocator, AllocatorCreateDesc,
};
use gpu_allocator::{AllocationSizes, MemoryLocation};

use super::abilities::RAY_QUERY_EXTENSIONS;
use super::adapter::Adapter;
use super::retire::{Retire, RetireQueue, Retired};
use super::simulation::least_limits;
use crate::vulkan::error::Context;
use crate::vulkan::{
    Abilities, DeviceInfo, DeviceKind, FrameNumber, Instance, Result, Simulation, Surface, VulkanError, Work,
};

/// Which device to open, and how.
#[derive(Clone, Copy, Default)]
pub(crate) struct DeviceRequest<'a> {
    /// Its index or part of its name; `None` picks the best.
    pub wanted: Option<&'a str>,
    /// It has to be able to draw to this.
    pub surface: Option<&'a Surface>,
    /// Ray query is turned on where a GPU has it, and with this on a software device too.
    pub wants_software_rays: bool,
    pub simulation: Simulation,
}

pub(crate) struct Device {
    // Fields drop in order: the allocator before the device, the device before the instance.
    allocator: Mutex<Allocator>,
    pub(in crate::vulkan) raw: RawDevice,
    pub(in crate::vulkan) instance: Arc<Instance>,
    pub(in crate::vulkan) adapter: Adapter,
    pub(in crate::vulkan) debug_utils: Option<ext::debug_utils::Device>,
    pub(in crate::vulkan) acceleration_structures: Option<khr::acceleration_structure::Device>,
    simulation: Simulation,
    per_submission: AtomicU64,
    queue: Mutex<vk::Queue>,
    retired: Mutex<RetireQueue>,
    #[cfg(test)]
    allocations: Mutex<Vec<(String, MemoryLocation)>>,
}

pub(in crate::vulkan) struct RawDevice(ash::Device);

/// A Vulkan object with a name, which retires when dropped.
pub(in crate::vulkan) struct Owned<T: Retire> {
    pub raw: T,
    device: Arc<Device>,
}

/// Memory that retires when dropped.
pub(in crate::vulkan) struct OwnedMemory {
    pub allocation: Allocation,
    device: Arc<Device>,
}

impl Device {
    pub fn new(instance: Arc<Instance>, request: DeviceRequest) -> Result<Arc<Self>> {
        let unreadable = |cause| VulkanError::Failed { operation: "read GLOWWORM_PRETEND".into(), cause };
        let simulation = request.simulation.with_environment().map_err(unreadable)?;
        let mut adapter = instance.choose_adapter(request.wanted, request.surface)?;
        if simulation.minimum {
            (adapter.limits, adapter.abilities) = (least_limits(adapter.limits), adapter.abilities.least());
        }
        adapter.abilities.ray_query &=
            request.wants_software_rays || simulation.gpu || adapter.info.kind != DeviceKind::Software;
        let raw = open(&instance, &adapter, request.surface.is_some())?;
        let allocator = Allocator::new(&AllocatorCreateDesc {
            instance: instance.raw.clone(),
            device: raw.0.clone(),
            physical_device: adapter.raw,
            debug_settings: Default::default(),
            buffer_device_address: adapter.abilities.buffer_addresses,
            allocation_sizes: AllocationSizes::new(32 << 20, 8 << 20),
        });
        let device = Self {
            allocator: Mutex::new(allocator.trying_to("set up device memory")?),
            // SAFETY: `open` asked for one queue of this family.
            queue: Mutex::new(unsafe { raw.get_device_queue(adapter.queue_family, 0) }),
            debug_utils: instance.has_debug_utils.then(|| ext::debug_utils::Device::new(&instance.raw, &raw)),
            acceleration_structures: (adapter.abilities.ray_query)
                .then(|| khr::acceleration_structure::Device::new(&instance.raw, &raw)),
            per_submission: Work::UNLIMITED.0.into(),
            retired: Mutex::default(),
            #[cfg(test)]
            allocations: Mutex::default(),
            simulation,
            raw,
            instance,
            adapter,
        };
        device.name(device.raw.handle(), "Glowworm");
        device.name(*device.queue(), "graphics queue");
        Ok(Arc::new(device))
    }

    pub fn info(&self) -> &DeviceInfo {
        &self.adapter.info
    }

    pub fn limits(&self) -> &vk::PhysicalDeviceLimits {
        &self.adapter.limits
    }

    pub fn abilities(&self) -> Abilities {
        self.adapter.abilities
    }

    pub fn largest_index(&self) -> u32 {
        // No test could afford a mesh beyond the real limit.
        if self.simulation.minimum && self.simulation.small_budgets {
            16
        } else {
            self.limits().max_draw_indexed_index_value
        }
    }

    pub fn simulation(&self) -> Simulation {
        self.simulation
    }

    /// A GPU has a watchdog, which ends a submission that takes too long, and wants many threads.
    pub fn is_gpu(&self) -> bool {
        self.info().kind != DeviceKind::Software || self.simulation.gpu
    }

    /// A frame is split into submissions of at most this.
    pub fn per_submission(&self) -> Work {
        Work(self.per_submission.load(Ordering::Relaxed))
    }

    pub fn set_per_submission(&self, work: Work) {
        self.per_submission.store(work.0, Ordering::Relaxed);
    }

    /// In bytes: its largest heap of its own.
    pub fn memory_size(&self) -> u64 {
        if self.simulation.gpu {
            return Simulation::GPU_MEMORY;
        }
        // SAFETY: a query of a device that this instance listed.
        let memory = unsafe { self.instance.raw.get_physical_device_memory_properties(self.adapter.raw) };
        let heaps = memory.memory_heaps_as_slice().iter();
        let own = heaps.filter(|heap| heap.flags.contains(vk::MemoryHeapFlags::DEVICE_LOCAL));
        own.map(|heap| heap.size).max().unwrap_or(0)
    }

    /// What memory was allocated for since this was last called, and whether it was the host's own.
    #[cfg(test)]
    pub fn take_allocations(&self) -> Vec<(String, bool)> {
        let taken = std::mem::take(&mut *lock(&self.allocations));
        taken.into_iter().map(|(name, location)| (name, location == MemoryLocation::GpuToCpu)).collect()
    }

    /// Bytes in buffers and images, including those that are waiting to be destroyed.
    pub fn memory_in_use(&self) -> u64 {
        lock(&self.allocator).generate_report().total_allocated_bytes
    }

    pub(in crate::vulkan) fn queue(&self) -> MutexGuard<'_, vk::Queue> {
        lock(&self.queue)
    }

    pub(in crate::vulkan) fn wait_idle(&self) -> Result<()> {
        // SAFETY: the lock gives sole use of the queue.
        unsafe { self.raw.queue_wait_idle(*self.queue()) }.trying_to("wait for the device")
    }

    pub(in crate::vulkan) fn name(&self, handle: impl vk::Handle, name: &str) {
        let Some(debug_utils) = &self.debug_utils else { return };
        let name = c_string(name);
        let info = vk::DebugUtilsObjectNameInfoEXT::default().object_handle(handle).object_name(&name);
        // SAFETY: the handle was just made on this device. A name that fails to stick harms nothing.
        let _ = unsafe { debug_utils.set_debug_utils_object_name(&info) };
    }

    /// Takes what a `create_*` call returned, and names it.
    pub(in crate::vulkan) fn own<T: Retire>(
        self: &Arc<Self>,
        name: &str,
        created: VkResult<T>,
    ) -> Result<Owned<T>> {
        let raw = created.trying_to(format_args!("create \"{name}\""))?;
        self.name(raw, name);
        Ok(Owned { raw, device: self.clone() })
    }

    pub(in crate::vulkan) fn check_size(&self, name: &str, bytes: u64) -> Result<()> {
        let [wanted, most] = [bytes, self.adapter.largest_resource].map(|bytes| bytes.div_ceil(1 << 20));
        if bytes <= self.adapter.largest_resource {
            return Ok(());
        }
        Err(VulkanError::OutOfMemory(format!(
            "allocate {wanted} MiB for \"{name}\" on a device that allows {most} MiB at once"
        )))
    }

    pub(in crate::vulkan) fn allocate(
        self: &Arc<Self>,
        name: &str,
        requirements: vk::MemoryRequirements,
        location: MemoryLocation,
        linear: bool,
    ) -> Result<OwnedMemory> {
        self.check_size(name, requirements.size)?;
        #[cfg(test)]
        lock(&self.allocations).push((name.into(), location));
        let allocation_scheme = AllocationScheme::GpuAllocatorManaged;
        let allocation = lock(&self.allocator)
            .allocate(&AllocationCreateDesc { name, requirements, location, linear, allocation_scheme })
            .trying_to(format_args!("allocate {} MiB for \"{name}\"", requirements.size.div_ceil(1 << 20)))?;
        Ok(OwnedMemory { allocation, device: self.clone() })
    }

    pub(in crate::vulkan) fn frame_begun(&self, frame: FrameNumber) {
        lock(&self.retired).latest_frame = frame;
    }

    /// # Safety
    /// Every frame up to `frame` has finished.
    pub(in crate::vulkan) unsafe fn frame_finished(&self, frame: FrameNumber) {
        // SAFETY: the caller's promise.
        unsafe {
            lock(&self.retired).destroy_up_to(
                frame,
                &self.raw,
                self.acceleration_structures.as_ref(),
                &mut lock(&self.allocator),
            )
        }
    }
}

fn open(instance: &Instance, adapter: &Adapter, presents: bool) -> Result<RawDevice> {
    let extensions =
        [(presents, khr::swapchain::NAME), (adapter.is_portability_subset, khr::portability_subset::NAME)];
    let abilities = adapter.abilities;
    let extensions =
        extensions.into_iter().chain(RAY_QUERY_EXTENSIONS.map(|name| (abilities.ray_query, name)));
    let extensions: Vec<_> = extensions.filter(|(used, _)| *used).map(|(_, name)| name.as_ptr()).collect();
    let queues = [vk::DeviceQueueCreateInfo::default()
        .queue_family_index(adapter.queue_family)
        .queue_priorities(&[1.0])];
    // Every device has the first. A frame that overflows is thrown away, but until then it reads by stale indices.
    let features = vk::PhysicalDeviceFeatures::default()
        .robust_buffer_access(true)
        .full_draw_index_uint32(abilities.large_indices)
        .large_points(abilities.large_points)
        .sampler_anisotropy(abilities.anisotropy);
    let mut features_12 =
        vk::PhysicalDeviceVulkan12Features::default().buffer_device_address(abilities.buffer_addresses);
    let mut rays = vk::PhysicalDeviceRayQueryFeaturesKHR::default().ray_query(true);
    let mut trees =
        vk::PhysicalDeviceAccelerationStructureFeaturesKHR::default().acceleration_structure(true);
    // Vulkan 1.3 requires all three. With the last, a user's fragment shader may leave varyings unread.
    let mut features_13 = vk::PhysicalDeviceVulkan13Features::default()
        .dynamic_rendering(true)
        .synchronization2(true)
        .maintenance4(true);
    let info = vk::DeviceCreateInfo::default()
        .queue_create_infos(&queues)
        .enabled_extension_names(&extensions)
        .enabled_features(&features)
        .push_next(&mut features_12)
        .push_next(&mut features_13);
    let info = if abilities.ray_query { info.push_next(&mut rays).push_next(&mut trees) } else { info };
    // SAFETY: the adapter was examined for all that is asked here, or Vulkan 1.3 requires it.
    let raw = unsafe { instance.raw.create_device(adapter.raw, &info, None) };
    raw.map(RawDevice).trying_to(format_args!("open {}", adapter.info.name))
}

/// A panic elsewhere must not stop objects from being freed.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Names come from users' files, and may hold anything.
pub(in crate::vulkan) fn c_string(name: &str) -> CString {
    CString::new(name.replace('\0', " ")).unwrap_or_default()
}

impl Drop for Device {
    fn drop(&mut self) {
        // Waiting fails only on a lost device, whose work counts as finished.
        let _ = self.wait_idle();
        // SAFETY: the queue is idle.
        unsafe { self.frame_finished(FrameNumber::LAST) }
    }
}

impl std::ops::Deref for RawDevice {
    type Target = ash::Device;

    fn deref(&self) -> &ash::Device {
        &self.0
    }
}

impl Drop for RawDevice {
    fn drop(&mut self) {
        // SAFETY: every object holds an `Arc` of the `Device`, whose own drop emptied the retire queue.
        unsafe { self.0.destroy_device(None) }
    }
}

impl<T: Retire> Drop for Owned<T> {
    fn drop(&mut self) {
        lock(&self.device.retired).push(self.raw.retired());
    }
}

impl Drop for OwnedMemory {
    fn drop(&mut self) {
        lock(&self.device.retired).push(Retired::Memory(std::mem::take(&mut self.allocation)));
    }
}
