//! Recording the build of a [`AccelerationStructure`]. Once built, it is ready for this frame and all later ones.

use ash::vk::{self, AccessFlags2 as Access, PipelineStageFlags2 as Stage};

use crate::vulkan::resources::acceleration_structure::functions;
use crate::vulkan::{AccelerationStructure, Buffer, BufferDesc, Frame, Memory, RayInstance, Result, Work};

/// No device asks more of the address of scratch memory.
const SCRATCH_ALIGNMENT: u64 = 256;
const WORK_PER_ITEM: u64 = 256;

/// All that building one BVH needs. It can be used again.
pub(crate) struct StructureBuild {
    items: Items,
    scratch: Buffer,
}

/// What a BVH is over.
struct Items {
    kind: Kind,
    count: u32,
    input: Buffer,
}

#[derive(Clone, Copy)]
enum Kind {
    Corners,
    /// Of vertices that are given with each build, and start with their position.
    Indices {
        vertices: u32,
        stride: u64,
    },
    Instances,
}

impl Items {
    fn geometry(&self, vertices_address: u64) -> vk::AccelerationStructureGeometryKHR<'static> {
        let at = |device_address| vk::DeviceOrHostAddressConstKHR { device_address };
        let (geometry, input) = (vk::AccelerationStructureGeometryKHR::default(), at(self.input.address()));
        let triangles = vk::AccelerationStructureGeometryTrianglesDataKHR::default()
            .vertex_format(vk::Format::R32G32B32_SFLOAT);
        let triangles = match self.kind {
            Kind::Corners => (triangles.vertex_data(input).vertex_stride(size_of::<glam::Vec3>() as u64))
                .max_vertex(3 * self.count - 1)
                .index_type(vk::IndexType::NONE_KHR),
            Kind::Indices { vertices, stride } => {
                (triangles.vertex_data(at(vertices_address)).vertex_stride(stride))
                    .max_vertex(vertices - 1)
                    .index_type(vk::IndexType::UINT32)
                    .index_data(input)
            }
            Kind::Instances => {
                let instances = vk::AccelerationStructureGeometryInstancesDataKHR::default().data(input);
                let data = vk::AccelerationStructureGeometryDataKHR { instances };
                return geometry.geometry_type(vk::GeometryTypeKHR::INSTANCES).geometry(data);
            }
        };
        geometry
            .geometry_type(vk::GeometryTypeKHR::TRIANGLES)
            .geometry(vk::AccelerationStructureGeometryDataKHR { triangles })
    }

    fn info(&self) -> vk::AccelerationStructureBuildGeometryInfoKHR<'static> {
        use vk::{AccelerationStructureTypeKHR as Level, BuildAccelerationStructureFlagsKHR as Flags};
        let (level, flags) = match self.kind {
            Kind::Corners => (Level::BOTTOM_LEVEL, Flags::PREFER_FAST_TRACE),
            Kind::Indices { .. } => (Level::BOTTOM_LEVEL, Flags::PREFER_FAST_BUILD),
            Kind::Instances => (Level::TOP_LEVEL, Flags::PREFER_FAST_TRACE),
        };
        vk::AccelerationStructureBuildGeometryInfoKHR::default().ty(level).flags(flags)
    }
}

impl Frame<'_> {
    /// `corners` holds three positions for each triangle.
    pub fn plan_blas(
        &mut self,
        name: &str,
        corners: &[[glam::Vec3; 3]],
    ) -> Result<(AccelerationStructure, StructureBuild)> {
        self.plan_structure(name, Kind::Corners, corners)
    }

    /// For a mesh whose `vertices` lie `stride` bytes apart in a buffer that the device writes.
    pub fn plan_skinned_blas(
        &mut self,
        name: &str,
        triangles: &[[u32; 3]],
        vertices: usize,
        stride: usize,
    ) -> Result<(AccelerationStructure, StructureBuild)> {
        self.plan_structure(
            name,
            Kind::Indices { vertices: vertices as u32, stride: stride as u64 },
            triangles,
        )
    }

    /// The BVHs that `instances` place have to be built before this one, and kept as long.
    pub fn plan_tlas(
        &mut self,
        name: &str,
        instances: &[RayInstance],
    ) -> Result<(AccelerationStructure, StructureBuild)> {
        self.plan_structure(name, Kind::Instances, instances)
    }

    fn plan_structure<T: bytemuck::Pod>(
        &mut self,
        name: &str,
        kind: Kind,
        items: &[T],
    ) -> Result<(AccelerationStructure, StructureBuild)> {
        let usage = vk::BufferUsageFlags::ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_KHR;
        let reader = (Stage::ACCELERATION_STRUCTURE_BUILD_KHR, Access::SHADER_READ);
        let input =
            self.upload_buffer(&format!("{name} input"), usage, reader, bytemuck::cast_slice(items))?;
        let (device, items) = (self.device, Items { kind, count: items.len() as u32, input });
        let geometries = [items.geometry(0)];
        let info = items.info().geometries(&geometries);
        let (on_device, mut sizes) = (vk::AccelerationStructureBuildTypeKHR::DEVICE, Default::default());
        // SAFETY: a query, with one count for the one geometry. It reads no address.
        unsafe {
            functions(device).get_acceleration_structure_build_sizes(
                on_device,
                &info,
                &[items.count],
                &mut sizes,
            )
        };
        let bvh = AccelerationStructure::new(device, name, info.ty, sizes.acceleration_structure_size)?;
        let (size, usage) =
            (sizes.build_scratch_size + SCRATCH_ALIGNMENT, vk::BufferUsageFlags::STORAGE_BUFFER);
        let scratch = Buffer::new(device, "bvh scratch", BufferDesc { size, usage, memory: Memory::Device })?;
        Ok((bvh, StructureBuild { items, scratch }))
    }

    /// `build` was planned with `BVH`. A skinned mesh's `vertices` are a buffer and where they start in it.
    pub fn build_structure(
        &mut self,
        bvh: &AccelerationStructure,
        build: &StructureBuild,
        vertices: Option<(&Buffer, u64)>,
    ) -> Result<()> {
        let geometries =
            [build.items.geometry(vertices.map_or(0, |(buffer, offset)| buffer.address() + offset))];
        let device_address = build.scratch.address().next_multiple_of(SCRATCH_ALIGNMENT);
        let info = (build.items.info().geometries(&geometries))
            .dst_acceleration_structure(bvh.handle.raw)
            .scratch_data(vk::DeviceOrHostAddressKHR { device_address });
        let range = vk::AccelerationStructureBuildRangeInfoKHR::default().primitive_count(build.items.count);
        // Before it, for an earlier frame that built or queried this BVH; after it, for this frame.
        let users = Stage::ACCELERATION_STRUCTURE_BUILD_KHR | Stage::FRAGMENT_SHADER;
        let barrier = |from, to| {
            let barrier = vk::MemoryBarrier2::default().src_stage_mask(from).dst_stage_mask(to);
            let written = Access::ACCELERATION_STRUCTURE_WRITE_KHR;
            [barrier
                .src_access_mask(written)
                .dst_access_mask(written | Access::ACCELERATION_STRUCTURE_READ_KHR)]
        };
        let (before, after) = (
            barrier(users, Stage::ACCELERATION_STRUCTURE_BUILD_KHR),
            barrier(Stage::ACCELERATION_STRUCTURE_BUILD_KHR, users),
        );

        self.spend(Work(WORK_PER_ITEM * u64::from(build.items.count)))?;
        let raw = &self.device.raw;
        // SAFETY: the frame is recording, and the retire queue keeps the input and the scratch for it.
        unsafe {
            raw.cmd_pipeline_barrier2(self.commands, &vk::DependencyInfo::default().memory_barriers(&before));
            functions(self.device).cmd_build_acceleration_structures(self.commands, &[info], &[&[range]]);
            raw.cmd_pipeline_barrier2(self.commands, &vk::DependencyInfo::default().memory_barriers(&after));
        }
        Ok(())
    }
}
