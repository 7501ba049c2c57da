//! GLSL as text, and its way to SPIR-V.
//!
//! `build.rs` compiles the built-in shaders with `sources`, `linked`, `reflect` and `shared`, which therefore
//! import nothing else of this crate. The other files are for a user's own shaders, at run time.

mod built_in;
pub(crate) mod constants;
mod folder;
#[cfg(any(test, not(all(feature = "link-shaderc", target_os = "linux"))))]
mod glslc;
mod interface;
#[cfg(all(feature = "link-shaderc", target_os = "linux"))]
mod linked;
mod own;
mod reflect;
mod shared;
mod sources;
mod specialise;

pub(crate) use built_in::BUILT_IN;
pub(crate) use folder::ShaderFolder;
#[cfg(not(all(feature = "link-shaderc", target_os = "linux")))]
use glslc::compile;
#[cfg(all(feature = "link-shaderc", target_os = "linux"))]
use linked::compile;
pub(crate) use own::{Compiled, OwnShaders, Wanted};
pub(crate) use specialise::specialised;
