//! Constants that GLSL shares with Rust.
//!
//! A line `SHARED uint NAME = VALUE;` is a `const` in GLSL, and `shaders::NAME` on the host. The type is `uint`,
//! `int` or `float`. The value is any constant expression, and may name other shared constants.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use shaderc::Compiler;

use super::Result;
use super::compile::{compile, read};
use super::reflect::Stage;

pub struct SharedConstant {
    pub name: String,
    /// The Rust type, and a literal of it.
    pub kind: &'static str,
    pub value: String,
}

impl SharedConstant {
    pub fn to_rust(&self) -> String {
        format!("pub const {}: {} = {};\n", self.name, self.kind, self.value)
    }
}

struct Declaration {
    kind: String,
    expression: String,
    file: String,
    line: usize,
}

/// The compiler works the values out, as the defaults of the specialisation constants of a shader made for that.
pub fn constants(files: &[PathBuf]) -> Result<Vec<SharedConstant>> {
    let declarations = declarations(files)?;
    // As macros, they can name each other in any order.
    let mut text = String::from("#version 460\n#extension GL_GOOGLE_cpp_style_line_directive : require\n");
    for (name, Declaration { kind, expression, .. }) in &declarations {
        text += &format!("#define {name} {kind}({expression})\n");
    }
    for (id, (name, Declaration { kind, file, line, .. })) in declarations.iter().enumerate() {
        text += &format!(
            "#line {line} \"{file}\"\nlayout(constant_id = {id}) const {kind} value{id} = {name};\n"
        );
    }
    text += "void main() {}\n";
    let stage = Stage::new(&compile(&Compiler::new()?, Path::new("shared.comp"), &text, &[])?)?;
    let bits: BTreeMap<_, _> = stage.constants().into_iter().map(|it| (it.id, it.value)).collect();
    let constant = |((name, declaration), bits): ((String, Declaration), u32)| {
        let (kind, value) = match &*declaration.kind {
            "uint" => ("u32", bits.to_string()),
            "int" => ("i32", bits.cast_signed().to_string()),
            _ => ("f32", format!("{:?}", f32::from_bits(bits))),
        };
        SharedConstant { name, kind, value }
    };
    Ok(declarations.into_iter().zip(bits.into_values()).map(constant).collect())
}

fn declarations(files: &[PathBuf]) -> Result<BTreeMap<String, Declaration>> {
    let mut all = BTreeMap::new();
    for path in files {
        let file = path.to_string_lossy().replace('\\', "/");
        for (line, text) in (1..).zip(read(path)?.lines()) {
            let Some(text) = text.strip_prefix("SHARED ") else { continue };
            let (kind, name, expression) = parts(text).ok_or_else(|| {
                format!(
                    "{file}:{line}: error: expected one `SHARED uint|int|float NAME = VALUE;` on the line"
                )
            })?;
            let declaration =
                Declaration { kind: kind.into(), expression: expression.into(), file: file.clone(), line };
            if let Some(first) = all.insert(name.to_owned(), declaration) {
                return Err(format!("{file}:{line}: error: {name} is shared in {} too", first.file).into());
            }
        }
    }
    Ok(all)
}

fn parts(text: &str) -> Option<(&str, &str, &str)> {
    let (start, expression) = text.split_once(';')?.0.split_once('=')?;
    let (kind, name) = start.trim().split_once(' ')?;
    let is_one = !expression.contains(" = ");
    (is_one && ["uint", "int", "float"].contains(&kind)).then_some((kind, name.trim(), expression))
}
