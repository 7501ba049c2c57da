//! Pictures on surfaces, and how they are laid there.

use std::path::PathBuf;
use std::sync::Arc;

use glam::Affine2;

/// A decoded picture.
pub(crate) struct Texture {
    /// Its file name, or what its model calls it.
    pub name: String,
    /// The file that it was read from, if it has one of its own on disk.
    pub path: Option<PathBuf>,
    /// As stored: whether they are decoded from sRGB depends on their use and on the scene.
    pub pixels: image::RgbaImage,
}

impl std::fmt::Debug for Texture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Texture({}, {}x{})", self.name, self.pixels.width(), self.pixels.height())
    }
}

/// One use of a texture by a material.
#[derive(Clone, Debug)]
pub(crate) struct TextureMap {
    pub texture: Arc<Texture>,
    pub uv_set: UvSet,
    /// Applied to the mesh's coordinates, whose origin is the top left of the picture.
    pub transform: Affine2,
    pub sampling: Sampling,
}

impl TextureMap {
    pub fn new(texture: Arc<Texture>) -> Self {
        Self { texture, uv_set: UvSet::First, transform: Affine2::IDENTITY, sampling: Sampling::default() }
    }
}

/// Textures are the same only if they are one object, so that comparing scenes never reads pixels.
impl PartialEq for TextureMap {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.texture, &other.texture)
            && (self.uv_set, self.transform, self.sampling) == (other.uv_set, other.transform, other.sampling)
    }
}

/// Which of a vertex's two pairs of texture coordinates a map uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UvSet {
    First,
    Second,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Sampling {
    /// Across and down.
    pub wrap: [Wrap; 2],
    /// How the texture is magnified. It is always minified through mipmaps.
    pub filter: Filter,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Wrap {
    #[default]
    Repeat,
    Mirror,
    Clamp,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Filter {
    #[default]
    Linear,
    Nearest,
}
