//! How much room the light lists get and how many batches shade them, learnt from earlier frames.
//! Too little room costs time and never light. Too few batches are noticed, and the frame is redrawn.

use super::layout::{FAN_OUT, FrameCounters, bytes};
use super::light_set::LightSet;
use super::tiles::Tiles;
use crate::graph::LARGEST_BINDING;

const MOST_ENTRIES: u32 = (LARGEST_BINDING / bytes::ENTRY) as u32;
const MOST_CUT_ENTRIES: u32 = (LARGEST_BINDING / bytes::CUT_ENTRY) as u32;
/// Enough for most scenes' first frame.
const GUESSED_ENTRIES_PER_TILE: u32 = 64;
const GUESSED_ENTRIES_PER_CUT: u32 = 1024;
/// Under a quarter of a second on a weak GPU, where watchdogs allow two.
const EVALUATIONS_PER_SUBMISSION: u64 = 1 << 31;
/// Lavapipe ends a shader's loops after 65,535 turns in all. A batch takes this many lights from
/// each of two runs, or fewer where there are lists to work through as well.
const MOST_LIGHTS_PER_BATCH: u32 = 30_000;
const MOST_LIGHTS_BESIDE_LISTS: u32 = 8192;
const MOST_ENTRIES_PER_BATCH: u32 = 512;

/// What a frame has to shade.
#[derive(Clone, Copy, Debug)]
pub(super) struct Load {
    tiles: Tiles,
    shaded_pixels: u64,
    /// Of the lights that are culled into lists.
    leaves: u32,
    grouped_lights: Option<u32>,
    /// The longer of the two runs of lights that every pixel evaluates.
    longest_run: u32,
}

/// What earlier frames asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Demand {
    has_watchdog: bool,
    entries: u32,
    long_lists: u32,
    longest_list: u32,
    cut_entries: u32,
    cut_batches: u32,
}

/// What one frame is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Budget {
    /// The capacity of the light lists, after the list of all lights.
    pub entries: u32,
    pub cut_entries: u32,
    most_entries: u32,
    pub batches: u32,
    pub lights_per_batch: u32,
    pub entries_per_batch: u32,
    /// If every list had this many entries, they would just fill a submission.
    pub long_list: u32,
    /// Whether a list could turn out too long for the batches.
    pub may_fall_short: bool,
}

impl Load {
    pub fn new(lights: &LightSet, tiles: Tiles, shaded_pixels: u64) -> Self {
        Self {
            tiles,
            shaded_pixels,
            leaves: if lights.features.lists { lights.ranged.count.div_ceil(FAN_OUT) } else { 0 },
            grouped_lights: lights.features.groups.then_some(lights.open.count),
            longest_run: lights.directional.count.max(lights.plain().count),
        }
    }
}

impl Budget {
    pub fn new(demand: Demand, load: &Load) -> Self {
        let Load { tiles, shaded_pixels, leaves, grouped_lights, longest_run } = *load;
        let with_headroom = |wanted: u32, guess_per_tile: u32| {
            (tiles.count.element_product() * guess_per_tile).max(wanted.saturating_add(wanted / 2))
        };
        let most_entries = MOST_ENTRIES - leaves;
        let entries =
            with_headroom(demand.entries, (2 * leaves).min(GUESSED_ENTRIES_PER_TILE)).min(most_entries);
        let cut_entries =
            with_headroom(demand.cut_entries, grouped_lights.unwrap_or(0).clamp(64, GUESSED_ENTRIES_PER_CUT));

        let lights_for = |pixels: u64| {
            (EVALUATIONS_PER_SUBMISSION / pixels.max(1)).clamp(64, MOST_LIGHTS_PER_BATCH.into()) as u32
        };
        let has_lists = leaves > 0 || grouped_lights.is_some();
        let lights_per_batch =
            lights_for(shaded_pixels).min(if has_lists { MOST_LIGHTS_BESIDE_LISTS } else { u32::MAX });
        // A few long lists can be shaded whole; many have to be cut into batches.
        let long_list = if demand.has_watchdog { lights_per_batch / FAN_OUT } else { MOST_ENTRIES_PER_BATCH };
        let affordable = lights_for(u64::from(demand.long_lists) * u64::from(tiles.size).pow(2)) / FAN_OUT;
        let entries_per_batch =
            affordable.min(2 * demand.longest_list).clamp(long_list, MOST_ENTRIES_PER_BATCH);

        let for_lists = demand.longest_list.min(leaves).div_ceil(entries_per_batch);
        let for_cuts = grouped_lights.map_or(0, |_| demand.cut_batches);
        let batches = longest_run.div_ceil(lights_per_batch).max(for_lists).max(for_cuts).max(1);
        Self {
            entries,
            cut_entries: cut_entries.min(MOST_CUT_ENTRIES),
            most_entries,
            batches,
            lights_per_batch,
            entries_per_batch,
            long_list,
            may_fall_short: leaves > batches * entries_per_batch,
        }
    }
}

impl Demand {
    /// A GPU's driver has a watchdog, which ends a submission that takes too long.
    pub fn new(has_watchdog: bool) -> Self {
        Self { has_watchdog, ..Self::default() }
    }

    /// Takes in what a frame counted, and returns whether it had batches for all its lights.
    pub fn learn(&mut self, budget: Budget, counters: FrameCounters) -> bool {
        let shaded_entries = budget.batches * budget.entries_per_batch;
        // Lists that found no room are long only for that reason, so room comes before batches.
        let lists_can_grow = counters.entries_wanted > budget.entries && budget.entries < budget.most_entries;
        let cuts_can_grow =
            counters.cut_entries_wanted > budget.cut_entries && budget.cut_entries < MOST_CUT_ENTRIES;
        *self = Self {
            has_watchdog: self.has_watchdog,
            entries: counters.entries_wanted,
            long_lists: counters.long_lists,
            longest_list: counters.longest_list.min(if lists_can_grow { shaded_entries } else { u32::MAX }),
            cut_entries: counters.cut_entries_wanted,
            cut_batches: counters.longest_cut.min(if cuts_can_grow { budget.batches } else { u32::MAX }),
        };
        counters.longest_list <= shaded_entries && counters.longest_cut <= budget.batches
    }

    pub fn max(self, other: Self) -> Self {
        Self {
            has_watchdog: self.has_watchdog,
            entries: self.entries.max(other.entries),
            long_lists: self.long_lists.max(other.long_lists),
            longest_list: self.longest_list.max(other.longest_list),
            cut_entries: self.cut_entries.max(other.cut_entries),
            cut_batches: self.cut_batches.max(other.cut_batches),
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::UVec2;

    use super::*;

    const UHD: Load = Load {
        tiles: Tiles { size: 4, count: UVec2::new(960, 540), layers: 2 },
        shaded_pixels: 3840 * 2160,
        leaves: 512,
        grouped_lights: None,
        longest_run: 0,
    };

    /// The budgets of a first try and of the redraw, where `long_lists` lists have `longest_list` entries.
    fn two_tries(long_lists: u32, longest_list: u32) -> [Budget; 2] {
        let counters = FrameCounters { long_lists, longest_list, ..FrameCounters::default() };
        let mut demand = Demand::new(true);
        [false, true].map(|is_enough| {
            let budget = Budget::new(demand, &UHD);
            assert_eq!(demand.learn(budget, counters), is_enough);
            budget
        })
    }

    #[test]
    fn no_submission_trips_a_watchdog_when_all_lights_reach_every_pixel() {
        let every_light = Budget::new(Demand::new(true), &Load { leaves: 0, longest_run: 1 << 20, ..UHD });
        assert!(u64::from(every_light.lights_per_batch) * UHD.shaded_pixels <= EVALUATIONS_PER_SUBMISSION);
        assert!(every_light.batches * every_light.lights_per_batch >= 1 << 20);
        for budget in two_tries(960 * 540, 512) {
            assert!(
                u64::from(budget.entries_per_batch * FAN_OUT) * UHD.shaded_pixels
                    <= EVALUATIONS_PER_SUBMISSION
            );
        }
    }

    #[test]
    fn a_few_long_lists_are_shaded_in_one_batch() {
        assert_eq!(two_tries(2000, 300)[1].batches, 1);
    }
}
