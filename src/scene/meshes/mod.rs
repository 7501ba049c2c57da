//! Meshes, and the trees over their triangles.

pub(super) mod mesh;
pub(super) mod tree;
