//! From an OBJ file's polygons to one triangle mesh for each material.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use ahash::AHashMap;
use glam::Vec3;
use rayon::prelude::*;

use super::clean::Faces;
use super::surface::Surface;
use crate::import::files::file_name;
use crate::import::geometry::{Triangulator, add_tangents, is_usable_position};
use crate::import::model_file::ModelOptions;
use crate::import::{LoadError, Loader};
use crate::scene::{Material, Mesh, Part, UvSet, Vertex, limits};

pub(super) fn build(
    loader: &mut Loader,
    path: &Path,
    surface: &Surface,
    faces: &Faces,
    materials: &[Material],
    options: ModelOptions,
) -> Result<Vec<Part>, LoadError> {
    let mut builder = Builder::new(surface);
    let (mut meshes, mut done) = (Vec::new(), 0);
    for ((material, _), runs) in runs_by_mesh(faces, materials) {
        for face in runs.into_iter().flatten() {
            if done % (1 << 16) == 0 {
                loader.progress.report("Building meshes", done, faces.has.len())?;
            }
            builder.add_face(face);
            done += 1;
        }
        meshes.push((material, builder.finish()));
    }
    if builder.unusable_faces > 0 {
        let (count, limit) = (builder.unusable_faces, limits::MAGNITUDE);
        let cause =
            format!("faces with a vertex that is NaN or beyond {limit:e} are not drawn ({count} skipped)");
        if count == faces.has.len() {
            return Err(LoadError::in_file(path, cause));
        }
        loader.warnings.in_file(path, cause);
    }

    loader.progress.report("Making tangents", 0, 1)?;
    let part = |(material, (mut vertices, mut triangles)): (usize, (Vec<_>, Vec<_>))| {
        let Material { name, normal_texture, .. } = &materials[material];
        if surface.has_uvs() && (options.always_tangents || normal_texture.is_some()) {
            add_tangents(&mut vertices, &mut triangles, UvSet::First);
        }
        let mesh = Mesh::new(format!("{}: {name}", file_name(path)), vertices, triangles)?;
        Some(Part::new(Arc::new(mesh), material, options.upright()))
    };
    Ok(meshes.into_par_iter().filter_map(part).collect())
}

/// By material and group. Only transparent groups stay apart, so that they can be sorted.
fn runs_by_mesh(faces: &Faces, materials: &[Material]) -> BTreeMap<(usize, usize), Vec<Range<usize>>> {
    let mut meshes = BTreeMap::<_, Vec<_>>::new();
    for run in &faces.runs {
        let group = if materials[run.material].is_transparent() { run.group } else { 0 };
        meshes.entry((run.material, group)).or_default().push(run.faces.clone());
    }
    meshes
}

struct Builder<'a> {
    surface: &'a Surface,
    vertices: Vec<Vertex>,
    triangles: Vec<[u32; 3]>,
    /// Most points have one vertex, which this finds with no hashing. Entries of earlier meshes stay.
    first_at_point: Vec<u32>,
    others: AHashMap<[u32; size_of::<Vertex>() / 4], u32>,
    triangulator: Triangulator,
    positions: Vec<Vec3>,
    indices: Vec<u32>,
    unusable_faces: usize,
}

impl<'a> Builder<'a> {
    fn new(surface: &'a Surface) -> Self {
        Self {
            surface,
            vertices: Vec::new(),
            triangles: Vec::new(),
            first_at_point: vec![u32::MAX; surface.point_count()],
            others: AHashMap::new(),
            triangulator: Triangulator::default(),
            positions: Vec::new(),
            indices: Vec::new(),
            unusable_faces: 0,
        }
    }

    fn add_face(&mut self, face: usize) {
        let surface = self.surface;
        self.positions.clear();
        self.positions.extend(surface.corners(face).map(|corner| surface.position(corner)));
        if !self.positions.iter().copied().all(is_usable_position) {
            self.unusable_faces += 1;
            return;
        }
        // Where the winding and the file's normals disagree about the front, the normals are right.
        let normal = surface.face_normals[face];
        let given: Vec3 = surface.corners(face).filter_map(|corner| surface.given_normal(corner)).sum();
        let is_reversed = given.dot(normal) < 0.0;
        self.indices.clear();
        for corner in surface.corners(face) {
            let vertex = surface.vertex(corner, if is_reversed { -1.0 } else { 1.0 });
            let index = self.index_of(vertex, surface.point(corner));
            self.indices.push(index);
        }
        for triangle in self.triangulator.triangulate(&self.positions, normal) {
            let [a, b, c] = triangle.map(|corner| self.indices[corner as usize]);
            self.triangles.push(if is_reversed { [a, c, b] } else { [a, b, c] });
        }
    }

    fn index_of(&mut self, vertex: Vertex, point: usize) -> u32 {
        let (first, next) = (&mut self.first_at_point[point], self.vertices.len() as u32);
        let index = match self.vertices.get(*first as usize) {
            Some(known) if *known == vertex => *first,
            Some(known) if known.position == vertex.position => {
                *self.others.entry(bytemuck::cast(vertex)).or_insert(next)
            }
            _ => {
                *first = next;
                next
            }
        };
        if index == next {
            self.vertices.push(vertex);
        }
        index
    }

    /// The mesh so far. The next face starts another.
    fn finish(&mut self) -> (Vec<Vertex>, Vec<[u32; 3]>) {
        self.others = AHashMap::new();
        self.vertices.shrink_to_fit();
        self.triangles.shrink_to_fit();
        (std::mem::take(&mut self.vertices), std::mem::take(&mut self.triangles))
    }
}
