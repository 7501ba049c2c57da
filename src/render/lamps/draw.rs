//! Adds the lamps to a band's light. They hide nothing, so their order does not matter.

use ash::vk::{CullModeFlags, Format, FrontFace};
use glam::Vec4;

use super::LampPlan;
use crate::graph::{Graph, ImageId, PipelineState};
use crate::render::Msaa;
use crate::render::common::Band;
use crate::render::geometry::{Drawing, ShadingWork};
use crate::render::shaders::visible_lamps::{self, Bindings};
use crate::render::shaders::{BRIGHTEST, Constants, LampDraw, dim_lamps};
use crate::render::shading::Lighting;
use crate::vulkan::{Blend, Clear, DepthTest, Raster, Work};

/// In 32-bit floats. It leaves the tone mappers room for their products.
const BRIGHTEST_IN_FLOATS: f32 = 1e18;

/// A device that bins a pass's triangles before it draws them needs memory for each.
const MOST_PER_PASS: u32 = 1 << 15;

pub(in crate::render) fn draw_lamps<'a>(
    graph: &mut Graph<'a>,
    band: &Band<'a>,
    plan: Option<&'a LampPlan>,
    lighting: Lighting<'a>,
    hdr: ImageId,
) {
    let Some(plan) = plan else { return };
    let drawing = match lighting.geometry.plan.has_transparent() {
        true => visible_lamps::Drawing::Dimmed { transmitted: dim_lamps(graph, band, plan, lighting) },
        false => visible_lamps::Drawing::Direct {},
    };
    add_slices(graph, band, plan, (lighting, drawing), Some(hdr));
}

/// The product of what the transparent surfaces in front of each pixel's nearest lamp let through.
fn dim_lamps<'a>(
    graph: &mut Graph<'a>,
    band: &Band<'a>,
    plan: &'a LampPlan,
    lighting: Lighting<'a>,
) -> ImageId {
    let Band { setup, frame, .. } = *band;
    let depth =
        graph.image("lamp depths", setup.band_image(setup.device.depth_format), Some(Clear::Depth(0.0)));
    let band = &Band { depth, ..*band };
    add_slices(graph, band, plan, (lighting, visible_lamps::Drawing::DepthOnly {}), None);

    let desc = setup.band_image(Format::R16G16B16A16_SFLOAT);
    let transmitted = graph.image("transmittance before lamps", desc, Some(Clear::Color(Vec4::ONE)));
    let drawing = Drawing {
        name: "dim lamps",
        is_transparent: true,
        colors: &[transmitted],
        depth: DepthTest::Visible,
        blend: Blend::Tint,
        constants: Constants { has_shadows: false, ..setup.constants },
        shading: ShadingWork::unlit(band),
    };
    let bindings = dim_lamps::Bindings { frame, albedos: lighting.environment.albedos };
    drawing.add(graph, band, lighting.geometry, bindings);
    transmitted
}

/// As many passes as memory and the watchdog ask for. Neighbours in the light buffer are near each other and alike in size, so
/// each pass takes its lights with a stride. With no `color`, they write the band's depth.
fn add_slices<'a>(
    graph: &mut Graph<'a>,
    band: &Band<'a>,
    plan: &'a LampPlan,
    (Lighting { lights: found, .. }, drawing): (Lighting, visible_lamps::Drawing),
    color: Option<ImageId>,
) {
    let (band, setup) = (*band, band.setup);
    let bindings =
        Bindings { frame: band.frame, lights: found.lights, modulations: found.modulations, drawing };
    let longest = plan.runs.iter().map(|run| run.count).fold(1, u32::max);
    let for_memory = plan.runs.iter().map(|run| run.count).sum::<u32>().div_ceil(MOST_PER_PASS);
    let stride = plan.work.0.div_ceil(setup.device.per_submission.0).max(for_memory.into());
    let stride = stride.clamp(1, longest.into()) as u32;
    let push = LampDraw {
        picture_size: setup.options.size.as_vec2(),
        depths: plan.depths,
        first_row: band.rows.first_row,
        first_light: 0,
        stride,
        brightest: if setup.constants.may_overflow { BRIGHTEST / 2.0 } else { BRIGHTEST_IN_FLOATS },
    };
    let constants = Constants { has_msaa: setup.options.msaa != Msaa::Off, ..setup.constants };
    for slice in 0..stride {
        let pass = graph.pass("visible lamps").work(Work(plan.work.0 / u64::from(stride)));
        let (pass, depth) = match color {
            Some(color) => (pass.color(color).tests_depth(band.depth), DepthTest::Visible),
            None => (pass.depth(band.depth), DepthTest::Nearest),
        };
        let state = PipelineState::new(constants, Raster::triangles(&[], depth, Blend::Glow));
        pass.render(bindings, [state], move |pass| {
            band.set_viewport(pass);
            pass.bind(0, None);
            pass.cull(CullModeFlags::NONE, FrontFace::COUNTER_CLOCKWISE);
            for run in plan.runs.iter().filter(|run| slice < run.count) {
                pass.push(&LampDraw { first_light: run.first + slice, ..push });
                pass.draw(0..3 * (run.count - slice).div_ceil(stride), 0..1);
            }
            Ok(())
        });
    }
}
