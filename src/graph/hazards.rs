//! What the next use of a real image or buffer has to wait for.

use ash::vk::{AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stage};

use super::usage::WRITES;
use crate::vulkan::{Barrier, State};

/// The pool keeps these from frame to frame, so a first use waits only for what really came before.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Hazards {
    write_stages: Stage,
    write_access: Access,
    /// The stages that have read since the last write, and the accesses that it was made visible to.
    read_stages: Stage,
    read_access: Access,
    layout: Layout,
}

impl Hazards {
    /// A window's image is free once the frame's wait for it, at this stage, is over.
    pub fn of_window() -> Self {
        Self { write_stages: Stage::COLOR_ATTACHMENT_OUTPUT, ..Self::default() }
    }

    /// Even so, the next write has to wait for the last.
    pub fn discard_contents(&mut self) {
        self.layout = Layout::UNDEFINED;
    }

    pub fn barrier_before(&mut self, to: State) -> Option<Barrier> {
        let mut from = State::new(self.write_stages, self.write_access, self.layout);
        if to.access.intersects(WRITES) || to.layout != self.layout {
            // A change of layout is a write too: it waits for readers, and later readers wait for it.
            from.stages |= self.read_stages;
            let (read_stages, read_access) = if to.access.intersects(WRITES) {
                (Stage::NONE, Access::NONE)
            } else {
                (to.stages, to.access)
            };
            *self = Self {
                write_stages: to.stages,
                write_access: to.access & WRITES,
                read_stages,
                read_access,
                layout: to.layout,
            };
        } else if self.read_stages.contains(to.stages) && self.read_access.contains(to.access) {
            return None;
        } else {
            self.read_stages |= to.stages;
            self.read_access |= to.access;
        }
        Some(Barrier { from, to })
    }
}
