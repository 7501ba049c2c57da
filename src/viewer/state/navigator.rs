//! The viewer's camera: orbit, look, pan, zoom and fly. Moving it is not an edit of the scene.

use glam::{Quat, Vec2, Vec3};

use crate::scene::{Bounds, Camera, Degrees, Scene, limits};

/// Of the scene's radius, each second.
const FLYING_SPEED: f32 = 0.4;

/// The side of the scene that an axis view sees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Right,
    Top,
    Front,
    Left,
    Bottom,
    Back,
}

impl Side {
    pub const ALL: [(&str, Self); 6] = [
        ("Front", Self::Front),
        ("Back", Self::Back),
        ("Right", Self::Right),
        ("Left", Self::Left),
        ("Top", Self::Top),
        ("Bottom", Self::Bottom),
    ];

    pub fn axis(self) -> usize {
        self as usize % 3
    }

    /// From the scene towards the camera.
    pub fn outwards(self) -> Vec3 {
        Vec3::AXES[self.axis()] * if (self as usize) < 3 { 1.0 } else { -1.0 }
    }
}

#[derive(Debug)]
pub struct Navigator {
    /// The scene's own camera, or the one that frames it.
    home: Camera,
    /// Where the user has gone, if anywhere.
    away: Option<Camera>,
    scale: f32,
    /// Whether home is an orthographic camera that cuts the near side of the scene off.
    pub is_section: bool,
    /// Multiplies the flying speed.
    pub pace: f32,
}

impl Default for Navigator {
    fn default() -> Self {
        Self {
            home: Camera::framing(Bounds::UNIT, 1.0),
            away: None,
            scale: 1.0,
            is_section: false,
            pace: 1.0,
        }
    }
}

impl Navigator {
    pub const PACES: std::ops::RangeInclusive<f32> = 0.01..=100.0;

    /// `scale` is a length that is typical of the scene.
    pub fn follow(&mut self, home: Camera, scale: f32) {
        (self.home, self.scale) = (home, scale);
    }

    /// The far plane moves out as the camera leaves home, so that backing away never hides the scene.
    pub fn camera(&self) -> Camera {
        let Some(away) = self.away else { return self.home };
        if let Some(height) = away.height.filter(|_| !self.is_section) {
            // With no perspective, standing close would only cut the near side of the scene off.
            let position = away.target + away.axes().z_axis * 4.0 * self.scale.max(height);
            return Camera { position, near: None, far: None, ..away };
        }
        let far = self
            .home
            .far
            .map(|far| (far + away.position.distance(self.home.position)).min(limits::MAGNITUDE));
        Camera { near: self.home.near, far, ..away }
    }

    pub fn is_home(&self) -> bool {
        self.away.is_none()
    }

    pub fn go_home(&mut self) {
        self.away = None;
    }

    /// Keeps this view even if home moves.
    pub fn stay(&mut self) {
        self.go(self.camera());
    }

    /// Keeps the view when the scene's positions come to be measured from `by` further on.
    pub fn change_origin(&mut self, by: Vec3) {
        if self.away.is_some() && by != Vec3::ZERO {
            self.shift(-by);
        }
    }

    /// Goes round the target to `side`. If it is there already, it goes to the opposite one.
    pub fn look_from(&mut self, side: Side) {
        let camera = self.camera();
        let is_there = camera.axes().z_axis.abs_diff_eq(side.outwards(), 1e-5);
        let back =
            side.outwards() * camera.position.distance(camera.target) * if is_there { -1.0 } else { 1.0 };
        self.go(Camera { position: camera.target + back, up: Vec3::Y, ..camera });
    }

    /// What is at the target keeps its size.
    pub fn flip_projection(&mut self) {
        let camera = self.camera();
        let distance = camera.height_at_target() / 2.0 / (camera.fov.radians() / 2.0).tan();
        let height = camera.height.is_none().then(|| camera.height_at_target());
        self.go(Camera { position: camera.target + camera.axes().z_axis * distance, height, ..camera });
    }

    /// Turns the camera around its target. `turn` is the pointer's movement in radians, right and down.
    pub fn orbit(&mut self, turn: Vec2) {
        let camera = self.camera();
        self.go(Camera { position: camera.target + turned_back(&camera, turn), ..camera });
    }

    /// Turns the camera where it stands. An orthographic one stands nowhere in particular, and orbits.
    pub fn look(&mut self, turn: Vec2) {
        let camera = self.camera();
        if camera.height.is_some() {
            return self.orbit(turn);
        }
        self.go(Camera { target: camera.position - turned_back(&camera, turn), ..camera });
    }

    /// Makes what is at the target follow the pointer. `shift` is in heights of the picture.
    pub fn pan(&mut self, shift: Vec2) {
        let camera = self.camera();
        let height = camera.height_at_target();
        self.shift(camera.axes() * Vec3::new(-shift.x, shift.y, 0.0) * height);
    }

    /// Divides the distance to the target by `factor`. Close to it the target is pushed ahead, so that
    /// zooming never comes to a stop.
    pub fn zoom(&mut self, factor: f32) {
        let camera = self.camera();
        if let Some(height) = camera.height {
            let least = height.min(self.scale * 1e-5);
            let height = Some((height / factor).clamp(least, height.max(self.scale * 1e3)));
            return self.go(Camera { height, ..camera });
        }
        let (back, distance) = (camera.axes().z_axis, camera.position.distance(camera.target));
        let wanted = (distance / factor).min(distance.max(self.scale * 1e3));
        let position = camera.target + back * wanted;
        let kept = wanted.max(distance.min(self.scale * 0.02));
        self.go(Camera { position, target: position - back * kept, ..camera });
    }

    /// `heading` is to the right, up and ahead. Up is the scene's, and the others are the camera's.
    pub fn fly(&mut self, heading: Vec3, seconds: f32) {
        let camera = self.camera();
        if camera.height.is_some() {
            // Going ahead would show nothing new, so it zooms.
            self.pan(Vec2::new(-heading.x, heading.y) * FLYING_SPEED * self.pace * seconds);
            return self.zoom((heading.z * self.pace * seconds).exp());
        }
        let way = camera.axes() * Vec3::new(heading.x, 0.0, -heading.z)
            + camera.up.normalize_or(Vec3::Y) * heading.y;
        self.shift(way.normalize_or_zero() * FLYING_SPEED * self.scale * self.pace * seconds);
    }

    pub fn frame(&mut self, bounds: Bounds, aspect: f32) {
        self.go(self.camera().moved_to_frame(bounds, aspect));
    }

    pub fn set_fov(&mut self, fov: Degrees) {
        self.go(Camera { fov, ..self.camera() });
    }

    fn shift(&mut self, by: Vec3) {
        let camera = self.camera();
        self.go(Camera { position: camera.position + by, target: camera.target + by, ..camera });
    }

    pub fn go(&mut self, camera: Camera) {
        let camera = Camera { carrier: None, ..camera };
        if (Scene { camera: Some(camera), ..Scene::default() }).validate().is_ok() {
            self.away = Some(camera);
        }
    }
}

/// From the target to the camera after a turn, which stops short of straight up and down.
fn turned_back(camera: &Camera, turn: Vec2) -> Vec3 {
    const MARGIN: f32 = 0.01;
    let (back, up) = (camera.position - camera.target, camera.up.normalize_or(Vec3::Y));
    let from_up = up.angle_between(back);
    let pitch = (from_up - turn.y).clamp(MARGIN, std::f32::consts::PI - MARGIN) - from_up;
    Quat::from_axis_angle(up, -turn.x) * Quat::from_axis_angle(camera.axes().x_axis, pitch) * back
}

#[cfg(test)]
mod tests {
    use std::f32::consts::FRAC_PI_2;

    use super::*;

    fn facing_the_origin(scale: f32) -> Navigator {
        let mut navigator = Navigator::default();
        navigator.follow(Camera::new(Vec3::Z * scale, Vec3::ZERO), scale);
        navigator
    }

    #[test]
    fn dragging_right_turns_the_scene_right_and_the_head_right() {
        let mut navigator = facing_the_origin(2.0);
        navigator.orbit(Vec2::X * FRAC_PI_2);
        assert!(navigator.camera().position.abs_diff_eq(Vec3::NEG_X * 2.0, 1e-5));
        navigator.go_home();
        navigator.look(Vec2::X * FRAC_PI_2);
        assert!(navigator.camera().target.abs_diff_eq(Vec3::new(2.0, 0.0, 2.0), 1e-5));
    }

    #[test]
    fn an_orthographic_view_keeps_the_targets_size_zooms_by_its_height_and_comes_back() {
        let mut navigator = facing_the_origin(1.0);
        navigator.set_fov(Degrees(90.0));
        navigator.flip_projection();
        navigator.zoom(4.0);
        [Side::Top, Side::Top].into_iter().for_each(|side| navigator.look_from(side));
        assert!((navigator.camera().height.unwrap() - 0.5).abs() < 1e-6);
        navigator.flip_projection();
        let Camera { position, height, .. } = navigator.camera();
        assert!(position.abs_diff_eq(Vec3::NEG_Y / 4.0, 1e-6) && height.is_none(), "{position}");
    }

    #[test]
    fn orbiting_never_goes_over_the_top() {
        let mut navigator = facing_the_origin(1.0);
        (0..50).for_each(|_| navigator.orbit(Vec2::Y * 0.3));
        let position = navigator.camera().position;
        assert!(position.y > 0.99 && position.z > 0.0, "{position}");
    }

    #[test]
    fn flying_crosses_a_scene_of_any_size_in_the_same_time() {
        for scale in [1e-3, 1.0, 1e5] {
            let mut navigator = facing_the_origin(scale);
            navigator.fly(Vec3::Z, 5.0);
            assert!((navigator.camera().position.z / scale + 1.0).abs() < 1e-4);
        }
    }

    #[test]
    fn zooming_goes_on_through_the_target_and_stays_valid() {
        let mut navigator = facing_the_origin(1.0);
        (0..200).for_each(|_| navigator.zoom(1.2));
        assert!(navigator.camera().position.z < -0.1);
        (0..2000).for_each(|_| navigator.zoom(0.5));
        navigator.zoom(f32::NAN);
        assert!(navigator.camera().position.z < 1001.0);
    }
}
