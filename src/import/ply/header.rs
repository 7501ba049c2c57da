//! A PLY file's header, which says what its body holds.

use std::path::Path;

use crate::import::LoadError;
use crate::import::error::excerpt;
use crate::import::text::decode_narrow;
use crate::import::text::statements::name;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

/// A type of number, with its size in bytes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

impl Scalar {
    fn named(name: &str) -> Result<Self, String> {
        Ok(match name {
            "char" | "int8" => Self::Signed(1),
            "short" | "int16" => Self::Signed(2),
            "int" | "int32" => Self::Signed(4),
            "int64" => Self::Signed(8),
            "uchar" | "uint8" => Self::Unsigned(1),
            "ushort" | "uint16" => Self::Unsigned(2),
            "uint" | "uint32" => Self::Unsigned(4),
            "uint64" => Self::Unsigned(8),
            "half" | "float16" => Self::Float(2),
            "float" | "float32" => Self::Float(4),
            "double" | "float64" => Self::Float(8),
            _ => return Err(format!("\"{}\" is not a type of number", excerpt(name))),
        })
    }

    pub fn size(self) -> usize {
        let (Self::Signed(size) | Self::Unsigned(size) | Self::Float(size)) = self;
        size
    }
}

pub(super) struct Property {
    pub name: String,
    pub kind: Scalar,
    /// For a list, the type of its length.
    pub length: Option<Scalar>,
}

pub(super) struct Element {
    pub name: String,
    pub count: u64,
    pub properties: Vec<Property>,
}

impl Element {
    /// The number of the property that has the first of `names`.
    pub fn find(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|name| self.properties.iter().position(|property| property.name == *name))
    }

    /// The numbers of the properties in the first of `sets` that it has whole.
    pub fn find_all<const N: usize>(&self, sets: &[[&str; N]]) -> Option<[usize; N]> {
        let whole = |set: &[&str; N]| set.iter().map(|name| self.find(&[name])).collect::<Option<Vec<_>>>();
        sets.iter().find_map(whole)?.try_into().ok()
    }
}

/// Its names are in lower case.
#[derive(Default)]
pub(super) struct Header {
    encoding: Option<Encoding>,
    pub elements: Vec<Element>,
    /// The files that `TextureFile` comments name.
    pub textures: Vec<String>,
    pub lines: usize,
}

impl Header {
    /// Also the encoding of the body, and the body.
    pub fn read<'a>(path: &Path, mut rest: &'a [u8]) -> Result<(Self, Encoding, &'a [u8]), LoadError> {
        let (mut header, mut has_begun, mut ending) = (Self::default(), false, None);
        loop {
            let end = memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
            let line = decode_narrow(&rest[..end.min(1 << 12)]).replace(['\0', '\u{a0}', '\u{feff}'], " ");
            let keyword = line.split_whitespace().next().unwrap_or_default().to_lowercase();
            // After a lone CR, a line feed is the first byte of a binary body.
            let endings: &[&[u8]] = if ending == Some(&b"\r"[..]) {
                &[b"\r", b"\n"]
            } else {
                &[b"\n", b"\r\r\n", b"\r\n", b"\r"]
            };
            ending = endings.iter().copied().find(|ending| rest[end..].starts_with(ending));
            rest = &rest[end + ending.map_or(0, <[u8]>::len)..];
            header.lines += 1;
            match keyword.as_str() {
                "ply" if !has_begun => has_begun = true,
                "" if !rest.is_empty() => {}
                _ if keyword.starts_with('#') && !rest.is_empty() => {}
                _ if !has_begun => {
                    return Err(LoadError::in_file(path, "is not PLY: it does not start with `ply`"));
                }
                "end_header" => break,
                _ if rest.is_empty() => {
                    return Err(LoadError::in_file(path, "is cut short: it has no `end_header`"));
                }
                _ => header.add(&keyword, line.trim()).map_err(|cause| {
                    LoadError::at_line(path, header.lines, format_args!("{cause}: `{}`", excerpt(&line)))
                })?,
            }
        }
        let encoding =
            header.encoding.ok_or_else(|| LoadError::in_file(path, "its header has no `format`"))?;
        Ok((header, encoding, rest))
    }

    fn add(&mut self, keyword: &str, line: &str) -> Result<(), String> {
        let lower = line.to_lowercase();
        let words: Vec<&str> = lower.split_whitespace().skip(1).collect();
        match (keyword, &words[..]) {
            ("format", ["ascii", ..]) => self.encoding = Some(Encoding::Text),
            ("format", ["binary_little_endian", ..]) => self.encoding = Some(Encoding::LittleEndian),
            ("format", ["binary_big_endian", ..]) => self.encoding = Some(Encoding::BigEndian),
            ("format", _) => {
                return Err("the format must be ascii, binary_little_endian or binary_big_endian".into());
            }
            ("comment", ["texturefile" | "texturefile:", _, ..]) => {
                self.textures.push(name(after_word(after_word(line))).into());
            }
            ("element", _) => {
                let count = words.get(1).and_then(|count| count.parse().ok());
                let count = count.ok_or("an element needs a name and a whole number")?;
                self.elements.push(Element { name: words[0].into(), count, properties: Vec::new() });
            }
            ("property", _) => {
                let (length, kind, name) = match words[..] {
                    ["list", length, kind, name, ..] => (Some(Scalar::named(length)?), kind, name),
                    [kind, name, ..] if kind != "list" => (None, kind, name),
                    _ => return Err("a property needs a type and a name".into()),
                };
                let element = self.elements.last_mut().ok_or("a property must follow an element")?;
                element.properties.push(Property { name: name.into(), kind: Scalar::named(kind)?, length });
            }
            // Some programs leave out the word `comment`, but only before the elements.
            _ if self.elements.is_empty() || keyword.starts_with("comment") || keyword == "obj_info" => {}
            _ => return Err("expected `element`, `property` or `end_header`".into()),
        }
        Ok(())
    }
}

fn after_word(text: &str) -> &str {
    text.split_once(char::is_whitespace).map_or("", |(_, rest)| rest.trim_start())
}
