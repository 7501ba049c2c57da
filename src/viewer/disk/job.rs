//! Work on another thread.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, mpsc};
use std::time::Duration;

/// Makes the event loop look at its jobs and files again. Any thread may call it.
pub type Wake = Arc<dyn Fn() + Send + Sync>;

pub struct Job<T>(mpsc::Receiver<std::thread::Result<T>>);

impl<T: Send + 'static> Job<T> {
    pub fn start(wake: Wake, work: impl FnOnce() -> T + Send + 'static) -> Self {
        let (sender, receiver) = mpsc::channel();
        std::thread::spawn(move || {
            // A job that was dropped has nobody to tell.
            if sender.send(catch_unwind(AssertUnwindSafe(work))).is_ok() {
                wake();
            }
        });
        Self(receiver)
    }

    /// The result, once, if it comes within `patience`. A panic of the job goes on in the caller.
    pub fn result(&self, patience: Duration) -> Option<T> {
        Some(self.0.recv_timeout(patience).ok()?.unwrap_or_else(|panic| resume_unwind(panic)))
    }
}
