//! What we draw of a PLY file's elements: vertices, faces, strips and edges.

use glam::{DVec3, Vec2, Vec3};

use super::body::{Body, Record};
use super::colors::Colors;
use super::header::{Element, Header};
use crate::import::error::{excerpt, within_limit};
use crate::import::geometry::flipped_uv;
use crate::import::{LoadError, Progress};
use crate::scene::limits;

const INDEX_LISTS: [&str; 2] = ["vertex_indices", "vertex_index"];

/// Each list but the first has an entry for each vertex, or none.
#[derive(Default)]
pub(super) struct Vertices {
    pub positions: Vec<DVec3>,
    pub normals: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub colors: Colors,
}

#[derive(Default)]
pub(super) struct Faces {
    /// The vertex at each corner.
    pub corners: Vec<u32>,
    /// Where each face's corners end.
    pub ends: Vec<u32>,
    /// For each corner, or empty.
    pub uvs: Vec<Vec2>,
    /// For each face, or empty.
    pub colors: Colors,
    /// The same.
    pub textures: Vec<u32>,
}

#[derive(Default)]
pub(super) struct Edges {
    pub ends: Vec<u32>,
    pub colors: Colors,
}

#[derive(Default)]
pub(super) struct Contents {
    pub vertices: Vertices,
    pub faces: Faces,
    /// The triangles of strips.
    pub strips: Faces,
    pub edges: Edges,
    /// Faces of fewer than three corners.
    pub short_faces: usize,
    vertex_count: u64,
    triangles: u64,
}

/// What reads the records of one element.
type Reader = Box<dyn Fn(&mut Contents, &Record) -> Result<(), String>>;

impl Contents {
    /// Before any record is read. Only the first element of each name counts.
    pub fn plan(header: &Header) -> Result<(Self, Vec<Option<Reader>>), String> {
        let first = |name: &str| header.elements.iter().position(|it| it.name == name && it.count > 0);
        let count = |name| first(name).map_or(0, |index| header.elements[index].count);
        if count("vertex") == 0 {
            return Err("has no vertices".into());
        }
        within_limit(count("vertex"), limits::MODEL_VERTICES, "vertices")?;
        match count("face").saturating_add(count("edge")).saturating_add(count("tristrips")) {
            0 => within_limit(count("vertex"), limits::MODEL_TRIANGLES, "points")?,
            drawn => within_limit(drawn, limits::MODEL_TRIANGLES, "faces and edges")?,
        }
        let mut contents = Self { vertex_count: count("vertex"), ..Self::default() };
        let mut readers: Vec<_> = header.elements.iter().map(|_| None).collect();
        type Plan = fn(&mut Contents, &Element) -> Result<Reader, String>;
        let plans: [(_, Plan); 4] = [
            ("vertex", Self::vertex_reader),
            ("face", Self::face_reader),
            ("tristrips", Self::strip_reader),
            ("edge", Self::edge_reader),
        ];
        for (index, plan) in plans.into_iter().filter_map(|(name, plan)| Some((first(name)?, plan))) {
            readers[index] = Some(plan(&mut contents, &header.elements[index])?);
        }
        Ok((contents, readers))
    }

    /// Memory is taken as records arrive, so a false count costs none.
    pub fn read<'h>(
        &mut self,
        elements: impl Iterator<Item = (&'h Element, Option<Reader>)>,
        body: &mut Body,
        (progress, stage): (&Progress, &str),
    ) -> Result<(), LoadError> {
        let (mut record, length) = (Record::default(), body.bytes_left());
        for (element, reader) in elements.filter(|(element, _)| !element.properties.is_empty()) {
            for number in 0..element.count {
                if number % (1 << 16) == 0 {
                    progress.report(stage, length - body.bytes_left(), length)?;
                }
                let read = body.read(element, &mut record);
                read.and_then(|()| reader.as_ref().map_or(Ok(()), |reader| reader(self, &record))).map_err(
                    |cause| {
                        let (name, count) = (excerpt(&element.name), element.count);
                        body.error(format_args!("{name} {} of {count}: {cause}", number + 1))
                    },
                )?;
            }
        }
        Ok(())
    }

    fn vertex_reader(&mut self, element: &Element) -> Result<Reader, String> {
        let position = element.find_all(&[["x", "y", "z"]]).ok_or("its vertices lack one of x, y and z")?;
        let normal = element.find_all(&[["nx", "ny", "nz"], ["normal_x", "normal_y", "normal_z"]]);
        let uv = element.find_all(&[
            ["s", "t"],
            ["u", "v"],
            ["texture_u", "texture_v"],
            ["texture_s", "texture_t"],
        ]);
        self.vertices.colors = Colors::of(element);
        Ok(Box::new(move |Self { vertices, .. }, record| {
            let float = |property| record.number(property) as f32;
            vertices.positions.push(position.map(|property| record.number(property)).into());
            vertices.normals.extend(normal.map(|normal| Vec3::from(normal.map(float)).normalize_or_zero()));
            vertices.uvs.extend(uv.map(|uv| flipped_uv(uv.map(float))));
            vertices.colors.add(record);
            Ok(())
        }))
    }

    fn face_reader(&mut self, element: &Element) -> Result<Reader, String> {
        let (indices, uvs, texture) =
            (index_list(element)?, element.find(&["texcoord"]), element.find(&["texnumber"]));
        self.faces.colors = Colors::of(element);
        Ok(Box::new(move |contents, record| {
            let corners = record.list(indices);
            within_limit(corners.len() as u64, limits::POLYGON_CORNERS, "corners")?;
            if corners.len() < 3 {
                contents.short_faces += 1;
                return Ok(());
            }
            contents.count(corners.len() as u64 - 2)?;
            for &corner in corners {
                contents.faces.corners.push(contents.vertex(corner)?);
            }
            let faces = &mut contents.faces;
            faces.ends.push(faces.corners.len() as u32);
            if let Some(uvs) = uvs {
                let pairs = record.list(uvs).as_chunks().0.iter().take(corners.len());
                faces.uvs.extend(pairs.map(|pair: &[f64; 2]| flipped_uv(pair.map(|it| it as f32))));
                faces.uvs.resize(faces.corners.len(), Vec2::Y);
            }
            // A negative number means no texture.
            faces.textures.extend(texture.map(|texture| record.number(texture) as i32 as u32));
            faces.colors.add(record);
            Ok(())
        }))
    }

    fn strip_reader(&mut self, element: &Element) -> Result<Reader, String> {
        let indices = index_list(element)?;
        Ok(Box::new(move |contents, record| {
            let strips = record.list(indices).split(|&index| index == -1.0);
            for (number, corners) in strips.flat_map(|strip| strip.windows(3).enumerate()) {
                let [a, b, c] = [number % 2, 1 - number % 2, 2].map(|at| contents.vertex(corners[at]));
                let [a, b, c] = [a?, b?, c?];
                // Those that repeat a vertex only join two strips.
                if a != b && b != c && c != a {
                    contents.count(1)?;
                    contents.strips.corners.extend([a, b, c]);
                    contents.strips.ends.push(contents.strips.corners.len() as u32);
                }
            }
            Ok(())
        }))
    }

    fn edge_reader(&mut self, element: &Element) -> Result<Reader, String> {
        let pair = element.find_all(&[["vertex1", "vertex2"], ["v1", "v2"], ["source", "target"]]);
        let list = element.find(&INDEX_LISTS);
        self.edges.colors = Colors::of(element);
        Ok(Box::new(move |contents, record| {
            let pair = pair.map(|pair| pair.map(|property| record.number(property)));
            let path = pair.as_ref().map(|pair| &pair[..]).or_else(|| Some(record.list(list?)));
            for ends in path.unwrap_or_default().windows(2) {
                contents.count(1)?;
                contents.edges.ends.extend([contents.vertex(ends[0])?, contents.vertex(ends[1])?]);
                contents.edges.colors.add(record);
            }
            Ok(())
        }))
    }

    fn count(&mut self, triangles: u64) -> Result<(), String> {
        self.triangles += triangles;
        within_limit(self.triangles, limits::MODEL_TRIANGLES, "triangles up to here")
    }

    fn vertex(&self, index: f64) -> Result<u32, String> {
        let whole = index as u32;
        if f64::from(whole) == index && u64::from(whole) < self.vertex_count {
            return Ok(whole);
        }
        Err(format!("there is no vertex {index}; they are numbered from 0 to {}", self.vertex_count - 1))
    }
}

/// By its usual names, or else the first list.
fn index_list(element: &Element) -> Result<usize, String> {
    let first_list = || element.properties.iter().position(|it| it.length.is_some() && it.name != "texcoord");
    let found = element.find(&INDEX_LISTS).or_else(first_list);
    found.ok_or_else(|| format!("its element \"{}\" has no list of vertex_indices", element.name))
}
