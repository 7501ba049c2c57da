//! From light to pixel values, on the host. `shaders/include/post/display.glsl` does the same on the device.

use glam::{Mat3, Vec3, vec3};

use super::{ColorSpace, RenderSettings, Tonemap};

impl RenderSettings {
    /// Stops far beyond white, and within a 16-bit float.
    pub(crate) fn expose(&self, color: Vec3) -> Vec3 {
        (color * self.exposure).min(Vec3::splat(6e4))
    }

    /// Exposes, tone-maps and encodes `color`.
    pub(crate) fn display(&self, color: Vec3) -> Vec3 {
        self.display_exposed(self.expose(color))
    }

    pub(crate) fn display_exposed(&self, exposed: Vec3) -> Vec3 {
        self.encode(match self.tonemap {
            Tonemap::None => exposed,
            Tonemap::Neutral => pbr_neutral(exposed),
            Tonemap::Agx => agx(exposed),
        })
    }

    /// Clamps `color`, and encodes it to sRGB if the scene is linear.
    pub(crate) fn encode(&self, color: Vec3) -> Vec3 {
        let color = color.clamp(Vec3::ZERO, Vec3::ONE);
        if self.color_space == ColorSpace::Linear { color.map(srgb_from_linear) } else { color }
    }
}

pub(crate) fn linear_from_srgb(value: f32) -> f32 {
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

pub(crate) fn srgb_from_linear(value: f32) -> f32 {
    if value <= 0.003_130_8 { value * 12.92 } else { 1.055 * value.powf(1.0 / 2.4) - 0.055 }
}

fn pbr_neutral(color: Vec3) -> Vec3 {
    const KNEE: f32 = 0.76;
    const DESATURATION: f32 = 0.15;
    let darkest = color.min_element();
    let color = color - if darkest < 0.08 { darkest - 6.25 * darkest * darkest } else { 0.04 };
    let peak = color.max_element();
    if peak < KNEE {
        return color;
    }
    let new_peak = 1.0 - (1.0 - KNEE).powi(2) / (peak + 1.0 - 2.0 * KNEE);
    Vec3::splat(new_peak).lerp(color * new_peak / peak, 1.0 / (DESATURATION * (peak - new_peak) + 1.0))
}

/// Sobotka's AgX, in Filament's form with Wrensch's polynomial for the contrast curve. Linear light in and out.
fn agx(color: Vec3) -> Vec3 {
    const REC2020_FROM_SRGB: Mat3 = Mat3::from_cols(
        vec3(0.6274, 0.0691, 0.0164),
        vec3(0.3293, 0.9195, 0.0880),
        vec3(0.0433, 0.0113, 0.8956),
    );
    const SRGB_FROM_REC2020: Mat3 = Mat3::from_cols(
        vec3(1.6605, -0.1246, -0.0182),
        vec3(-0.5876, 1.1329, -0.1006),
        vec3(-0.0728, -0.0083, 1.1187),
    );
    const INSET: Mat3 = Mat3::from_cols(
        vec3(0.856_627, 0.137_319, 0.111_898),
        vec3(0.095_121, 0.761_242, 0.076_799),
        vec3(0.048_252, 0.101_439, 0.811_302),
    );
    const OUTSET: Mat3 = Mat3::from_cols(
        vec3(1.127_101, -0.141_33, -0.141_33),
        vec3(-0.110_607, 1.157_824, -0.110_607),
        vec3(-0.016_494, -0.016_494, 1.251_936),
    );
    const DARKEST_STOP: f32 = -12.473_93;
    const BRIGHTEST_STOP: f32 = 4.026_069;
    /// From the sixth power down.
    const CONTRAST: [f32; 7] = [15.5, -40.14, 31.96, -6.868, 0.4298, 0.1191, -0.002_32];

    let curve = |light: f32| {
        let x = ((light.max(1e-10).log2() - DARKEST_STOP) / (BRIGHTEST_STOP - DARKEST_STOP)).clamp(0.0, 1.0);
        CONTRAST.iter().fold(0.0, |sum, coefficient| sum * x + coefficient)
    };
    let encoded = OUTSET * (INSET * (REC2020_FROM_SRGB * color)).map(curve);
    (SRGB_FROM_REC2020 * encoded.max(Vec3::ZERO).powf(2.2)).clamp(Vec3::ZERO, Vec3::ONE)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agx_keeps_greys_grey_and_fades_bright_colours_to_white() {
        // Middle grey lies 10 of 16.5 stops up, where the curve is 0.4967.
        assert!(agx(Vec3::splat(0.18)).abs_diff_eq(Vec3::splat(0.4967_f32.powf(2.2)), 2e-4));
        assert_eq!(agx(Vec3::ZERO), Vec3::ZERO);
        let greys = (-12..=4).map(|stop| agx(Vec3::splat(2_f32.powi(stop))).y);
        assert!(greys.is_sorted_by(|darker, brighter| darker < brighter));
        let (red, glaring) = (agx(Vec3::X * 0.18), agx(Vec3::X * 1000.0));
        assert!(red.y < 0.1 * red.x && glaring.min_element() > 0.99, "{red} {glaring}");
    }
}
