//! `glowworm shaders`.

use std::fs;
use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::{Outcome, terminal, write_output};
use crate::glsl::BUILT_IN;

#[derive(Args)]
#[command(after_help = "\
Example:
  glowworm shaders mine && glowworm cubes --shaders mine     then edit a file in mine/, and save it")]
pub struct Shaders {
    /// Where to write them; a file that is there already is kept
    #[arg(value_hint = ValueHint::DirPath)]
    folder: PathBuf,
}

impl Shaders {
    pub fn run(self) -> Outcome {
        let mut written = 0;
        for (name, text) in &BUILT_IN.0 {
            let path = self.folder.join(name);
            if path.symlink_metadata().is_err() {
                let room = path.parent().unwrap_or(&self.folder);
                fs::create_dir_all(room)
                    .map_err(|error| format!("cannot make {}: {error}", room.display()))?;
                write_output(&path, text.as_bytes())?;
                written += 1;
            } else if fs::read(&path).ok().as_deref() != Some(text.as_bytes()) {
                terminal::tell(format_args!("kept {}, which differs from the built-in one", path.display()));
            }
        }
        terminal::tell(format_args!("wrote {written} files to {}", self.folder.display()));
        Ok(())
    }
}
