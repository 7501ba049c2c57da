//! The lines of a model in text, whatever their encoding, ending and indentation.

use std::borrow::Cow;
use std::str::SplitAsciiWhitespace;

use super::decode_narrow;

/// A line that is neither blank nor a comment, joined with any that continue it.
pub(in crate::import) struct Statement<'a> {
    pub line: usize,
    pub text: Cow<'a, str>,
}

impl Statement<'_> {
    /// The keyword, as written, and the rest.
    pub fn split(&self) -> (&str, &str) {
        let end = self.text.bytes().position(|byte| byte.is_ascii_whitespace()).unwrap_or(self.text.len());
        (&self.text[..end], self.text[end..].trim_ascii_start())
    }
}

pub(in crate::import) struct Statements<'a> {
    rest: &'a [u8],
    /// The whole text, if no line of it needs decoding.
    ascii: Option<&'a str>,
    line: usize,
}

impl<'a> Statements<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self::after(0, text)
    }

    /// Of a text that follows `lines` others in its file.
    pub fn after(lines: usize, text: &'a [u8]) -> Self {
        let ascii = text.is_ascii().then(|| str::from_utf8(text).ok()).flatten();
        Self { rest: text, ascii, line: lines }
    }

    /// The number of the last line that was read.
    pub fn line(&self) -> usize {
        self.line
    }

    pub fn bytes_left(&self) -> usize {
        self.rest.len()
    }

    /// Each line is decoded alone, since files are often pieced together from several sources.
    fn next_line(&mut self) -> Option<Cow<'a, str>> {
        if self.rest.is_empty() {
            return None;
        }
        let end = memchr::memchr2(b'\n', b'\r', self.rest).unwrap_or(self.rest.len());
        let (line, rest) = self.rest.split_at(end);
        let ascii = self.ascii.map(|text| &text[text.len() - self.rest.len()..][..end]);
        self.rest = match rest {
            [b'\r', b'\r', b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..] | [_, rest @ ..] | rest => rest,
        };
        self.line += 1;
        let is_blank = |c: char| c.is_whitespace() || matches!(c, '\0' | '\x1a' | '\u{feff}');
        Some(match ascii.map_or_else(|| decode_narrow(line), Cow::from) {
            Cow::Borrowed(text) if ascii.is_some() || text.is_ascii() => text.trim_matches(is_blank).into(),
            text => text.trim_matches(is_blank).replace('\u{a0}', " ").into(),
        })
    }
}

impl<'a> Iterator for Statements<'a> {
    type Item = Statement<'a>;

    fn next(&mut self) -> Option<Statement<'a>> {
        let mut text =
            std::iter::from_fn(|| self.next_line()).find(|t| !t.is_empty() && !t.starts_with('#'))?;
        let line = self.line;
        let mut goes_on = is_continued(&text);
        while goes_on {
            let next = self.next_line().unwrap_or_default();
            goes_on = is_continued(&next);
            text.to_mut().pop();
            text.to_mut().extend([" ", &next]);
        }
        Some(Statement { line, text })
    }
}

/// `text` in pieces of about `length` bytes, each of whole statements.
pub(in crate::import) fn pieces(mut text: &[u8], length: usize) -> Vec<&[u8]> {
    let is_ending = |byte: &u8| matches!(byte, b'\n' | b'\r');
    let mut pieces = Vec::new();
    while !text.is_empty() {
        // By turns, lines and the endings between them. The first may be only part of a line.
        let mut end = length.min(text.len());
        let mut runs =
            text[end..].chunk_by(|a, b| is_ending(a) == is_ending(b)).inspect(|run| end += run.len());
        runs.by_ref().skip(1).find(|run| !is_ending(&run[0]) && !run.contains(&b'\\'));
        runs.next();
        let (piece, rest) = text.split_at(end);
        pieces.push(piece);
        text = rest;
    }
    pieces
}

/// A backslash at the end of a comment or of a Windows path continues nothing.
fn is_continued(line: &str) -> bool {
    line.strip_suffix('\\')
        .is_some_and(|start| !start.contains('#') && (start.ends_with([' ', '\t']) || !start.contains('\\')))
}

/// The words of a statement that holds numbers, up to any comment.
pub(in crate::import) fn words(rest: &str) -> SplitAsciiWhitespace<'_> {
    uncommented(rest).split_ascii_whitespace()
}

/// How many [`words`] there are, but faster.
pub(in crate::import) fn word_count(rest: &str) -> usize {
    let bytes = uncommented(rest).trim_ascii().as_bytes();
    let is_start = |before: u8, byte: u8| before.is_ascii_whitespace() & !byte.is_ascii_whitespace();
    usize::from(!bytes.is_empty()) + count_neighbours(bytes, is_start)
}

/// How many bytes make such a pair with the next. Sums of a byte each make the widest vector code, and cannot
/// overflow as long as no two pairs in a row count.
#[inline]
pub(in crate::import) fn count_neighbours(bytes: &[u8], is_pair: impl Fn(u8, u8) -> bool) -> usize {
    let sum = |(bytes, next): (&[u8], &[u8])| {
        bytes.iter().zip(next).fold(0_u8, |sum, (&a, &b)| sum.wrapping_add(is_pair(a, b).into()))
    };
    bytes.chunks(256).zip(bytes.get(1..).unwrap_or_default().chunks(256)).map(sum).map(usize::from).sum()
}

/// The parts of `word`, where numbers of a fixed width touch at a sign: `-1.0e+00-2.0e+00`.
pub(in crate::import) fn apart(mut word: &str) -> impl Iterator<Item = &str> {
    let is_joint = |pair: &[u8]| {
        matches!(pair[1], b'-' | b'+') && !matches!(pair[0], b'e' | b'E' | b'd' | b'D' | b'-' | b'+')
    };
    std::iter::from_fn(move || {
        let (part, rest) =
            word.split_at(word.as_bytes().windows(2).position(is_joint).map_or(word.len(), |at| at + 1));
        word = rest;
        Some(part).filter(|part| !part.is_empty())
    })
}

fn uncommented(rest: &str) -> &str {
    // The `#` in Microsoft's `-1.#IND` starts no comment.
    let starts_comment = |&at: &usize| !(rest[..at].ends_with("1.") || rest[..at].ends_with("1,"));
    let end = memchr::memchr_iter(b'#', rest.as_bytes()).find(starts_comment).unwrap_or(rest.len());
    &rest[..end]
}

/// `word` as Rust reads numbers: with a decimal point, and with C libraries' spellings of NaN mended.
pub(in crate::import) fn number(word: &str) -> Cow<'_, str> {
    if !word.bytes().any(|byte| matches!(byte, b',' | b'#' | b'(')) {
        word.into()
    } else if word.contains('#') || word.to_ascii_lowercase().contains("nan(") {
        "NaN".into()
    } else {
        word.trim_end_matches(',').replace(',', ".").into()
    }
}

/// `word` as a number, in any spelling that [`number`] knows, or with Fortran's D before its exponent.
pub(in crate::import) fn real(word: &str) -> Option<f64> {
    word.parse().or_else(|_| number(word).replace(['d', 'D'], "e").replace('\u{2212}', "-").parse()).ok()
}

/// A name without its quotes and its comment. A `#` with no space after it belongs to the name.
pub(in crate::import) fn name(rest: &str) -> &str {
    let is_space = |c: Option<char>| c.is_none_or(char::is_whitespace);
    let stands_alone =
        |&at: &usize| is_space(rest[..at].chars().next_back()) && is_space(rest[at + 1..].chars().next());
    let end = rest.match_indices('#').map(|(at, _)| at).find(stands_alone).unwrap_or(rest.len());
    unquoted(rest[..end].trim())
}

/// A name without anything that may be a comment, for when [`name`] matches nothing.
pub(in crate::import) fn shortest_name(name: &str) -> &str {
    let end = [" #", "\t#"].iter().filter_map(|start| name.find(start)).min().unwrap_or(name.len());
    unquoted(name[..end].trim())
}

fn unquoted(text: &str) -> &str {
    let within = |quote: char| text.strip_prefix(quote)?.strip_suffix(quote).filter(|s| !s.contains(quote));
    within('"').or_else(|| within('\'')).unwrap_or(text)
}
