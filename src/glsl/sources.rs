//! The files of a folder like `shaders/`, and how they name each other.

use std::collections::BTreeMap;
use std::sync::Arc;

/// An error is a compiler's message, whose lines begin with `shaders/FILE:LINE:` where they can.
pub type Result<T> = std::result::Result<T, String>;

/// Names with their values.
pub type Macros = [(String, String)];

/// From a file to SPIR-V. An included file counts once, however often it is named.
pub type Compile = fn(&Sources, &str, &Macros) -> Result<Vec<u32>>;

/// What the compiler puts before the name of a file, in messages and in debug information.
pub const ROOT: &str = "shaders/";

/// Texts by their names, such as `geometry/geometry.vert`.
#[derive(Clone, Default)]
pub struct Sources(pub BTreeMap<String, Arc<str>>);

pub fn is_shader(name: &str) -> bool {
    is_program(name) || name.ends_with(".vert") || name.ends_with(".glsl")
}

/// A compute shader, or a fragment shader, which names its vertex shader.
pub fn is_program(name: &str) -> bool {
    name.ends_with(".comp") || name.ends_with(".frag")
}

/// `lit_geometry` for `shading/lit_geometry.frag`.
pub fn stem(name: &str) -> &str {
    let file = name.rsplit('/').next().unwrap_or(name);
    file.split('.').next().unwrap_or(file)
}

impl Sources {
    pub fn text(&self, name: &str) -> Result<&str> {
        self.0.get(name).map(|text| &**text).ok_or_else(|| format!("there is no file {ROOT}{name}"))
    }

    /// What follows `#pragma KIND` on the lines of a file.
    pub fn pragmas(&self, name: &str, kind: &'static str) -> impl Iterator<Item = &str> {
        let pragmas = directives(self.text(name).unwrap_or_default(), "pragma");
        pragmas.filter_map(move |rest| Some(rest.strip_prefix(kind)?.trim()))
    }

    /// The files that are compiled for `program`, the vertex shader first.
    pub fn stages(&self, program: &str) -> Result<Vec<String>> {
        let vertex: Vec<_> = self.pragmas(program, "vertex ").collect();
        let cause = match (program.ends_with(".frag"), &vertex[..]) {
            (false, []) => return Ok(vec![program.into()]),
            (true, &[it]) if it.ends_with(".vert") && self.0.contains_key(it) => {
                return Ok(vec![it.into(), program.into()]);
            }
            (true, [it]) => format!("there is no vertex shader {it}"),
            _ => "a fragment shader, and no other, has one line `#pragma vertex FILE`".into(),
        };
        let line = self.text(program)?.lines().position(|it| it.contains("pragma vertex")).unwrap_or(0);
        Err(format!("{ROOT}{program}:{}: error: {cause}", line + 1))
    }

    /// `files` and all that they may include, whichever macros are defined, and whether it exists or not.
    pub fn with_includes(&self, mut files: Vec<String>) -> Vec<String> {
        let mut next = 0;
        while let Some(name) = files.get(next) {
            let includes = directives(self.text(name).unwrap_or_default(), "include");
            for name in includes.filter_map(|rest| rest.split(['"', '<', '>']).nth(1)) {
                let name = format!("include/{name}");
                if !files.contains(&name) {
                    files.push(name);
                }
            }
            next += 1;
        }
        files
    }
}

fn directives<'a>(text: &'a str, kind: &'static str) -> impl Iterator<Item = &'a str> {
    let lines = text.lines().filter_map(|line| line.trim_start().strip_prefix('#'));
    lines.filter_map(move |line| Some(line.trim_start().strip_prefix(kind)?.trim_start()))
}

/// The macros of a variant. One that reads its tables by address has them in the order of `addressed`; a table
/// that is `declared` and never read takes any slot.
pub fn definitions(macros: &[&str], declared: &[String], addressed: &[&str]) -> Vec<(String, String)> {
    let slot = |table: &String| {
        let slot = addressed.iter().position(|it| it == table).unwrap_or(0);
        (format!("{table}_slot"), slot.to_string())
    };
    let flags = macros.iter().map(|&name| (name.into(), "1".into()));
    flags.chain(declared.iter().map(slot)).chain([("SHARED".into(), "const".into())]).collect()
}
