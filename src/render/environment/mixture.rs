//! A narrow GGX lobe as a mixture of Gaussians. Its tail is too long to add up texel by texel.

use std::f32::consts::TAU;

use crate::scene::microfacets::ggx;

/// Of the first blur, in radians.
const TEXEL: f32 = TAU / 512.0;

/// The standard deviations of the blurs, in radians. The first is little more than that of its texels.
fn deviations() -> [f32; 8] {
    std::array::from_fn(|level| TEXEL * if level == 0 { 0.55 } else { (1 << level) as f32 })
}

/// The deviation that makes each blur of the one before it. The first only rounds off the narrow texels near the
/// poles, which a cube's texels would hit or miss.
pub(super) fn steps() -> [f32; 8] {
    let variances = deviations().map(|it| it * it);
    std::array::from_fn(|level| {
        if level == 0 { 0.35 * TEXEL } else { (variances[level] - variances[level - 1]).sqrt() }
    })
}

/// On the sphere, where `x` is the square of the chord.
fn gaussian(deviation: f32, x: f32) -> f32 {
    let scale = 2.0 * deviation * deviation;
    (-x / scale).exp() / (scale * (1.0 - (-4.0 / scale).exp()))
}

/// Rings around the lobe's axis, each with its `x` and its share of the lobe.
fn rings(alpha: f32) -> Vec<(f32, f32)> {
    let rings = (0..160).map(|ring| 2.0 * (-0.1 * (ring as f32 + 0.5)).exp());
    let rings: Vec<_> = rings.map(|x| (x, ggx(alpha, 0.25 * x) * (1.0 - 0.5 * x) * x)).collect();
    let sum: f32 = rings.iter().map(|(_, share)| share).sum();
    rings.into_iter().map(|(x, share)| (x, share / sum)).collect()
}

/// By expectation maximisation, so they are positive and add up to 1.
pub(super) fn weights(alpha: f32) -> [f32; 8] {
    let rings = Vec::from_iter(
        rings(alpha).into_iter().map(|(x, share)| (deviations().map(|it| gaussian(it, x)), share)),
    );
    (0..50).fold([0.125; 8], |weights, _| {
        let mut next = [0.0; 8];
        for (densities, share) in &rings {
            let parts: [f32; 8] = std::array::from_fn(|i| weights[i] * densities[i]);
            let whole: f32 = parts.iter().sum();
            next.iter_mut().zip(parts).for_each(|(weight, part)| *weight += share * part / whole);
        }
        next
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mixture_has_its_energy_within_a_few_percent_of_where_the_lobe_has() {
        for alpha in [0.04, 0.09, 0.16] {
            let (weights, mut beyond, mut apart) = (weights(alpha), 0.0, 0.0_f32);
            for (x, share) in rings(alpha) {
                let mixed: f32 =
                    deviations().iter().zip(weights).map(|(&it, weight)| weight * gaussian(it, x)).sum();
                beyond += share - mixed * 0.1 * x;
                apart = apart.max(f32::abs(beyond));
            }
            assert!((weights.iter().sum::<f32>() - 1.0).abs() < 1e-4 && apart < 0.04, "{alpha}: {apart}");
        }
    }
}
