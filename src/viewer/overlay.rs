//! From what egui wants drawn to what the renderer takes, which knows nothing of egui.

use std::sync::Arc;

use egui::epaint::{Primitive, Vertex};
use egui::{ClippedPrimitive, ImageData, Pos2, TextureId, TexturesDelta};
use glam::Vec2;

use crate::render::{Overlay, PanelMesh, PanelTexture, PanelVertex};
use crate::scene::Texture;

impl Overlay {
    /// Takes the output of one run of egui.
    pub(super) fn update(
        &mut self,
        primitives: Vec<ClippedPrimitive>,
        mut textures: TexturesDelta,
        pixels_per_point: f32,
    ) {
        self.meshes = primitives.into_iter().filter_map(mesh_of).collect();
        self.pixels_per_point = pixels_per_point;
        for id in std::mem::replace(&mut self.freed, textures.free.drain().map(number_of).collect()) {
            self.textures.remove(&id);
        }
        for (id, deltas) in textures.set.drain() {
            let id = number_of(id);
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

fn number_of(texture: TextureId) -> PanelTexture {
    match texture {
        TextureId::Managed(number) => PanelTexture(number),
        TextureId::User(number) => PanelTexture(!number),
    }
}

fn mesh_of(ClippedPrimitive { clip_rect, primitive }: ClippedPrimitive) -> Option<PanelMesh> {
    let Primitive::Mesh(mesh) = primitive else { return None };
    let point = |Pos2 { x, y }| Vec2::new(x, y);
    let vertex =
        |it: &Vertex| PanelVertex { position: point(it.pos), uv: point(it.uv), color: it.color.to_array() };
    Some(PanelMesh {
        clip: [clip_rect.min, clip_rect.max].map(point),
        texture: number_of(mesh.texture_id),
        vertices: mesh.vertices.iter().map(vertex).collect(),
        indices: mesh.indices,
    })
}
