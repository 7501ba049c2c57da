//! Compiles `shaders/` to SPIR-V, and writes the Rust through which passes use it.
//!
//! Each compute shader, and each fragment shader with its vertex shader, becomes a module of
//! `render::shaders` with a `Bindings` structure: one field for each resource, under its name in GLSL.
//! Binding numbers, specialisation constants and the structures that shaders share with the host all
//! come from the SPIR-V, so a slip on either side fails to compile. See docs/architecture.md.

mod build {
    pub mod compile;
    pub mod program;
    pub mod reflect;
    pub mod rust;

    pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;
}

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs, thread};

use build::Result;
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
    for stale in entries(&out)? {
        fs::remove_file(stale)?;
    }
    let mut files = Vec::new();
    for room in entries(Path::new("shaders"))?.iter().filter(|path| path.is_dir()) {
        files.extend(entries(room)?);
    }
    files.retain(|path| path.extension().is_some_and(|it| it == "comp" || it == "frag"));

    let (mut programs, mut errors) = (Vec::new(), String::new());
    thread::scope(|scope| {
        let jobs: Vec<_> = files.iter().map(|file| scope.spawn(|| Program::build(file, &out))).collect();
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
    Ok(fs::write(out.join("shaders.rs"), build::rust::module(&programs)?)?)
}

fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}
