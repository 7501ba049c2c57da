//! The lines of an OBJ or MTL file, whatever their encoding, ending and indentation.

use std::borrow::Cow;

use crate::import::text::decode_narrow;

/// A line that is neither blank nor a comment, joined with any that continue it.
pub(super) struct Statement<'a> {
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

pub(super) struct Statements<'a> {
    rest: &'a [u8],
    line: usize,
}

impl<'a> Statements<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { rest: text, line: 0 }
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
        let endings: [&[u8]; 4] = [b"\n", b"\r\r\n", b"\r\n", b"\r"];
        self.rest = endings.iter().find_map(|ending| rest.strip_prefix(*ending)).unwrap_or(rest);
        self.line += 1;
        let is_blank = |c: char| c.is_whitespace() || matches!(c, '\0' | '\x1a' | '\u{feff}');
        Some(match decode_narrow(line) {
            Cow::Borrowed(text) if text.is_ascii() => text.trim_matches(is_blank).into(),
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

/// A backslash at the end of a comment or of a Windows path continues nothing.
fn is_continued(line: &str) -> bool {
    line.strip_suffix('\\')
        .is_some_and(|start| !start.contains('#') && (start.ends_with([' ', '\t']) || !start.contains('\\')))
}

/// The words of a statement that holds numbers, up to any comment.
pub(super) fn words(rest: &str) -> impl Iterator<Item = &str> {
    // The `#` in Microsoft's `-1.#IND` starts no comment.
    let starts_comment = |&at: &usize| !(rest[..at].ends_with("1.") || rest[..at].ends_with("1,"));
    let end = memchr::memchr_iter(b'#', rest.as_bytes()).find(starts_comment).unwrap_or(rest.len());
    rest[..end].split_ascii_whitespace()
}

/// `word` as Rust reads numbers: with a decimal point, and with C libraries' spellings of NaN mended.
pub(super) fn number(word: &str) -> Cow<'_, str> {
    if !word.bytes().any(|byte| matches!(byte, b',' | b'#' | b'(')) {
        word.into()
    } else if word.contains('#') || word.to_ascii_lowercase().contains("nan(") {
        "NaN".into()
    } else {
        word.trim_end_matches(',').replace(',', ".").into()
    }
}

/// A name without its quotes and its comment. A `#` with no space after it belongs to the name.
pub(super) fn name(rest: &str) -> &str {
    let is_space = |c: Option<char>| c.is_none_or(char::is_whitespace);
    let stands_alone =
        |&at: &usize| is_space(rest[..at].chars().next_back()) && is_space(rest[at + 1..].chars().next());
    let end = rest.match_indices('#').map(|(at, _)| at).find(stands_alone).unwrap_or(rest.len());
    unquoted(rest[..end].trim())
}

/// A name without anything that may be a comment, for when [`name`] matches nothing.
pub(super) fn shortest_name(name: &str) -> &str {
    let end = [" #", "\t#"].iter().filter_map(|start| name.find(start)).min().unwrap_or(name.len());
    unquoted(name[..end].trim())
}

fn unquoted(text: &str) -> &str {
    let within = |quote: char| text.strip_prefix(quote)?.strip_suffix(quote).filter(|s| !s.contains(quote));
    within('"').or_else(|| within('\'')).unwrap_or(text)
}
