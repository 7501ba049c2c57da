//! Feeds tobj an OBJ file in the one form that it reads rightly, and keeps what it has no place for.

use std::collections::HashMap;
use std::io::{self, BufRead, Read};
use std::path::Path;

use super::statements::{Statement, Statements, name, number, words};
use super::survey::{Keyword, Mention, Survey};
use crate::import::error::excerpt;
use crate::import::geometry::Smoothing;
use crate::import::{LoadError, Loader};

/// tobj holds a hundred bytes a face until a group ends, so one is ended after this many.
const FACES_IN_A_BATCH: usize = 1 << 14;

/// What the file says of each face besides its corners.
#[derive(Default)]
pub(super) struct Faces {
    /// Whether all the face's corners have texture coordinates, and normals.
    pub has: Vec<[bool; 2]>,
    pub smoothing: Vec<Smoothing>,
    pub runs: Vec<Run>,
    /// The materials that faces use, in order of first use. The name is empty for faces with none.
    pub materials: Vec<Mention>,
}

/// Faces that follow one another with one group and material.
pub(super) struct Run {
    pub faces: std::ops::Range<usize>,
    /// Counts `g` and `o` statements.
    pub group: usize,
    pub material: usize,
}

pub(super) struct CleanObj<'a, 'l> {
    path: &'a Path,
    survey: &'a Survey,
    loader: &'a mut Loader<'l>,
    statements: Statements<'a>,
    stage: &'a str,
    length: usize,
    /// The statement that tobj is reading, its clean form, and how much of that it has read.
    current: Option<Statement<'a>>,
    clean: String,
    consumed: usize,
    failure: Option<LoadError>,

    /// Of positions, texture coordinates and normals: how many have passed, and how many faces need.
    seen: [usize; 3],
    needed: [usize; 3],
    faces_in_batch: usize,
    has_warned: bool,
    group: usize,
    smoothing: Smoothing,
    /// A `usemtl` that no face has followed yet.
    new_material: Option<Mention>,
    material: usize,
    material_indices: HashMap<String, usize>,
    faces: Faces,
}

impl<'a, 'l> CleanObj<'a, 'l> {
    pub fn new(path: &'a Path, text: &'a [u8], survey: &'a Survey, loader: &'a mut Loader<'l>) -> Self {
        Self {
            path,
            survey,
            loader,
            statements: Statements::new(text),
            stage: "",
            length: text.len(),
            current: None,
            clean: String::new(),
            consumed: 0,
            failure: None,
            seen: [0; 3],
            needed: [0; 3],
            faces_in_batch: 0,
            has_warned: false,
            group: 0,
            smoothing: Smoothing::ByAngle,
            new_material: Some(Mention { name: String::new(), line: 1 }),
            material: 0,
            material_indices: HashMap::new(),
            faces: Faces::default(),
        }
    }

    /// The file's polygons, in order, in batches.
    pub fn parse(mut self, stage: &'a str) -> Result<(Vec<tobj::Model>, Faces), LoadError> {
        self.stage = stage;
        let result = tobj::load_obj_buf(&mut self, &tobj::LoadOptions::default(), |_| Ok(Default::default()));
        match (result, self.failure, self.current) {
            (Ok((batches, _)), ..) => Ok((batches, self.faces)),
            (_, Some(failure), _) => Err(failure),
            (Err(error), None, Some(Statement { line, text })) => {
                let cause = match error {
                    tobj::LoadError::PositionParseError => "a vertex needs three numbers".into(),
                    tobj::LoadError::NormalParseError => "a normal needs three numbers".into(),
                    tobj::LoadError::TexcoordParseError => "texture coordinates must be numbers".into(),
                    other => other.to_string(),
                };
                Err(LoadError::at_line(self.path, line, format_args!("{cause}: `{}`", excerpt(&text))))
            }
            (Err(error), None, None) => Err(LoadError::in_file(self.path, error)),
        }
    }

    /// Leaves `clean` empty only at the end of the file.
    fn advance(&mut self) -> Result<(), LoadError> {
        self.clean.clear();
        self.consumed = 0;
        self.current = None;
        while self.clean.is_empty()
            && let Some(statement) = self.statements.next()
        {
            if statement.line % (1 << 16) == 0 {
                let done = self.length - self.statements.bytes_left();
                self.loader.progress.report(self.stage, done, self.length)?;
            }
            self.clean_up(&statement).map_err(|cause| {
                let text = excerpt(&statement.text);
                LoadError::at_line(self.path, statement.line, format_args!("{cause}: `{text}`"))
            })?;
            self.current = Some(statement);
        }
        Ok(())
    }

    fn clean_up(&mut self, statement: &Statement) -> Result<(), String> {
        let (keyword, rest) = statement.split();
        match Keyword::of(keyword) {
            Some(Keyword::Position) => self.position(rest),
            Some(Keyword::Uv) => self.element(1, "vt", words(rest).chain(["0"]).take(2)),
            Some(Keyword::Normal) => self.element(2, "vn", words(rest).take(3)),
            Some(Keyword::Face) if words(rest).nth(2).is_some() => self.face(rest, statement.line)?,
            Some(Keyword::Group) => self.group += 1,
            Some(Keyword::Smoothing) => self.smoothing = smoothing(rest),
            Some(Keyword::Material) => {
                self.new_material = Some(Mention { name: name(rest).into(), line: statement.line });
            }
            _ => {}
        }
        Ok(())
    }

    /// tobj needs a colour on every vertex or on none. A fourth number is a weight for curves.
    fn position(&mut self, rest: &str) {
        let is_number = |word: &&str| number(word).parse::<f32>().is_ok();
        if !self.survey.has_colors || words(rest).nth(2).is_none() {
            self.element(0, "v", words(rest).take(3));
        } else if words(rest).skip(3).take(3).filter(is_number).count() == 3 {
            self.element(0, "v", words(rest).take(6));
        } else {
            self.element(0, "v", words(rest).take(3).chain(["NaN"; 3]));
        }
    }

    fn element<'w>(&mut self, kind: usize, keyword: &str, words: impl Iterator<Item = &'w str>) {
        self.seen[kind] += 1;
        self.clean.push_str(keyword);
        for word in words {
            self.clean.push(' ');
            // tobj would split a word at a space that is not ASCII, and miscount.
            self.clean.push_str(&number(if word.bytes().all(|b| b.is_ascii_graphic()) { word } else { "?" }));
        }
        self.clean.push('\n');
    }

    fn face(&mut self, rest: &str, line: usize) -> Result<(), String> {
        let mut has = [true; 2];
        self.clean.push('f');
        for corner in words(rest) {
            let mut indices = corner.trim_end_matches(',').split('/');
            let position = indices.next().unwrap_or_default();
            if !self.admit(0, position)? {
                let count = if position.starts_with('-') { self.seen[0] } else { self.survey.counts[0] };
                return Err(format!("there is no vertex {position}; they are numbered from 1 to {count}"));
            }
            self.clean.extend([" ", position]);
            for kind in [1, 2] {
                let index = indices.next().filter(|index| !matches!(*index, "" | "0"));
                self.clean.push('/');
                has[kind - 1] &= self.attribute(kind, index, line)?;
            }
        }
        self.clean.push('\n');
        self.record_face(has);
        Ok(())
    }

    /// Whether the corner has this attribute. A model is still worth seeing without it.
    fn attribute(&mut self, kind: usize, index: Option<&str>, line: usize) -> Result<bool, String> {
        let Some(index) = index else { return Ok(false) };
        let exists = self.admit(kind, index)?;
        if exists {
            self.clean.push_str(index);
        } else if !std::mem::replace(&mut self.has_warned, true) {
            let what = if kind == 1 { "texture coordinate" } else { "normal" };
            let warning = format_args!("there is no {what} {index}; such faces are read without any");
            self.loader.warnings.at_line(self.path, line, warning);
        }
        Ok(exists)
    }

    /// Whether `index` names something. tobj checks only when it no longer knows the line.
    fn admit(&mut self, kind: usize, index: &str) -> Result<bool, String> {
        let index: isize = index.parse().map_err(|_| "a face's corners must be whole numbers")?;
        let size = index.unsigned_abs();
        let exists = size > 0 && size <= if index < 0 { self.seen[kind] } else { self.survey.counts[kind] };
        if exists && index > 0 {
            self.needed[kind] = self.needed[kind].max(size);
        }
        Ok(exists)
    }

    fn record_face(&mut self, has: [bool; 2]) {
        let face = self.faces.has.len();
        let Faces { runs, materials, .. } = &mut self.faces;
        if let Some(mention) = self.new_material.take() {
            self.material = *self.material_indices.entry(mention.name.clone()).or_insert_with(|| {
                materials.push(mention);
                materials.len() - 1
            });
        }
        let (group, material) = (self.group, self.material);
        match runs.last_mut() {
            Some(run) if (run.group, run.material) == (group, material) => run.faces.end += 1,
            _ => runs.push(Run { faces: face..face + 1, group, material }),
        }
        self.faces.has.push(has);
        self.faces.smoothing.push(self.smoothing);

        self.faces_in_batch += 1;
        let refers_ahead = || self.needed.iter().zip(self.seen).any(|(&needed, seen)| needed > seen);
        if self.faces_in_batch >= FACES_IN_A_BATCH && !refers_ahead() {
            self.clean.push_str("g\n");
            self.faces_in_batch = 0;
        }
    }
}

fn smoothing(rest: &str) -> Smoothing {
    let word = words(rest).next().unwrap_or_default();
    match word.parse() {
        Ok(group @ 1..) => Smoothing::Group(group),
        _ if word.eq_ignore_ascii_case("on") => Smoothing::Group(1),
        _ => Smoothing::Flat,
    }
}

impl BufRead for CleanObj<'_, '_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.consumed == self.clean.len()
            && let Err(failure) = self.advance()
        {
            self.failure = Some(failure);
            return Err(io::ErrorKind::InvalidData.into());
        }
        Ok(&self.clean.as_bytes()[self.consumed..])
    }

    fn consume(&mut self, amount: usize) {
        self.consumed += amount;
    }
}

impl Read for CleanObj<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let amount = self.fill_buf()?.read(buffer)?;
        self.consume(amount);
        Ok(amount)
    }
}
