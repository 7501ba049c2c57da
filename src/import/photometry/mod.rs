//! Luminaires' photometric files: IES LM-63 and EULUMDAT.

mod eulumdat;
mod ies;
mod numbers;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::files::Files;
use super::{LoadError, text};
use crate::scene::{Profile, ProfileSource, Web, limits};
use numbers::Mistake;

pub(crate) const PROFILE_EXTENSIONS: [&str; 2] = ["ies", "ldt"];

/// Whether `path` has the name of a photometric file.
pub(crate) fn is_profile(path: &Path) -> bool {
    path.extension().is_some_and(|it| PROFILE_EXTENSIONS.iter().any(|known| it.eq_ignore_ascii_case(known)))
}

/// Those of one load, by their names.
#[derive(Default)]
pub(super) struct Profiles(HashMap<PathBuf, Arc<Profile>>);

impl Profiles {
    /// Each file is read once.
    pub fn load(&mut self, files: &mut Files, path: &Path) -> Result<Arc<Profile>, LoadError> {
        if let Some(known) = self.0.get(path) {
            return Ok(known.clone());
        }
        let bytes = files.read(path, limits::PROFILE_BYTES)?;
        let (web, _) = parse(&bytes, Some(path)).map_err(|it| LoadError::at_line(path, it.line, it.cause))?;
        Ok(self.keep(Profile::new(ProfileSource::File(path.into()), web).into()))
    }

    pub fn keep(&mut self, profile: Arc<Profile>) -> Arc<Profile> {
        self.0.entry(profile.name().into()).or_insert(profile).clone()
    }

    /// One that was kept and has no file.
    pub fn in_memory(&self, name: &Path) -> Option<Arc<Profile>> {
        self.0.get(name).filter(|it| it.path().is_none()).cloned()
    }
}

/// Or the line and the cause.
pub(super) fn from_memory(bytes: &[u8]) -> Result<Arc<Profile>, String> {
    let (web, extension) = parse(bytes, None).map_err(|it| format!("line {}: {}", it.line, it.cause))?;
    let name = format!("profile-{:08x}.{extension}", crc32fast::hash(bytes)).into();
    Ok(Profile::new(ProfileSource::Memory { name, bytes: bytes.into() }, web).into())
}

/// The contents tell the format, and the name only whose mistake to report. Also gives the format's extension.
fn parse(bytes: &[u8], path: Option<&Path>) -> Result<(Web, &'static str), Mistake> {
    let text = text::decode(bytes).0;
    if text.trim().is_empty() {
        return Err(Mistake { line: 1, cause: "the file is empty".into() });
    }
    let is_named_ldt = path.and_then(Path::extension).is_some_and(|it| it.eq_ignore_ascii_case("ldt"));
    if ies::tilt_line(&text).is_none() && (is_named_ldt || eulumdat::seems_to_be(&text)) {
        Ok((eulumdat::parse(&text)?, "ldt"))
    } else {
        Ok((ies::parse(&text)?, "ies"))
    }
}
