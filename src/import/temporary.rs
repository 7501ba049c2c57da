//! Temporary files and folders, which a signal must not leave behind.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

static LISTED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// While it lives, a signal that ends the process removes its file or folder first.
pub(crate) struct Temporary(PathBuf);

impl Temporary {
    /// No signal can come between making and listing. Bind the two in this order, so that a value that
    /// removes its own file is dropped first.
    pub fn new<T: AsRef<Path>>(make: impl FnOnce() -> io::Result<T>) -> io::Result<(Self, T)> {
        let mut listed = listed();
        let made = make()?;
        listed.push(made.as_ref().into());
        Ok((Self(made.as_ref().into()), made))
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        listed().retain(|path| *path != self.0);
    }
}

fn listed() -> MutexGuard<'static, Vec<PathBuf>> {
    LISTED.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(feature = "cli")]
pub(crate) use signals::{IgnoredSignals, clean_up_at_signals};

#[cfg(feature = "cli")]
mod signals {
    use std::{fs, io, thread};

    use signal_hook::consts::TERM_SIGNALS;

    /// What becomes of an interrupt that the process was started to ignore, as a script's background jobs are.
    /// A hang-up that is ignored, as under `nohup`, always stays so.
    #[derive(Clone, Copy, PartialEq)]
    pub(crate) enum IgnoredSignals {
        StayIgnored,
        Count,
    }

    /// At Ctrl+C or another signal that ends the process: runs `rescue`, removes all that is temporary, and
    /// lets the signal take its course. This has a thread of its own, since the others may be in a long frame.
    pub(crate) fn clean_up_at_signals(
        ignored: IgnoredSignals,
        rescue: impl FnOnce() + Send + 'static,
    ) -> io::Result<()> {
        let counts = |signal: &i32| ignored == IgnoredSignals::Count || !is_ignored(*signal);
        let wait = catch(TERM_SIGNALS.iter().copied().filter(counts))?;
        let clean_up = move || {
            let Some(signal) = wait() else { return };
            rescue();
            // The lock is kept to the end, so that no other thread makes another.
            let listed = super::listed();
            for path in listed.iter() {
                _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path));
            }
            _ = signal_hook::low_level::emulate_default_handler(signal);
        };
        thread::Builder::new().spawn(clean_up).map(drop)
    }

    /// Returns what waits for the first of `signals`, or for a hang-up.
    #[cfg(unix)]
    fn catch(signals: impl Iterator<Item = i32>) -> io::Result<Box<dyn FnOnce() -> Option<i32> + Send>> {
        let hang_up = Some(signal_hook::consts::SIGHUP).filter(|&signal| !is_ignored(signal));
        let mut caught = signal_hook::iterator::Signals::new(signals.chain(hang_up))?;
        Ok(Box::new(move || caught.forever().next()))
    }

    /// Here a handler can only set a flag.
    #[cfg(not(unix))]
    fn catch(signals: impl Iterator<Item = i32>) -> io::Result<Box<dyn FnOnce() -> Option<i32> + Send>> {
        use std::sync::Arc;
        use std::sync::atomic::{AtomicUsize, Ordering};

        let caught = Arc::new(AtomicUsize::new(0));
        for signal in signals {
            signal_hook::flag::register_usize(signal, caught.clone(), signal as usize)?;
        }
        Ok(Box::new(move || {
            while caught.load(Ordering::SeqCst) == 0 {
                thread::sleep(std::time::Duration::from_millis(100));
            }
            Some(caught.load(Ordering::SeqCst) as i32)
        }))
    }

    /// Only Linux tells.
    fn is_ignored(signal: i32) -> bool {
        let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
        let mask = status
            .lines()
            .find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
        mask.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
    }
}
