//! From a frame's load and the demand of earlier frames to its budget, and back.

use super::batches::Batches;
use super::{Demand, LightLoad, Load, Queue, Sizes};
use crate::render::common::{DeviceProfile, Tracing};
use crate::render::shaders::{Allowance, FrameCounters};
use crate::vulkan::Work;

/// By so much a frame may want more than the last, and still be whole.
const HEADROOM: f64 = 1.5;
/// The rest of a submission is for triangles.
const SHADING_SHARE: f64 = 0.75;
/// Of lavapipe's 65,535 turns of loops, those for lights. It also keeps a pixel's sum precise on any device.
const LOOP_TURNS: f64 = 56_000.0;
/// A slot of a list costs up to this many, with the turn of its entry.
const TURNS_PER_SLOT: f64 = 2.0;
/// The device counts work in this many evaluations for each batch, so that what is allowed fits 32 bits.
const WORK_UNIT: f64 = 16.0;
/// A pass that finds its rays finished costs next to nothing, and a frame that is thrown away costs much.
const RAY_PASS_GROWTH: u32 = 8;

/// For each tile, enough for most scenes' first frame.
const GUESSED_LIST_ENTRIES: u32 = 64;
const GUESSED_LIGHTCUT_ENTRIES: u32 = 1024;

/// What one band is given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::render) struct Budget {
    /// The capacity of the light lists, after the list of all lights.
    pub entries: u32,
    pub lightcut_entries: u32,
    /// What a lightcut is written to before it has been counted.
    pub usual_lightcut: u32,
    /// The capacities for one batch's shadows.
    pub queues: [u32; 4],
    /// Each carries on the single rays that the last left unfinished.
    pub ray_passes: u32,
    pub batches: Batches,
    /// What the device holds the clusters to.
    pub allowance: Allowance,
    /// The most that one batch costs, on the opaque surfaces or in one transparent draw.
    pub batch_work: Work,
    /// That of a transparent draw, if the costliest transparent cluster covered the band.
    pub worst_transparent_work: Work,
}

impl Budget {
    pub fn new(demand: &Demand, load: &Load, device: &DeviceProfile) -> Self {
        let (lights, capacity) = (load.lights, device.capacity);
        let batches = batches_needed(demand, load, device);
        let (count, shares) = (f64::from(batches.count()), f64::from(batches.shares()));
        let sized =
            |wanted: f64, tiles: u32, guess: u32| tiles.saturating_mul(guess).max((HEADROOM * wanted) as u32);

        // It is never less than was asked for: one light at a time is the best that batches can do.
        let cluster_work = (count * work_limit(device) - load.unculled_work()).max(demand.cluster_work);
        let slots = (shares * loop_turns(lights) - f64::from(lights.everywhere)) / turns_per_slot(lights);
        let batch_work = (load.unculled_work() + cluster_work.min(load.most_cluster_work())) / count;
        let transparent_lights =
            f64::from(lights.everywhere) + HEADROOM * f64::from(demand.transparent_lights);

        let lightcut_guess = lights.grouped.clamp(64, GUESSED_LIGHTCUT_ENTRIES);
        let (usual_lightcut, for_usual_lightcuts) = usual_lightcut(demand, lights, lightcut_guess, device);
        Self {
            entries: sized(
                demand.list_entries.into(),
                lights.tiles,
                GUESSED_LIST_ENTRIES.min(2 * lights.leaves),
            )
            .min(capacity.list_entries - lights.leaves),
            lightcut_entries: sized(demand.lightcut_entries.into(), lights.lightcut_tiles, lightcut_guess)
                .max(for_usual_lightcuts)
                .min(capacity.lightcut_entries),
            usual_lightcut,
            queues: Queue::ALL.map(|queue| {
                let guess = queue.guess(lights.sizes != Sizes::None);
                sized(demand.queued[queue as usize] / shares, lights.tiles, guess)
                    .clamp(1, queue.most(capacity))
            }),
            ray_passes: demand.least_ray_passes.filter(|it| it.0 == lights).map_or(1, |it| it.1),
            batches,
            allowance: Allowance {
                slots: slots as u32,
                work: (cluster_work / (WORK_UNIT * count)).ceil() as u32,
                opaque_cost: (f64::from(lights.opaque_work()) / (WORK_UNIT * count)) as f32,
                transparent_cost: (f64::from(lights.transparent_work()) / (WORK_UNIT * count)) as f32,
                ..Allowance::default()
            },
            batch_work: Work(batch_work as u64),
            worst_transparent_work: Work(
                ((transparent_lights / shares).ceil() * shares / count * load.transparent_light()) as u64,
            ),
        }
    }

    pub fn capacity(&self, queue: Queue) -> u32 {
        self.queues[queue as usize]
    }

    /// The demand after a frame with this budget, whose bands counted `bands`.
    pub fn learn(
        &self,
        before: &Demand,
        load: &Load,
        device: &DeviceProfile,
        bands: &[FrameCounters],
    ) -> Demand {
        let batches = self.batches.count();
        let mut counted = bands.iter().map(|it| self.demand_of(it)).fold(Demand::default(), Demand::max);
        counted.least_batches = match bands.iter().any(|it| it.batch_was_truncated != 0) {
            true => Some((load.lights, batches.saturating_mul(4))),
            false => before.least_batches,
        };
        counted.least_ray_passes = match bands.iter().any(|it| it.ray_is_unfinished != 0) {
            true => Some((load.lights, self.ray_passes * RAY_PASS_GROWTH)),
            false => before.least_ray_passes,
        };
        // A cluster that found no memory has its parent's lights, and is long only for that. So memory comes first.
        let can_grow = |wanted: u32, given: u32, most: u32| wanted > given && given < most;
        if can_grow(counted.list_entries, self.entries, device.capacity.list_entries - load.lights.leaves)
            || can_grow(counted.lightcut_entries, self.lightcut_entries, device.capacity.lightcut_entries)
        {
            let Demand { longest_cluster, cluster_work, queued, .. } = *before;
            counted = Demand { longest_cluster, cluster_work, queued, ..counted };
        }
        // One overflow can hide another, so until a frame is whole each asks for more than the last.
        if bands.iter().any(|it| it.overflow != 0) { counted.max(*before) } else { counted }
    }

    /// What the lit passes of a frame really did, if the device has a watchdog.
    pub fn work_done(&self, load: &Load, bands: &[FrameCounters], band_count: usize) -> f64 {
        let in_clusters: f64 = bands.iter().map(|it| self.demand_of(it).cluster_work).sum();
        in_clusters + band_count as f64 * load.unculled_work()
    }

    fn demand_of(&self, counted: &FrameCounters) -> Demand {
        Demand::of_band(counted, self.batches.shares(), WORK_UNIT * f64::from(self.batches.count()))
    }
}

/// The most that any limit asks for, but no more than give each batch one light of each kind, and one of its rays.
fn batches_needed(demand: &Demand, load: &Load, device: &DeviceProfile) -> Batches {
    let lights = load.lights;
    let longest = demand.longest_cluster.min(lights.most_slots());
    let cluster_work = demand.cluster_work.min(load.most_cluster_work());
    let has_shafts = f64::from(lights.tracing == Tracing::Shafts);

    let for_watchdog = (load.unculled_work() + HEADROOM * cluster_work) / work_limit(device);
    let for_loops = (f64::from(lights.everywhere) + HEADROOM * turns_per_slot(lights) * f64::from(longest))
        / loop_turns(lights);
    let for_queues = Queue::ALL
        .map(|it| has_shafts * HEADROOM * demand.queued[it as usize] / f64::from(it.most(device.capacity)));
    let for_traversals = demand.least_batches.filter(|it| it.0 == lights).map_or(1.0, |it| it.1.into());

    // Rounds share out rays, which is no help with the length of a list or of a queue.
    let for_rays = for_watchdog.max(for_traversals);
    let needed = for_queues.into_iter().fold(for_loops.max(for_rays), f64::max);
    let shares = (needed.ceil() as u32).clamp(1, lights.everywhere.max(longest).max(1));
    let rounds = ((for_rays / f64::from(shares)).ceil() as u32).clamp(1, lights.most_rounds());
    Batches::at_least(shares, lights.tracing).in_rounds(rounds)
}

fn work_limit(device: &DeviceProfile) -> f64 {
    SHADING_SHARE * device.per_submission.0 as f64
}

/// Pairs are listed in two rounds.
fn loop_turns(lights: LightLoad) -> f64 {
    let for_pairs = if lights.tracing == Tracing::Shafts { 2 } else { 1 };
    LOOP_TURNS / f64::from(lights.sizes.usual_turns().max(for_pairs))
}

/// If a pixel's list and its lightcut were both as long.
fn turns_per_slot(lights: LightLoad) -> f64 {
    TURNS_PER_SLOT * f64::from(lights.cluster_kinds().max(1))
}

/// The size that few lightcuts outgrow, and the entries that a frame needs with it. Neither, where memory is scarce, or
/// where teams have to count before they write.
fn usual_lightcut(demand: &Demand, lights: LightLoad, guess: u32, device: &DeviceProfile) -> (u32, u32) {
    let (used, tiles) = (u64::from(demand.lightcut_entries_used), u64::from(lights.lightcut_tiles));
    let usual = if used == 0 { u64::from(guess / 2) } else { (3 * used / tiles).next_power_of_two() };
    let needed = usual * (tiles + tiles / 2) + used;
    let fits = !device.is_gpu && needed <= u64::from(device.capacity.lightcut_entries);
    if fits { (usual as u32, needed as u32) } else { (0, 0) }
}
