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
    /// If the device culls its instances.
    pub slot: Option<Slot>,
    pub culled_faces: CullModeFlags,
    /// The most of the picture that it shades over again, from 0 to 1; 0 for an opaque one.
    pub coverage: f32,
}

/// Where the device puts the command of a call, and the instances of it that may be seen.
#[derive(Clone, Copy)]
pub(in crate::render) struct Slot {
    pub command: u32,
    pub first: u32,
}

impl Slot {
    /// One pass writes this many places, from a multiple of it on. No call's lie in two such windows.
    pub const WINDOW: u32 = 1 << 21;
}

impl DrawCall<'_> {
    /// Of each instance.
    pub fn corner_count(&self) -> usize {
        self.sorted.as_ref().map_or(self.draw.mesh.drawn_count(), Range::len)
    }
}
