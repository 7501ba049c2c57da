//! From a scene file's text to a scene, and from a mistake in the scene back to its line.

use std::path::Path;

use toml_edit::{Document, TableLike, TomlError};

use super::fault::Fault;
use super::long_list::LongList;
use super::sections::{self, Mistake};
use crate::import::LoadError;
use crate::import::error::excerpt;
use crate::scene::{InvalidScene, Item, Scene};

pub(super) struct SceneFile<'a> {
    pub path: &'a Path,
    /// It may lack most lights of a `long_list`, but has all else on the right lines.
    document: Document<String>,
    /// With the whole text.
    long_list: Option<(LongList, String)>,
}

impl<'a> SceneFile<'a> {
    pub fn parse(path: &'a Path, text: String) -> Result<Self, LoadError> {
        if let Some((list, rest)) = LongList::read(&text)
            && let Ok(document) = Document::parse(rest)
        {
            return Ok(Self { path, document, long_list: Some((list, text)) });
        }
        let document = Document::parse(text.clone()).map_err(|error| syntax_error(path, &text, &error))?;
        Ok(Self { path, document, long_list: None })
    }

    /// With stand-ins for its model files and textures.
    pub fn scene(&self) -> Result<Scene, LoadError> {
        let mut scene =
            sections::read(self.document.as_table()).map_err(|Mistake { item, fault }| match item {
                Some(item) => self.error(item, fault),
                None => self.root_error(fault),
            })?;
        self.long_list.iter().for_each(|(list, _)| scene.lights.clone_from(&list.lights));
        Ok(scene)
    }

    pub fn error(&self, item: Item, Fault { key, cause }: Fault) -> LoadError {
        let line = self.line_of(&item, &key);
        LoadError::at_line(self.path, line, InvalidScene { item, key, cause })
    }

    fn root_error(&self, Fault { key, cause }: Fault) -> LoadError {
        let line = line_at(self.document.raw(), offset_of(self.document.as_table(), &key).unwrap_or(0));
        LoadError::at_line(self.path, line, format_args!("`{key}` {cause}"))
    }

    /// The line of `key` in `item`, or of the item itself if it does not have the key.
    pub fn line_of(&self, item: &Item, key: &str) -> usize {
        if let (Item::Light(index), Some((list, text))) = (item, &self.long_list) {
            let (piece, index) = list.find(*index);
            let within = Document::parse(text[piece.clone()].to_owned()).map(|document| {
                Self { path: self.path, document, long_list: None }.line_of(&Item::Light(index), key)
            });
            return line_at(text, piece.start) + within.unwrap_or(1) - 1;
        }
        let root = self.document.as_table();
        let in_list = |list: &str, index: usize| {
            let toml = root.get(list)?.get(index)?;
            toml.as_table_like()
                .and_then(|table| offset_of(table, key))
                .or(toml.span().map(|span| span.start))
        };
        let offset = match item {
            Item::Camera => offset_of(root, &format!("camera.{key}")),
            Item::Render => offset_of(root, &format!("render.{key}")),
            Item::Environment => offset_of(root, &format!("environment.{key}")),
            Item::Ambient => offset_of(root, &format!("ambient.{key}")),
            Item::Material(name) => offset_of(root, &format!("materials.{name}.{key}")),
            Item::Object(index) => in_list("objects", *index),
            Item::Light(index) => in_list("lights", *index),
            Item::Swarm(index) => in_list("swarms", *index),
        };
        line_at(self.document.raw(), offset.unwrap_or(0))
    }
}

/// Where the file has as much of the dotted `path` as it does. Names may hold dots themselves.
fn offset_of(table: &dyn TableLike, path: &str) -> Option<usize> {
    let ends = path.match_indices('.').map(|(at, _)| at).chain([path.len()]);
    let (end, (key, toml)) = ends.filter_map(|end| Some((end, table.get_key_value(&path[..end])?))).last()?;
    let deeper =
        toml.as_table_like().zip(path.get(end + 1..)).and_then(|(table, rest)| offset_of(table, rest));
    deeper.or(key.span().map(|span| span.start))
}

fn line_at(text: &str, offset: usize) -> usize {
    memchr::memchr_iter(b'\n', &text.as_bytes()[..offset.min(text.len())]).count() + 1
}

fn syntax_error(path: &Path, text: &str, error: &TomlError) -> LoadError {
    let number = line_at(text, error.span().map_or(0, |span| span.start));
    let line = text.lines().nth(number - 1).unwrap_or_default();
    let has_decimal_comma =
        || line.as_bytes().windows(3).any(|w| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit());
    // In Shift JIS and its kin, the second byte of a character may be that of a backslash.
    let hint = if line.split_once('\\').is_some_and(|(before, _)| before.ends_with(|c: char| !c.is_ascii())) {
        "; save the file as UTF-8, and write paths with /"
    } else if line.contains('\\') {
        "; write a path with / or in 'single quotes'"
    } else if line.contains(['“', '”', '‘', '’', '„']) {
        "; quotes must be straight ones"
    } else if line.contains(['\u{a0}', '\u{200b}', '\u{3000}', '\u{feff}']) {
        "; the line has an invisible character that is not a plain space"
    } else if !line.contains('[') && has_decimal_comma() {
        "; numbers take a decimal point"
    } else {
        ""
    };
    let cause = error.message().trim().replace('\n', ", ");
    LoadError::at_line(path, number, format_args!("{cause}, in `{}`{hint}", excerpt(line)))
}
