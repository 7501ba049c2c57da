//! The handles of the selection, and which of them is under the pointer.

use std::f32::consts::FRAC_1_SQRT_2;

use glam::{Vec2, Vec3};

use crate::render::arrow_position;
use crate::scene::{AreaShape, Bounds, Light, LightKind, Motion, Object, Scene, Seconds};
use crate::viewer::state::{Entry, Lens, ObjectRef, aspects, placing};

/// In points: how long the handles are, and how near the pointer has to come to one.
const AXIS_LENGTH: f32 = 56.0;
pub(super) const AIM_LENGTH: f32 = 96.0;
pub(super) const REACH: f32 = 9.0;
/// How far the handles of a small light stand from its middle.
const CLEARANCE: f32 = 26.0;
/// Along an axis that points at the camera more than this, the least movement would throw a thing far away.
const STEEPEST: f32 = 0.97;

/// Which handles an object shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tool {
    #[default]
    Move,
    Turn,
    Scale,
}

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
    /// Changes the radius of a light's ball.
    Radius,
    /// Changes a panel's width (0) or height (1), about its middle.
    Edge { axis: usize, is_max: bool },
    /// Turns a light about the way that it shines.
    Roll,
    /// Moves one side of a swarm's box: that of its `max` or of its `min`.
    Face { axis: usize, is_max: bool },
    /// Moves an object and keeps its height.
    Slide,
    /// Turns an object about X, Y or Z.
    Ring(usize),
    /// Scales an object along one of its own axes.
    Stretch(usize),
    /// Scales it evenly.
    Grow,
}

/// The handles of one light, swarm or object.
#[derive(Debug)]
pub struct Handles {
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
                let (min, max) = (scene.swarms[index].min, scene.swarms[index].max);
                let mut handles = Self::movable(Grip::Free, min.midpoint(max), lens);
                for (axis, is_max) in
                    axes_across(handles.position, lens).flat_map(|it| [(it, false), (it, true)])
                {
                    let mut middle = handles.position;
                    middle[axis] = if is_max { max[axis] } else { min[axis] };
                    // Those of a thin box stand clear of the handle that moves it.
                    let least = 2.0 * Self::RING * lens.grain(middle);
                    if middle.distance(handles.position) < least {
                        let is_ahead = is_max == (max[axis] >= min[axis]);
                        middle[axis] = handles.position[axis] + if is_ahead { least } else { -least };
                    }
                    handles.grips.push((Grip::Face { axis, is_max }, middle));
                }
                return Some(handles);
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
            return Some(Self { position, grips });
        }
        let mut handles = Self::movable(Grip::Free, light.position, lens);
        if aspects::has_direction(&light) && !is_sun {
            let tip = light.position + light.direction * AIM_LENGTH * lens.grain(light.position);
            handles.grips.push((Grip::Aim, tip));
        }
        if aspects::has_roll(&light) && !is_sun {
            handles.add_roll(&light, lens);
        }
        match light.kind {
            LightKind::Point | LightKind::Spot => handles.add_radius(light.radius, lens),
            LightKind::Area => handles.add_edges(&light, lens),
            LightKind::Directional => {}
        }
        Some(handles)
    }

    /// The point `length` from the middle along `way`, or farther if the handle that moves the light would hide it
    /// there. `None` if `way` points at the camera.
    fn clear_of_the_middle(&self, way: Vec3, length: f32, lens: &Lens) -> Option<Vec3> {
        let steepness = lens.eye.back_from(self.position).normalize_or_zero().dot(way).abs();
        let least = CLEARANCE * lens.grain(self.position) / (1.0 - steepness * steepness).sqrt();
        (steepness < STEEPEST).then(|| self.position + way * length.max(least))
    }

    /// On the ball's outline, on the diagonal that is farthest from the other handles.
    fn add_radius(&mut self, radius: f32, lens: &Lens) {
        let in_view = |way: Vec3| (lens.eye.axes.transpose() * way).truncate().normalize_or_zero();
        let crowding = |diagonal: &Vec2| {
            let others = self.grips.iter().map(|(_, end)| in_view(*end - self.position).dot(*diagonal));
            // In steps, so that the handle keeps its side while the camera moves a little.
            (others.fold(0.5, f32::max) * 8.0) as i8
        };
        let diagonals =
            [(-1.0, 1.0), (1.0, 1.0), (-1.0, -1.0), (1.0, -1.0)].map(|it| Vec2::from(it).normalize());
        let way = lens.eye.axes * diagonals.into_iter().min_by_key(crowding).unwrap_or(Vec2::X).extend(0.0);
        self.grips.extend(self.clear_of_the_middle(way, radius, lens).map(|end| (Grip::Radius, end)));
    }

    fn add_edges(&mut self, light: &Light, lens: &Lens) {
        let ways = [light.across(), light.across().cross(light.direction)];
        for (axis, is_max) in [(0, true), (0, false), (1, true), (1, false)] {
            let way = if is_max { ways[axis] } else { -ways[axis] };
            let end = self.clear_of_the_middle(way, light.half_size()[axis], lens);
            self.grips.extend(end.map(|end| (Grip::Edge { axis, is_max }, end)));
        }
    }

    /// Beyond the light's top right corner.
    fn add_roll(&mut self, light: &Light, lens: &Lens) {
        let clearance = CLEARANCE * lens.grain(self.position);
        let corner = light.half_size().max(Vec2::splat(clearance));
        let arm = light.across() * corner.x + light.across().cross(light.direction) * corner.y;
        let is_round = light.kind == LightKind::Area && light.shape == AreaShape::Disc;
        let length = arm.length() * if is_round { FRAC_1_SQRT_2 } else { 1.0 } + clearance;
        let end = self.clear_of_the_middle(arm.normalize_or_zero(), length, lens);
        self.grips.extend(end.map(|end| (Grip::Roll, end)));
    }

    /// On the copy that was clicked, or else on the first.
    pub fn of_object(chosen: ObjectRef, scene: &Scene, tool: Tool, lens: &Lens) -> Option<Self> {
        let object = scene.objects.get(chosen.index())?;
        let offset = match (chosen, object.grid) {
            (ObjectRef::Piece(piece), Some(grid)) => piece.copy.as_vec3() * grid.step,
            _ => Vec3::ZERO,
        };
        let position = object.transform().transform_point3(placing::pivot(object)) + offset;
        let length = AXIS_LENGTH * lens.grain(position);
        let grips = match tool {
            Tool::Move => return Some(Self::movable(Grip::Slide, position, lens)),
            Tool::Turn => {
                (0..3).map(|axis| (Grip::Ring(axis), position + Vec3::AXES[axis] * length)).collect()
            }
            Tool::Scale => {
                let turned = Object { scale: Vec3::ONE, ..object.clone() }.transform();
                let sight = lens.eye.back_from(position).normalize_or_zero();
                let axes = (0..3).map(|axis| (axis, turned.transform_vector3(Vec3::AXES[axis])));
                let axes = axes.filter(|(_, way)| way.dot(sight).abs() < STEEPEST);
                let axes = axes.map(|(axis, way)| (Grip::Stretch(axis), position + way * length));
                [(Grip::Grow, position)].into_iter().chain(axes).collect()
            }
        };
        Some(Self { position, grips })
    }

    fn movable(middle: Grip, position: Vec3, lens: &Lens) -> Self {
        let length = AXIS_LENGTH * lens.grain(position);
        let axes =
            axes_across(position, lens).map(|axis| (Grip::Axis(axis), position + Vec3::AXES[axis] * length));
        Self { position, grips: [(middle, position)].into_iter().chain(axes).collect() }
    }

    /// The part of a ring that faces the camera: all of it, when it is seen along its axis.
    pub fn arc(&self, axis: usize, lens: &Lens) -> Vec<Vec3> {
        let (axis, radius) = (Vec3::AXES[axis], AXIS_LENGTH * lens.grain(self.position));
        let nearest = lens.eye.back_from(self.position).normalize_or_zero().reject_from_normalized(axis);
        let half = (-0.3 / nearest.length()).max(-1.0).acos();
        let nearest = nearest.normalize_or(axis.any_orthonormal_vector());
        let point =
            |step: i8| self.position + nearest.rotate_axis(axis, half * f32::from(step) / 32.0) * radius;
        (-32..=32).map(point).collect()
    }

    pub fn grip_under(&self, pointer: Vec2, lens: &Lens) -> Option<Grip> {
        let center = lens.project(self.position)?;
        let distances = self.grips.iter().filter_map(|&(grip, end)| {
            let end = lens.project(end)?;
            let distance = match grip {
                // An axis can be taken by its shaft, but not within reach of the middle or of a dot.
                Grip::Axis(_) | Grip::Stretch(_) => {
                    let along = (pointer - center).dot(end - center) / center.distance_squared(end);
                    pointer.distance(center.lerp(end, along.clamp(0.35, 1.0)))
                }
                Grip::Ring(axis) => {
                    let arc = self.arc(axis, lens).into_iter().filter_map(|point| lens.project(point));
                    arc.map(|at| at.distance(pointer)).reduce(f32::min)?
                }
                _ => Some(pointer.distance(end) - Self::RING).filter(|beyond| *beyond <= 0.0)?,
            };
            Some((grip, distance))
        });
        distances
            .filter(|(_, distance)| *distance < REACH)
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(grip, _)| grip)
    }
}

fn axes_across(position: Vec3, lens: &Lens) -> impl Iterator<Item = usize> + use<> {
    let sight = lens.eye.back_from(position).normalize_or_zero();
    (0..3).filter(move |&axis| sight[axis].abs() < STEEPEST)
}
