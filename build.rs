//! Compiles `shaders/` to SPIR-V, and writes a module with one `Shader` for each result.
//!
//! `lit_geometry.frag` becomes `LIT_GEOMETRY_FRAG`. A line `#pragma variant NAME` asks for a second
//! copy, compiled with `NAME` defined: `LIT_GEOMETRY_FRAG_NAME`.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use shaderc::{CompileOptions, Compiler, EnvVersion, ResolvedInclude, ShaderKind, TargetEnv};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> ExitCode {
    // Cargo watches all that is in a folder, so this covers the includes and new files too.
    println!("cargo::rerun-if-changed=shaders");
    match compile_all() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            error.to_string().lines().for_each(|line| println!("cargo::error={line}"));
            ExitCode::FAILURE
        }
    }
}

fn compile_all() -> Result<()> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let compiler = Compiler::new()?;
    let mut files = fs::read_dir("shaders")?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    files.sort();

    let (mut module, mut constants) = (String::new(), Vec::new());
    for path in files {
        let Some(kind) = stage_of(&path) else { continue };
        let file = path.file_name().unwrap_or_default().to_string_lossy();
        let source = fs::read_to_string(&path).map_err(|error| format!("{}: {error}", path.display()))?;
        let variants = source.lines().filter_map(|line| line.strip_prefix("#pragma variant ")).map(str::trim);
        for variant in [None].into_iter().chain(variants.map(Some)) {
            let name =
                variant.map_or(file.to_string(), |variant| format!("{file} {}", variant.to_lowercase()));
            let constant = name.replace(['.', ' '], "_").to_uppercase();
            let spirv = compile(&compiler, &format!("shaders/{file}"), &source, kind, variant)?;
            module +=
                &format!("pub static {constant}: Shader = Shader {{ name: {name:?}, spirv: &{spirv:?} }};\n");
            constants.push(format!("&{constant}"));
        }
    }
    module += &format!("#[cfg(test)]\npub static ALL: &[&Shader] = &[{}];\n", constants.join(", "));
    Ok(fs::write(out.join("shaders.rs"), module)?)
}

fn stage_of(path: &Path) -> Option<ShaderKind> {
    match path.extension()?.to_str()? {
        "vert" => Some(ShaderKind::Vertex),
        "frag" => Some(ShaderKind::Fragment),
        "comp" => Some(ShaderKind::Compute),
        _ => None,
    }
}

fn compile(
    compiler: &Compiler,
    file: &str,
    source: &str,
    kind: ShaderKind,
    variant: Option<&str>,
) -> Result<Vec<u32>> {
    let mut options = CompileOptions::new()?;
    // SPIR-V 1.5: with 1.6, `discard` and workgroup sizes would need optional device features.
    options.set_target_env(TargetEnv::Vulkan, EnvVersion::Vulkan1_2 as u32);
    // Source and names stay in release builds too, for RenderDoc. Optimising is left to the driver.
    options.set_generate_debug_info();
    options.set_warnings_as_errors();
    options.set_include_callback(|name, _, _, _| {
        let resolved_name = format!("shaders/include/{name}");
        let content =
            fs::read_to_string(&resolved_name).map_err(|error| format!("{resolved_name}: {error}"))?;
        Ok(ResolvedInclude { resolved_name, content })
    });
    if let Some(variant) = variant {
        options.add_macro_definition(variant, None);
    }
    Ok(compiler.compile_into_spirv(source, kind, file, "main", Some(&options))?.as_binary().to_vec())
}
