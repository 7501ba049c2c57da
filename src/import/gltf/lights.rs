//! KHR_lights_punctual.

use glam::{Affine3A, Vec3};
use gltf::json::Node;
use gltf::json::extensions::scene::khr_lights_punctual::{Light as JsonLight, Type};

use super::container::Document;
use super::lookup::valid;
use super::nodes::Stage;
use crate::scene::{Degrees, Light, LightKind, limits};

/// With their intensities in the file's candela and lux.
pub(super) fn place(document: &Document, stage: &Stage) -> Vec<Light> {
    let all = document.root.extensions.as_ref().and_then(|all| all.khr_lights_punctual.as_ref());
    let place = |(index, node): (usize, &Node)| {
        let used = node.extensions.as_ref()?.khr_lights_punctual.as_ref()?.light;
        let json = all?.lights.get(used.value())?;
        let Some(light) = light(json, stage.at_rest.transforms[index].as_affine3a()) else {
            document.forgive(format!("the light of nodes[{index}] has no known type, and is left out"));
            return None;
        };
        let name = json.name.clone().or_else(|| node.name.clone());
        Some(Light { name, carrier: stage.carrier(index), ..light })
    };
    stage.shown_nodes().filter_map(place).collect()
}

fn light(json: &JsonLight, world: Affine3A) -> Option<Light> {
    let kind = match valid(&json.type_)? {
        Type::Directional => LightKind::Directional,
        Type::Point => LightKind::Point,
        Type::Spot => LightKind::Spot,
    };
    let mut light = Light {
        color: Vec3::from(json.color).clamp(Vec3::ZERO, Vec3::splat(limits::MAGNITUDE)),
        intensity: json.intensity.clamp(0.0, limits::MAGNITUDE),
        position: world.translation.into(),
        range: json.range.filter(|&range| range > 0.0 && range <= limits::MAGNITUDE),
        ..Light::new(kind)
    };
    if kind != LightKind::Point {
        light.direction = world.transform_vector3(Vec3::NEG_Z).normalize_or(Vec3::NEG_Z);
    }
    if let Some(spot) = &json.spot {
        light.outer_angle = Degrees(spot.outer_cone_angle.to_degrees().clamp(0.0, 180.0));
        light.inner_angle = Degrees(spot.inner_cone_angle.to_degrees().clamp(0.0, light.outer_angle.0));
    }
    Some(light)
}
