//! The weights of the terms in `group_error.glsl`, which `benches/fit-group-weights` fits.

use std::sync::LazyLock;

/// Curve, grain, lobe, cone, horizon and mixture.
const FITTED: [f32; 6] = [0.3, 0.1, 0.1, 0.2, 0.01, 0.1];

/// That script tries others through `GLOWWORM_GROUP_WEIGHTS`, as six numbers with commas.
pub(super) static WEIGHTS: LazyLock<[f32; 6]> = LazyLock::new(|| {
    let tried = std::env::var("GLOWWORM_GROUP_WEIGHTS").unwrap_or_default();
    let numbers: Option<Vec<f32>> = tried.split(',').map(|it| it.parse().ok()).collect();
    numbers.and_then(|it| it.try_into().ok()).unwrap_or(FITTED)
});
