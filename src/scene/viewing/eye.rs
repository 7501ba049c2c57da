//! The camera as a frame needs it. Only this file and `camera.rs` know what kind of projection it has.

use glam::{DVec3, DVec4, Mat3, Mat4, Vec2, Vec3, Vec4};

use crate::scene::Bounds;

/// A camera for one picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Eye {
    /// Where depths are measured from.
    pub position: Vec3,
    /// How far that lies ahead of the camera; see [`crate::scene::Camera::eye`].
    pub advance: f32,
    /// Right, up and backwards.
    pub axes: Mat3,
    /// Half the width and height of the view at a depth of 1.
    pub half_view: Vec2,
    pub is_orthographic: bool,
    pub near: f32,
    /// An orthographic eye always has one.
    pub far: Option<f32>,
}

impl Eye {
    pub fn forward(&self) -> Vec3 {
        -self.axes.z_axis
    }

    pub fn camera_position(&self) -> Vec3 {
        self.position - self.forward() * self.advance
    }

    /// How far `point` lies ahead.
    pub fn depth(&self, point: Vec3) -> f32 {
        (point - self.position).dot(self.forward())
    }

    /// How many times larger the view is at `depth` than at a depth of 1.
    fn spread(&self, depth: f32) -> f32 {
        if self.is_orthographic { 1.0 } else { depth }
    }

    /// How much it sees from bottom to top at `depth`.
    pub fn height_at(&self, depth: f32) -> f32 {
        2.0 * self.half_view.y * self.spread(depth)
    }

    /// From `point` back along its line of sight, as far as a depth of 0.
    pub fn back_from(&self, point: Vec3) -> Vec3 {
        if self.is_orthographic { self.axes.z_axis * self.depth(point) } else { self.position - point }
    }

    /// Where the line of sight through `at` has a depth of 0, and the step along it that adds 1 to the depth.
    /// `at` runs from (0, 0) at the top left of the picture to (1, 1).
    pub fn line_of_sight(&self, at: Vec2) -> (Vec3, Vec3) {
        if self.is_orthographic {
            (self.position + self.ray(at), self.forward())
        } else {
            (self.position, self.ray(at))
        }
    }

    /// The `at` whose line of sight meets `point`. `None` behind the eye.
    pub fn project(&self, point: Vec3) -> Option<Vec2> {
        let local = self.axes.transpose() * (point - self.position);
        let centered = Vec2::new(local.x, -local.y) / self.spread(-local.z) / self.half_view;
        (local.z < 0.0).then(|| (centered + 1.0) / 2.0)
    }

    /// `point` as (x, y, depth, w), where x / w and y / w run from −1 to 1 over the picture, with Y up.
    pub fn homogeneous(&self, point: DVec3) -> DVec4 {
        let local = self.axes.as_dmat3().transpose() * (point - self.position.as_dvec3());
        let across = local.truncate() / self.half_view.as_dvec2();
        across.extend(-local.z).extend(if self.is_orthographic { 1.0 } else { -local.z })
    }

    /// It falls with `depth`, and changes evenly across the picture of any flat surface.
    pub fn nearness(&self, depth: f64) -> f64 {
        if self.is_orthographic { -depth } else { depth.recip() }
    }

    /// The centre, axis and radius of the circle that outlines a sphere. `None` from inside.
    pub fn silhouette(&self, center: Vec3, radius: f32) -> Option<(Vec3, Vec3, f32)> {
        if self.is_orthographic {
            return Some((center, self.axes.z_axis, radius));
        }
        let back = self.back_from(center);
        let share = radius * radius / back.length_squared();
        (share < 1.0).then(|| (center + back * share, back.normalize(), radius * (1.0 - share).sqrt()))
    }

    /// From the eye to what it sees at `at`: at a depth of 1 in perspective, and else at a depth of 0.
    pub fn ray(&self, at: Vec2) -> Vec3 {
        let backwards = if self.is_orthographic { 0.0 } else { -1.0 };
        self.axes * ((at * 2.0 - 1.0) * self.half_view * Vec2::new(1.0, -1.0)).extend(backwards)
    }

    /// How [`Self::ray`] changes from one pixel to the next, rightwards and downwards.
    pub fn ray_steps(&self, picture: Vec2) -> [Vec3; 2] {
        let pixel = 2.0 * self.half_view / picture;
        [self.axes.x_axis * pixel.x, self.axes.y_axis * -pixel.y]
    }

    /// Whether it sees `bounds` from outside, with none of them cut off by the near plane.
    pub fn is_clear_of(&self, bounds: Bounds) -> bool {
        if self.is_orthographic {
            return self.depth(bounds.center()) - bounds.reach_along(self.forward()) > 2.0 * self.near;
        }
        bounds.distance_to(self.position) > 2.0 * self.near * self.half_view.extend(1.0).length()
    }

    /// About the most of the picture that `bounds` can cover, from 0 to 1.
    pub fn share_of_view(&self, bounds: Bounds) -> f32 {
        let nearest = (self.depth(bounds.center()) - bounds.radius()).max(self.near);
        (bounds.radius() / self.spread(nearest) / self.half_view).min(Vec2::ONE).element_product()
    }

    /// From a position relative to the eye to clip space: Y points down, and depth runs from 1 at
    /// the near plane to 0 at the far one, which is where floats are densest.
    pub fn clip_from_relative(&self) -> Mat4 {
        let (from_z, from_w) = match self.far {
            Some(far) if self.is_orthographic => {
                let per_depth = (far - self.near).recip();
                (Vec4::Z * per_depth, Vec4::new(0.0, 0.0, far * per_depth, 1.0))
            }
            far => {
                let bias = far.map_or(0.0, |far| self.near / (far - self.near));
                (Vec4::new(0.0, 0.0, bias, -1.0), Vec4::Z * self.near * (1.0 + bias))
            }
        };
        let projection =
            Mat4::from_cols(Vec4::X / self.half_view.x, Vec4::NEG_Y / self.half_view.y, from_z, from_w);
        projection * Mat4::from_mat3(self.axes.transpose())
    }

    /// The left, right, bottom, top, near and far planes. A point is inside all where
    /// `plane.xyz · point + plane.w` is at least 0.
    pub fn planes(&self) -> [Vec4; 6] {
        let plane = |normal: Vec3, offset: f32| {
            let normal = self.axes * normal.normalize();
            normal.extend(offset - normal.dot(self.position))
        };
        let side = |inwards: Vec3, half: f32| {
            if self.is_orthographic { plane(inwards, half) } else { plane(inwards.with_z(-half), 0.0) }
        };
        let Vec2 { x, y } = self.half_view;
        [
            side(Vec3::X, x),
            side(Vec3::NEG_X, x),
            side(Vec3::Y, y),
            side(Vec3::NEG_Y, y),
            plane(Vec3::NEG_Z, -self.near),
            self.far.map_or(Vec4::W, |far| plane(Vec3::Z, far)),
        ]
    }
}
