//! The terms of the physical model on the host, as `shaders/include/bsdf/microfacet.glsl` has them.

use std::f32::consts::TAU;
use std::sync::LazyLock;

use glam::{Vec2, Vec3};
use rayon::prelude::*;

pub(crate) const LEAST_ROUGHNESS: f32 = 0.045;
/// Of the table of [`albedos_at`].
const SIDE: usize = 32;

pub(crate) fn alpha_of(roughness: f32) -> f32 {
    roughness.max(LEAST_ROUGHNESS).powi(2)
}

pub(in crate::scene) fn schlick(cosine: f32) -> f32 {
    (1.0 - cosine).max(0.0).powi(5)
}

/// The distribution times π, where `tilt` is the square of the sine between N and H.
pub(crate) fn ggx(alpha: f32, tilt: f32) -> f32 {
    (alpha / (alpha * alpha + (1.0 - alpha * alpha) * tilt)).powi(2)
}

/// Times N·L.
pub(in crate::scene) fn visibility(alpha: f32, n_dot_v: f32, n_dot_l: f32) -> f32 {
    let masking = |cosine: f32| (alpha * alpha + (1.0 - alpha * alpha) * cosine * cosine).sqrt();
    0.5 * n_dot_l / (n_dot_v * masking(n_dot_l) + n_dot_l * masking(n_dot_v) + 1e-20)
}

/// Times π and N·L.
pub(in crate::scene) fn sheen(roughness: f32, tilt: f32, n_dot_v: f32, n_dot_l: f32) -> f32 {
    let exponent = 0.5 / roughness.max(2.0 * LEAST_ROUGHNESS).powi(2);
    (1.0 + exponent) * tilt.powf(exponent) * 0.25 * n_dot_l / (n_dot_l + n_dot_v - n_dot_l * n_dot_v + 1e-20)
}

/// Rows of one roughness, with N·V rising along each; both run from 0 to 1.
pub(crate) static ALBEDOS: LazyLock<Vec<Vec3>> = LazyLock::new(|| {
    let share = |step: usize| step as f32 / (SIDE - 1) as f32;
    (0..SIDE * SIDE)
        .into_par_iter()
        .map(|at| integrate(share(at % SIDE).max(0.01), share(at / SIDE)))
        .collect()
});

/// Of even light, what one bounce off microfacets returns: the weights of the reflectance head-on and of that at a
/// grazing angle. Then what sheen returns.
pub(in crate::scene) fn albedos_at(n_dot_v: f32, roughness: f32) -> Vec3 {
    let at = Vec2::new(n_dot_v, roughness).clamp(Vec2::ZERO, Vec2::splat(0.9999)) * (SIDE - 1) as f32;
    let first = at.y as usize * SIDE + at.x as usize;
    let row = |first: usize| ALBEDOS[first].lerp(ALBEDOS[first + 1], at.x.fract());
    row(first).lerp(row(first + SIDE), at.y.fract())
}

/// With all further bounces.
pub(in crate::scene) fn specular_albedo(albedos: Vec3, head_on: Vec3, grazing: f32) -> Vec3 {
    let mean_fresnel = head_on.lerp(Vec3::splat(grazing), 1.0 / 21.0);
    (head_on * albedos.x + grazing * albedos.y) / (1.0 - mean_fresnel * (1.0 - albedos.x - albedos.y))
}

/// Over a golden spiral of directions: of visible normals for the highlight, after Dupuy and Benyoub's spherical
/// caps, and even ones for the sheen.
fn integrate(n_dot_v: f32, roughness: f32) -> Vec3 {
    const COUNT: usize = 256;
    let (alpha, to_eye) = (alpha_of(roughness), Vec3::new((1.0 - n_dot_v * n_dot_v).sqrt(), 0.0, n_dot_v));
    let stretch = Vec3::new(alpha, alpha, 1.0);
    let stretched = (to_eye * stretch).normalize();
    let one = |index: usize| {
        let (share, around) =
            ((index as f32 + 0.5) / COUNT as f32, Vec2::from_angle(TAU * 0.618_034 * index as f32));
        let at_height = |z: f32| (around * (1.0 - z * z).max(0.0).sqrt()).extend(z);
        let halfway = ((at_height(1.0 - share * (1.0 + stretched.z)) + stretched) * stretch).normalize();
        let n_dot_l = (-to_eye).reflect(halfway).z.max(0.0);
        let seen_from_eye =
            0.5 / (n_dot_v + (alpha * alpha + (1.0 - alpha * alpha) * n_dot_v * n_dot_v).sqrt());
        let (weight, fresnel) =
            (visibility(alpha, n_dot_v, n_dot_l) / seen_from_eye, schlick(to_eye.dot(halfway)));
        let tilt = 1.0 - (at_height(share) + to_eye).normalize().z.powi(2);
        Vec3::new(weight * (1.0 - fresnel), weight * fresnel, 2.0 * sheen(roughness, tilt, n_dot_v, share))
    };
    ((0..COUNT).map(one).sum::<Vec3>() / COUNT as f32).min(Vec3::ONE)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mirror_returns_everything_and_the_roughest_surface_what_its_integral_says() {
        assert!(albedos_at(0.5, 0.0).truncate().abs_diff_eq(Vec2::new(31.0 / 32.0, 1.0 / 32.0), 2e-3));
        // With alpha 1 and V along N, the albedo is the integral of x / (1 + x) from 0 to 1.
        let albedos = albedos_at(1.0, 1.0);
        assert!((albedos.x + albedos.y - (1.0 - 2_f32.ln())).abs() < 3e-3, "{albedos}");
    }
}
