//! A first pass over an OBJ file, which counts what is there before memory is taken for it.

use std::io::{BufRead, BufReader};
use std::path::Path;

use super::statements::{Statements, name, words};
use crate::import::error::within_limit;
use crate::import::warnings::Warnings;
use crate::import::{LoadError, Progress, files};
use crate::scene::limits;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keyword {
    Position,
    Uv,
    Normal,
    Face,
    LineOrPoint,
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
            ("l", Keyword::LineOrPoint),
            ("p", Keyword::LineOrPoint),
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

#[derive(Default)]
pub(super) struct Survey {
    /// How many positions, texture coordinates and normals there are.
    pub counts: [usize; 3],
    pub has_colors: bool,
    pub libraries: Vec<Mention>,
    triangles: u64,
    lines_and_points: u64,
    free_forms: u64,
}

impl Survey {
    pub fn of(path: &Path, text: &[u8], progress: &Progress) -> Result<Self, LoadError> {
        let mut survey = Self::default();
        let mut statements = Statements::new(text);
        while let Some(statement) = statements.next() {
            let (keyword, rest) = statement.split();
            let Some(keyword) = Keyword::of(keyword) else { continue };
            let counted = survey.count(keyword, rest, statement.line);
            counted.map_err(|cause| LoadError::at_line(path, statement.line, cause))?;
            if statement.line % (1 << 16) == 0 {
                progress.report("Counting faces", text.len() - statements.bytes_left(), text.len())?;
            }
        }
        match (survey.counts[0], survey.triangles + survey.lines_and_points + survey.free_forms) {
            (0, _) => {
                Err(LoadError::in_file(path, "has no vertices: it is empty, or not a Wavefront OBJ model"))
            }
            (_, 0) => Err(LoadError::in_file(path, "has points but no faces, and only faces are drawn")),
            _ => Ok(survey),
        }
    }

    fn count(&mut self, keyword: Keyword, rest: &str, line: usize) -> Result<(), String> {
        match keyword {
            Keyword::Position => {
                self.counts[0] += 1;
                self.has_colors = self.has_colors || words(rest).count() >= 6;
            }
            Keyword::Uv => self.counts[1] += 1,
            Keyword::Normal => self.counts[2] += 1,
            Keyword::Face => {
                let corners = words(rest).count() as u64;
                within_limit(corners, limits::POLYGON_CORNERS, "corners in one face")?;
                self.triangles += corners.saturating_sub(2);
                self.lines_and_points += u64::from(corners < 3);
                within_limit(self.triangles, limits::MODEL_TRIANGLES, "triangles up to this line")?;
            }
            Keyword::LineOrPoint => self.lines_and_points += 1,
            Keyword::FreeForm => self.free_forms += 1,
            Keyword::Library => self.libraries.push(Mention { name: name(rest).into(), line }),
            Keyword::Group | Keyword::Smoothing | Keyword::Material => {}
        }
        Ok(())
    }

    pub fn warn_of_what_is_skipped(&self, path: &Path, warnings: &mut Warnings) {
        let skipped =
            [(self.lines_and_points, "lines and points"), (self.free_forms, "free-form curves and surfaces")];
        for (count, what) in skipped.into_iter().filter(|&(count, _)| count > 0) {
            warnings.in_file(path, format_args!("{what} are not drawn ({count} skipped)"));
        }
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
        let Some(next) = bytes.get(1..) else { return Ok(()) };
        // Sums of a byte each, which the compiler turns into wide vector code.
        let starts = |(these, next): (&[u8], &[u8])| {
            these
                .iter()
                .zip(next)
                .fold(0_u8, |sum, (&a, &b)| sum.wrapping_add(u8::from((a == b'\n') & (b == b'f'))))
        };
        faces += bytes.chunks(256).zip(next.chunks(256)).map(starts).map(u64::from).sum::<u64>();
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
