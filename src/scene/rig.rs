//! The lights that a model gets when it brings none.

use glam::Vec3;

use super::{Light, Scene};

impl Scene {
    /// Adds key, fill and back lights and some ambient light. They are directional, so they suit a
    /// model of any size, and no side of it is left black.
    pub(crate) fn add_default_rig(&mut self) {
        let rig = [
            ("key", Vec3::new(0.35, -0.8, -0.5), Vec3::new(1.0, 0.96, 0.9), 0.95),
            ("fill", Vec3::new(-0.9, 0.15, -0.3), Vec3::new(0.85, 0.9, 1.0), 0.2),
            ("back", Vec3::new(0.25, -0.1, 0.95), Vec3::ONE, 0.4),
        ];
        self.lights.extend(rig.map(|(name, direction, color, intensity)| Light {
            name: Some(name.into()),
            color,
            intensity,
            ..Light::directional(direction)
        }));
        self.ambient.intensity = 0.1;
        self.render.background = Vec3::new(0.02, 0.022, 0.028);
    }
}
