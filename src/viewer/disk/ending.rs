//! The endings that never come back to the event loop.

use std::cell::RefCell;

use super::keeper::Keeper;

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
    on_signals(keeper.clone())
}

/// On a thread of its own, since the window's may be in the middle of a long frame.
#[cfg(unix)]
fn on_signals(keeper: Keeper) -> std::io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

    let hang_up = (!is_ignored(SIGHUP)).then_some(SIGHUP);
    let mut signals =
        signal_hook::iterator::Signals::new([SIGTERM, SIGINT, SIGQUIT].into_iter().chain(hang_up))?;
    std::thread::spawn(move || {
        for signal in signals.forever() {
            keeper.end();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
    Ok(())
}

#[cfg(not(unix))]
fn on_signals(_: Keeper) -> std::io::Result<()> {
    Ok(())
}

/// As `nohup` leaves it. Only Linux tells.
#[cfg(unix)]
fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask =
        status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}
