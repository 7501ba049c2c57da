//! One frame's lights: where each lies in the light buffer, and how pixels will find it.
//!
//! The buffer holds the directional lights, then those with no range ("open"), then those with one.

use glam::UVec2;
use rayon::prelude::*;

use super::features::LightFeatures;
use super::layout::{GpuLight, Run, SwarmConstants};
use super::swarm_cells::SwarmCells;
use super::{Culling, light_order};
use crate::scene::{Eye, Light, LightKind, Scene, Seconds, Swarm};

/// Culling costs about as much as evaluating this many lights everywhere.
const MOST_UNCULLED: usize = 8;

#[derive(Default)]
pub(super) struct LightSet {
    pub features: LightFeatures,
    /// Moved on the host, each run with its first place in the buffer.
    pub listed: Vec<(u32, Vec<GpuLight>)>,
    /// Made on the device, in the order of their numbers.
    pub unsorted_swarms: Vec<SwarmConstants>,
    /// Made on the device, in the order of their cells.
    pub sorted_swarms: Vec<SwarmConstants>,
    /// Runs of cells whose counts the host knows, each with its first cell.
    pub known_cells: Vec<(u32, Vec<u32>)>,
    pub cell_count: u32,
    pub directional: Run,
    pub open: Run,
    pub ranged: Run,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    Directional,
    Open,
    Ranged,
}

fn reach(light: &Light) -> Reach {
    match (light.kind, light.range) {
        (LightKind::Directional, _) => Reach::Directional,
        (_, None) => Reach::Open,
        (_, Some(_)) => Reach::Ranged,
    }
}

impl LightSet {
    pub fn new(scene: &Scene, time: Seconds, eye: &Eye, culling: Culling) -> Self {
        let swarms = |wanted| {
            let is_wanted =
                move |swarm: &Swarm| swarm.enabled && swarm.count > 0 && reach(&swarm.template()) == wanted;
            (1..).zip(&scene.swarms).filter(move |(_, swarm)| is_wanted(swarm))
        };
        // Listed lights that are off count here too, so that switching one never changes the method.
        let count = |wanted| {
            let listed = scene.lights.iter().filter(|light| reach(light) == wanted).count();
            listed + swarms(wanted).map(|(_, swarm)| swarm.count as usize).sum::<usize>()
        };
        let listed = |wanted| -> Vec<GpuLight> {
            let lights = scene.lights.par_iter().with_min_len(4096).enumerate();
            let lights = lights.filter(|(_, light)| light.enabled && reach(light) == wanted);
            lights.map(|(index, light)| GpuLight::new(&light.at(time, eye), index as u32)).collect()
        };
        let lists = culling == Culling::Auto && count(Reach::Ranged) > MOST_UNCULLED;
        let plain = count(Reach::Open) > 0 || (!lists && count(Reach::Ranged) > 0);
        let mut set =
            Self { features: LightFeatures { plain, lists, ..LightFeatures::of(scene) }, ..Self::default() };

        let mut end = 0;
        set.directional = set.add_unsorted(&mut end, listed(Reach::Directional), [].into_iter(), time);
        set.open = set.add_unsorted(&mut end, listed(Reach::Open), swarms(Reach::Open), time);
        set.ranged = if lists {
            set.add_ranged(&mut end, listed(Reach::Ranged), swarms(Reach::Ranged), time)
        } else {
            set.add_unsorted(&mut end, listed(Reach::Ranged), swarms(Reach::Ranged), time)
        };
        set
    }

    pub fn total(&self) -> u32 {
        self.ranged.end()
    }

    /// The point and spot lights that every pixel evaluates.
    pub fn plain(&self) -> Run {
        let first = if self.features.groups { self.ranged.first } else { self.open.first };
        let end = if self.features.lists { self.open.end() } else { self.ranged.end() };
        Run { first, count: end - first }
    }

    /// Where the lights of the first cell lie.
    pub fn first_sorted(&self) -> u32 {
        if self.features.groups { self.open.first } else { self.ranged.first }
    }

    fn add_listed(&mut self, end: &mut u32, lights: Vec<GpuLight>) {
        let first = std::mem::replace(end, *end + lights.len() as u32);
        self.listed.push((first, lights));
    }

    fn add_cells(&mut self, count: u32) -> u32 {
        self.cell_count += count;
        self.cell_count - count
    }

    fn add_unsorted<'a>(
        &mut self,
        end: &mut u32,
        listed: Vec<GpuLight>,
        swarms: impl Iterator<Item = (u32, &'a Swarm)>,
        time: Seconds,
    ) -> Run {
        let first = *end;
        self.add_listed(end, listed);
        self.unsorted_swarms.extend(swarms.map(|(number, swarm)| swarm_constants(swarm, number, time, end)));
        Run { first, count: *end - first }
    }

    fn add_ranged<'a>(
        &mut self,
        end: &mut u32,
        mut listed: Vec<GpuLight>,
        swarms: impl Iterator<Item = (u32, &'a Swarm)>,
        time: Seconds,
    ) -> Run {
        let first = *end;
        light_order::order_ranged(&mut listed);
        // They are in order already, so one cell holds them all.
        let cell = self.add_cells(1);
        self.known_cells.push((cell, vec![listed.len() as u32]));
        self.add_listed(end, listed);
        for (number, swarm) in swarms {
            self.add_sorted_swarm(swarm_constants(swarm, number, time, end), SwarmCells::new(swarm));
        }
        Run { first, count: *end - first }
    }

    fn add_sorted_swarm(&mut self, swarm: SwarmConstants, cells: SwarmCells) {
        let first_cell = self.add_cells(cells.count());
        let SwarmCells { bits: cell_bits, split_axes, direction_bits } = cells;
        self.sorted_swarms.push(SwarmConstants {
            first_cell,
            split_axes,
            cell_bits,
            direction_bits,
            ..swarm
        });
    }
}

/// Puts the swarm at `end` in the light buffer, and moves that on.
fn swarm_constants(swarm: &Swarm, number: u32, time: Seconds, end: &mut u32) -> SwarmConstants {
    let GpuLight { inverse_range_squared, cos_outer, cone_sharpness, attenuation, .. } =
        GpuLight::new(&swarm.template(), 0);
    let first_light = std::mem::replace(end, *end + swarm.count);
    SwarmConstants {
        corner: swarm.min,
        seed: swarm.seed,
        size: swarm.max - swarm.min,
        number,
        attenuation,
        inverse_range_squared,
        intensity: swarm.intensity,
        cos_outer,
        cone_sharpness,
        spot_share: swarm.spot_share,
        drift: swarm.drift,
        phase: time.phase(swarm.period),
        first_light,
        first_cell: 0,
        split_axes: UVec2::ZERO,
        cell_bits: 0,
        direction_bits: 0,
        begin: first_light,
        end: *end,
        window_first: 0,
    }
}
