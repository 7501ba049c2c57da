//! Draws the environment in place of the background.

use crate::graph::{BufferId, Graph, ImageId};
use crate::render::common::{Band, fill};
use crate::render::shaders::SkyScale;
use crate::render::shaders::show_environment::Bindings;

/// Before the surfaces, and only if the frame shows it. `target` holds exposed light times `scale`.
pub(in crate::render) fn show_environment(
    graph: &mut Graph,
    band: &Band,
    environment: BufferId,
    target: ImageId,
    scale: f32,
) {
    let Band { setup, frame, .. } = *band;
    if setup.has_background() && setup.scene.environment.as_ref().is_some_and(|it| it.visible) {
        let scale = SkyScale { factor: setup.scene.render.exposure * scale };
        fill(
            graph,
            "show environment",
            (target, None),
            (Bindings { frame, environment }, setup.constants, scale),
        );
    }
}
