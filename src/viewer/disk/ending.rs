//! The endings that never come back to the event loop.

use std::cell::RefCell;

use super::keeper::Keeper;
use crate::import::{IgnoredSignals, clean_up_at_signals};

struct AtExit(Keeper);

impl Drop for AtExit {
    fn drop(&mut self) {
        self.0.end();
    }
}

thread_local! {
    /// When its display is lost, Xlib calls `exit`, which drops nothing but the calling thread's locals.
    static AT_EXIT: RefCell<Option<AtExit>> = const { RefCell::new(None) };
}

/// Call it on the window's thread.
pub fn rescue_at_any_ending(keeper: &Keeper) -> std::io::Result<()> {
    AT_EXIT.set(Some(AtExit(keeper.clone())));
    let keeper = keeper.clone();
    clean_up_at_signals(IgnoredSignals::Count, move || keeper.end())
}
