//! Pipelines, and the descriptor sets that feed them.

pub(super) mod descriptors;
pub(super) mod pipeline;
mod pipeline_cache;
pub(super) mod pipelines;
pub(super) mod shader_choice;
