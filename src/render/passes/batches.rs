//! The longer way to a picture, through a floating-point image: for transparent surfaces, for the heat
//! view, and for more lights than one submission should take.

use ash::vk::Format;
use glam::{Vec3, Vec4};

use super::light_lists::LightLists;
use super::{FrameGraph, Shared, lit_geometry, screen_image};
use crate::graph::{BufferId, ImageId};
use crate::render::features::{Features, LightFeatures, Output};
use crate::render::{View, shaders};
use crate::vulkan::{Blend, Clear, DepthTest, GraphicsPipeline, Shader};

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
pub(in crate::render) fn lit_batches<'a>(
    graph: &mut FrameGraph<'a>,
    shared: &Shared<'a>,
    lights: BufferId,
    culled: Option<LightLists>,
) -> ImageId {
    let input = shared.input;
    let (batches, settings) = (input.budget.batches, input.scene.render);
    let is_precise = batches > 1 || input.features().output == Output::Counts;
    let desc = screen_image(
        input,
        if is_precise { Format::R32G32B32A32_SFLOAT } else { Format::R16G16B16A16_SFLOAT },
    );
    let background =
        if input.options.view == View::Lit { settings.expose(settings.background) } else { Vec3::ZERO };

    let sum = graph.image("light sum", desc, Some(Clear::Color(background.extend(0.0))));
    lit_geometry(graph, shared, sum, lights, culled, 0);
    for index in 1..batches {
        graph.end_submission();
        let batch = graph.image("light batch", desc, Some(Clear::Color(Vec4::ZERO)));
        lit_geometry(graph, shared, batch, lights, culled, index);
        let shader = shared.by_samples(&shaders::ADD_BATCH_FRAG, &shaders::ADD_BATCH_FRAG_MULTISAMPLED);
        graph.pass("add batch").reads_image(0, batch).color(sum).render(move |pass, _| {
            pass.bind(&full_screen("add batch", shader, Vec::new(), Blend::Add), None)?;
            pass.draw(3, 0..1);
            Ok(())
        });
    }
    sum
}

/// Tone-maps and encodes `sum`, or colours its counts.
pub(in crate::render) fn develop<'a>(
    graph: &mut FrameGraph<'a>,
    shared: &Shared<'a>,
    sum: ImageId,
    target: ImageId,
) {
    let shader = shared.by_samples(&shaders::DEVELOP_FRAG, &shaders::DEVELOP_FRAG_MULTISAMPLED);
    let constants = Features { lights: LightFeatures::default(), ..shared.input.features() }.constants();
    graph.pass("develop").reads_image(0, sum).color(target).render(move |pass, _| {
        pass.bind(&full_screen("develop", shader, constants, Blend::Replace), None)?;
        pass.push(&HEAT_SCALE.map(|(color, count)| color.extend(count)));
        pass.draw(3, 0..1);
        Ok(())
    });
}

fn full_screen(
    name: &'static str,
    fragment: &'static Shader,
    constants: Vec<u32>,
    blend: Blend,
) -> GraphicsPipeline {
    GraphicsPipeline {
        name,
        vertex: &shaders::FULL_SCREEN_VERT,
        fragment,
        constants,
        streams: &[],
        depth: DepthTest::Off,
        blend,
    }
}
