//! Fitting an environment into 16-bit floats, the widest that every device filters.

use crate::scene::Brightness;

/// Where the brightest value goes, with room to spare below 65,504.
const TOP: f32 = 60_000.0;
/// A value this far below 1 still has 9 bits, as a denormal.
const BOTTOM: f32 = 1.0 / 65_536.0;
/// No blur is brighter than the picture's mean times this: 4π times the peak of the narrowest normalised lobe.
const MOST_SPECULAR_GAIN: f32 = 10_000.0;
const MOST_IRRADIANCE_GAIN: f32 = 4.0;

/// The radiance that a stored 1 stands for in each image. They are powers of two, so they round nothing.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scales {
    pub picture: f32,
    pub specular: f32,
    pub irradiance: f32,
}

impl Scales {
    /// Every blurred level holds all of a sun. Only where it is billions of times as bright as the sky does a sharp
    /// level clip it, at no less than 65,504, so that the sky keeps its precision.
    pub fn new(Brightness { peak, mean, median }: Brightness) -> Self {
        let for_sky = if median > 0.0 { (median / BOTTOM / 2.0).max(1.0) } else { f32::MAX };
        let picture = (peak / TOP).min(for_sky);
        let for_blur = |gain: f32| peak.min(gain * mean) / TOP;
        let [picture, specular, irradiance] =
            [picture, picture.max(for_blur(MOST_SPECULAR_GAIN)), for_blur(MOST_IRRADIANCE_GAIN)]
                .map(|scale| scale.max(1e-20).log2().ceil().exp2());
        Self { picture, specular, irradiance }
    }
}
