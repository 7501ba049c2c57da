//! Draws the environment in place of the background.

use super::light::ShownPicture;
use crate::graph::{Graph, ImageId};
use crate::render::common::{Band, fill};
use crate::render::shaders::Sky;
use crate::render::shaders::show_environment::Bindings;

/// Before the surfaces, and only if the frame shows it. `target` holds exposed light times `scale`.
pub(in crate::render) fn show_environment(
    graph: &mut Graph,
    band: &Band,
    picture: Option<ShownPicture>,
    target: ImageId,
    scale: f32,
) {
    let Some(picture) = picture else { return };
    let Band { setup, frame, .. } = *band;
    let sky = Sky { tiles: picture.tiles, factor: picture.scale * setup.scene.render.exposure * scale };
    let bindings = Bindings { frame, environment_picture: picture.image };
    fill(graph, "show environment", (target, None), (bindings, setup.constants, sky));
}
