//! Why a frame could not be drawn.

use crate::scene::InvalidScene;
use crate::vulkan::VulkanError;

/// Why a frame could not be drawn.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RenderError {
    /// The scene has a value that it cannot be drawn with.
    #[error(transparent)]
    Scene(#[from] InvalidScene),
    /// The frame options have such a value.
    #[error("{0}")]
    Options(String),
    /// The device failed.
    #[error(transparent)]
    Vulkan(#[from] VulkanError),
}
