//! Feeds tobj an excerpt as an OBJ file of its own, in the one form that it reads rightly.

use std::io::{self, BufRead, Read, Write};
use std::ops::Range;

use super::excerpts::Excerpt;
use super::listing::{ABSENT, Fault, Listing, fault};
use super::survey::{Keyword, Piece, Survey, position};
use crate::import::text::statements::{number, word_count, words};

/// tobj holds a hundred bytes a face until a group ends, so one is ended after this many.
const FACES_IN_A_BATCH: usize = 1 << 14;

/// The excerpt's polygons, in order, in batches. `goes_on` is asked now and then.
pub(super) fn parse(
    excerpt: Excerpt,
    survey: &Survey,
    goes_on: &dyn Fn() -> bool,
) -> Result<Vec<tobj::Mesh>, Fault> {
    let mut clean = CleanObj {
        survey,
        goes_on,
        pieces: survey.pieces.iter(),
        listings: excerpt.listings.into_iter(),
        elements: excerpt.elements,
        text: Vec::new(),
        consumed: 0,
        source: None,
        lines: Vec::new(),
        faces_in_batch: 0,
    };
    match tobj::load_obj_buf(&mut clean, &tobj::LoadOptions::default(), |_| Ok(Default::default())) {
        Ok((batches, _)) => Ok(batches.into_iter().map(|batch| batch.mesh).collect()),
        Err(error) => Err(clean.fault(error)),
    }
}

struct CleanObj<'a> {
    survey: &'a Survey<'a>,
    goes_on: &'a dyn Fn() -> bool,
    /// What is still to come: the `elements` in these pieces, and then the faces.
    pieces: std::slice::Iter<'a, Piece<'a>>,
    listings: std::vec::IntoIter<Listing>,
    elements: [Range<usize>; 3],
    /// What tobj is reading, and how much of that it has read.
    text: Vec<u8>,
    consumed: usize,
    /// The piece that the text is from, and for each of its lines the number in the file.
    source: Option<&'a Piece<'a>>,
    lines: Vec<usize>,
    faces_in_batch: usize,
}

impl CleanObj<'_> {
    /// Leaves `text` empty only at the end.
    fn advance(&mut self) -> io::Result<()> {
        self.text.clear();
        self.lines.clear();
        self.consumed = 0;
        let overlap = |(a, b): (&Range<usize>, &Range<usize>)| a.start.max(b.start) < a.end.min(b.end);
        self.source = self.pieces.find(|piece| piece.elements.iter().zip(&self.elements).any(overlap));
        if let Some(piece) = self.source {
            self.write_elements(piece)?;
        } else if let Some(listing) = self.listings.next() {
            self.write_faces(&listing);
        }
        if (self.goes_on)() { Ok(()) } else { Err(io::ErrorKind::Other.into()) }
    }

    fn write_elements(&mut self, piece: &Piece) -> io::Result<()> {
        let mut next = piece.elements.each_ref().map(|range| range.start);
        for statement in piece.statements() {
            let (keyword, rest) = statement.split();
            let (kind, keyword, size) = match Keyword::of(keyword) {
                Some(Keyword::Position) => (0, "v", 3),
                Some(Keyword::Uv) => (1, "vt", 2),
                Some(Keyword::Normal) => (2, "vn", 3),
                _ => continue,
            };
            next[kind] += 1;
            if !self.elements[kind].contains(&(next[kind] - 1)) {
                continue;
            }
            self.lines.push(statement.line);
            self.text.extend(keyword.as_bytes());
            let is_far = kind == 0 && !self.survey.origin.is_zero();
            if let Some(point) = is_far.then(|| position(rest)).flatten() {
                let point = self.survey.origin.relative(point);
                write!(self.text, " {:e} {:e} {:e}", point.x, point.y, point.z)?;
            } else if is_plain(rest) && word_count(rest) == size {
                self.text.push(b' ');
                self.text.extend(rest.as_bytes());
            } else {
                self.write_words(words(rest).chain((kind == 1).then_some("0")).take(size));
            }
            if kind == 0 && self.survey.has_colors && word_count(rest) >= 3 {
                self.write_color(rest);
            }
            self.text.push(b'\n');
        }
        Ok(())
    }

    /// tobj needs a colour on every vertex or on none. A lone fourth number is a weight for curves.
    fn write_color(&mut self, rest: &str) {
        let color = || words(rest).skip(3).take(3);
        if color().filter(|word| number(word).parse::<f32>().is_ok()).count() == 3 {
            self.write_words(color());
        } else {
            self.write_words(["NaN"; 3].into_iter());
        }
    }

    fn write_words<'w>(&mut self, words: impl Iterator<Item = &'w str>) {
        for word in words {
            self.text.push(b' ');
            // tobj would split a word at a space that is not ASCII, and miscount.
            self.text.extend(
                number(if word.bytes().all(|b| b.is_ascii_graphic()) { word } else { "?" }).as_bytes(),
            );
        }
    }

    fn write_faces(&mut self, listing: &Listing) {
        let (mut digits, mut first) = (itoa::Buffer::new(), 0);
        let kinds =
            listing.indices.iter().rposition(|indices| !indices.is_empty()).map_or(0, |last| last + 1);
        for &size in &listing.sizes {
            self.text.push(b'f');
            for corner in first..first + size as usize {
                for kind in 0..kinds {
                    self.text.push(if kind == 0 { b' ' } else { b'/' });
                    if let Some(&index) = listing.indices[kind].get(corner).filter(|&&index| index != ABSENT)
                    {
                        self.text
                            .extend(digits.format(index - self.elements[kind].start as u32 + 1).as_bytes());
                    }
                }
            }
            self.text.push(b'\n');
            first += size as usize;
            self.faces_in_batch += 1;
            if self.faces_in_batch.is_multiple_of(FACES_IN_A_BATCH) {
                self.text.extend(b"g\n");
            }
        }
    }

    /// At the line that tobj has just read.
    fn fault(&self, error: tobj::LoadError) -> Fault {
        let cause = match error {
            tobj::LoadError::PositionParseError => "a vertex needs three numbers".into(),
            tobj::LoadError::NormalParseError => "a normal needs three numbers".into(),
            tobj::LoadError::TexcoordParseError => "texture coordinates must be numbers".into(),
            other => other.to_string(),
        };
        let read = memchr::memchr_iter(b'\n', &self.text[..self.consumed]).count();
        let line = read.checked_sub(1).and_then(|last| self.lines.get(last));
        let statement = self.source.and_then(|piece| piece.statements().find(|it| Some(&it.line) == line));
        statement.map_or((0, cause.clone()), |statement| fault(&statement, &cause))
    }
}

/// Whether there is nothing in it to mend.
fn is_plain(numbers: &str) -> bool {
    numbers.bytes().fold(true, |all, byte| all & (matches!(byte, b'-'..=b'9') | (byte == b' ')))
}

impl BufRead for CleanObj<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.consumed == self.text.len() {
            self.advance()?;
        }
        Ok(&self.text[self.consumed..])
    }

    fn consume(&mut self, amount: usize) {
        self.consumed += amount;
    }
}

impl Read for CleanObj<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let amount = self.fill_buf()?.read(buffer)?;
        self.consume(amount);
        Ok(amount)
    }
}
