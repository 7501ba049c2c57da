//! One `--set KEY=VALUE`, as it was typed.

use std::fmt;
use std::str::FromStr;

use toml_edit::{Key, Value};

use super::error::{excerpt, one_line};

/// A value for one key of a scene file, which is laid over a scene of any kind.
#[derive(Clone, Debug)]
pub(crate) struct Setting {
    /// The names between the dots. There is at least one.
    pub(super) key: Vec<String>,
    pub(super) value: Value,
    typed: String,
}

impl FromStr for Setting {
    type Err = String;

    fn from_str(typed: &str) -> Result<Self, String> {
        // A name in quotes may hold a `=` itself.
        let split = |(at, _)| Some((parse_key(typed[..at].trim())?, typed[at + 1..].trim()));
        let Some((key, value)) = typed.match_indices('=').find_map(split) else {
            return Err(if typed.contains('=') {
                "expected a dotted key, such as lights.0.intensity or materials.\"Metal.001\".diffuse"
            } else {
                "expected KEY=VALUE, such as render.shadows=true"
            }
            .into());
        };
        Ok(Self { key, value: parse_value(value)?, typed: typed.into() })
    }
}

/// Shells take quotes away, so spaces and letters that TOML wants in quotes may do without.
fn parse_key(text: &str) -> Option<Vec<String>> {
    if let Ok(key) = Key::parse(text) {
        return Some(key.iter().map(|name| name.get().into()).collect());
    }
    // Each name nests a table, and no key of a scene is nearly this deep.
    const DEEPEST: usize = 16;
    let is_bare = |name: &str| !name.is_empty() && !name.contains(['[', ']', '"', '\'', '=']);
    let names: Vec<String> = text.split('.').map(|name| name.trim().into()).collect();
    (names.len() <= DEEPEST && names.iter().all(|name| is_bare(name))).then_some(names)
}

/// Likewise, what is not TOML, and does not set out to be, is text.
fn parse_value(text: &str) -> Result<Value, String> {
    match text.parse::<Value>() {
        Ok(value) => Ok(value),
        Err(_) if text.is_empty() => Err("expected a value after the =".into()),
        Err(error) if text.starts_with(['[', '{', '"', '\'']) => Err(format!(
            "the value is not TOML ({}); to keep a shell from changing it, put all of KEY=VALUE in single quotes",
            one_line(&error.message().trim().replace('\n', ", "))
        )),
        // TOML has no `.5`.
        Err(_) => {
            Ok(text.parse::<f64>().ok().filter(|_| text.contains('.')).map_or(text.into(), Value::from))
        }
    }
}

impl Setting {
    /// As typed and in full, unlike in a message.
    pub fn flag(&self) -> String {
        format!("--set {}", one_line(&self.typed))
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "--set {}", one_line(&excerpt(&self.typed)))
    }
}
