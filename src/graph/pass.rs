//! What a pass declares.

use super::resource::{Resource, Subresource};
use super::usage::{PassKind, Usage};
use super::{Bound, BufferId, ImageId};
use crate::vulkan::{ConstantValues, Raster, Work};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Use {
    pub resource: usize,
    /// `None` for the whole resource.
    pub level: Option<u32>,
    pub usage: Usage,
}

impl Use {
    pub fn of_buffer(buffer: BufferId, usage: Usage) -> Self {
        Self { resource: buffer.resource, level: None, usage }
    }

    pub fn of_image(ImageId { resource, level }: ImageId, usage: Usage) -> Self {
        Self { resource, level, usage }
    }

    pub fn image(&self) -> ImageId {
        ImageId { resource: self.resource, level: self.level }
    }

    pub fn subresources(&self, resources: &[Resource]) -> impl Iterator<Item = Subresource> + use<> {
        let (resource, count) = (self.resource, resources[self.resource].levels());
        let levels = self.level.map_or(0..count, |level| level..level + 1);
        assert!(levels.end <= count, "\"{}\" has no mip level {}", resources[resource].name, levels.start);
        levels.map(move |level| Subresource { resource, level })
    }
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
