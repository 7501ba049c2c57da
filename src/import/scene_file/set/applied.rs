//! From a mistake in a scene back to the `--set` that made it.

use crate::import::scene_file::fault::Fault;
use crate::import::{LoadError, Setting};
use crate::scene::Item;

/// The settings in order, each with the key that it changed. Entries of lists are numbered there.
#[derive(Default)]
pub struct Applied<'s>(Vec<(Vec<String>, &'s Setting)>);

impl<'s> Applied<'s> {
    pub(super) fn push(&mut self, key: Vec<String>, setting: &'s Setting) {
        self.0.push((key, setting));
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The names of the materials that were set one by one.
    pub(super) fn materials(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter(|(key, _)| key[0] == "materials").filter_map(|(key, _)| Some(&key.get(1)?[..]))
    }

    /// Notes that what was set for `material` has changed a model's own, in this object.
    pub(super) fn reaches_object(&mut self, material: &str, object: usize) {
        let of_material =
            self.0.iter().filter(|(key, _)| key.len() > 1 && key[..2] == ["materials", material]);
        let in_object: Vec<_> = of_material
            .map(|(key, setting)| ([&names_of(Some(&Item::Object(object)))[..], key].concat(), *setting))
            .collect();
        self.0.extend(in_object);
    }

    /// The last setting that gave `key` in `item` its value, or a part of it.
    pub fn giving(&self, item: Option<&Item>, key: &str) -> Option<&'s Setting> {
        let wanted = dotted(item, key) + ".";
        let overlaps = |key: String| key.starts_with(&wanted) || wanted.starts_with(&key);
        self.0.iter().rev().find(|(key, _)| overlaps(key.join(".") + ".")).map(|(_, setting)| *setting)
    }

    /// Values depend on each other, so failing the setting of the very key, this names the nearest.
    pub fn error(&self, item: Option<Item>, Fault { key, cause }: Fault) -> LoadError {
        let item = item.as_ref();
        let setting = self.giving(item, &key).or_else(|| self.giving(item, ""));
        let setting = setting.or(self.0.last().map(|(_, setting)| *setting));
        let flag = setting.map_or("--set".into(), Setting::to_string);
        LoadError::wrong_usage(format_args!("{flag}: `{}` {cause}", dotted(item, &key)))
    }
}

fn names_of(item: Option<&Item>) -> Vec<String> {
    match item {
        None => vec![],
        Some(Item::Camera) => vec!["camera".into()],
        Some(Item::Render) => vec!["render".into()],
        Some(Item::Environment) => vec!["environment".into()],
        Some(Item::Ambient) => vec!["ambient".into()],
        Some(Item::Material(name)) => vec!["materials".into(), name.clone()],
        Some(Item::Object(index)) => vec!["objects".into(), index.to_string()],
        Some(Item::Light(index)) => vec!["lights".into(), index.to_string()],
        Some(Item::Swarm(index)) => vec!["swarms".into(), index.to_string()],
    }
}

fn dotted(item: Option<&Item>, key: &str) -> String {
    let mut names = names_of(item);
    names.extend((!key.is_empty()).then(|| key.into()));
    names.join(".")
}
