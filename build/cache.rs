//! SPIR-V from earlier builds, so that an edit compiles only the shaders that it bears on.

use std::collections::HashSet;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use shaderc::Compiler;

use super::Result;
use super::compile::{compile, with_includes};

pub struct Cache {
    folder: PathBuf,
    used: Mutex<HashSet<PathBuf>>,
}

impl Cache {
    pub fn open(folder: PathBuf) -> Result<Self> {
        fs::create_dir_all(&folder)?;
        Ok(Self { folder, used: Mutex::default() })
    }

    pub fn compiled(
        &self,
        compiler: &Compiler,
        file: &Path,
        macros: &[(String, String)],
    ) -> Result<Vec<u32>> {
        let texts = with_includes(file)?;
        let mut hasher = DefaultHasher::new();
        (include_str!("compile.rs"), file, &texts, macros).hash(&mut hasher);
        let path = self.folder.join(format!("{:016x}", hasher.finish()));
        self.used.lock().unwrap_or_else(PoisonError::into_inner).insert(path.clone());
        if let Ok(bytes) = fs::read(&path) {
            return Ok(bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect());
        }
        let spirv = compile(compiler, file, &texts[0], macros)?;
        // Renamed once whole: a build may be interrupted, and two programs may share a vertex shader.
        let partial = path.with_extension(format!("{:?}", std::thread::current().id()));
        fs::write(&partial, spirv.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>())?;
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
