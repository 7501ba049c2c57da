//! Draws the legend of the illuminance view into the bottom of a picture. The viewer has its own among its panels.

use glam::IVec2;

use crate::graph::{Graph, ImageId};
use crate::render::common::{Band, fill};
use crate::render::post::{LUX_SCALE, lux_scale};
use crate::render::shaders::lux_legend::Bindings;
use crate::render::shaders::{LEGEND_HEIGHT, LEGEND_LEFT, LEGEND_RIGHT, LuxLegend};

/// In dots: the least that a decade can be labelled in, and the most that it is given.
const DECADE: (i32, i32) = (11, 32);
/// A picture with this many pixels for each dot has room for the whole legend, which then takes little of it.
const ROOM: IVec2 = IVec2::new(320, 270);

pub(in crate::render) fn lux_legend(graph: &mut Graph, band: &Band, target: ImageId) {
    let (setup, size) = (band.setup, band.setup.options.size.as_ivec2());
    let (decades, margins) = (LUX_SCALE.len() as i32 - 1, LEGEND_LEFT + LEGEND_RIGHT);
    let dot_size = (size / ROOM).min_element().max(1);
    let decade = ((size.x / dot_size - margins) / decades).min(DECADE.1);
    let has_room = decade >= DECADE.0 && size.y >= 3 * LEGEND_HEIGHT;
    if !setup.measures_lux() || setup.request.kept.light || setup.is_window() || !has_room {
        return;
    }
    let spare = size - dot_size * IVec2::new(margins + decades * decade, LEGEND_HEIGHT);
    let corner = IVec2::new(spare.x / 2, spare.y - band.rows.first_row as i32);
    let legend = LuxLegend { corner: corner.as_vec2(), dot_size: dot_size as f32, decade: decade as u32 };
    let bindings = Bindings { lux_scale: lux_scale(graph) };
    fill(graph, "legend", (target, None), (bindings, setup.constants, legend));
}
