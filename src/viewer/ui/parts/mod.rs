//! What the panels are made of.

pub mod color_picker;
pub mod fields;
pub mod path_field;
pub mod theme;
pub mod widgets;
