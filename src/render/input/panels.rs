//! What egui wants drawn over the picture.

use std::collections::HashMap;
use std::sync::Arc;

use egui::{ClippedPrimitive, ImageData, TextureId, TexturesDelta};

use crate::scene::Texture;

/// What egui wants drawn over the picture. It keeps whole textures on the host, so a frame that is
/// skipped or drawn twice loses none of egui's updates.
#[derive(Default)]
pub(crate) struct Overlay {
    pub(in crate::render) primitives: Vec<ClippedPrimitive>,
    pub(in crate::render) pixels_per_point: f32,
    pub(in crate::render) textures: HashMap<TextureId, Arc<Texture>>,
    /// egui frees a texture after the frame that last draws with it.
    freed: Vec<TextureId>,
}

impl Overlay {
    /// Takes the output of one run of egui.
    pub fn update(
        &mut self,
        primitives: Vec<ClippedPrimitive>,
        mut textures: TexturesDelta,
        pixels_per_point: f32,
    ) {
        (self.primitives, self.pixels_per_point) = (primitives, pixels_per_point);
        for id in std::mem::replace(&mut self.freed, textures.free.drain().collect()) {
            self.textures.remove(&id);
        }
        for (id, deltas) in textures.set.drain() {
            let mut pixels = self.textures.get(&id).map(|texture| texture.pixels.clone()).unwrap_or_default();
            for delta in deltas {
                let ImageData::Color(image) = &delta.image;
                let [width, height] = image.resolution().map(|side| side as u32);
                let patch =
                    image::RgbaImage::from_raw(width, height, bytemuck::cast_slice(image.pixels()).to_vec());
                match (patch, delta.pos) {
                    (Some(patch), Some([x, y])) => {
                        image::imageops::replace(&mut pixels, &patch, x as i64, y as i64)
                    }
                    (whole, _) => pixels = whole.unwrap_or_default(),
                }
            }
            if !pixels.is_empty() {
                self.textures.insert(id, Arc::new(Texture::new("panel texture".into(), None, pixels)));
            }
        }
    }
}
