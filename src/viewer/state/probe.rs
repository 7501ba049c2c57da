//! Why a point of a surface looks as it does: the lights that reach it, and those that are blocked.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use glam::Vec3;
use rayon::prelude::*;

use super::Enclosure;
use crate::render::LightSource;
use crate::scene::{Casters, Eye, Hit, Light, Piece, Ray, Scene, Seconds, Terms};

const MOST_LISTED: usize = 50;

/// All that a picture follows from.
#[derive(Clone, Copy)]
pub struct Moment<'a> {
    /// As its animations have it at `time`.
    pub scene: &'a Scene,
    /// Differs whenever `scene` does, but for the time.
    pub version: u64,
    /// Filled when they are first needed, which for a deformed mesh takes a while at every new time.
    pub casters: &'a OnceLock<Casters>,
    pub time: Seconds,
    pub eye: Eye,
}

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
    /// Before exposure and tone mapping.
    pub color: Vec3,
    /// What the scene's ambient light adds.
    pub ambient: Vec3,
    pub environment: Terms,
    /// The lights that reach the point. One that is blocked is among them only for its ambient term.
    pub lights: Tally,
    /// The brightest of the blocked lights, in order.
    pub blocked: Vec<Blocked>,
    /// Of all that are blocked.
    pub blocked_count: u64,
}

#[derive(Debug, Default)]
pub struct Tally {
    /// In order.
    pub brightest: Vec<(LightSource, Terms)>,
    /// Of all, listed or not.
    pub count: u64,
    pub sum: Terms,
}

#[derive(Debug)]
pub struct Blocked {
    pub source: LightSource,
    /// What it would add if nothing were in the way.
    pub withheld: Vec3,
    /// Of all that is in the way, what is nearest to the point.
    pub by: Piece,
    /// Only looked for around listed lights: a swarm's are bound to fly through things.
    pub enclosure: Option<Enclosure>,
}

pub fn luminance(color: Vec3) -> f32 {
    color.dot(Vec3::new(0.2126, 0.7152, 0.0722))
}

impl Moment<'_> {
    /// `None` with shadows off.
    fn casters(&self) -> Option<&Casters> {
        self.scene.render.shadows.then(|| self.casters.get_or_init(|| Casters::of(self.scene)))
    }

    /// With its motion applied.
    pub fn light(&self, source: LightSource) -> Light {
        match source {
            LightSource::Listed(index) => self.scene.lights[index].at(self.time, &self.eye),
            LightSource::Swarm { swarm, light } => self.scene.swarms[swarm].light(light, self.time),
        }
    }

    /// What listed light number `index` is sealed inside.
    pub fn enclosure(&self, index: usize) -> Option<Enclosure> {
        let light = self.scene.lights.get(index)?.at(self.time, &self.eye);
        Enclosure::around(&light, self.scene, self.casters()?, &self.eye)
    }

    /// The lights that are on.
    fn sources(&self) -> impl ParallelIterator<Item = LightSource> {
        let listed = self.scene.lights.par_iter().enumerate().filter(|(_, light)| light.enabled);
        let swarms = self.scene.swarms.par_iter().enumerate().filter(|(_, swarm)| swarm.enabled);
        let in_swarms = swarms.flat_map(|(index, swarm)| {
            (0..swarm.count).into_par_iter().map(move |light| LightSource::Swarm { swarm: index, light })
        });
        listed.map(|(index, _)| LightSource::Listed(index)).chain(in_swarms)
    }
}

impl Probe {
    /// `None` if `ray` meets nothing.
    pub fn new(ray: Ray, moment: &Moment) -> Option<Self> {
        let start = Instant::now();
        let reading = Reading::new(ray, moment)?;
        // A million lights take a while. Resting for longer leaves most of the time to drawing.
        let rests_until = Instant::now() + 4 * start.elapsed();
        Some(Self { ray, reading, read_for: (moment.version, moment.time, moment.eye), rests_until })
    }

    /// How long until it wants to be read again, if it is out of date. Not resting, it is read now.
    pub fn refresh(probe: &mut Option<Self>, moment: &Moment) -> Option<Duration> {
        let stale =
            probe.as_ref().filter(|probe| probe.read_for != (moment.version, moment.time, moment.eye))?;
        let rest = stale.rests_until.checked_duration_since(Instant::now());
        if rest.is_none() {
            *probe = Self::new(stale.ray, moment);
        }
        rest
    }
}

impl Reading {
    fn new(ray: Ray, moment: &Moment) -> Option<Self> {
        let Moment { scene, eye, .. } = *moment;
        let (hit, casters) = (scene.cast(ray)?, moment.casters());
        let to_eye = eye.back_from(hit.surface.position).normalize_or_zero();
        let add = |(mut seen, mut blocked): (Tally, Tally), source| {
            let light = moment.light(source);
            if let Some(terms) = hit.surface.lit_by(&light, to_eye) {
                if terms == terms.in_shadow() || !casters.is_some_and(|it| it.block(&hit, &light)) {
                    seen.add(source, terms);
                } else {
                    blocked.add(source, Terms { ambient: Vec3::ZERO, ..terms });
                    if terms.ambient != Vec3::ZERO {
                        seen.add(source, terms.in_shadow());
                    }
                }
            }
            (seen, blocked)
        };
        let tallies = moment.sources().fold(Default::default, add);
        let (lights, blocked) = tallies.reduce(Default::default, |a, b| (a.0.merge(b.0), a.1.merge(b.1)));
        let explained = blocked.brightest.par_iter().filter_map(|&(source, terms)| {
            let by = casters?.blocker(&hit, &moment.light(source))?.piece;
            let enclosure =
                if let LightSource::Listed(index) = source { moment.enclosure(index) } else { None };
            Some(Blocked { source, withheld: terms.sum(), by, enclosure })
        });
        let environment = scene
            .environment
            .as_ref()
            .map(|it| hit.surface.lit_by_environment(it, to_eye))
            .unwrap_or_default();
        Some(Self {
            color: hit.surface.color(scene.ambient, lights.sum + environment, to_eye),
            environment,
            ambient: hit.surface.lit_by_ambient(scene.ambient),
            lights,
            blocked: explained.collect(),
            blocked_count: blocked.count,
            hit,
        })
    }
}

impl Tally {
    fn add(&mut self, source: LightSource, terms: Terms) {
        (self.count, self.sum) = (self.count + 1, self.sum + terms);
        self.list(source, terms);
    }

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
    use crate::scene::Shading::{Phong, Physical};
    use crate::scene::{Camera, Degrees, Environment, Filter, Model, Object, Swarm};

    fn read(scene: &Scene, time: Seconds, eye: Eye, at: Vec2) -> Option<Reading> {
        Reading::new(
            Ray::through(&eye, at),
            &Moment { scene, version: 0, casters: &OnceLock::new(), time, eye },
        )
    }

    #[test]
    fn a_blocked_light_names_its_nearest_blocker_and_adds_only_its_ambient_term() {
        let roof =
            |y| Object { position: Vec3::Y * y, scale: Vec3::splat(0.2), ..Object::new(Model::plane()) };
        let glowing = Light { ambient: Vec3::ONE, ..Light::point(Vec3::Y * 4.0) };
        let mut scene = Scene {
            objects: vec![Object::new(Model::plane()), roof(3.0), roof(1.5)],
            lights: vec![
                Light::point(Vec3::Y),
                glowing,
                Light::point(Vec3::Y * 2.0),
                Light::point(Vec3::NEG_Y),
            ],
            ..Scene::default()
        };
        scene.render.shadows = true;
        let eye = Camera::new(Vec3::ONE, Vec3::ZERO).eye(None, 1.0);
        let reading = read(&scene, Seconds(0.0), eye, Vec2::splat(0.5)).unwrap();
        let blocked: Vec<_> = reading.blocked.iter().map(|it| (it.source, it.by.object)).collect();
        assert_eq!(blocked, [(LightSource::Listed(2), 2), (LightSource::Listed(1), 2)]);
        assert!((reading.blocked[0].withheld.x - 0.2).abs() < 1e-5 && reading.blocked_count == 2);
        assert!((reading.color.x - (0.8 + 1.0 / 16.0)).abs() < 1e-5);
    }

    #[test]
    fn the_brightest_come_first_and_the_rest_are_still_counted() {
        let lights = (1..=80).rev().map(|height| Light::point(Vec3::Y * height as f32)).collect();
        let scene = Scene { lights, objects: vec![Object::new(Model::plane())], ..Scene::default() };
        let eye = Camera::new(Vec3::ONE, Vec3::ZERO).eye(None, 1.0);
        let reading = read(&scene, Seconds(0.0), eye, Vec2::splat(0.5)).unwrap();
        let sources: Vec<_> = reading.lights.brightest.iter().map(|(source, _)| *source).collect();
        assert_eq!(sources, (30..80).rev().map(LightSource::Listed).collect::<Vec<_>>());
        let expected: f32 = (1..=80).map(|height| 0.8 / (height * height) as f32).sum();
        assert!(reading.lights.count == 80 && (reading.color.x - expected).abs() < 1e-4);
    }

    #[test]
    fn with_shadows_the_shares_add_up_to_a_ray_casters_pixel() {
        let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/render/reference/shadows");
        for (name, step) in [("room", 53), ("low-sun", 53), ("lattice", 131), ("open-rooms", 101)] {
            let scene = Scene::load(folder.join(name).with_extension("toml")).unwrap().scene;
            let picture = image::open(folder.join(name).with_extension("png")).unwrap().into_rgb8();
            let size = UVec2::from(picture.dimensions()).as_vec2();
            let (eye, casters) = (scene.eye(None, scene.loose_bounds(), size.x / size.y), OnceLock::new());
            let moment = Moment { scene: &scene, version: 0, casters: &casters, time: Seconds(0.0), eye };
            let (mut read, mut shadowed, mut wrong) = (0, 0, 0);
            for (x, y, expected) in picture.enumerate_pixels().step_by(step) {
                let ray = Ray::through(&eye, (UVec2::new(x, y).as_vec2() + 0.5) / size);
                let Some(reading) = Reading::new(ray, &moment) else { continue };
                let levels = scene.render.display(reading.color) * 255.0;
                read += 1;
                shadowed += u32::from(reading.blocked_count > 0);
                wrong += u32::from(!levels.abs_diff_eq(expected.0.map(f32::from).into(), 1.0));
            }
            assert!(shadowed > 200 && wrong * 1000 <= read, "{name}: of {read}, {shadowed} and {wrong}");
        }
    }

    #[test]
    fn the_shares_add_up_to_the_pixel_that_the_device_draws() {
        let mut renderer = Renderer::new(&RendererOptions::default()).unwrap();
        for (name, shading) in
            [("cube", Phong), ("cubes", Phong), ("day", Phong), ("cube", Physical), ("day", Physical)]
        {
            let mut scene = Scene::load(name).unwrap().scene;
            if shading == Physical {
                let environment = Environment { rotation: Degrees(40.0), ..Environment::default() };
                (scene.render.shading, scene.environment) = (shading, Some(environment));
                for material in &mut scene.materials {
                    (material.metallic, material.roughness, material.finish.sheen) =
                        (0.4, Some(0.6), Vec3::Z);
                    (material.finish.clearcoat, material.finish.clearcoat_roughness) = (0.7, 0.3);
                    material.finish.sheen_roughness = 0.5;
                }
            }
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
                read(&scene, time, eye, at).is_some_and(|reading| {
                    (scene.render.display(reading.color) * 255.0)
                        .abs_diff_eq(drawn.map(f32::from).into(), 2.0)
                })
            };
            let agreeing = picture.pixels().iter().enumerate().step_by(41).filter(agrees).count();
            assert!(agreeing >= 97, "{name}: {agreeing} of 100");
        }
    }
}
