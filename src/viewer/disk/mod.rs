//! The viewer's dealings with files, and the threads that keep them from holding up the window.

mod job;
mod names;
mod watcher;

pub use job::{Job, Wake};
pub use names::{claim_numbered, stem_of, typed_path, write_numbered};
pub use watcher::Watcher;
