//! Recording the build of a [`RayTree`]. Each is ready for this frame and all later ones.

use ash::vk::{self, AccessFlags2 as Access, PipelineStageFlags2 as Stage};

use super::ray_tree::functions;
use super::{Buffer, BufferDesc, Frame, Memory, RayInstance, RayTree, Result, Work};

/// No device asks more of the address of scratch memory.
const SCRATCH_ALIGNMENT: u64 = 256;
const WORK_PER_ITEM: u64 = 256;

impl Frame<'_> {
    /// `corners` holds three positions for each triangle.
    pub fn build_mesh_tree(&mut self, name: &str, corners: &[[glam::Vec3; 3]]) -> Result<RayTree> {
        let input = self.upload_build_input(name, bytemuck::cast_slice(corners))?;
        let triangles = vk::AccelerationStructureGeometryTrianglesDataKHR::default()
            .vertex_format(vk::Format::R32G32B32_SFLOAT)
            .vertex_data(vk::DeviceOrHostAddressConstKHR { device_address: input.address() })
            .vertex_stride(size_of::<glam::Vec3>() as u64)
            .max_vertex(3 * corners.len() as u32 - 1)
            .index_type(vk::IndexType::NONE_KHR);
        let geometry = vk::AccelerationStructureGeometryKHR::default()
            .geometry_type(vk::GeometryTypeKHR::TRIANGLES)
            .geometry(vk::AccelerationStructureGeometryDataKHR { triangles });
        self.build_tree(name, vk::AccelerationStructureTypeKHR::BOTTOM_LEVEL, geometry, corners.len())
    }

    /// The trees that `instances` place have to be kept as long as this one is.
    pub fn build_scene_tree(&mut self, name: &str, instances: &[RayInstance]) -> Result<RayTree> {
        let input = self.upload_build_input(name, bytemuck::cast_slice(instances))?;
        let data = vk::AccelerationStructureGeometryInstancesDataKHR::default()
            .data(vk::DeviceOrHostAddressConstKHR { device_address: input.address() });
        let geometry = vk::AccelerationStructureGeometryKHR::default()
            .geometry_type(vk::GeometryTypeKHR::INSTANCES)
            .geometry(vk::AccelerationStructureGeometryDataKHR { instances: data });
        self.build_tree(name, vk::AccelerationStructureTypeKHR::TOP_LEVEL, geometry, instances.len())
    }

    fn upload_build_input(&mut self, name: &str, bytes: &[u8]) -> Result<Buffer> {
        let usage = vk::BufferUsageFlags::ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_KHR;
        let reader = (Stage::ACCELERATION_STRUCTURE_BUILD_KHR, Access::SHADER_READ);
        self.upload_buffer(&format!("{name} input"), usage, reader, bytes)
    }

    fn build_tree(
        &mut self,
        name: &str,
        level: vk::AccelerationStructureTypeKHR,
        geometry: vk::AccelerationStructureGeometryKHR,
        count: usize,
    ) -> Result<RayTree> {
        let (device, geometries) = (self.device, [geometry]);
        let info = vk::AccelerationStructureBuildGeometryInfoKHR::default()
            .ty(level)
            .flags(vk::BuildAccelerationStructureFlagsKHR::PREFER_FAST_TRACE)
            .geometries(&geometries);
        let (on_device, mut sizes) = (vk::AccelerationStructureBuildTypeKHR::DEVICE, Default::default());
        // SAFETY: a query, with one count for the one geometry.
        unsafe {
            functions(device).get_acceleration_structure_build_sizes(
                on_device,
                &info,
                &[count as u32],
                &mut sizes,
            )
        };
        let tree = RayTree::new(device, name, level, sizes.acceleration_structure_size)?;
        let (size, usage) =
            (sizes.build_scratch_size + SCRATCH_ALIGNMENT, vk::BufferUsageFlags::STORAGE_BUFFER);
        let scratch =
            Buffer::new(device, "tree scratch", BufferDesc { size, usage, memory: Memory::Device })?;
        let device_address = scratch.address().next_multiple_of(SCRATCH_ALIGNMENT);
        let info = info
            .dst_acceleration_structure(tree.handle.raw)
            .scratch_data(vk::DeviceOrHostAddressKHR { device_address });
        let range = vk::AccelerationStructureBuildRangeInfoKHR::default().primitive_count(count as u32);
        let built = [vk::MemoryBarrier2::default()
            .src_stage_mask(Stage::ACCELERATION_STRUCTURE_BUILD_KHR)
            .src_access_mask(Access::ACCELERATION_STRUCTURE_WRITE_KHR)
            .dst_stage_mask(Stage::ACCELERATION_STRUCTURE_BUILD_KHR | Stage::FRAGMENT_SHADER)
            .dst_access_mask(Access::ACCELERATION_STRUCTURE_READ_KHR)];

        self.spend(Work(WORK_PER_ITEM * count as u64))?;
        self.region(&format!("build {name}"), |frame| {
            // SAFETY: the frame is recording, and the retire queue keeps the input and the scratch for it.
            unsafe {
                functions(device).cmd_build_acceleration_structures(frame.commands, &[info], &[&[range]]);
                device.raw.cmd_pipeline_barrier2(
                    frame.commands,
                    &vk::DependencyInfo::default().memory_barriers(&built),
                );
            }
            Ok(())
        })?;
        Ok(tree)
    }
}
