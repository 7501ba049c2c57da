//! Colours by hex code and by temperature, and palettes for swarms.

use std::ops::RangeInclusive;

use glam::{Mat3, Vec3};

pub const KELVINS: RangeInclusive<f32> = 1000.0..=15_000.0;

/// In linear light.
pub const PALETTES: [(&str, &[[f32; 3]]); 7] = [
    ("All hues", &[]),
    ("White", &[[1.0; 3]]),
    ("Candles", &[[1.0, 0.26, 0.01], [1.0, 0.38, 0.07], [1.0, 0.52, 0.2]]),
    ("Fireflies", &[[0.6, 1.0, 0.05], [0.9, 1.0, 0.15], [0.3, 1.0, 0.2]]),
    ("Ice", &[[0.15, 0.45, 1.0], [0.4, 0.85, 1.0], [0.85, 0.95, 1.0]]),
    ("Neon", &[[1.0, 0.03, 0.5], [0.02, 0.8, 1.0], [0.4, 0.08, 1.0]]),
    ("Festive", &[[1.0, 0.03, 0.02], [0.03, 1.0, 0.1], [1.0, 0.6, 0.05], [0.05, 0.2, 1.0]]),
];

/// `pixel` runs from 0 to 1.
pub fn hex(pixel: Vec3) -> String {
    let [red, green, blue] = (pixel * 255.0).round().as_u8vec3().into();
    format!("#{red:02X}{green:02X}{blue:02X}")
}

/// Three digits or six, with or without a `#`.
pub fn from_hex(text: &str) -> Option<Vec3> {
    let digits =
        text.trim().trim_start_matches('#').chars().map(|it| it.to_digit(16).map(|digit| digit as f32));
    match digits.collect::<Option<Vec<_>>>()?[..] {
        [red, green, blue] => Some(Vec3::new(red, green, blue) / 15.0),
        [a, b, c, d, e, f] => Some((Vec3::new(a, c, e) * 16.0 + Vec3::new(b, d, f)) / 255.0),
        _ => None,
    }
}

/// The glow of a black body in linear sRGB, with its strongest channel at 1. After Krystek (1985).
pub fn from_kelvin(kelvin: f32) -> Vec3 {
    let t = f64::from(kelvin.clamp(*KELVINS.start(), *KELVINS.end()));
    let u = (0.860_117_757 + 1.541_182_54e-4 * t + 1.286_412_12e-7 * t * t)
        / (1.0 + 8.424_202_35e-4 * t + 7.081_451_63e-7 * t * t);
    let v = (0.317_398_726 + 4.228_062_45e-5 * t + 4.204_816_91e-8 * t * t)
        / (1.0 - 2.897_418_16e-5 * t + 1.614_560_53e-7 * t * t);
    let xyz = glam::dvec3(3.0 * u, 2.0 * v, 4.0 - u - 10.0 * v).as_vec3();
    let rows = [[3.2406, -1.5372, -0.4986], [-0.9689, 1.8758, 0.0415], [0.0557, -0.204, 1.057]];
    let color = (Mat3::from_cols_array_2d(&rows).transpose() * xyz).max(Vec3::ZERO);
    color / color.max_element()
}

/// To the nearest 10 K.
pub fn nearest_kelvin(color: Vec3) -> f32 {
    let color = color / color.max_element().max(1e-9);
    let all = (*KELVINS.start() as u16..=*KELVINS.end() as u16).step_by(10).map(f32::from);
    let distances = all.map(|kelvin| (from_kelvin(kelvin).distance_squared(color), kelvin));
    distances.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default().1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tungsten_lamp_has_the_colour_of_illuminant_a() {
        // Its chromaticity (0.44757, 0.40745) is (1.845, 0.826, 0.233) in linear sRGB.
        let color = from_kelvin(2856.0);
        assert!(color.abs_diff_eq(Vec3::new(1.845, 0.826, 0.233) / 1.845, 0.004), "{color}");
        assert_eq!(nearest_kelvin(from_kelvin(4200.0) * 0.3), 4200.0);
    }

    #[test]
    fn hex_codes_are_read_as_people_paste_them() {
        let read = [" #ff8000 ", "F80", "#12345", "grün", ""].map(|text| from_hex(text).map(hex));
        assert_eq!(read, [Some("#FF8000".into()), Some("#FF8800".into()), None, None, None]);
    }
}
