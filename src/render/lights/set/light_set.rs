//! One frame's lights: where each lies in the light buffer, and how pixels will find it.
//!
//! The buffer holds the directional lights, then those with no range, then those with one.

use std::cmp::Reverse;

use super::features::Features;
use super::headlamp::{self, Headlamp};
use super::light_order;
use super::listed::{Listed, Reach};
use super::modulations::Modulations;
use super::swarm_cells::{SwarmCells, cell_count};
use crate::render::common::Setup;
use crate::render::shaders::{Light as GpuLight, Run, SwarmConstants};
use crate::scene::{Bounds, Scene, Seconds, Shading, Swarm};

/// Culling costs about as much as evaluating this many lights everywhere.
const MOST_UNCULLED: usize = 8;
/// Up to this many lights with no range are always evaluated one by one.
const MOST_UNGROUPED: usize = 64;
const LIGHTS_PER_CELL: u32 = 4;
/// Keeps the tree of groups within one storage binding.
const MOST_UNBOUNDED_CELLS: u64 = 1 << 18;

#[derive(Default)]
pub(in crate::render) struct LightSet {
    pub features: Features,
    /// If the target has room for one.
    pub headlamp: Option<Headlamp>,
    /// These three count lights that are off too, so that switching one never changes the method.
    pub has_unculled: bool,
    pub has_lists: bool,
    pub has_groups: bool,
    pub on_or_off: u32,
    pub ranged_on_or_off: u32,
    /// Those that every pixel would evaluate if all were on.
    pub unculled_on_or_off: u32,
    /// Moved on the host, each run with its first place in the buffer.
    pub listed: Vec<(u32, Vec<GpuLight>)>,
    /// Made on the device, in the order of their numbers. Each has its count, which is 0 if it is off.
    pub unsorted_swarms: Vec<(SwarmConstants, u32)>,
    /// Made on the device, in the order of their cells.
    pub sorted_swarms: Vec<(SwarmConstants, u32)>,
    pub swarm_colors: Vec<[f32; 4]>,
    /// Runs of cells whose counts the host knows, each with its first cell.
    pub known_cells: Vec<(u32, Vec<u32>)>,
    pub cell_count: u32,
    /// The first cells, which are the leaves of the tree of groups: a power of two, if there is a tree.
    pub unbounded_cells: u32,
    /// The diagonal of the box around the grouped lights.
    pub unbounded_extent: f32,
    pub directional: Run,
    pub unbounded: Run,
    pub ranged: Run,
    total: u32,
}

/// The lights of one reach: listed ones that are switched on, and all swarms.
struct Members<'a> {
    all_listed: &'a Listed,
    /// Their places in that list.
    listed: Vec<u32>,
    /// Each with its number, from 1.
    swarms: Vec<(u32, &'a Swarm)>,
    time: Seconds,
}

fn swarms_of(reach: Reach, scene: &Scene) -> impl Iterator<Item = (u32, &Swarm)> {
    let is_member = move |swarm: &Swarm| swarm.count > 0 && Reach::of(&swarm.template()) == reach;
    (1..).zip(&scene.swarms).filter(move |(_, swarm)| is_member(swarm))
}

fn lights_in<'a>(swarms: impl Iterator<Item = (u32, &'a Swarm)>) -> usize {
    swarms.map(|(_, swarm)| swarm.count as usize).sum()
}

/// Whether the fast path lets groups stand in for some of the scene's lights.
pub(crate) fn is_approximated(scene: &Scene) -> bool {
    let listed = scene.lights.iter().filter(|light| light.enabled && Reach::of(light) == Reach::Unbounded);
    let swarms = swarms_of(Reach::Unbounded, scene).filter(|(_, swarm)| swarm.enabled);
    scene.render.light_error > 0.0
        && listed.map(|it| it.copy_count() as usize).sum::<usize>() + lights_in(swarms) > MOST_UNGROUPED
}

impl LightSet {
    pub fn new(setup: &Setup, modulations: &Modulations) -> Self {
        let (Setup { scene, options, eye, .. }, (headlamp, listed)) = (setup, headlamp::split(setup));
        let reaches = [Reach::Directional, Reach::Unbounded, Reach::Ranged];
        let (all_listed, time) =
            (&Listed::new(listed, options.time, eye, scene.render.shading, modulations), options.time);
        let [directional, unbounded, ranged] = reaches.map(|reach| {
            let swarms = swarms_of(reach, scene).collect();
            Members { all_listed, listed: all_listed.switched_on(reach), swarms, time }
        });
        let [directional_count, unbounded_count, ranged_count] =
            reaches.map(|reach| all_listed.count(reach) + lights_in(swarms_of(reach, scene)));
        let is_fast = options.culls_lights();
        let lists = is_fast && ranged_count > MOST_UNCULLED;
        let wants_groups = is_fast && scene.render.light_error > 0.0 && unbounded_count > MOST_UNGROUPED;
        let lights_per_unbounded_cell = unbounded.smallest_cells().filter(|_| wants_groups);
        let groups = lights_per_unbounded_cell.is_some();
        let unculled = if groups { 0 } else { unbounded_count } + if lists { 0 } else { ranged_count };

        let mut set = Self {
            features: Features::of(listed, &scene.swarms),
            headlamp,
            has_unculled: unculled > 0,
            has_lists: lists,
            has_groups: groups,
            on_or_off: (directional_count + unbounded_count + ranged_count) as u32,
            ranged_on_or_off: ranged_count as u32,
            unculled_on_or_off: (directional_count + unculled) as u32,
            ..Self::default()
        };
        set.directional = set.run_of(|set| set.add_unsorted(directional));
        set.unbounded = set.run_of(|set| match lights_per_unbounded_cell {
            Some(lights_per_cell) => set.add_grouped(unbounded, lights_per_cell),
            None => set.add_unsorted(unbounded),
        });
        set.ranged = set.run_of(|set| if lists { set.add_ranged(ranged) } else { set.add_unsorted(ranged) });
        set
    }

    pub fn needs_clusters(&self) -> bool {
        self.has_lists || self.has_groups
    }

    /// The lights that are culled into lists.
    pub fn culled(&self) -> Run {
        if self.has_lists { self.ranged } else { Run::default() }
    }

    pub fn total(&self) -> u32 {
        self.total
    }

    /// The point and spot lights that every pixel evaluates.
    pub fn unculled(&self) -> Run {
        let first = if self.has_groups { self.ranged.first } else { self.unbounded.first };
        let end = if self.has_lists { self.unbounded.end() } else { self.ranged.end() };
        Run { first, count: end - first }
    }

    /// Where the lights of the first cell lie.
    pub fn first_sorted(&self) -> u32 {
        if self.has_groups { self.unbounded.first } else { self.ranged.first }
    }

    fn run_of(&mut self, add: impl FnOnce(&mut Self)) -> Run {
        let first = self.total;
        add(self);
        Run { first, count: self.total - first }
    }

    fn add_unsorted(&mut self, members: Members) {
        self.add_listed(members.all_listed.at(&members.listed));
        for (number, swarm) in members.swarms {
            let constants = self.add_swarm(number, swarm, members.time);
            self.unsorted_swarms.push(constants);
        }
    }

    fn add_ranged(&mut self, Members { all_listed, mut listed, swarms, time }: Members) {
        light_order::order_ranged(&mut listed, &all_listed.moved);
        // They are in order already, so one cell holds them all.
        self.add_known_cells(vec![listed.len() as u32], 1);
        self.add_listed(all_listed.at(&listed));
        for (number, swarm) in swarms {
            self.add_sorted_swarm(number, swarm, time, SwarmCells::new(swarm, LIGHTS_PER_CELL));
        }
    }

    /// Larger sets come first, so that each set's cells are a whole subtree of the tree of groups.
    fn add_grouped(
        &mut self,
        Members { all_listed, listed, mut swarms, time }: Members,
        lights_per_cell: u32,
    ) {
        let mut listed = all_listed.at(&listed);
        let listed_bounds = Bounds::around(listed.iter().map(|light| light.position));
        let bounds = swarms
            .iter()
            .filter(|(_, swarm)| swarm.enabled)
            .map(|(_, swarm)| swarm.bounds())
            .chain(listed_bounds)
            .reduce(Bounds::union);
        self.unbounded_extent = bounds.map_or(0.0, |bounds| bounds.size().length()).max(1e-6);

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
            light_order::order_unbounded(&mut listed, lights_per_cell, self.unbounded_extent);
            let counts = listed.chunks(lights_per_cell as usize).map(|cell| cell.len() as u32).collect();
            self.add_known_cells(counts, cell_count(listed.len() as u32, lights_per_cell));
            self.add_listed(listed);
        }
        add_swarms(self, smaller);
        self.unbounded_cells = self.cell_count.next_power_of_two().max(2);
        self.cell_count = self.unbounded_cells;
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
        let SwarmCells { bits: cell_bits, split_axes, split_counts, direction_bits } = cells;
        let (constants, count) = self.add_swarm(number, swarm, time);
        self.sorted_swarms.push((
            SwarmConstants {
                first_cell: self.cell_count,
                splits: split_counts | split_axes << 16,
                cell_bits,
                direction_bits,
                ..constants
            },
            count,
        ));
        self.cell_count += cells.count();
    }

    fn add_swarm(&mut self, number: u32, swarm: &Swarm, time: Seconds) -> (SwarmConstants, u32) {
        let GpuLight {
            inverse_range_squared,
            cos_outer,
            cone_sharpness,
            attenuation,
            source: flags,
            traits,
            ..
        } = GpuLight::new(&swarm.template(), 0, Shading::Phong);
        let first_light = self.total;
        let count = if swarm.enabled { swarm.count } else { 0 };
        self.total += count;
        let first_color = self.swarm_colors.len() as u32;
        self.swarm_colors.extend(swarm.colors.iter().map(|color| color.extend(0.0).to_array()));
        let constants = SwarmConstants {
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
            first_color,
            color_count: swarm.colors.len() as u32,
            flags: flags | traits,
            radius: swarm.radius,
            ..SwarmConstants::default()
        };
        (constants, count)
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
            sizes().map(|size| u64::from(cell_count(size, lights_per_cell))).sum::<u64>()
                <= MOST_UNBOUNDED_CELLS
        };
        (0..8).map(|doublings| LIGHTS_PER_CELL << doublings).find(fits)
    }
}
