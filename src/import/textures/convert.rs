//! Telling what a picture holds, and turning it into what the renderer reads.

use glam::{Vec3, Vec4};
use image::{Rgba, RgbaImage};
use rayon::prelude::*;

/// How a picture's alpha is spread.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::import) enum Alpha {
    /// The same everywhere: opaque, or zero from a program that never filled it in.
    Unused,
    /// Nearly all clear or solid, as for foliage.
    Mask,
    Graded,
}

pub(super) fn alpha(picture: &RgbaImage) -> Alpha {
    let mut counts = [0_usize; 256];
    picture.pixels().for_each(|pixel| counts[usize::from(pixel[3])] += 1);
    let total = picture.pixels().len();
    let (clear, between) = (counts[..32].iter().sum::<usize>(), counts[32..224].iter().sum::<usize>());
    let solid = total - clear - between;
    if counts[255] == total || counts[0] == total {
        Alpha::Unused
    } else if clear > 0 && solid > between && between * 5 < total {
        Alpha::Mask
    } else {
        Alpha::Graded
    }
}

/// With room for the colour noise of JPEG.
pub(in crate::import) fn is_grey(picture: &RgbaImage) -> bool {
    picture.pixels().all(|&Rgba([r, g, b, _])| r.abs_diff(g) <= 12 && g.abs_diff(b) <= 12)
}

/// Whether most pixels are vectors of about length 1 that point out of the surface.
pub(super) fn is_normal_map(picture: &RgbaImage) -> bool {
    let is_normal = |pixel: &&Rgba<u8>| {
        let vector = unit(**pixel).truncate() * 2.0 - 1.0;
        vector.z > 0.5
            && (0.6..1.5).contains(&vector.length_squared())
            && pixel[2] > pixel[0].min(pixel[1]).saturating_add(32)
    };
    // Baked maps are black or clear between their islands.
    let used = || picture.pixels().filter(|pixel| pixel[2] > 8 && pixel[3] > 0);
    used().filter(is_normal).count() * 2 > used().count()
}

pub(super) fn brightness_as_alpha(picture: &RgbaImage) -> RgbaImage {
    generate(picture.dimensions(), |x, y| Vec3::ONE.extend(brightness(picture[(x, y)])))
}

/// White stands 1/128 of the picture's width above black, but from 1 to 8 pixels, so that neither a
/// small map is flat nor a large one's grain is rough. The picture is taken to tile.
pub(super) fn normals_from_heights(picture: &RgbaImage) -> RgbaImage {
    let (width, height) = picture.dimensions();
    let relief = (width as f32 / 128.0).clamp(1.0, 8.0);
    let level = |x: u32, y: u32| relief * brightness(picture[(x % width, y % height)]);
    generate((width, height), |x, y| {
        let rise_to_right = (level(x + 1, y) - level(x + width - 1, y)) / 2.0;
        let rise_to_top = (level(x, y + height - 1) - level(x, y + 1)) / 2.0;
        (Vec3::new(-rise_to_right, -rise_to_top, 1.0).normalize() * 0.5 + 0.5).extend(1.0)
    })
}

/// A picture from its channels, each from 0 to 1.
pub(in crate::import) fn generate(size: (u32, u32), at: impl Fn(u32, u32) -> Vec4 + Sync) -> RgbaImage {
    let mut picture = RgbaImage::new(size.0, size.1);
    picture.par_chunks_mut(size.0 as usize * 4).enumerate().for_each(|(y, row)| {
        for (x, pixel) in row.as_chunks_mut().0.iter_mut().enumerate() {
            *pixel = (at(x as u32, y as u32) * 255.0 + 0.5).to_array().map(|channel| channel as u8);
        }
    });
    picture
}

pub(in crate::import) fn unit(pixel: Rgba<u8>) -> Vec4 {
    Vec4::from_array(pixel.0.map(f32::from)) / 255.0
}

fn brightness(pixel: Rgba<u8>) -> f32 {
    unit(pixel).truncate().dot(Vec3::new(0.2126, 0.7152, 0.0722))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn normals_lean_away_from_higher_ground() {
        // Rising by 0.2 a pixel to the right and to the bottom: the normal is (−0.2, 0.2, 1) / 1.039.
        let heights = generate((3, 3), |x, y| Vec3::splat((x + y) as f32 * 0.2).extend(1.0));
        let normals = normals_from_heights(&heights);
        assert_eq!(normals[(1, 1)].0, [103, 152, 250, 255]);
        assert!(is_normal_map(&normals) && !is_normal_map(&heights) && is_grey(&heights));
    }

    #[test]
    fn a_soft_edge_is_a_mask_and_a_fade_is_not() {
        let with = |at: fn(f32) -> f32| alpha(&generate((100, 1), |x, _| Vec3::ONE.extend(at(x as f32))));
        assert_eq!(with(|x| (x - 50.0) / 4.0), Alpha::Mask);
        assert_eq!(with(|x| x / 100.0), Alpha::Graded);
        assert_eq!(with(|_| 0.5), Alpha::Graded);
        assert_eq!(with(|_| 1.0), Alpha::Unused);
    }
}
