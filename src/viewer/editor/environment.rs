//! Lighting the open scene with a picture, which is read off the window's thread.

use std::path::PathBuf;
use std::time::Duration;

use super::Editor;
use crate::import;
use crate::viewer::disk::Job;

impl Editor {
    pub(super) fn light_with(&mut self, picture: PathBuf) {
        self.notices.remark("Reading the environment");
        self.files.environment =
            Some(Job::start(self.files.wake.clone(), move || import::load_environment(&picture)));
    }

    /// Returns whether one has just been read. It is one step to undo.
    pub(super) fn take_environment(&mut self, patience: Duration) -> bool {
        let Some(outcome) = self.files.environment.as_ref().and_then(|job| job.result(patience)) else {
            return false;
        };
        self.files.environment = None;
        match outcome {
            Ok((map, warnings)) => {
                self.document.end_gesture();
                self.edit(|scene| scene.environment.get_or_insert_default().map = Some(map));
                self.document.end_gesture();
                self.notices.remark("The scene is lit by the new environment");
                warnings.into_iter().for_each(|warning| self.warn(warning));
            }
            Err(error) => self.warn(error.to_string()),
        }
        self.settle();
        true
    }
}
