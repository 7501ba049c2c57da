//! EXT_lights_ies, and the draft EXT_lights_area.

use std::collections::HashMap;
use std::f32::consts::FRAC_PI_4;
use std::sync::Arc;

use glam::{Affine3A, Vec2, Vec3};
use gltf::json::Index;
use serde_json::Value;

use super::container::{Document, Target};
use super::lookup::{Fallible, number, numbers};
use super::nodes::Stage;
use crate::import::{Loader, photometry};
use crate::scene::limits::MAGNITUDE;
use crate::scene::{AreaShape, Light, Profile};

const IES: &str = "EXT_lights_ies";
const AREA: &str = "EXT_lights_area";

/// With their intensities in candela. One that cannot be read is left out, with a warning.
pub(super) fn place(loader: &mut Loader, document: &Document, stage: &Stage) -> Vec<Light> {
    let all =
        |extension: &str| document.raw["extensions"][extension]["lights"].as_array().map_or(&[][..], |it| it);
    // Those that are not used are the model's files all the same, which no output may replace.
    for uri in all(IES).iter().filter_map(|it| it["uri"].as_str()) {
        _ = document.follow(uri, &mut loader.files);
    }
    let (mut lights, mut profiles) = (Vec::new(), HashMap::new());
    for ((index, node), extension) in stage.shown_nodes().flat_map(|node| [(node, IES), (node, AREA)]) {
        let Some(used) = document.raw["nodes"][index]["extensions"].get(extension) else { continue };
        let known = whole(&used["light"]).and_then(|it| Some((it, all(extension).get(it as usize)?)));
        let Some((which, json)) = known else {
            document.forgive(format!("nodes[{index}] names no light of {extension}"));
            continue;
        };
        let world = stage.at_rest.transforms[index].as_affine3a();
        let light = match extension {
            IES => profiles
                .entry(which)
                .or_insert_with(|| profile(loader, document, json))
                .clone()
                .map(|it| luminaire(it, used)),
            _ => area(json, world),
        };
        match light {
            Ok(mut light) => {
                light.turn(|way| world.transform_vector3(way).normalize_or(way));
                let name = json["name"]
                    .as_str()
                    .filter(|it| !it.is_empty())
                    .map(String::from)
                    .or_else(|| node.name.clone());
                lights.push(Light {
                    name,
                    position: world.translation.into(),
                    carrier: stage.carrier(index),
                    ..light
                });
            }
            Err(cause) => document.forgive(format!("{extension} light {which} is left out: {cause}")),
        }
    }
    lights
}

fn whole(json: &Value) -> Option<u32> {
    json.as_f64().filter(|it| it.fract() == 0.0 && *it >= 0.0).map(|it| it as u32)
}

fn profile(loader: &mut Loader, document: &Document, json: &Value) -> Fallible<Arc<Profile>> {
    match (whole(&json["bufferView"]), json["uri"].as_str()) {
        (Some(view), _) => photometry::from_memory(document.view(Index::new(view))?.0),
        (None, Some(uri)) => match document.follow(uri, &mut loader.files)? {
            Target::Data(data) => photometry::from_memory(&data.decode()?),
            Target::File(path) => loader.load_profile(&path).map_err(|error| error.to_string()),
        },
        (None, None) => Err("it has no data".into()),
    }
}

fn luminaire(profile: Arc<Profile>, used: &Value) -> Light {
    Light {
        color: numbers(&used["color"], 1.0, 1.0).into(),
        intensity: (profile.peak_candela() * number(&used["multiplier"], 1.0, MAGNITUDE)).min(MAGNITUDE),
        direction: Vec3::NEG_Z,
        profile: Some(profile),
        ..Light::point(Vec3::ZERO)
    }
}

/// The file gives its luminance.
fn area(json: &Value, world: Affine3A) -> Fallible<Light> {
    let (shape, aspect, fill) = match json["type"].as_str().unwrap_or("rect") {
        "rect" => (AreaShape::Rectangle, number(&json["rect"]["aspect"], 1.0, MAGNITUDE), 1.0),
        "disk" => (AreaShape::Disc, 1.0, FRAC_PI_4),
        _ => return Err("it has no known type".into()),
    };
    let scale = Vec3::AXES.map(|axis| world.transform_vector3(axis).length()).into_iter().fold(0.0, f32::max);
    let size = Vec2::new(aspect, 1.0) * number(&json["size"], 1.0, MAGNITUDE) * scale;
    if !size.to_array().iter().all(|side| *side > 0.0 && *side <= MAGNITUDE) {
        return Err(format!("its size is {} by {}", size.x, size.y));
    }
    Ok(Light {
        color: numbers(&json["color"], 1.0, MAGNITUDE).into(),
        intensity: (number(&json["intensity"], 1000.0, MAGNITUDE) * size.element_product() * fill)
            .min(MAGNITUDE),
        shape,
        size,
        ..Light::area(Vec3::ZERO, Vec3::NEG_Z)
    })
}
