//! From a scene file's text to a scene, and from a mistake in the scene back to its line.

use std::path::Path;

use toml_edit::{Document, Item as Toml, TableLike, TomlError, Value};

use super::fault::{Fault, wrong_type};
use super::forms::NUMBER;
use super::record::{self, Schema, refuse_unknown_keys};
use super::schema::VERSION;
use crate::import::LoadError;
use crate::import::error::excerpt;
use crate::scene::{InvalidScene, Item, Material, Scene};

const SECTIONS: [&str; 8] =
    ["version", "camera", "render", "ambient", "materials", "objects", "lights", "swarms"];

pub(super) struct SceneFile<'a> {
    pub path: &'a Path,
    document: Document<String>,
}

impl<'a> SceneFile<'a> {
    pub fn parse(path: &'a Path, text: String) -> Result<Self, LoadError> {
        // Editors empty a file for a moment while they save it.
        if text.trim().is_empty() {
            return Err(LoadError::in_file(path, "is empty"));
        }
        let document = Document::parse(text.clone()).map_err(|error| syntax_error(path, &text, &error))?;
        Ok(Self { path, document })
    }

    /// With stand-ins for its model files and textures.
    pub fn scene(&self) -> Result<Scene, LoadError> {
        let root = self.document.as_table();
        // First, since a newer file is likely to have keys that we do not know.
        root.get("version")
            .map_or(Ok(()), version)
            .map_err(|fault| self.root_error(fault.within("version")))?;
        refuse_unknown_keys(root, &SECTIONS).map_err(|fault| self.root_error(fault))?;
        Ok(Scene {
            camera: self.section("camera", Item::Camera)?,
            render: self.section("render", Item::Render)?.unwrap_or_default(),
            ambient: self.section("ambient", Item::Ambient)?.unwrap_or_default(),
            materials: self.materials()?,
            objects: self.list("objects", Item::Object)?,
            lights: self.list("lights", Item::Light)?,
            swarms: self.list("swarms", Item::Swarm)?,
        })
    }

    pub fn validate(&self, scene: &Scene) -> Result<(), LoadError> {
        scene.validate().map_err(|InvalidScene { item, key, cause }| self.error(item, Fault { key, cause }))
    }

    pub fn error(&self, item: Item, Fault { key, cause }: Fault) -> LoadError {
        let line = self.line_of(&item, &key);
        LoadError::at_line(self.path, line, InvalidScene { item, key, cause })
    }

    fn root_error(&self, Fault { key, cause }: Fault) -> LoadError {
        let line = line_at(self.document.raw(), offset_of(self.document.as_table(), &key).unwrap_or(0));
        LoadError::at_line(self.path, line, format_args!("`{key}` {cause}"))
    }

    /// `path` is the dotted key of `toml`.
    fn table<'t>(&self, toml: &'t Toml, path: &str) -> Result<&'t dyn TableLike, LoadError> {
        let expected =
            || format!("a table, as in [{path}{}]", if path == "materials" { ".NAME" } else { "" });
        toml.as_table_like().ok_or_else(|| self.root_error(wrong_type(&expected(), toml).within(path)))
    }

    fn section<T: Schema>(&self, key: &str, item: Item) -> Result<Option<T>, LoadError> {
        let read = |toml| record::read_table(self.table(toml, key)?).map_err(|fault| self.error(item, fault));
        self.document.get(key).map(read).transpose()
    }

    fn materials(&self) -> Result<Vec<Material>, LoadError> {
        let Some(all) = self.document.get("materials") else { return Ok(Vec::new()) };
        let read = |(name, toml): (&str, _)| {
            let material = record::read_table(self.table(toml, &format!("materials.{name}"))?);
            let material = material.map_err(|fault| self.error(Item::Material(name.into()), fault))?;
            Ok(Material { name: name.into(), ..material })
        };
        self.table(all, "materials")?.iter().map(read).collect()
    }

    fn list<T: Schema>(&self, key: &str, item: fn(usize) -> Item) -> Result<Vec<T>, LoadError> {
        let Some(toml) = self.document.get(key) else { return Ok(Vec::new()) };
        let expected = || wrong_type(&format!("a list of tables, each under [[{key}]]"), toml).within(key);
        let tables = entries(toml).ok_or_else(|| self.root_error(expected()))?;
        let read = |(index, table)| record::read_table(table).map_err(|fault| self.error(item(index), fault));
        tables.into_iter().enumerate().map(read).collect()
    }

    /// The line of `key` in `item`, or of the item itself if it does not have the key.
    pub fn line_of(&self, item: &Item, key: &str) -> usize {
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
            Item::Ambient => offset_of(root, &format!("ambient.{key}")),
            Item::Material(name) => offset_of(root, &format!("materials.{name}.{key}")),
            Item::Object(index) => in_list("objects", *index),
            Item::Light(index) => in_list("lights", *index),
            Item::Swarm(index) => in_list("swarms", *index),
        };
        line_at(self.document.raw(), offset.unwrap_or(0))
    }
}

/// The tables of a list, whether it is written with `[[headers]]` or inline.
fn entries(list: &Toml) -> Option<Vec<&dyn TableLike>> {
    match list {
        Toml::ArrayOfTables(tables) => Some(tables.iter().map(|table| table as _).collect()),
        Toml::Value(Value::Array(values)) => {
            values.iter().map(|value| Some(value.as_inline_table()? as _)).collect()
        }
        _ => None,
    }
}

fn version(toml: &Toml) -> Result<(), Fault> {
    match (NUMBER.read)(toml)? {
        version if version > VERSION as f32 => Err(format!(
            "is {version}, but this Glowworm reads up to version {VERSION}; a newer one is needed"
        )
        .into()),
        version if version >= 1.0 => Ok(()),
        _ => Err(wrong_type(&VERSION.to_string(), toml)),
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
