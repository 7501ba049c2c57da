//! What a ray meets first, found as the device would draw it.

use glam::{DAffine3, DVec3, Vec2, Vec3};

use super::line::Line;
use super::placed::{Crossing, Piece, Placed};
use crate::scene::lighting::surface::Fragment;
use crate::scene::{BackFaces, Eye, Scene, SurfacePoint};

/// The points `origin + t · direction` for t from `near` to `far`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ray {
    pub origin: Vec3,
    pub direction: Vec3,
    pub near: f32,
    pub far: f32,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Hit {
    pub t: f32,
    pub piece: Piece,
    /// An index into the materials of the object's model.
    pub own_material: usize,
    pub surface: SurfacePoint,
    pub(super) start: RayStart,
}

/// Where segments to lights start; `ray_start.glsl` is its twin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct RayStart {
    /// Off the triangle, by as much as single precision may have misplaced it.
    pub origin: DVec3,
    /// The triangle's own, on the side that is shaded.
    pub face_normal: DVec3,
    /// From there to the curved surface, or 0.
    pub lift: DVec3,
    /// Its transform, which all parts of one body share.
    pub body: DAffine3,
}

impl Ray {
    /// What `eye` sees at `at`; see [`Eye::ray`]. Its t is the depth.
    pub fn through(eye: &Eye, at: Vec2) -> Self {
        let (origin, direction) = eye.line_of_sight(at);
        Self { origin, direction, near: eye.near, far: eye.far.unwrap_or(f32::INFINITY) }
    }

    pub fn at(&self, t: f32) -> Vec3 {
        self.origin + self.direction * t
    }

    pub(super) fn line(&self) -> Line {
        let (origin, direction) = (self.origin.as_dvec3(), self.direction.as_dvec3());
        Line { origin, direction, near: self.near.into(), far: self.far.into() }
    }
}

impl Scene {
    /// The nearest surface along `ray`. Holes in cut-out materials and hidden back faces let it through.
    pub(crate) fn cast(&self, ray: Ray) -> Option<Hit> {
        let (mut line, mut nearest) = (ray.line(), None);
        for placed in Placed::all(self) {
            placed.crossings(&mut line, &mut |line, crossing| {
                if let Some(hit) = self.drawn_at(&crossing) {
                    (line.far, nearest) = (crossing.t, Some(hit));
                }
            });
        }
        nearest
    }

    fn drawn_at(&self, crossing: &Crossing) -> Option<Hit> {
        let Crossing { t, piece, is_front, corners: [a, b, c], .. } = *crossing;
        let object = &self.objects[piece.object];
        let own_material = object.model.parts[piece.part].material;
        let material = self.drawn_material(object, own_material);
        if !is_front && material.back_faces == BackFaces::Hidden {
            return None;
        }
        let (point, fragment) = (crossing.point(), crossing.fragment());
        let surface = fragment.surface(point.as_vec3(), &material, self.render.color_space)?;
        let side = if fragment.is_flipped(&material) { -1.0 } else { 1.0 };
        let across = (b - a).cross(c - a).normalize_or_zero();
        let magnitude = a.abs().max(b.abs()).max(c.abs()).dot(across.abs());
        let clearance = f64::from(f32::EPSILON) * magnitude + 1e-7 * (b - a).length();
        let (normal, height) = bulge(crossing, side);
        let face_normal = across * across.dot(normal).signum();
        let start = RayStart {
            origin: point + clearance * face_normal,
            face_normal,
            lift: if height > clearance { normal * height } else { DVec3::ZERO },
            body: crossing.transform,
        };
        Some(Hit { t: t as f32, piece, own_material, surface, start })
    }
}

/// The smooth normal, and how far along it the curved surface lies that the normals describe. That is the mean
/// of the point's depths below the corners' tangent planes (Hanika, "Hacking the Shadow Terminator").
fn bulge(crossing: &Crossing, side: f64) -> (DVec3, f64) {
    let (point, turn) = (crossing.point(), Fragment::normal_matrix(crossing.transform.matrix3.as_mat3()));
    let (mut normal, mut height) = (DVec3::ZERO, 0.0);
    for (corner, weight) in crossing.weights.to_array().into_iter().enumerate() {
        let own = (turn * crossing.vertices[corner].normal).as_dvec3().normalize_or_zero() * side;
        normal += own * weight;
        height += own.dot(crossing.corners[corner] - point) * weight;
    }
    (normal.normalize_or_zero(), height)
}
