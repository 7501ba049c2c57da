//! What a point reflects under physical shading, on the host.

use glam::Vec3;

use super::environment::Environment;
use super::microfacets::{albedos_at, alpha_of, ggx, schlick, sheen, specular_albedo, visibility};
use crate::scene::Terms;

/// A material at one point, with its textures applied.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PhysicalPoint {
    pub base: Vec3,
    pub metallic: f32,
    pub roughness: f32,
    /// What the part that is not metal reflects head-on, and at a grazing angle.
    pub dielectric: (Vec3, f32),
    pub coat: f32,
    pub coat_roughness: f32,
    pub coat_normal: Vec3,
    pub sheen: Vec3,
    pub sheen_roughness: f32,
    pub transmission: f32,
    pub occlusion: f32,
}

/// Shares of the light: what the coat and the sheen reflect, and what they leave to the base.
struct Layers {
    coat: f32,
    sheen: Vec3,
    to_base: f32,
}

impl PhysicalPoint {
    /// The share of the base that is neither metal nor glass.
    pub(in crate::scene) fn scattered(&self) -> f32 {
        (1.0 - self.metallic) * (1.0 - self.transmission)
    }

    /// Specular-glossiness keeps the colour of metal in its reflectance. This is the base colour that it stands for.
    pub(in crate::scene) fn as_base_color(&self) -> Vec3 {
        let (reflectance, paint) = (self.dielectric.0, Vec3::splat(0.04));
        let beyond_paint = (reflectance - paint).max(Vec3::ZERO);
        let metallic = beyond_paint.max_element() / ((self.base + beyond_paint).max_element() + 1e-6);
        (self.base + beyond_paint + metallic * reflectance.min(paint)).min(Vec3::ONE)
    }

    pub(in crate::scene) fn coat_share(&self, to_eye: Vec3) -> f32 {
        self.coat * (0.04 + 0.96 * schlick(self.coat_normal.dot(to_eye).abs()))
    }

    fn layers(&self, normal: Vec3, to_eye: Vec3) -> Layers {
        let (coat, sheen) =
            (self.coat_share(to_eye), self.sheen * albedos_at(normal.dot(to_eye), self.sheen_roughness).z);
        Layers { coat, sheen: (1.0 - coat) * sheen, to_base: (1.0 - coat) * (1.0 - sheen.max_element()) }
    }

    /// Of a light of 1 that is in front of the surface.
    pub(in crate::scene) fn reflects(&self, normal: Vec3, to_eye: Vec3, to_light: Vec3) -> Terms {
        let halfway = (to_light + to_eye).normalize_or(normal);
        let tilt = |normal: Vec3| (halfway - normal * halfway.dot(normal).max(0.0)).length_squared();
        let cosines = |normal: Vec3| [to_eye, to_light].map(|it| it.dot(normal).max(0.0));
        let highlight = |normal: Vec3, roughness: f32| {
            let (alpha, [n_dot_v, n_dot_l]) = (alpha_of(roughness), cosines(normal));
            ggx(alpha, tilt(normal)) * visibility(alpha, n_dot_v, n_dot_l)
        };
        let fresnel =
            |head_on: Vec3, grazing: f32| head_on.lerp(Vec3::splat(grazing), schlick(to_eye.dot(halfway)));
        let (Layers { coat, to_base, .. }, [n_dot_v, n_dot_l]) =
            (self.layers(normal, to_eye), cosines(normal));
        let dielectric = fresnel(self.dielectric.0, self.dielectric.1);
        Terms {
            ambient: Vec3::ZERO,
            diffuse: self.base * to_base * self.scattered() * (1.0 - dielectric.max_element()) * n_dot_l,
            specular: dielectric.lerp(fresnel(self.base, 1.0), self.metallic)
                * to_base
                * highlight(normal, self.roughness)
                + self.sheen * (1.0 - coat) * sheen(self.sheen_roughness, tilt(normal), n_dot_v, n_dot_l)
                + coat * highlight(self.coat_normal, self.coat_roughness),
        }
    }

    pub(in crate::scene) fn reflects_all_around(
        &self,
        normal: Vec3,
        to_eye: Vec3,
        environment: &Environment,
    ) -> Terms {
        let Layers { coat, sheen, to_base } = self.layers(normal, to_eye);
        let mirrored = |normal: Vec3, roughness: f32| {
            let smoothness = 1.0 - roughness * roughness;
            let leaning =
                normal.lerp((-to_eye).reflect(normal), smoothness * (smoothness.sqrt() + 1.0 - smoothness));
            environment.blurred(leaning.normalize_or(normal), roughness)
        };
        let (albedos, around) =
            (albedos_at(normal.dot(to_eye), self.roughness), environment.blurred(normal, 1.0));
        let dielectric = specular_albedo(albedos, self.dielectric.0, self.dielectric.1);
        let albedo = dielectric.lerp(specular_albedo(albedos, self.base.min(Vec3::ONE), 1.0), self.metallic);
        let (head_on, grazing) = self.dielectric;
        let once = head_on.lerp(self.base.min(Vec3::ONE), self.metallic) * albedos.x
            + (grazing + (1.0 - grazing) * self.metallic) * albedos.y;
        let mut specular =
            once * to_base * mirrored(normal, self.roughness) + ((albedo - once) * to_base + sheen) * around;
        if coat > 0.0 {
            specular += coat * mirrored(self.coat_normal, self.coat_roughness);
        }
        let diffuse = self.base * to_base * self.scattered() * (1.0 - dielectric.max_element()) * around;
        Terms { ambient: Vec3::ZERO, diffuse: diffuse * self.occlusion, specular: specular * self.occlusion }
    }
}
