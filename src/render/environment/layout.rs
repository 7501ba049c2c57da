//! The table of `levels.glsl`: a header for each level, the albedos, the levels, and last the picture itself.

use std::ops::RangeInclusive;

use glam::{UVec2, Vec3};

pub(super) type Texel = [u32; 2];

/// As in `surroundings.glsl`.
pub(super) const FIRST_ALBEDO: u32 = 32;
pub(super) const FIRST_LEVEL_TEXEL: u32 = FIRST_ALBEDO + 32 * 32;

pub(super) const PICTURE: u32 = 0;
/// Their roughness is a tenth of their number.
pub(super) const ROUGH: RangeInclusive<u32> = 1..=10;
/// The picture at a fixed size, and then ever wider blurs of that.
pub(super) const BLURRED: RangeInclusive<u32> = 11..=18;
/// A narrow blur in few texels, for the rougher levels to be summed over.
pub(super) const SMALL: u32 = 19;
/// Of all levels but the picture. A texel is narrower than the level's blur.
const WIDTHS: [u32; 19] = [512, 256, 128, 128, 64, 64, 64, 64, 64, 64, 512, 256, 128, 64, 64, 32, 32, 32, 64];

pub(super) fn texels_of(level: u32) -> u32 {
    WIDTHS[level as usize - 1].pow(2) / 2
}

pub(super) fn first_picture_texel() -> u32 {
    FIRST_LEVEL_TEXEL + (*ROUGH.start()..=SMALL).map(texels_of).sum::<u32>()
}

pub(super) fn headers(picture: UVec2) -> Vec<Texel> {
    let header = |first: u32, size: UVec2| [first, size.x | size.y << 16];
    let levels = WIDTHS.iter().scan(FIRST_LEVEL_TEXEL, |next, &width| {
        Some(header(std::mem::replace(next, *next + width * width / 2), UVec2::new(width, width / 2)))
    });
    [header(first_picture_texel(), picture)].into_iter().chain(levels).collect()
}

/// As `pack_radiance`.
pub(super) fn pack(color: &Vec3) -> Texel {
    let [red, green, blue] = color.to_array().map(f32::to_bits);
    let (upper, blue) = (|bits: u32| (bits + 0x400) & 0xFFFF_F800, blue + 0x200);
    [upper(red) | blue >> 21, upper(green) | (blue >> 10) & 0x7FF]
}
