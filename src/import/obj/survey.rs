//! A first pass over an OBJ file, which counts what is there before memory is taken for it.

use std::path::Path;

use super::statements::{Statements, name, words};
use crate::import::error::within_limit;
use crate::import::loader::Warnings;
use crate::import::{LoadError, Progress};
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
