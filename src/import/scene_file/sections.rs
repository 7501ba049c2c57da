//! From the top-level tables of a scene file to a scene.

use toml_edit::{Item as Toml, TableLike, Value};

use super::fault::{Fault, wrong_type};
use super::forms::NUMBER;
use super::record::{self, Schema, refuse_unknown_keys};
use super::schema::VERSION;
use crate::scene::{Item, Material, Scene};

const SECTIONS: [&str; 9] =
    ["version", "camera", "render", "environment", "ambient", "materials", "objects", "lights", "swarms"];

pub(super) struct Mistake {
    /// `None` if the fault's key starts from the top.
    pub item: Option<Item>,
    pub fault: Fault,
}

impl From<Fault> for Mistake {
    fn from(fault: Fault) -> Self {
        Self { item: None, fault }
    }
}

/// With stand-ins for its model files and textures.
pub(super) fn read(root: &dyn TableLike) -> Result<Scene, Mistake> {
    // First, since a newer file is likely to have keys that we do not know.
    root.get("version").map_or(Ok(()), version).map_err(|fault| fault.within("version"))?;
    refuse_unknown_keys(root, &SECTIONS)?;
    Ok(Scene {
        camera: section(root, "camera", Item::Camera)?,
        render: section(root, "render", Item::Render)?.unwrap_or_default(),
        environment: section(root, "environment", Item::Environment)?,
        ambient: section(root, "ambient", Item::Ambient)?.unwrap_or_default(),
        materials: materials(root)?,
        objects: list(root, "objects", Item::Object)?,
        lights: list(root, "lights", Item::Light)?,
        swarms: list(root, "swarms", Item::Swarm)?,
        ..Scene::default()
    })
}

/// `path` is the dotted key of `toml`.
fn table<'t>(toml: &'t Toml, path: &str) -> Result<&'t dyn TableLike, Fault> {
    let expected = || format!("a table, as in [{path}{}]", if path == "materials" { ".NAME" } else { "" });
    toml.as_table_like().ok_or_else(|| wrong_type(&expected(), toml).within(path))
}

fn read_item<T: Schema>(table: &dyn TableLike, item: Item) -> Result<T, Mistake> {
    record::read_table(table).map_err(|fault| Mistake { item: Some(item), fault })
}

fn section<T: Schema>(root: &dyn TableLike, key: &str, item: Item) -> Result<Option<T>, Mistake> {
    root.get(key).map(|toml| read_item(table(toml, key)?, item)).transpose()
}

fn materials(root: &dyn TableLike) -> Result<Vec<Material>, Mistake> {
    let Some(all) = root.get("materials") else { return Ok(Vec::new()) };
    let read = |(name, toml): (&str, _)| {
        let material = read_item(table(toml, &format!("materials.{name}"))?, Item::Material(name.into()))?;
        Ok(Material { name: name.into(), ..material })
    };
    table(all, "materials")?.iter().map(read).collect()
}

pub(super) fn list<T: Schema>(
    root: &dyn TableLike,
    key: &str,
    item: fn(usize) -> Item,
) -> Result<Vec<T>, Mistake> {
    let Some(toml) = root.get(key) else { return Ok(Vec::new()) };
    let expected = || wrong_type(&format!("a list of tables, each under [[{key}]]"), toml).within(key);
    let tables = entries(toml).ok_or_else(expected)?;
    tables.into_iter().enumerate().map(|(index, table)| read_item(table, item(index))).collect()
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
