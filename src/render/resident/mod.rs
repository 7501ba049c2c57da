//! The device's copy of a scene. It follows the scene from frame to frame, uploading what is new and
//! dropping what has gone.

mod gpu_scene;
mod ray_trees;
mod textures;

pub(super) use gpu_scene::{Geometry, GpuScene, Survivors};
