//! The viewer's dealings with files, and the threads that keep them from holding up the window.

mod chooser;
mod ending;
mod job;
mod keeper;
mod names;
mod recovery;
mod watcher;

pub use chooser::{Chooser, Chosen, FileKind};
pub use ending::rescue_at_any_ending;
pub use job::{Job, Wake};
pub use keeper::{Keeper, Unsaved};
pub use names::{file_name, folder_of, source_of, stem_of, typed_path, write_numbered};
pub use recovery::{Note, Orphan, RecoveryFile};
pub use watcher::Watcher;
