//! Holds the pointer during mouse look, so that turning never ends at the edge of the window.

use winit::dpi::PhysicalPosition;
use winit::window::{CursorGrabMode, Window};

type Position = PhysicalPosition<f64>;

#[derive(Default)]
pub struct PointerLock {
    /// Where the window system last said that the pointer is.
    last: Position,
    hold: Option<Hold>,
}

enum Hold {
    /// The system keeps it still, and tells how the mouse moves.
    Locked,
    /// X11 can only keep it within the window, so it is put back in the middle again and again.
    Confined { taken_at: Position, on_its_way_to: Option<Position> },
}

impl PointerLock {
    pub fn set(&mut self, window: &Window, holds: bool) {
        if holds && self.hold.is_none() {
            let locked = window.set_cursor_grab(CursorGrabMode::Locked).map(|()| Hold::Locked);
            let confined = Hold::Confined { taken_at: self.last, on_its_way_to: None };
            self.hold =
                locked.or_else(|_| window.set_cursor_grab(CursorGrabMode::Confined).map(|()| confined)).ok();
            // During a slow frame it may already have gone far.
            self.moved_to(window, self.last);
        } else if let Some(hold) = self.hold.take_if(|_| !holds) {
            if let Hold::Confined { taken_at, .. } = hold {
                let _ = window.set_cursor_position(taken_at);
            }
            let _ = window.set_cursor_grab(CursorGrabMode::None);
        }
    }

    /// Whether the mouse's own movements count, in place of the pointer's.
    pub fn is_locked(&self) -> bool {
        matches!(self.hold, Some(Hold::Locked))
    }

    /// How far the user has moved a pointer that is held, in pixels. `None` if it is free.
    pub fn moved_to(&mut self, window: &Window, now: Position) -> Option<(f64, f64)> {
        let before = std::mem::replace(&mut self.last, now);
        let Hold::Confined { on_its_way_to, .. } = self.hold.as_mut()? else { return Some((0.0, 0.0)) };
        if on_its_way_to.take_if(|middle| *middle == now).is_some() {
            return Some((0.0, 0.0));
        }
        let size = window.inner_size();
        let middle = Position::new(f64::from(size.width / 2), f64::from(size.height / 2));
        let is_astray =
            (now.x - middle.x).abs() > middle.x / 4.0 || (now.y - middle.y).abs() > middle.y / 4.0;
        if is_astray && on_its_way_to.is_none() {
            *on_its_way_to = window.set_cursor_position(middle).ok().map(|()| middle);
        }
        Some((now.x - before.x, now.y - before.y))
    }
}
