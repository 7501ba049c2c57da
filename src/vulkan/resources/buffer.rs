//! Buffers.

use std::sync::{Arc, OnceLock};

use ash::vk;
use gpu_allocator::MemoryLocation;

use crate::vulkan::error::Context;
use crate::vulkan::setup::device::{Owned, OwnedMemory};
use crate::vulkan::{Device, Element, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Memory {
    Device,
    /// Written by the host and read in place by shaders. It is the device's own where the host can reach that.
    Upload,
    /// The host's own, which the device copies from or to.
    Host,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BufferDesc {
    pub size: u64,
    pub usage: vk::BufferUsageFlags,
    pub memory: Memory,
}

pub(crate) struct Buffer {
    /// One for each kind of element that it has been read as.
    views: [OnceLock<Owned<vk::BufferView>>; 4],
    handle: Owned<vk::Buffer>,
    memory: OwnedMemory,
    desc: BufferDesc,
    address: Option<u64>,
}

/// Part of a buffer, good for the frame in which it was taken.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BufferSlice {
    pub(in crate::vulkan) buffer: vk::Buffer,
    pub(in crate::vulkan) offset: u64,
    pub(in crate::vulkan) size: u64,
}

impl Buffer {
    pub fn new(device: &Arc<Device>, name: &str, desc: BufferDesc) -> Result<Self> {
        device.check_size(name, desc.size)?;
        let has_address = desc.memory == Memory::Device && device.abilities().buffer_addresses;
        let usage = desc.usage
            | if has_address { vk::BufferUsageFlags::SHADER_DEVICE_ADDRESS } else { Default::default() };
        let info = vk::BufferCreateInfo::default().size(desc.size.max(16)).usage(usage);
        // SAFETY: the size is not zero.
        let handle = device.own(name, unsafe { device.raw.create_buffer(&info, None) })?;
        let location = match desc.memory {
            Memory::Device => MemoryLocation::GpuOnly,
            Memory::Upload => MemoryLocation::CpuToGpu,
            // The one location that gpu-allocator keeps out of the device's memory.
            Memory::Host => MemoryLocation::GpuToCpu,
        };
        // SAFETY: the buffer is alive.
        let requirements = unsafe { device.raw.get_buffer_memory_requirements(handle.raw) };
        // Addresses that shaders and tree builds read from need this much.
        let requirements = requirements.alignment(requirements.alignment.max(16));
        let memory = device.allocate(name, requirements, location, true)?;
        // SAFETY: the memory was allocated to this buffer's requirements, and is bound once.
        unsafe {
            device.raw.bind_buffer_memory(handle.raw, memory.allocation.memory(), memory.allocation.offset())
        }
        .trying_to(format_args!("bind memory to \"{name}\""))?;
        let info = vk::BufferDeviceAddressInfo::default().buffer(handle.raw);
        // SAFETY: the buffer has memory, and was made to have an address.
        let address = has_address.then(|| unsafe { device.raw.get_buffer_device_address(&info) });
        Ok(Self { views: Default::default(), handle, memory, desc, address })
    }

    pub fn desc(&self) -> BufferDesc {
        self.desc
    }

    pub fn whole(&self) -> BufferSlice {
        BufferSlice { buffer: self.handle.raw, offset: 0, size: self.desc.size }
    }

    /// Of a buffer in device memory, on a device that has addresses.
    pub fn address(&self) -> u64 {
        self.address.expect("a buffer with an address")
    }

    /// Shows as much of the buffer as the device allows.
    pub(in crate::vulkan) fn texel_view(
        &self,
        device: &Arc<Device>,
        element: Element,
    ) -> Result<vk::BufferView> {
        let kept = &self.views[element as usize];
        if let Some(view) = kept.get() {
            return Ok(view.raw);
        }
        let count = (self.desc.size / element.bytes()).min(device.limits().max_texel_buffer_elements.into());
        let info = vk::BufferViewCreateInfo::default().buffer(self.handle.raw).format(element.format());
        // SAFETY: the range is within the buffer and the limit, and every device reads these formats.
        let view = unsafe { device.raw.create_buffer_view(&info.range(count * element.bytes()), None) };
        let view = device.own(&format!("table of {element:?}"), view)?;
        Ok(kept.get_or_init(|| view).raw)
    }

    /// The contents of a read-back buffer, once the frame that wrote them has finished.
    /// Host-visible memory from gpu-allocator is always coherent, so there is nothing to invalidate.
    pub fn contents(&self) -> &[u8] {
        &self.memory.allocation.mapped_slice().expect("a host-visible buffer")[..self.desc.size as usize]
    }

    pub(in crate::vulkan) fn write(&mut self, offset: u64, bytes: &[u8]) -> BufferSlice {
        let mapped = self.memory.allocation.mapped_slice_mut().expect("a host-visible buffer");
        mapped[offset as usize..][..bytes.len()].copy_from_slice(bytes);
        self.whole().part(offset..offset + bytes.len() as u64)
    }
}

impl BufferSlice {
    pub fn part(self, bytes: std::ops::Range<u64>) -> Self {
        assert!(bytes.start <= bytes.end && bytes.end <= self.size, "{bytes:?} is outside {self:?}");
        Self { offset: self.offset + bytes.start, size: bytes.end - bytes.start, ..self }
    }
}
