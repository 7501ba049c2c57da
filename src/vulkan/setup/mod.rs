//! From the loader to a device, and what that can do.

pub(super) mod abilities;
pub(super) mod adapter;
pub(super) mod device;
pub(super) mod instance;
mod loader;
#[cfg_attr(target_os = "macos", path = "no_renderdoc.rs")]
pub(super) mod renderdoc;
pub(super) mod retire;
pub(super) mod simulation;
pub(super) mod surface;
pub(super) mod work;
