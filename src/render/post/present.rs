//! Copies a band into the picture, and the picture into the window.

use crate::graph::{Graph, ImageId};
use crate::render::common::{Band, fill};
use crate::render::shaders::copy_picture::{Bindings, Condition};
use crate::render::shaders::{Constants, CopyPlace};
use crate::vulkan::{Clear, ImageDesc};

/// If the band's budget overflowed, `picture` keeps what it had there.
pub(super) fn copy_band(graph: &mut Graph, band: &Band, source: ImageId, picture: ImageId) {
    let bindings = Bindings { source, condition: Condition::IfWhole { counters: band.counters } };
    let place = CopyPlace { first_row: band.rows.first_row };
    fill(graph, "keep if whole", (picture, Some(band.rows)), (bindings, Constants::default(), place));
}

/// Returns the window's image, which is black if there is no `picture` yet.
pub(in crate::render) fn show_picture(
    graph: &mut Graph,
    picture: Option<ImageId>,
    window: ImageDesc,
) -> ImageId {
    let window = graph.window(window, picture.is_none().then_some(Clear::Color(glam::Vec4::W)));
    if let Some(source) = picture {
        let bindings = Bindings { source, condition: Condition::Always {} };
        fill(
            graph,
            "show picture",
            (window, None),
            (bindings, Constants::default(), CopyPlace { first_row: 0 }),
        );
    }
    window
}
