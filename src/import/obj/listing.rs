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
            let mut corners = Vec::new();
            for statement in piece.statements() {
                reader
                    .read(&statement, survey.drawn, &mut corners)
                    .map_err(|cause| fault(&statement, &cause))?;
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
    /// `corners` is only room to work in.
    fn read(&mut self, statement: &Statement, drawn: Drawn, corners: &mut Vec<Corner>) -> Result<(), String> {
        let (keyword, rest) = statement.split();
        let Some(keyword) = Keyword::of(keyword) else { return Ok(()) };
        self.line = statement.line;
        match (keyword, drawn) {
            (Keyword::Position, _) => {
                self.seen[0] += 1;
                if drawn == Drawn::Vertices {
                    self.face(&[[-1, 0, 0]])?;
                }
            }
            (Keyword::Uv, _) => self.seen[1] += 1,
            (Keyword::Normal, _) => self.seen[2] += 1,
            (Keyword::Face, Drawn::Faces) => match read_corners(rest, corners) {
                Ok(()) if corners.len() >= 3 => self.face(corners)?,
                Err(cause) if word_count(rest) >= 3 => return Err(cause.into()),
                _ => {}
            },
            (Keyword::Face | Keyword::Line | Keyword::Point, Drawn::LinesAndPoints) => {
                read_corners(rest, corners)?;
                let size = if keyword == Keyword::Point { 1 } else { corners.len().clamp(1, 2) };
                corners.windows(size).try_for_each(|corners| self.face(corners))?;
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

    fn face(&mut self, corners: &[Corner]) -> Result<(), String> {
        let mut has = [true; 3];
        for (kind, has) in has.iter_mut().enumerate() {
            let (seen, count) = (self.seen[kind] as i64, self.counts[kind] as i64);
            // From 0. tobj checks only when it no longer knows the line.
            let resolve = |index: i64| {
                Some(if index < 0 { seen + index } else { index - 1 }).filter(|it| (0..count).contains(it))
            };
            let mut indices = corners.iter().map(|corner| corner[kind]);
            if count > 0 {
                self.listing.indices[kind].extend(indices.clone().map(|index| {
                    *has &= resolve(index).is_some();
                    resolve(index).map_or(ABSENT, |it| it as u32)
                }));
            }
            *has &= count > 0;
            if !*has && let Some(index) = indices.find(|&it| (it != 0 || kind == 0) && resolve(it).is_none())
            {
                self.lacks(kind, index)?;
            }
        }
        self.listing.sizes.push(corners.len() as u32);
        self.listing.has.push([has[1], has[2]]);
        Ok(())
    }

    /// Fails for a position. A model is still worth seeing without the other attributes.
    #[cold]
    fn lacks(&mut self, kind: usize, index: i64) -> Result<(), String> {
        if kind == 0 {
            let count = if index < 0 { self.seen[0] } else { self.counts[0] };
            return Err(format!("there is no vertex {index}; they are numbered from 1 to {count}"));
        }
        let what = if kind == 1 { "texture coordinate" } else { "normal" };
        let warning = || (self.line, format!("there is no {what} {index}; such faces are read without any"));
        self.listing.warning.get_or_insert_with(warning);
        Ok(())
    }
}

/// The indices of a position, texture coordinates and a normal, as written. 0 stands for none.
type Corner = [i64; 3];

/// One for each of the [`words`] of `text`. Most of a large file goes through here, so each byte is seen once.
fn read_corners(text: &str, corners: &mut Vec<Corner>) -> Result<(), &'static str> {
    const FAULT: &str = "a face's corners must be whole numbers";
    // The end is like that before a comment.
    let byte = |at: usize| text.as_bytes().get(at).copied().unwrap_or(b'#');
    let mut at = 0;
    corners.clear();
    loop {
        while byte(at).is_ascii_whitespace() {
            at += 1;
        }
        if byte(at) == b'#' {
            return Ok(());
        }
        let mut corner = [0; 3];
        for slot in &mut corner {
            let is_negative = byte(at) == b'-';
            at += usize::from(matches!(byte(at), b'-' | b'+') && byte(at + 1).is_ascii_digit());
            let (start, mut size) = (at, 0_i64);
            while let digit @ 0..=9 = byte(at).wrapping_sub(b'0') {
                (size, at) = (size.wrapping_mul(10).wrapping_add(digit.into()), at + 1);
            }
            if at - start > 18 {
                return Err(FAULT);
            }
            *slot = if is_negative { -size } else { size };
            if byte(at) != b'/' {
                break;
            }
            at += 1;
        }
        corners.push(corner);
        // Some programs end a corner with a comma, or give it a fourth index.
        let has_more = byte(at - usize::from(at > 0)) == b'/';
        while byte(at) == b',' || (has_more && matches!(byte(at), b'-' | b'/'..=b'9')) {
            at += 1;
        }
        if !byte(at).is_ascii_whitespace() && byte(at) != b'#' {
            return Err(FAULT);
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
