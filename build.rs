//! Compiles `shaders/` to SPIR-V, and writes the Rust through which passes use it.
//!
//! Each compute shader, and each fragment shader with its vertex shader, becomes a module of
//! `render::shaders` with a `Bindings` structure: one field for each resource, under its name in GLSL.
//! Binding numbers, specialisation constants and the structures that shaders share with the host all
//! come from the SPIR-V, so a slip on either side fails to compile. A constant marked `SHARED` becomes
//! a Rust constant. See docs/architecture.md.

mod build {
    pub mod cache;
    pub mod layouts;
    pub mod program;
    pub mod rust;

    pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;
}

/// The same code compiles a user's own shaders at run time.
#[path = "src/glsl"]
mod glsl {
    pub mod linked;
    pub mod reflect;
    pub mod shared;
    pub mod sources;
}

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs, thread};

use build::Result;
use build::cache::Cache;
use build::program::Program;
use glsl::shared;
use glsl::sources::{ROOT, Sources, is_program, is_shader};

fn main() -> ExitCode {
    // Cargo watches all that is in a folder, so this covers the includes and new files too.
    println!("cargo::rerun-if-changed=shaders");
    match build_all() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            error.to_string().lines().for_each(|line| println!("cargo::error={line}"));
            ExitCode::FAILURE
        }
    }
}

fn build_all() -> Result<()> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    for stale in entries(&out)?.iter().filter(|path| path.is_file()) {
        fs::remove_file(stale)?;
    }
    let cache = Cache::open(out.join("cache"))?;
    let mut sources = Sources::default();
    read_room("", &mut sources)?;
    let shared = shared::values(&shared::declarations(&sources)?, glsl::linked::compile)?;
    let files = sources.0.keys().filter(|name| is_program(name));

    let (mut programs, mut errors) = (Vec::new(), String::new());
    thread::scope(|scope| {
        let jobs: Vec<_> =
            files.map(|file| scope.spawn(|| Program::build(&sources, file, &out, &cache))).collect();
        for job in jobs {
            match job.join().unwrap_or_else(|_| Err("a compiler panicked".into())) {
                Ok(program) => programs.push(program),
                Err(error) => errors += &format!("{error}\n"),
            }
        }
    });
    if !errors.is_empty() {
        return Err(errors.into());
    }
    cache.remove_unused()?;
    fs::write(out.join("shared.rs"), build::rust::shared(&shared))?;
    fs::write(out.join("sources.rs"), build::rust::built_in(&programs, &sources)?)?;
    Ok(fs::write(out.join("shaders.rs"), build::rust::module(&programs)?)?)
}

fn read_room(room: &str, sources: &mut Sources) -> Result<()> {
    for path in entries(&Path::new(ROOT).join(room))? {
        let file = path.file_name().unwrap_or_default().to_string_lossy();
        if path.is_dir() {
            read_room(&format!("{room}{file}/"), sources)?;
        } else if is_shader(&file) && !file.starts_with('.') {
            let text = fs::read_to_string(&path).map_err(|error| format!("{}: {error}", path.display()))?;
            sources.0.insert(format!("{room}{file}"), text.into());
        }
    }
    Ok(())
}

fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}
