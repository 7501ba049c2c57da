//! Scene time: playing, paused or scrubbed.

use std::time::Instant;

use crate::scene::{Motion, Scene, Seconds};

#[derive(Debug)]
pub struct Clock {
    pub time: Seconds,
    pub is_playing: bool,
    /// The longest period of the scene's motions and animations, if it has any.
    cycle: Option<Seconds>,
    /// The moment that `time` belongs to, while it runs.
    ticked: Option<Instant>,
}

impl Clock {
    pub fn new(time: Seconds) -> Self {
        Self { time, is_playing: true, cycle: None, ticked: None }
    }

    pub fn cycle(&self) -> Option<Seconds> {
        self.cycle
    }

    /// Time stands still in a scene where nothing depends on it.
    pub fn is_running(&self) -> bool {
        self.is_playing && self.cycle.is_some()
    }

    pub fn follow(&mut self, scene: &Scene) {
        let lights =
            scene.lights.iter().filter(|light| light.enabled).filter_map(|light| match light.motion? {
                Motion::Orbit { period, radius, .. } => (radius > 0.0).then_some(period),
                Motion::Sun { period } => Some(period),
                Motion::Flashlight => None,
            });
        let swarms =
            scene.swarms.iter().filter(|swarm| swarm.enabled && swarm.count > 0 && swarm.drift > 0.0);
        let animations = scene.objects.iter().flat_map(|object| {
            object.playing().into_iter().map(|index| object.model.animations()[index].duration)
        });
        let periods =
            lights.chain(swarms.map(|swarm| swarm.period)).chain(animations.filter(|it| it.0 > 0.0));
        self.cycle = periods.map(|period| period.0.abs()).reduce(f64::max).map(Seconds);
    }

    pub fn tick(&mut self, now: Instant) {
        let now = self.is_running().then_some(now);
        if let Some((before, now)) = std::mem::replace(&mut self.ticked, now).zip(now) {
            self.time.0 += (now - before).as_secs_f64();
        }
    }

    pub fn restart(&mut self) {
        (self.time, self.is_playing, self.ticked) = (Seconds(0.0), true, None);
    }

    /// Pauses at `time`.
    pub fn scrub(&mut self, time: Seconds) {
        if time.0.is_finite() {
            (self.time, self.is_playing) = (time, false);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use glam::Vec3;

    use super::*;
    use crate::scene::Light;

    #[test]
    fn time_passes_only_while_something_moves_and_a_pause_is_not_made_up_for() {
        let start = Instant::now();
        let mut clock = Clock::new(Seconds(5.0));
        let tick = |clock: &mut Clock, seconds| clock.tick(start + Duration::from_secs(seconds));
        [0, 1].into_iter().for_each(|seconds| tick(&mut clock, seconds));
        assert_eq!(clock.time, Seconds(5.0));

        let sun =
            Light { motion: Some(Motion::Sun { period: Seconds(-8.0) }), ..Light::directional(Vec3::X) };
        clock.follow(&Scene { lights: vec![sun], ..Scene::default() });
        for (seconds, is_playing) in [(2, true), (4, true), (5, false), (60, true), (61, true)] {
            clock.is_playing = is_playing;
            tick(&mut clock, seconds);
        }
        assert_eq!((clock.time, clock.cycle()), (Seconds(8.0), Some(Seconds(8.0))));
    }
}
