//! A light that is sealed inside its own lamp, and letting it out.

use std::f32::consts::PI;

use glam::Vec3;

use super::{MaterialRef, ObjectRef};
use crate::scene::{Casters, Eye, Light, LightKind, Material, Piece, Ray, Scene, Seconds};

const RAYS: u16 = 256;
/// How many times white a light must make the walls around it, for them not to be those of a room.
const GLARE: f32 = 8.0;

/// What stops a light in every direction.
#[derive(Clone, Debug, PartialEq)]
pub struct Enclosure {
    /// At least one. The one that stops most comes first.
    pub pieces: Vec<Piece>,
    /// How far the light gets.
    reach: f32,
}

impl Enclosure {
    /// `light` has its motion applied. A closed room is no enclosure: a lamp is told from one by being seen
    /// from its back, or by being far too small for its light.
    pub fn around(light: &Light, scene: &Scene, casters: &Casters, eye: &Eye) -> Option<Self> {
        if light.kind == LightKind::Directional || !light.casts_shadows {
            return None;
        }
        let towards = |direction, far| {
            casters.first_along(Ray { origin: light.position, direction, near: f32::MIN_POSITIVE, far })
        };
        towards(eye.back_from(light.position), 1.0)?;
        let blockers: Vec<_> =
            (0..RAYS).map(|ray| towards(spread(ray), f32::INFINITY)).collect::<Option<_>>()?;
        let reach = blockers.iter().map(|it| it.point.distance(light.position)).fold(0.0, f32::max);
        let backs = blockers.iter().filter(|blocker| !blocker.is_front).count();
        let brightness = light.emitted(scene.render.shading).max_element() * scene.render.exposure;
        if 2 * backs < blockers.len() && brightness / light.attenuation.divisor(reach) < GLARE {
            return None;
        }
        let mut pieces: Vec<_> = blockers.iter().map(|blocker| blocker.piece).collect();
        pieces.sort_by_key(|piece| (piece.object, piece.part, piece.copy.to_array()));
        let mut runs: Vec<_> = pieces.chunk_by(Piece::eq).collect();
        runs.sort_by_key(|run| std::cmp::Reverse(run.len()));
        let mut pieces: Vec<_> = runs.into_iter().map(|run| run[0]).collect();
        // The ceiling that a lamp is sunk into is no part of it.
        let is_small = |piece: &Piece| {
            ObjectRef::Piece(*piece).bounds(scene).is_some_and(|it| it.radius() < 4.0 * reach)
        };
        if pieces.iter().any(is_small) {
            pieces.retain(is_small);
        } else {
            pieces.truncate(1);
        }
        Some(Self { pieces, reach })
    }

    /// Stops the lamp around `light` from casting shadows, layer by layer. Returns the names of what was changed.
    pub fn open(light: &Light, scene: &mut Scene, time: Seconds, eye: &Eye) -> Vec<String> {
        let around = |still: &Scene| Self::around(light, still, &Casters::of(still), eye);
        let (mut names, mut largest) = (Vec::new(), None);
        loop {
            let found =
                around(&scene.at(time)).filter(|it| it.reach <= *largest.get_or_insert(4.0 * it.reach));
            let Some(Self { pieces, .. }) = found else { return names };
            for name in pieces.into_iter().map(|piece| let_through(piece, scene)) {
                if !names.contains(&name) {
                    names.push(name);
                }
            }
        }
    }
}

/// Changes as little as it can: one of a model's own materials, or else the object. Returns its name.
fn let_through(piece: Piece, scene: &mut Scene) -> String {
    let has_several = scene.objects[piece.object].model.materials.len() > 1;
    if let Some(own @ MaterialRef::Own { .. }) =
        ObjectRef::Piece(piece).material(scene).filter(|_| has_several)
        && let Some(material) = own.get(scene)
    {
        let name = format!("the material {}", material.name);
        own.set(scene, Material { casts_shadows: false, ..material });
        return name;
    }
    scene.objects[piece.object].casts_shadows = false;
    ObjectRef::Whole(piece.object).name(scene)
}

/// Directions that cover the sphere evenly, along a Fibonacci spiral.
fn spread(ray: u16) -> Vec3 {
    let y = 1.0 - (2.0 * f32::from(ray) + 1.0) / f32::from(RAYS);
    let (sin, cos) = (f32::from(ray) * PI * (3.0 - 5_f32.sqrt())).sin_cos();
    Vec3::new(cos, 0.0, sin) * (1.0 - y * y).sqrt() + Vec3::Y * y
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::{Camera, Model, Object};

    fn cube(position: Vec3, scale: Vec3) -> Object {
        Object { position, scale, ..Object::new(Model::cube()) }
    }

    /// Six slabs around the origin.
    fn room(side: f32) -> Vec<Object> {
        let slab = |axis: Vec3| cube(axis * side / 2.0, (1.1 - axis.abs()) * side);
        Vec3::AXES.into_iter().flat_map(|axis| [slab(axis), slab(-axis)]).collect()
    }

    fn eye(distance: f32) -> Eye {
        Camera::new(Vec3::Z * distance, Vec3::ZERO).eye(None, 1.0)
    }

    fn is_sealed(objects: Vec<Object>, eye_distance: f32) -> bool {
        let scene = Scene { objects, ..Scene::default() };
        Enclosure::around(&Light::point(Vec3::ZERO), &scene, &Casters::of(&scene), &eye(eye_distance))
            .is_some()
    }

    #[test]
    fn a_solid_or_a_small_box_seals_a_light_but_a_room_or_an_open_shade_does_not() {
        assert!(is_sealed(vec![cube(Vec3::ZERO, Vec3::splat(4.0))], 9.0) && is_sealed(room(0.2), 9.0));
        assert!(!is_sealed(vec![cube(Vec3::ZERO, Vec3::splat(4.0))], 1.0));
        assert!(!is_sealed(room(4.0), 1.0) && !is_sealed(room(4.0), 9.0));
        assert!(!is_sealed(room(0.2).split_off(1), 9.0));
    }

    #[test]
    fn opening_takes_every_layer_of_the_lamp_and_leaves_the_ceiling() {
        let ceiling = cube(Vec3::Y * 0.55, Vec3::new(9.0, 1.0, 9.0));
        let objects = vec![ceiling, cube(Vec3::ZERO, Vec3::splat(0.2)), cube(Vec3::ZERO, Vec3::splat(0.3))];
        let mut scene = Scene { objects, ..Scene::default() };
        assert_eq!(
            Enclosure::open(&Light::point(Vec3::ZERO), &mut scene, Seconds(0.0), &eye(3.0)),
            ["Cube 2", "Cube 3"]
        );
        assert_eq!(scene.objects.iter().map(|it| it.casts_shadows).collect::<Vec<_>>(), [true, false, false]);
    }
}
