//! How much room lists, lightcuts and shadows get, and how many batches shade them, learnt from earlier frames.
//! A frame that is given too little says so in its counters, and is drawn again before anyone sees it.

use glam::UVec2;

use super::device_forms::FAN_OUT;
use super::features::Tracing;
use super::profile::DeviceProfile;
use super::tiles::Tiles;
use crate::render::shaders::{Batch, FrameCounters};
use crate::vulkan::Work;

/// Enough for most scenes' first frame.
const GUESSED_ENTRIES_PER_TILE: u32 = 64;
const GUESSED_ENTRIES_PER_LIGHTCUT: u32 = 1024;
const GUESSED_PAIRS_PER_TILE: u32 = 16;
const GUESSED_RAYS_PER_TILE: u32 = 4;
/// What one batch takes at most, which keeps a pixel within a software device's 65,535 turns.
const MOST_LIGHTS: u32 = 30_000;
const MOST_LIGHTS_BESIDE_LISTS: u32 = 8192;
const MOST_GROUPS: u32 = 4096;
const MOST_SLOTS: u32 = 512 * FAN_OUT;
/// In evaluations of one light.
const WORK_PER_GROUP: u32 = 3;

/// What one band of a frame has to shade.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::render) struct Load {
    pub(super) lights: LightLoad,
    /// Of one light at every pixel, with its ray where fragments trace their own.
    pub(super) work_per_light: u64,
    /// The most that it costs at one pixel, and how many pixels are shaded.
    pub(super) work_per_pixel: u64,
    pub(super) pixels: u64,
}

impl Load {
    /// Of a transparent surface over the whole band. It traces its own rays, even where opaque ones have shafts.
    pub fn of_transparent(self) -> Self {
        Self { work_per_light: self.pixels * self.work_per_pixel, ..self }
    }
}

/// The part of the load that a moving camera leaves as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct LightLoad {
    pub tiles: Tiles,
    pub lightcut_tiles: Tiles,
    /// Of the lights that are culled into lists.
    pub leaves: u32,
    pub grouped: Option<u32>,
    /// The two runs of lights that every pixel evaluates.
    pub runs: [u32; 2],
    pub tracing: Tracing,
}

/// What earlier frames asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::render) struct Demand {
    counted: FrameCounters,
    /// How many lights of each kind a batch can take before its pairs overflow, and before a device cuts
    /// its loops short; and the lights that this was found for.
    most_paired: Option<u32>,
    most_traversed: Option<u32>,
    found_for: Option<LightLoad>,
}

/// What one band is given. A list or a lightcut's runs have 32 slots in each entry, whether or not a light is there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::render) struct Budget {
    /// The capacity of the light lists, after the list of all lights.
    pub entries: u32,
    pub lightcut_entries: u32,
    /// The room that a lightcut is written to before it has been counted.
    pub usual_lightcut: u32,
    pub pairs: u32,
    pub rays: u32,
    pub batches: u32,
    /// What each batch takes of a run of lights, of a list, and of a lightcut.
    pub lights: u32,
    pub list_slots: u32,
    pub groups: u32,
    pub run_slots: u32,
    /// A list with more entries than this is long, and only so many may be.
    pub long_list: u32,
    pub most_long_lists: u32,
}

impl Budget {
    pub fn new(demand: &Demand, load: &Load, device: &DeviceProfile) -> Self {
        let LightLoad { tiles, lightcut_tiles, leaves, grouped, runs, tracing } = load.lights;
        let (counted, room) = (&demand.counted, device.room);
        let with_headroom = |wanted: u32, tiles: Tiles, guess_per_tile: u32| {
            (tiles.count.element_product().saturating_mul(guess_per_tile))
                .max(wanted.saturating_add(wanted / 2))
        };

        // Half of a submission is for triangles, and the kinds of light share the other half.
        let kinds = runs.iter().filter(|&&it| it > 0).count() as u64 + 2 * u64::from(leaves > 0);
        let work = device.per_submission.0 / 2 / (kinds + 3 * u64::from(grouped.is_some())).max(1);
        let most_traced = demand.most_traced(load.lights);
        let affordable =
            |work_per_light: u64| (work / work_per_light.max(1)).clamp(1, most_traced.into()) as u32;
        let slots = |count: u32| match count.min(MOST_SLOTS) {
            count @ ..FAN_OUT if tracing != Tracing::None => 1 << count.ilog2(),
            count => (count / FAN_OUT).max(1) * FAN_OUT,
        };
        let everywhere = affordable(load.work_per_light);
        let has_lists = leaves > 0 || grouped.is_some();
        let lights = everywhere.min(if has_lists { MOST_LIGHTS_BESIDE_LISTS } else { MOST_LIGHTS });
        let (groups, run_slots) = (everywhere.div_ceil(WORK_PER_GROUP).min(MOST_GROUPS), slots(everywhere));
        let groups = if device.is_gpu { groups } else { everywhere.min(MOST_GROUPS) };

        // A few long lists can be shaded whole; many have to be cut into batches.
        let work_per_tile = load.work_per_pixel * u64::from(tiles.size).pow(2);
        let for_long_lists = affordable(2 * u64::from(counted.long_lists) * work_per_tile);
        let list_slots =
            slots(for_long_lists.min(counted.longest_list.saturating_mul(2 * FAN_OUT)).max(everywhere));
        let most_long_lists = match list_slots > run_slots {
            true => (work / (work_per_tile * u64::from(list_slots))).try_into().unwrap_or(u32::MAX),
            false => u32::MAX,
        };

        let lengths = lengths(counted, load.lights, counted.longest_list.min(leaves));
        let shares = [lights, list_slots, groups, run_slots];
        let batches =
            lengths.iter().zip(shares).map(|(length, share)| length.div_ceil(share)).fold(1, u32::max);
        let entries_guess = (2 * leaves).min(GUESSED_ENTRIES_PER_TILE);
        let lightcut_guess = grouped.unwrap_or(0).clamp(64, GUESSED_ENTRIES_PER_LIGHTCUT);
        let (usual_lightcut, for_usual_lightcuts) =
            usual_lightcut(counted, lightcut_tiles, lightcut_guess, device);
        Self {
            usual_lightcut,
            entries: with_headroom(counted.entries_wanted, tiles, entries_guess)
                .min(room.list_entries - leaves),
            lightcut_entries: with_headroom(counted.lightcut_entries_wanted, lightcut_tiles, lightcut_guess)
                .max(for_usual_lightcuts)
                .min(room.lightcut_entries),
            pairs: with_headroom(counted.most_pairs, tiles, GUESSED_PAIRS_PER_TILE).min(room.pairs),
            rays: with_headroom(counted.most_rays, tiles, GUESSED_RAYS_PER_TILE).min(room.rays),
            batches,
            lights,
            list_slots,
            groups,
            run_slots,
            long_list: run_slots / FAN_OUT,
            most_long_lists,
        }
    }

    /// The shares of batch number `index`.
    pub fn batch(&self, index: u32) -> Batch {
        let share = |count: u32| UVec2::new(index, index + 1).saturating_mul(UVec2::splat(count));
        let entries = |slots: u32| {
            let UVec2 { x: start, y: end } = share(slots);
            let bits = (u32::MAX >> FAN_OUT.saturating_sub(slots)) << (start % FAN_OUT);
            (UVec2::new(start / FAN_OUT, end.div_ceil(FAN_OUT)), bits)
        };
        let ((entries, entry_bits), (runs, run_bits)) = (entries(self.list_slots), entries(self.run_slots));
        let (lights, groups) = (share(self.lights), share(self.groups));
        let error_share = (self.batches as f32).recip();
        Batch { lights, entries, groups, runs, entry_bits, run_bits, index, error_share, ..Batch::default() }
    }

    /// How much of something all batches together take, where each takes `share`.
    pub fn in_all(&self, share: u32) -> u32 {
        self.batches.saturating_mul(share)
    }

    /// The most that one batch's shading costs.
    pub fn shading_work(&self, load: &Load) -> Work {
        let LightLoad { leaves, grouped, runs, .. } = load.lights;
        let in_runs: u32 = runs.iter().map(|&run| run.min(self.lights)).sum();
        let in_lists =
            (leaves * FAN_OUT).min(self.run_slots * (1 + u32::from(self.list_slots > self.run_slots)));
        let in_lightcuts =
            grouped.unwrap_or(0).min(self.lights + self.run_slots + self.groups * WORK_PER_GROUP);
        Work(load.work_per_light * u64::from(in_runs + in_lists + in_lightcuts))
    }
}

/// The room that few lightcuts outgrow, and the entries that a frame needs with it. Neither, where room is scarce, or
/// where teams have to count before they write.
fn usual_lightcut(counted: &FrameCounters, tiles: Tiles, guess: u32, device: &DeviceProfile) -> (u32, u32) {
    let (used, tiles) = (u64::from(counted.lightcut_entries_used), u64::from(tiles.count.element_product()));
    let usual = if used == 0 { u64::from(guess / 2) } else { (3 * used / tiles).next_power_of_two() };
    let needed = usual * (tiles + tiles / 2) + used;
    let fits = !device.is_gpu && needed <= u64::from(device.room.lightcut_entries);
    if fits { (usual as u32, needed as u32) } else { (0, 0) }
}

/// The longest run of lights, list, cut's groups and cut's runs.
fn lengths(counted: &FrameCounters, load: LightLoad, longest_list: u32) -> [u32; 4] {
    let of_lightcuts = |length: u32| length.min(load.grouped.unwrap_or(0));
    [
        load.runs.into_iter().fold(of_lightcuts(counted.most_lightcut_lights), u32::max),
        longest_list * FAN_OUT,
        of_lightcuts(counted.most_lightcut_groups),
        of_lightcuts(counted.most_lightcut_runs) * FAN_OUT,
    ]
}

impl Demand {
    fn most_traced(&self, load: LightLoad) -> u32 {
        let limits = [self.most_paired, self.most_traversed].into_iter().flatten();
        limits.filter(|_| self.found_for == Some(load)).fold(u32::MAX, u32::min)
    }

    /// Takes in what the bands of a frame counted, and returns whether its picture is whole.
    pub fn learn(
        &mut self,
        budget: &Budget,
        load: &Load,
        device: &DeviceProfile,
        bands: &[FrameCounters],
    ) -> bool {
        let (mut counted, room) = (bands.iter().fold(FrameCounters::default(), larger_of), device.room);
        let is_whole = counted.overflow == 0;
        if self.found_for.replace(load.lights) != Some(load.lights) {
            (self.most_paired, self.most_traversed) = (None, None);
        }

        let lengths = lengths(&counted, load.lights, load.lights.leaves);
        let shares = [budget.lights, budget.list_slots, budget.groups, budget.run_slots];
        let taken = lengths.iter().zip(shares).map(|(&length, share)| length.min(share)).fold(1, u32::max);
        let fullness = [(counted.most_pairs, room.pairs), (counted.most_rays, room.rays)];
        let fullness = fullness
            .map(|(wanted, most)| f64::from(wanted) / f64::from(most))
            .into_iter()
            .fold(0.0, f64::max);
        if fullness > 1.0 {
            self.most_paired = Some(((0.8 * f64::from(taken) / fullness) as u32).max(1));
        } else if fullness < 0.25 && is_whole {
            self.most_paired = self.most_paired.and_then(|most| most.checked_mul(2));
        }
        if counted.batch_was_truncated != 0 {
            self.most_traversed = Some((taken / 4).max(1));
        }

        // What found no room is long only for that reason, so room comes before batches.
        if counted.entries_wanted > budget.entries && budget.entries + load.lights.leaves < room.list_entries
        {
            counted.longest_list = counted.longest_list.min(budget.in_all(budget.list_slots) / FAN_OUT);
        }
        if counted.lightcut_entries_wanted > budget.lightcut_entries
            && budget.lightcut_entries < room.lightcut_entries
        {
            counted.most_lightcut_lights = 0;
        }
        // One overflow can hide another, so until a frame is whole each asks for more than the last.
        self.counted = if is_whole { counted } else { larger_of(counted, &self.counted) };
        is_whole
    }
}

fn larger_of(mut counters: FrameCounters, other: &FrameCounters) -> FrameCounters {
    let fields: &mut [u32] = bytemuck::cast_slice_mut(std::slice::from_mut(&mut counters));
    let others: &[u32] = bytemuck::cast_slice(std::slice::from_ref(other));
    fields.iter_mut().zip(others).for_each(|(field, other)| *field = (*field).max(*other));
    counters
}

#[cfg(test)]
mod tests {
    use super::*;

    const GPU: &DeviceProfile = &DeviceProfile::TYPICAL;
    const TILES: Tiles = Tiles { size: 4, count: UVec2::new(960, 540), layers: 2 };
    const LISTS: LightLoad = LightLoad {
        tiles: TILES,
        lightcut_tiles: TILES,
        leaves: 512,
        grouped: None,
        runs: [0; 2],
        tracing: Tracing::None,
    };

    fn at_4k(lights: LightLoad) -> Load {
        Load { lights, work_per_light: 3840 * 2160, work_per_pixel: 1, pixels: 3840 * 2160 }
    }

    /// The budgets of a first try that falls short with `counted`, and of the next.
    fn two_tries(load: &Load, counted: FrameCounters) -> [Budget; 2] {
        let mut demand = Demand::default();
        let first = Budget::new(&demand, load, GPU);
        assert!(!demand.learn(&first, load, GPU, &[FrameCounters { overflow: 1, ..counted }]));
        [first, Budget::new(&demand, load, GPU)]
    }

    #[test]
    fn no_batch_trips_a_watchdog_and_together_they_take_every_light() {
        let load = at_4k(LightLoad { runs: [900, 1 << 20], grouped: Some(1 << 20), ..LISTS });
        let counted = FrameCounters {
            long_lists: 960 * 540,
            longest_list: 512,
            most_lightcut_groups: 9000,
            ..Default::default()
        };
        let [first, second] = two_tries(&load, counted);
        for it in [first, second] {
            let per_pixel =
                2 * it.lights + it.list_slots + it.lights + it.run_slots + WORK_PER_GROUP * it.groups;
            assert!(u64::from(per_pixel) * 3840 * 2160 <= Work::ON_A_GPU.0, "{it:?}");
        }
        let last = second.batch(second.batches - 1);
        assert!(last.lights.y >= 1 << 20 && last.entries.y >= 512 && last.groups.y >= 9000, "{last:?}");
    }

    #[test]
    fn a_few_long_lists_are_shaded_in_one_batch_but_no_more_than_a_submission_holds() {
        let counted = FrameCounters { long_lists: 1000, longest_list: 300, ..Default::default() };
        let [_, it] = two_tries(&at_4k(LISTS), counted);
        assert!(it.batches == 1 && it.most_long_lists >= 1000, "{it:?}");
        assert!(u64::from(it.most_long_lists) * 16 * u64::from(it.list_slots) <= Work::ON_A_GPU.0);
    }

    #[test]
    fn batches_smaller_than_an_entry_take_each_of_its_bits_once() {
        let load = Load {
            work_per_light: 64 * 3840 * 2160,
            work_per_pixel: 64,
            ..at_4k(LightLoad { tracing: Tracing::Traversed, ..LISTS })
        };
        let [_, it] =
            two_tries(&load, FrameCounters { long_lists: 960 * 540, longest_list: 2, ..Default::default() });
        assert!(it.list_slots < FAN_OUT);
        let mut taken = [0_u64; 2];
        for batch in (0..it.batches).map(|index| it.batch(index)) {
            (batch.entries.x..batch.entries.y)
                .for_each(|entry| taken[entry as usize] += u64::from(batch.entry_bits));
        }
        assert_eq!(taken, [u64::from(u32::MAX); 2]);
    }
}
