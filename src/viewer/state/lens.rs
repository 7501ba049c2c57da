//! Between the world and the window.

use glam::{Vec2, Vec3};

use crate::scene::{Eye, Ray};

/// Window positions are in points from the top left.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lens {
    pub eye: Eye,
    pub size: Vec2,
}

impl Lens {
    pub fn depth(&self, point: Vec3) -> f32 {
        self.eye.depth(point)
    }

    /// `None` behind the camera.
    pub fn project(&self, point: Vec3) -> Option<Vec2> {
        Some(self.eye.project(point)? * self.size)
    }

    /// The part of a line that is in view.
    pub fn project_line(&self, mut from: Vec3, mut to: Vec3) -> Option<[Vec2; 2]> {
        // The far plane is left out: an outline is of use beyond it too.
        for plane in &self.eye.planes()[..5] {
            let (a, b) = (plane.dot(from.extend(1.0)), plane.dot(to.extend(1.0)));
            match (a < 0.0, b < 0.0) {
                (true, true) => return None,
                (true, false) => from = from.lerp(to, a / (a - b)),
                (false, true) => to = from.lerp(to, a / (a - b)),
                (false, false) => {}
            }
        }
        Some([self.project(from)?, self.project(to)?])
    }

    pub fn ray(&self, at: Vec2) -> Ray {
        Ray::through(&self.eye, at / self.size)
    }

    /// The length in the world, at the depth of `point`, of one point of the window.
    pub fn grain(&self, point: Vec3) -> f32 {
        self.eye.height_at(self.depth(point).abs()) / self.size.y
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::{Camera, Degrees};

    #[test]
    fn a_line_that_passes_the_camera_is_cut_at_the_windows_edge() {
        let camera = Camera { fov: Degrees(90.0), ..Camera::new(Vec3::ZERO, Vec3::NEG_Z) };
        let lens = Lens { eye: camera.eye(None, 1.0), size: Vec2::splat(100.0) };
        let [from, to] = lens.project_line(Vec3::new(0.0, 1.0, -2.0), Vec3::new(0.0, 1.0, 5.0)).unwrap();
        assert!(from.abs_diff_eq(Vec2::new(50.0, 25.0), 1e-3) && to.abs_diff_eq(Vec2::new(50.0, 0.0), 1e-3));
        assert_eq!(lens.project_line(Vec3::Z, Vec3::ONE), None);
    }
}
