//! Orders listed lights so that neighbours in the light buffer are alike and near each other.
//! They pass through the host anyway; swarms are sorted on the device.

use glam::Vec3;
use rayon::prelude::*;

use super::device_forms::FAN_OUT;
use crate::render::shaders::Light as GpuLight;

/// A leaf's box has the longest range in it, so ranges are kept apart before places are.
pub(in crate::render) fn order_ranged(lights: &mut [GpuLight]) {
    let range_class = |light: &GpuLight| light.inverse_range_squared.log2().div_euclid(4.0) as i32;
    lights.par_sort_by_key(range_class);
    for alike in lights.chunk_by_mut(|a, b| range_class(a) == range_class(b)) {
        split_until(alike, FAN_OUT as usize, &|light| light.position.to_array());
    }
}

/// Lights can stand in for each other only if they shine alike, so cones and attenuations count as
/// further axes, scaled so that a difference that matters is as long as the `extent` of the lights.
pub(in crate::render) fn order_rangeless(lights: &mut [GpuLight], lights_per_cell: u32, extent: f32) {
    split_until(lights, lights_per_cell as usize, &|light| {
        let divisor =
            |distance: f32| light.attenuation.dot(Vec3::new(1.0, distance, distance * distance)).max(1e-4);
        let [near, middle] =
            [extent / 64.0, extent / 8.0].map(|distance| 2.0 * (divisor(distance) / divisor(extent)).ln());
        let is_spot = light.cos_outer != GpuLight::NO_CONE;
        let [x, y, z] = (light.position / extent).to_array();
        let [aim_x, aim_y, aim_z] = if is_spot { (2.0 * light.direction).to_array() } else { [0.0; 3] };
        let [outer, inner] =
            [light.cos_outer, light.cos_outer + light.cone_sharpness.recip()].map(|cos| 8.0 * cos);
        [x, y, z, aim_x, aim_y, aim_z, outer, inner, near, middle]
    });
}

/// Builds a k-d tree in place, with every split at a power of two, down to runs of `run` lights.
fn split_until<const N: usize>(
    lights: &mut [GpuLight],
    run: usize,
    traits: &(impl Fn(&GpuLight) -> [f32; N] + Sync),
) {
    if lights.len() <= run {
        return;
    }
    let mut extents = [(f32::MAX, f32::MIN); N];
    for light in &*lights {
        for ((low, high), value) in extents.iter_mut().zip(traits(light)) {
            (*low, *high) = (low.min(value), high.max(value));
        }
    }
    let width = |axis: &usize| extents[*axis].1 - extents[*axis].0;
    let widest = (0..N).max_by(|a, b| width(a).total_cmp(&width(b))).unwrap_or(0);
    let middle = lights.len().next_power_of_two() / 2;
    lights.select_nth_unstable_by(middle, |a, b| traits(a)[widest].total_cmp(&traits(b)[widest]));
    let (left, right) = lights.split_at_mut(middle);
    if middle < 4096 {
        split_until(left, run, traits);
        split_until(right, run, traits);
    } else {
        rayon::join(|| split_until(left, run, traits), || split_until(right, run, traits));
    }
}
