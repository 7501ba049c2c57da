//! Orders listed lights so that neighbours in the light buffer are alike and near each other.
//! They pass through the host anyway; swarms are sorted on the device.

use std::collections::BTreeMap;

use glam::Vec3;

use crate::render::input::device_forms::FAN_OUT;
use crate::render::input::neighbours::split_until;
use crate::render::shaders::Light as GpuLight;

/// A leaf's box has the longest range in it, so ranges are kept apart before places are.
pub(in crate::render) fn order_ranged(lights: &mut Vec<GpuLight>) {
    // Their places are a quarter as much to move about as the lights themselves.
    let mut classes = BTreeMap::<_, Vec<_>>::new();
    for (index, light) in (0_u32..).zip(&*lights) {
        // The exponent, in steps of four.
        classes
            .entry((light.inverse_range_squared.to_bits() + (1 << 23)) >> 25)
            .or_default()
            .push((light.position, index));
    }
    for alike in classes.values_mut() {
        split_until(alike, FAN_OUT as usize, &|(position, _)| position.to_array());
    }
    *lights = classes.values().flatten().map(|&(_, index)| lights[index as usize]).collect();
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
