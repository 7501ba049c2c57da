//! Constants that GLSL shares with Rust.
//!
//! A line `SHARED uint NAME = VALUE;` is a `const` in GLSL, and `shaders::NAME` on the host. The type is `uint`,
//! `int` or `float`. The value is any constant expression, and may name other shared constants.

use std::collections::BTreeMap;
use std::fmt;

use super::reflect::Stage;
use super::sources::{Compile, ROOT, Result, Sources};

pub struct Declaration {
    /// Its type and its expression.
    pub text: (String, String),
    /// `FILE:LINE`.
    pub place: String,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Value {
    Uint(u32),
    Int(i32),
    Float(f32),
}

/// As Rust spells it.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Uint(it) => write!(f, "{it}"),
            Self::Int(it) => write!(f, "{it}"),
            Self::Float(it) => write!(f, "{it:?}"),
        }
    }
}

/// By name.
pub fn declarations(sources: &Sources) -> Result<BTreeMap<String, Declaration>> {
    let mut all = BTreeMap::new();
    for (file, text) in &sources.0 {
        for (line, text) in (1..).zip(text.lines()) {
            let Some(text) = text.trim_start().strip_prefix("SHARED ") else { continue };
            let place = format!("{ROOT}{file}:{line}");
            let Some((kind, name, expression)) = parts(text) else {
                return Err(format!(
                    "{place}: error: expected one `SHARED uint|int|float NAME = VALUE;` on the line"
                ));
            };
            let declaration = Declaration { text: (kind.into(), expression.into()), place: place.clone() };
            if let Some(first) = all.insert(name.to_owned(), declaration) {
                return Err(format!("{place}: error: {name} is shared at {} too", first.place));
            }
        }
    }
    Ok(all)
}

fn parts(text: &str) -> Option<(&str, &str, &str)> {
    let (start, expression) = text.split_once(';')?.0.split_once('=')?;
    let (kind, name) = start.trim().split_once(' ')?;
    let is_one = !expression.contains(" = ");
    (is_one && ["uint", "int", "float"].contains(&kind)).then_some((kind, name.trim(), expression.trim()))
}

/// The compiler works them out, as the defaults of the specialisation constants of a shader made for that.
pub fn values(
    declarations: &BTreeMap<String, Declaration>,
    compile: Compile,
) -> Result<BTreeMap<String, Value>> {
    // As macros, they can name each other in any order.
    let mut text = String::from("#version 460\n#extension GL_GOOGLE_cpp_style_line_directive : require\n");
    for (name, Declaration { text: (kind, expression), .. }) in declarations {
        text += &format!("#define {name} {kind}({expression})\n");
    }
    for (id, (name, Declaration { text: (kind, _), place })) in declarations.iter().enumerate() {
        let (file, line) = place.rsplit_once(':').unwrap_or_default();
        text += &format!(
            "#line {line} \"{file}\"\nlayout(constant_id = {id}) const {kind} value{id} = {name};\n"
        );
    }
    text += "void main() {}\n";
    let spirv = compile(&Sources([("shared.comp".into(), text.into())].into()), "shared.comp", &[])?;
    let stage = Stage::from_bytes(spirv.into_iter().flat_map(u32::to_le_bytes).collect::<Vec<_>>())?;
    let bits: BTreeMap<_, _> = stage.constants().into_iter().map(|it| (it.id, it.value)).collect();
    let value = |((name, declaration), bits): ((&String, &Declaration), u32)| match &*declaration.text.0 {
        "uint" => (name.clone(), Value::Uint(bits)),
        "int" => (name.clone(), Value::Int(bits.cast_signed())),
        _ => (name.clone(), Value::Float(f32::from_bits(bits))),
    };
    Ok(declarations.iter().zip(bits.into_values()).map(value).collect())
}
