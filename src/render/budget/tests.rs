//! Budgets are plain arithmetic, so none of these needs a device.

use super::batches::Batches;
use super::{Budget, Demand, LightLoad, Load, Pace, Sizes};
use crate::render::common::{DeviceProfile, Tracing};
use crate::render::shaders::FrameCounters;
use crate::vulkan::Work;

const GPU: &DeviceProfile = &DeviceProfile::TYPICAL;
const PIXELS: f64 = 3840.0 * 2160.0;
const LISTS: LightLoad = LightLoad {
    tiles: 960 * 540,
    lightcut_tiles: 1,
    everywhere: 0,
    leaves: 512,
    grouped: 0,
    tracing: Tracing::None,
    sizes: Sizes::None,
};

/// What a device counts with `budget`, where each pixel has `lights` in 50 entries.
fn counted(budget: &Budget, lights: f64) -> FrameCounters {
    let work = (PIXELS * lights * f64::from(budget.allowance.opaque_cost)) as u64;
    let overflow = (work > budget.allowance.work.into()).into();
    FrameCounters {
        work: work as u32,
        work_carries: (work >> 32) as u32,
        longest_cluster: 1600,
        overflow,
        ..Default::default()
    }
}

/// The budget of each frame with so many lights at a pixel, and whether it was enough.
fn frames(lights: LightLoad, each: impl IntoIterator<Item = f64>) -> Vec<(Budget, bool)> {
    let (load, mut demand) = (Load { lights, pixels: PIXELS, transparent_cover: 0.0 }, Demand::default());
    let frame = |lights| {
        let budget = Budget::new(&demand, &load, GPU);
        demand = budget.learn(&demand, &load, GPU, &[counted(&budget, lights)]);
        (budget, counted(&budget, lights).overflow == 0)
    };
    each.into_iter().map(frame).collect()
}

#[test]
fn a_frame_is_charged_for_the_lights_in_its_lists_and_not_for_their_entries() {
    assert!(
        frames(LISTS, [100.0; 2]).iter().all(|(budget, is_whole)| *is_whole && budget.batches.count() == 1)
    );
}

#[test]
fn no_batch_trips_a_watchdog_and_the_second_try_is_whole() {
    for tracing in [Tracing::None, Tracing::Queried] {
        let tries = frames(LightLoad { everywhere: 900, tracing, ..LISTS }, [1500.0; 2]);
        let work = PIXELS * 2400.0 * f64::from(tracing.work_per_light());
        let (budget, is_whole) = tries[1];
        assert!(!tries[0].1 && is_whole && budget.batch_work <= Work::ON_A_GPU);
        assert!(work / f64::from(budget.batches.count()) <= budget.batch_work.0 as f64);
    }
}

#[test]
fn lists_that_grow_by_a_tenth_a_frame_never_cost_a_frame() {
    let frames = frames(LISTS, (0..30).map(|frame| 100.0 * 1.1_f64.powi(frame)));
    assert!(frames.iter().all(|(_, is_whole)| *is_whole) && frames[29].0.batches.count() > 5);
}

#[test]
fn the_batches_together_take_each_light_once() {
    for (count, tracing) in
        [(1, Tracing::None), (7, Tracing::None), (5, Tracing::Shafts), (70, Tracing::Traversed)]
    {
        let batches = Batches::at_least(count, tracing);
        for length in [1, 3, 1000] {
            let (mut entries, mut run) = (vec![0_u64; length], vec![0; length]);
            for batch in (0..batches.count()).map(|index| batches.batch(index)) {
                let span = |share: glam::Vec2| {
                    (length as f32 * share.x) as usize..(length as f32 * share.y) as usize
                };
                entries[span(batch.entry_share)].iter_mut().for_each(|it| *it += u64::from(batch.entry_bits));
                run[span(batch.share)].iter_mut().for_each(|it| *it += 1);
            }
            assert_eq!((entries, run), (vec![u32::MAX.into(); length], vec![1; length]), "{batches:?}");
        }
    }
}

#[test]
fn the_pace_follows_heavy_frames_and_stays_low_after_a_loss() {
    let after = |losses, work: f64, seconds| {
        let mut pace = Pace::on_a_gpu(losses);
        pace.learn(work, seconds, 1);
        pace.per_submission.0
    };
    assert_eq!([after(0, 1e9, 1.0), after(0, 1e9, 0.025)], [250_000_000, 10_000_000_000]);
    assert_eq!(after(0, 1e6, 0.2), Work::ON_A_GPU.0);
    assert_eq!(after(2, 1e9, 0.025), Work::ON_A_GPU.0 / 16);
}
