//! One draw call.

use std::ops::Range;

use ash::vk::CullModeFlags;

use super::list::Draw;

#[derive(Clone)]
pub(in crate::render) struct DrawCall<'a> {
    pub draw: &'a Draw,
    pub instances: Range<u32>,
    /// A part of this frame's sorted indices, which it draws in place of its mesh's own.
    pub sorted: Option<Range<u32>>,
    pub culled_faces: CullModeFlags,
    /// The most of the picture that it shades over again, from 0 to 1; 0 for an opaque one.
    pub coverage: f32,
}

impl DrawCall<'_> {
    /// Of each copy.
    pub fn corner_count(&self) -> usize {
        self.sorted.as_ref().map_or(self.draw.mesh.drawn_count(), Range::len)
    }
}
