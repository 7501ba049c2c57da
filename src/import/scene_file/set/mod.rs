//! Laying `--set` over a scene. The sections that are named become TOML again, take the new values,
//! and are read as a file's are, so every key has the same meaning and checks in both places.

mod applied;
mod paths;
mod tree;

use std::collections::HashSet;

use toml_edit::{InlineTable, Value};

use super::record::{self, Record};
use super::sections;
use crate::import::error::nearest;
use crate::import::files::Files;
use crate::import::{LoadError, Setting};
use crate::scene::{Item, MaterialEdit, Scene};
pub(super) use applied::Applied;
use paths::KeptPaths;

/// What is left to do once the scene's models are loaded: changes to their own materials, by name.
#[derive(Default)]
pub(super) struct OwnMaterials(Vec<(String, InlineTable)>);

/// The files that the scene named keep their names. Those that `settings` name get absolute paths.
pub(super) fn apply<'s>(
    files: &mut Files,
    scene: &mut Scene,
    settings: &'s [Setting],
) -> Result<(Applied<'s>, OwnMaterials), LoadError> {
    let (mut root, mut kept, mut applied) = (InlineTable::new(), KeptPaths::default(), Applied::default());
    for name in settings.iter().map(|setting| &setting.key[0]).collect::<HashSet<_>>() {
        root.extend(tree::section(scene, name, &mut kept).map(|section| (name, section)));
    }
    let mut root = Value::InlineTable(root);
    for setting in settings {
        let key = tree::set(&mut root, &setting.key, &setting.value)
            .map_err(|cause| LoadError::wrong_usage(format_args!("{setting}: {cause}")))?;
        applied.push(key, setting);
    }
    let root = root.as_inline_table().cloned().unwrap_or_default();
    let mut new = sections::read(&root).map_err(|mistake| applied.error(mistake.item, mistake.fault))?;
    kept.restore(&mut new, files, &applied)?;

    let old_names: HashSet<_> = scene.materials.iter().map(|material| material.name.clone()).collect();
    for (name, _) in &root {
        take_section(scene, &mut new, name);
    }
    // A new material that no object names would do nothing, so one of a model's own is meant.
    let mut own = OwnMaterials::default();
    for name in applied.materials().filter(|name| !old_names.contains(*name)) {
        let is_named = scene.objects.iter().any(|object| object.material.as_deref() == Some(name));
        let table = root.get("materials").and_then(|all| all.as_inline_table()?.get(name)?.as_inline_table());
        if let Some(table) = table.filter(|_| !is_named && scene.material(name).is_some()) {
            scene.materials.retain(|material| material.name != name);
            own.0.push((name.into(), table.clone()));
        }
    }
    Ok((applied, own))
}

fn take_section(scene: &mut Scene, from: &mut Scene, name: &str) {
    match name {
        "camera" => scene.camera = from.camera,
        "render" => scene.render = from.render,
        "environment" => scene.environment = from.environment.take(),
        "ambient" => scene.ambient = from.ambient,
        "materials" => scene.materials = std::mem::take(&mut from.materials),
        "objects" => scene.objects = std::mem::take(&mut from.objects),
        "lights" => scene.lights = std::mem::take(&mut from.lights),
        "swarms" => scene.swarms = std::mem::take(&mut from.swarms),
        _ => {}
    }
}

impl OwnMaterials {
    /// Changes each in every object that is drawn with it.
    pub fn apply(self, scene: &mut Scene, applied: &mut Applied) -> Result<(), LoadError> {
        for (name, table) in self.0 {
            let item = Item::Material(name.clone());
            let mut is_found = false;
            for (index, object) in scene.objects.iter_mut().enumerate() {
                if object.material.is_some() || object.model.materials.iter().all(|own| own.name != name) {
                    continue;
                }
                let edit = object.material_edits.entry(name.clone()).or_default();
                let mut merged = tree::table(&Record::of(edit), &mut KeptPaths::default());
                merged.extend(table.clone());
                *edit = record::read_table::<MaterialEdit>(&merged).map_err(|mut fault| {
                    fault.cause += " (a model's own material takes fewer keys than a scene's)";
                    applied.error(Some(item.clone()), fault)
                })?;
                applied.reaches_object(&name, index);
                is_found = true;
            }
            if !is_found {
                return Err(applied.error(Some(item), no_such_material(scene, &name).into()));
            }
        }
        Ok(())
    }
}

fn no_such_material(scene: &Scene, name: &str) -> String {
    let with_own = scene.objects.iter().filter(|object| object.material.is_none());
    let all = scene.materials.iter().chain(with_own.flat_map(|object| &object.model.materials));
    let nearest = nearest(name, all.map(|material| material.name.as_str()));
    let hint = nearest.map_or_else(String::new, |nearest| format!("; the nearest is \"{nearest}\""));
    format!("is not a material of the scene or its models{hint}")
}
