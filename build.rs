//! Compiles `shaders/` to SPIR-V, and writes the Rust through which passes use it.
//!
//! Each compute shader, and each fragment shader with its vertex shader, becomes a module of
//! `render::shaders` with a `Bindings` structure: one field for each resource, under its name in GLSL.
//! Binding numbers, specialisation constants and the structures that shaders share with the host all
//! come from the SPIR-V, so a slip on either side fails to compile. A constant marked `SHARED` becomes
//! a Rust constant. See docs/architecture.md.

mod build {
    pub mod cache;
    pub mod compile;
    pub mod program;
    pub mod reflect;
    pub mod rust;
    pub mod shared;

    pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;
}

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs, thread};

use build::Result;
use build::cache::Cache;
use build::program::Program;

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
    let mut files = files_under(Path::new("shaders"))?;
    let shared = build::shared::constants(&files)?;
    files.retain(|path| path.extension().is_some_and(|it| it == "comp" || it == "frag"));

    let (mut programs, mut errors) = (Vec::new(), String::new());
    thread::scope(|scope| {
        let jobs: Vec<_> =
            files.iter().map(|file| scope.spawn(|| Program::build(file, &out, &cache))).collect();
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
    let text = shared.iter().map(|it| it.to_rust()).collect::<String>() + &build::rust::module(&programs)?;
    Ok(fs::write(out.join("shaders.rs"), text)?)
}

fn files_under(folder: &Path) -> Result<Vec<PathBuf>> {
    let each = |path: PathBuf| if path.is_dir() { files_under(&path) } else { Ok(vec![path]) };
    Ok(entries(folder)?.into_iter().map(each).collect::<Result<Vec<_>>>()?.concat())
}

fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}
