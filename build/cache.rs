//! SPIR-V from earlier builds, so that an edit compiles only the shaders that it bears on.

use std::collections::HashSet;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use super::Result;
use crate::glsl::linked::compile;
use crate::glsl::sources::{Macros, Sources};

pub struct Cache {
    folder: PathBuf,
    used: Mutex<HashSet<PathBuf>>,
}

impl Cache {
    pub fn open(folder: PathBuf) -> Result<Self> {
        fs::create_dir_all(&folder)?;
        Ok(Self { folder, used: Mutex::default() })
    }

    pub fn compiled(&self, sources: &Sources, file: &str, macros: &Macros) -> Result<Vec<u8>> {
        let mut hasher = DefaultHasher::new();
        (include_str!("../src/glsl/linked.rs"), file, macros).hash(&mut hasher);
        sources.with_includes(vec![file.into()]).iter().for_each(|it| sources.text(it).hash(&mut hasher));
        let path = self.folder.join(format!("{:016x}", hasher.finish()));
        self.used.lock().unwrap_or_else(PoisonError::into_inner).insert(path.clone());
        if let Ok(spirv) = fs::read(&path) {
            return Ok(spirv);
        }
        let spirv: Vec<_> = compile(sources, file, macros)?.into_iter().flat_map(u32::to_le_bytes).collect();
        // Renamed once whole: a build may be interrupted, and two programs may share a vertex shader.
        let partial = path.with_extension(format!("{:?}", std::thread::current().id()));
        fs::write(&partial, &spirv)?;
        fs::rename(partial, path)?;
        Ok(spirv)
    }

    pub fn remove_unused(self) -> Result<()> {
        let used = self.used.into_inner().unwrap_or_else(PoisonError::into_inner);
        for entry in fs::read_dir(&self.folder)? {
            let path = entry?.path();
            if !used.contains(&path) {
                fs::remove_file(path)?;
            }
        }
        Ok(())
    }
}
