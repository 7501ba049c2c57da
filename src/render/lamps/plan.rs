//! What the host decides about a frame's visible lamps. It looks at only a sample of them.

use glam::{Vec2, Vec3};

use crate::render::common::Setup;
use crate::render::lights::LightSet;
use crate::render::shaders::{IS_VISIBLE, Run};
use crate::scene::{Bounds, Light, LightKind};
use crate::vulkan::Work;

/// About so many lamps, of the listed ones and again of the swarms', tell how much of the picture all cover.
const SAMPLED: u64 = 512;
/// Of three vertices and the few pixels that any lamp has.
const WORK_PER_LAMP: f64 = 128.0;
/// A lamp's triangle is twice its box, and the rest allows for what the sample misses.
const WORK_PER_PIXEL: f64 = 32.0;

pub(in crate::render) struct LampPlan {
    /// Of the light buffer: those that hold a visible light.
    pub(super) runs: Vec<Run>,
    /// Of drawing them all into one band.
    pub(super) work: Work,
    /// The near and the far plane.
    pub(super) depths: Vec2,
}

impl LampPlan {
    /// `None` if the frame shows no lamp, and would show none with every light on.
    pub fn new(setup: &Setup, set: &LightSet) -> Option<Self> {
        if !set.features.visible || !setup.options.view.is_whole() {
            return None;
        }
        let listed = set.listed.iter().filter(|(_, all)| all.iter().any(|it| it.traits & IS_VISIBLE != 0));
        let swarms = set.unsorted_swarms.iter().chain(&set.sorted_swarms);
        let swarms = swarms.filter(|(swarm, _)| swarm.flags & IS_VISIBLE != 0);
        let runs: Vec<_> = listed
            .map(|(first, all)| Run { first: *first, count: all.len() as u32 })
            .chain(swarms.map(|&(swarm, count)| Run { first: swarm.first_light, count }))
            .collect();
        let count: u32 = runs.iter().map(|run| run.count).sum();
        let work = WORK_PER_LAMP * f64::from(count) + WORK_PER_PIXEL * covered_pixels(setup);
        Some(Self { runs, work: Work(work as u64), depths: depths(setup) })
    }
}

/// An estimate of how many pixels of a band the lamps' boxes cover, each counted as often as it is covered.
fn covered_pixels(Setup { scene, options, eye, bands, .. }: &Setup) -> f64 {
    let (planes, band) = (eye.planes(), bands[0].size.element_product() as f32);
    let pixels = |light: Light, offset: Vec3| {
        let (center, reach) = (light.position + offset, light.half_size().max_element());
        let bounds = Bounds { min: center - reach, max: center + reach };
        let share = match light.kind {
            LightKind::Directional => 1.0,
            _ if bounds.touches(&planes) => eye.share_of_view(bounds),
            _ => 0.0,
        };
        f64::from((share * options.size.element_product() as f32).min(band))
    };

    let listed = || scene.lights.iter().filter(|it| it.enabled && it.visible);
    let step = listed().map(Light::copy_count).sum::<u64>().div_ceil(SAMPLED).max(1) as usize;
    let copies = listed().flat_map(|light| light.copy_offsets().map(move |offset| (light, offset)));
    let of_listed = copies.step_by(step).map(|(light, offset)| pixels(light.at(options.time, eye), offset));

    let swarms = || scene.swarms.iter().filter(|it| it.enabled && it.visible && it.count > 0);
    let in_swarms: u64 = swarms().map(|it| u64::from(it.count)).sum();
    let of_swarms = swarms().map(|swarm| {
        // A swarm's lights are in no order, so its first ones are an even share.
        let taken = (u64::from(swarm.count) * SAMPLED).div_ceil(in_swarms.max(SAMPLED)) as u32;
        let sum: f64 = (0..taken).map(|index| pixels(swarm.light(index, options.time), Vec3::ZERO)).sum();
        sum * f64::from(swarm.count) / f64::from(taken)
    });
    of_listed.sum::<f64>() * step as f64 + of_swarms.sum::<f64>()
}

/// Only those that the camera asks for cut a lamp off. An orthographic eye has others, close around the objects.
fn depths(Setup { scene, options, eye, bounds, .. }: &Setup) -> Vec2 {
    let camera = options.camera.unwrap_or_else(|| scene.camera_or_framing(*bounds, options.aspect()));
    let near = camera.near.unwrap_or(if eye.advance > 0.0 { 0.0 } else { eye.near });
    Vec2::new(near, camera.far.unwrap_or(f32::MAX)) - eye.advance
}
