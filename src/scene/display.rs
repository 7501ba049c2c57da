//! From light to pixel values, on the host. `shaders/include/display.glsl` does the same on the device.

use glam::Vec3;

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
        self.encode(if self.tonemap == Tonemap::Neutral { pbr_neutral(exposed) } else { exposed })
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
