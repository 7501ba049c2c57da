//! What changes the picture but is no part of the document: it is neither saved nor undone.

use glam::Vec3;

use super::Entry;
use crate::scene::{Attenuation, Degrees, Light, Motion, Overrides, Scene};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Preview {
    /// The only light or swarm that is on.
    pub solo: Option<Entry>,
    /// Puts out the scene's flashlight if it has one on, and otherwise brings one.
    pub flips_flashlight: bool,
    pub overrides: Overrides,
}

impl Preview {
    pub fn apply(self, scene: &mut Scene) {
        self.overrides.apply(&mut scene.render);
        if let Some(solo) = self.solo.filter(|solo| solo.exists_in(scene)) {
            scene.lights.iter_mut().for_each(|light| light.enabled = false);
            scene.swarms.iter_mut().for_each(|swarm| swarm.enabled = false);
            scene.objects.iter_mut().for_each(|object| object.model_lights = false);
            solo.set_enabled(scene, true);
        }
        if self.flips_flashlight {
            flip_flashlight(scene);
        }
    }

    /// With neither solo nor the flashlight.
    pub fn ended(self) -> Self {
        Self { overrides: self.overrides, ..Self::default() }
    }

    pub fn has_flashlight_on(scene: &Scene) -> bool {
        scene.lights.iter().any(|light| light.enabled && is_flashlight(light))
    }
}

fn is_flashlight(light: &Light) -> bool {
    light.motion == Some(Motion::Flashlight)
}

fn flip_flashlight(scene: &mut Scene) {
    let was_on = Preview::has_flashlight_on(scene);
    if !scene.lights.iter().any(is_flashlight) {
        scene.lights.push(Light {
            name: Some("flashlight".into()),
            // It does not dim with distance, and so suits a scene of any size.
            attenuation: Attenuation { constant: 1.0, linear: 0.0, quadratic: 0.0 },
            inner_angle: Degrees(9.0),
            outer_angle: Degrees(15.0),
            motion: Some(Motion::Flashlight),
            // Its shadows are just what the camera does not see.
            casts_shadows: false,
            ..Light::spot(Vec3::ZERO, Vec3::NEG_Z)
        });
    }
    scene.lights.iter_mut().filter(|light| is_flashlight(light)).for_each(|light| light.enabled = !was_on);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Swarm;

    #[test]
    fn solo_leaves_one_light_on_and_the_flashlight_is_never_doubled() {
        let lights = vec![Light::point(Vec3::X), Light { enabled: false, ..Light::point(Vec3::Y) }];
        let mut scene =
            Scene { lights, swarms: vec![Swarm::new(9, Vec3::ZERO, Vec3::ONE)], ..Scene::default() };
        Preview { solo: Some(Entry::Light(1)), ..Preview::default() }.apply(&mut scene);
        assert_eq!((scene.light_count(), scene.lights[1].enabled), (1, true));
        for expected in [2, 1, 2] {
            Preview { flips_flashlight: true, ..Preview::default() }.apply(&mut scene);
            assert_eq!((scene.light_count(), scene.lights.len()), (expected, 3));
        }
    }
}
