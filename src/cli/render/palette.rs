//! Bringing a picture down to the colours that a GIF can hold.

use ahash::AHashMap;
use glam::{DVec3, U8Vec3, Vec3};
use image::{Rgba, RgbaImage};
use rayon::prelude::*;

/// One more stands for the clear pixels.
const COLORS: usize = 255;

/// A colour of the picture, and how much it counts.
type Weighed = (U8Vec3, f64);

/// Every pixel becomes clear or solid. The dither's pattern is fixed to the picture, so that it does not crawl
/// from frame to frame as diffused errors do.
pub(super) fn reduce_colors(picture: &mut RgbaImage) {
    let solid_color =
        |&Rgba([red, green, blue, alpha]): &Rgba<u8>| (alpha >= 128).then_some(U8Vec3::new(red, green, blue));
    let mut counts = AHashMap::<_, u32>::new();
    picture.pixels().filter_map(solid_color).for_each(|color| *counts.entry(color).or_default() += 1);
    // By the root, so that a small highlight gets its colours beside a large floor. But a flat background has to
    // get its very own, or its dither would flicker.
    let is_flat = |count: u32| count as usize > picture.pixels().len() / 50;
    let weight = |count: u32| f64::from(count).powf(if is_flat(count) { 2.0 } else { 0.5 });
    let mut colors: Vec<Weighed> = counts.into_iter().map(|(color, count)| (color, weight(count))).collect();
    colors.sort_unstable_by_key(|(color, _)| color.to_array());
    let palette = palette(&mut colors);
    let mixes: Vec<_> = colors.par_iter().map(|&(color, _)| (color, Mix::of(color, &palette))).collect();
    let mixes: AHashMap<_, _> = mixes.into_iter().collect();
    for (x, y, pixel) in picture.enumerate_pixels_mut() {
        pixel.0 = solid_color(pixel).map_or([0; 4], |color| {
            let Mix { near, far, share_of_far } = mixes[&color];
            if share_of_far > threshold(x, y) { far } else { near }.extend(255).to_array()
        });
    }
}

/// Bayer's matrix of 4 by 4.
fn threshold(x: u32, y: u32) -> f32 {
    let level = |x: u32, y: u32| 2 * ((x ^ y) & 1) + (y & 1);
    ((4 * level(x, y) + level(x / 2, y / 2)) as f32 + 0.5) / 16.0
}

/// Two of the palette's colours that together come close to another.
#[derive(Clone, Copy)]
struct Mix {
    near: U8Vec3,
    far: U8Vec3,
    share_of_far: f32,
}

impl Mix {
    fn of(color: U8Vec3, palette: &[Vec3]) -> Self {
        let nearest = |to: Vec3| {
            let distances = palette.iter().map(|&each| (each, each.distance_squared(to)));
            distances.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(to, |(each, _)| each)
        };
        let color = color.as_vec3();
        let near = nearest(color);
        let far = nearest(color + 3.0 * (color - near));
        let share_of_far = (color - near).dot(far - near) / far.distance_squared(near).max(1.0);
        Self { near: near.as_u8vec3(), far: far.as_u8vec3(), share_of_far }
    }
}

/// Some colours that one will stand for.
struct Group<'a> {
    colors: &'a mut [Weighed],
    mean: DVec3,
    /// The sum of the squared errors in each channel.
    spread: DVec3,
}

impl<'a> Group<'a> {
    fn new(colors: &'a mut [Weighed]) -> Self {
        let sum =
            |of: &dyn Fn(DVec3) -> DVec3| colors.iter().map(|(it, by)| of(it.as_dvec3()) * by).sum::<DVec3>();
        let mean = sum(&|color| color) / sum(&|_| DVec3::ONE);
        let spread = sum(&|color| (color - mean) * (color - mean));
        Self { colors, mean, spread }
    }
}

/// Cuts the group with the largest error at the mean of its widest channel, until there are enough.
fn palette(colors: &mut [Weighed]) -> Vec<Vec3> {
    let mut groups = vec![Group::new(colors)];
    while groups.len() < COLORS {
        let error = |&index: &usize| groups[index].spread.element_sum();
        let divisible = (0..groups.len()).filter(|&index| groups[index].colors.len() > 1);
        let Some(worst) = divisible.max_by(|a, b| error(a).total_cmp(&error(b))) else { break };
        let Group { colors, mean, spread } = groups.swap_remove(worst);
        let channel = spread.max_position();
        colors.sort_by_key(|(color, _)| color[channel]);
        let below = colors.partition_point(|(color, _)| f64::from(color[channel]) <= mean[channel]);
        let (low, high) = colors.split_at_mut(below.clamp(1, colors.len() - 1));
        groups.extend([Group::new(low), Group::new(high)]);
    }
    groups.iter().map(|group| group.mean.round().as_vec3()).collect()
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn few_colours_stay_as_they_are_and_alpha_becomes_all_or_nothing() {
        let mut picture = RgbaImage::from_fn(255, 2, |x, y| Rgba([x as u8, 7, 200, [128, 127][y as usize]]));
        reduce_colors(&mut picture);
        assert!((0..255).all(|x| picture[(x, 0)].0 == [x as u8, 7, 200, 255] && picture[(x, 1)].0 == [0; 4]));
        let mut clear = RgbaImage::new(2, 2);
        reduce_colors(&mut clear);
        assert_eq!(clear, RgbaImage::new(2, 2));
    }

    #[test]
    fn a_gradient_of_many_colours_keeps_its_mean_in_each_block() {
        let original = RgbaImage::from_fn(128, 128, |x, y| Rgba([x as u8, y as u8, 0, 255]));
        let mut picture = original.clone();
        reduce_colors(&mut picture);
        assert!(picture.pixels().collect::<HashSet<_>>().len() <= COLORS);
        let block_error = |block: u32| {
            let pixels = (0..16).map(|i| (block % 32 * 4 + i % 4, block / 32 * 4 + i / 4));
            pixels.map(|at| f32::from(picture[at][0]) - f32::from(original[at][0])).sum::<f32>().abs() / 16.0
        };
        // With no dither, cells of 8 levels leave each block 2 levels off.
        let mean = (0..1024).map(block_error).sum::<f32>() / 1024.0;
        assert!(mean < 1.4, "{mean}");
    }

    #[test]
    fn a_flat_background_stays_flat_beside_many_colours() {
        let background = Rgba([13, 29, 51, 255]);
        let color =
            |x: u32, y: u32| if y < 8 { background } else { Rgba([x as u8, y as u8, (x * y) as u8, 255]) };
        let mut picture = RgbaImage::from_fn(128, 128, color);
        reduce_colors(&mut picture);
        assert!(picture.pixels().take(8 * 128).all(|&pixel| pixel == background));
    }
}
