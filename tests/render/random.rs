//! Seeded random scenes for the property tests.

use std::sync::Arc;

use glowworm::{
    Attenuation, Camera, ColorSpace, Degrees, Light, LightKind, Material, Model, Object, Scene, Swarm,
    Tonemap, Vec3,
};

use crate::support::with;

pub struct Random(fastrand::Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.0.f32()
    }

    /// Even in its logarithm.
    pub fn magnitude(&mut self, low: f32, high: f32) -> f32 {
        self.between(low.ln(), high.ln()).exp()
    }

    pub fn chance(&mut self, share: f32) -> bool {
        self.0.f32() < share
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.0.usize(..choices.len())].clone()
    }

    pub fn vector(&mut self, low: f32, high: f32) -> Vec3 {
        Vec3::from_array(std::array::from_fn(|_| self.between(low, high)))
    }

    /// Somewhere among the objects of [`Self::stage`].
    pub fn place(&mut self) -> Vec3 {
        self.vector(-10.0, 10.0).with_y(self.between(-0.5, 6.0))
    }

    /// A floor and a dozen objects, unevenly scaled and often mirrored, seen from above; with no lights.
    pub fn stage(&mut self, shapes: &[Arc<Model>]) -> Scene {
        let mut scene = Scene::default();
        let eye = Vec3::new(self.between(-12.0, 12.0), self.between(1.0, 12.0), self.between(12.0, 16.0));
        scene.camera = Some(with(Camera::new(eye, Vec3::Y), |it| it.fov = Degrees(self.between(30.0, 80.0))));
        scene.render.color_space = self.pick(&[ColorSpace::Linear, ColorSpace::Linear, ColorSpace::Display]);
        scene.render.tonemap = self.pick(&[Tonemap::None, Tonemap::None, Tonemap::Neutral]);
        scene.render.exposure = self.magnitude(0.5, 2.0);
        scene.render.background = self.vector(0.0, 0.2);
        scene.ambient.intensity = self.between(0.0, 0.03);
        for name in ["floor", "first", "second"] {
            scene.materials.push(with(Material::new(name), |it| {
                (it.ambient, it.diffuse, it.specular) =
                    (self.vector(0.0, 1.0), self.vector(0.05, 1.0), self.vector(0.0, 1.0));
                (it.reflectance, it.shininess) = (self.between(0.3, 1.0), self.magnitude(1.0, 400.0));
            }));
        }
        scene.objects.push(with(Object::new(Model::plane()), |it| {
            (it.material, it.scale, it.rotation) =
                (Some("floor".into()), Vec3::splat(60.0), self.vector(-3.0, 3.0));
        }));
        for _ in 0..12 {
            scene.objects.push(with(Object::new(self.pick(shapes)), |it| {
                it.material = Some(self.pick(&["first", "second"]).into());
                (it.position, it.rotation) = (self.place() * 0.7, self.vector(-180.0, 180.0));
                it.scale = self.vector(0.5, 4.0) * self.vector(-0.3, 1.0).signum();
            }));
        }
        scene
    }

    /// Shades `scene` physically, with glossy metal among its materials.
    pub fn make_physical(&mut self, scene: &mut Scene) {
        scene.render.shading = glowworm::Shading::Physical;
        for material in &mut scene.materials {
            (material.metallic, material.roughness) =
                (self.pick(&[0.0, 1.0, 0.5]), Some(self.magnitude(0.08, 1.0)));
        }
    }

    pub fn attenuation(&mut self) -> Attenuation {
        let any = self.vector(0.0, 1.0).to_array();
        let [constant, linear, quadratic] = self.pick(&[
            [0.0, 0.0, 1.0],
            [0.0, 0.0, 1.0],
            [1.0, 0.1, 0.02],
            [1.0, 0.0, 0.0],
            [0.0, 1.0, 0.0],
            any,
        ]);
        Attenuation { constant, linear, quadratic }
    }

    /// Inner and outer: needles, right angles, wider than a half space, whole spheres, and hard edges.
    pub fn cone(&mut self) -> (Degrees, Degrees) {
        let choices =
            [self.between(1.0, 10.0), self.between(10.0, 90.0), 45.0, 90.0, self.between(90.0, 180.0), 180.0];
        let outer = self.pick(&choices);
        let soft = self.between(0.0, outer);
        (Degrees(self.pick(&[0.0, soft, outer])), Degrees(outer))
    }

    /// A point or spot light that adds about `brightness` at a distance of `reach`, or of half its range.
    pub fn light(&mut self, range: Option<f32>, reach: f32, brightness: f32) -> Light {
        with(Light::spot(self.place(), self.vector(-1.0, 1.0)), |it| {
            (it.kind, it.range, it.attenuation) =
                (self.pick(&[LightKind::Point, LightKind::Spot]), range, self.attenuation());
            (it.inner_angle, it.outer_angle) = self.cone();
            let d = range.map_or(reach, |range| reach.min(range / 2.0));
            it.intensity = brightness
                * (it.attenuation.constant + it.attenuation.linear * d + it.attenuation.quadratic * d * d);
            it.color = self.vector(0.0, 1.0);
            it.ambient = if self.chance(0.2) { self.vector(0.0, 0.3 * it.intensity) } else { Vec3::ZERO };
            it.enabled = self.chance(0.95);
        })
    }

    /// `count` drifting lights like `light`, around it.
    pub fn swarm(&mut self, count: u32, light: &Light) -> Swarm {
        let half = Vec3::from_array(std::array::from_fn(|_| self.magnitude(0.5, 15.0)));
        with(Swarm::new(count, light.position - half, light.position + half), |it| {
            (it.seed, it.spot_share, it.drift) =
                (self.0.u32(..), self.pick(&[0.0, 0.5, 1.0]), self.between(0.0, 2.0));
            (it.intensity, it.attenuation, it.range) = (light.intensity, light.attenuation, light.range);
            (it.inner_angle, it.outer_angle) = (light.inner_angle, light.outer_angle);
        })
    }
}
