//! What a ray meets first, found on the host as the device would draw it.

use glam::{Affine3A, Mat3, Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::shading::Fragment;
use super::{BackFaces, Bounds, ColorSpace, Eye, Material, Mesh, Scene, SurfacePoint, Vertex};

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
    pub object: usize,
    /// An index into the materials of the object's model.
    pub own_material: usize,
    pub surface: SurfacePoint,
}

impl Ray {
    /// What `eye` sees at `at`; see [`Eye::ray`]. Its t is the depth.
    pub fn through(eye: &Eye, at: Vec2) -> Self {
        let far = eye.far.unwrap_or(f32::INFINITY);
        Self { origin: eye.position, direction: eye.ray(at), near: eye.near, far }
    }

    pub fn at(&self, t: f32) -> Vec3 {
        self.origin + self.direction * t
    }

    fn touches(&self, bounds: Bounds) -> bool {
        // A flat box, and a ray along one of a box's faces, must not slip through by rounding.
        let margin = 1e-5 * (bounds.radius() + bounds.center().distance(self.origin));
        let to = |corner: Vec3| (corner - self.origin) / self.direction;
        let (a, b) = (to(bounds.min - margin), to(bounds.max + margin));
        a.min(b).max_element().max(self.near) <= a.max(b).min_element().min(self.far)
    }

    /// Möller and Trumbore's test, for corners given relative to the origin. Returns t, the corners'
    /// weights, and whether they wind anticlockwise as seen along the ray.
    fn meets(&self, [a, b, c]: [Vec3; 3]) -> Option<(f32, Vec3, bool)> {
        const SEAM: f32 = 1e-5;
        let (across, up) = (self.direction.cross(c - a), (b - a).cross(a));
        let determinant = (b - a).dot(across);
        let (u, v) = (-a.dot(across) / determinant, self.direction.dot(up) / determinant);
        let t = (c - a).dot(up) / determinant;
        let is_inside = u >= -SEAM && v >= -SEAM && u + v <= 1.0 + SEAM;
        (is_inside && (self.near..=self.far).contains(&t))
            .then(|| (t, Vec3::new(1.0 - u - v, u, v), determinant > 0.0))
    }

    fn meets_mesh(
        &self,
        mesh: &Mesh,
        placed: Affine3A,
        material: &Material,
        space: ColorSpace,
    ) -> Option<(f32, SurfacePoint)> {
        let relative = Affine3A::from_translation(-self.origin) * placed;
        let is_mirrored = placed.matrix3.determinant() < 0.0;
        let hits = mesh.triangles.par_iter().with_min_len(1 << 14).filter_map(|triangle| {
            let corners = triangle.map(|index| &mesh.vertices[index as usize]);
            let (t, weights, anticlockwise) =
                self.meets(corners.map(|vertex| relative.transform_point3(vertex.position)))?;
            let is_front = anticlockwise != is_mirrored;
            if !is_front && material.back_faces == BackFaces::Hidden {
                return None;
            }
            let fragment = Fragment::between(corners, weights, Mat3::from(placed.matrix3), is_front);
            Some((t, fragment.surface(self.at(t), material, space)?))
        });
        hits.min_by(|a, b| a.0.total_cmp(&b.0))
    }
}

impl Fragment {
    /// As `geometry.vert` and the rasteriser make it.
    fn between(corners: [&Vertex; 3], weights: Vec3, model: Mat3, is_front: bool) -> Self {
        let largest = model.abs().to_cols_array().into_iter().fold(1e-30, f32::max);
        let shape = model / largest;
        let Mat3 { x_axis: x, y_axis: y, z_axis: z } = shape;
        let cofactors = Mat3::from_cols(y.cross(z), z.cross(x), x.cross(y));
        let handedness = if shape.determinant() < 0.0 { -1.0 } else { 1.0 };
        let mut fragment = Self { is_front, ..Self::default() };
        for (vertex, weight) in corners.into_iter().zip(weights.to_array()) {
            let tangent = Vec4::from(vertex.tangent.map(f32::from)) / f32::from(i16::MAX);
            let turned = (shape * tangent.truncate()).normalize_or_zero();
            fragment.normal += cofactors * vertex.normal * handedness * weight;
            fragment.tangent += turned.extend(tangent.w * handedness) * weight;
            fragment.uv = [0, 1].map(|set| fragment.uv[set] + vertex.uv[set] * weight);
            fragment.color += Vec4::from(vertex.color.map(f32::from)) / f32::from(u16::MAX) * weight;
        }
        fragment
    }
}

impl Scene {
    /// The nearest surface along `ray`. Holes in cut-out materials and hidden back faces let it through.
    pub(crate) fn cast(&self, mut ray: Ray) -> Option<Hit> {
        let mut nearest = None;
        for (index, object) in self.objects.iter().enumerate() {
            for part in &object.model.parts {
                let first = object.transform() * part.transform;
                let Bounds { min, max } = part.mesh.bounds.transformed(first);
                for offset in object.copy_offsets() {
                    if !ray.touches(Bounds { min: min + offset, max: max + offset }) {
                        continue;
                    }
                    let material = self.material_of(object, part.material);
                    let placed = Affine3A::from_translation(offset) * first;
                    let space = self.render.color_space;
                    if let Some((t, surface)) = ray.meets_mesh(&part.mesh, placed, &material, space) {
                        ray.far = t;
                        nearest = Some(Hit { t, object: index, own_material: part.material, surface });
                    }
                }
            }
        }
        nearest
    }
}

#[cfg(test)]
mod tests {
    use glam::UVec3;

    use super::*;
    use crate::scene::{Grid, Model, Object};

    fn ray(origin: Vec3, direction: Vec3) -> Ray {
        Ray { origin, direction, near: 0.0, far: f32::INFINITY }
    }

    fn scene_of(object: Object) -> Scene {
        Scene { objects: vec![object], ..Scene::default() }
    }

    #[test]
    fn the_nearest_copy_is_met_with_an_outward_normal_even_when_mirrored() {
        let scene = scene_of(Object {
            scale: Vec3::new(-2.0, 1.0, 1.0),
            grid: Some(Grid { count: UVec3::new(3, 1, 1), step: Vec3::X * 5.0 }),
            ..Object::new(Model::cube())
        });
        let hit = scene.cast(ray(Vec3::new(20.0, 0.1, 0.2), Vec3::NEG_X)).unwrap();
        assert!((hit.t - 9.0).abs() < 1e-5 && hit.surface.normal.abs_diff_eq(Vec3::X, 1e-6), "{hit:?}");
        let beyond = scene.cast(Ray { near: 12.0, ..ray(Vec3::new(20.0, 0.1, 0.2), Vec3::NEG_X) }).unwrap();
        assert!((beyond.t - 14.0).abs() < 1e-5);
        assert_eq!(scene.cast(ray(Vec3::new(20.0, 0.6, 0.0), Vec3::NEG_X)), None);
    }

    #[test]
    fn a_plane_of_no_height_is_met_on_its_diagonal() {
        let scene = scene_of(Object { scale: Vec3::new(9.0, 0.0, 9.0), ..Object::new(Model::plane()) });
        let hit = scene.cast(ray(Vec3::Y * 3.0, Vec3::NEG_Y)).unwrap();
        assert!((hit.t - 3.0).abs() < 1e-6 && hit.surface.normal.abs_diff_eq(Vec3::Y, 1e-6));
    }

    #[test]
    fn a_hidden_back_face_lets_the_ray_through() {
        let mut scene = scene_of(Object { material: Some("m".into()), ..Object::new(Model::plane()) });
        scene.materials.push(Material { back_faces: BackFaces::Hidden, ..Material::new("m") });
        assert!(scene.cast(ray(Vec3::Y, Vec3::NEG_Y)).is_some());
        assert_eq!(scene.cast(ray(Vec3::NEG_Y, Vec3::Y)), None);
    }
}
