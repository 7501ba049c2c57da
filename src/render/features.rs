//! The specialisation constants of `shaders/include/features.glsl`.

use glam::Vec3;

use crate::scene::{
    AlphaMode, Attenuation, BackFaces, ColorSpace, LightKind, Material, Mesh, RenderSettings, Scene, Tonemap,
};

/// What a scene's lights use. Those that are off count too, so that switching one never builds a pipeline.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct LightFeatures {
    pub directional: bool,
    pub spots: bool,
    pub attenuation: bool,
    pub ambient: bool,
    /// Some lights are evaluated by every pixel.
    pub plain: bool,
    /// Lights with a range are culled into lists.
    pub lists: bool,
    /// Lights with no range are grouped. This chooses a shader, and is no constant.
    pub groups: bool,
}

/// What the lit pass writes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Output {
    #[default]
    Display,
    Radiance,
    Normals,
    Counts,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Features {
    pub lights: LightFeatures,
    pub output: Output,
    pub settings: RenderSettings,
    /// Only some pixels get the plain lights.
    pub is_sampled: bool,
}

impl LightFeatures {
    /// Leaves the last three to the caller.
    pub fn of(scene: &Scene) -> Self {
        let mut features = Self::default();
        for light in &scene.lights {
            let is_directional = light.kind == LightKind::Directional;
            features.directional |= is_directional;
            features.spots |= light.kind == LightKind::Spot;
            features.attenuation |= !is_directional && light.attenuation != Attenuation::INVERSE_SQUARE;
            features.ambient |= light.ambient != Vec3::ZERO;
        }
        for swarm in &scene.swarms {
            features.spots |= swarm.spot_share > 0.0;
            features.attenuation |= swarm.attenuation != Attenuation::INVERSE_SQUARE;
        }
        features
    }

    pub fn constants(self) -> Vec<u32> {
        let Self { directional, spots, attenuation, ambient, plain, lists, groups: _ } = self;
        [directional, spots, attenuation, ambient, plain, lists].map(u32::from).into()
    }

    pub fn needs_clusters(self) -> bool {
        self.lists || self.groups
    }
}

impl Features {
    pub fn constants(&self) -> Vec<u32> {
        let mut constants = self.lights.constants();
        constants.push(self.output as u32);
        constants.push(u32::from(self.settings.color_space == ColorSpace::Linear));
        constants.push(u32::from(self.settings.tonemap == Tonemap::Neutral));
        constants.push(u32::from(self.is_sampled));
        constants
    }

    pub fn constants_for(&self, material: &Material, mesh: &Mesh) -> Vec<u32> {
        let mut constants = self.constants();
        constants.extend(material.maps().map(|map| u32::from(map.is_some())));
        let switches = [
            mesh.has_colors,
            material.specular * material.reflectance != Vec3::ZERO,
            !material.unlit,
            matches!(material.alpha_mode, AlphaMode::Cutout(_)),
            material.is_transparent(),
            material.emissive != Vec3::ZERO,
            material.back_faces == BackFaces::Flipped,
        ];
        constants.extend(switches.map(u32::from));
        constants
    }
}
