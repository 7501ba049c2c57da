//! The tabs of the side panel.

pub mod animations;
mod environment;
pub mod light_fields;
pub mod light_list;
mod luminaire;
mod material_fields;
pub mod materials;
mod object_fields;
pub mod objects;
mod palette;
pub mod settings;
pub mod shadows;
mod textures;
