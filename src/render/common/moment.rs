//! The scene as one frame sees it.

use std::borrow::Cow;

use crate::render::{FrameOptions, RenderError};
use crate::scene::{Scene, limits};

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

/// Refuses what no frame can be made of. `largest_side` is the device's limit.
pub(in crate::render) fn check(
    scene: &Scene,
    options: &FrameOptions,
    largest_side: u32,
) -> Result<(), RenderError> {
    let (size, largest) = (options.size, largest_side.min(limits::PICTURE_SIDE));
    if size.min_element() == 0 || size.max_element() > largest {
        return Err(RenderError::Options(format!(
            "a picture's sides are from 1 to {largest} pixels, not {}x{}",
            size.x, size.y
        )));
    }
    if !options.time.0.is_finite() {
        return Err(RenderError::Options(format!(
            "the time must be a finite number, not {}",
            options.time.0
        )));
    }
    Scene { camera: options.camera, ..Scene::default() }.validate()?;
    Ok(scene.validate()?)
}
