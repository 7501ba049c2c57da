//! The rows of the light list, and adding, copying and removing them.

use glam::{Vec2, Vec3};

use super::placing;
use crate::render::LightSource;
use crate::scene::{Attenuation, Bounds, Degrees, Light, LightKind, Scene, Swarm};
use crate::viewer::state::rounded;

/// A listed light or a whole swarm, by its index in the scene.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Entry {
    Light(usize),
    Swarm(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Addition {
    Light(LightKind),
    Swarm,
}

impl From<LightSource> for Entry {
    fn from(source: LightSource) -> Self {
        match source {
            LightSource::Listed { light, .. } => Self::Light(light),
            LightSource::Swarm { swarm, .. } => Self::Swarm(swarm),
        }
    }
}

impl Entry {
    pub fn count(scene: &Scene) -> usize {
        scene.lights.len() + scene.swarms.len()
    }

    /// Lights come first, then swarms.
    pub fn at_row(scene: &Scene, row: usize) -> Option<Self> {
        let entry = row.checked_sub(scene.lights.len()).map_or(Self::Light(row), Self::Swarm);
        entry.exists_in(scene).then_some(entry)
    }

    pub fn row(self, scene: &Scene) -> usize {
        match self {
            Self::Light(index) => index,
            Self::Swarm(index) => scene.lights.len() + index,
        }
    }

    pub fn exists_in(self, scene: &Scene) -> bool {
        match self {
            Self::Light(index) => index < scene.lights.len(),
            Self::Swarm(index) => index < scene.swarms.len(),
        }
    }

    pub fn name(self, scene: &Scene) -> String {
        let (name, kind, index) = match self {
            Self::Light(index) => {
                let Light { name, kind, .. } = &scene.lights[index];
                (name, Addition::Light(*kind), index)
            }
            Self::Swarm(index) => (&scene.swarms[index].name, Addition::Swarm, index),
        };
        name.clone().unwrap_or_else(|| format!("{} {}", kind.name(), index + 1))
    }

    pub fn is_enabled(self, scene: &Scene) -> bool {
        match self {
            Self::Light(index) => scene.lights[index].enabled,
            Self::Swarm(index) => scene.swarms[index].enabled,
        }
    }

    pub fn set_enabled(self, scene: &mut Scene, enabled: bool) {
        match self {
            Self::Light(index) => scene.lights[index].enabled = enabled,
            Self::Swarm(index) => scene.swarms[index].enabled = enabled,
        }
    }

    /// The copy goes last, so that the other lights keep their number keys.
    pub fn duplicate(self, scene: &mut Scene) -> Self {
        let renamed = |name: &Option<String>| name.as_ref().map(|name| format!("{name} copy"));
        match self {
            Self::Light(index) => {
                let light = &scene.lights[index];
                scene.lights.push(Light { name: renamed(&light.name), ..light.clone() });
                Self::Light(scene.lights.len() - 1)
            }
            Self::Swarm(index) => {
                // With the same seed every light would hide in its twin.
                let swarm = &scene.swarms[index];
                let seed = scene.swarms.iter().map(|each| each.seed).max().unwrap_or(0).wrapping_add(1);
                scene.swarms.push(Swarm { name: renamed(&swarm.name), seed, ..swarm.clone() });
                Self::Swarm(scene.swarms.len() - 1)
            }
        }
    }

    pub fn remove(self, scene: &mut Scene) {
        match self {
            Self::Light(index) => drop(scene.lights.remove(index)),
            Self::Swarm(index) => drop(scene.swarms.remove(index)),
        }
    }
}

impl Addition {
    pub const ALL: [Self; 5] = [
        Self::Light(LightKind::Point),
        Self::Light(LightKind::Spot),
        Self::Light(LightKind::Directional),
        Self::Light(LightKind::Area),
        Self::Swarm,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Light(LightKind::Point) => "Point",
            Self::Light(LightKind::Spot) => "Spot",
            Self::Light(LightKind::Area) => "Area",
            Self::Light(LightKind::Directional) => "Directional",
            Self::Swarm => "Swarm",
        }
    }

    /// Adds something that visibly lights `point` from `offset` away, whatever the scene's units.
    pub fn add_to(self, scene: &mut Scene, point: Vec3, offset: Vec3) -> Entry {
        let distance = offset.length();
        let tidy = |vector: Vec3| vector.map(|each| rounded(each, distance / 20.0));
        let two_digits = |value: f32| rounded(value, value / 10.0);
        let (position, intensity) =
            (tidy(point + offset), two_digits(Attenuation::INVERSE_SQUARE.divisor(distance)));
        let direction = (-offset / distance).map(|each| rounded(each, 0.011));
        // From `point` a bulb is some 4° across, and a panel some 20°.
        let (radius, side) = (placing::round_size(distance / 30.0), rounded(distance / 3.0, distance / 20.0));
        scene.lights.push(match self {
            Self::Light(LightKind::Point) => Light { intensity, radius, ..Light::point(position) },
            Self::Light(LightKind::Area) => {
                Light { intensity, size: Vec2::splat(side), ..Light::area(position, direction) }
            }
            Self::Light(LightKind::Spot) => Light {
                intensity,
                radius,
                inner_angle: Degrees(25.0),
                outer_angle: Degrees(35.0),
                ..Light::spot(position, direction)
            },
            Self::Light(LightKind::Directional) => Light {
                intensity: 0.5,
                position,
                angular_radius: Degrees(1.0),
                ..Light::directional(direction)
            },
            Self::Swarm => {
                let half = Vec3::new(3.0, 0.4, 3.0) * distance;
                let Bounds { min, max } = Bounds { min: position - half, max: position + half };
                scene.swarms.push(Swarm {
                    intensity: two_digits(intensity / 8.0),
                    radius: placing::round_size(distance / 100.0),
                    range: Some(two_digits(distance * 1.6)),
                    ..Swarm::new(100, tidy(min), tidy(max))
                });
                return Entry::Swarm(scene.swarms.len() - 1);
            }
        });
        Entry::Light(scene.lights.len() - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn additions_are_valid_and_as_bright_and_as_large_at_any_scale() {
        for scale in [1e-4, 1.0, 3e4] {
            let mut scene = Scene::default();
            let entries = Addition::ALL.map(|each| each.add_to(&mut scene, Vec3::X * scale, Vec3::Y * scale));
            assert_eq!(scene.validate(), Ok(()));
            assert_eq!(entries.map(Some), [0, 1, 2, 3, 4].map(|row| Entry::at_row(&scene, row)));
            let Light { intensity, position, radius, .. } = scene.lights[0];
            let sizes = [radius, scene.lights[1].radius, scene.swarms[0].radius];
            assert!(sizes.iter().all(|it| (0.005..0.06).contains(&(it / scale))), "{sizes:?}");
            assert!((0.25..0.45).contains(&(scene.lights[3].size.x / scale)), "{scale}");
            assert!(
                (intensity / position.distance_squared(Vec3::X * scale).max(1e-4) - 1.0).abs() < 0.1,
                "{scale}"
            );
        }
    }

    #[test]
    fn a_copied_swarm_has_other_lights() {
        let mut scene = Scene { swarms: vec![Swarm::new(9, Vec3::ZERO, Vec3::ONE)], ..Scene::default() };
        assert_eq!(Entry::Swarm(0).duplicate(&mut scene), Entry::Swarm(1));
        assert_ne!(scene.swarms[0].seed, scene.swarms[1].seed);
        assert_eq!(Entry::at_row(&scene, 2), None);
    }
}
