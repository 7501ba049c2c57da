//! How a surface answers light.

use glam::Vec3;

use crate::scene::{Finish, Shading, TextureMap};

/// One material serves both shading models.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// What objects call it.
    pub name: String,
    /// How much ambient light it returns.
    pub ambient: Vec3,
    /// How much direct light it scatters; under physical shading, its base colour.
    pub diffuse: Vec3,
    /// The colour of its highlights.
    pub specular: Vec3,
    /// Light of its own, which lights nothing else.
    pub emissive: Vec3,
    /// Multiplies `specular`.
    pub reflectance: f32,
    /// The exponent of its highlights: larger is tighter.
    pub shininess: f32,
    /// Under physical shading, the share of it that is metal.
    pub metallic: f32,
    /// Under physical shading, from 0 for a mirror to 1. `None` follows `shininess`.
    pub roughness: Option<f32>,
    /// Below 1, what lies behind shows through.
    pub opacity: f32,
    /// If not, light passes through it, even in a scene with shadows. It still receives them.
    pub casts_shadows: bool,
    /// What the alpha of its textures and of vertex colours does.
    pub alpha_mode: AlphaMode,
    /// What its triangles look like from behind.
    pub back_faces: BackFaces,
    /// Shows `emissive + diffuse · texture` whatever the lights.
    pub unlit: bool,
    /// Multiplies `ambient` and `diffuse`; its alpha multiplies `opacity`, if `alpha_mode` lets it.
    pub texture: Option<TextureMap>,
    /// Multiplies `specular`.
    pub specular_texture: Option<TextureMap>,
    /// Multiplies `emissive`.
    pub emissive_texture: Option<TextureMap>,
    /// Its alpha multiplies `opacity`, if `alpha_mode` lets it.
    pub opacity_texture: Option<TextureMap>,
    /// In tangent space, with green pointing to the top of the picture.
    pub normal_texture: Option<TextureMap>,
    /// Multiplies the tilt of `normal_texture`.
    pub normal_scale: f32,
    /// The further values and maps of physical shading.
    pub finish: Finish,
    /// Set by [`Self::under`].
    pub(crate) is_physical: bool,
}

/// What the alpha of a material's textures and vertex colours does.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum AlphaMode {
    /// Nothing: `opacity` alone decides whether the surface is blended.
    Ignored,
    /// The surface is absent where `opacity · alpha` is below this, and solid elsewhere.
    Cutout(f32),
    /// The surface is blended by `opacity · alpha`.
    Blend,
}

/// What a triangle looks like from behind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BackFaces {
    /// The same as from the front, with the same normal.
    Shown,
    /// As a surface of its own, with the opposite normal.
    Flipped,
    /// Nothing.
    Hidden,
}

impl Material {
    /// A matt, light grey material.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            ambient: Vec3::ONE,
            diffuse: Vec3::splat(0.8),
            specular: Vec3::ZERO,
            emissive: Vec3::ZERO,
            reflectance: 1.0,
            shininess: 32.0,
            metallic: 0.0,
            roughness: None,
            opacity: 1.0,
            casts_shadows: true,
            alpha_mode: AlphaMode::Ignored,
            back_faces: BackFaces::Shown,
            unlit: false,
            texture: None,
            specular_texture: None,
            emissive_texture: None,
            opacity_texture: None,
            normal_texture: None,
            normal_scale: 1.0,
            finish: Finish::default(),
            is_physical: false,
        }
    }

    /// No light passes through it then, whatever its transmission.
    pub(crate) fn is_all_metal(&self) -> bool {
        self.metallic >= 1.0 && self.finish.maps.metallic.is_none()
    }

    /// With only what `shading` uses, in the fields that both models share.
    pub(crate) fn under(mut self, shading: Shading) -> Self {
        if shading == Shading::Phong {
            return Self { finish: Finish::default(), ..self };
        }
        let (base, can_transmit) = (self.base_color(), !self.unlit && !self.is_all_metal());
        let finish = &mut self.finish;
        finish.base_color = Some(base);
        finish.transmission *= f32::from(can_transmit);
        let maps = &mut finish.maps;
        if finish.clearcoat == 0.0 {
            (maps.clearcoat, maps.clearcoat_roughness, maps.clearcoat_normal) = (None, None, None);
        }
        Self {
            // With specular-glossiness, each point finds its own from two maps.
            ambient: if finish.maps_gloss { Vec3::ONE } else { base },
            diffuse: base,
            specular: Vec3::ONE,
            reflectance: 1.0,
            specular_texture: maps.specular_color.take(),
            opacity: finish.opacity.unwrap_or(self.opacity),
            is_physical: true,
            ..self
        }
    }

    pub(crate) fn base_color(&self) -> Vec3 {
        self.finish.base_color.unwrap_or(self.diffuse)
    }

    /// Its own, or that of a highlight as wide as Phong's.
    pub(crate) fn physical_roughness(&self) -> f32 {
        self.roughness.unwrap_or_else(|| (2.0 * self.shininess + 1.0).powf(-0.25))
    }

    /// Whether any of it transmits light.
    pub(crate) fn is_glass(&self) -> bool {
        self.is_physical && self.finish.transmission > 0.0
    }

    /// Whether no map can leave a part of it that does not.
    pub(crate) fn is_glass_all_over(&self) -> bool {
        self.is_glass() && self.finish.maps.transmission.is_none() && self.metallic < 1.0
    }

    pub(crate) fn is_transparent(&self) -> bool {
        match self.alpha_mode {
            _ if self.is_glass() => true,
            AlphaMode::Ignored => self.opacity < 1.0,
            AlphaMode::Cutout(_) => false,
            AlphaMode::Blend => true,
        }
    }

    /// The map whose coordinates its tangents follow.
    pub(crate) fn normal_map(&self) -> Option<&TextureMap> {
        self.normal_texture.as_ref().or(self.finish.maps.clearcoat_normal.as_ref())
    }

    /// In the order of `material.glsl`, each with what it is for.
    pub(crate) fn maps(&self) -> [(MapUse, Option<&TextureMap>); 15] {
        let (maps, color, data) = (&self.finish.maps, MapUse::color, MapUse::data);
        let roughness = if self.finish.maps_gloss { ALPHA } else { GREEN };
        [
            (color("Colour"), &self.texture),
            (color("Specular"), &self.specular_texture),
            (color("Emissive"), &self.emissive_texture),
            (data("Opacity", ALPHA), &self.opacity_texture),
            (data("Normal", RGB), &self.normal_texture),
            (data("Metallic", BLUE), &maps.metallic),
            (data("Roughness", roughness), &maps.roughness),
            (data("Occlusion", RED), &maps.occlusion),
            (data("Strength", ALPHA), &maps.specular_strength),
            (data("Coat", RED), &maps.clearcoat),
            (data("Coat rough.", GREEN), &maps.clearcoat_roughness),
            (data("Coat normal", RGB), &maps.clearcoat_normal),
            (color("Sheen"), &maps.sheen),
            (data("Sheen rough.", ALPHA), &maps.sheen_roughness),
            (data("Transmission", RED), &maps.transmission),
        ]
        .map(|(usage, map)| (usage, map.as_ref()))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct MapUse {
    pub name: &'static str,
    /// In a linear scene, it is decoded from sRGB.
    pub is_color: bool,
    /// Those that shaders may read.
    pub channels: Channels,
}

type Channels = [bool; 4];

const RED: Channels = [true, false, false, false];
const GREEN: Channels = [false, true, false, false];
const BLUE: Channels = [false, false, true, false];
const ALPHA: Channels = [false, false, false, true];
const RGB: Channels = [true, true, true, false];

impl MapUse {
    fn color(name: &'static str) -> Self {
        Self { name, is_color: true, channels: [true; 4] }
    }

    fn data(name: &'static str, channels: Channels) -> Self {
        Self { name, is_color: false, channels }
    }
}

/// The values that an object changes in one of its model's own materials. `None` keeps the model's.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MaterialEdit {
    /// For [`Material::ambient`].
    pub ambient: Option<Vec3>,
    /// For [`Material::diffuse`].
    pub diffuse: Option<Vec3>,
    /// For [`Material::specular`].
    pub specular: Option<Vec3>,
    /// For [`Material::emissive`].
    pub emissive: Option<Vec3>,
    /// For [`Material::reflectance`].
    pub reflectance: Option<f32>,
    /// For [`Material::shininess`].
    pub shininess: Option<f32>,
    /// For [`Material::opacity`].
    pub opacity: Option<f32>,
    /// For [`Material::casts_shadows`].
    pub casts_shadows: Option<bool>,
    /// For [`Material::metallic`].
    pub metallic: Option<f32>,
    /// For [`Material::roughness`].
    pub roughness: Option<f32>,
    /// For [`Finish::ior`].
    pub ior: Option<f32>,
    /// For [`Finish::specular_strength`].
    pub specular_strength: Option<f32>,
    /// For [`Finish::specular_color`].
    pub specular_color: Option<Vec3>,
    /// For [`Finish::clearcoat`].
    pub clearcoat: Option<f32>,
    /// For [`Finish::clearcoat_roughness`].
    pub clearcoat_roughness: Option<f32>,
    /// For [`Finish::sheen`].
    pub sheen: Option<Vec3>,
    /// For [`Finish::sheen_roughness`].
    pub sheen_roughness: Option<f32>,
    /// For [`Finish::transmission`].
    pub transmission: Option<f32>,
    /// For [`Finish::occlusion_strength`].
    pub occlusion_strength: Option<f32>,
}

impl MaterialEdit {
    pub(crate) fn applied_to(&self, material: &Material) -> Material {
        let finish = &material.finish;
        Material {
            ambient: self.ambient.unwrap_or(material.ambient),
            diffuse: self.diffuse.unwrap_or(material.diffuse),
            specular: self.specular.unwrap_or(material.specular),
            emissive: self.emissive.unwrap_or(material.emissive),
            reflectance: self.reflectance.unwrap_or(material.reflectance),
            shininess: self.shininess.unwrap_or(material.shininess),
            opacity: self.opacity.unwrap_or(material.opacity),
            casts_shadows: self.casts_shadows.unwrap_or(material.casts_shadows),
            metallic: self.metallic.unwrap_or(material.metallic),
            roughness: self.roughness.or(material.roughness),
            finish: Finish {
                ior: self.ior.unwrap_or(finish.ior),
                specular_strength: self.specular_strength.unwrap_or(finish.specular_strength),
                specular_color: self.specular_color.unwrap_or(finish.specular_color),
                clearcoat: self.clearcoat.unwrap_or(finish.clearcoat),
                clearcoat_roughness: self.clearcoat_roughness.unwrap_or(finish.clearcoat_roughness),
                sheen: self.sheen.unwrap_or(finish.sheen),
                sheen_roughness: self.sheen_roughness.unwrap_or(finish.sheen_roughness),
                transmission: self.transmission.unwrap_or(finish.transmission),
                occlusion_strength: self.occlusion_strength.unwrap_or(finish.occlusion_strength),
                // A value that the scene gives holds for both models.
                base_color: finish.base_color.filter(|_| self.diffuse.is_none()),
                opacity: finish.opacity.filter(|_| self.opacity.is_none()),
                ..finish.clone()
            },
            ..material.clone()
        }
    }
}
