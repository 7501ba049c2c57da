//! What turns decoded attributes back into normals, rotations, floats and colours.

use std::f32::consts::FRAC_1_SQRT_2;

use glam::Vec3;
use serde::Deserialize;

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub(super) enum Filter {
    #[default]
    None,
    Octahedral,
    Quaternion,
    Exponential,
    Color,
}

impl Filter {
    pub fn allows(self, stride: usize) -> bool {
        match self {
            Self::None | Self::Exponential => true,
            Self::Octahedral | Self::Color => matches!(stride, 4 | 8),
            Self::Quaternion => stride == 8,
        }
    }

    pub fn apply(self, elements: &mut [u8], stride: usize) {
        match self {
            Self::None => {}
            Self::Octahedral => map_components(elements, stride, octahedral),
            Self::Quaternion => map_components(elements, stride, quaternion),
            Self::Color => map_components(elements, stride, color),
            Self::Exponential => elements.as_chunks_mut().0.iter_mut().for_each(exponential),
        }
    }
}

/// `filter` is given the four signed components of each element, and the largest that one can be.
fn map_components(elements: &mut [u8], stride: usize, filter: impl Fn([i32; 4], i32) -> [i32; 4]) {
    if stride == 4 {
        for element in elements.as_chunks_mut::<4>().0 {
            *element = filter(element.map(|byte| (byte as i8).into()), i8::MAX.into()).map(|it| it as u8);
        }
    } else {
        for element in elements.as_chunks_mut::<2>().0.as_chunks_mut::<4>().0 {
            let filtered = filter(element.map(|bytes| i16::from_le_bytes(bytes).into()), i16::MAX.into());
            *element = filtered.map(|it| (it as u16).to_le_bytes());
        }
    }
}

fn octahedral([x, y, one, rest]: [i32; 4], largest: i32) -> [i32; 4] {
    let [x, y] = [x, y].map(|it| it as f32 / one as f32);
    let z = 1.0 - x.abs() - y.abs();
    let [x, y] = [x, y].map(|it| it - z.min(0.0).copysign(it));
    let unit = (Vec3::new(x, y, z).normalize_or_zero() * largest as f32).map(f32::round);
    unit.as_ivec3().extend(rest).to_array()
}

fn quaternion([x, y, z, last]: [i32; 4], largest: i32) -> [i32; 4] {
    let small = glam::ivec3(x, y, z).as_vec3() * (FRAC_1_SQRT_2 / (last | 3) as f32);
    let mut components = [(1.0 - small.length_squared()).max(0.0).sqrt(), small.x, small.y, small.z];
    components.rotate_right((last & 3) as usize);
    components.map(|it| (it * largest as f32).round() as i32)
}

fn exponential(bytes: &mut [u8; 4]) {
    let word = i32::from_le_bytes(*bytes);
    let power = f64::from_bits(((1023 + (word >> 24)) as u64) << 52);
    *bytes = ((f64::from(word << 8 >> 8) * power) as f32).to_le_bytes();
}

/// From YCoCg. The highest set bit of the alpha tells how many bits each component has.
fn color([luma, orange, green, alpha]: [i32; 4], largest: i32) -> [i32; 4] {
    let white = 2 * largest + 1;
    let (luma, alpha) = (luma & white, alpha & white);
    let one = (2 << alpha.max(1).ilog2()) - 1;
    let alpha = alpha & (one >> 1);
    let channels = [luma + orange - green, luma + green, luma - orange - green, alpha << 1 | alpha & 1];
    channels.map(|it| ((it as f32 * (white as f32 / one as f32)).round() as i32).clamp(0, white))
}
