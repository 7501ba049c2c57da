//! One frame's lights: where each lies in the light buffer, and how pixels will find it.
//!
//! The buffer holds the directional lights, then those with no range ("open"), then those with one.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::features::LightFeatures;
use super::layout::{GpuLight, Run, SwarmConstants};
use super::swarm_cells::{SwarmCells, cell_count};
use super::{Culling, FrameOptions, light_order};
use crate::scene::{Bounds, Eye, Light, LightKind, Scene, Seconds, Swarm};

/// Culling costs about as much as evaluating this many lights everywhere.
const MOST_UNCULLED: usize = 8;
/// Up to this many open lights are always evaluated one by one.
const MOST_UNGROUPED: usize = 64;
const LIGHTS_PER_CELL: u32 = 4;
/// Keeps the tree of groups within one storage binding.
const MOST_OPEN_CELLS: u64 = 1 << 18;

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
    /// The first cells, which are the leaves of the tree of groups: a power of two, if there is a tree.
    pub open_cells: u32,
    /// The diagonal of the box around the grouped lights.
    pub open_extent: f32,
    pub directional: Run,
    pub open: Run,
    pub ranged: Run,
    total: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    Directional,
    Open,
    Ranged,
}

/// The lights of one reach that are switched on.
struct Members<'a> {
    listed: Vec<GpuLight>,
    /// Each with its number, from 1.
    swarms: Vec<(u32, &'a Swarm)>,
    time: Seconds,
}

impl Reach {
    fn of(light: &Light) -> Self {
        match (light.kind, light.range) {
            (LightKind::Directional, _) => Self::Directional,
            (_, None) => Self::Open,
            (_, Some(_)) => Self::Ranged,
        }
    }

    fn swarms(self, scene: &Scene) -> impl Iterator<Item = (u32, &Swarm)> {
        (1..)
            .zip(&scene.swarms)
            .filter(move |(_, swarm)| swarm.enabled && swarm.count > 0 && Self::of(&swarm.template()) == self)
    }

    /// In swarms that are on, and among the listed lights that `counts`.
    fn count(self, scene: &Scene, counts: impl Fn(&Light) -> bool) -> usize {
        let listed = scene.lights.iter().filter(|light| Self::of(light) == self && counts(light)).count();
        listed + self.swarms(scene).map(|(_, swarm)| swarm.count as usize).sum::<usize>()
    }

    fn members<'a>(self, scene: &'a Scene, time: Seconds, eye: &Eye) -> Members<'a> {
        let lights = scene.lights.par_iter().with_min_len(4096).enumerate();
        let lights = lights.filter(|(_, light)| light.enabled && Self::of(light) == self);
        let listed = lights.map(|(index, light)| GpuLight::new(&light.at(time, eye), index as u32)).collect();
        Members { listed, swarms: self.swarms(scene).collect(), time }
    }
}

/// Whether the fast path lets groups stand in for some of the scene's lights.
pub(crate) fn is_approximated(scene: &Scene) -> bool {
    scene.render.light_error > 0.0 && Reach::Open.count(scene, |light| light.enabled) > MOST_UNGROUPED
}

impl LightSet {
    pub fn new(scene: &Scene, options: &FrameOptions, eye: &Eye) -> Self {
        let reaches = [Reach::Directional, Reach::Open, Reach::Ranged];
        let [directional, open, ranged] = reaches.map(|reach| reach.members(scene, options.time, eye));
        // Listed lights that are off count here too, so that switching one never changes the method.
        let [open_count, ranged_count] =
            [Reach::Open, Reach::Ranged].map(|reach| reach.count(scene, |_| true));
        let is_fast = options.culling == Culling::Auto;
        let lists = is_fast && ranged_count > MOST_UNCULLED;
        let wants_groups = is_fast && scene.render.light_error > 0.0 && open_count > MOST_UNGROUPED;
        let lights_per_open_cell = open.smallest_cells().filter(|_| wants_groups);
        let groups = lights_per_open_cell.is_some();
        let plain = (!groups && open_count > 0) || (!lists && ranged_count > 0);

        let mut set = Self {
            features: LightFeatures { plain, lists, groups, ..LightFeatures::of(scene) },
            ..Self::default()
        };
        set.directional = set.run_of(|set| set.add_unsorted(directional));
        set.open = set.run_of(|set| match lights_per_open_cell {
            Some(lights_per_cell) => set.add_grouped(open, lights_per_cell),
            None => set.add_unsorted(open),
        });
        set.ranged = set.run_of(|set| if lists { set.add_ranged(ranged) } else { set.add_unsorted(ranged) });
        set
    }

    pub fn total(&self) -> u32 {
        self.total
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

    fn run_of(&mut self, add: impl FnOnce(&mut Self)) -> Run {
        let first = self.total;
        add(self);
        Run { first, count: self.total - first }
    }

    fn add_unsorted(&mut self, members: Members) {
        self.add_listed(members.listed);
        for (number, swarm) in members.swarms {
            let constants = self.add_swarm(number, swarm, members.time);
            self.unsorted_swarms.push(constants);
        }
    }

    fn add_ranged(&mut self, Members { mut listed, swarms, time }: Members) {
        light_order::order_ranged(&mut listed);
        // They are in order already, so one cell holds them all.
        self.add_known_cells(vec![listed.len() as u32], 1);
        self.add_listed(listed);
        for (number, swarm) in swarms {
            self.add_sorted_swarm(number, swarm, time, SwarmCells::new(swarm, LIGHTS_PER_CELL));
        }
    }

    /// Larger sets come first, so that each set's cells are a whole subtree of the tree of groups.
    fn add_grouped(&mut self, Members { mut listed, mut swarms, time }: Members, lights_per_cell: u32) {
        let listed_bounds = Bounds::around(listed.iter().map(|light| light.position));
        let bounds =
            swarms.iter().map(|(_, swarm)| swarm.bounds()).chain(listed_bounds).reduce(Bounds::union);
        self.open_extent = bounds.map_or(0.0, |bounds| bounds.size().length()).max(1e-6);

        swarms.sort_by_key(|(_, swarm)| Reverse(swarm.count));
        let (larger, smaller) =
            swarms.split_at(swarms.partition_point(|(_, swarm)| swarm.count as usize > listed.len()));
        let add_swarms = |set: &mut Self, swarms: &[(u32, &Swarm)]| {
            for &(number, swarm) in swarms {
                set.add_sorted_swarm(number, swarm, time, SwarmCells::for_groups(swarm, lights_per_cell));
            }
        };
        add_swarms(self, larger);
        if !listed.is_empty() {
            light_order::order_open(&mut listed, lights_per_cell, self.open_extent);
            let counts = listed.chunks(lights_per_cell as usize).map(|cell| cell.len() as u32).collect();
            self.add_known_cells(counts, cell_count(listed.len() as u32, lights_per_cell));
            self.add_listed(listed);
        }
        add_swarms(self, smaller);
        self.open_cells = self.cell_count.next_power_of_two();
        self.cell_count = self.open_cells;
    }

    fn add_listed(&mut self, lights: Vec<GpuLight>) {
        let first = self.total;
        self.total += lights.len() as u32;
        self.listed.push((first, lights));
    }

    /// The cells after those of `counts` stay empty.
    fn add_known_cells(&mut self, counts: Vec<u32>, cells: u32) {
        self.known_cells.push((self.cell_count, counts));
        self.cell_count += cells;
    }

    fn add_sorted_swarm(&mut self, number: u32, swarm: &Swarm, time: Seconds, cells: SwarmCells) {
        let SwarmCells { bits: cell_bits, split_axes, direction_bits } = cells;
        let constants = self.add_swarm(number, swarm, time);
        self.sorted_swarms.push(SwarmConstants {
            first_cell: self.cell_count,
            split_axes,
            cell_bits,
            direction_bits,
            ..constants
        });
        self.cell_count += cells.count();
    }

    fn add_swarm(&mut self, number: u32, swarm: &Swarm, time: Seconds) -> SwarmConstants {
        let GpuLight { inverse_range_squared, cos_outer, cone_sharpness, attenuation, .. } =
            GpuLight::new(&swarm.template(), 0);
        let first_light = self.total;
        self.total += swarm.count;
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
            begin: first_light,
            end: self.total,
            ..SwarmConstants::default()
        }
    }
}

impl Members<'_> {
    /// The fewest lights a cell for which a tree over these fits, unless there are too many swarms for any.
    fn smallest_cells(&self) -> Option<u32> {
        let sizes = || {
            self.swarms
                .iter()
                .map(|(_, swarm)| swarm.count)
                .chain([self.listed.len() as u32])
                .filter(|&size| size > 0)
        };
        let fits = |&lights_per_cell: &u32| {
            sizes().map(|size| u64::from(cell_count(size, lights_per_cell))).sum::<u64>() <= MOST_OPEN_CELLS
        };
        (0..8).map(|doublings| LIGHTS_PER_CELL << doublings).find(fits)
    }
}
