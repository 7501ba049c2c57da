//! A section of a scene as one TOML value, and changing a value deep inside it.

use toml_edit::{Array, InlineTable, Value};

use super::paths::KeptPaths;
use crate::import::error::{excerpt, nearest};
use crate::import::scene_file::forms::as_number;
use crate::import::scene_file::luminaire_keys::STRENGTH_KEYS;
use crate::import::scene_file::record::{Datum, Entry, Record, Schema};
use crate::import::scene_file::spelling::spelt;
use crate::scene::Scene;

/// `None` if the scene has no section of this name.
pub(super) fn section(scene: &Scene, name: &str, kept: &mut KeptPaths) -> Option<Value> {
    fn one(value: &impl Schema, kept: &mut KeptPaths) -> Value {
        table(&Record::of(value), kept).into()
    }
    Some(match name {
        "camera" => one(scene.camera.as_ref()?, kept),
        "render" => one(&scene.render, kept),
        "environment" => one(scene.environment.as_ref()?, kept),
        "ambient" => one(&scene.ambient, kept),
        "materials" => scene.materials.iter().map(|each| (&each.name, one(each, kept))).collect(),
        "objects" => scene.objects.iter().map(|each| one(each, kept)).collect(),
        "lights" => scene.lights.iter().map(|each| one(each, kept)).collect(),
        "swarms" => scene.swarms.iter().map(|each| one(each, kept)).collect(),
        _ => return None,
    })
}

/// Defaults are written out, so that a part of one can be set. A flag's and a strength's are not: they may follow
/// other keys.
pub(super) fn table(record: &Record, kept: &mut KeptPaths) -> InlineTable {
    let pair = |entry: &Entry| {
        let value = match &entry.datum {
            Datum::Literal(toml) => toml.parse().unwrap_or_else(|_| Value::from(toml)),
            Datum::Text(text) => text.into(),
            Datum::File(path) => kept.keep(path).into(),
            Datum::Table(record) => table(record, kept).into(),
        };
        let may_follow = value.is_bool() || STRENGTH_KEYS.contains(&entry.key.as_str());
        (!(may_follow && entry.may_be_left_out)).then(|| (entry.key.clone(), value))
    };
    record.0.iter().filter_map(pair).collect()
}

/// Makes the tables on the way that are missing. Returns `key`, with numbers for the entries of lists.
pub(super) fn set(root: &mut Value, key: &[String], value: &Value) -> Result<Vec<String>, String> {
    let (mut place, mut walked) = (root, Vec::<String>::new());
    for (depth, name) in key.iter().enumerate() {
        let so_far = walked.join(".");
        if as_number(place).is_some() && name.parse::<usize>().is_ok() {
            // One number stands for three.
            *place = Value::from_iter([place.clone(), place.clone(), place.clone()]);
        }
        place = match place {
            Value::InlineTable(table) => {
                walked.push(name.clone());
                // A strength in one unit takes the place of that in another.
                if STRENGTH_KEYS.contains(&name.as_str()) {
                    table.retain(|key, _| key == name || !STRENGTH_KEYS.contains(&key));
                }
                table.get_or_insert(name, InlineTable::new())
            }
            Value::Array(list) => {
                let index = index_in(list, &so_far, name)?;
                if index == list.len() && depth + 1 == key.len() {
                    list.push(InlineTable::new());
                }
                walked.push(index.to_string());
                let count = list.len();
                list.get_mut(index).ok_or_else(|| {
                    let hint = if depth == 1 { format!("; {so_far}.{count}={{...}} adds one") } else { String::new() };
                    format!("there is no `{so_far}.{index}`: entries are numbered from 0, and there are {count}{hint}")
                })?
            }
            Value::String(_) => return Err(format!("`{so_far}` is text, which has no `{}`", excerpt(name))),
            other => return Err(format!("`{so_far}` is {}, which has no `{}`", spelt(other), excerpt(name))),
        };
    }
    *place = value.clone();
    Ok(walked)
}

/// `word` is a number, or the `name` of one entry of the list whose key is `key`.
fn index_in(list: &Array, key: &str, word: &str) -> Result<usize, String> {
    if let Ok(index) = word.parse() {
        return Ok(index);
    }
    let names = || list.iter().map(|entry| entry.as_inline_table()?.get("name")?.as_str());
    let mut found = names().enumerate().filter(|(_, name)| *name == Some(word)).map(|(index, _)| index);
    match (found.next(), found.next(), excerpt(word)) {
        (Some(index), None, _) => Ok(index),
        (Some(first), Some(second), word) => {
            Err(format!("`{key}.{first}` and `{key}.{second}` are both named \"{word}\"; use a number"))
        }
        (None, _, word) => {
            let nearest = nearest(&word, names().flatten());
            let hint = nearest.map_or_else(String::new, |name| format!("; the nearest name is \"{name}\""));
            Err(format!("`{key}` is a list with no entry named \"{word}\"; `{key}.0` is its first{hint}"))
        }
    }
}
