//! How much room the light lists get and how many batches shade them, learnt from earlier frames.
//! Too little room costs time and never light. Too few batches are noticed, and the frame is redrawn.

use super::layout::{ENTRIES_PER_BATCH, FAN_OUT, FrameCounters, bytes};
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

/// What earlier frames asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Demand {
    entries: u32,
    cut_entries: u32,
    list_batches: u32,
    cut_batches: u32,
}

impl Demand {
    pub fn max(self, other: Self) -> Self {
        Self {
            entries: self.entries.max(other.entries),
            cut_entries: self.cut_entries.max(other.cut_entries),
            list_batches: self.list_batches.max(other.list_batches),
            cut_batches: self.cut_batches.max(other.cut_batches),
        }
    }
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
    /// Whether a list could turn out too long for the batches.
    pub may_fall_short: bool,
}

impl Budget {
    pub fn new(demand: Demand, lights: &LightSet, tiles: Tiles, shaded_pixels: u64) -> Self {
        let leaves = if lights.features.lists { lights.ranged.count.div_ceil(FAN_OUT) } else { 0 };
        let with_headroom = |wanted: u32, guess: u32| guess.max(wanted.saturating_add(wanted / 2));
        let most_entries = MOST_ENTRIES - leaves;
        let guess = tiles.count.element_product() * (2 * leaves).min(GUESSED_ENTRIES_PER_TILE);
        let entries = if leaves > 0 { with_headroom(demand.entries, guess).min(most_entries) } else { 0 };
        let guess = tiles.count.element_product() * lights.open.count.clamp(64, GUESSED_ENTRIES_PER_CUT);
        let cut_entries = with_headroom(demand.cut_entries, guess).min(MOST_CUT_ENTRIES);

        let most =
            if lights.features.needs_clusters() { MOST_LIGHTS_BESIDE_LISTS } else { MOST_LIGHTS_PER_BATCH };
        let lights_per_batch =
            (EVALUATIONS_PER_SUBMISSION / shaded_pixels.max(1)).clamp(64, most.into()) as u32;
        let for_runs = lights.directional.count.max(lights.plain().count).div_ceil(lights_per_batch);
        let for_longest_list = leaves.div_ceil(ENTRIES_PER_BATCH);
        let for_cuts = if lights.features.groups { demand.cut_batches } else { 0 };
        let batches = for_runs.max(demand.list_batches.min(for_longest_list)).max(for_cuts).max(1);
        Self {
            entries,
            cut_entries,
            most_entries,
            batches,
            lights_per_batch,
            may_fall_short: for_longest_list > batches,
        }
    }

    /// Returns what the next frame should get, and whether this one had batches for all its lights.
    pub fn review(self, counters: FrameCounters) -> (Demand, bool) {
        // Lists that found no room are long only for that reason, so room comes before batches.
        let next = |needed: u32, wanted: u32, room: u32, most: u32| {
            if wanted > room && room < most { needed.min(self.batches) } else { needed }
        };
        let for_lists = counters.longest_list.div_ceil(ENTRIES_PER_BATCH);
        let demand = Demand {
            entries: counters.entries_wanted,
            cut_entries: counters.cut_entries_wanted,
            list_batches: next(for_lists, counters.entries_wanted, self.entries, self.most_entries),
            cut_batches: next(
                counters.longest_cut,
                counters.cut_entries_wanted,
                self.cut_entries,
                MOST_CUT_ENTRIES,
            ),
        };
        (demand, for_lists.max(counters.longest_cut) <= self.batches)
    }
}
