//! One glTF primitive as a mesh.

use std::sync::Arc;

use ahash::AHashMap;
use glam::Vec3;
use gltf::json::mesh::{Mode, Primitive, Semantic};
use gltf::json::{Root, validation::Checked::Valid};

use super::accessor::Accessor;
use super::attributes::{Attributes, Recipe};
use super::container::Document;
use super::lookup::{Fallible, get, valid};
use crate::import::error::within_limit;
use crate::import::geometry::{add_turned_tangents, polygon_normal};
use crate::scene::{
    Bounds, Deformation, Mesh, Posture, Rows, Topology, Vertex, far_center, is_usable_position, limits,
};

/// In one mesh that is deformed: its vertices, which every device can index, and those times its morph targets.
const MOST_DEFORMED_VERTICES: u64 = 1 << 24;
const MOST_OFFSETS: u64 = 1 << 28;

/// A mesh in the making.
pub(super) struct Shape<'a> {
    attributes: Option<Attributes<'a>>,
    topology: Topology,
    vertices: Vec<Vertex>,
    /// For each of `vertices`, the file's that it came from.
    sources: Vec<u32>,
    /// Three for each triangle, two for each line, and one for each point.
    indices: Vec<u32>,
    /// The file gives no normals, so each triangle has vertices of its own, with a normal that follows it.
    is_flat: bool,
}

/// Its triangles, lines or points, from the JSON alone.
pub(super) fn count(root: &Root, primitive: &Primitive) -> Fallible<u64> {
    let Some(&positions) = primitive.attributes.get(&Valid(Semantic::Positions)) else { return Ok(0) };
    let corners = get(root, "accessors", primitive.indices.unwrap_or(positions))?.count.0;
    Ok(count_in(valid(&primitive.mode).ok_or("has an unknown mode")?, corners))
}

fn count_in(mode: Mode, corners: u64) -> u64 {
    match mode {
        Mode::Triangles => corners / 3,
        Mode::TriangleStrip | Mode::TriangleFan => corners.saturating_sub(2),
        Mode::Lines => corners / 2,
        Mode::LineStrip => corners.saturating_sub(1),
        Mode::LineLoop | Mode::Points => corners,
    }
}

/// Where the corners of triangle, line or point number `i` of `count` are in the file's list.
fn corners(mode: Mode, i: usize, count: usize) -> impl Iterator<Item = usize> {
    let (corners, used) = match mode {
        Mode::Triangles => ([3 * i, 3 * i + 1, 3 * i + 2], 3),
        Mode::TriangleStrip => ([i, i + 1 + i % 2, i + 2 - i % 2], 3),
        Mode::TriangleFan => ([i + 1, i + 2, 0], 3),
        Mode::Lines => ([2 * i, 2 * i + 1, 0], 2),
        Mode::LineStrip => ([i, i + 1, 0], 2),
        Mode::LineLoop => ([i, (i + 1) % count, 0], 2),
        Mode::Points => ([i, 0, 0], 1),
    };
    corners.into_iter().take(used)
}

impl<'a> Shape<'a> {
    pub fn read(document: &'a Document, primitive: &Primitive, recipe: &Recipe) -> Fallible<Self> {
        let mode = valid(&primitive.mode).unwrap_or_default();
        let topology = match mode {
            Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan => Topology::Triangles,
            Mode::Lines | Mode::LineStrip | Mode::LineLoop => Topology::Lines,
            Mode::Points => Topology::Points,
        };
        let (vertices, sources, indices) = Default::default();
        let mut shape = Self { attributes: None, topology, vertices, sources, indices, is_flat: false };
        let Some(attributes) = Attributes::new(document, primitive, recipe)? else { return Ok(shape) };
        let is_deformed = recipe.joint_count > 0 || !attributes.targets.is_empty();
        shape.is_flat = is_deformed && topology == Topology::Triangles && attributes.normals.is_none();

        let indices = primitive.indices.map(|index| Accessor::new(document, index)).transpose()?;
        // Compressed data can hold another number than the JSON gives.
        let count = count_in(mode, indices.as_ref().unwrap_or(&attributes.positions).count as u64) as usize;
        // For each of the file's vertices, one more than its index here, or 0 until it is used. Many small primitives
        // may share one long list of vertices, and then keep only those that they use.
        let all = attributes.positions.count;
        let (mut dense, mut sparse) = (vec![0_u32; if all / 64 <= count { all } else { 0 }], AHashMap::new());
        for corner in (0..count).flat_map(|number| corners(mode, number, count)) {
            let source = indices.as_ref().map_or(corner, |indices| indices.whole(corner));
            if source >= all {
                return Err(format!("uses vertex {source} of only {all}"));
            }
            let slot = dense.get_mut(source).unwrap_or_else(|| sparse.entry(source).or_default());
            if *slot == 0 || shape.is_flat {
                shape.vertices.push(attributes.vertex(source)?);
                shape.sources.push(source as u32);
                *slot = shape.vertices.len() as u32;
            }
            shape.indices.push(*slot - 1);
        }
        shape.attributes = Some(attributes);
        shape.split_vertices(shade_flat_where_normals_lack);
        Ok(shape)
    }

    /// `None` if it has neither a skin nor morph targets that count.
    pub fn deformation(&self, recipe: &Recipe) -> Fallible<Option<Arc<Deformation>>> {
        let Some(attributes) =
            self.attributes.as_ref().filter(|it| recipe.joint_count > 0 || !it.targets.is_empty())
        else {
            return Ok(None);
        };
        let count = self.vertices.len() as u64;
        within_limit(count, MOST_DEFORMED_VERTICES, "vertices that are deformed")?;
        within_limit(count * attributes.targets.len() as u64, MOST_OFFSETS, "vertices in its morph targets")?;
        let (mut influences, mut offsets) = (Rows::default(), Rows::default());
        for &source in &self.sources {
            influences.push(attributes.influences(source as usize, recipe.joint_count));
            offsets.push(attributes.offsets(source as usize));
        }
        Ok(Some(Deformation::new(&self.vertices, influences, offsets, self.is_flat).into()))
    }

    /// Deforms it for good.
    pub fn freeze(&mut self, posture: &Posture) -> Fallible<()> {
        self.vertices = posture.vertices(&self.vertices);
        match self.vertices.iter().position(|it| !is_usable_position(it.position)) {
            Some(index) => {
                Err(format!("vertex {} is NaN or beyond {:e}", self.sources[index], limits::MAGNITUDE))
            }
            None => Ok(()),
        }
    }

    /// If they are wanted and the file has none.
    pub fn add_tangents(&mut self, recipe: &Recipe) {
        if let (Some((set, transform)), Some(attributes)) = (recipe.tangents_for, &self.attributes)
            && attributes.uvs[set as usize].is_some()
            && (attributes.tangents.is_none() || attributes.normals.is_none())
        {
            self.split_vertices(|vertices, triangles| {
                add_turned_tangents(vertices, triangles, set, transform)
            });
        }
    }

    /// Has its vertices measured from the point that is returned, so that turning it blurs nothing.
    pub fn center_if_far(&mut self) -> Vec3 {
        let bounds = Bounds::around(self.vertices.iter().map(|it| it.position));
        let center =
            bounds.and_then(|it| far_center(it.min.into(), it.max.into())).unwrap_or_default().as_vec3();
        self.vertices.iter_mut().for_each(|it| it.position -= center);
        center
    }

    /// `None` if it draws nothing.
    pub fn into_mesh(self, recipe: &Recipe) -> Option<Mesh> {
        let Self { mut vertices, indices, .. } = self;
        vertices.shrink_to_fit();
        match self.topology {
            Topology::Triangles => Mesh::new(recipe.name.into(), vertices, indices.as_chunks().0.into()),
            Topology::Lines => Mesh::of_lines(recipe.name.into(), vertices, indices.as_chunks().0.into()),
            Topology::Points => Mesh::of_points(recipe.name.into(), vertices),
        }
    }

    /// `change` may give corners of triangles copies of their vertices.
    fn split_vertices(&mut self, change: impl FnOnce(&mut Vec<Vertex>, &mut [[u32; 3]])) {
        if self.topology == Topology::Triangles {
            let before = self.indices.clone();
            change(&mut self.vertices, self.indices.as_chunks_mut().0);
            self.sources.resize(self.vertices.len(), 0);
            for (&new, old) in self.indices.iter().zip(before) {
                self.sources[new as usize] = self.sources[old as usize];
            }
        }
    }
}

/// As the format asks. A vertex takes the normal of its first triangle, and is copied for others.
fn shade_flat_where_normals_lack(vertices: &mut Vec<Vertex>, triangles: &mut [[u32; 3]]) {
    let lacks: Vec<bool> = vertices.iter().map(|vertex| vertex.normal == Vec3::ZERO).collect();
    for triangle in triangles.iter_mut().filter(|triangle| triangle.iter().any(|&i| lacks[i as usize])) {
        let normal = polygon_normal(triangle.map(|i| vertices[i as usize].position)).normalize_or(Vec3::Y);
        for index in triangle.iter_mut().filter(|index| lacks[**index as usize]) {
            let vertex = vertices[*index as usize];
            if vertex.normal == Vec3::ZERO {
                vertices[*index as usize].normal = normal;
            } else if vertex.normal != normal {
                *index = vertices.len() as u32;
                vertices.push(Vertex { normal, ..vertex });
            }
        }
    }
}
