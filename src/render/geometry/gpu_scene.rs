//! Meshes and materials on the device.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::{Arc, LazyLock};

use super::GeometryPlan;
use super::draws::{Draw, DrawCall, DrawList, Instance, Slot};
use super::textures::{Encoding, Textures};
use crate::graph::{BufferId, PassContext};
use crate::render::shaders::{MAP_SLOTS, MapTransforms, MaterialValues, MeshReach, lit_geometry};
use crate::scene::{ColorSpace, Mesh, Sampling, Texture, Vertex};
use crate::vulkan::{Buffer, BufferSlice, DescriptorSet, Frame, Result};

/// Fills the slots that a material does not need.
static NO_TEXTURE: LazyLock<Arc<Texture>> = LazyLock::new(|| {
    Arc::new(Texture::new(
        "no texture".into(),
        None,
        image::RgbaImage::from_pixel(1, 1, image::Rgba([255; 4])),
    ))
});

#[derive(Default)]
pub(in crate::render) struct GpuScene {
    /// The version of the draw list that `meshes` are for.
    version: u64,
    /// By address. Holding the `Arc` keeps the address from being given to another mesh.
    meshes: HashMap<usize, (Arc<Mesh>, GpuMesh)>,
    /// Of each skinned mesh.
    first_vertices: Vec<u32>,
    textures: Textures,
    /// This frame's, for the materials in view.
    material_sets: HashMap<usize, DescriptorSet>,
    /// This frame's, of transparent triangles.
    sorted_indices: Option<BufferSlice>,
}

/// What draw calls read of the frame graph's buffers.
#[derive(Clone, Copy)]
pub(in crate::render) struct GeometryBuffers {
    pub transforms: BufferId,
    pub skinned_vertices: Option<BufferId>,
    pub survivors: Option<Survivors>,
}

/// The instances that may be seen, and the commands that draw them.
#[derive(Clone, Copy)]
pub(in crate::render) struct Survivors {
    pub transforms: BufferId,
    pub commands: BufferId,
}

impl Survivors {
    const COMMAND_BYTES: u64 = 32;
}

impl GeometryBuffers {
    pub fn vertex_buffers(self) -> impl Iterator<Item = BufferId> {
        [Some(self.transforms), self.skinned_vertices, self.survivors.map(|it| it.transforms)]
            .into_iter()
            .flatten()
    }
}

struct GpuMesh {
    vertices: Buffer,
    /// `None` if each corner has its own vertex: for points, and where indices would pass the device's largest.
    indices: Option<Buffer>,
}

impl GpuScene {
    pub fn update(&mut self, frame: &mut Frame, plan: &GeometryPlan, color_space: ColorSpace) -> Result<()> {
        self.update_geometry(frame, plan.list)?;
        self.update_materials(frame, plan, color_space)?;
        let sorted = bytemuck::cast_slice(&plan.calls.sorted_indices);
        self.sorted_indices = (!sorted.is_empty()).then(|| frame.frame_data(sorted)).transpose()?;
        Ok(())
    }

    pub fn warn(&mut self, warning: String) {
        self.textures.warnings.push(warning);
    }

    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.textures.warnings)
    }

    fn update_geometry(&mut self, frame: &mut Frame, list: &DrawList) -> Result<()> {
        if self.version == list.version {
            return Ok(());
        }
        let mut earlier = std::mem::take(&mut self.meshes);
        for Draw { mesh, skinned, .. } in &list.draws {
            let Entry::Vacant(entry) = self.meshes.entry(Arc::as_ptr(mesh).addr()) else { continue };
            let kept = earlier.remove(entry.key());
            entry.insert(
                kept.map_or_else(|| Ok((mesh.clone(), upload_mesh(frame, mesh, skinned.is_some())?)), Ok)?,
            );
        }
        self.first_vertices = list.skinned.iter().map(|it| it.first_vertex).collect();
        self.version = list.version;
        Ok(())
    }

    /// Makes the textures of all materials resident, and this frame's descriptor sets for those in view.
    fn update_materials(
        &mut self,
        frame: &mut Frame,
        GeometryPlan { materials, calls, .. }: &GeometryPlan,
        color_space: ColorSpace,
    ) -> Result<()> {
        let color = if color_space == ColorSpace::Linear { Encoding::Srgb } else { Encoding::AsStored };
        let none = self.textures.require(frame, &NO_TEXTURE, Encoding::AsStored, Sampling::default())?;
        let mut slots = vec![[none; MAP_SLOTS as usize]; materials.len()];
        for (material, own) in materials.iter().zip(&mut slots) {
            for (slot, sampled) in material.map_slots(own.len()).into_iter().zip(own) {
                *sampled = self.textures.require_slot(frame, &material.name, slot, color)?;
            }
        }
        self.textures.drop_unused();
        self.material_sets.clear();
        for index in calls.opaque.iter().chain(&calls.transparent).map(|call| call.draw.material) {
            let Entry::Vacant(entry) = self.material_sets.entry(index) else { continue };
            // In GLSL the second begins at a multiple of 16 bytes.
            const { assert!(size_of::<MaterialValues>().is_multiple_of(16)) };
            let (values, transforms) =
                (MaterialValues::new(&materials[index]), MapTransforms::new(&materials[index]));
            let material =
                frame.frame_data(&[bytemuck::bytes_of(&values), bytemuck::bytes_of(&transforms)].concat())?;
            let [slot_0, slot_1, slot_2, slot_3, slot_4, slot_5, slot_6, slot_7, slot_8, slot_9] =
                slots[index].map(|it| self.textures.get(it));
            let set = lit_geometry::DrawSet {
                material,
                slot_0,
                slot_1,
                slot_2,
                slot_3,
                slot_4,
                slot_5,
                slot_6,
                slot_7,
                slot_8,
                slot_9,
            };
            entry.insert(set.write(frame, &format!("material {}", materials[index].name))?);
        }
        Ok(())
    }

    /// Records `calls`, in a pass that has a state for each of their pipeline keys. From `first_tint` on it may have a
    /// second one, with which glass first tints what lies behind it.
    pub fn draw(
        &self,
        pass: &mut PassContext,
        calls: &[DrawCall],
        first_tint: usize,
        GeometryBuffers { transforms, skinned_vertices, survivors }: GeometryBuffers,
    ) {
        pass.bind_vertex_buffer(1, transforms);
        let kind =
            |DrawCall { draw, .. }: &DrawCall| (draw.pipeline_key, draw.skinned, Arc::as_ptr(&draw.mesh));
        for alike in calls.chunk_by(|a, b| kind(a) == kind(b)) {
            let draw = alike[0].draw;
            let (source, mesh) = &self.meshes[&Arc::as_ptr(&draw.mesh).addr()];
            let bind = |pass: &mut PassContext, state| {
                pass.bind(state, Some(self.material_sets[&draw.material]));
                pass.push(&MeshReach { largest: draw.mesh_bounds.min.abs().max(draw.mesh_bounds.max.abs()) });
            };
            let record = |pass: &mut PassContext, call: &DrawCall| {
                let sorted = call.sorted.as_ref().zip(self.sorted_indices);
                let sorted =
                    sorted.map(|(own, all)| all.part(4 * u64::from(own.start)..4 * u64::from(own.end)));
                let indices = sorted.or(mesh.indices.as_ref().map(Buffer::whole));
                match (call.slot.zip(survivors), indices) {
                    (Some((Slot { command, first }, survivors)), _) => {
                        let offset = u64::from(first) * size_of::<Instance>() as u64;
                        pass.bind_vertex_buffer(1, survivors.transforms.starting_at(offset));
                        let command =
                            survivors.commands.starting_at(u64::from(command) * Survivors::COMMAND_BYTES);
                        pass.draw_indirect(indices, command);
                        pass.bind_vertex_buffer(1, transforms);
                    }
                    (None, Some(indices)) => pass.draw_indexed(indices, call.instances.clone()),
                    (None, None) => pass.draw(0..source.drawn_count() as u32, call.instances.clone()),
                }
            };
            bind(pass, draw.pipeline_key);
            match draw.skinned.zip(skinned_vertices) {
                Some((skinned, all)) => {
                    let offset = u64::from(self.first_vertices[skinned]) * size_of::<Vertex>() as u64;
                    pass.bind_vertex_buffer(0, all.starting_at(offset));
                }
                None => pass.bind_vertices(0, mesh.vertices.whole()),
            }
            for call in alike {
                pass.cull(call.culled_faces, call.draw.front_face());
                if pass.has_state(first_tint + draw.pipeline_key) {
                    bind(pass, first_tint + draw.pipeline_key);
                    record(pass, call);
                    bind(pass, draw.pipeline_key);
                }
                record(pass, call);
            }
        }
    }
}

/// A skinned mesh is small enough for every device's indices, and its vertices come from a pass.
fn upload_mesh(frame: &mut Frame, mesh: &Mesh, is_skinned: bool) -> Result<GpuMesh> {
    let (name, vertices) = (&mesh.name, if is_skinned { &[] } else { &mesh.vertices[..] });
    let fits = vertices.len().saturating_sub(1) <= frame.device().largest_index() as usize;
    let mut upload = |what: &str, bytes: &[u8]| frame.upload_geometry(&format!("{name} {what}"), bytes);
    if fits || mesh.indices().is_empty() {
        let indices = Some(mesh.indices()).filter(|all| !all.is_empty());
        let indices = indices.map(|all| upload("indices", bytemuck::cast_slice(all))).transpose()?;
        return Ok(GpuMesh { vertices: upload("vertices", bytemuck::cast_slice(vertices))?, indices });
    }
    let corners: Vec<_> = mesh.indices().iter().map(|&index| vertices[index as usize]).collect();
    Ok(GpuMesh { vertices: upload("corners", bytemuck::cast_slice(&corners))?, indices: None })
}
