//! What a pass declares.

use super::Bound;
use super::usage::{PassKind, Usage};
use crate::vulkan::{ConstantValues, Raster, Work};

#[derive(Clone, Copy, Debug)]
pub(super) struct Use {
    pub resource: usize,
    pub usage: Usage,
}

#[derive(Clone, Debug)]
pub(super) struct Pass {
    pub name: String,
    pub kind: PassKind,
    pub uses: Vec<Use>,
    pub program: Option<Bound>,
    /// One for each pipeline of the program that it may bind, by the number that it binds it with.
    pub states: Vec<Option<PipelineState>>,
    pub work: Work,
    /// If set, it fills a persistent resource with this version of something, and is not needed twice for that.
    pub version: Option<u64>,
}

/// What makes one pipeline of a program.
#[derive(Clone, Debug)]
pub(crate) struct PipelineState {
    pub(super) constants: ConstantValues,
    pub(super) raster: Option<Raster>,
}

impl PipelineState {
    pub fn new(constants: impl Into<ConstantValues>, raster: Raster) -> Self {
        Self { constants: constants.into(), raster: Some(raster) }
    }
}
