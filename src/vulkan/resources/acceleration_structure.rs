//! Acceleration structures: the BVHs that a device builds itself, for ray queries.

use std::sync::Arc;

use ash::{khr, vk};
use glam::Affine3A;

use crate::vulkan::setup::device::Owned;
use crate::vulkan::{Buffer, BufferDesc, Device, Memory, Result, VulkanError};

/// A BVH over one mesh's triangles, or over placed copies of such BVHs.
pub(crate) struct AccelerationStructure {
    pub(in crate::vulkan) handle: Owned<vk::AccelerationStructureKHR>,
    _storage: Buffer,
    address: u64,
}

/// Good for the frame in which it was taken.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AccelerationStructureRef(pub(in crate::vulkan) vk::AccelerationStructureKHR);

/// `VkAccelerationStructureInstanceKHR`, as plain data.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub(crate) struct RayInstance {
    rows: [[f32; 4]; 3],
    custom_index_and_mask: u32,
    record_offset_and_flags: u32,
    bvh: u64,
}

impl RayInstance {
    /// `transform` can be inverted. With an `alpha_mask`, a shader decides on each hit. That and `tag` have 24 bits,
    /// and a shader reads them as the custom index and as the offset into the shader binding table.
    pub fn new(bvh: &AccelerationStructure, transform: Affine3A, alpha_mask: Option<u32>, tag: u32) -> Self {
        use vk::GeometryInstanceFlagsKHR as Flags;
        let opacity = if alpha_mask.is_some() { Flags::FORCE_NO_OPAQUE } else { Flags::FORCE_OPAQUE };
        let [x, y, z, _] = glam::Mat4::from(transform).transpose().to_cols_array_2d();
        Self {
            rows: [x, y, z],
            custom_index_and_mask: alpha_mask.unwrap_or(0) | 0xFF << 24,
            record_offset_and_flags: tag | (opacity | Flags::TRIANGLE_FACING_CULL_DISABLE).as_raw() << 24,
            bvh: bvh.address,
        }
    }

    /// Only rays whose cull mask shares a bit with `mask` meet it.
    pub fn with_mask(self, mask: u8) -> Self {
        Self { custom_index_and_mask: self.custom_index_and_mask & 0xFF_FFFF | u32::from(mask) << 24, ..self }
    }

    /// A ray that culls back faces passes through them.
    pub fn with_culling(self) -> Self {
        let disabled = vk::GeometryInstanceFlagsKHR::TRIANGLE_FACING_CULL_DISABLE.as_raw() << 24;
        Self { record_offset_and_flags: self.record_offset_and_flags & !disabled, ..self }
    }
}

impl AccelerationStructure {
    /// An empty one, with `bytes` of room.
    pub(in crate::vulkan) fn new(
        device: &Arc<Device>,
        name: &str,
        level: vk::AccelerationStructureTypeKHR,
        bytes: u64,
    ) -> Result<Self> {
        if device.simulation().no_memory_for_bvhs {
            return Err(VulkanError::OutOfMemory(format!("allocate \"{name}\"")));
        }
        let usage = vk::BufferUsageFlags::ACCELERATION_STRUCTURE_STORAGE_KHR;
        let storage = Buffer::new(device, name, BufferDesc { size: bytes, usage, memory: Memory::Device })?;
        let info = vk::AccelerationStructureCreateInfoKHR::default().buffer(storage.whole().buffer);
        let functions = functions(device);
        // SAFETY: the buffer has the usage and the size for it.
        let handle = device.own(name, unsafe {
            functions.create_acceleration_structure(&info.size(bytes).ty(level), None)
        })?;
        let info =
            vk::AccelerationStructureDeviceAddressInfoKHR::default().acceleration_structure(handle.raw);
        // SAFETY: the BVH is alive, and its buffer has an address.
        let address = unsafe { functions.get_acceleration_structure_device_address(&info) };
        Ok(Self { handle, _storage: storage, address })
    }

    pub fn as_ref(&self) -> AccelerationStructureRef {
        AccelerationStructureRef(self.handle.raw)
    }
}

pub(in crate::vulkan) fn functions(device: &Device) -> &khr::acceleration_structure::Device {
    device.acceleration_structures.as_ref().expect("bvhs are built only on a device with ray query")
}
