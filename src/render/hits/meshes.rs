//! Lays out what `hit_triangle.glsl` reads: each mesh's triangles and vertices, and the instances that place them.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Affine3A, Mat4};

use crate::render::common::Texel;
use crate::render::geometry::DrawList;
use crate::scene::{Mesh, Topology, Vertex};
use crate::vulkan::Result;

/// One element of the table of meshes.
pub(super) type Words = [u32; 2];

pub(super) const INSTANCE_TEXELS: u32 = 4;
const TRIANGLE_LENGTH: u32 = 2;
const VERTEX_LENGTH: u32 = (size_of::<Vertex>() / size_of::<Words>()) as u32;
/// Written at once, so that the host never holds a whole table.
const CHUNK_TRIANGLES: usize = 1 << 16;

#[derive(Default)]
pub(super) struct MeshTable {
    /// Holding the `Arc` keeps a mesh's address from being given to another.
    meshes: Vec<Arc<Mesh>>,
    /// By address.
    starts: HashMap<usize, Starts>,
    pub length: u32,
}

#[derive(Clone, Copy, PartialEq)]
struct Starts {
    triangles: u32,
    vertices: u32,
}

impl MeshTable {
    pub fn new(list: &DrawList) -> Self {
        let (mut meshes, mut starts, mut length) = (Vec::new(), HashMap::new(), 0);
        for mesh in list.draws.iter().map(|it| &it.mesh).filter(|it| it.topology == Topology::Triangles) {
            starts.entry(Arc::as_ptr(mesh).addr()).or_insert_with(|| {
                let (triangles, vertices) = (length, length + TRIANGLE_LENGTH * mesh.triangles.len() as u32);
                length = vertices + VERTEX_LENGTH * mesh.vertices.len() as u32;
                meshes.push(mesh.clone());
                Starts { triangles, vertices }
            });
        }
        Self { meshes, starts, length }
    }

    /// Gives `write` the table, part by part, each with its first element.
    pub fn write(&self, mut write: impl FnMut(u32, &[Words]) -> Result<()>) -> Result<()> {
        for mesh in &self.meshes {
            let Starts { triangles, vertices } = self.starts[&Arc::as_ptr(mesh).addr()];
            let firsts = (triangles..).step_by(TRIANGLE_LENGTH as usize * CHUNK_TRIANGLES);
            for (chunk, first) in mesh.triangles.chunks(CHUNK_TRIANGLES).zip(firsts) {
                write(first, &Vec::from_iter(chunk.iter().flat_map(|&[a, b, c]| [[a, b], [c, 0]])))?;
            }
            write(vertices, bytemuck::cast_slice(&mesh.vertices))?;
        }
        Ok(())
    }

    /// The same for the table of instances. This has been made from `list`.
    pub fn write_instances(
        &self,
        list: &DrawList,
        mut write: impl FnMut(u32, &[Texel]) -> Result<()>,
    ) -> Result<()> {
        for draw in &list.draws {
            let Some(starts) = self.starts.get(&Arc::as_ptr(&draw.mesh).addr()) else { continue };
            let skinned = draw.skinned.map(|it| VERTEX_LENGTH * list.skinned[it].first_vertex);
            let links = [
                starts.triangles,
                skinned.unwrap_or(starts.vertices),
                draw.material as u32,
                skinned.is_some().into(),
            ];
            let texels = |instance: u32| {
                let rows = Mat4::from(Affine3A::from(list.instances[instance as usize])).transpose();
                let [x, y, z, _]: [Texel; 4] = bytemuck::cast(rows.to_cols_array());
                [x, y, z, links]
            };
            write(
                INSTANCE_TEXELS * draw.instances.start,
                &Vec::from_iter(draw.instances.clone().flat_map(texels)),
            )?;
        }
        Ok(())
    }
}

impl PartialEq for MeshTable {
    fn eq(&self, other: &Self) -> bool {
        self.starts == other.starts
    }
}
