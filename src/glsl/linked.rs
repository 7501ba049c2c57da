//! From GLSL to SPIR-V, with shaderc linked in.

use std::cell::RefCell;
use std::collections::HashSet;
use std::sync::LazyLock;

use shaderc::{CompileOptions, Compiler, EnvVersion, ResolvedInclude, ShaderKind, TargetEnv};

use super::sources::{Macros, ROOT, Result, Sources};

/// Kept, since glslang parses its built-in functions anew after the last one is dropped.
static COMPILER: LazyLock<Option<Compiler>> = LazyLock::new(|| Compiler::new().ok());

pub fn compile(sources: &Sources, file: &str, macros: &Macros) -> Result<Vec<u32>> {
    let kind = match file.rsplit('.').next() {
        Some("vert") => ShaderKind::Vertex,
        Some("frag") => ShaderKind::Fragment,
        _ => ShaderKind::Compute,
    };
    let included = RefCell::new(HashSet::new());
    let (Some(compiler), Ok(mut options)) = (&*COMPILER, CompileOptions::new()) else {
        return Err("shaderc could not be started".into());
    };
    // SPIR-V 1.5: with 1.6, `discard` and workgroup sizes would need optional device features.
    options.set_target_env(TargetEnv::Vulkan, EnvVersion::Vulkan1_2 as u32);
    // Source and names stay in release builds too, for RenderDoc. Optimising is left to the driver.
    options.set_generate_debug_info();
    options.set_warnings_as_errors();
    // Lets GLSL leave the numbers out. `Stage::with_bindings` sets the real ones.
    options.set_auto_bind_uniforms(true);
    options.set_include_callback(|name, _, _, _| {
        let name = format!("include/{name}");
        let content = sources.text(&name)?;
        Ok(if included.borrow_mut().insert(name.clone()) {
            ResolvedInclude { resolved_name: format!("{ROOT}{name}"), content: content.into() }
        } else {
            ResolvedInclude { resolved_name: "included before".into(), content: "\n".into() }
        })
    });
    for (name, value) in macros {
        options.add_macro_definition(name, Some(value));
    }
    let name = format!("{ROOT}{file}");
    match compiler.compile_into_spirv(sources.text(file)?, kind, &name, "main", Some(&options)) {
        Ok(spirv) => Ok(spirv.as_binary().to_vec()),
        Err(shaderc::Error::CompilationError(_, message)) => Err(message),
        Err(error) => Err(format!("{name}: error: {error}")),
    }
}
