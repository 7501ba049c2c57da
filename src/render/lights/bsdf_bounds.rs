//! A lightcut through the light groups is made before any material is known, so it allows for the most demanding.

use glam::Vec3;

use crate::scene::Material;
use crate::scene::microfacets::alpha_of;

/// The most that any material returns of each term.
#[derive(Default)]
pub(super) struct BsdfBounds {
    pub ambient: f32,
    pub diffuse: f32,
    pub specular: f32,
    pub f90_specular: f32,
    /// Of all highlights. Under physical shading they are 1 / alpha².
    pub shininesses: Vec<f32>,
}

impl BsdfBounds {
    pub fn of(materials: &[Material]) -> Self {
        let lit = || materials.iter().filter(|material| !material.unlit);
        let most = |value: fn(&Material) -> Vec3| lit().map(|it| value(it).max_element()).fold(0.0, f32::max);
        // Sheen is as wide as a diffuse term.
        let diffuse = most(|it| it.diffuse + it.finish.sheen);
        let mut bounds = Self { ambient: most(|it| it.ambient), diffuse, ..Self::default() };
        for material in lit().filter(|it| it.specular * it.reflectance != Vec3::ZERO) {
            // A highlight's error shows more on a darker material, where sRGB is steeper.
            let scattered = material.diffuse.min_element()
                * if material.is_physical { 1.0 - material.metallic } else { 1.0 };
            let darkness = (diffuse / scattered.max(1e-6)).sqrt().clamp(1.0, 4.0);
            let reflectance = if material.is_physical {
                bounds.add_physical(material)
            } else {
                bounds.shininesses.push(material.shininess);
                material.specular * material.reflectance
            };
            bounds.specular = bounds.specular.max(reflectance.max_element() * darkness);
            bounds.f90_specular = bounds.f90_specular.max(darkness).max(bounds.specular);
        }
        bounds
    }

    /// Returns the most that it reflects head-on.
    fn add_physical(&mut self, material: &Material) -> Vec3 {
        let (finish, maps) = (&material.finish, &material.finish.maps);
        let mut add = |roughness: f32, mapped: Option<f32>| {
            self.shininesses.extend([roughness].into_iter().chain(mapped).map(|it| alpha_of(it).powi(-2)));
        };
        add(material.physical_roughness(), maps.roughness.as_ref().map(|_| f32::from(finish.maps_gloss)));
        if finish.clearcoat > 0.0 {
            add(finish.clearcoat_roughness, maps.clearcoat_roughness.as_ref().map(|_| 0.0));
        }
        finish.dielectric().min(Vec3::ONE).max(material.base_color() * material.metallic)
            + 0.04 * finish.clearcoat
    }
}
