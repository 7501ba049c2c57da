//! Why a point of a surface looks as it does: the lights that reach it, and those that are blocked.

#[cfg(test)]
mod tests;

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
    /// From the lights and the environment, but not from ambient terms.
    pub lux: f32,
    /// Whether any of the brightest lights has a size and casts shadows, and so can be seen in part.
    pub has_soft_shadows: bool,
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
    pub brightest: Vec<Contribution>,
    /// Of all, listed or not.
    pub count: u64,
    pub sum: Terms,
    pub lux: f32,
}

/// What one light gives the point.
#[derive(Clone, Copy, Debug)]
pub struct Contribution {
    pub source: LightSource,
    pub terms: Terms,
    pub lux: f32,
    /// The share of its lux that gets past all that casts shadows.
    pub seen: f32,
    /// Something that hides a part of it. Only looked for among the brightest.
    pub behind: Option<Piece>,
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
            LightSource::Listed { light, copy } => {
                let first = self.scene.lights[light].at(self.time, &self.eye);
                Light { position: first.position + first.copy_offset(copy), ..first }
            }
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
        let copies = |(light, listed): (usize, &Light)| {
            (0..listed.copy_count() as u32)
                .into_par_iter()
                .map(move |copy| LightSource::Listed { light, copy })
        };
        listed.flat_map(copies).chain(in_swarms)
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
        let add = |(mut reaching, mut blocked): (Tally, Tally), source| {
            let light = moment.light(source);
            let Some(terms) = hit.surface.lit_by(&light, to_eye) else { return (reaching, blocked) };
            let lux = hit.surface.lux_from(&light);
            let casters = casters.filter(|_| lux > 0.0 && light.casts_shadows);
            let seen = casters.map_or(1.0, |it| it.share_seen(&hit, &light));
            let whole = Contribution { source, terms, lux: lux * seen, seen, behind: None };
            if seen > 0.0 {
                let in_part = casters.filter(|_| seen < 1.0).and_then(|it| it.lit_by(&hit, &light, to_eye));
                reaching.add(Contribution { terms: in_part.unwrap_or(terms), ..whole });
            } else {
                blocked.add(Contribution { terms: Terms { ambient: Vec3::ZERO, ..terms }, ..whole });
                if terms.ambient != Vec3::ZERO {
                    reaching.add(Contribution { terms: terms.in_shadow(), ..whole });
                }
            }
            (reaching, blocked)
        };
        let tallies = moment.sources().fold(Default::default, add);
        let (mut lights, blocked) = tallies.reduce(Default::default, |a, b| (a.0.merge(b.0), a.1.merge(b.1)));
        let blocker = |source| Some(casters?.partial_blocker(&hit, &moment.light(source))?.piece);
        lights
            .brightest
            .par_iter_mut()
            .filter(|it| it.seen < 1.0)
            .for_each(|it| it.behind = blocker(it.source));
        let explained = blocked.brightest.par_iter().filter_map(|&Contribution { source, terms, .. }| {
            let enclosure = if let LightSource::Listed { light, copy: 0 } = source {
                moment.enclosure(light)
            } else {
                None
            };
            Some(Blocked { source, withheld: terms.sum(), by: blocker(source)?, enclosure })
        });
        let is_soft = |it: &Contribution| {
            let light = moment.light(it.source);
            light.casts_shadows && light.half_size().x > 0.0
        };
        let environment = scene
            .environment
            .as_ref()
            .map(|it| hit.surface.lit_by_environment(it, to_eye))
            .unwrap_or_default();
        Some(Self {
            color: hit.surface.color(scene.ambient, lights.sum + environment, to_eye),
            environment,
            lux: lights.lux
                + scene.environment.as_ref().map_or(0.0, |it| hit.surface.lux_from_environment(it)),
            has_soft_shadows: casters.is_some() && lights.brightest.iter().any(is_soft),
            ambient: hit.surface.lit_by_ambient(scene.ambient),
            lights,
            blocked: explained.collect(),
            blocked_count: blocked.count,
            hit,
        })
    }
}

impl Tally {
    fn add(&mut self, new: Contribution) {
        (self.count, self.sum, self.lux) = (self.count + 1, self.sum + new.terms, self.lux + new.lux);
        self.list(new);
    }

    fn list(&mut self, new: Contribution) {
        let place =
            self.brightest.partition_point(|each| luminance(each.terms.sum()) >= luminance(new.terms.sum()));
        if place < MOST_LISTED {
            self.brightest.insert(place, new);
            self.brightest.truncate(MOST_LISTED);
        }
    }

    fn merge(mut self, other: Self) -> Self {
        other.brightest.into_iter().for_each(|each| self.list(each));
        Self { count: self.count + other.count, sum: self.sum + other.sum, lux: self.lux + other.lux, ..self }
    }
}
