//! The device's instance of a scene. It follows the scene from frame to frame, uploading what is new and
//! dropping what has gone.

mod acceleration_structures;
mod gpu_scene;
mod textures;

pub(super) use gpu_scene::{Geometry, GpuScene, Survivors};
