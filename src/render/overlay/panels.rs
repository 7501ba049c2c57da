//! Draws the viewer's panels over the finished picture.

use std::mem::offset_of;

use ash::vk::{Format, VertexInputRate};

use crate::graph::{ImageId, PipelineState};
use crate::render::input::{Overlay, PanelVertex};
use crate::render::shaders::Constants;
use crate::render::shaders::panels::Bindings;
use crate::render::shared::FrameGraph;
use crate::vulkan::{Blend, DepthTest, Raster, VertexStream};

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

pub(in crate::render) fn panels<'a>(graph: &mut FrameGraph<'a>, overlay: &'a Overlay, target: ImageId) {
    let size = graph.desc(target).size.as_vec2();
    graph.pass("panels").color(target).render(
        Bindings {},
        [PipelineState::new(Constants::default(), RASTER)],
        move |pass, gpu| {
            for mesh in &overlay.meshes {
                let Some(&texture) = gpu.panel_sets.get(&mesh.texture) else { continue };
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
