//! What holds for a whole scene.

use glam::Vec3;

/// How light becomes pixel values.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RenderSettings {
    /// The colour where no surface is. It is exposed and tone-mapped as light is.
    pub background: Vec3,
    /// Whether textures and the picture are sRGB-encoded.
    pub color_space: ColorSpace,
    /// What happens to colours above 1.
    pub tonemap: Tonemap,
    /// Multiplies the colour before tone mapping.
    pub exposure: f32,
    /// Trades error for time among more than 64 lights with no range, by letting a distant group count
    /// as one light. The picture's mean error stays within this many levels of 255, and 99% of its
    /// pixels within four times as many. At 0 every light is evaluated.
    pub light_error: f32,
    /// How surfaces answer light.
    pub shading: Shading,
    /// Whether a surface between a point and a light keeps that light from it.
    pub shadows: bool,
    /// The picture is the mean, in linear light, of this many passes spread over each pixel's square. From 1 to
    /// [`limits::SAMPLES`](super::limits::SAMPLES).
    pub samples: u32,
    /// The share of light, from 0 to 1, that is spread around its pixel. None is added or lost.
    pub bloom: f32,
}

impl Default for RenderSettings {
    fn default() -> Self {
        Self {
            background: Vec3::ZERO,
            color_space: ColorSpace::Linear,
            tonemap: Tonemap::None,
            exposure: 1.0,
            light_error: 1.0,
            shading: Shading::Phong,
            shadows: false,
            samples: 1,
            bloom: 0.0,
        }
    }
}

/// Settings that the command line lays over a scene's, and that are not saved with it.
#[cfg(feature = "cli")]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Overrides {
    pub light_error: Option<f32>,
    pub samples: Option<u32>,
}

#[cfg(feature = "cli")]
impl Overrides {
    pub fn apply(self, settings: &mut RenderSettings) {
        settings.light_error = self.light_error.unwrap_or(settings.light_error);
        settings.samples = self.samples.unwrap_or(settings.samples);
    }
}

/// How surfaces answer light.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shading {
    /// Phong's model, from a material's `diffuse`, `specular` and `shininess`.
    Phong,
    /// The metallic-roughness model of glTF 2.0, from its `diffuse`, `metallic` and `roughness`.
    Physical,
}

/// The space in which light is added up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ColorSpace {
    /// Colour textures are decoded from sRGB, and the picture is encoded to sRGB.
    Linear,
    /// Neither happens, as in OpenGL textbooks.
    Display,
}

/// What happens to colours above 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Tonemap {
    /// They are clamped.
    None,
    /// Khronos PBR Neutral rolls them off towards white.
    Neutral,
    /// AgX compresses 16.5 stops as film does, and fades bright colours to white.
    Agx,
}

/// The light that reaches every surface alike.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ambient {
    /// Its colour.
    pub color: Vec3,
    /// Multiplies the colour.
    pub intensity: f32,
}

impl Default for Ambient {
    fn default() -> Self {
        Self { color: Vec3::ONE, intensity: 0.0 }
    }
}
