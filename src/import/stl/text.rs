//! STL in text. It is read word by word, since writers break its lines in different places.

use std::path::Path;

use glam::{DVec3, Vec2, Vec3};

use crate::import::error::{excerpt, within_limit};
use crate::import::geometry::{Origin, Triangulator, polygon_normal};
use crate::import::text::ascii_compatible;
use crate::import::text::statements::{Statements, apart, real, words};
use crate::import::{LoadError, Loader};
use crate::scene::{Vertex, limits};

/// Whether a file that starts so is STL in text.
pub(in crate::import) fn is_text(start: &[u8]) -> bool {
    let start = ascii_compatible(&start[..start.len().min(4096)]).to_ascii_lowercase();
    let has = |word: &[u8]| memchr::memmem::find(&start, word).is_some();
    // Some pad a solid's name with zeros, but a binary header has no room for a facet.
    let is_binary = start.split(|&byte| byte == 0).skip(1).any(|after| !after.is_empty());
    (has(b"facet") && has(b"loop") && has(b"vertex"))
        || (!is_binary && Statements::new(&start).next().is_some_and(|first| first.text.starts_with("solid")))
}

/// Three vertices for each triangle.
pub(super) fn read(
    loader: &mut Loader,
    path: &Path,
    bytes: &[u8],
    stage: &str,
) -> Result<(Origin, Vec<Vertex>), LoadError> {
    let text = ascii_compatible(bytes);
    let (mut facets, mut statements) = (Facets::default(), Statements::new(&text));
    while let Some(statement) = statements.next() {
        if statement.line % (1 << 16) == 0 {
            loader.progress.report(stage, text.len() - statements.bytes_left(), text.len())?;
        }
        facets.read_line(&statement.text).map_err(|cause| {
            LoadError::at_line(path, statement.line, format_args!("{cause}: `{}`", excerpt(&statement.text)))
        })?;
    }
    if facets.expected != Expected::Facet {
        return Err(LoadError::at_line(path, statements.line(), "is cut short: it ends within a facet"));
    }
    if facets.is_in_solid && !facets.sizes.is_empty() {
        loader.warnings.in_file(path, "has no `endsolid`, so it may be cut short");
    }
    let origin = Origin::of(&facets.corners);
    Ok((origin, facets.vertices(origin)))
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Expected {
    #[default]
    Facet,
    /// Or anything else before the first vertex. The normal is not used, so it need not be numbers.
    Normal,
    Vertex,
    Coordinate(usize),
}

#[derive(Default)]
struct Facets {
    corners: Vec<DVec3>,
    /// How many corners each has. A few programs write polygons.
    sizes: Vec<u32>,
    /// Where the corners of the unfinished facet start.
    first: usize,
    triangles: u64,
    expected: Expected,
    is_in_solid: bool,
    /// After `endsolid`, anything may follow.
    is_after_solid: bool,
}

impl Facets {
    fn read_line(&mut self, line: &str) -> Result<(), String> {
        let mut words = words(line).flat_map(apart).peekable();
        let mut is_in_name = false;
        while let Some(word) = words.next() {
            let may_be_prose = is_in_name || (self.is_after_solid && words.peek().is_some());
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
            let mut precedes =
                |keyword: &str| words.next_if(|next| next.eq_ignore_ascii_case(keyword)).is_some();
            let starts =
                |keyword: &str| word.get(..keyword.len()).is_some_and(|it| it.eq_ignore_ascii_case(keyword));
            match self.expected {
                Expected::Coordinate(axis) => {
                    let (value, last) =
                        (real(word).ok_or("a vertex needs three numbers")?, self.corners.len() - 1);
                    self.corners[last][axis] = value;
                    self.expected = if axis < 2 { Expected::Coordinate(axis + 1) } else { Expected::Vertex };
                }
                Expected::Normal | Expected::Vertex if is("vertex") => {
                    let count = self.corners.len() - self.first + 1;
                    within_limit(count as u64, limits::POLYGON_CORNERS, "corners in one facet")?;
                    self.corners.push(DVec3::ZERO);
                    self.expected = Expected::Coordinate(0);
                }
                Expected::Normal | Expected::Vertex if is("endloop") || is("endfacet") || is("end") => {
                    self.end_facet()?
                }
                Expected::Normal if !is("facet") => {}
                Expected::Normal | Expected::Vertex => return Err("expected `vertex` or `endloop`".into()),
                // A name runs to the end of its line, unless the whole file is on that line.
                Expected::Facet if is("facet") && (precedes("normal") || !may_be_prose) => {
                    (self.expected, is_in_name) = (Expected::Normal, false);
                }
                Expected::Facet if is_in_name => {}
                Expected::Facet if starts("endsolid") || (is("end") && precedes("solid")) => {
                    (self.is_in_solid, self.is_after_solid, is_in_name) = (false, true, true);
                }
                Expected::Facet if starts("solid") => {
                    (self.is_in_solid, self.is_after_solid, is_in_name) = (true, false, true)
                }
                Expected::Facet if is("endfacet") || is("loop") || (is("end") && precedes("facet")) => {}
                Expected::Facet if is("color") || self.is_after_solid => is_in_name = true,
                Expected::Facet => return Err("expected `facet` or `endsolid`".into()),
            }
        }
        Ok(())
    }

    fn end_facet(&mut self) -> Result<(), String> {
        let size = self.corners.len() - self.first;
        if size < 3 {
            return Err(format!("a facet needs three vertices, and this one has {size}"));
        }
        self.sizes.push(size as u32);
        (self.first, self.expected) = (self.corners.len(), Expected::Facet);
        self.triangles += size as u64 - 2;
        within_limit(self.triangles, limits::MODEL_TRIANGLES, "triangles up to this line")
    }

    fn vertices(&self, origin: Origin) -> Vec<Vertex> {
        let (mut triangulator, mut positions) = (Triangulator::default(), Vec::new());
        let (mut vertices, mut corners) =
            (Vec::with_capacity(3 * self.triangles as usize), self.corners.iter());
        for &size in &self.sizes {
            positions.clear();
            positions.extend(corners.by_ref().take(size as usize).map(|&corner| origin.relative(corner)));
            if positions.iter().any(|position| position.is_nan()) {
                // One triangle stands for it among those that are skipped.
                positions = vec![Vec3::NAN; 3];
            }
            let normal = polygon_normal(positions.iter().copied());
            let vertex = |&corner: &u32| {
                Vertex::new(positions[corner as usize], normal.normalize_or(Vec3::Y), Vec2::Y)
            };
            vertices.extend(triangulator.triangulate(&positions, normal).as_flattened().iter().map(vertex));
        }
        vertices
    }
}
