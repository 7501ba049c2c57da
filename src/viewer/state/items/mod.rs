//! The things in a scene that can be selected, and adding, copying and removing them.

pub mod aspects;
pub mod brought;
mod entry;
mod material_ref;
mod names;
mod object_ref;
pub mod placing;
mod selection;

pub use entry::{Addition, Entry};
pub use material_ref::MaterialRef;
pub use object_ref::ObjectRef;
pub use selection::Selection;
