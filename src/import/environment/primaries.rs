//! From a picture's own red, green, blue and white to those of sRGB.

use glam::{DMat3, DVec3, Mat3};

/// The CIE xy chromaticities of red, green, blue and white.
#[derive(Clone, Copy)]
pub(super) struct Primaries(pub [[f64; 2]; 4]);

/// Cone responses, for Bradford's chromatic adaptation (Lam, 1985).
const CONES_FROM_XYZ: DMat3 =
    DMat3::from_cols_array(&[0.8951, -0.7502, 0.0389, 0.2664, 1.7135, -0.0685, -0.1614, 0.0367, 1.0296]);

impl Primaries {
    const SRGB: Self = Self([[0.64, 0.33], [0.3, 0.6], [0.15, 0.06], [0.3127, 0.329]]);
    /// CIE XYZ itself, with the white of equal energy.
    pub const XYZ: Self = Self([[1.0, 0.0], [0.0, 1.0], [0.0, 0.0], [1.0 / 3.0; 2]]);

    /// Its white stays white. `None` for primaries that span no colours, such as the zeros that some
    /// programs write for unknown ones.
    pub fn to_srgb(self) -> Option<Mat3> {
        let mut pairs = self.0.as_flattened().iter().zip(Self::SRGB.0.as_flattened());
        if pairs.all(|(own, srgb)| (own - srgb).abs() < 1e-3) {
            return Some(Mat3::IDENTITY);
        }
        let gain = (CONES_FROM_XYZ * Self::SRGB.white()) / (CONES_FROM_XYZ * self.white());
        let adapt = CONES_FROM_XYZ.inverse() * DMat3::from_diagonal(gain) * CONES_FROM_XYZ;
        let matrix = Self::SRGB.to_xyz()?.inverse() * adapt * self.to_xyz()?;
        matrix.to_cols_array().iter().all(|it| it.abs() < 1e3).then(|| matrix.as_mat3())
    }

    /// How much each channel adds to luminance.
    pub fn luminance(this: Option<Self>) -> DVec3 {
        this.and_then(Self::to_xyz).or(Self::SRGB.to_xyz()).unwrap_or_default().row(1)
    }

    fn white(self) -> DVec3 {
        xyz(self.0[3]) / self.0[3][1]
    }

    fn to_xyz(self) -> Option<DMat3> {
        let unscaled = DMat3::from_cols(xyz(self.0[0]), xyz(self.0[1]), xyz(self.0[2]));
        (unscaled.determinant().abs() > 1e-6 && self.white().is_finite())
            .then(|| unscaled * DMat3::from_diagonal(unscaled.inverse() * self.white()))
    }
}

fn xyz([x, y]: [f64; 2]) -> DVec3 {
    DVec3::new(x, y, 1.0 - x - y)
}
