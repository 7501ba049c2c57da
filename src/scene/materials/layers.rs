//! Whether a surface is drawn with the opaque ones, with the transparent ones, or with both.

use crate::scene::{AlphaMode, Alphas, Material};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layers {
    Opaque,
    Transparent,
    /// It is blended, but what is solid of it hides what lies behind, whatever the order of its triangles.
    Both,
}

impl Layers {
    pub fn has_opaque(self) -> bool {
        self != Self::Transparent
    }

    pub fn has_transparent(self) -> bool {
        self != Self::Opaque
    }
}

impl Material {
    /// On a mesh whose vertices have `alphas`.
    pub(crate) fn layers(&self, alphas: Alphas) -> Layers {
        if self.alpha_mode != AlphaMode::Blend || self.is_glass() || self.opacity < Self::SOLID {
            return if self.is_transparent() { Layers::Transparent } else { Layers::Opaque };
        }
        let maps = [&self.texture, &self.opacity_texture].into_iter().flatten();
        match maps.map(|map| map.texture.alphas()).fold(alphas, Alphas::max) {
            Alphas::AllSolid => Layers::Opaque,
            Alphas::Mixed => Layers::Both,
            Alphas::NoneSolid => Layers::Transparent,
        }
    }
}
