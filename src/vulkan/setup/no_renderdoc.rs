//! Stands in for `renderdoc.rs` on macOS, which RenderDoc does not run on.

use std::convert::Infallible;
use std::path::PathBuf;
use std::sync::Arc;

use crate::vulkan::{Instance, Result, ValidationLog};

/// There never is one.
pub(crate) struct RenderDoc(Infallible);

impl RenderDoc {
    pub(in crate::vulkan) fn is_loaded() -> bool {
        false
    }

    pub fn attached() -> Option<Self> {
        None
    }

    pub fn load(_: Option<&ValidationLog>) -> Result<Option<(Self, Arc<Instance>)>> {
        Ok(None)
    }

    pub fn capture_next_frame(&mut self) {
        match self.0 {}
    }

    pub fn capture<T>(&mut self, _: &Instance, _: &str, _: impl FnOnce() -> T) -> (T, Option<PathBuf>) {
        match self.0 {}
    }
}
