//! Orders listed lights so that neighbours in the light buffer are alike and near each other.
//! They pass through the host anyway; swarms are sorted on the device.

use glam::Vec3;
use rayon::prelude::*;

use super::listed::LIGHTS_PER_PIECE;
use crate::render::common::split_until;
use crate::render::shaders::{FAN_OUT, Light as GpuLight, NO_CONE};
use crate::scene::limits;

/// A leaf's box has the longest range in it, so ranges are kept apart before places are.
pub(in crate::render) fn order_ranged(indices: &mut [u32], lights: &[GpuLight]) {
    // The top byte is the range's exponent, in steps of four.
    const _: () = assert!(limits::LIGHTS <= 1 << 24);
    let place = |&index: &u32| {
        let light = &lights[index as usize];
        (light.position.to_array(), (light.inverse_range_squared.to_bits() + (1 << 23)) >> 25 << 24 | index)
    };
    let mut places: Vec<_> = indices.par_iter().with_min_len(LIGHTS_PER_PIECE).map(place).collect();
    places.sort_unstable_by_key(|place| place.1);
    for alike in places.chunk_by_mut(|a, b| a.1 >> 24 == b.1 >> 24) {
        split_until(alike, FAN_OUT as usize, &|place| place.0);
    }
    indices.iter_mut().zip(places).for_each(|(index, place)| *index = place.1 & 0xFF_FFFF);
}

/// Lights can stand in for each other only if they shine alike, so cones and attenuations count as
/// further axes, scaled so that a difference that matters is as long as the `extent` of the lights.
pub(in crate::render) fn order_unbounded(lights: &mut [GpuLight], lights_per_cell: u32, extent: f32) {
    split_until(lights, lights_per_cell as usize, &|light| {
        let divisor =
            |distance: f32| light.attenuation.dot(Vec3::new(1.0, distance, distance * distance)).max(1e-4);
        let [near, middle] =
            [extent / 64.0, extent / 8.0].map(|distance| 2.0 * (divisor(distance) / divisor(extent)).ln());
        let is_spot = light.cos_outer != NO_CONE;
        let [x, y, z] = (light.position / extent).to_array();
        let [aim_x, aim_y, aim_z] = if is_spot { (2.0 * light.direction).to_array() } else { [0.0; 3] };
        let [outer, inner] =
            [light.cos_outer, light.cos_outer + light.cone_sharpness.recip()].map(|cos| 8.0 * cos);
        [x, y, z, aim_x, aim_y, aim_z, outer, inner, near, middle]
    });
}
