//! Meshes that come from no file.

mod built_in;
mod mesh_data;

pub use mesh_data::MeshData;
