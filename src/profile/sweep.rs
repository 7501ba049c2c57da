//! The same scene with more or fewer lights in its swarms.

use crate::render::RenderError;
use crate::scene::{Bounds, Scene, Swarm};

/// The lights that overlap at a point of the swarm that is added to a scene with none.
const ADDED_OVERLAP: f64 = 16.0;

/// Counts the lights that reach a pixel of a scene, on average.
type Reaching<'a> = &'a mut dyn FnMut(&Scene) -> Result<f64, RenderError>;

pub(crate) struct Sweep {
    /// The lights in all swarms together, at each point.
    pub counts: Vec<u64>,
    pub range: SweepRange,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SweepRange {
    Fixed,
    /// Scaled so that as many lights overlap as in the scene as it is written.
    KeepsOverlap,
}

impl Sweep {
    /// A scene with no swarm gets one that fills its bounds.
    pub(super) fn scenes(&self, scene: &Scene, reaching: Reaching) -> Result<Vec<Scene>, RenderError> {
        let mut scene = scene.clone();
        scene.swarms.retain(|swarm| swarm.enabled && swarm.count > 0);
        if scene.swarms.is_empty() {
            let Bounds { min, max } = scene.loose_bounds().unwrap_or(Bounds::UNIT);
            let count = self.counts.first().map_or(1, |&count| count.clamp(1, u32::MAX.into()) as u32);
            let mut swarm = Swarm::new(count, min, max);
            let range = range_for(&swarm, ADDED_OVERLAP);
            (swarm.range, swarm.intensity, swarm.drift) = (Some(range), range * range / 40.0, range / 4.0);
            scene.swarms.push(swarm);
        }
        let mut scenes: Vec<_> = self.counts.iter().map(|&count| with_swarm_lights(&scene, count)).collect();
        scenes.iter().try_for_each(Scene::validate)?;
        if self.range == SweepRange::KeepsOverlap {
            let from_others = reaching(&with_swarm_lights(&scene, 0))?;
            let wanted = reaching(&scene)? - from_others;
            for resized in &mut scenes {
                resized
                    .swarms
                    .iter_mut()
                    .zip(&scene.swarms)
                    .for_each(|(swarm, written)| keep_overlap(swarm, written));
                match_overlap(resized, wanted, &mut |scene| Ok(reaching(scene)? - from_others))?;
            }
        }
        Ok(scenes)
    }
}

/// Surfaces often lie at the edge of a swarm, where fewer lights overlap than within it. So the ranges
/// are corrected by what pixels really see.
fn match_overlap(scene: &mut Scene, wanted: f64, reaching: Reaching) -> Result<(), RenderError> {
    let has_ranges = scene.swarms.iter().all(|swarm| swarm.range.is_some());
    for _ in 0..if has_ranges { 3 } else { 0 } {
        let shortfall = wanted / reaching(scene)?;
        if !shortfall.is_normal() || (shortfall - 1.0).abs() < 0.02 {
            break;
        }
        // Overlap goes as the square of the range in a sheet of lights, and as its cube in a volume.
        let factor = shortfall.powf(1.0 / 2.7).clamp(0.5, 2.0) as f32;
        scene.swarms.iter_mut().for_each(|swarm| swarm.range = swarm.range.map(|range| range * factor));
    }
    Ok(())
}

/// Shares `total` lights among the swarms that are on, in proportion to their sizes.
pub(super) fn with_swarm_lights(scene: &Scene, total: u64) -> Scene {
    let mut scene = scene.clone();
    scene.swarms.retain(|swarm| swarm.enabled);
    let mut written_left: u64 = scene.swarms.iter().map(|swarm| u64::from(swarm.count)).sum();
    let mut left = total.min(u32::MAX.into());
    for swarm in &mut scene.swarms {
        let share = (left * u64::from(swarm.count)).checked_div(written_left).unwrap_or(0);
        (written_left, left) = (written_left - u64::from(swarm.count), left - share);
        swarm.count = share as u32;
    }
    scene
}

/// Keeps the brightness too. Lights with no range all overlap, so only their intensity can change.
fn keep_overlap(swarm: &mut Swarm, written: &Swarm) {
    let Some(written_range) = written.range else {
        swarm.intensity *= written.count as f32 / swarm.count.max(1) as f32;
        return;
    };
    let range = range_for(swarm, overlap(written, written_range.into()));
    swarm.range = Some(range);
    swarm.intensity *= (range / written_range).powi(2);
}

/// Takes each light's sphere as a cube of the same volume, cut off where the swarm's box is thinner.
fn overlap(swarm: &Swarm, range: f64) -> f64 {
    let side = range * (4.0 / 3.0 * std::f64::consts::PI).cbrt();
    let share = |extent: f32| (side / f64::from(extent)).min(1.0);
    f64::from(swarm.count) * (swarm.max - swarm.min).abs().to_array().map(share).iter().product::<f64>()
}

/// The shortest range with that overlap, or one that spans the swarm if it has too few lights.
fn range_for(swarm: &Swarm, wanted: f64) -> f32 {
    let longest = swarm.bounds().size().length();
    if longest == 0.0 {
        return swarm.range.unwrap_or(1.0);
    }
    let (mut low, mut high) = (0.0, f64::from(longest));
    for _ in 0..40 {
        let middle = f64::midpoint(low, high);
        *if overlap(swarm, middle) < wanted { &mut low } else { &mut high } = middle;
    }
    high as f32
}

#[cfg(test)]
mod tests {
    use glam::Vec3;

    use super::*;

    fn swept_range(size: Vec3, count: u64) -> f32 {
        let swarms = vec![Swarm { range: Some(2.0), ..Swarm::new(1000, Vec3::ZERO, size) }];
        let sweep = Sweep { counts: vec![count], range: SweepRange::KeepsOverlap };
        sweep.scenes(&Scene { swarms, ..Scene::default() }, &mut |_| Ok(0.0)).unwrap()[0].swarms[0]
            .range
            .unwrap()
    }

    #[test]
    fn half_the_range_takes_eight_times_the_lights_in_a_volume_and_four_times_in_a_sheet() {
        assert!((swept_range(Vec3::splat(100.0), 8000) - 1.0).abs() < 1e-4);
        assert!((swept_range(Vec3::new(100.0, 0.0, 100.0), 4000) - 1.0).abs() < 1e-4);
    }

    #[test]
    fn several_swarms_share_the_count_exactly() {
        let swarms = [10, 20].map(|count| Swarm::new(count, Vec3::ZERO, Vec3::ONE)).into();
        let resized = with_swarm_lights(&Scene { swarms, ..Scene::default() }, 1000);
        assert_eq!([resized.swarms[0].count, resized.swarms[1].count], [333, 667]);
    }
}
