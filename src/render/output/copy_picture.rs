//! Copies a band into the picture, and the picture into the window.

use glam::UVec2;

use crate::graph::ImageId;
use crate::render::input::Band;
use crate::render::shaders::copy_picture::{Bindings, Condition};
use crate::render::shaders::{Constants, CopyPlace};
use crate::render::shared::{FrameGraph, Shared, full_screen};

/// If the band's budget fell short, `picture` keeps what it had there.
pub(in crate::render) fn copy_band(
    graph: &mut FrameGraph,
    shared: &Shared,
    source: ImageId,
    picture: ImageId,
) {
    let condition = Condition::IfWhole { counters: shared.counters };
    copy(graph, "keep if whole", Bindings { source, condition }, shared.band, picture);
}

pub(in crate::render) fn show_picture(graph: &mut FrameGraph, source: ImageId, window: ImageId) {
    let whole = Band { first_row: 0, size: graph.desc(window).size };
    copy(graph, "show picture", Bindings { source, condition: Condition::Always {} }, whole, window);
}

fn copy(
    graph: &mut FrameGraph,
    name: &str,
    bindings: Bindings,
    Band { first_row, size }: Band,
    target: ImageId,
) {
    graph.pass(name).color(target).render(bindings, full_screen(Constants::default()), move |pass, _| {
        pass.bind(0, None);
        pass.push(&CopyPlace { first_row });
        pass.scissor(UVec2::new(0, first_row), size);
        pass.draw(0..3, 0..1);
        Ok(())
    });
}
