//! The longer way to a picture, through a floating-point image: for transparent surfaces, for the heat
//! views, and for more lights than one submission should take.

use ash::vk::Format;
use glam::{Vec3, Vec4};

use crate::graph::ImageId;
use crate::render::View;
use crate::render::environment::show_environment;
use crate::render::geometry::{Lighting, lit_geometry};
use crate::render::shaders::encode_picture::{Bindings, Source};
use crate::render::shaders::{Encoding, add_batch};
use crate::render::shared::{FrameGraph, Shared, band_image, full_screen};
use crate::vulkan::{Clear, ImageDesc, Layers};

/// The heat view's colours as pixel values, each with the count that it stands for. Between them the
/// colour follows the count's logarithm.
pub(crate) const HEAT_SCALE: [(Vec3, f32); 8] = [
    (Vec3::new(0.10, 0.10, 0.13), 0.0),
    (Vec3::new(0.16, 0.18, 0.55), 1.0),
    (Vec3::new(0.10, 0.50, 0.85), 4.0),
    (Vec3::new(0.15, 0.75, 0.40), 16.0),
    (Vec3::new(0.95, 0.88, 0.20), 64.0),
    (Vec3::new(0.95, 0.45, 0.10), 256.0),
    (Vec3::new(0.80, 0.08, 0.20), 1024.0),
    (Vec3::new(1.00, 0.85, 1.00), 4096.0),
];

/// Light adds up, through blending too; so each batch is a whole picture with some of the lights.
/// Returns their sum, or the one batch if the frame adds none.
pub(in crate::render) fn lit_batches<'a>(
    graph: &mut FrameGraph<'a>,
    shared: &Shared<'a>,
    lighting: Lighting,
) -> ImageId {
    let &Shared { input, frame, counters, band, .. } = shared;
    let view = input.options.view;
    let desc = band_image(
        input,
        if view.is_heat() { input.device.counts_format } else { Format::R16G16B16A16_SFLOAT },
    );
    let (background, alpha) = input.background();
    let mut clear = (background * input.batch_scale()).min(Vec3::splat(6e4)).extend(if view.is_heat() {
        0.0
    } else {
        alpha
    });

    let layers = Layers::Array(input.options.msaa.samples());
    let light_sum = graph.image(
        "light sum",
        ImageDesc { layers, ..ImageDesc::new(desc.size, Format::R32G32B32A32_SFLOAT) },
        None,
    );
    for index in 0..input.budget.batches {
        let light_batch = graph.image("light batch", desc, Some(Clear::Color(std::mem::take(&mut clear))));
        let batch = shared.batch(graph, index);
        if index == 0 {
            show_environment(graph, shared, lighting.environment, light_batch);
        }
        lit_geometry(graph, shared, light_batch, lighting, batch);
        if !input.adds_batches {
            return light_batch;
        }
        let bindings = add_batch::Bindings { frame, batch, light_batch, light_sum, counters };
        graph.pass("add batch").compute(bindings, input.constants(), [((), band.size.element_product())]);
    }
    light_sum
}

/// Tone-maps and encodes what `lit_batches` gave, or colours its counts.
pub(in crate::render) fn encode_picture(
    graph: &mut FrameGraph,
    shared: &Shared,
    light: ImageId,
    target: ImageId,
) {
    let input = shared.input;
    let encoding = graph.uniforms(&Encoding {
        stops: HEAT_SCALE.map(|(color, count)| color.extend(count).into()),
        counted: if input.options.view == View::TriangleTests { Vec4::Z } else { Vec4::X }.into(),
        empty_alpha: input.background().1,
        inverse_scale: input.batch_scale().recip(),
        samples: input.options.msaa.samples(),
    });
    let source = if input.adds_batches {
        Source::Sum { light_sum: light }
    } else {
        Source::OneBatch { light_batch: light }
    };
    graph.pass("encode picture").color(target).render(
        Bindings { encoding, source },
        full_screen(input.constants()),
        |pass, _| {
            pass.bind(0, None);
            pass.draw(0..3, 0..1);
            Ok(())
        },
    );
}
