//! From the HDR image to pixel values.

use glam::{Vec3, Vec4};

use super::Hdr;
use super::illuminance::show_illuminance;
use crate::graph::{Graph, ImageId};
use crate::render::View;
use crate::render::common::fill;
use crate::render::shaders::tone_map::{Bindings, Bloom};
use crate::render::shaders::{HeatScale, ToneMapping, heat_map};
use crate::vulkan::SamplerDesc;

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

/// Fills `target`, which has the band's size. `glow` is what `bloom` gave.
pub(in crate::render) fn tone_map(graph: &mut Graph, hdr: Hdr, glow: Option<ImageId>, target: ImageId) {
    let (setup, first_row) = (hdr.band.setup, hdr.band.rows.first_row);
    if setup.measures_lux() {
        return show_illuminance(graph, hdr, target);
    }
    if setup.output.is_counts() {
        let channel = if setup.options.view == View::TriangleTests { Vec4::Z } else { Vec4::X };
        let heat = graph.uniforms(&HeatScale {
            stops: HEAT_SCALE.map(|(color, count)| color.extend(count).into()),
            counted: (channel / setup.output.scale()).into(),
            empty_alpha: setup.empty_alpha(),
        });
        return fill(
            graph,
            "heat map",
            (target, None),
            (heat_map::Bindings { heat, counts: hdr.image }, setup.constants, ()),
        );
    }
    let bloom = glow.map_or(Bloom::Sharp {}, |it| Bloom::Glowing { glow: it.sampled(SamplerDesc::CLAMPED) });
    let mapping = ToneMapping {
        picture_size: setup.options.size.as_vec2(),
        bloom: setup.scene.render.bloom,
        first_row,
        first_light_row: first_row - hdr.first_row,
    };
    fill(graph, "tone map", (target, None), (Bindings { light: hdr.image, bloom }, setup.constants, mapping));
}
