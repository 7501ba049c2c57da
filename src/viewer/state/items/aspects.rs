//! Which of a light's values count, and changes of one that others have to follow.

use std::f32::consts::PI;
use std::sync::Arc;

use glam::{Vec2, Vec3};

use super::placing;
use crate::scene::{AreaShape, Light, LightKind, Profile, Shading, Strength};
use crate::viewer::state::rounded;

/// What a light's strength is given in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Intensity,
    Candela,
    Lumens,
    Lux,
}

impl Unit {
    /// With the light's strength in it.
    pub fn of(light: &Light) -> (Self, f32) {
        match (light.strength, light.used_profile()) {
            (Some(Strength::Candela(value)), _) => (Self::Candela, value),
            (Some(Strength::Lumens(value)), _) => (Self::Lumens, value),
            (Some(Strength::Lux(value)), _) => (Self::Lux, value),
            (Some(Strength::OfProfile), Some(profile)) => (Self::Candela, profile.peak_candela()),
            (Some(Strength::OfProfile) | None, _) => (Self::Intensity, light.intensity),
        }
    }

    /// A cone of no width sends out no lumens, however bright it is.
    pub fn all_for(light: &Light, shading: Shading) -> impl Iterator<Item = Self> + use<> {
        let units: &[_] = match light.kind {
            LightKind::Directional => &[Self::Intensity, Self::Lux],
            _ if Self::Lumens.per_intensity(light, shading) > 1e-9 => {
                &[Self::Intensity, Self::Candela, Self::Lumens]
            }
            _ => &[Self::Intensity, Self::Candela],
        };
        units.iter().copied()
    }

    /// How many of it `light` would have at an intensity of 1.
    pub fn per_intensity(self, light: &Light, shading: Shading) -> f32 {
        match self {
            Self::Intensity => 1.0,
            Self::Candela | Self::Lux => PI,
            Self::Lumens => PI * light.lumens_per_candela(shading) as f32,
        }
    }

    /// A file holds one strength, so beside any other the intensity is left at its default.
    pub fn set(self, light: &mut Light, value: f32) {
        (light.strength, light.intensity) = match self {
            Self::Intensity => (None, value),
            Self::Candela => (Some(Strength::Candela(value)), 1.0),
            Self::Lumens => (Some(Strength::Lumens(value)), 1.0),
            Self::Lux => (Some(Strength::Lux(value)), 1.0),
        };
    }

    /// Keeps the light as bright as it is, to four digits.
    pub fn convert(self, light: &mut Light, shading: Shading) {
        let value = light.peak_intensity(shading) * self.per_intensity(light, shading);
        self.set(light, rounded(value, value / 1000.0));
    }
}

pub fn has_direction(light: &Light) -> bool {
    light.kind != LightKind::Point || light.profile.is_some()
}

/// Whether turning it about its direction changes anything.
pub fn has_roll(light: &Light) -> bool {
    let is_round = light.shape == AreaShape::Disc && light.size.x == light.size.y;
    (light.kind == LightKind::Area && !is_round)
        || light.slide().is_some()
        || light.used_profile().is_some_and(|profile| profile.finest_steps().1.is_some())
}

/// Its strength goes over to a unit that the new kind has. `scale` is a length that is typical of the scene.
pub fn change_kind(light: &mut Light, kind: LightKind, scale: f32, shading: Shading) {
    if light.strength.is_some() && (kind == LightKind::Directional) != (light.kind == LightKind::Directional)
    {
        if kind == LightKind::Directional { Unit::Lux } else { Unit::Candela }.convert(light, shading);
    }
    let has_no_size = light.size == Vec2::ONE || light.size.min_element() == 0.0;
    if kind == LightKind::Area && has_no_size {
        light.size = Vec2::splat(placing::round_size((2.0 * light.radius).max(scale / 10.0)));
    }
    light.kind = kind;
    give_a_direction(light);
}

/// The light keeps its strength, unless that is its profile's own and there is a new one to take it from.
pub fn change_profile(light: &mut Light, profile: Option<Arc<Profile>>, shading: Shading) {
    if profile.is_none() {
        follow_profile(light, false, shading);
    }
    light.profile = profile;
    give_a_direction(light);
}

/// Gives the light the candela that its profile's file states, or makes those its own.
pub fn follow_profile(light: &mut Light, follows: bool, shading: Shading) {
    if follows {
        (light.strength, light.intensity) = (Some(Strength::OfProfile), 1.0);
    } else if light.strength == Some(Strength::OfProfile) {
        Unit::Candela.convert(light, shading);
    }
}

/// A plain point light may have none.
fn give_a_direction(light: &mut Light) {
    if light.direction == Vec3::ZERO {
        light.direction = Vec3::NEG_Y;
    }
}
