//! A first pass over an OBJ file, which counts what is there before memory is taken for it.

use std::io::{BufRead, BufReader};
use std::ops::Range;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::DVec3;
use rayon::prelude::*;

use crate::import::error::within_limit;
use crate::import::geometry::Origin;
use crate::import::text::statements::{
    Statements, count_neighbours, name, number, pieces, word_count, words,
};
use crate::import::warnings::Warnings;
use crate::import::{LoadError, Progress, files};
use crate::scene::limits;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keyword {
    Position,
    Uv,
    Normal,
    Face,
    Line,
    Point,
    FreeForm,
    Group,
    Smoothing,
    Library,
    Material,
}

impl Keyword {
    pub fn of(word: &str) -> Option<Self> {
        const ALL: [(&str, Keyword); 14] = [
            ("f", Keyword::Face),
            ("v", Keyword::Position),
            ("vt", Keyword::Uv),
            ("vn", Keyword::Normal),
            ("fo", Keyword::Face),
            ("l", Keyword::Line),
            ("p", Keyword::Point),
            ("curv", Keyword::FreeForm),
            ("surf", Keyword::FreeForm),
            ("g", Keyword::Group),
            ("o", Keyword::Group),
            ("s", Keyword::Smoothing),
            ("mtllib", Keyword::Library),
            ("usemtl", Keyword::Material),
        ];
        ALL.iter().find(|(each, _)| word.eq_ignore_ascii_case(each)).map(|&(_, keyword)| keyword)
    }
}

/// A name that a statement gives, and its line.
#[derive(Clone)]
pub(super) struct Mention {
    pub name: String,
    pub line: usize,
}

/// What of a file is drawn.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Drawn {
    Faces,
    /// Where there are no faces. Beside faces, they are what a modeller left behind.
    LinesAndPoints,
    /// Where there is nothing else: a cloud.
    Vertices,
}

/// A stretch of the file that can be read apart from the rest.
pub(super) struct Piece<'a> {
    text: &'a [u8],
    lines_before: usize,
    /// The numbers of the positions, texture coordinates and normals in it, from 0.
    pub elements: [Range<usize>; 3],
    pub has_only_elements: bool,
}

impl<'a> Piece<'a> {
    pub fn statements(&self) -> Statements<'a> {
        Statements::after(self.lines_before, self.text)
    }
}

/// Of a piece, or of all pieces so far.
#[derive(Clone, Copy, Default)]
struct Counts {
    lines: usize,
    elements: [usize; 3],
    triangles: u64,
    lines_and_points: u64,
    /// The corners of those.
    loose_corners: u64,
    free_forms: u64,
}

impl Counts {
    fn add(&mut self, other: Self) {
        self.lines += other.lines;
        self.elements = [0, 1, 2].map(|kind| self.elements[kind] + other.elements[kind]);
        self.triangles += other.triangles;
        self.lines_and_points += other.lines_and_points;
        self.loose_corners += other.loose_corners;
        self.free_forms += other.free_forms;
    }
}

#[derive(Default)]
struct Findings {
    counts: Counts,
    has_colors: bool,
    has_other_statements: bool,
    libraries: Vec<Mention>,
    sample: Vec<DVec3>,
}

impl Findings {
    /// Counts on from `before`. One position in `step` is sampled.
    fn of(path: &Path, text: &[u8], before: Counts, step: usize) -> Result<Self, LoadError> {
        let mut findings = Self { counts: before, ..Self::default() };
        let mut statements = Statements::after(before.lines, text);
        for statement in &mut statements {
            let (keyword, rest) = statement.split();
            let Some(keyword) = Keyword::of(keyword) else { continue };
            let counted = findings.count(keyword, rest, statement.line, step);
            counted.map_err(|cause| LoadError::at_line(path, statement.line, cause))?;
        }
        findings.counts.lines = statements.line();
        Ok(findings)
    }

    fn count(&mut self, keyword: Keyword, rest: &str, line: usize, step: usize) -> Result<(), String> {
        let counts = &mut self.counts;
        self.has_other_statements |= !matches!(keyword, Keyword::Position | Keyword::Uv | Keyword::Normal);
        match keyword {
            Keyword::Position => {
                if counts.elements[0].is_multiple_of(step) {
                    self.sample.extend(position(rest));
                }
                counts.elements[0] += 1;
                self.has_colors = self.has_colors || word_count(rest) >= 6;
            }
            Keyword::Uv => counts.elements[1] += 1,
            Keyword::Normal => counts.elements[2] += 1,
            Keyword::Face | Keyword::Line | Keyword::Point => match word_count(rest) as u64 {
                corners @ 3.. if keyword == Keyword::Face => {
                    within_limit(corners, limits::POLYGON_CORNERS, "corners in one face")?;
                    counts.triangles += corners - 2;
                    within_limit(counts.triangles, limits::MODEL_TRIANGLES, "triangles up to this line")?;
                }
                corners => {
                    counts.lines_and_points += 1;
                    counts.loose_corners += corners;
                }
            },
            Keyword::FreeForm => counts.free_forms += 1,
            Keyword::Library => self.libraries.push(Mention { name: name(rest).into(), line }),
            Keyword::Group | Keyword::Smoothing | Keyword::Material => {}
        }
        Ok(())
    }
}

/// What follows `v`, in double precision.
pub(super) fn position(rest: &str) -> Option<DVec3> {
    let mut numbers = words(rest).map(|word| number(word).parse().ok());
    Some(DVec3::new(numbers.next()??, numbers.next()??, numbers.next()??))
}

pub(super) struct Survey<'a> {
    pub pieces: Vec<Piece<'a>>,
    pub drawn: Drawn,
    pub has_colors: bool,
    pub libraries: Vec<Mention>,
    pub origin: Origin,
    counts: Counts,
}

impl<'a> Survey<'a> {
    pub fn of(
        path: &Path,
        text: &'a [u8],
        piece_bytes: usize,
        progress: &Progress,
    ) -> Result<Self, LoadError> {
        const BYTES_FOR_A_POSITION: usize = 64;
        let (texts, started) = (pieces(text, piece_bytes), AtomicUsize::new(0));
        let step = text.len() / (BYTES_FOR_A_POSITION * Origin::SAMPLES) + 1;
        let survey_alone = |text: &&[u8]| {
            progress.report("Counting faces", started.fetch_add(1, Ordering::Relaxed), texts.len())?;
            Ok(Findings::of(path, text, Counts::default(), step))
        };
        let found: Vec<_> = texts.par_iter().map(survey_alone).collect::<Result<_, LoadError>>()?;

        let (mut all, mut pieces) = (Findings::default(), Vec::new());
        for (text, found) in texts.into_iter().zip(found) {
            let before = all.counts;
            if !found
                .as_ref()
                .is_ok_and(|it| before.triangles + it.counts.triangles <= limits::MODEL_TRIANGLES)
            {
                // Again, now that it is known where the piece starts, for the true line and count.
                Findings::of(path, text, before, step)?;
            }
            let found = found?;
            all.counts.add(found.counts);
            all.has_colors |= found.has_colors;
            all.sample.extend(found.sample);
            all.libraries
                .extend(found.libraries.into_iter().map(|it| Mention { line: before.lines + it.line, ..it }));
            let elements = [0, 1, 2].map(|kind| before.elements[kind]..all.counts.elements[kind]);
            pieces.push(Piece {
                text,
                lines_before: before.lines,
                elements,
                has_only_elements: !found.has_other_statements,
            });
        }
        let Findings { counts, has_colors, libraries, sample, .. } = all;
        let drawn = what_is_drawn(counts).map_err(|cause| LoadError::in_file(path, cause))?;
        Ok(Self { pieces, drawn, has_colors, libraries, origin: Origin::among(sample.into_iter()), counts })
    }

    /// How many positions, texture coordinates and normals there are.
    pub fn element_counts(&self) -> [usize; 3] {
        self.counts.elements
    }

    pub fn warn_of_what_is_skipped(&self, path: &Path, warnings: &mut Warnings) {
        let Counts { lines_and_points, free_forms, elements: [_, uvs, _], .. } = self.counts;
        if self.drawn == Drawn::Vertices && uvs > 0 {
            warnings.in_file(path, "has texture coordinates but no faces, so it may be cut short");
        }
        if self.drawn == Drawn::Faces && lines_and_points > 0 {
            let cause = "lines and points are not drawn beside faces";
            warnings.in_file(path, format_args!("{cause} ({lines_and_points} skipped)"));
        }
        if free_forms > 0 {
            warnings.in_file(
                path,
                format_args!("free-form curves and surfaces are not drawn ({free_forms} skipped)"),
            );
        }
    }
}

fn what_is_drawn(counts: Counts) -> Result<Drawn, String> {
    match counts {
        Counts { elements: [0, ..], .. } => {
            Err("has no vertices: it is empty, or not a Wavefront OBJ model".into())
        }
        Counts { triangles: 1.., .. } => Ok(Drawn::Faces),
        Counts { loose_corners: 0, free_forms: 0, elements: [points, ..], .. } => {
            within_limit(points as u64, limits::MODEL_TRIANGLES, "points").map(|()| Drawn::Vertices)
        }
        _ => within_limit(counts.loose_corners, limits::MODEL_TRIANGLES, "points and corners of lines")
            .map(|()| Drawn::LinesAndPoints),
    }
}

/// Counts the lines that start with `f` as the file streams past, if it is long enough for too many.
pub(super) fn refuse_too_many_faces(path: &Path, limit: u64) -> Result<(), LoadError> {
    const SHORTEST_FACE: u64 = "f 1 2 3\n".len() as u64;
    if !path.metadata().is_ok_and(|metadata| metadata.len() > limit * SHORTEST_FACE) {
        return Ok(());
    }
    let mut reader = BufReader::with_capacity(1 << 18, files::open(path, limits::FILE_BYTES)?);
    let mut faces = 0;
    while faces <= limit {
        let bytes = reader.fill_buf().map_err(|error| files::unreadable(path, &error))?;
        if bytes.is_empty() {
            return Ok(());
        }
        faces += count_neighbours(bytes, |a, b| (a == b'\n') & (b == b'f')) as u64;
        let length = bytes.len();
        reader.consume(length);
    }
    Err(LoadError::in_file(path, format_args!("has over {limit} faces; the limit is {limit} triangles")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn faces_are_counted_without_reading_the_file_into_memory() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "v 0 0 0\r\nf 1 1 1\r\n".repeat(1000)).unwrap();
        assert!(refuse_too_many_faces(file.path(), 1000).is_ok());
        let message = refuse_too_many_faces(file.path(), 999).unwrap_err().to_string();
        assert!(message.ends_with("has over 999 faces; the limit is 999 triangles"), "{message}");
    }
}
