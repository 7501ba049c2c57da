//! Orders listed lights so that neighbours in the light buffer are alike and near each other.
//! They pass through the host anyway; swarms are sorted on the device.

use glam::Vec3;
use rayon::prelude::*;

use crate::render::input::device_forms::FAN_OUT;
use crate::render::input::neighbours::split_until;
use crate::render::shaders::Light as GpuLight;

/// A leaf's box has the longest range in it, so ranges are kept apart before places are.
pub(in crate::render) fn order_ranged(lights: &mut Vec<GpuLight>) {
    // Their places are a quarter as much to move about as the lights themselves.
    let mut places: Vec<_> = (0_u32..).zip(&*lights).map(|(index, light)| (light.position, index)).collect();
    // The exponent, in steps of four.
    let classes: Vec<_> =
        lights.iter().map(|it| ((it.inverse_range_squared.to_bits() + (1 << 23)) >> 25) as u8).collect();
    places.par_sort_by_key(|&(_, index)| classes[index as usize]);
    for alike in places.chunk_by_mut(|a, b| classes[a.1 as usize] == classes[b.1 as usize]) {
        split_until(alike, FAN_OUT as usize, &|(position, _)| position.to_array());
    }
    *lights = places.par_iter().with_min_len(4096).map(|&(_, index)| lights[index as usize]).collect();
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
