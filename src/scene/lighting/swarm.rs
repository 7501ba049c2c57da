//! Many lights from one seed. `shaders/include/lights/swarm.glsl` makes the same lights on the device.

use std::f32::consts::TAU;

use glam::Vec3;

use super::light::level_circle;
use crate::scene::{Attenuation, Bounds, Degrees, Exact, Light, LightKind, Seconds};

/// Many lights of many colours from one seed. A seed gives the same lights in every release.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Swarm {
    /// What the editor calls it.
    pub name: Option<String>,
    /// A swarm that is off adds nothing.
    pub enabled: bool,
    /// How many lights.
    pub count: u32,
    /// Chooses their places, colours and directions.
    pub seed: u32,
    /// One corner of the box that holds the lights' homes.
    pub min: Vec3,
    /// The opposite corner.
    pub max: Vec3,
    /// The share of lights that are spots, from 0 to 1.
    pub spot_share: f32,
    /// The radius of the level circle that each light flies around its home.
    pub drift: f32,
    /// The time of one circle.
    pub period: Seconds,
    /// Each light has one of these, all equally likely; if there are none, any hue. At most 65,536.
    pub colors: Vec<Vec3>,
    /// Each light's [`Light::intensity`].
    pub intensity: f32,
    /// Each light's [`Light::attenuation`].
    pub attenuation: Attenuation,
    /// Each light's [`Light::range`].
    pub range: Option<f32>,
    /// Each spot's [`Light::inner_angle`].
    pub inner_angle: Degrees,
    /// Each spot's [`Light::outer_angle`].
    pub outer_angle: Degrees,
    /// Each light's [`Light::casts_shadows`].
    pub casts_shadows: bool,
    /// Each light's [`Light::radius`].
    pub radius: f32,
    /// Each light's [`Light::visible`].
    pub visible: bool,
    pub(crate) exact_min: Exact,
    pub(crate) exact_max: Exact,
}

impl Swarm {
    /// `count` still point lights in the box between `min` and `max`.
    pub fn new(count: u32, min: Vec3, max: Vec3) -> Self {
        let Light { intensity, attenuation, range, inner_angle, outer_angle, .. } = Light::point(Vec3::ZERO);
        Self {
            name: None,
            enabled: true,
            count,
            seed: 0,
            min,
            max,
            spot_share: 0.0,
            drift: 0.0,
            period: Seconds(10.0),
            colors: Vec::new(),
            intensity,
            attenuation,
            range,
            inner_angle,
            outer_angle,
            casts_shadows: true,
            radius: 0.0,
            visible: false,
            exact_min: Exact::default(),
            exact_max: Exact::default(),
        }
    }

    /// Light number `index` as it is at `time`.
    pub fn light(&self, index: u32, time: Seconds) -> Light {
        let bits = |k: u64| {
            let state = (u64::from(self.seed) << 32).wrapping_add(8 * u64::from(index) + k);
            split_mix_64(state) >> 40
        };
        let u = |k| bits(k) as f32 / (1 << 24) as f32;
        let any_hue =
            || (Vec3::new(0.0, 2.0 / 3.0, 1.0 / 3.0) + u(3)).map(|hue| 0.5 + 0.5 * (TAU * hue).cos());
        // In integers, since a product of floats can round up to the next colour.
        let listed = self.colors.get(((bits(3) * self.colors.len() as u64) >> 24) as usize);
        let home = self.min + (self.max - self.min) * Vec3::new(u(0), u(1), u(2));
        Light {
            kind: if u(5) < self.spot_share { LightKind::Spot } else { LightKind::Point },
            position: home + self.drift * level_circle(u(4) + time.phase(self.period)),
            color: listed.copied().unwrap_or_else(any_hue),
            direction: Vec3::new(2.0 * u(6) - 1.0, -1.0, 2.0 * u(7) - 1.0).normalize(),
            ..self.template()
        }
    }

    /// A spot with all that the swarm's lights have in common.
    pub(crate) fn template(&self) -> Light {
        let Self { enabled, intensity, attenuation, range, inner_angle, outer_angle, casts_shadows, .. } =
            *self;
        Light {
            enabled,
            intensity,
            attenuation,
            range,
            inner_angle,
            outer_angle,
            casts_shadows,
            radius: self.radius,
            visible: self.visible,
            ..Light::new(LightKind::Spot)
        }
    }

    /// The box that no light ever leaves.
    pub(crate) fn bounds(&self) -> Bounds {
        let drift = Vec3::new(1.0, 0.0, 1.0) * self.drift.abs();
        Bounds { min: self.min.min(self.max) - drift, max: self.min.max(self.max) + drift }
    }
}

fn split_mix_64(state: u64) -> u64 {
    let z = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let z = (z ^ (z >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ (z >> 31)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_light_of_seed_zero_follows_from_split_mix_64s_published_first_output() {
        assert_eq!(split_mix_64(0), 0xE220_A839_7B1D_CDAF);
        let light = Swarm::new(1, Vec3::ZERO, Vec3::ONE).light(0, Seconds(0.0));
        assert_eq!(light.position.x, 0xE2_20A8 as f32 / 16_777_216.0);
    }

    #[test]
    fn a_listed_colour_is_chosen_exactly_and_changes_nothing_else() {
        let hues = Swarm { seed: 7, casts_shadows: false, ..Swarm::new(1000, Vec3::ZERO, Vec3::ONE) };
        let light = |colors: u32, index| {
            let colors = (0..colors).map(|number| Vec3::splat(number as f32)).collect();
            Swarm { colors, ..hues.clone() }.light(index, Seconds(1.0))
        };
        // Worked out with unbounded integers. Single precision would give the last as 56135.
        assert_eq!(
            [0, 1, 2, 3, 4, 5, 6, 7].map(|index| light(3, index).color.x as u32),
            [2, 0, 0, 1, 0, 2, 0, 2]
        );
        assert_eq!(light(65_535, 14).color.x, 56134.0);
        assert_eq!(light(1, 5), Light { color: Vec3::ZERO, ..hues.light(5, Seconds(1.0)) });
        assert!(!light(1, 5).casts_shadows);
    }
}
