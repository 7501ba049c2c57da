//! The camera as users describe it.

use glam::{DAffine3, DVec3, Mat3, Vec2, Vec3};

use crate::scene::{Bounds, Carrier, Degrees, Exact, Eye};

/// A camera, in perspective or orthographic.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// Where it stands.
    pub position: Vec3,
    /// What it looks at.
    pub target: Vec3,
    /// The direction that is up in the picture.
    pub up: Vec3,
    /// The vertical field of view.
    pub fov: Degrees,
    /// Makes it orthographic, seeing this much from bottom to top. `fov` is then ignored.
    pub height: Option<f32>,
    /// Nothing nearer is drawn; `None` suits it to the scene.
    pub near: Option<f32>,
    /// Nothing farther is drawn; `None` draws to infinity.
    pub far: Option<f32>,
    pub(crate) carrier: Option<Carrier>,
    pub(crate) exact_position: Exact,
    pub(crate) exact_target: Exact,
}

impl Camera {
    /// A camera at `position` that looks at `target`, with a field of view of 45°.
    pub fn new(position: Vec3, target: Vec3) -> Self {
        let (height, near, far, carrier, exact_position, exact_target) = Default::default();
        Self {
            position,
            target,
            up: Vec3::Y,
            fov: Degrees(45.0),
            height,
            near,
            far,
            carrier,
            exact_position,
            exact_target,
        }
    }

    /// Shows all of `bounds` from the front, a little to the right and above.
    pub(crate) fn framing(bounds: Bounds, aspect: f32) -> Self {
        Self::new(Vec3::new(0.5, 0.4, 1.0), Vec3::ZERO).moved_to_frame(bounds, aspect)
    }

    /// This camera, facing the same way, from where `bounds` just fills the picture.
    pub(crate) fn moved_to_frame(self, bounds: Bounds, aspect: f32) -> Self {
        const MARGIN: f32 = 1.1;
        let bounds = if bounds.radius() > 0.0 {
            bounds
        } else {
            Bounds { min: bounds.min - 0.5, max: bounds.max + 0.5 }
        };
        let axes = self.axes();
        if self.height.is_some() {
            let half = bounds.reach_along(axes.y_axis).max(bounds.reach_along(axes.x_axis) / aspect);
            let height = Some(2.0 * MARGIN * if half > 0.0 { half } else { bounds.radius() });
            let position = bounds.center() + axes.z_axis * 3.0 * bounds.radius();
            return Self { position, target: bounds.center(), height, ..self };
        }
        let slope = self.half_view(aspect) / MARGIN;
        let distance_to_show = |corner: Vec3| {
            let local = axes.transpose() * (corner - bounds.center());
            local.z + (local.truncate().abs() / slope).max_element()
        };
        let distance = bounds.corners().map(distance_to_show).into_iter().fold(bounds.radius(), f32::max);
        Self { position: bounds.center() + axes.z_axis * distance, target: bounds.center(), ..self }
    }

    /// Its position and its target.
    pub(crate) fn exact_points(&self) -> [DVec3; 2] {
        [self.exact_position.of(self.position), self.exact_target.of(self.target)]
    }

    pub(crate) fn transformed(mut self, by: DAffine3) -> Self {
        let [position, target] = self.exact_points().map(|it| by.transform_point3(it));
        self.exact_position.set(&mut self.position, position);
        self.exact_target.set(&mut self.target, target);
        Self { up: by.transform_vector3(self.up.as_dvec3()).as_vec3(), ..self }
    }

    pub(crate) fn shifted(self, by: DVec3) -> Self {
        self.transformed(DAffine3::from_translation(by))
    }

    /// Right, up and backwards.
    pub(crate) fn axes(&self) -> Mat3 {
        let back = (self.position - self.target).normalize_or(Vec3::Z);
        // A camera that looks straight along `up` has the far side of the scene at the top.
        let up_when_parallel = if back.y.abs() > 0.5 { Vec3::NEG_Z * back.y } else { Vec3::Y };
        let right = self.up.normalize_or(Vec3::Y).cross(back);
        let right = if right.length() > 1e-6 { right } else { up_when_parallel.cross(back) }.normalize();
        Mat3::from_cols(right, back.cross(right), back)
    }

    /// How much it sees from bottom to top, where its target is.
    pub(crate) fn height_at_target(&self) -> f32 {
        self.height.unwrap_or_else(|| 2.0 * self.half_view(1.0).y * self.position.distance(self.target))
    }

    fn half_view(&self, aspect: f32) -> Vec2 {
        Vec2::new(aspect, 1.0) * self.height.map_or_else(|| (self.fov.radians() / 2.0).tan(), |it| it / 2.0)
    }

    /// The camera with every default filled in, for a scene within `bounds`.
    pub(crate) fn eye(&self, bounds: Option<Bounds>, aspect: f32) -> Eye {
        // Reversed floating-point depth loses next to nothing to a close near plane.
        let scale = bounds.map_or(1.0, |bounds| bounds.radius()).min(self.position.distance(self.target));
        let suitable_near = (scale * 1e-3).max(1e-9).min(self.far.unwrap_or(f32::MAX) / 2.0);
        let eye = Eye {
            position: self.position,
            advance: 0.0,
            axes: self.axes(),
            half_view: self.half_view(aspect),
            is_orthographic: self.height.is_some(),
            near: self.near.unwrap_or(suitable_near),
            far: self.far,
        };
        let around_target = Bounds { min: self.target, max: self.target };
        self.height.map_or(eye, |height| close_to(eye, bounds.unwrap_or(around_target), height))
    }
}

/// An orthographic picture is the same from any distance, but its depths are only as fine as they are small.
/// So the eye moves up to the scene and ends behind it, leaving room for the gizmos of lights around it.
fn close_to(eye: Eye, bounds: Bounds, height: f32) -> Eye {
    let reach = bounds.reach_along(eye.forward()) + 4.0 * bounds.radius().max(height);
    let middle = eye.depth(bounds.center());
    let advance = (middle - reach).min(eye.far.unwrap_or(f32::MAX) - reach).max(0.0);
    let near = (eye.near - advance).max(eye.near.min(1e-3 * reach));
    let far = (eye.far.unwrap_or(f32::MAX).min(middle + reach) - advance).max(near * 1.000_001);
    let position = eye.position.as_dvec3() + eye.forward().as_dvec3() * f64::from(advance);
    Eye { position: position.as_vec3(), advance, near, far: Some(far), ..eye }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn project(eye: &Eye, point: Vec3) -> Vec3 {
        eye.clip_from_relative().project_point3(point - eye.position)
    }

    #[test]
    fn depth_runs_from_one_to_zero_and_up_is_the_top_of_the_picture() {
        let camera = Camera {
            near: Some(1.0),
            far: Some(9.0),
            fov: Degrees(90.0),
            ..Camera::new(Vec3::ZERO, -Vec3::Z)
        };
        let eye = camera.eye(None, 2.0);
        assert!(project(&eye, Vec3::new(2.0, 1.0, -1.0)).abs_diff_eq(Vec3::new(1.0, -1.0, 1.0), 1e-6));
        assert!(project(&eye, Vec3::new(0.0, 0.0, -9.0)).abs_diff_eq(Vec3::ZERO, 1e-6));
        assert!(eye.ray(Vec2::new(1.0, 0.0)).abs_diff_eq(Vec3::new(2.0, 1.0, -1.0), 1e-6));
    }

    #[test]
    fn projecting_undoes_the_line_of_sight() {
        let eye = Camera::new(Vec3::new(1.0, 2.0, 3.0), Vec3::X).eye(None, 1.5);
        let along = |at: Vec2, depth: f32| eye.line_of_sight(at).0 + eye.line_of_sight(at).1 * depth;
        let (at, point) = (Vec2::new(0.2, 0.9), along(Vec2::new(0.2, 0.9), 7.0));
        assert!(eye.project(point).unwrap().abs_diff_eq(at, 1e-5) && (eye.depth(point) - 7.0).abs() < 1e-5);
        assert!((along(Vec2::ZERO, 7.0).distance(along(Vec2::Y, 7.0)) - eye.height_at(7.0)).abs() < 1e-5);
        assert_eq!(eye.project(along(at, -1.0)), None);
    }

    #[test]
    fn an_orthographic_eye_keeps_size_and_place_at_every_depth_and_cuts_where_the_camera_does() {
        let (height, near, far) = (Some(4.0), Some(99_999.0), Some(100_001.0));
        let camera = Camera { height, near, far, ..Camera::new(Vec3::Z * 1e5, Vec3::ZERO) };
        let eye = camera.eye(Some(Bounds { min: Vec3::splat(-2.0), max: Vec3::splat(2.0) }), 2.0);
        assert!(eye.position.z < 20.0 && eye.camera_position() == camera.position);
        for (z, depth) in [(1.0, 1.0), (0.0, 0.5), (-1.0, 0.0)] {
            let point = Vec3::new(2.0, 1.0, z);
            assert!(project(&eye, point).abs_diff_eq(Vec3::new(0.5, -0.5, depth), 1e-5));
            assert_eq!(eye.project(point), Some(Vec2::new(0.75, 0.25)));
            let (start, step) = eye.line_of_sight(Vec2::new(0.75, 0.25));
            assert!((start + step * eye.depth(point)).abs_diff_eq(point, 1e-5));
        }
        let is_seen = |point: Vec3| eye.planes().iter().all(|plane| plane.dot(point.extend(1.0)) >= 0.0);
        let points = [Vec3::new(3.9, -1.9, 0.9), Vec3::X * 4.1, Vec3::Y * 2.1, Vec3::Z * 1.1, Vec3::Z * -1.1];
        assert_eq!(points.map(is_seen), [true, false, false, false, false]);
    }

    #[test]
    fn looking_straight_down_keeps_x_to_the_right() {
        assert_eq!(Camera::new(Vec3::Y, Vec3::ZERO).axes(), Mat3::from_cols(Vec3::X, -Vec3::Z, Vec3::Y));
    }

    #[test]
    fn framing_shows_every_corner_at_any_size_and_shape() {
        for (size, aspect) in [(Vec3::splat(1e-4), 1.8), (Vec3::new(9e4, 1.0, 1.0), 0.3), (Vec3::Y, 1.0)] {
            let bounds = Bounds { min: size, max: size * 2.0 };
            for height in [None, Some(1.0)] {
                let camera =
                    Camera { height, ..Camera::framing(bounds, aspect) }.moved_to_frame(bounds, aspect);
                let corners =
                    bounds.corners().map(|corner| project(&camera.eye(Some(bounds), aspect), corner));
                assert!(corners.iter().all(|c| c.abs().max_element() < 1.0 && c.z > 0.0), "{size}");
                assert!(corners.iter().any(|c| c.truncate().abs().max_element() > 0.85), "{size} is tiny");
            }
        }
    }
}
