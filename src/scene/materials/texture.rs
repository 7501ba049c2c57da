//! Pictures on surfaces, and how they are laid there.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use glam::{Affine2, UVec2};

use crate::scene::limits;

/// A picture to lay on surfaces, shared by all materials that use it.
pub struct Texture {
    /// Its file name, or what its model calls it.
    pub(crate) name: String,
    /// The file that it was read from, if it has one of its own on disk.
    pub(crate) path: Option<PathBuf>,
    /// As stored: whether they are decoded from sRGB depends on their use and on the scene.
    pub(crate) pixels: image::RgbaImage,
    alphas: OnceLock<Alphas>,
}

/// Which kinds of alpha a texture or a mesh's vertices have. A product of alphas has the greatest of its factors' kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Alphas {
    AllSolid,
    Mixed,
    NoneSolid,
}

impl Alphas {
    pub fn of(mut are_solid: impl Iterator<Item = bool>) -> Self {
        let first = are_solid.next().unwrap_or(true);
        match are_solid.all(|it| it == first) {
            true if first => Self::AllSolid,
            true => Self::NoneSolid,
            false => Self::Mixed,
        }
    }
}

/// Why numbers in memory make no mesh or texture. Its message names the list, the entry and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InvalidData(pub(in crate::scene) String);

impl Texture {
    pub(crate) fn new(name: String, path: Option<PathBuf>, pixels: image::RgbaImage) -> Self {
        Self { name, path, pixels, alphas: OnceLock::new() }
    }

    /// The first call looks at every pixel.
    pub(crate) fn alphas(&self) -> Alphas {
        *self.alphas.get_or_init(|| Alphas::of(self.pixels.pixels().map(|pixel| pixel[3] == u8::MAX)))
    }

    /// From red, green, blue and alpha, row by row from the top left. Alpha is not premultiplied. As with a file,
    /// the values count as sRGB where a linear scene uses them as colours.
    ///
    /// ```
    /// use glowworm::{Material, Texture, UVec2};
    ///
    /// let (black, white) = ([0, 0, 0, 255], [255; 4]);
    /// let checks = Texture::from_rgba(UVec2::new(2, 2), [black, white, white, black].concat())?;
    /// let mut material = Material::new("tiles");
    /// material.texture = Some(checks.into());
    /// # Ok::<(), glowworm::InvalidData>(())
    /// ```
    pub fn from_rgba(size: UVec2, bytes: Vec<u8>) -> Result<Arc<Self>, InvalidData> {
        let (UVec2 { x, y }, count) = (size, size.as_u64vec2().element_product());
        let (side, most) = (limits::TEXTURE_SIDE, limits::TEXTURE_PIXELS);
        if !(1..=most).contains(&count) || size.max_element() > side {
            let rule = format!("sides from 1 to {side} pixels, and at most {most} in all");
            return Err(InvalidData(format!("a texture has {rule}, not {x}x{y}")));
        }
        let (needed, given) = (4 * count, bytes.len() as u64);
        let pixels = image::RgbaImage::from_raw(x, y, bytes).filter(|_| given == needed);
        let pixels = pixels
            .ok_or_else(|| InvalidData(format!("a texture of {x}x{y} takes {needed} bytes, not {given}")))?;
        Ok(Arc::new(Self::new("texture".into(), None, pixels)))
    }

    /// Its width and height.
    pub fn size(&self) -> UVec2 {
        self.pixels.dimensions().into()
    }
}

impl std::fmt::Debug for Texture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Texture({}, {}x{})", self.name, self.pixels.width(), self.pixels.height())
    }
}

/// One use of a [`Texture`] by a material. It repeats, and is filtered smoothly.
#[derive(Clone, Debug)]
pub struct TextureMap {
    pub(crate) texture: Arc<Texture>,
    pub(crate) uv_set: UvSet,
    /// Applied to the mesh's coordinates, whose origin is the top left of the picture.
    pub(crate) transform: Affine2,
    pub(crate) sampling: Sampling,
}

impl TextureMap {
    pub(crate) fn new(texture: Arc<Texture>) -> Self {
        Self { texture, uv_set: UvSet::First, transform: Affine2::IDENTITY, sampling: Sampling::default() }
    }

    /// Its picture.
    pub fn texture(&self) -> &Arc<Texture> {
        &self.texture
    }
}

impl From<Arc<Texture>> for TextureMap {
    fn from(texture: Arc<Texture>) -> Self {
        Self::new(texture)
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
