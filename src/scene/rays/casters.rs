//! What blocks light.

use glam::{DVec3, Vec3};

use super::line::Line;
use super::placed::{Crossing, Piece, Placed};
use super::sight::{Hit, Ray};
use crate::scene::{AlphaMode, Bounds, Bvh, Light, LightKind, Material, Object, Scene};

/// The surfaces of a scene that cast shadows, under one tree.
pub(crate) struct Casters {
    /// Each with its material, if that is solid only in places.
    parts: Vec<(Placed, Option<Box<Material>>)>,
    tree: Bvh,
    made_from: (Vec<Object>, Vec<Material>),
}

/// Where light is stopped.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Blocker {
    pub piece: Piece,
    pub point: Vec3,
    /// Whether the ray met the triangle's front.
    pub is_front: bool,
}

impl Casters {
    /// Builds the meshes' trees, if they are missing.
    pub fn of(scene: &Scene) -> Self {
        let casting = Placed::all(scene).filter_map(|placed| {
            let object = &scene.objects[placed.piece.object];
            let material = scene.casting_material(object, &object.model.parts[placed.piece.part])?;
            placed.mesh.bvh();
            Some((placed, (material.alpha_mode != AlphaMode::Ignored).then(|| material.into())))
        });
        let parts: Vec<_> = casting.collect();
        let rounded_out = |[min, max]: [DVec3; 2]| Bounds {
            min: min.as_vec3().map(f32::next_down),
            max: max.as_vec3().map(f32::next_up),
        };
        let boxes: Vec<_> = parts.iter().map(|(placed, _)| rounded_out(placed.bounds())).collect();
        Self { tree: Bvh::over(&boxes), parts, made_from: (scene.objects.clone(), scene.materials.clone()) }
    }

    /// Whether these are the casters of `scene` too.
    pub fn suit(&self, scene: &Scene) -> bool {
        (&self.made_from.0, &self.made_from.1) == (&scene.objects, &scene.materials)
    }

    /// Whether `light`, whose motion has been applied, is hidden from `hit`.
    pub fn block(&self, hit: &Hit, light: &Light) -> bool {
        let mut is_blocked = false;
        if let Some(line) = segment(hit, light) {
            self.solid_crossings(line, |line, _| (line.far, is_blocked) = (f64::NEG_INFINITY, true));
        }
        is_blocked
    }

    /// Of all that hides `light` from `hit`, what is nearest to `hit`.
    pub fn blocker(&self, hit: &Hit, light: &Light) -> Option<Blocker> {
        self.nearest(segment(hit, light)?)
    }

    pub fn first_along(&self, ray: Ray) -> Option<Blocker> {
        self.nearest(ray.line())
    }

    fn nearest(&self, line: Line) -> Option<Blocker> {
        let mut nearest = None;
        self.solid_crossings(line, |line, crossing| {
            let Crossing { t, piece, is_front, .. } = *crossing;
            (line.far, nearest) = (t, Some(Blocker { piece, point: crossing.point().as_vec3(), is_front }));
        });
        nearest
    }

    fn solid_crossings(&self, mut line: Line, mut visit: impl FnMut(&mut Line, &Crossing)) {
        let slabs = line.slabs();
        let visit_part = |line: &mut Line, item: usize| {
            let (placed, material) = &self.parts[item];
            placed.crossings(line, &mut |line, crossing| {
                if material.as_ref().is_none_or(|material| crossing.fragment().is_solid(material)) {
                    visit(line, &crossing);
                }
            });
        };
        line.walk(&self.tree, |line, bounds| slabs.touch(line, bounds), visit_part);
    }
}

/// The open segment from `hit` to `light`, or `None` if that casts no shadows. Each end stops short by its
/// rounding error, so that neither the surface nor one that the light lies on is in the way.
fn segment(hit: &Hit, light: &Light) -> Option<Line> {
    let is_directional = light.kind == LightKind::Directional;
    let position = light.position.as_dvec3();
    let from = |start| if is_directional { -light.direction.as_dvec3() } else { position - start };
    let origin = hit.start + hit.clearance * hit.clearance.dot(from(hit.start)).signum();
    let direction = from(origin);
    let rounding = f64::from(f32::EPSILON) * (2.0 + position.abs().max_element() / direction.length());
    let far = if is_directional { f64::INFINITY } else { 1.0 - rounding };
    light.casts_shadows.then_some(Line { origin, direction, near: 0.0, far })
}
