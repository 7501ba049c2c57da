//! How a surface answers light.

use glam::Vec3;

use super::TextureMap;

/// A Phong material.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// What objects call it.
    pub name: String,
    /// How much ambient light it returns.
    pub ambient: Vec3,
    /// How much direct light it scatters.
    pub diffuse: Vec3,
    /// The colour of its highlights.
    pub specular: Vec3,
    /// Light of its own, which lights nothing else.
    pub emissive: Vec3,
    /// Multiplies `specular`.
    pub reflectance: f32,
    /// The exponent of its highlights: larger is tighter.
    pub shininess: f32,
    /// Below 1, what lies behind shows through.
    pub opacity: f32,
    /// If not, light passes through it, even in a scene with shadows. It still receives them.
    pub casts_shadows: bool,
    pub(crate) alpha_mode: AlphaMode,
    pub(crate) back_faces: BackFaces,
    /// Shows `emissive + diffuse · texture` whatever the lights.
    pub(crate) unlit: bool,
    /// Multiplies `ambient` and `diffuse`; its alpha multiplies `opacity`.
    pub(crate) texture: Option<TextureMap>,
    pub(crate) specular_texture: Option<TextureMap>,
    pub(crate) emissive_texture: Option<TextureMap>,
    /// Its alpha multiplies `opacity`.
    pub(crate) opacity_texture: Option<TextureMap>,
    /// In tangent space, with green pointing to the top of the picture.
    pub(crate) normal_texture: Option<TextureMap>,
    /// Multiplies the tilt of `normal_texture`.
    pub(crate) normal_scale: f32,
}

/// What the alpha of a material's textures and vertex colours does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum AlphaMode {
    /// Nothing: `opacity` alone decides whether the surface is blended.
    Ignored,
    /// The surface is absent where `opacity · alpha` is below this, and solid elsewhere.
    Cutout(f32),
    /// The surface is blended by `opacity · alpha`.
    Blend,
}

/// What a triangle looks like from behind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BackFaces {
    /// The same as from the front, with the same normal.
    Shown,
    /// As a surface of its own, with the opposite normal.
    Flipped,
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
        }
    }

    pub(crate) fn is_transparent(&self) -> bool {
        match self.alpha_mode {
            AlphaMode::Ignored => self.opacity < 1.0,
            AlphaMode::Cutout(_) => false,
            AlphaMode::Blend => true,
        }
    }

    /// Colour, specular, emissive, opacity and normal.
    pub(crate) fn maps(&self) -> [Option<&TextureMap>; 5] {
        [
            &self.texture,
            &self.specular_texture,
            &self.emissive_texture,
            &self.opacity_texture,
            &self.normal_texture,
        ]
        .map(Option::as_ref)
    }
}

/// The values that a scene changes in one of a model's own materials.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct MaterialEdit {
    pub ambient: Option<Vec3>,
    pub diffuse: Option<Vec3>,
    pub specular: Option<Vec3>,
    pub emissive: Option<Vec3>,
    pub reflectance: Option<f32>,
    pub shininess: Option<f32>,
    pub opacity: Option<f32>,
    pub casts_shadows: Option<bool>,
}

impl MaterialEdit {
    pub fn applied_to(&self, material: &Material) -> Material {
        Material {
            ambient: self.ambient.unwrap_or(material.ambient),
            diffuse: self.diffuse.unwrap_or(material.diffuse),
            specular: self.specular.unwrap_or(material.specular),
            emissive: self.emissive.unwrap_or(material.emissive),
            reflectance: self.reflectance.unwrap_or(material.reflectance),
            shininess: self.shininess.unwrap_or(material.shininess),
            opacity: self.opacity.unwrap_or(material.opacity),
            casts_shadows: self.casts_shadows.unwrap_or(material.casts_shadows),
            ..material.clone()
        }
    }
}
