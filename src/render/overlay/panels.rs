//! Draws the viewer's panels over the finished picture.

use std::collections::HashMap;
use std::mem::offset_of;

use ash::vk::{Format, VertexInputRate};

use super::{Overlay, PanelTexture, PanelVertex};
use crate::graph::{Graph, ImageId, PipelineState};
use crate::render::geometry::{Encoding, Textures};
use crate::render::shaders::Constants;
use crate::render::shaders::panels::{Bindings, DrawSet};
use crate::scene::{Filter, Sampling, Wrap};
use crate::vulkan::{Blend, DepthTest, DescriptorSet, Frame, Raster, Result, VertexStream};

const RASTER: Raster = Raster {
    topology: ash::vk::PrimitiveTopology::TRIANGLE_LIST,
    streams: &[VertexStream {
        stride: size_of::<PanelVertex>(),
        rate: VertexInputRate::VERTEX,
        attributes: &[
            (0, Format::R32G32_SFLOAT, offset_of!(PanelVertex, position)),
            (1, Format::R32G32_SFLOAT, offset_of!(PanelVertex, uv)),
            (2, Format::R8G8B8A8_UNORM, offset_of!(PanelVertex, color)),
        ],
    }],
    depth: DepthTest::Off,
    blend: Blend::Over,
};

/// The panels' textures on the device.
#[derive(Default)]
pub(in crate::render) struct PanelTextures {
    textures: Textures,
    /// This frame's.
    sets: HashMap<PanelTexture, DescriptorSet>,
}

impl PanelTextures {
    pub fn update(&mut self, frame: &mut Frame, overlay: &Overlay) -> Result<()> {
        self.sets.clear();
        for (id, texture) in &overlay.textures {
            let sampling = Sampling { wrap: [Wrap::Clamp; 2], filter: Filter::Linear };
            let sampled = self.textures.require(frame, texture, Encoding::Overlay, sampling)?;
            self.sets
                .insert(*id, DrawSet { picture: self.textures.get(sampled) }.write(frame, &texture.name)?);
        }
        self.textures.drop_unused();
        Ok(())
    }
}

pub(in crate::render) fn panels<'a>(graph: &mut Graph<'a>, overlay: &'a Overlay, target: ImageId) {
    let size = graph.desc(target).size.as_vec2();
    graph.pass("panels").color(target).render(
        Bindings {},
        [PipelineState::new(Constants::default(), RASTER)],
        move |pass| {
            let sets = &pass.resident::<PanelTextures>().sets;
            for mesh in &overlay.meshes {
                let Some(&texture) = sets.get(&mesh.texture) else { continue };
                let [min, max] =
                    mesh.clip.map(|it| (it * overlay.pixels_per_point).round().min(size).as_uvec2());
                if min.cmplt(max).all() && !mesh.indices.is_empty() {
                    pass.bind(0, Some(texture));
                    pass.push(&(size / overlay.pixels_per_point));
                    pass.scissor(min, max - min);
                    pass.bind_vertex_data(0, &mesh.vertices)?;
                    pass.draw_index_data(&mesh.indices)?;
                }
            }
            Ok(())
        },
    );
}
