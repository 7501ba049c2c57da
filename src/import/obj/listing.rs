//! The faces in one piece of an OBJ file, with their indices checked and counted from the file's start, so
//! that it is known which vertices they need.

use std::ops::Range;

use super::survey::{Drawn, Keyword, Mention, Piece, Survey};
use crate::import::error::excerpt;
use crate::import::geometry::Smoothing;
use crate::import::text::statements::{Statement, name, word_count, words};

/// In place of an index, for a corner that lacks the attribute.
pub(super) const ABSENT: u32 = u32::MAX;

/// A line's number, and what is wrong in it.
pub(super) type Fault = (usize, String);

pub(super) fn fault(statement: &Statement, cause: &str) -> Fault {
    (statement.line, format!("{cause}: `{}`", excerpt(&statement.text)))
}

/// A statement that bears on the faces after it.
pub(super) enum Change {
    Group,
    Smoothing(Smoothing),
    Material(Mention),
}

/// Lines and points are listed as faces of two corners and of one.
#[derive(Default)]
pub(super) struct Listing {
    /// For each corner, its position, texture coordinates and normal. A list is empty if the file has none.
    pub indices: [Vec<u32>; 3],
    pub sizes: Vec<u32>,
    /// Whether all the face's corners have texture coordinates, and normals.
    pub has: Vec<[bool; 2]>,
    /// Each with the number of faces before it.
    pub changes: Vec<(usize, Change)>,
    /// The first index of an attribute that names nothing.
    pub warning: Option<Fault>,
}

impl Listing {
    pub fn of(piece: &Piece, survey: &Survey) -> Result<Self, Fault> {
        let seen = piece.elements.each_ref().map(|range| range.start);
        let mut reader = Reader { listing: Self::default(), seen, counts: survey.element_counts(), line: 0 };
        if !piece.has_only_elements || survey.drawn == Drawn::Vertices {
            for statement in piece.statements() {
                reader.read(&statement, survey.drawn).map_err(|cause| fault(&statement, &cause))?;
            }
        }
        reader.listing.indices.iter_mut().for_each(Vec::shrink_to_fit);
        Ok(reader.listing)
    }

    /// From the first element of each kind that it uses to the last. Where it uses none, the range is reversed.
    pub fn needs(&self) -> [Range<usize>; 3] {
        self.indices.each_ref().map(|indices| {
            let ends = indices.iter().map(|index| index.wrapping_add(1));
            *indices.iter().min().unwrap_or(&ABSENT) as usize..ends.max().unwrap_or(0) as usize
        })
    }
}

/// The index of its position, and those of its texture coordinates and its normal.
type Corner = (u32, [Option<u32>; 2]);

struct Reader {
    listing: Listing,
    /// Of positions, texture coordinates and normals: how many have passed, and how many the file has.
    seen: [usize; 3],
    counts: [usize; 3],
    line: usize,
}

impl Reader {
    fn read(&mut self, statement: &Statement, drawn: Drawn) -> Result<(), String> {
        let (keyword, rest) = statement.split();
        let Some(keyword) = Keyword::of(keyword) else { return Ok(()) };
        self.line = statement.line;
        match (keyword, drawn) {
            (Keyword::Position, _) => {
                self.seen[0] += 1;
                if drawn == Drawn::Vertices {
                    self.face(["-1"])?;
                }
            }
            (Keyword::Uv, _) => self.seen[1] += 1,
            (Keyword::Normal, _) => self.seen[2] += 1,
            (Keyword::Face, Drawn::Faces) if word_count(rest) >= 3 => self.face(words(rest))?,
            (Keyword::Face | Keyword::Line, Drawn::LinesAndPoints) if word_count(rest) >= 2 => {
                words(rest).zip(words(rest).skip(1)).try_for_each(|(from, to)| self.face([from, to]))?;
            }
            (Keyword::Face | Keyword::Line | Keyword::Point, Drawn::LinesAndPoints) => {
                words(rest).try_for_each(|point| self.face([point]))?;
            }
            (Keyword::Group, _) => self.change(Change::Group),
            (Keyword::Smoothing, _) => self.change(Change::Smoothing(smoothing(rest))),
            (Keyword::Material, _) => {
                self.change(Change::Material(Mention { name: name(rest).into(), line: statement.line }));
            }
            _ => {}
        }
        Ok(())
    }

    fn change(&mut self, change: Change) {
        self.listing.changes.push((self.listing.sizes.len(), change));
    }

    fn face<'w>(&mut self, corners: impl IntoIterator<Item = &'w str>) -> Result<(), String> {
        let (mut has, mut size) = ([true; 2], 0);
        for corner in corners {
            let (position, attributes) = self.plain_corner(corner).map_or_else(|| self.corner(corner), Ok)?;
            self.listing.indices[0].push(position);
            for (kind, index) in [1, 2].into_iter().zip(attributes) {
                has[kind - 1] &= index.is_some();
                if self.counts[kind] > 0 {
                    self.listing.indices[kind].push(index.unwrap_or(ABSENT));
                }
            }
            size += 1;
        }
        self.listing.sizes.push(size);
        self.listing.has.push(has);
        Ok(())
    }

    /// A quick way through the corners of nearly all files: digits and slashes that name what there is.
    fn plain_corner(&self, corner: &str) -> Option<Corner> {
        let mut bytes = corner.bytes();
        let mut index = |kind: usize| {
            let mut number = 0_u32;
            for byte in bytes.by_ref().take_while(|&byte| byte != b'/') {
                number = number.checked_mul(10)?.checked_add(char::from(byte).to_digit(10)?)?;
            }
            (number as usize <= self.counts[kind]).then(|| number.checked_sub(1))
        };
        Some((index(0)??, [index(1)?, index(2)?]))
    }

    fn corner(&mut self, corner: &str) -> Result<Corner, String> {
        let mut indices = corner.trim_end_matches(',').as_bytes().split(|&byte| byte == b'/');
        let mut next = || indices.next().unwrap_or_default();
        let position = next();
        let Some(index) = self.resolve(0, position)? else {
            let count = if position.starts_with(b"-") { self.seen[0] } else { self.counts[0] };
            let position = position.escape_ascii();
            return Err(format!("there is no vertex {position}; they are numbered from 1 to {count}"));
        };
        Ok((index, [self.attribute(1, next())?, self.attribute(2, next())?]))
    }

    /// `None` if the corner lacks this attribute. A model is still worth seeing without it.
    fn attribute(&mut self, kind: usize, index: &[u8]) -> Result<Option<u32>, &'static str> {
        if matches!(index, [] | [b'0']) {
            return Ok(None);
        }
        let resolved = self.resolve(kind, index)?;
        if resolved.is_none() && self.listing.warning.is_none() {
            let (what, index) =
                (if kind == 1 { "texture coordinate" } else { "normal" }, index.escape_ascii());
            let warning = format!("there is no {what} {index}; such faces are read without any");
            self.listing.warning = Some((self.line, warning));
        }
        Ok(resolved)
    }

    /// What `index` names, from 0. tobj checks only when it no longer knows the line.
    fn resolve(&self, kind: usize, index: &[u8]) -> Result<Option<u32>, &'static str> {
        let index = whole_number(index).ok_or("a face's corners must be whole numbers")?;
        let size = index.unsigned_abs();
        let resolved = if index < 0 { self.seen[kind].checked_sub(size) } else { size.checked_sub(1) };
        Ok(resolved.filter(|&index| index < self.counts[kind]).map(|index| index as u32))
    }
}

fn whole_number(text: &[u8]) -> Option<isize> {
    str::from_utf8(text).ok()?.parse().ok()
}

fn smoothing(rest: &str) -> Smoothing {
    let word = words(rest).next().unwrap_or_default();
    match word.parse() {
        Ok(group @ 1..) => Smoothing::Group(group),
        _ if word.eq_ignore_ascii_case("on") => Smoothing::Group(1),
        _ => Smoothing::Flat,
    }
}
