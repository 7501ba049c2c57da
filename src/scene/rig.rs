//! The lights that a model gets when it brings none.

use glam::Vec3;

use super::{Light, LightKind, Scene};

/// The name, direction, colour and intensity of each.
const RIG: [(&str, Vec3, Vec3, f32); 3] = [
    ("key", Vec3::new(0.35, -0.8, -0.5), Vec3::new(1.0, 0.96, 0.9), 0.95),
    ("fill", Vec3::new(-0.9, 0.15, -0.3), Vec3::new(0.85, 0.9, 1.0), 0.2),
    ("back", Vec3::new(0.25, -0.1, 0.95), Vec3::ONE, 0.4),
];

impl Scene {
    /// Whether `light` is one of ours, and not the user's.
    pub(crate) fn is_rig(&self, light: &Light) -> bool {
        let has_its_name = RIG.iter().any(|(name, ..)| light.name.as_deref() == Some(name));
        self.has_rig && light.kind == LightKind::Directional && has_its_name
    }

    /// Adds key, fill and back lights and some ambient light. They are directional, so they suit a
    /// model of any size, and no side of it is left black.
    pub(crate) fn add_default_rig(&mut self) {
        self.has_rig = true;
        self.lights.extend(RIG.map(|(name, direction, color, intensity)| Light {
            name: Some(name.into()),
            color,
            intensity,
            ..Light::directional(direction)
        }));
        self.ambient.intensity = 0.1;
        self.render.background = Vec3::new(0.02, 0.022, 0.028);
    }
}
