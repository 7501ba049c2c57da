//! The camera as users describe it, and as a frame needs it. Only this file knows that it has perspective.

use glam::{Mat3, Mat4, Vec2, Vec3, Vec4};

use super::{Bounds, Degrees};

/// A perspective camera.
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
    /// Nothing nearer is drawn; `None` suits it to the scene.
    pub near: Option<f32>,
    /// Nothing farther is drawn; `None` draws to infinity.
    pub far: Option<f32>,
}

impl Camera {
    /// A camera at `position` that looks at `target`, with a field of view of 45°.
    pub fn new(position: Vec3, target: Vec3) -> Self {
        Self { position, target, up: Vec3::Y, fov: Degrees(45.0), near: None, far: None }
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
        let slope = self.half_view(aspect) / MARGIN;
        let distance_to_show = |corner: Vec3| {
            let local = axes.transpose() * (corner - bounds.center());
            local.z + (local.truncate().abs() / slope).max_element()
        };
        let distance = bounds.corners().map(distance_to_show).into_iter().fold(bounds.radius(), f32::max);
        Self { position: bounds.center() + axes.z_axis * distance, target: bounds.center(), ..self }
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
        2.0 * self.half_view(1.0).y * self.position.distance(self.target)
    }

    fn half_view(&self, aspect: f32) -> Vec2 {
        Vec2::new(aspect, 1.0) * (self.fov.radians() / 2.0).tan()
    }

    /// The camera with every default filled in, for a scene within `bounds`.
    pub(crate) fn eye(&self, bounds: Option<Bounds>, aspect: f32) -> Eye {
        // Reversed floating-point depth loses next to nothing to a close near plane.
        let scale = bounds.map_or(1.0, |bounds| bounds.radius()).min(self.position.distance(self.target));
        let suitable_near = (scale * 1e-3).max(1e-9).min(self.far.unwrap_or(f32::MAX) / 2.0);
        Eye {
            position: self.position,
            axes: self.axes(),
            half_view: self.half_view(aspect),
            near: self.near.unwrap_or(suitable_near),
            far: self.far,
        }
    }
}

/// A camera for one picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Eye {
    pub position: Vec3,
    /// Right, up and backwards.
    pub axes: Mat3,
    /// Half the width and height of the view at a depth of 1.
    pub half_view: Vec2,
    pub near: f32,
    pub far: Option<f32>,
}

impl Eye {
    pub fn forward(&self) -> Vec3 {
        -self.axes.z_axis
    }

    /// How far `point` lies ahead.
    pub fn depth(&self, point: Vec3) -> f32 {
        (point - self.position).dot(self.forward())
    }

    /// How much it sees from bottom to top at `depth`.
    pub fn height_at(&self, depth: f32) -> f32 {
        2.0 * self.half_view.y * depth
    }

    /// From `point` back along its line of sight, as far as a depth of 0.
    pub fn back_from(&self, point: Vec3) -> Vec3 {
        self.position - point
    }

    /// Where the line of sight through `at` has a depth of 0, and its [`Self::ray`].
    pub fn line_of_sight(&self, at: Vec2) -> (Vec3, Vec3) {
        (self.position, self.ray(at))
    }

    /// The `at` whose line of sight meets `point`. `None` behind the eye.
    pub fn project(&self, point: Vec3) -> Option<Vec2> {
        let local = self.axes.transpose() * (point - self.position);
        let centered = Vec2::new(local.x, -local.y) / -local.z / self.half_view;
        (local.z < 0.0).then(|| (centered + 1.0) / 2.0)
    }

    /// The centre, axis and radius of the circle that outlines a sphere. `None` from inside.
    pub fn silhouette(&self, center: Vec3, radius: f32) -> Option<(Vec3, Vec3, f32)> {
        let back = self.back_from(center);
        let share = radius * radius / back.length_squared();
        (share < 1.0).then(|| (center + back * share, back.normalize(), radius * (1.0 - share).sqrt()))
    }

    /// From the eye through `at`, which runs from (0, 0) at the top left of the picture to (1, 1).
    /// Its length is such that it advances by 1 in depth.
    pub fn ray(&self, at: Vec2) -> Vec3 {
        self.axes * ((at * 2.0 - 1.0) * self.half_view * Vec2::new(1.0, -1.0)).extend(-1.0)
    }

    /// How [`Self::ray`] changes from one pixel to the next, rightwards and downwards.
    pub(crate) fn ray_steps(&self, picture: Vec2) -> [Vec3; 2] {
        let pixel = 2.0 * self.half_view / picture;
        [self.axes.x_axis * pixel.x, self.axes.y_axis * -pixel.y]
    }

    /// Whether it sees `bounds` from outside, with none of them cut off by the near plane.
    pub(crate) fn is_clear_of(&self, bounds: Bounds) -> bool {
        bounds.distance_to(self.position) > 2.0 * self.near * self.half_view.extend(1.0).length()
    }

    /// About the most of the picture that `bounds` can cover, from 0 to 1.
    pub(crate) fn share_of_view(&self, bounds: Bounds) -> f32 {
        let nearest = (self.depth(bounds.center()) - bounds.radius()).max(self.near);
        (bounds.radius() / nearest / self.half_view).min(Vec2::ONE).element_product()
    }

    /// From a position relative to the eye to clip space: Y points down, and depth runs from 1 at
    /// the near plane to 0 at the far one, which is where floats are densest.
    pub fn clip_from_relative(&self) -> Mat4 {
        let bias = self.far.map_or(0.0, |far| self.near / (far - self.near));
        let projection = Mat4::from_cols(
            Vec4::X / self.half_view.x,
            Vec4::NEG_Y / self.half_view.y,
            Vec4::new(0.0, 0.0, bias, -1.0),
            Vec4::Z * self.near * (1.0 + bias),
        );
        projection * Mat4::from_mat3(self.axes.transpose())
    }

    /// The left, right, bottom, top, near and far planes. A point is inside all where
    /// `plane.xyz · point + plane.w` is at least 0.
    pub fn planes(&self) -> [Vec4; 6] {
        let plane = |normal: Vec3, offset: f32| {
            let normal = self.axes * normal.normalize();
            normal.extend(offset - normal.dot(self.position))
        };
        let Vec2 { x, y } = self.half_view;
        [
            plane(Vec3::new(1.0, 0.0, -x), 0.0),
            plane(Vec3::new(-1.0, 0.0, -x), 0.0),
            plane(Vec3::new(0.0, 1.0, -y), 0.0),
            plane(Vec3::new(0.0, -1.0, -y), 0.0),
            plane(Vec3::NEG_Z, -self.near),
            self.far.map_or(Vec4::W, |far| plane(Vec3::Z, far)),
        ]
    }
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
    fn looking_straight_down_keeps_x_to_the_right() {
        assert_eq!(Camera::new(Vec3::Y, Vec3::ZERO).axes(), Mat3::from_cols(Vec3::X, -Vec3::Z, Vec3::Y));
    }

    #[test]
    fn framing_shows_every_corner_at_any_size_and_shape() {
        for (size, aspect) in [(Vec3::splat(1e-4), 1.8), (Vec3::new(9e4, 1.0, 1.0), 0.3), (Vec3::Y, 1.0)] {
            let bounds = Bounds { min: size, max: size * 2.0 };
            let eye = Camera::framing(bounds, aspect).eye(Some(bounds), aspect);
            let corners = bounds.corners().map(|corner| project(&eye, corner));
            assert!(corners.iter().all(|c| c.abs().max_element() < 1.0 && c.z > 0.0), "{size}");
            assert!(corners.iter().any(|c| c.truncate().abs().max_element() > 0.85), "{size} is tiny");
        }
    }
}
