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
            (Keyword::Face, Drawn::Faces) if self.plain_face(rest) => {}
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

    /// A quick way through nearly all faces: a few corners, of digits and slashes that name what there is. Returns
    /// whether this was one.
    fn plain_face(&mut self, rest: &str) -> bool {
        // From 1, and 0 where there is none.
        let mut corners = [[0_u64; 3]; 4];
        let (mut last, mut kind, mut number) = (0, 0, 0);
        for byte in rest.bytes() {
            if byte.is_ascii_digit() && number < 1 << 32 {
                number = 10 * number + u64::from(byte - b'0');
                continue;
            }
            corners[last][kind] = std::mem::take(&mut number);
            match byte {
                b'/' if kind < 2 => kind += 1,
                b' ' if last < 3 => (last, kind) = (last + 1, 0),
                _ => return false,
            }
        }
        corners[last][kind] = number;
        let corners = &corners[..=last];
        let exists = |it: &[u64; 3]| it[0] > 0 && (0..3).all(|kind| it[kind] <= self.counts[kind] as u64);
        if last < 2 || !corners.iter().all(exists) {
            return false;
        }
        for kind in (0..3).filter(|&kind| self.counts[kind] > 0) {
            let index = |corner: &[u64; 3]| (corner[kind] as u32).checked_sub(1).unwrap_or(ABSENT);
            self.listing.indices[kind].extend(corners.iter().map(index));
        }
        self.listing.sizes.push(corners.len() as u32);
        self.listing.has.push([1, 2].map(|kind| corners.iter().all(|corner| corner[kind] > 0)));
        true
    }

    fn face<'w>(&mut self, corners: impl IntoIterator<Item = &'w str>) -> Result<(), String> {
        let (mut has, mut size) = ([true; 2], 0);
        for corner in corners {
            let mut indices = corner.trim_end_matches(',').as_bytes().split(|&byte| byte == b'/');
            let position = indices.next().unwrap_or_default();
            let Some(index) = self.resolve(0, position)? else {
                let count = if position.starts_with(b"-") { self.seen[0] } else { self.counts[0] };
                let position = position.escape_ascii();
                return Err(format!("there is no vertex {position}; they are numbered from 1 to {count}"));
            };
            self.listing.indices[0].push(index);
            for kind in [1, 2] {
                let index = self.attribute(kind, indices.next().unwrap_or_default())?;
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
    let append = |number, byte: &u8| byte.is_ascii_digit().then(|| 10 * number + isize::from(byte - b'0'));
    let plain = matches!(text.len(), 1..=9).then(|| text.iter().try_fold(0, append)).flatten();
    plain.or_else(|| str::from_utf8(text).ok()?.parse().ok())
}

fn smoothing(rest: &str) -> Smoothing {
    let word = words(rest).next().unwrap_or_default();
    match word.parse() {
        Ok(group @ 1..) => Smoothing::Group(group),
        _ if word.eq_ignore_ascii_case("on") => Smoothing::Group(1),
        _ => Smoothing::Flat,
    }
}
