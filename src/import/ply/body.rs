//! The records of a PLY file, one at a time, as numbers.

use std::fmt::Display;
use std::path::Path;

use super::header::{Element, Encoding, Scalar};
use crate::import::LoadError;
use crate::import::error::{excerpt, within_limit};
use crate::import::text::statements::{Statements, apart, real, words};
use crate::import::warnings::Warnings;
use crate::scene::limits;

/// The values of one vertex, face or other element.
#[derive(Default)]
pub(super) struct Record {
    values: Vec<f64>,
    /// Where each property's values start, and after that where the last one's end.
    starts: Vec<usize>,
}

impl Record {
    pub fn list(&self, property: usize) -> &[f64] {
        &self.values[self.starts[property]..self.starts[property + 1]]
    }

    pub fn number(&self, property: usize) -> f64 {
        self.list(property).first().copied().unwrap_or(f64::NAN)
    }

    fn fill(
        &mut self,
        element: &Element,
        mut next: impl FnMut(Scalar) -> Result<f64, String>,
    ) -> Result<(), String> {
        self.values.clear();
        self.starts.clear();
        for property in &element.properties {
            self.starts.push(self.values.len());
            let length = property.length.map_or(Ok(1.0), &mut next)?;
            if length as u32 as f64 != length {
                return Err(format!("its list {} cannot have {length} entries", excerpt(&property.name)));
            }
            within_limit(self.values.len() as u64 + length as u64, limits::MODEL_VERTICES, "values")?;
            for _ in 0..length as u32 {
                self.values.push(next(property.kind)?);
            }
        }
        self.starts.push(self.values.len());
        Ok(())
    }
}

pub(super) struct Body<'a> {
    path: &'a Path,
    source: Source<'a>,
}

enum Source<'a> {
    Binary { rest: &'a [u8], is_big_endian: bool },
    Text(Text<'a>),
}

impl<'a> Body<'a> {
    /// `bytes` follow `lines` lines of header.
    pub fn new(path: &'a Path, encoding: Encoding, bytes: &'a [u8], lines: usize) -> Self {
        let source = match encoding {
            Encoding::Text => Source::Text(Text {
                statements: Statements::after(lines, bytes),
                numbers: Vec::new(),
                first_long_line: None,
                heeds_lines: true,
            }),
            _ => Source::Binary { rest: bytes, is_big_endian: encoding == Encoding::BigEndian },
        };
        Self { path, source }
    }

    /// To read text as one stream of numbers, wherever its lines end.
    pub fn ignoring_lines(mut self) -> Option<Self> {
        let Source::Text(text) = &mut self.source else { return None };
        text.heeds_lines = false;
        Some(self)
    }

    /// Whether the records have taken every number of a text.
    pub fn is_used_up(&mut self) -> bool {
        let Source::Text(text) = &mut self.source else { return false };
        text.numbers.is_empty() && text.statements.next().is_none()
    }

    pub fn bytes_left(&self) -> usize {
        match &self.source {
            Source::Binary { rest, .. } => rest.len(),
            Source::Text(text) => text.statements.bytes_left(),
        }
    }

    pub fn read(&mut self, element: &Element, record: &mut Record) -> Result<(), String> {
        match &mut self.source {
            Source::Binary { rest, is_big_endian } => record.fill(element, |kind| {
                Ok(decode(rest.split_off(..kind.size()).ok_or(CUT_SHORT)?, kind, *is_big_endian))
            }),
            Source::Text(text) => text.read(element, record),
        }
    }

    /// An error at the last record that was read.
    pub fn error(&self, cause: impl Display) -> LoadError {
        match &self.source {
            Source::Binary { .. } => LoadError::in_file(self.path, cause),
            Source::Text(text) => LoadError::at_line(self.path, text.statements.line(), cause),
        }
    }

    /// Once every record is read.
    pub fn warn_of_what_is_left(self, warnings: &mut Warnings) {
        const MORE: &str = "than the header states; the rest is ignored";
        match self.source {
            Source::Binary { rest, .. }
                if rest.iter().all(|byte| byte.is_ascii_whitespace() || *byte == 0) => {}
            Source::Binary { rest, .. } => {
                warnings.in_file(self.path, format_args!("has {} more bytes {MORE}", rest.len()))
            }
            Source::Text(mut text) => {
                if let Some(line) = text.first_long_line {
                    warnings.at_line(self.path, line, format_args!("has more values {MORE}"));
                }
                if let Some(statement) = text.statements.next() {
                    warnings.at_line(self.path, statement.line, format_args!("has more lines {MORE}"));
                }
            }
        }
    }
}

const CUT_SHORT: &str = "the file is cut short";

fn decode(bytes: &[u8], kind: Scalar, is_big_endian: bool) -> f64 {
    let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
    let bits = if is_big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) };
    match kind {
        Scalar::Unsigned(_) => bits as f64,
        Scalar::Signed(size) => ((bits as i64) << (64 - 8 * size) >> (64 - 8 * size)) as f64,
        Scalar::Float(2) => half::f16::from_bits(bits as u16).into(),
        Scalar::Float(4) => f32::from_bits(bits as u32).into(),
        Scalar::Float(_) => f64::from_bits(bits),
    }
}

struct Text<'a> {
    statements: Statements<'a>,
    /// What is left of the current line, backwards.
    numbers: Vec<f64>,
    first_long_line: Option<usize>,
    heeds_lines: bool,
}

impl Text<'_> {
    /// A record starts a line. It may run on over others, but then it must end with one: a value that is
    /// missing must not shift all those after it.
    fn read(&mut self, element: &Element, record: &mut Record) -> Result<(), String> {
        if self.heeds_lines {
            self.next_line()?;
        }
        let first = self.statements.line();
        record.fill(element, |_| {
            loop {
                match self.numbers.pop() {
                    Some(number) => return Ok(number),
                    None => self.next_line()?,
                }
            }
        })?;
        if self.heeds_lines && !self.numbers.is_empty() {
            if self.statements.line() > first {
                return Err(format!("line {first} has fewer values than the header states"));
            }
            self.first_long_line.get_or_insert(first);
        }
        Ok(())
    }

    fn next_line(&mut self) -> Result<(), String> {
        let is_comment = |text: &str| text.starts_with("comment");
        let statement = self.statements.find(|it| !is_comment(&it.text)).ok_or(CUT_SHORT)?;
        self.numbers.clear();
        // The format's first description shows comments in braces.
        for word in words(&statement.text).take_while(|word| !word.starts_with('{')).flat_map(apart) {
            self.numbers.push(real(word).ok_or_else(|| format!("\"{}\" is not a number", excerpt(word)))?);
        }
        self.numbers.reverse();
        Ok(())
    }
}
