//! Recording the builds of [`AccelerationStructure`]s. Once built, one is ready for this frame and all later ones.

use ash::vk::{self, AccessFlags2 as Access, PipelineStageFlags2 as Stage};

use crate::vulkan::resources::acceleration_structure::functions;
use crate::vulkan::{AccelerationStructure, Buffer, BufferDesc, Frame, Memory, RayInstance, Result, Work};

/// No device asks more of the address of scratch memory.
const SCRATCH_ALIGNMENT: u64 = 256;
const WORK_PER_ITEM: u64 = 256;
/// What the builds of one batch share. A larger build is a batch by itself.
const SCRATCH_BYTES: u64 = 32 << 20;

/// The input of one BVH's build. It can be used again.
pub(crate) struct StructureBuild {
    items: Items,
    scratch_bytes: u64,
}

/// A BVH, the build that was planned with it, and for a skinned mesh where its vertices start, in bytes.
pub(crate) type BuildJob<'a> = (&'a AccelerationStructure, &'a StructureBuild, u64);

/// Builds that the device runs side by side, with no barrier between them.
#[derive(Debug, Default, PartialEq)]
struct Batch {
    /// Where each one's scratch memory starts.
    scratch_offsets: Vec<u64>,
    scratch_bytes: u64,
    work: Work,
}

/// Cuts builds, each given as its scratch bytes and its work, into batches that keep their order.
fn batches(builds: impl Iterator<Item = (u64, Work)>, most_work: Work) -> Vec<Batch> {
    let mut batches: Vec<Batch> = Vec::new();
    for (bytes, work) in builds {
        let fits = |it: &&mut Batch| it.scratch_bytes + bytes <= SCRATCH_BYTES && it.work + work <= most_work;
        match batches.last_mut().filter(fits) {
            Some(batch) => {
                batch.scratch_offsets.push(batch.scratch_bytes);
                (batch.scratch_bytes, batch.work) = (batch.scratch_bytes + bytes, batch.work + work);
            }
            None => batches.push(Batch { scratch_offsets: vec![0], scratch_bytes: bytes, work }),
        }
    }
    batches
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
        let scratch_bytes = sizes.build_scratch_size.next_multiple_of(SCRATCH_ALIGNMENT);
        Ok((bvh, StructureBuild { items, scratch_bytes }))
    }

    /// Builds BVHs of which none holds another. They share one scratch buffer, which is freed with the frame.
    pub fn build_structures(&mut self, jobs: &[BuildJob], skinned_vertices: Option<&Buffer>) -> Result<()> {
        let cost =
            |(_, it, _): &BuildJob| (it.scratch_bytes, Work(WORK_PER_ITEM * u64::from(it.items.count)));
        let batches = batches(jobs.iter().map(cost), self.device.per_submission());
        let Some(most_bytes) = batches.iter().map(|it| it.scratch_bytes).max() else { return Ok(()) };
        let (size, usage) = (most_bytes + SCRATCH_ALIGNMENT, vk::BufferUsageFlags::STORAGE_BUFFER);
        let scratch =
            Buffer::new(self.device, "BVH scratch", BufferDesc { size, usage, memory: Memory::Device })?;
        let scratch_address = scratch.address().next_multiple_of(SCRATCH_ALIGNMENT);

        let users = Stage::ACCELERATION_STRUCTURE_BUILD_KHR | Stage::FRAGMENT_SHADER | Stage::COMPUTE_SHADER;
        let mut jobs = jobs.iter();
        for Batch { scratch_offsets, work, .. } in batches {
            let own: Vec<_> = jobs.by_ref().take(scratch_offsets.len()).collect();
            let address = |offset| skinned_vertices.map_or(0, |it| it.address() + offset);
            let geometries: Vec<_> =
                own.iter().map(|(_, build, offset)| [build.items.geometry(address(*offset))]).collect();
            let (mut infos, mut ranges) = (Vec::new(), Vec::new());
            for (((bvh, build, _), geometry), offset) in own.into_iter().zip(&geometries).zip(scratch_offsets)
            {
                let scratch = vk::DeviceOrHostAddressKHR { device_address: scratch_address + offset };
                let info = build.items.info().geometries(geometry);
                infos.push(info.dst_acceleration_structure(bvh.handle.raw).scratch_data(scratch));
                ranges.push(
                    vk::AccelerationStructureBuildRangeInfoKHR::default().primitive_count(build.items.count),
                );
            }
            self.spend(work)?;
            // For the last batch's use of the scratch, and for an earlier frame that queried these BVHs.
            self.structure_barrier(users, Stage::ACCELERATION_STRUCTURE_BUILD_KHR);
            let ranges: Vec<_> = ranges.chunks(1).collect();
            // SAFETY: the frame is recording, no two of the builds share scratch memory, and the retire queue
            // keeps their inputs and the scratch for it.
            unsafe {
                functions(self.device).cmd_build_acceleration_structures(self.commands, &infos, &ranges)
            };
        }
        self.structure_barrier(Stage::ACCELERATION_STRUCTURE_BUILD_KHR, users);
        Ok(())
    }

    fn structure_barrier(&self, from: Stage, to: Stage) {
        let written = Access::ACCELERATION_STRUCTURE_WRITE_KHR;
        let barriers = [(vk::MemoryBarrier2::default().src_stage_mask(from).dst_stage_mask(to))
            .src_access_mask(written)
            .dst_access_mask(written | Access::ACCELERATION_STRUCTURE_READ_KHR)];
        let dependency = vk::DependencyInfo::default().memory_barriers(&barriers);
        // SAFETY: the frame is recording, outside a render pass.
        unsafe { self.device.raw.cmd_pipeline_barrier2(self.commands, &dependency) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn builds_share_a_batch_while_its_scratch_and_a_submission_hold_them() {
        let third = SCRATCH_BYTES / 3;
        let builds = [(third, 1), (third, 1), (third, 1), (third, 1), (2 * SCRATCH_BYTES, 1), (1, 6), (1, 6)];
        let batches = batches(builds.into_iter().map(|(bytes, work)| (bytes, Work(work))), Work(10));
        let offsets: Vec<_> = batches.into_iter().map(|it| it.scratch_offsets).collect();
        assert_eq!(offsets, [vec![0, third, 2 * third], vec![0], vec![0], vec![0], vec![0]]);
    }
}
