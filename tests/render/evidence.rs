//! Whether a comparison of two pictures could have failed. Two black pictures agree, as do two white ones.

use std::collections::HashSet;
use std::fmt;

use glowworm::Scene;

/// What a reference picture shows of its lights.
pub struct Evidence {
    colors: usize,
    /// The share of pixels that half the light leaves clearly darker.
    responding: f64,
}

impl Evidence {
    /// `dimmer` is the picture of the [`dimmed`] scene.
    pub fn of(reference: &[[u8; 3]], dimmer: &[[u8; 3]]) -> Self {
        let responds = |(full, half): &(&[u8; 3], &[u8; 3])| {
            (0..3).any(|channel| full[channel].saturating_sub(half[channel]) > 4)
        };
        let responding = reference.iter().zip(dimmer).filter(responds).count();
        Self { colors: colors(reference), responding: responding as f64 / reference.len() as f64 }
    }

    pub fn is_telling(&self) -> bool {
        self.colors >= FEWEST_COLORS && self.responding >= 0.1
    }
}

impl fmt::Display for Evidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} colours, and {:.0}% of pixels respond to the lights",
            self.colors,
            100.0 * self.responding
        )
    }
}

/// The evidence from a run of random scenes.
#[derive(Default)]
pub struct Tally {
    telling: usize,
    others: Vec<String>,
}

impl Tally {
    pub fn add(&mut self, seed: u64, evidence: Evidence) {
        if evidence.is_telling() {
            self.telling += 1;
        } else {
            self.others.push(format!("seed {seed}: {evidence}"));
        }
    }

    #[track_caller]
    pub fn assert_telling(&self, fewest: usize) {
        let Self { telling, others } = self;
        assert!(*telling >= fewest, "only {telling} pictures would show lost light; not {others:#?}");
    }
}

/// The scene with half the light from those lights and swarms whose range `is_tested` picks.
pub fn dimmed(scene: &Scene, is_tested: fn(Option<f32>) -> bool) -> Scene {
    let mut scene = scene.clone();
    for light in scene.lights.iter_mut().filter(|light| is_tested(light.range)) {
        (light.intensity, light.ambient) = (light.intensity / 2.0, light.ambient / 2.0);
    }
    scene.swarms.iter_mut().filter(|swarm| is_tested(swarm.range)).for_each(|swarm| swarm.intensity /= 2.0);
    scene
}

/// More than a background and a few flat faces have.
const FEWEST_COLORS: usize = 16;

fn colors(pixels: &[[u8; 3]]) -> usize {
    pixels.iter().collect::<HashSet<_>>().len()
}

#[track_caller]
pub fn assert_varied(pixels: &[[u8; 3]]) {
    assert!(colors(pixels) >= FEWEST_COLORS, "the picture has only {} colours", colors(pixels));
}

#[test]
fn black_white_flat_and_unlit_pictures_are_no_evidence() {
    let ramp = |top: u32| (0..100).map(|x| [(x * top / 100) as u8; 3]).collect::<Vec<_>>();
    assert!(Evidence::of(&ramp(200), &ramp(100)).is_telling());
    assert!(!Evidence::of(&ramp(200), &ramp(200)).is_telling());
    for (full, half) in [(0, 0), (255, 255), (200, 100)] {
        assert!(!Evidence::of(&[[full; 3]; 100], &[[half; 3]; 100]).is_telling());
    }
}
