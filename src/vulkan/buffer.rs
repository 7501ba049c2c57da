//! Buffers.

use std::sync::Arc;

use ash::vk;
use gpu_allocator::MemoryLocation;

use super::device::{Owned, OwnedMemory};
use super::error::Context;
use super::{Device, Result, VulkanError};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Memory {
    Device,
    /// Written by the host, read by the device.
    Upload,
    /// Written by the device, read by the host.
    ReadBack,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BufferDesc {
    pub size: u64,
    pub usage: vk::BufferUsageFlags,
    pub memory: Memory,
    /// The format in which shaders can read it as a texel buffer.
    pub texels: Option<vk::Format>,
}

pub(crate) struct Buffer {
    view: Option<Owned<vk::BufferView>>,
    handle: Owned<vk::Buffer>,
    memory: OwnedMemory,
    desc: BufferDesc,
}

/// Part of a buffer, good for the frame in which it was taken.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BufferSlice {
    pub(super) buffer: vk::Buffer,
    pub(super) offset: u64,
    pub(super) size: u64,
}

impl Buffer {
    pub fn new(device: &Arc<Device>, name: &str, desc: BufferDesc) -> Result<Self> {
        device.check_size(name, desc.size)?;
        let most_texels = u64::from(device.limits().max_texel_buffer_elements);
        if desc.texels.is_some_and(|format| desc.size / texel_bytes(format) > most_texels) {
            let cause =
                format!("\"{name}\" is beyond this device's limit of {most_texels} texels in a buffer");
            return Err(VulkanError::BeyondDevice(format!("{cause}; use fewer lights or a smaller picture")));
        }
        let texel_usage =
            desc.texels.map_or(Default::default(), |_| vk::BufferUsageFlags::UNIFORM_TEXEL_BUFFER);
        let info = vk::BufferCreateInfo::default().size(desc.size.max(16)).usage(desc.usage | texel_usage);
        // SAFETY: the size is not zero.
        let handle = device.own(name, unsafe { device.raw.create_buffer(&info, None) })?;
        let location = match desc.memory {
            Memory::Device => MemoryLocation::GpuOnly,
            Memory::Upload => MemoryLocation::CpuToGpu,
            Memory::ReadBack => MemoryLocation::GpuToCpu,
        };
        // SAFETY: the buffer is alive.
        let requirements = unsafe { device.raw.get_buffer_memory_requirements(handle.raw) };
        let memory = device.allocate(name, requirements, location, true)?;
        // SAFETY: the memory was allocated to this buffer's requirements, and is bound once.
        unsafe {
            device.raw.bind_buffer_memory(handle.raw, memory.allocation.memory(), memory.allocation.offset())
        }
        .trying_to(format_args!("bind memory to \"{name}\""))?;
        let view = desc.texels.map(|format| {
            let info =
                vk::BufferViewCreateInfo::default().buffer(handle.raw).format(format).range(vk::WHOLE_SIZE);
            // SAFETY: the buffer has memory and texel usage.
            device.own(&format!("{name} as texels"), unsafe { device.raw.create_buffer_view(&info, None) })
        });
        Ok(Self { view: view.transpose()?, handle, memory, desc })
    }

    pub fn desc(&self) -> BufferDesc {
        self.desc
    }

    pub fn whole(&self) -> BufferSlice {
        BufferSlice { buffer: self.handle.raw, offset: 0, size: self.desc.size }
    }

    pub(super) fn texel_view(&self) -> vk::BufferView {
        self.view.as_ref().expect("a buffer that is read as texels has a texel format").raw
    }

    /// The contents of a read-back buffer, once the frame that wrote them has finished.
    /// Host-visible memory from gpu-allocator is always coherent, so there is nothing to invalidate.
    pub fn contents(&self) -> &[u8] {
        &self.memory.allocation.mapped_slice().expect("a host-visible buffer")[..self.desc.size as usize]
    }

    pub(super) fn write(&mut self, offset: u64, bytes: &[u8]) -> BufferSlice {
        let mapped = self.memory.allocation.mapped_slice_mut().expect("a host-visible buffer");
        mapped[offset as usize..][..bytes.len()].copy_from_slice(bytes);
        self.whole().part(offset..offset + bytes.len() as u64)
    }
}

/// Texel buffers hold one, two or four 32-bit numbers.
fn texel_bytes(format: vk::Format) -> u64 {
    match format {
        vk::Format::R32_UINT => 4,
        vk::Format::R32G32_UINT => 8,
        _ => 16,
    }
}

impl BufferSlice {
    pub fn part(self, bytes: std::ops::Range<u64>) -> Self {
        assert!(bytes.start <= bytes.end && bytes.end <= self.size, "{bytes:?} is outside {self:?}");
        Self { offset: self.offset + bytes.start, size: bytes.end - bytes.start, ..self }
    }
}
