//! What can go wrong with Vulkan, each with its remedy.

use ash::vk;
use gpu_allocator::AllocationError;

const DRIVER_REMEDY: &str = if cfg!(target_os = "macos") {
    "install the Vulkan SDK, which brings MoltenVK, or run `brew install vulkan-loader molten-vk`"
} else if cfg!(windows) {
    "install the newest driver for your graphics card"
} else {
    "install your graphics card's Vulkan driver (on Debian or Ubuntu: `apt install libvulkan1 \
     mesa-vulkan-drivers`, which also draws with no GPU)"
};

pub(crate) type Result<T, E = VulkanError> = std::result::Result<T, E>;

/// Something that the Vulkan loader, driver or device could not do.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum VulkanError {
    /// The Vulkan library is not installed.
    #[error("the Vulkan loader could not be opened ({0}); {DRIVER_REMEDY}")]
    NoLoader(String),
    /// No device can run Glowworm.
    #[error("no suitable Vulkan 1.3 device: {0}; {DRIVER_REMEDY}")]
    NoDevice(String),
    /// The device that was asked for is not there, or cannot run Glowworm.
    #[error("{0}; `glowworm devices` lists the choices")]
    WrongDevice(String),
    /// Validation was asked for and its layer is not installed.
    #[error(
        "the Khronos validation layer is not installed; install the Vulkan SDK (on Debian or Ubuntu: \
         `apt install vulkan-validationlayers`)"
    )]
    NoValidationLayer,
    /// Vulkan cannot draw to the window.
    #[error("Vulkan cannot draw to this window: {0}; `glowworm render` draws to a file instead")]
    NoSurface(String),
    /// Host or device memory ran out.
    #[error(
        "out of memory while trying to {0}; use a smaller picture, `--msaa 1` or a smaller scene, or close \
         other programs that use the device"
    )]
    OutOfMemory(String),
    /// The driver reset the device.
    #[error(
        "the device was lost while trying to {0}: its driver crashed, or stopped a frame that took too \
         long; start again with a smaller picture or fewer lights, and update the driver if it recurs"
    )]
    DeviceLost(String),
    /// The frame is beyond one of the device's limits.
    #[error("{0}")]
    BeyondDevice(String),
    /// Any other failure.
    #[error("Vulkan could not {operation}: {cause}")]
    #[non_exhaustive]
    Failed {
        /// What was being done.
        operation: String,
        /// What the driver said.
        cause: String,
    },
    /// One of the user's own shaders cannot be read or compiled, or does not fit the renderer. The message
    /// begins with its file and line.
    #[error("{0}")]
    Shader(String),
}

/// Names the operation behind a bare error code.
pub(super) trait Context<T> {
    /// `operation` completes "while trying to".
    fn trying_to(self, operation: impl std::fmt::Display) -> Result<T>;
}

impl<T> Context<T> for Result<T, vk::Result> {
    fn trying_to(self, operation: impl std::fmt::Display) -> Result<T> {
        self.map_err(|code| match code {
            vk::Result::ERROR_OUT_OF_HOST_MEMORY
            | vk::Result::ERROR_OUT_OF_DEVICE_MEMORY
            | vk::Result::ERROR_TOO_MANY_OBJECTS => VulkanError::OutOfMemory(operation.to_string()),
            vk::Result::ERROR_DEVICE_LOST => VulkanError::DeviceLost(operation.to_string()),
            vk::Result::ERROR_SURFACE_LOST_KHR => VulkanError::NoSurface("the window has gone".into()),
            _ => {
                VulkanError::Failed { operation: operation.to_string(), cause: format!("{code} ({code:?})") }
            }
        })
    }
}

impl<T> Context<T> for Result<T, AllocationError> {
    fn trying_to(self, operation: impl std::fmt::Display) -> Result<T> {
        self.map_err(|error| match error {
            AllocationError::OutOfMemory => VulkanError::OutOfMemory(operation.to_string()),
            _ => VulkanError::Failed { operation: operation.to_string(), cause: error.to_string() },
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fatal_codes_name_the_operation_and_a_remedy() {
        let message = |code| Err::<(), vk::Result>(code).trying_to("draw").unwrap_err().to_string();
        assert!(message(vk::Result::ERROR_DEVICE_LOST).contains("lost while trying to draw"));
        assert!(message(vk::Result::ERROR_DEVICE_LOST).contains("fewer lights"));
        assert!(message(vk::Result::ERROR_OUT_OF_DEVICE_MEMORY).contains("to draw; use a smaller picture"));
        assert!(message(vk::Result::ERROR_FRAGMENTATION).contains("ERROR_FRAGMENTATION"));
    }
}
