//! Picking a light by its gizmo, and moving or aiming it with the pointer.

use std::f32::consts::PI;

use glam::{Vec2, Vec3};

use super::{Entry, Lens, rounded};
use crate::render::{FrameOptions, LightSource, arrow_position, place_gizmos};
use crate::scene::{Bounds, Light, LightKind, Motion, Ray, Scene, Seconds};

/// In points: how long the handles are, and how near the pointer has to come to one.
const AXIS_LENGTH: f32 = 56.0;
const AIM_LENGTH: f32 = 96.0;
const REACH: f32 = 9.0;

/// What dragging a handle does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Grip {
    /// Moves the light across the view.
    Free,
    /// Moves it along X, Y or Z.
    Axis(usize),
    /// Points it at what is under the pointer.
    Aim,
    /// Turns a directional light whose arrow has no place of its own.
    Swing,
}

/// The handles of one light or swarm.
#[derive(Debug)]
pub struct Handles {
    entry: Entry,
    pub position: Vec3,
    /// Each with the place where it ends.
    pub grips: Vec<(Grip, Vec3)>,
}

impl Handles {
    /// The radius of the ring around the middle, in points.
    pub const RING: f32 = 11.0;

    /// `None` for a flashlight, which is where the camera is. `bounds` are those of the scene's objects.
    pub fn of(
        entry: Entry,
        scene: &Scene,
        bounds: Option<Bounds>,
        time: Seconds,
        lens: &Lens,
    ) -> Option<Self> {
        let index = match entry {
            Entry::Swarm(index) => {
                return Some(Self::movable(entry, scene.swarms[index].bounds().center(), lens));
            }
            Entry::Light(index) => index,
        };
        let (motion, light) = (scene.lights[index].motion, scene.lights[index].at(time, &lens.eye));
        let is_sun = matches!(motion, Some(Motion::Sun { .. }));
        if motion == Some(Motion::Flashlight) {
            return None;
        }
        if light.kind == LightKind::Directional && light.position == Vec3::ZERO {
            let position = arrow_position(&light, scene, bounds);
            let grips = if is_sun { Vec::new() } else { vec![(Grip::Swing, position)] };
            return Some(Self { entry, position, grips });
        }
        let mut handles = Self::movable(entry, light.position, lens);
        if light.kind != LightKind::Point && !is_sun {
            let tip = light.position + light.direction * AIM_LENGTH * lens.grain(light.position);
            handles.grips.push((Grip::Aim, tip));
        }
        Some(handles)
    }

    fn movable(entry: Entry, position: Vec3, lens: &Lens) -> Self {
        let sight = lens.eye.back_from(position).normalize_or_zero();
        // Along an axis that points at the camera, the least movement would throw the light far away.
        let axes = (0..3).filter(|&axis| sight[axis].abs() < 0.97);
        let length = AXIS_LENGTH * lens.grain(position);
        let axes = axes.map(|axis| (Grip::Axis(axis), position + Vec3::AXES[axis] * length));
        Self { entry, position, grips: [(Grip::Free, position)].into_iter().chain(axes).collect() }
    }

    pub fn grip_under(&self, pointer: Vec2, lens: &Lens) -> Option<Grip> {
        let center = lens.project(self.position)?;
        let distances = self.grips.iter().filter_map(|&(grip, end)| {
            let end = lens.project(end)?;
            // An axis can be taken by its shaft, but not within reach of the middle or the aiming dot.
            let Grip::Axis(_) = grip else {
                let distance = pointer.distance(end);
                return (distance <= Self::RING).then_some((grip, distance - Self::RING));
            };
            let along =
                ((pointer - center).dot(end - center) / center.distance_squared(end)).clamp(0.35, 1.0);
            Some((grip, pointer.distance(center.lerp(end, along))))
        });
        distances
            .filter(|(_, distance)| *distance < REACH)
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(grip, _)| grip)
    }
}

/// The light whose gizmo shows at `pointer`.
pub fn gizmo_under(
    pointer: Vec2,
    scene: &Scene,
    bounds: Option<Bounds>,
    options: &FrameOptions,
    lens: &Lens,
) -> Option<Entry> {
    let points_per_pixel = lens.size.y / options.size.y as f32;
    let gizmos = if options.gizmos { place_gizmos(scene, options, &lens.eye, bounds) } else { Vec::new() };
    let mut near: Vec<_> = gizmos
        .iter()
        .filter_map(|gizmo| {
            let side = gizmo.pixels * points_per_pixel;
            let length = if gizmo.kind == LightKind::Point { 1.0 } else { 2.0 };
            // A swarm's gizmos are everywhere, and must leave room to click on surfaces.
            let is_listed = matches!(gizmo.source, LightSource::Listed(_));
            let reach = if is_listed { (side * length).max(REACH) } else { side * 0.75 };
            let at = lens.project(gizmo.position).filter(|at| at.distance(pointer) <= reach)?;
            Some((!is_listed, at, gizmo))
        })
        .collect();
    near.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.distance(pointer).total_cmp(&b.1.distance(pointer))));
    let shows = near.into_iter().find(|(_, at, gizmo)| {
        scene.cast(Ray { far: lens.depth(gizmo.position) - gizmo.size, ..lens.ray(*at) }).is_none()
    });
    shows.map(|(_, _, gizmo)| gizmo.source.into())
}

/// A handle that is being dragged.
#[derive(Clone, Copy, Debug)]
pub struct Drag {
    pub entry: Entry,
    pub grip: Grip,
    /// As they were when it began: the pointer, the handles' middle, and what moving and turning change.
    pointer: Vec2,
    position: Vec3,
    anchor: Vec3,
    direction: Vec3,
}

impl Drag {
    pub fn begin(handles: &Handles, grip: Grip, pointer: Vec2, scene: &Scene) -> Self {
        let (anchor, direction) = match handles.entry {
            Entry::Swarm(index) => (scene.swarms[index].min, Vec3::ZERO),
            Entry::Light(index) => {
                (*anchor_of(&mut scene.lights[index].clone()), scene.lights[index].direction)
            }
        };
        let direction = direction.normalize_or(Vec3::NEG_Y);
        Self { entry: handles.entry, grip, pointer, position: handles.position, anchor, direction }
    }

    pub fn apply(&self, scene: &mut Scene, pointer: Vec2, lens: &Lens) {
        let (from, to) = (lens.ray(self.pointer), lens.ray(pointer));
        let depth = lens.depth(self.position);
        let across = to.at(depth) - from.at(depth);
        match self.grip {
            Grip::Free => self.shift(scene, across, lens),
            Grip::Axis(axis) => {
                if let Some((start, end)) = self.along(axis, &from).zip(self.along(axis, &to)) {
                    self.shift(scene, Vec3::AXES[axis] * (end - start), lens);
                }
            }
            Grip::Aim => {
                let target = scene.cast(to).map_or(to.at(depth), |hit| hit.surface.position);
                self.aim(scene, target - self.position);
            }
            Grip::Swing => self.aim(scene, self.swung(pointer, lens)),
        }
    }

    /// Going round the middle of the window takes the light round the view. Going towards the middle
    /// brings it to the camera's side of the scene, and going outwards takes it behind the scene.
    fn swung(&self, pointer: Vec2, lens: &Lens) -> Vec3 {
        let [from, to] =
            [self.pointer, pointer].map(|at| (at - lens.size / 2.0) / lens.size.y * Vec2::new(1.0, -1.0));
        let upstream = lens.eye.axes.transpose() * -self.direction;
        let side = Vec2::from_angle(to.to_angle() - from.to_angle())
            .rotate(upstream.truncate().normalize_or(Vec2::Y));
        let tilt = upstream.z.clamp(-1.0, 1.0).acos() + (to.length() - from.length()) * PI;
        let (sin, cos) = tilt.clamp(0.01, PI - 0.01).sin_cos();
        lens.eye.axes * -(side * sin).extend(cos)
    }

    /// How far along the axis `ray` comes closest to it, unless that is behind the camera.
    fn along(&self, axis: usize, ray: &Ray) -> Option<f32> {
        let (sight, apart) = (ray.direction.normalize(), self.position - ray.origin);
        let sine_squared = 1.0 - sight[axis] * sight[axis];
        let along = (sight[axis] * sight.dot(apart) - apart[axis]) / sine_squared;
        (sine_squared > 1e-3 && sight.dot(apart) + along * sight[axis] > 0.0).then_some(along)
    }

    fn shift(&self, scene: &mut Scene, by: Vec3, lens: &Lens) {
        let tidy = |vector: Vec3, unmoved| {
            Vec3::select(
                by.cmpeq(Vec3::ZERO),
                unmoved,
                vector.map(|each| rounded(each, lens.grain(self.position))),
            )
        };
        let moved = tidy(self.anchor + by, self.anchor);
        match self.entry {
            Entry::Light(index) => *anchor_of(&mut scene.lights[index]) = moved,
            Entry::Swarm(index) => {
                let swarm = &mut scene.swarms[index];
                (swarm.min, swarm.max) = (moved, swarm.max + (moved - swarm.min));
            }
        }
    }

    fn aim(&self, scene: &mut Scene, direction: Vec3) {
        if let (Entry::Light(index), Some(direction)) = (self.entry, direction.try_normalize()) {
            scene.lights[index].direction = direction.map(|each| rounded(each, 0.0011));
        }
    }
}

/// An orbiting light is moved by moving its orbit.
fn anchor_of(light: &mut Light) -> &mut Vec3 {
    match &mut light.motion {
        Some(Motion::Orbit { center, .. }) => center,
        _ => &mut light.position,
    }
}

#[cfg(test)]
mod tests {
    use glam::UVec2;

    use super::*;
    use crate::scene::{Camera, Degrees, Model, Object};

    const MIDDLE: Vec2 = Vec2::splat(500.0);

    /// From 5 away, 100 points are one unit.
    fn looking_at(light: Light) -> (Scene, Lens) {
        let camera = Camera { fov: Degrees(90.0), ..Camera::new(Vec3::Z * 5.0, Vec3::ZERO) };
        let scene = Scene { camera: Some(camera), lights: vec![light], ..Scene::default() };
        (scene, Lens { eye: camera.eye(None, 1.0), size: MIDDLE * 2.0 })
    }

    fn dragged((mut scene, lens): (Scene, Lens), from: Vec2, by: Vec2) -> Light {
        let handles = Handles::of(Entry::Light(0), &scene, None, Seconds(0.0), &lens).unwrap();
        let drag = Drag::begin(&handles, handles.grip_under(from, &lens).unwrap(), from, &scene);
        drag.apply(&mut scene, from + by, &lens);
        scene.lights.remove(0)
    }

    #[test]
    fn the_middle_follows_the_pointer_and_an_axis_keeps_to_its_line() {
        let (point, by) = (|| looking_at(Light::point(Vec3::ZERO)), Vec2::new(100.0, -20.0));
        assert_eq!(dragged(point(), MIDDLE + 3.0, by).position, Vec3::new(1.0, 0.2, 0.0));
        let along_x = dragged(point(), MIDDLE + Vec2::X * 50.0, by).position;
        assert!((along_x.x - 1.0).abs() < 0.01 && along_x.with_x(0.0) == Vec3::ZERO, "{along_x}");
    }

    #[test]
    fn an_orbiting_light_takes_its_orbit_along() {
        let orbit = |center| Some(Motion::Orbit { center, radius: 1.0, period: Seconds(1.0) });
        let scene = looking_at(Light { motion: orbit(Vec3::ZERO), ..Light::point(Vec3::ZERO) });
        assert_eq!(dragged(scene, MIDDLE + Vec2::X * 100.0, Vec2::Y * 100.0).motion, orbit(Vec3::NEG_Y));
    }

    #[test]
    fn a_spot_is_aimed_at_the_surface_under_the_pointer() {
        let (mut scene, lens) = looking_at(Light::spot(Vec3::ZERO, Vec3::NEG_Y));
        scene.objects.push(Object { position: Vec3::NEG_Z * 3.0, ..Object::new(Model::cube()) });
        let tip = Vec2::Y * AIM_LENGTH;
        assert_eq!(dragged((scene, lens), MIDDLE + tip, -tip).direction, Vec3::NEG_Z);
    }

    #[test]
    fn a_suns_arrow_swings_around_the_scene() {
        let (scene, lens) = looking_at(Light::directional(Vec3::NEG_Y));
        let arrow = lens.project(arrow_position(&scene.lights[0], &scene, None)).unwrap();
        let to_the_left = MIDDLE - Vec2::X * arrow.distance(MIDDLE);
        assert!(dragged((scene, lens), arrow, to_the_left - arrow).direction.abs_diff_eq(Vec3::X, 2e-3));
        let inwards = dragged(looking_at(Light::directional(Vec3::NEG_Y)), arrow, Vec2::Y * 250.0);
        assert_eq!(inwards.direction, Vec3::new(0.0, -707.0, -707.0) / 1e3);
    }

    #[test]
    fn a_gizmo_behind_a_wall_is_not_picked() {
        let (mut scene, lens) = looking_at(Light::point(Vec3::ZERO));
        let options = FrameOptions { size: UVec2::splat(1000), ..FrameOptions::default() };
        assert_eq!(gizmo_under(MIDDLE + 5.0, &scene, None, &options, &lens), Some(Entry::Light(0)));
        scene.objects.push(Object { position: Vec3::Z * 2.0, ..Object::new(Model::cube()) });
        assert_eq!(gizmo_under(MIDDLE + 5.0, &scene, None, &options, &lens), None);
    }
}
