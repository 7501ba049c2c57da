//! The camera that a glTF scene is first seen through.

use glam::{Affine3A, Vec3};
use gltf::json::camera::Perspective;

use super::container::Document;
use super::nodes::Nodes;
use crate::import::warnings::Warnings;
use crate::scene::{Bounds, Camera, Degrees, Scene};

/// The first perspective camera that is of use.
pub(super) fn choose(
    document: &Document,
    nodes: &Nodes,
    bounds: Option<Bounds>,
    warnings: &mut Warnings,
) -> Option<Camera> {
    let cameras =
        || nodes.values().filter_map(|(node, world)| Some((document.root.get(node.camera?)?, *world)));
    let chosen = cameras()
        .filter_map(|(json, world)| Some(camera(json.perspective.as_ref()?, world, bounds)))
        .find(|&camera| Scene { camera: Some(camera), ..Scene::default() }.validate().is_ok());
    if chosen.is_none() && cameras().next().is_some() {
        warnings.in_file(document.path, "its camera is orthographic or invalid; the whole model is framed");
    }
    chosen
}

fn camera(lens: &Perspective, world: Affine3A, bounds: Option<Bounds>) -> Camera {
    let position = Vec3::from(world.translation);
    let [forward, up] = [Vec3::NEG_Z, Vec3::Y].map(|axis| world.transform_vector3(axis).normalize_or_zero());
    // The target is what the viewer orbits, so it lies as deep as the model does.
    let depth =
        bounds.map_or(1.0, |bounds| (bounds.center() - position).dot(forward).max(bounds.radius() / 4.0));
    let is_level = up.y > 0.01 && forward.cross(up).y.abs() < 1e-4;
    Camera {
        up: if is_level { Vec3::Y } else { up },
        fov: Degrees(lens.yfov.to_degrees()),
        near: Some(lens.znear).filter(|&near| near > 0.0),
        far: lens.zfar,
        ..Camera::new(position, position + forward * depth)
    }
}
