//! Why a point of a surface looks as it does: the lights that reach it, brightest first.

use std::time::{Duration, Instant};

use glam::Vec3;
use rayon::prelude::*;

use crate::render::LightSource;
use crate::scene::{Eye, Hit, Light, Ray, Scene, Seconds, Terms};

const MOST_LISTED: usize = 50;

/// Follows the point that a click met as the lights, the time and the camera change.
#[derive(Debug)]
pub struct Probe {
    ray: Ray,
    pub reading: Reading,
    read_for: (u64, Seconds, Eye),
    rests_until: Instant,
}

#[derive(Debug)]
pub struct Reading {
    pub hit: Hit,
    /// What the scene's ambient light adds.
    pub ambient: Vec3,
    pub lights: Tally,
}

#[derive(Debug, Default)]
pub struct Tally {
    /// The brightest of the lights that reach the point, in order.
    pub brightest: Vec<(LightSource, Terms)>,
    /// Of all that reach it.
    pub count: u64,
    pub sum: Terms,
}

pub fn luminance(color: Vec3) -> f32 {
    color.dot(Vec3::new(0.2126, 0.7152, 0.0722))
}

impl Probe {
    /// `None` if `ray` meets nothing. `version` differs whenever `scene` does.
    pub fn new(ray: Ray, scene: &Scene, version: u64, time: Seconds, eye: &Eye) -> Option<Self> {
        let start = Instant::now();
        let reading = Reading::new(ray, scene, time, eye)?;
        // A million lights take a while. Resting for longer leaves most of the time to drawing.
        let rests_until = Instant::now() + 4 * start.elapsed();
        Some(Self { ray, reading, read_for: (version, time, *eye), rests_until })
    }

    /// How long until it wants to be read again, if it is out of date. Not resting, it is read now.
    pub fn refresh(
        probe: &mut Option<Self>,
        scene: &Scene,
        version: u64,
        time: Seconds,
        eye: &Eye,
    ) -> Option<Duration> {
        let stale = probe.as_ref().filter(|probe| probe.read_for != (version, time, *eye))?;
        let rest = stale.rests_until.checked_duration_since(Instant::now());
        if rest.is_none() {
            *probe = Self::new(stale.ray, scene, version, time, eye);
        }
        rest
    }
}

impl Reading {
    fn new(ray: Ray, scene: &Scene, time: Seconds, eye: &Eye) -> Option<Self> {
        let hit = scene.cast(ray)?;
        let listed = scene.lights.par_iter().enumerate().filter(|(_, light)| light.enabled);
        let listed = listed.map(|(index, light)| (LightSource::Listed(index), light.at(time, eye)));
        let swarms = scene.swarms.par_iter().enumerate().filter(|(_, swarm)| swarm.enabled);
        let in_swarms = swarms.flat_map(|(index, swarm)| {
            let light = move |light| (LightSource::Swarm { swarm: index, light }, swarm.light(light, time));
            (0..swarm.count).into_par_iter().map(light)
        });
        let add = |mut tally: Tally, (source, light): (LightSource, Light)| {
            if let Some(terms) = hit.surface.lit_by(&light, eye.position) {
                (tally.count, tally.sum) = (tally.count + 1, tally.sum + terms);
                tally.list(source, terms);
            }
            tally
        };
        let lights = listed.chain(in_swarms).fold(Tally::default, add).reduce(Tally::default, Tally::merge);
        let ambient = hit.surface.returns.ambient * scene.ambient.color * scene.ambient.intensity;
        Some(Self { hit, ambient, lights })
    }

    /// Before exposure and tone mapping.
    pub fn color(&self) -> Vec3 {
        self.hit.surface.emissive + self.ambient + self.lights.sum.sum()
    }
}

impl Tally {
    fn list(&mut self, source: LightSource, terms: Terms) {
        let place =
            self.brightest.partition_point(|(_, each)| luminance(each.sum()) >= luminance(terms.sum()));
        if place < MOST_LISTED {
            self.brightest.insert(place, (source, terms));
            self.brightest.truncate(MOST_LISTED);
        }
    }

    fn merge(mut self, other: Self) -> Self {
        other.brightest.into_iter().for_each(|(source, terms)| self.list(source, terms));
        Self { count: self.count + other.count, sum: self.sum + other.sum, ..self }
    }
}

#[cfg(test)]
mod tests {
    use glam::{UVec2, Vec2};

    use super::*;
    use crate::render::{FrameOptions, Msaa, Renderer, RendererOptions};
    use crate::scene::{Camera, Degrees, Filter, Model, Object, Swarm};

    #[test]
    fn the_brightest_come_first_and_the_rest_are_still_counted() {
        let lights = (1..=80).rev().map(|height| Light::point(Vec3::Y * height as f32)).collect();
        let scene = Scene { lights, objects: vec![Object::new(Model::plane())], ..Scene::default() };
        let eye = Camera::new(Vec3::ONE, Vec3::ZERO).eye(None, 1.0);
        let reading = Reading::new(Ray::through(&eye, Vec2::splat(0.5)), &scene, Seconds(0.0), &eye).unwrap();
        let sources: Vec<_> = reading.lights.brightest.iter().map(|(source, _)| *source).collect();
        assert_eq!(sources, (30..80).rev().map(LightSource::Listed).collect::<Vec<_>>());
        let expected: f32 = (1..=80).map(|height| 0.8 / (height * height) as f32).sum();
        assert!(reading.lights.count == 80 && (reading.color().x - expected).abs() < 1e-4);
    }

    #[test]
    fn the_shares_add_up_to_the_pixel_that_the_device_draws() {
        let mut renderer = Renderer::new(&RendererOptions::default()).unwrap();
        for name in ["cube", "cubes", "day"] {
            let mut scene = Scene::load(name).unwrap().scene;
            let camera = scene.camera.unwrap();
            let swarm = Swarm::new(40, camera.target - 3.0, camera.target + 3.0);
            scene.swarms.push(Swarm {
                range: Some(3.0),
                intensity: 0.3,
                spot_share: 0.5,
                drift: 1.0,
                ..swarm
            });
            // Devices filter in their own ways, so textures are magnified and not smoothed.
            for material in &mut scene.materials {
                let maps =
                    [&mut material.texture, &mut material.specular_texture, &mut material.normal_texture];
                maps.into_iter().flatten().for_each(|map| map.sampling.filter = Filter::Nearest);
            }
            scene.camera = Some(Camera { fov: Degrees(0.5), ..camera });
            let (size, time) = (UVec2::splat(64), Seconds(4.0));
            let options =
                FrameOptions { size, time, msaa: Msaa::Off, gizmos: false, ..FrameOptions::default() };
            let picture = renderer.render(&scene, &options).unwrap();
            let eye = scene.eye(None, scene.loose_bounds(), 1.0);
            let agrees = |(index, drawn): &(usize, &[u8; 3])| {
                let at = (Vec2::new((index % 64) as f32, (index / 64) as f32) + 0.5) / 64.0;
                Reading::new(Ray::through(&eye, at), &scene, time, &eye).is_some_and(|reading| {
                    (scene.render.display(reading.color()) * 255.0)
                        .abs_diff_eq(drawn.map(f32::from).into(), 2.0)
                })
            };
            let agreeing = picture.pixels().iter().enumerate().step_by(41).filter(agrees).count();
            assert!(agreeing >= 97, "{name}: {agreeing} of 100");
        }
    }
}
