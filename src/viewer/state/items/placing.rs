//! Where new objects and lights go, and the point that an object turns and grows about.

use glam::{DVec3, Vec2, Vec3, Vec3Swizzles};

use crate::scene::{Bounds, Eye, Model, Object, Ray, Scene};
use crate::viewer::state::rounded_wide;

/// Around its model, before the object is scaled, turned and moved.
pub fn own_bounds(object: &Object) -> Option<Bounds> {
    let shown = object.model.parts.iter().filter(|part| part.is_shown(part.transform));
    shown.map(|part| part.bounds().transformed(part.transform)).reduce(Bounds::union)
}

/// In its model: the origin if that lies on the model, as at a figure's feet, and otherwise the middle.
pub fn pivot(object: &Object) -> Vec3 {
    let is_astray = |bounds: &Bounds| {
        object.model.origin != DVec3::ZERO || bounds.distance_to(Vec3::ZERO) > 0.1 * bounds.radius()
    };
    own_bounds(object).filter(is_astray).map_or(Vec3::ZERO, Bounds::center)
}

/// Changes the rotation or the scale, and keeps the point `pivot` of the model where it was.
pub fn about(object: &mut Object, pivot: Vec3, change: impl FnOnce(&mut Object)) {
    let before = object.transform().transform_point3(pivot);
    change(object);
    bring(object, pivot, before);
}

/// Moves `object` so that the point `own` of its model is at `target`.
fn bring(object: &mut Object, own: Vec3, target: Vec3) {
    let precision =
        own_bounds(object).map_or(0.0, |it| it.radius() * object.scale.abs().max_element() * 1e-4);
    // From far away, single precision tells the way only roughly.
    for _ in 0..3 {
        shift(object, target - object.transform().transform_point3(own), precision);
    }
}

/// A coordinate that changes is rounded to about `precision`.
pub fn shift(object: &mut Object, by: Vec3, precision: f32) {
    let moved = (object.place() + by.as_dvec3()).map(|each| rounded_wide(each, precision));
    object.set_place(DVec3::select(by.cmpeq(Vec3::ZERO), object.place(), moved));
}

/// The middle of its underside.
pub fn foot(object: &Object) -> Option<Vec3> {
    object.bounds().map(|bounds| bounds.center().with_y(bounds.min.y))
}

/// Moves it until its [`foot`] is at `point`.
pub fn stand_on(object: &mut Object, point: Vec3) {
    // Near the scene's origin, its bounds are exact.
    let middle = own_bounds(object).map_or(Vec3::ZERO, Bounds::center);
    bring(object, middle, point);
    if let Some(foot) = foot(object) {
        bring(object, middle, point + (point - foot));
    }
}

/// 1, 2 or 5 times a power of ten.
pub fn round_size(size: f32) -> f32 {
    let decade = 10_f64.powf(f64::from(size.max(1e-30)).log10().floor());
    let nearest = [1.0, 2.0, 5.0].into_iter().find(|each| f64::from(size) < each * 1.5 * decade);
    (nearest.unwrap_or(10.0) * decade) as f32
}

/// Moves it along X or Z, whichever is nearer to `right`, to the first place that no object like it takes.
pub fn step_aside(object: &mut Object, scene: &Scene, right: Vec3) {
    let Some(own) = object.loose_bounds() else { return };
    let axis = if right.x.abs() >= right.z.abs() { 0 } else { 2 };
    let length = own.size()[axis].max(own.radius() / 2.0) * 1.5;
    let step = Vec3::AXES[axis] * right[axis].signum() * length;
    // A floor or a room is no obstacle.
    let others: Vec<_> = scene
        .objects
        .iter()
        .filter_map(Object::loose_bounds)
        .filter(|it| it.radius() < 6.0 * own.radius())
        .collect();
    let is_flat = |bounds: &Bounds| bounds.size().y == 0.0;
    let is_free = |by: &Vec3| {
        others.iter().all(|other| {
            let overlap = (own.max + *by).min(other.max) - (own.min + *by).max(other.min);
            let least = if is_flat(&own) && is_flat(other) { -1e-6 } else { 1e-3 * own.radius() };
            overlap.min_element() <= least
        })
    };
    let mut places = (0..16_i8).map(|it| step * f32::from(if it % 2 == 0 { -it / 2 } else { (it + 1) / 2 }));
    shift(object, places.find(is_free).unwrap_or(step), length / 100.0);
}

/// A square under all that there is, or around `middle` if there is nothing.
pub fn floor(scene: &Scene, middle: Vec3, view_height: f32) -> Object {
    let (top, side) = scene.bounds().map_or((middle, 1.5 * view_height), |bounds| {
        (bounds.center().with_y(bounds.min.y), 4.0 * bounds.size().max_element())
    });
    let side = round_size(side);
    let mut floor = Object { scale: Vec3::new(side, 1.0, side), ..Object::new(Model::plane()) };
    shift(&mut floor, top.with_y(0.0), side / 50.0);
    shift(&mut floor, Vec3::Y * top.y, side * 1e-6);
    floor
}

/// How far object `index` has to rise to rest on the highest thing under it, or else on `ground`.
pub fn rise_to_rest(scene: &Scene, index: usize, ground: f32) -> Option<f32> {
    let bounds = scene.objects.get(index)?.bounds()?;
    let mut others = scene.clone();
    others.objects[index].scale = Vec3::ZERO;
    let under = |at: Vec2| {
        let at = bounds.center().xz() + bounds.size().xz() * at;
        let origin = Vec3::new(at.x, bounds.max.y + 1e-3 * bounds.radius(), at.y);
        others.cast(Ray { origin, direction: Vec3::NEG_Y, near: 0.0, far: f32::INFINITY })
    };
    let places = (0..25_u8).map(|it| (Vec2::new(f32::from(it % 5), f32::from(it / 5)) - 2.0) * 0.22);
    let highest = places.filter_map(under).map(|hit| hit.surface.position.y).reduce(f32::max);
    Some(highest.unwrap_or(ground) - bounds.min.y)
}

/// From `point` to where a lamp shows shapes and their shadows well: high up and to one side, or to the other if
/// something is in the way. `None` if both are blocked.
pub fn key_light(scene: &Scene, point: Vec3, eye: &Eye, from_left: bool) -> Option<Vec3> {
    let (right, depth) = (eye.axes.x_axis, eye.depth(point));
    let distance = 0.4 * eye.height_at(depth).min(depth);
    let is_clear = |offset: &Vec3| {
        // Both ways, since a hidden back face lets a ray through.
        let ray = |origin, direction| Ray { origin, direction, near: 0.01, far: 0.99 };
        [ray(point, *offset), ray(point + *offset, -*offset)].into_iter().all(|ray| scene.cast(ray).is_none())
    };
    let first = if from_left { -0.7 } else { 0.7 };
    let way = |side: f32| (Vec3::Y + 0.45 * right.cross(Vec3::Y) + side * right).normalize_or(Vec3::Y);
    [first, -first].into_iter().map(|side| way(side) * distance).find(is_clear)
}

#[cfg(test)]
mod tests {
    use glam::Affine3A;

    use super::*;
    use crate::scene::{Camera, ModelSource, Part};

    fn cube_at(middle: Vec3, origin: DVec3) -> Object {
        let cube = Model::cube();
        let part = Part::new(cube.parts[0].mesh.clone(), 0, Affine3A::from_translation(middle));
        let mut model = Model::new(ModelSource::Memory, vec![part], cube.materials.clone());
        model.origin = origin;
        Object::new(model.into())
    }

    #[test]
    fn a_model_far_from_its_origin_stands_where_it_is_put_and_turns_and_grows_there() {
        for (middle, origin) in [(Vec3::new(90.0, 7.0, 0.0), DVec3::ZERO), (Vec3::ZERO, DVec3::splat(6.4e6))]
        {
            let mut object = cube_at(middle, origin);
            stand_on(&mut object, Vec3::new(3.0, 1.0, 0.0));
            let pivot = pivot(&object);
            about(&mut object, pivot, |it| (it.rotation.y, it.scale) = (90.0, Vec3::splat(2.0)));
            let Bounds { min, max } = object.bounds().unwrap();
            assert!(min.abs_diff_eq(Vec3::new(2.0, 0.5, -1.0), 1e-3), "{min}");
            assert!(max.abs_diff_eq(Vec3::new(4.0, 2.5, 1.0), 1e-3), "{max}");
        }
    }

    #[test]
    fn a_key_light_keeps_clear_of_walls_and_ceilings() {
        let eye = Camera::new(Vec3::Z * 10.0, Vec3::ZERO).eye(None, 1.0);
        let slab = |position, scale| Object { position, scale, ..Object::new(Model::cube()) };
        let mut scene = Scene::default();
        let side = |scene: &Scene| key_light(scene, Vec3::ZERO, &eye, true).map(|it| it.signum());
        assert_eq!(side(&scene), Some(Vec3::new(-1.0, 1.0, 1.0)));
        scene.objects.push(slab(Vec3::NEG_X, Vec3::new(0.1, 9.0, 9.0)));
        assert_eq!(side(&scene), Some(Vec3::ONE));
        scene.objects.push(slab(Vec3::Y, Vec3::new(9.0, 0.1, 9.0)));
        assert_eq!(side(&scene), None);
    }

    #[test]
    fn a_floor_goes_under_a_cube_a_second_cube_beside_it_and_a_third_comes_to_rest_on_it() {
        let cube = Object { position: Vec3::Y * 2.0, ..Object::new(Model::cube()) };
        let mut scene = Scene { objects: vec![cube.clone()], ..Scene::default() };
        scene.objects.push(floor(&scene, Vec3::ZERO, 1.0));
        assert_eq!((scene.objects[1].position, scene.objects[1].scale.x), (Vec3::Y * 1.5, 5.0));
        let mut second = cube.clone();
        step_aside(&mut second, &scene, Vec3::X);
        assert_eq!(second.position, Vec3::new(1.5, 2.0, 0.0));
        scene.objects.push(Object { position: Vec3::new(0.6, 9.0, 0.0), ..cube });
        assert_eq!(rise_to_rest(&scene, 2, 0.0), Some(-6.0));
    }
}
