//! A model placed in a scene, once or in a grid.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{Affine3A, DMat3, DVec3, Mat3, UVec3, Vec3};

use super::{Bounds, Exact, Grid, MaterialEdit, Model, Part, Selector};

/// A model placed in a scene: scaled, then rotated, then moved.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Object {
    /// What is placed.
    pub model: Arc<Model>,
    /// The name of one of the scene's materials; `None` keeps the model's own.
    pub material: Option<String>,
    /// Where the model's origin goes.
    pub position: Vec3,
    /// Degrees about the fixed X, then Y, then Z axis.
    pub rotation: Vec3,
    /// May be uneven or negative.
    pub scale: Vec3,
    /// Repeats the object.
    pub grid: Option<Grid>,
    /// If not, light passes through it, whatever its materials say. It still receives shadows.
    pub casts_shadows: bool,
    /// Changes to the model's own materials, by name.
    pub(crate) material_edits: BTreeMap<String, MaterialEdit>,
    /// Those of the model's that play, each in a loop.
    pub(crate) animations: Vec<Selector>,
    /// Whether the model's own lights shine.
    pub(crate) model_lights: bool,
    /// One of the model's, which a scene with no camera of its own is seen through.
    pub(crate) camera: Option<Selector>,
    pub(crate) exact_position: Exact,
}

/// Models are the same only if they are one object, so that comparing scenes never reads vertices.
impl PartialEq for Object {
    fn eq(&self, other: &Self) -> bool {
        let Self {
            model,
            material,
            position: _,
            rotation,
            scale,
            grid,
            casts_shadows,
            material_edits,
            animations,
            model_lights,
            camera,
            exact_position: _,
        } = other;
        Arc::ptr_eq(&self.model, model)
            && (&self.animations, self.model_lights, &self.camera) == (animations, *model_lights, camera)
            && self.casts_shadows == *casts_shadows
            && (&self.material, &self.material_edits) == (material, material_edits)
            && (self.position, self.rotation, self.scale, self.grid)
                == (other.position, *rotation, *scale, *grid)
            && self.transform_origin() == other.transform_origin()
    }
}

impl Object {
    /// One copy of `model` at the origin, with its own materials.
    pub fn new(model: Arc<Model>) -> Self {
        Self {
            model,
            material: None,
            position: Vec3::ZERO,
            rotation: Vec3::ZERO,
            scale: Vec3::ONE,
            grid: None,
            casts_shadows: true,
            material_edits: BTreeMap::new(),
            animations: Vec::new(),
            model_lights: false,
            camera: None,
            exact_position: Exact::default(),
        }
    }

    /// Plays the model's animation of this name in a loop, in place of any others. Returns whether it has one.
    #[must_use]
    pub fn play(&mut self, animation: &str) -> bool {
        self.animations = vec![Selector::Name(animation.into())];
        self.animations.truncate(self.playing().len());
        !self.animations.is_empty()
    }

    /// The numbers of the animations that play.
    pub(crate) fn playing(&self) -> Vec<usize> {
        self.animations.iter().filter_map(|it| self.model.find_animation(it)).collect()
    }

    /// Its `position`, in double precision.
    pub(crate) fn place(&self) -> DVec3 {
        self.exact_position.of(self.position)
    }

    pub(crate) fn set_place(&mut self, place: DVec3) {
        self.exact_position.set(&mut self.position, place);
    }

    pub(super) fn grid_or_single(&self) -> Grid {
        self.grid.unwrap_or(Grid::SINGLE)
    }

    pub(crate) fn copy_count(&self) -> u64 {
        self.grid_or_single().copy_count()
    }

    /// From where the model's parts are to the world, for the first copy.
    pub(crate) fn transform(&self) -> Affine3A {
        Affine3A::from_mat3_translation(self.matrix(), self.transform_origin())
    }

    fn matrix(&self) -> Mat3 {
        let Vec3 { x, y, z } = self.rotation.map(f32::to_radians);
        Mat3::from_rotation_z(z)
            * Mat3::from_rotation_y(y)
            * Mat3::from_rotation_x(x)
            * Mat3::from_diagonal(self.scale)
    }

    fn transform_origin(&self) -> Vec3 {
        self.exact_origin().as_vec3()
    }

    /// Where the point goes that the model's parts are measured from.
    pub(crate) fn exact_origin(&self) -> DVec3 {
        if self.model.origin == DVec3::ZERO {
            return self.place();
        }
        // Over such a distance, the last digit of a float's 0.001 is centimetres.
        let [rotation, scale] = [self.rotation, self.scale].map(|it| Exact::default().as_typed(it));
        let DVec3 { x, y, z } = rotation.map(f64::to_radians);
        let rotation = DMat3::from_rotation_z(z) * DMat3::from_rotation_y(y) * DMat3::from_rotation_x(x);
        self.place() + rotation * (scale * self.model.origin)
    }

    /// How far each copy lies from the first.
    pub(crate) fn copy_offsets(&self) -> impl Iterator<Item = Vec3> + use<> {
        self.grid_or_single().offsets()
    }

    /// The least and greatest corner of the box around all copies, given how to find a placed part's.
    fn around_parts(&self, around: impl Fn(&Part, Affine3A) -> Option<Bounds>) -> Option<[DVec3; 2]> {
        let turned = Affine3A::from_mat3(self.matrix());
        let parts = self.model.parts.iter().map(|part| (part, turned * part.transform));
        let shown = parts.filter(|&(part, placed)| part.is_shown(placed));
        self.around_copies(shown.filter_map(|(part, placed)| around(part, placed)).reduce(Bounds::union)?)
    }

    /// `first` is measured from [`Self::exact_origin`].
    fn around_copies(&self, first: Bounds) -> Option<[DVec3; 2]> {
        let Grid { count, step } = self.grid_or_single();
        let last = (count.checked_sub(UVec3::ONE)?.as_vec3() * step).as_dvec3();
        let [min, max] = [first.min, first.max].map(|corner| corner.as_dvec3() + self.exact_origin());
        Some([min.min(min + last), max.max(max + last)])
    }

    pub(super) fn exact_loose_bounds(&self) -> Option<[DVec3; 2]> {
        self.around_parts(|part, placed| Some(part.bounds().transformed(placed)))
    }

    pub(super) fn exact_bounds(&self) -> Option<[DVec3; 2]> {
        self.around_parts(|part, placed| {
            Bounds::around(part.shape().drawn_positions().map(|position| placed.transform_point3(position)))
        })
    }

    pub(crate) fn loose_bounds(&self) -> Option<Bounds> {
        self.exact_loose_bounds().map(Bounds::rounded)
    }

    pub(super) fn swept_bounds(&self) -> Option<Bounds> {
        let Some(sweep) = self.model.sweep(&self.playing()) else { return self.loose_bounds() };
        self.around_copies(sweep.transformed(Affine3A::from_mat3(self.matrix()))).map(Bounds::rounded)
    }

    pub(crate) fn bounds(&self) -> Option<Bounds> {
        self.exact_bounds().map(Bounds::rounded)
    }

    /// The surface area of all copies together.
    pub(crate) fn area(&self) -> f64 {
        let part_areas = self.model.parts.iter().map(|part| {
            let matrix = Mat3::from((self.transform() * part.transform).matrix3).as_dmat3();
            let area = |[a, b, c]: [Vec3; 3]| {
                (matrix * (b - a).as_dvec3()).cross(matrix * (c - a).as_dvec3()).length() / 2.0
            };
            part.shape().corners().map(area).sum::<f64>()
        });
        part_areas.sum::<f64>() * self.copy_count() as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scale_comes_first_then_x_then_y() {
        let object = Object {
            scale: Vec3::new(1.0, 2.0, 1.0),
            rotation: Vec3::new(90.0, 90.0, 0.0),
            ..Object::new(Model::cube())
        };
        // +Y is doubled, turned about X to +Z, and that about Y to +X.
        assert!(object.transform().transform_point3(Vec3::Y).abs_diff_eq(Vec3::X * 2.0, 1e-6));
    }

    #[test]
    fn bounds_and_area_count_every_copy_under_mirrored_scale() {
        let object = Object {
            scale: Vec3::new(-2.0, 1.0, 3.0),
            grid: Some(Grid { count: UVec3::new(2, 1, 3), step: Vec3::new(4.0, 9.0, -5.0) }),
            ..Object::new(Model::cube())
        };
        let expected = Bounds { min: Vec3::new(-1.0, -0.5, -11.5), max: Vec3::new(5.0, 0.5, 1.5) };
        assert_eq!(object.bounds(), Some(expected));
        assert_eq!(object.area(), 6.0 * 2.0 * (2.0 + 3.0 + 6.0));
    }
}
