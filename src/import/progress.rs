//! How far a load has come, for another thread to show.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use super::LoadError;
use super::error::one_line;

#[derive(Debug, Default)]
pub(crate) struct Progress {
    current: Mutex<(String, f32)>,
    cancelled: AtomicBool,
}

impl Progress {
    /// What is being done, and how much of that stage is done, from 0 to 1.
    pub fn current(&self) -> (String, f32) {
        self.current.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Makes the load end soon, with an error.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Fails once the load is cancelled.
    pub(super) fn report(&self, stage: &str, done: usize, total: usize) -> Result<(), LoadError> {
        let fraction = (done as f32 / total.max(1) as f32).min(1.0);
        *self.current.lock().unwrap_or_else(PoisonError::into_inner) = (one_line(stage), fraction);
        if self.cancelled.load(Ordering::Relaxed) {
            return Err(LoadError::new("loading was cancelled"));
        }
        Ok(())
    }
}
