//! From one GLSL file to SPIR-V.

use std::cell::RefCell;
use std::collections::HashSet;
use std::fs;
use std::path::Path;

use shaderc::{CompileOptions, Compiler, EnvVersion, ResolvedInclude, ShaderKind, TargetEnv};

use super::Result;

pub fn read(file: &Path) -> Result<String> {
    Ok(fs::read_to_string(file).map_err(|error| format!("{}: {error}", file.display()))?)
}

/// The text of `file` and of all that it may include, whichever macros are defined.
pub fn with_includes(file: &Path) -> Result<Vec<String>> {
    let (mut texts, mut seen, mut next) = (vec![read(file)?], HashSet::new(), 0);
    while let Some(text) = texts.get(next).cloned() {
        let lines = text.lines().filter_map(|line| line.trim_start().strip_prefix('#'));
        let includes = lines.filter_map(|line| line.trim_start().strip_prefix("include"));
        for name in includes.filter_map(|rest| rest.split(['"', '<', '>']).nth(1)) {
            if seen.insert(name.to_owned()) {
                // The compiler reports a missing file, with the line that names it.
                texts.push(read(&Path::new("shaders/include").join(name)).unwrap_or_default());
            }
        }
        next += 1;
    }
    Ok(texts)
}

/// `macros` are names with their values. A file of `shaders/include` is included at most once.
pub fn compile(
    compiler: &Compiler,
    file: &Path,
    text: &str,
    macros: &[(String, String)],
) -> Result<Vec<u32>> {
    let kind = match file.extension().and_then(|it| it.to_str()) {
        Some("vert") => ShaderKind::Vertex,
        Some("frag") => ShaderKind::Fragment,
        _ => ShaderKind::Compute,
    };
    let included = RefCell::new(HashSet::new());
    let mut options = CompileOptions::new()?;
    // SPIR-V 1.5: with 1.6, `discard` and workgroup sizes would need optional device features.
    options.set_target_env(TargetEnv::Vulkan, EnvVersion::Vulkan1_2 as u32);
    // Source and names stay in release builds too, for RenderDoc. Optimising is left to the driver.
    options.set_generate_debug_info();
    options.set_warnings_as_errors();
    // Lets GLSL leave the numbers out. `Stage::with_bindings` sets the real ones.
    options.set_auto_bind_uniforms(true);
    options.set_include_callback(|name, _, _, _| {
        if !included.borrow_mut().insert(name.to_owned()) {
            return Ok(ResolvedInclude { resolved_name: "included before".into(), content: "\n".into() });
        }
        let resolved_name = format!("shaders/include/{name}");
        let content = read(Path::new(&resolved_name)).map_err(|error| error.to_string())?;
        Ok(ResolvedInclude { resolved_name, content })
    });
    options.add_macro_definition("SHARED", Some("const"));
    for (name, value) in macros {
        options.add_macro_definition(name, Some(value));
    }
    let name = file.to_string_lossy().replace('\\', "/");
    Ok(compiler.compile_into_spirv(text, kind, &name, "main", Some(&options))?.as_binary().to_vec())
}
