//! What a scene's lights need of the shaders; see `features.glsl`.

use glam::Vec3;
use rayon::prelude::*;

use super::listed::LIGHTS_PER_PIECE;
use super::modulations::{profile_of, slide_of};
use crate::render::shaders::{Constants, WHOLE_LIGHT};
use crate::scene::{Attenuation, Light, LightKind, Swarm};

const MOST_WHOLE_LIGHTS: u32 = 8192;

/// Lights that are off count too, so that switching one never builds a pipeline.
#[derive(Clone, Copy, Default)]
pub(in crate::render) struct Features {
    directional: bool,
    spots: bool,
    attenuation: bool,
    ambient: bool,
    pub visible: bool,
    profiles: bool,
    slides: bool,
    swarm_colors: bool,
    traits: bool,
    pub sizes: bool,
    areas: bool,
    pub casts_shadows: bool,
    pub unbounded_cast_shadows: bool,
}

impl Features {
    pub(super) fn of(listed: &[Light], swarms: &[Swarm]) -> Self {
        let of_swarm = |swarm: &Swarm| Self {
            spots: swarm.spot_share > 0.0,
            swarm_colors: !swarm.colors.is_empty(),
            ..Self::of_light(&swarm.template())
        };
        let listed = listed.par_iter().with_min_len(LIGHTS_PER_PIECE).map(Self::of_light);
        swarms.iter().map(of_swarm).fold(listed.reduce(Self::default, Self::union), Self::union)
    }

    fn of_light(light: &Light) -> Self {
        let is_local = light.kind != LightKind::Directional;
        let has_size = light.has_size();
        Self {
            directional: !is_local,
            spots: matches!(light.kind, LightKind::Spot | LightKind::Area),
            attenuation: is_local && light.attenuation != Attenuation::INVERSE_SQUARE,
            ambient: light.ambient != Vec3::ZERO,
            visible: light.visible,
            profiles: profile_of(light).is_some(),
            slides: slide_of(light).is_some(),
            swarm_colors: false,
            traits: has_size || light.visible || light.profile.is_some() || light.texture.is_some(),
            sizes: has_size,
            areas: light.kind == LightKind::Area,
            casts_shadows: light.casts_shadows,
            unbounded_cast_shadows: light.casts_shadows && is_local && light.range.is_none(),
        }
    }

    fn union(self, other: Self) -> Self {
        Self {
            directional: self.directional | other.directional,
            spots: self.spots | other.spots,
            attenuation: self.attenuation | other.attenuation,
            ambient: self.ambient | other.ambient,
            visible: self.visible | other.visible,
            profiles: self.profiles | other.profiles,
            slides: self.slides | other.slides,
            swarm_colors: self.swarm_colors | other.swarm_colors,
            traits: self.traits | other.traits,
            sizes: self.sizes | other.sizes,
            areas: self.areas | other.areas,
            casts_shadows: self.casts_shadows | other.casts_shadows,
            unbounded_cast_shadows: self.unbounded_cast_shadows | other.unbounded_cast_shadows,
        }
    }

    /// `count` lights have these features.
    pub fn specialise(self, count: u32, constants: Constants) -> Constants {
        Constants {
            has_directional: self.directional,
            has_spots: self.spots,
            has_attenuation: self.attenuation,
            has_light_ambient: self.ambient,
            has_profiles: self.profiles,
            has_slides: self.slides,
            has_swarm_colors: self.swarm_colors,
            has_light_traits: self.traits,
            has_sizes: self.sizes,
            has_areas: self.areas,
            // A few lights are kept whole, for RenderDoc to show; very many cost time by the byte.
            texels_per_light: match () {
                () if count <= MOST_WHOLE_LIGHTS || self.traits => WHOLE_LIGHT,
                () if self.ambient => 5,
                () if self.attenuation || self.casts_shadows => 4,
                () if self.spots || self.directional => 3,
                () => 2,
            },
            ..constants
        }
    }
}
