//! From GLSL to SPIR-V, with shaderc's command. Linking shaderc takes a C++ compiler for the target, even for a
//! type-check. The Vulkan SDK and Homebrew, which bring shaderc to Windows and macOS, bring the command with it.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs, io};

use super::sources::{Macros, ROOT, Result, Sources};
use crate::import::Temporary;

/// With the options of `linked.rs`.
pub fn compile(sources: &Sources, file: &str, macros: &Macros) -> Result<Vec<u32>> {
    let (_listed, folder) = Temporary::new(|| write_out(sources, file))
        .map_err(|error| format!("cannot write a temporary file: {error}"))?;
    let output = Command::new(glslc())
        .current_dir(folder.path())
        .args(["--target-env=vulkan1.2", "-g", "-Werror", "-fauto-bind-uniforms", "-o", "out.spv"])
        .arg(format!("-I{ROOT}include"))
        .args(macros.iter().map(|(name, value)| format!("-D{name}={value}")))
        .arg(format!("{ROOT}{file}"))
        .output()
        .map_err(|error| format!("cannot run glslc ({error}); install the Vulkan SDK or shaderc"))?;
    match fs::read(folder.path().join("out.spv")) {
        Ok(bytes) if output.status.success() => {
            Ok(bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect())
        }
        _ => Err(String::from_utf8_lossy(&output.stderr).into()),
    }
}

fn glslc() -> PathBuf {
    let name = format!("glslc{}", env::consts::EXE_SUFFIX);
    let in_sdk = env::var_os("VULKAN_SDK").map(|sdk| PathBuf::from(sdk).join("bin").join(&name));
    in_sdk.filter(|path| path.is_file()).unwrap_or(name.into())
}

/// The included files get guards, since glslc would take one as often as it is named.
fn write_out(sources: &Sources, file: &str) -> io::Result<tempfile::TempDir> {
    let folder = tempfile::tempdir()?;
    for (index, name) in sources.with_includes(vec![file.into()]).iter().enumerate() {
        let Ok(text) = sources.text(name) else { continue };
        let path = folder.path().join(ROOT).join(name);
        fs::create_dir_all(path.parent().unwrap_or(&path))?;
        let guarded =
            || format!("#ifndef INCLUDED_{index}\n#define INCLUDED_{index}\n#line 1\n{text}\n#endif\n");
        fs::write(path, if index == 0 { text.into() } else { guarded() })?;
    }
    Ok(folder)
}

#[cfg(all(test, feature = "link-shaderc", target_os = "linux"))]
mod tests {
    use super::super::sources::definitions;
    use super::super::{BUILT_IN, linked};
    use super::*;

    /// Names and sources aside.
    fn code(spirv: Vec<u32>) -> Vec<rspirv::spirv::Op> {
        let module = rspirv::dr::load_words(spirv).unwrap();
        let functions = module.functions.iter().flat_map(|it| it.all_inst_iter());
        module.annotations.iter().chain(functions).map(|it| it.class.opcode).collect()
    }

    #[test]
    #[ignore = "needs glslc; .ci/run installs it and runs this"]
    fn the_command_gives_the_same_code_and_the_same_lines_as_the_library() {
        let (mut sources, macros) = (BUILT_IN.clone(), definitions(&[], &[], &[]));
        let file = "lights/list_leaves.comp";
        let [ours, linked] = [compile, linked::compile].map(|it| code(it(&sources, file, &macros).unwrap()));
        assert!(ours == linked && ours.len() > 500);

        sources.0.insert("include/dispatch.glsl".into(), "\n\nnonsense;\n".into());
        for compile in [compile, linked::compile] {
            let error = compile(&sources, file, &macros).unwrap_err();
            assert!(error.starts_with("shaders/include/dispatch.glsl:3: error"), "{error}");
        }
    }
}
