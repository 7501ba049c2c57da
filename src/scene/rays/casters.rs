//! What blocks light.

use glam::{DVec3, Vec3};

use super::line::Line;
use super::placed::{Crossing, Piece, Placed};
use super::sight::{Hit, Ray, RayStart};
use crate::scene::{AlphaMode, Bounds, Bvh, Light, LightKind, Material, Object, Scene};

/// As in `ray_start.glsl`, which explains them.
const GRAZING: f64 = 0.01;
const VALLEY_SLOPE: f64 = 0.6;
const SAME_CROSSING: f64 = 0.01;

fn valley_elevation(bend: f64) -> f64 {
    (0.04 + 2.0 * bend).min(0.3)
}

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
        self.blocking_crossings(&hit.start, light, |line, _| {
            (line.far, is_blocked) = (f64::NEG_INFINITY, true)
        });
        is_blocked
    }

    /// Of all that hides `light` from `hit`, what is nearest to `hit`.
    pub fn blocker(&self, hit: &Hit, light: &Light) -> Option<Blocker> {
        let mut nearest = None;
        self.blocking_crossings(&hit.start, light, |line, crossing| nearest = Some(stop_at(line, crossing)));
        nearest
    }

    pub fn first_along(&self, ray: Ray) -> Option<Blocker> {
        let mut nearest = None;
        self.solid_crossings(ray.line(), |line, crossing| nearest = Some(stop_at(line, crossing)));
        nearest
    }

    fn blocking_crossings(
        &self,
        start: &RayStart,
        light: &Light,
        mut visit: impl FnMut(&mut Line, &Crossing),
    ) {
        if !light.casts_shadows {
            return;
        }
        let passes_own_body = self.only_facets_are_in_the_way(start, light);
        self.solid_crossings(segment(start.origin, light), |line, crossing| {
            if !(passes_own_body && crossing.transform == start.body) {
                visit(line, crossing);
            }
        });
    }

    /// The one exception, by the legs of `ray_start.glsl`. Other bodies are left to the caller.
    fn only_facets_are_in_the_way(&self, start: &RayStart, light: &Light) -> bool {
        let RayStart { origin, face_normal, lift, body } = *start;
        let plain = segment(origin, light);
        let (to_light, normal) = (plain.direction.normalize(), lift.normalize_or_zero());
        let is_near_terminator = lift != DVec3::ZERO
            && normal.dot(to_light) > -GRAZING
            && face_normal.dot(to_light) < valley_elevation(normal.distance(face_normal));
        let own_crossings = |line: Line| {
            let mut all = Vec::new();
            self.solid_crossings(line, |_, it| all.extend((it.transform == body).then_some(it.t)));
            all.sort_by(f64::total_cmp);
            all.dedup_by(|later, earlier| *later - *earlier < SAME_CROSSING * *earlier);
            all
        };
        if !is_near_terminator || !own_crossings(segment(origin + lift, light)).is_empty() {
            return false;
        }
        let ([entry] | [entry, _]) = own_crossings(plain)[..] else { return false };
        let is_free = |direction| own_crossings(Line { origin, direction, near: 0.0, far: 1.0 }).is_empty();
        let elevation = face_normal.dot(to_light) - GRAZING;
        let level = (to_light - face_normal * elevation) * plain.direction.length();
        (elevation <= 0.0 || !is_free(level * entry * (1.0 - elevation / VALLEY_SLOPE))) && is_free(lift)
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

/// Ends `line` at `crossing`, so that only nearer ones are found.
fn stop_at(line: &mut Line, crossing: &Crossing) -> Blocker {
    line.far = crossing.t;
    Blocker { piece: crossing.piece, point: crossing.point().as_vec3(), is_front: crossing.is_front }
}

/// The open segment to `light`. It stops short by its rounding error, so that a surface that the light lies on is
/// not in the way.
fn segment(origin: DVec3, light: &Light) -> Line {
    if light.kind == LightKind::Directional {
        return Line { origin, direction: -light.direction.as_dvec3(), near: 0.0, far: f64::INFINITY };
    }
    let position = light.position.as_dvec3();
    let direction = position - origin;
    let rounding = f64::from(f32::EPSILON) * (2.0 + position.abs().max_element() / direction.length());
    Line { origin, direction, near: 0.0, far: 1.0 - rounding }
}
