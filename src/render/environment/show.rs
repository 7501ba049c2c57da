//! Draws the environment in place of the background.

use crate::graph::{BufferId, ImageId};
use crate::render::shaders::SkyScale;
use crate::render::shaders::show_environment::Bindings;
use crate::render::shared::{FrameGraph, Shared, full_screen};

/// Before the surfaces, and only if the frame shows it.
pub(in crate::render) fn show_environment(
    graph: &mut FrameGraph,
    shared: &Shared,
    environment: BufferId,
    target: ImageId,
) {
    let &Shared { input, frame, .. } = shared;
    if !(input.has_background() && input.scene.environment.as_ref().is_some_and(|it| it.visible)) {
        return;
    }
    let scale = SkyScale { exposure: input.scene.render.exposure, batch_scale: input.batch_scale() };
    let states = full_screen(input.constants());
    graph.pass("show environment").color(target).render(
        Bindings { frame, environment },
        states,
        move |pass, _| {
            pass.bind(0, None);
            pass.push(&scale);
            pass.draw(0..3, 0..1);
            Ok(())
        },
    );
}
