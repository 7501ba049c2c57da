//! The illuminance view. The lit pass has shaded every surface as white and matte, and so returned its lux over π.

use std::f32::consts::PI;

use glam::Vec3;

use super::Hdr;
use crate::graph::{Graph, ImageId, UniformId};
use crate::render::common::{STORED_PER_NIT, fill};
use crate::render::shaders::show_illuminance::Bindings;
use crate::render::shaders::{LuxMeter, LuxScale};

/// Its colours as pixel values, each with the lux that it stands for. Between them the colour follows the logarithm.
pub(crate) const LUX_SCALE: [(Vec3, f32); 8] = [
    (Vec3::new(0.14, 0.10, 0.22), 0.01),
    (Vec3::new(0.42, 0.14, 0.62), 0.1),
    (Vec3::new(0.13, 0.30, 0.92), 1.0),
    (Vec3::new(0.05, 0.78, 0.85), 10.0),
    (Vec3::new(0.12, 0.70, 0.16), 100.0),
    (Vec3::new(1.00, 0.92, 0.12), 1e3),
    (Vec3::new(0.92, 0.14, 0.08), 1e4),
    (Vec3::new(1.00, 0.92, 0.96), 1e5),
];

/// Within each decade, the colours up to 2 and up to 5 times its start are dimmed by these factors. The steps are
/// isolux lines, by which a value can be read more closely than by its hue.
pub(crate) const LUX_STEPS: [(f32, f32); 2] = [(2.0, 0.7), (5.0, 0.85)];

/// Of Rec. 709's primaries.
const LUMINANCES: Vec3 = Vec3::new(0.2126, 0.7152, 0.0722);

pub(in crate::render) fn lux_scale(graph: &mut Graph) -> UniformId {
    let stops = LUX_SCALE.map(|(color, lux)| color.extend(lux).into());
    let steps = bytemuck::cast(LUX_STEPS.map(|(end, factor)| [end.log10(), factor]));
    graph.uniforms(&LuxScale { stops, steps })
}

pub(super) fn show_illuminance(graph: &mut Graph, hdr: Hdr, target: ImageId) {
    let setup = hdr.band.setup;
    let meter = LuxMeter {
        weights: LUMINANCES * PI / STORED_PER_NIT,
        empty_alpha: setup.empty_alpha(),
        first_light_row: hdr.band.rows.first_row - hdr.first_row,
    };
    let bindings = Bindings { light: hdr.image, lux_scale: lux_scale(graph) };
    fill(graph, "show illuminance", (target, None), (bindings, setup.constants, meter));
}
