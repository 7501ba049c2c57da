//! Meshes, and the trees over their triangles.

pub(super) mod bvh;
pub(super) mod mesh;
mod slivers;
