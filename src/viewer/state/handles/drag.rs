//! What dragging a handle does to the scene.

use std::f32::consts::PI;

use glam::{DMat3, DVec3, EulerRot, Mat3, Vec2, Vec3};

use super::{Grip, Handles};
use crate::scene::{Light, Motion, Object, Ray, Scene, Swarm};
use crate::viewer::state::{Entry, Lens, Selection, placing, rounded, rounded_wide};

/// The points of dragging that make an object twice as large.
const DOUBLING: f32 = 80.0;

/// A handle that is being dragged.
#[derive(Clone, Debug)]
pub struct Drag {
    pub selection: Selection,
    pub grip: Grip,
    /// The point that a light goes on facing while it is moved.
    pub aim: Option<Vec3>,
    /// From how a light is at rest to how an animation has it.
    pub turn: Mat3,
    /// As they were when it began: the pointer, the handles' middle, this handle's end, and what it changes.
    pointer: Vec2,
    position: Vec3,
    end: Vec3,
    held: Held,
}

/// With its index in the scene.
#[derive(Clone, Debug)]
enum Held {
    Light(usize, Light),
    Swarm(usize, Swarm),
    /// With its pivot.
    Object(usize, Object, Vec3),
}

impl Drag {
    /// `posed` is `scene` at the time that is shown.
    pub fn begin(
        selection: Selection,
        handles: &Handles,
        grip: Grip,
        pointer: Vec2,
        [scene, posed]: [&Scene; 2],
    ) -> Self {
        let held = match selection {
            Selection::Entry(Entry::Light(index)) => Held::Light(index, scene.lights[index].clone()),
            Selection::Entry(Entry::Swarm(index)) => Held::Swarm(index, scene.swarms[index].clone()),
            Selection::Object(object) => {
                let index = object.index();
                Held::Object(index, scene.objects[index].clone(), placing::pivot(&posed.objects[index]))
            }
        };
        let end =
            handles.grips.iter().find(|(each, _)| *each == grip).map_or(handles.position, |(_, end)| *end);
        Self {
            selection,
            grip,
            aim: None,
            turn: Mat3::IDENTITY,
            pointer,
            position: handles.position,
            end,
            held,
        }
    }

    /// `met` is the surface under the pointer. With a `step`, places keep to its multiples, angles to those of 15°
    /// and sizes to tenths of what they were.
    pub fn apply(&self, scene: &mut Scene, pointer: Vec2, met: Option<Vec3>, step: Option<f32>, lens: &Lens) {
        let Some(moved) = self.moved(pointer, lens) else { return };
        let by = self.turn.transpose() * moved;
        let shifted = |from: DVec3| {
            let tidy = |each: f64| match step.map(f64::from) {
                Some(step) => rounded_wide((each / step).round() * step, step as f32 / 2.0),
                None => rounded_wide(each, lens.grain(self.position)),
            };
            DVec3::select(by.cmpeq(Vec3::ZERO), from, (from + by.as_dvec3()).map(tidy))
        };
        let shifted_point = |from: Vec3| shifted(from.as_dvec3()).as_vec3();
        match &self.held {
            Held::Light(index, was) => {
                let light = &mut scene.lights[*index];
                let direction = match self.grip {
                    Grip::Aim => Some(
                        met.unwrap_or_else(|| lens.ray(pointer).at(lens.depth(self.position)))
                            - self.position,
                    ),
                    Grip::Swing => {
                        Some(self.swung(self.turn * was.direction.normalize_or(Vec3::NEG_Y), pointer, lens))
                    }
                    Grip::Radius | Grip::Edge { .. } | Grip::Roll => {
                        return self.reshape(light, was, pointer, moved, step.is_some(), lens);
                    }
                    _ => {
                        let from = *anchor_of(&mut was.clone());
                        *anchor_of(light) = shifted_point(from);
                        self.aim.map(|aim| aim - (self.position + self.turn * (*anchor_of(light) - from)))
                    }
                };
                if let Some(direction) = direction.and_then(|it| (self.turn.transpose() * it).try_normalize())
                {
                    light.direction = direction.map(|each| rounded(each, 0.0011));
                }
            }
            Held::Swarm(index, was) => {
                let swarm = &mut scene.swarms[*index];
                // A side stops at the opposite one.
                let within = |side: Vec3, was: Vec3, opposite: Vec3, is_max: bool| {
                    let is_above = if is_max { was.cmpge(opposite) } else { was.cmpgt(opposite) };
                    Vec3::select(is_above, side.max(opposite), side.min(opposite))
                };
                match self.grip {
                    Grip::Face { is_max: true, .. } => {
                        swarm.max = within(shifted_point(was.max), was.max, was.min, true)
                    }
                    Grip::Face { .. } => swarm.min = within(shifted_point(was.min), was.min, was.max, false),
                    _ => {
                        swarm.min = shifted_point(was.min);
                        swarm.max = was.max + (swarm.min - was.min);
                    }
                }
            }
            Held::Object(index, was, pivot) => {
                let mut object = Object { model: scene.objects[*index].model.clone(), ..was.clone() };
                match self.grip {
                    Grip::Ring(axis) => {
                        let angle = self.angle(Vec3::AXES[axis], pointer, by, lens);
                        let degrees = whole_degrees(angle.to_degrees(), step.is_some());
                        placing::about(&mut object, *pivot, |it| {
                            it.rotation = turned(it.rotation, axis, degrees)
                        });
                    }
                    Grip::Stretch(_) | Grip::Grow => {
                        let factors = self.factors(pointer, by, step.is_some());
                        let scale = (was.scale * factors).map(|each| rounded(each, each.abs() / 100.0));
                        let scale = Vec3::select(factors.cmpeq(Vec3::ONE), was.scale, scale);
                        placing::about(&mut object, *pivot, |it| it.scale = scale);
                    }
                    _ => object.set_place(shifted(was.place())),
                }
                scene.objects[*index] = object;
            }
        }
    }

    /// Gives `light` the size or the roll that the handle has been `moved` to. With `snaps`, a size keeps to 1, 2 or 5
    /// times a power of ten.
    fn reshape(&self, light: &mut Light, was: &Light, pointer: Vec2, moved: Vec3, snaps: bool, lens: &Lens) {
        let (outwards, grain) =
            (moved.dot((self.end - self.position).normalize()), lens.grain(self.position));
        let tidy =
            |size: f32| if snaps && size > 0.0 { placing::round_size(size) } else { rounded(size, grain) };
        match self.grip {
            Grip::Radius => light.radius = tidy((was.radius + outwards).max(0.0)),
            Grip::Edge { axis, .. } => {
                light.size[axis] = tidy((was.size[axis] + 2.0 * outwards).max(grain));
            }
            _ => {
                let axis = (self.turn * was.direction).normalize_or(Vec3::NEG_Y);
                let degrees = was.roll.0 + self.angle(axis, pointer, moved, lens).to_degrees();
                light.roll.0 = 180.0 - (180.0 - whole_degrees(degrees, snaps)).rem_euclid(360.0);
            }
        }
    }

    /// How far the pointer has taken the handle, along its line or in its plane. `None` if it has left that.
    fn moved(&self, pointer: Vec2, lens: &Lens) -> Option<Vec3> {
        let (from, to) = (lens.ray(self.pointer), lens.ray(pointer));
        let along = |way: Vec3| Some(way * (self.along(way, &to)? - self.along(way, &from)?));
        match self.grip {
            Grip::Axis(axis) | Grip::Face { axis, .. } => along(Vec3::AXES[axis]),
            Grip::Stretch(_) | Grip::Radius | Grip::Edge { .. } => {
                along((self.end - self.position).normalize())
            }
            // From the side, level ground is too thin to point at.
            Grip::Slide if from.direction.normalize().y.abs() > 0.1 => {
                Some((self.in_plane(Vec3::Y, &to)? - self.in_plane(Vec3::Y, &from)?).with_y(0.0))
            }
            _ => Some(to.at(lens.depth(self.position)) - from.at(lens.depth(self.position))),
        }
    }

    /// How far along `way` `ray` comes closest to it, unless that is behind the camera.
    fn along(&self, way: Vec3, ray: &Ray) -> Option<f32> {
        let (sight, apart) = (ray.direction.normalize(), self.position - ray.origin);
        let cosine = sight.dot(way);
        let along = (cosine * sight.dot(apart) - apart.dot(way)) / (1.0 - cosine * cosine);
        (1.0 - cosine * cosine > 1e-3 && sight.dot(apart) + along * cosine > 0.0).then_some(along)
    }

    /// From the handles' middle to where `ray` meets the plane through it that is across `axis`.
    fn in_plane(&self, axis: Vec3, ray: &Ray) -> Option<Vec3> {
        let t = (self.position - ray.origin).dot(axis) / ray.direction.dot(axis);
        (t.is_finite() && t > 0.0).then(|| ray.at(t) - self.position)
    }

    /// In radians. A ring follows the pointer round; one that is seen edge-on is rolled by its near side.
    fn angle(&self, way: Vec3, pointer: Vec2, across: Vec3, lens: &Lens) -> f32 {
        let sight = lens.eye.back_from(self.position).normalize_or_zero();
        let [from, to] = [self.pointer, pointer].map(|at| self.in_plane(way, &lens.ray(at)));
        match from.zip(to).filter(|_| sight.dot(way).abs() > 0.25) {
            Some((from, to)) => from.cross(to).dot(way).atan2(from.dot(to)),
            None => across.dot(way.cross(sight).normalize_or_zero()) / self.end.distance(self.position),
        }
    }

    fn factors(&self, pointer: Vec2, by: Vec3, keeps_to_tenths: bool) -> Vec3 {
        let (arm, moved) = (self.end - self.position, pointer - self.pointer);
        let (factor, axes) = match self.grip {
            Grip::Stretch(axis) => (1.0 + by.dot(arm) / arm.length_squared(), Vec3::AXES[axis]),
            _ => (((moved.x - moved.y) / DOUBLING).exp2(), Vec3::ONE),
        };
        let factor = if keeps_to_tenths { (factor * 10.0).round().max(1.0) / 10.0 } else { factor.max(0.01) };
        Vec3::ONE - axes + axes * factor
    }

    /// Going round the middle of the window takes the light round the view. Going towards the middle
    /// brings it to the camera's side of the scene, and going outwards takes it behind the scene.
    fn swung(&self, direction: Vec3, pointer: Vec2, lens: &Lens) -> Vec3 {
        let [from, to] =
            [self.pointer, pointer].map(|at| (at - lens.size / 2.0) / lens.size.y * Vec2::new(1.0, -1.0));
        let upstream = lens.eye.axes.transpose() * -direction;
        let side = Vec2::from_angle(to.to_angle() - from.to_angle())
            .rotate(upstream.truncate().normalize_or(Vec2::Y));
        let tilt = upstream.z.clamp(-1.0, 1.0).acos() + (to.length() - from.length()) * PI;
        let (sin, cos) = tilt.clamp(0.01, PI - 0.01).sin_cos();
        lens.eye.axes * -(side * sin).extend(cos)
    }
}

fn whole_degrees(degrees: f32, snaps: bool) -> f32 {
    let unit = if snaps { 15.0 } else { 1.0 };
    (degrees / unit).round() * unit
}

/// `rotation` followed by a turn about a fixed axis. Of the two ways to write that, it is the one with the
/// smaller angles about X and Z.
fn turned(rotation: Vec3, axis: usize, degrees: f32) -> Vec3 {
    let DVec3 { x, y, z } = rotation.as_dvec3().map(f64::to_radians);
    let turn = DMat3::from_axis_angle(DVec3::AXES[axis], f64::from(degrees).to_radians());
    let matrix = turn * DMat3::from_euler(EulerRot::ZYX, z, y, x);
    let (z, y, x) = matrix.to_euler(EulerRot::ZYX);
    // At a quarter turn about Y the other two are one, and only rounding would tell them apart.
    let is_locked = matrix.x_axis.z.abs() > 1.0 - 1e-12;
    let (x, z) = if is_locked { ((-matrix.z_axis.y).atan2(matrix.y_axis.y), 0.0) } else { (x, z) };
    let one = DVec3::new(x, y, z).map(f64::to_degrees);
    let tidy =
        |each: f64| rounded_wide(180.0 - (180.0 - rounded_wide(each, 0.0011)).rem_euclid(360.0), 0.0011);
    let [one, other] = [one, DVec3::new(one.x, -one.y, one.z) + 180.0].map(|it| it.map(tidy).as_vec3());
    if one.x.abs() + one.z.abs() <= other.x.abs() + other.z.abs() { one } else { other }
}

/// An orbiting light is moved by moving its orbit.
fn anchor_of(light: &mut Light) -> &mut Vec3 {
    match &mut light.motion {
        Some(Motion::Orbit { center, .. }) => center,
        _ => &mut light.position,
    }
}
