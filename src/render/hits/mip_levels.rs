//! A texture's mip levels, made on the host as a device's blits make those of a draw.

use std::sync::LazyLock;

use glam::{UVec2, Vec4};
use rayon::prelude::*;

use crate::render::geometry::Encoding;

pub(super) type Pixel = [u8; 4];

/// Enough for every sRGB value to have a step of its own.
const LINEAR_STEPS: usize = 1 << 14;

static DECODED: LazyLock<[f32; 256]> = LazyLock::new(|| {
    std::array::from_fn(|value| match value as f32 / 255.0 {
        dark @ ..0.04045 => dark / 12.92,
        value => ((value + 0.055) / 1.055).powf(2.4),
    })
});

static ENCODED: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let bounds = Vec::from_iter(DECODED.windows(2).map(|pair| 0.5 * (pair[0] + pair[1])));
    let nearest = |step| bounds.partition_point(|&bound| bound < step as f32 / LINEAR_STEPS as f32) as u8;
    (0..=LINEAR_STEPS).map(nearest).collect()
});

/// From `size` down to one pixel.
pub(in crate::render) fn level_sizes(size: UVec2) -> impl Iterator<Item = UVec2> {
    (0..=size.max_element().ilog2()).map(move |level| (size >> level).max(UVec2::ONE))
}

/// The level after `pixels`: each of its pixels is a bilinear sample at its centre, in linear light.
pub(in crate::render) fn halved(pixels: &[Pixel], size: UVec2, encoding: Encoding) -> Vec<Pixel> {
    let (half, decoded, encoded) = ((size / 2).max(UVec2::ONE), &*DECODED, &ENCODED[..]);
    let decode = |[r, g, b, a]: Pixel| match encoding {
        Encoding::Srgb => Vec4::new(decoded[r as usize], decoded[g as usize], decoded[b as usize], a.into()),
        _ => Vec4::new(r.into(), g.into(), b.into(), a.into()),
    };
    let encode = |value: Vec4| {
        let color = |channel: f32| match encoding {
            Encoding::Srgb => encoded[(channel * LINEAR_STEPS as f32 + 0.5) as usize],
            _ => (channel + 0.5) as u8,
        };
        [color(value.x), color(value.y), color(value.z), (value.w + 0.5) as u8]
    };
    let neighbours = |at: u32, from: u32, to: u32| {
        let center = (f64::from(at) + 0.5) * f64::from(from) / f64::from(to) - 0.5;
        (center as usize, (center as usize + 1).min(from as usize - 1), center.fract() as f32)
    };
    let columns = Vec::from_iter((0..half.x).map(|x| neighbours(x, size.x, half.x)));
    let mut next = vec![[0; 4]; half.element_product() as usize];
    next.par_chunks_mut(half.x as usize).enumerate().with_min_len(16).for_each(|(y, row)| {
        let (above, below, down) = neighbours(y as u32, size.y, half.y);
        let rows = [above, below].map(|it| &pixels[it * size.x as usize..]);
        for (pixel, &(left, right, across)) in row.iter_mut().zip(&columns) {
            let blend = |row: &[Pixel]| decode(row[left]).lerp(decode(row[right]), across);
            *pixel = encode(blend(rows[0]).lerp(blend(rows[1]), down));
        }
    });
    next
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colours_are_averaged_in_linear_light_and_data_as_stored() {
        let stripes = [[0, 10, 255, 0], [200, 10, 255, 254]];
        // 200 is 0.5776 of the light, and half of that is 146.3.
        assert_eq!(halved(&stripes, UVec2::new(2, 1), Encoding::Srgb), [[146, 10, 255, 127]]);
        assert_eq!(halved(&stripes, UVec2::new(1, 2), Encoding::AsStored), [[100, 10, 255, 127]]);
        for value in 0..=255 {
            assert_eq!(halved(&[[value; 4]; 15], UVec2::new(5, 3), Encoding::Srgb), [[value; 4]; 2]);
        }
    }
}
