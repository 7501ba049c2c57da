//! The cameras of a glTF scene.

use glam::{Affine3A, Vec3};
use gltf::json;

use super::container::Document;
use super::nodes::Stage;
use crate::import::warnings::Warnings;
use crate::scene::{Bounds, Camera, Degrees, NamedCamera, Scene};

/// Those that are of use, in the order of their nodes.
pub(super) fn place(
    document: &Document,
    stage: &Stage,
    bounds: Option<Bounds>,
    warnings: &mut Warnings,
) -> Vec<NamedCamera> {
    let mut cameras = Vec::new();
    for (index, node) in stage.all_nodes() {
        let Some(json) = node.camera.and_then(|it| document.root.get(it)) else { continue };
        let is_valid =
            |&camera: &Camera| Scene { camera: Some(camera), ..Scene::default() }.validate().is_ok();
        let Some(camera) =
            camera(json, stage.at_rest.transforms[index].as_affine3a(), bounds).filter(is_valid)
        else {
            warnings.in_file(
                document.path,
                format_args!("the camera of nodes[{index}] is invalid, and left out"),
            );
            continue;
        };
        let mut names = [&node.name, &json.name].map(|name| name.clone().unwrap_or_default());
        names.sort_by_key(String::is_empty);
        cameras.push(NamedCamera { names, camera: Camera { carrier: stage.carrier(index), ..camera } });
    }
    cameras
}

fn camera(json: &json::Camera, world: Affine3A, bounds: Option<Bounds>) -> Option<Camera> {
    let position = Vec3::from(world.translation);
    let [forward, up] = [Vec3::NEG_Z, Vec3::Y].map(|axis| world.transform_vector3(axis).normalize_or_zero());
    // The target is what the viewer orbits, so it lies as deep as the model does.
    let depth =
        bounds.map_or(1.0, |bounds| (bounds.center() - position).dot(forward).max(bounds.radius() / 4.0));
    let is_level = up.y > 0.01 && forward.cross(up).y.abs() < 1e-4;
    let camera = Camera {
        up: if is_level { Vec3::Y } else { up },
        ..Camera::new(position, position + forward * depth)
    };
    let near = |near: f32| Some(near).filter(|&near| near > 0.0);
    Some(match (&json.perspective, &json.orthographic) {
        (Some(lens), _) => {
            Camera { fov: Degrees(lens.yfov.to_degrees()), near: near(lens.znear), far: lens.zfar, ..camera }
        }
        (_, Some(lens)) => Camera {
            height: Some(2.0 * lens.ymag.abs()),
            near: near(lens.znear),
            far: Some(lens.zfar).filter(|&far| far != 0.0),
            ..camera
        },
        _ => return None,
    })
}
