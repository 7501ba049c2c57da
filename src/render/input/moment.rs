//! The scene as one frame sees it.

use std::borrow::Cow;

use crate::render::FrameOptions;
use crate::scene::Scene;

/// The scene at the frame's time and around a near origin, with the options that go with that.
pub(in crate::render) fn moment<'a>(
    scene: &'a Scene,
    options: &FrameOptions,
) -> (Cow<'a, Scene>, FrameOptions) {
    let near = scene.near_origin();
    let camera = options.camera.map(|camera| camera.shifted(scene.origin - near.origin));
    let still = match near {
        Cow::Borrowed(scene) => scene.at(options.time),
        Cow::Owned(scene) => Cow::Owned(scene.at(options.time).into_owned()),
    };
    (still, FrameOptions { camera, ..*options })
}
