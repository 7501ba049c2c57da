//! How much a file's compressed geometry may still expand to.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::import::error::within_limit;
use crate::import::gltf::lookup::Fallible;
use crate::scene::limits;

/// Expanded, it may be no larger than a file that held it plainly could be.
#[derive(Default)]
pub(super) struct Budget {
    taken: AtomicU64,
}

impl Budget {
    pub fn take(&self, bytes: u64) -> Fallible<()> {
        let sum = |taken: u64| Some(taken.saturating_add(bytes)).filter(|&sum| sum <= limits::FILE_BYTES);
        let (Ok(before) | Err(before)) = self.taken.fetch_update(Relaxed, Relaxed, sum);
        within_limit(
            before.saturating_add(bytes),
            limits::FILE_BYTES,
            "bytes once expanded, with the data before it",
        )
    }

    pub fn left(&self) -> u64 {
        limits::FILE_BYTES - self.taken.load(Relaxed)
    }
}
