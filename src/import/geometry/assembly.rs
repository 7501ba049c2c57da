//! Putting together a model that has no nodes, as those of OBJ, PLY and STL have none.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use glam::{Mat3, Vec3};
use rayon::prelude::*;

use super::builder::Builder;
use super::origin::Origin;
use super::surface::Surface;
use super::tangents::add_tangents;
use crate::import::files::file_name;
use crate::import::model_file::{ModelFile, ModelOptions};
use crate::import::{LoadError, Loader, Progress};
use crate::scene::{BackFaces, Material, Mesh, Part, Topology, UvSet, Vertex, is_usable_position, limits};

/// Matt grey on both sides, for what has no material of its own.
pub(in crate::import) fn plain_material(name: &str) -> Material {
    let material = Material::new(name);
    Material { ambient: material.diffuse, back_faces: BackFaces::Flipped, ..material }
}

pub(in crate::import) struct Assembly<'a> {
    path: &'a Path,
    options: ModelOptions,
    pub materials: Vec<Material>,
    parts: Vec<Part>,
    /// How many faces, lines and points were left out for a vertex that cannot be drawn.
    unusable: [usize; 3],
}

impl<'a> Assembly<'a> {
    pub fn new(path: &'a Path, options: ModelOptions, materials: Vec<Material>) -> Self {
        Self { path, options, materials, parts: Vec::new(), unusable: [0; 3] }
    }

    /// Each of `meshes` is a material and its runs of faces.
    pub fn add_polygons(
        &mut self,
        surface: &Surface,
        meshes: impl IntoIterator<Item = (usize, Vec<Range<usize>>)>,
        progress: &Progress,
    ) -> Result<(), LoadError> {
        let (mut builder, mut built, mut done) = (Builder::new(surface), Vec::new(), 0);
        for (material, runs) in meshes {
            for face in runs.into_iter().flatten() {
                if done % (1 << 16) == 0 {
                    progress.report("Building meshes", done, surface.face_normals.len())?;
                }
                builder.add_face(face);
                done += 1;
            }
            built.push((material, builder.finish()));
        }
        self.unusable[0] += builder.unusable_faces;

        progress.report("Making tangents", 0, 1)?;
        let part = |(material, (mut vertices, mut triangles)): (usize, (Vec<_>, Vec<_>))| {
            let has_normal_map = self.materials[material].normal_texture.is_some();
            if surface.has_uvs && (self.options.always_tangents || has_normal_map) {
                add_tangents(&mut vertices, &mut triangles, UvSet::First);
            }
            self.part(material, |name| Mesh::new(name, vertices, triangles))
        };
        let parts: Vec<_> = built.into_par_iter().filter_map(part).collect();
        self.parts.extend(parts);
        Ok(())
    }

    /// Every three, two or one of `vertices` make a triangle, a line or a point.
    pub fn add_loose(&mut self, material: usize, topology: Topology, mut vertices: Vec<Vertex>) {
        let corners = match topology {
            Topology::Triangles => 3,
            Topology::Lines => 2,
            Topology::Points => 1,
        };
        let mut kept = 0;
        for start in (0..vertices.len()).step_by(corners) {
            if vertices[start..start + corners].iter().all(|vertex| is_usable_position(vertex.position)) {
                vertices.copy_within(start..start + corners, kept);
                kept += corners;
            }
        }
        self.unusable[3 - corners] += (vertices.len() - kept) / corners;
        vertices.truncate(kept);
        vertices.shrink_to_fit();
        let starts = (0..kept as u32).step_by(corners);
        self.parts.extend(self.part(material, |name| match topology {
            Topology::Triangles => Mesh::new(name, vertices, starts.map(|i| [i, i + 1, i + 2]).collect()),
            Topology::Lines => Mesh::of_lines(name, vertices, starts.map(|i| [i, i + 1]).collect()),
            Topology::Points => Mesh::of_points(name, vertices),
        }));
    }

    fn part(&self, material: usize, mesh: impl FnOnce(String) -> Option<Mesh>) -> Option<Part> {
        let mesh = mesh(format!("{}: {}", file_name(self.path), self.materials[material].name))?;
        Some(Part::new(Arc::new(mesh), material, self.options.upright()))
    }

    pub fn finish(mut self, origin: Origin, loader: &mut Loader) -> Result<ModelFile, LoadError> {
        for (count, what) in self.unusable.into_iter().zip(["faces", "lines", "points"]).filter(|it| it.0 > 0)
        {
            let limit = limits::MAGNITUDE;
            let cause = format!(
                "{what} with a vertex that is NaN or beyond {limit:e} are not drawn ({count} skipped)"
            );
            if self.parts.is_empty() {
                return Err(LoadError::in_file(self.path, cause));
            }
            loader.warnings.in_file(self.path, cause);
        }
        // Lines and points are unlit, so the grey of a plain material would only dim their own colours.
        for part in
            self.parts.iter().filter(|it| it.mesh.topology != Topology::Triangles && it.mesh.has_colors)
        {
            let material = &mut self.materials[part.material];
            if *material == plain_material(&material.name) {
                material.diffuse = Vec3::ONE;
            }
        }
        let mut file = ModelFile::new(self.path, self.options.up, self.parts, self.materials);
        file.model.origin = Mat3::from(self.options.upright().matrix3).as_dmat3() * origin.0;
        Ok(file)
    }
}
