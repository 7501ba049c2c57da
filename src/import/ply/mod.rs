//! PLY, binary and in text: polygons, edges, or a cloud of points.

mod body;
mod colors;
mod contents;
mod header;

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

use glam::{Vec2, Vec3};

use super::error::within_limit;
use super::files::{Search, file_name, folder_of};
use super::geometry::{Assembly, Corners, Origin, Smoothing, Surface, Welder, plain_material};
use super::loader::Loader;
use super::model_file::{ModelFile, ModelOptions};
use super::textures::{Usage, stand_in};
use super::{LoadError, text};
use crate::scene::{Material, TextureMap, Topology, Vertex, limits};
use body::Body;
use contents::{Contents, Faces, Vertices};
use header::Header;

pub(super) fn load(loader: &mut Loader, path: &Path, options: ModelOptions) -> Result<ModelFile, LoadError> {
    let (Contents { vertices, faces, strips, edges, .. }, textures) = read(loader, path)?;
    let points = Points::new(&vertices);
    let mut assembly = Assembly::new(path, options, Vec::new());
    for faces in [faces, strips].into_iter().filter(|faces| !faces.ends.is_empty()) {
        add_faces(loader, path, &mut assembly, &points, faces, &textures)?;
    }
    let own_colors = edges.colors.packed();
    let end = |(number, &index): (usize, &u32)| {
        let vertex = points.vertex(index as usize);
        Vertex { color: own_colors.get(number / 2).copied().unwrap_or(vertex.color), ..vertex }
    };
    let loose = if !edges.ends.is_empty() {
        Some(("edges", Topology::Lines, edges.ends.iter().enumerate().map(end).collect()))
    } else if assembly.materials.is_empty() {
        // Its header may have promised faces, and then the vertices have met only their own limit.
        within_limit(vertices.positions.len() as u64, limits::MODEL_TRIANGLES, "points")
            .map_err(|cause| LoadError::in_file(path, cause))?;
        let all = (0..vertices.positions.len()).map(|index| points.vertex(index));
        Some(("points", Topology::Points, all.collect()))
    } else {
        None
    };
    if let Some((name, topology, vertices)) = loose {
        assembly.materials.push(plain_material(name));
        assembly.add_loose(assembly.materials.len() - 1, topology, vertices);
    }
    assembly.finish(points.origin, loader)
}

/// Also the names of its textures.
fn read(loader: &mut Loader, path: &Path) -> Result<(Contents, Vec<String>), LoadError> {
    let stage = format!("Reading {}", file_name(path));
    loader.progress.report(&stage, 0, 1)?;
    let bytes = loader.files.read(path, limits::FILE_BYTES)?;
    let bytes = text::ascii_compatible(&bytes);
    let (header, encoding, rest) = Header::read(path, &bytes)?;
    let read_from = |body: &mut Body| {
        let (mut contents, readers) =
            Contents::plan(&header).map_err(|cause| LoadError::in_file(path, cause))?;
        contents.read(header.elements.iter().zip(readers), body, (loader.progress, &stage)).map(|()| contents)
    };
    let start = || Body::new(path, encoding, rest, header.lines);
    let mut body = start();
    let contents = read_from(&mut body).or_else(|error| {
        // Some programs put several records on a line. That reading counts only if the numbers come out even.
        let mut stream = start().ignoring_lines().ok_or_else(|| error.clone())?;
        let contents = read_from(&mut stream).ok().filter(|_| stream.is_used_up()).ok_or(error)?;
        loader
            .warnings
            .in_file(path, "does not have a line for each record, and is read by counting its numbers");
        body = stream;
        Ok::<_, LoadError>(contents)
    })?;
    body.warn_of_what_is_left(&mut loader.warnings);
    if let count @ 1.. = contents.short_faces {
        loader
            .warnings
            .in_file(path, format_args!("faces of fewer than three corners are not drawn ({count} skipped)"));
    }
    Ok((contents, header.textures))
}

/// The file's vertices, with what can be known only once all are read.
struct Points<'a> {
    vertices: &'a Vertices,
    origin: Origin,
    colors: Vec<[u16; 4]>,
}

impl<'a> Points<'a> {
    fn new(vertices: &'a Vertices) -> Self {
        Self { vertices, origin: Origin::of(&vertices.positions), colors: vertices.colors.packed() }
    }

    /// For a line or a point.
    fn vertex(&self, index: usize) -> Vertex {
        let Vertices { positions, uvs, .. } = self.vertices;
        let uv = uvs.get(index).copied().unwrap_or(Vec2::Y);
        let vertex = Vertex::new(self.origin.relative(positions[index]), Vec3::Y, uv);
        Vertex { color: self.colors.get(index).copied().unwrap_or(Vertex::WHITE), ..vertex }
    }

    fn corners(&self, faces: Faces) -> Corners {
        let Vertices { positions, normals, uvs, .. } = self.vertices;
        let mut welder = Welder::with_capacity(positions.len(), faces.corners.len());
        welder.append(positions.iter().map(|&position| self.origin.relative(position)), &faces.corners);
        let starts = std::iter::once(0).chain(faces.ends).collect();
        let mut corners = Corners { points: welder.finish(), starts, ..Corners::default() };
        if !normals.is_empty() {
            corners.normals.append(0, normals.iter().copied(), &faces.corners);
        }
        if !faces.uvs.is_empty() {
            corners.uvs.append(0, faces.uvs.into_iter(), &Vec::from_iter(0..faces.corners.len() as u32));
        } else if !uvs.is_empty() {
            corners.uvs.append(0, uvs.iter().copied(), &faces.corners);
        }
        // Programs that write both leave the one that is not in use all the same.
        let of_faces = faces.colors.packed();
        let varies = |colors: &[[u16; 4]]| colors.iter().any(|color| *color != colors[0]);
        if !of_faces.is_empty() && !varies(&self.colors) && (self.colors.is_empty() || varies(&of_faces)) {
            let each_corner =
                (0..of_faces.len()).flat_map(|face| corners.of_face(face).map(move |_| face as u32));
            let indices: Vec<u32> = each_corner.collect();
            corners.colors.append(0, of_faces.into_iter(), &indices);
        } else if !self.colors.is_empty() {
            corners.colors.append(0, self.colors.iter().copied(), &faces.corners);
        }
        corners
    }
}

fn add_faces(
    loader: &mut Loader,
    path: &Path,
    assembly: &mut Assembly,
    points: &Points,
    faces: Faces,
    textures: &[String],
) -> Result<(), LoadError> {
    let (count, has_uvs) = (faces.ends.len(), !faces.uvs.is_empty() || !points.vertices.uvs.is_empty());
    let meshes = runs_by_texture(&faces, if has_uvs { textures.len() } else { 0 });
    let mut find =
        |name: &String| loader.files.find(name, &[folder_of(path)], Search::Nearby).unwrap_or_else(|it| it);
    let files: Vec<_> = meshes.keys().map(|texture| texture.map(|number| find(&textures[number]))).collect();
    loader.load_textures(files.iter().flatten().map(|file| file.as_path()))?;

    let (first, mut corners) = (assembly.materials.len(), points.corners(faces));
    for (file, runs) in files.iter().zip(meshes.values()) {
        let picture = file.as_ref().and_then(|file| loader.textures.get(file, Usage::Plain));
        let mut material = plain_material(&file.as_deref().map_or("default".into(), file_name));
        if picture.is_some() {
            material = Material { ambient: Vec3::ONE, diffuse: Vec3::ONE, ..material };
            // A scan's colours and its texture show the same thing, and would darken each other.
            for run in runs {
                corners.colors.forget(corners.starts[run.start] as usize..corners.starts[run.end] as usize);
            }
        }
        material.texture =
            picture.or_else(|| Some(stand_in(file.as_ref()?, Usage::Plain))).map(TextureMap::new);
        assembly.materials.push(material);
    }
    loader.progress.report("Making normals", 0, 1)?;
    let surface = Surface::new(corners, has_uvs, &vec![Smoothing::ByAngle; count]);
    assembly.add_polygons(&surface, (first..).zip(meshes.into_values()), loader.progress)
}

/// `None` gathers the faces that have none of the file's `textures`.
fn runs_by_texture(faces: &Faces, textures: usize) -> BTreeMap<Option<usize>, Vec<Range<usize>>> {
    let mut meshes = BTreeMap::<_, Vec<Range<usize>>>::new();
    for face in 0..faces.ends.len() {
        let texture = Some(faces.textures.get(face).map_or(0, |&it| it as usize)).filter(|&it| it < textures);
        let runs = meshes.entry(texture).or_default();
        match runs.last_mut().filter(|run| run.end == face) {
            Some(run) => run.end += 1,
            None => runs.push(face..face + 1),
        }
    }
    meshes
}
