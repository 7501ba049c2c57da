//! What decides whether a file can be read at all: its version, and the extensions that it requires.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::import::error::excerpt;
use crate::import::gltf::lookup::Fallible;

const READ: [&str; 22] = [
    "EXT_lights_area",
    "EXT_lights_ies",
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
    "GODOT_single_root",
    "KHR_animation_pointer",
    "KHR_draco_mesh_compression",
    "KHR_lights_punctual",
    "KHR_materials_clearcoat",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_sheen",
    "KHR_materials_specular",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
    "KHR_texture_basisu",
    "KHR_texture_transform",
];

/// What follows the vendor's prefix in the names of extensions without which every shape is still right:
/// they change a look or a behaviour, add data, or move the model as a whole.
const COSMETIC: [&str; 29] = [
    "animation_",
    "articulations",
    "audio",
    "bim_data",
    "blend",
    "geometry_metadata",
    "implicit_shapes",
    "instance_features",
    "interactivity",
    "lights_",
    "lod",
    "materials_",
    "mesh_features",
    "mesh_manifold",
    "mesh_primitive_edge_visibility",
    "node_",
    "packing_",
    "physics_",
    "primitive_outline",
    "RTC",
    "single_root",
    "springBone",
    "stk_metadata",
    "structural_metadata",
    "techniques_",
    "texture_",
    "viewport_",
    "vrm",
    "xmp",
];

pub(super) fn check(json: &Value) -> Fallible<()> {
    check_version(&json["asset"])?;
    let is_cosmetic = |name: &str| {
        name.split_once('_').is_some_and(|(_, rest)| COSMETIC.iter().any(|start| rest.starts_with(start)))
    };
    match unread(names(&json["extensionsRequired"]).filter(|name| !is_cosmetic(name))) {
        Some(lacking) => {
            Err(format!("requires {lacking}, which Glowworm does not read; export it again without"))
        }
        None => Ok(()),
    }
}

/// The extensions that the file is drawn without.
pub(super) fn ignored(json: &Value) -> Option<String> {
    unread(names(&json["extensionsUsed"]).chain(names(&json["extensionsRequired"])))
}

/// A later minor version can be read as 2.0, unless `minVersion` says that it cannot.
fn check_version(asset: &Value) -> Fallible<()> {
    // Old exporters write a number.
    let text = |key| match &asset[key] {
        Value::String(text) => Some(excerpt(text)),
        Value::Number(number) => Some(number.to_string()),
        _ => None,
    };
    let version = text("version").ok_or("is not valid glTF: it has no asset.version")?;
    let is_2_0 = |version: &str| version.trim_end_matches(['0', '.']) == "2" && !version.starts_with("20");
    match text("minVersion") {
        Some(least) if is_2_0(&least) => Ok(()),
        _ if version.split('.').next() != Some("2") => {
            Err(format!("is glTF {version}; only version 2 is read"))
        }
        Some(least) if !least.starts_with("1.") => {
            Err(format!("needs a reader of glTF {least} (asset.minVersion); Glowworm reads 2.0"))
        }
        _ => Ok(()),
    }
}

pub(super) fn names(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().into_iter().flatten().filter_map(Value::as_str)
}

fn unread<'a>(names: impl Iterator<Item = &'a str>) -> Option<String> {
    let unread: BTreeSet<_> = names.filter(|name| !READ.contains(name)).map(excerpt).collect();
    (!unread.is_empty()).then(|| Vec::from_iter(unread).join(", "))
}
