//! The frames of a film: their times, and a camera that holds still or goes round.

use std::borrow::Cow;
use std::f32::consts::TAU;

use glam::{DVec3, Quat, Vec2, Vec3};

use super::FrameOptions;
use crate::scene::{Bounds, Camera, Scene, Seconds};

/// The share of a turntable's picture that stays free on each side.
const MARGIN: f32 = 0.02;

/// Frames at even steps of scene time.
///
/// ```
/// use glowworm::{FrameOptions, Scene, Sequence};
///
/// let scene = Scene::built_in("orbit")?;
/// let mut sequence = Sequence::new(4, 8.0);
/// sequence.turntable = true;
/// let frames = sequence.frames(&scene, &FrameOptions::default());
/// // A program would give each pair to `Renderer::render`.
/// let times: Vec<f64> = frames.map(|(_scene, options)| options.time.0).collect();
/// assert_eq!(times, [0.0, 0.125, 0.25, 0.375]);
/// # Ok::<(), glowworm::LoadError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sequence {
    /// How many frames there are.
    pub count: u32,
    /// Frames in a second of scene time.
    pub fps: f64,
    /// Takes the camera once round the Y axis. The last frame is one step short of the first, so they loop.
    ///
    /// A camera that shows the whole scene stands back so far that it does all the way round. Any other goes
    /// round its target. The lights that a bare model was given go round with it.
    pub turntable: bool,
}

impl Sequence {
    /// With no turntable.
    pub fn new(count: u32, fps: f64) -> Self {
        Self { count, fps, turntable: false }
    }

    /// What to draw for each frame, from the time of `options` on. A scene with no camera is framed once for all.
    pub fn frames<'a>(
        self,
        scene: &'a Scene,
        options: &FrameOptions,
    ) -> impl ExactSizeIterator<Item = (Cow<'a, Scene>, FrameOptions)> + use<'a> {
        let options = *options;
        let time = move |frame: u32| Seconds(options.time.0 + f64::from(frame) / self.fps);
        // Drawing reports what is wrong with an invalid scene.
        let near = scene.validate().is_ok().then(|| scene.near_origin());
        let shift = near.as_ref().map_or(DVec3::ZERO, |near| near.origin - scene.origin);
        let orbit = near.filter(|_| self.turntable).map(|near| {
            let options = FrameOptions { camera: options.camera.map(|it| it.shifted(-shift)), ..options };
            Orbit::new(&near, &options, near.loose_bounds())
        });
        (0..self.count).map(move |frame| {
            let options = FrameOptions { time: time(frame), ..options };
            let Some(Orbit { camera, pivot }) = orbit else { return (Cow::Borrowed(scene), options) };
            let degrees = (360.0 * f64::from(frame) / f64::from(self.count)) as f32;
            let camera = turned(camera, pivot, degrees.to_radians()).shifted(shift);
            (with_rig_turned(scene, degrees), FrameOptions { camera: Some(camera), ..options })
        })
    }
}

/// Where a turntable starts, and a point of the upright axis that it goes round.
#[derive(Clone, Copy)]
struct Orbit {
    camera: Camera,
    pivot: Vec3,
}

impl Orbit {
    fn new(scene: &Scene, options: &FrameOptions, bounds: Option<Bounds>) -> Self {
        let aspect = options.aspect();
        let camera = options.camera.unwrap_or_else(|| scene.camera_or_framing(bounds, aspect));
        let shows = |camera: Camera, points: &[Vec3], margin: f32| {
            let eye = camera.eye(bounds, aspect);
            let is_inside = |at: Vec2| (at - 0.5).abs().max_element() <= 0.5 - margin;
            points
                .iter()
                .all(|&point| eye.depth(point) > eye.near && eye.project(point).is_some_and(is_inside))
        };
        let Some(whole) = bounds.filter(|bounds| shows(camera, &bounds.corners(), 0.0)) else {
            return Self { camera, pivot: camera.target };
        };
        let (camera, rims) = (Camera { far: None, ..camera }, rims(whole));
        let steps = std::iter::successors(Some(1.0_f32), |factor| Some(factor * 1.01)).take(1000);
        let fitting = steps.map(|factor| backed_off(camera, factor)).find(|&it| shows(it, &rims, MARGIN));
        Self { camera: fitting.unwrap_or(camera), pivot: whole.center() }
    }
}

/// Points on the two rims of the upright cylinder that `bounds` sweeps as it turns.
fn rims(bounds: Bounds) -> Vec<Vec3> {
    const POINTS: u16 = 96;
    let (center, radius) = (bounds.center(), bounds.size().with_y(0.0).length() / 2.0);
    let around =
        (0..POINTS).map(|point| Vec2::from_angle(TAU * f32::from(point) / f32::from(POINTS)) * radius);
    around
        .flat_map(|it| [bounds.min.y, bounds.max.y].map(|y| Vec3::new(center.x + it.x, y, center.z + it.y)))
        .collect()
}

/// It sees `factor` times as much at its target.
fn backed_off(camera: Camera, factor: f32) -> Camera {
    let position = camera.position + (camera.position - camera.target) * (factor - 1.0);
    Camera { position, height: camera.height.map(|height| height * factor), ..camera }
}

fn turned(camera: Camera, pivot: Vec3, radians: f32) -> Camera {
    let turn = Quat::from_rotation_y(radians);
    let moved = |point: Vec3| point + (turn * (point - pivot) - (point - pivot));
    // Its own up, since one that looks straight down would otherwise not turn at all.
    let up = turn * camera.axes().y_axis;
    Camera { position: moved(camera.position), target: moved(camera.target), up, ..camera }
}

/// So that a bare model is lit as well from behind as from the front.
fn with_rig_turned(scene: &Scene, degrees: f32) -> Cow<'_, Scene> {
    if !scene.lights.iter().any(|light| scene.is_rig(light)) {
        return Cow::Borrowed(scene);
    }
    let (mut turned, turn) = (scene.clone(), Quat::from_rotation_y(degrees.to_radians()));
    for light in turned.lights.iter_mut().filter(|light| scene.is_rig(light)) {
        light.direction = turn * light.direction;
    }
    if let Some(environment) = &mut turned.environment {
        environment.rotation.0 += degrees;
    }
    Cow::Owned(turned)
}

#[cfg(test)]
mod tests {
    use glam::UVec2;

    use super::*;
    use crate::scene::{Model, Object};

    fn turntable(scene: &Scene, size: UVec2, count: u32) -> Vec<Camera> {
        let sequence = Sequence { turntable: true, ..Sequence::new(count, 30.0) };
        let frames = sequence.frames(scene, &FrameOptions { size, ..FrameOptions::default() });
        frames.map(|(_, options)| options.camera.unwrap()).collect()
    }

    #[test]
    fn a_turntable_shows_every_corner_of_any_box_all_the_way_round() {
        let mut random = fastrand::Rng::with_seed(1);
        for case in 0..60 {
            let mut vector =
                |most: f32| Vec3::from_array([(); 3].map(|()| most.powf(2.0 * random.f32() - 1.0)));
            let object = Object { scale: vector(30.0), position: vector(50.0), ..Object::new(Model::cube()) };
            let size = (vector(3.0).truncate() * 100.0).as_uvec2();
            let (bounds, aspect) = (object.bounds().unwrap(), size.x as f32 / size.y as f32);
            // Its own camera looks past the middle, and has room for the box only as it first stands.
            let framing = Camera::framing(bounds, aspect);
            let own = Camera { target: framing.target.lerp(framing.position, 0.5), ..framing };
            let scene =
                Scene { objects: vec![object], camera: (case % 2 == 0).then_some(own), ..Scene::default() };
            let mut widest = 0.0_f32;
            for camera in turntable(&scene, size, 50) {
                let eye = camera.eye(Some(bounds), aspect);
                for corner in bounds.corners() {
                    widest = widest.max((eye.project(corner).unwrap() - 0.5).abs().max_element());
                }
            }
            assert!((0.4..0.5).contains(&widest), "case {case} reaches {widest}");
        }
    }

    #[test]
    fn a_camera_within_the_scene_goes_round_its_target_in_even_steps() {
        let floor = Object { scale: Vec3::splat(100.0), ..Object::new(Model::plane()) };
        let camera = Camera::new(Vec3::new(7.0, 2.0, 3.0), Vec3::new(7.0, 0.0, 0.0));
        let scene = Scene { objects: vec![floor], camera: Some(camera), ..Scene::default() };
        let expected = [[7.0, 2.0, 3.0], [10.0, 2.0, 0.0], [7.0, 2.0, -3.0], [4.0, 2.0, 0.0]];
        for (turned, expected) in turntable(&scene, UVec2::ONE, 4).iter().zip(expected) {
            assert!(turned.position.abs_diff_eq(expected.into(), 1e-5) && turned.target == camera.target);
        }
    }
}
