//! Imports point down the list of layers, and the files and sub-folders of a folder form no circle.

mod imports;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;
use std::path::Path;

use imports::{Crate, Names};

const LAYERS: [&str; 9] =
    ["cli", "viewer", "profile", "render", "graph", "vulkan", "glsl", "import", "scene"];

type Imports = BTreeSet<(Names, Names)>;

fn ours() -> Imports {
    let source_of = |names: &[String]| {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(names.join("/"));
        let files = [path.join("lib.rs"), path.join("mod.rs"), path.with_extension("rs")];
        let source = files.iter().find_map(|file| fs::read_to_string(file).ok());
        source.unwrap_or_else(|| panic!("{} has no file", path.display()))
    };
    Crate::read(&source_of).imports()
}

fn upward(imports: &Imports) -> Vec<String> {
    // The root, which is above them all, has no number.
    let depth = |file: &Names| {
        let layer = file.first()?;
        Some(LAYERS.iter().position(|each| each == layer).unwrap_or_else(|| panic!("{layer} is not a layer")))
    };
    let upward = imports.iter().filter(|(from, to)| depth(to) < depth(from));
    upward.map(|(from, to)| format!("{} → {}", from.join("/"), to.join("/"))).collect()
}

/// For each entry of a folder that is on a circle, the shortest one, as `folder: a → b → a`.
fn circles(imports: &Imports) -> BTreeSet<String> {
    let mut folders = BTreeMap::<String, BTreeSet<(&str, &str)>>::new();
    for (from, to) in imports {
        let shared = from.iter().zip(to).take_while(|(a, b)| a == b).count();
        let entries = [from, to].map(|file| file.get(shared).map_or("mod", String::as_str));
        folders.entry(from[..shared].join("/")).or_default().insert(entries.into());
    }
    let mut circles = BTreeSet::new();
    for (folder, edges) in &folders {
        for mut circle in edges.iter().filter_map(|(start, _)| shortest_circle(edges, start)) {
            let first = (0..circle.len()).min_by_key(|&index| circle[index]).unwrap();
            circle.rotate_left(first);
            circles.insert(format!("{folder}: {} → {}", circle.join(" → "), circle[0]));
        }
    }
    circles
}

fn shortest_circle<'a>(edges: &BTreeSet<(&'a str, &'a str)>, start: &'a str) -> Option<Vec<&'a str>> {
    let (mut routes, mut seen) = (VecDeque::from([vec![start]]), BTreeSet::new());
    while let Some(route) = routes.pop_front() {
        for &(_, next) in edges.iter().filter(|(from, _)| Some(from) == route.last()) {
            if next == start {
                return Some(route);
            } else if seen.insert(next) {
                routes.push_back([&route[..], &[next]].concat());
            }
        }
    }
    None
}

#[test]
fn imports_point_down_the_layers() {
    let imports = ours();
    assert!(LAYERS.iter().all(|layer| imports.iter().any(|(_, to)| to[0] == *layer) || *layer == "cli"));
    assert_eq!(upward(&imports), [""; 0]);
}

#[test]
fn no_folder_has_a_circle() {
    let circles = circles(&ours());
    assert!(circles.is_empty(), "{circles:#?}");
}

/// What is wrong with a small, sound crate once `code` is added to `file`.
fn faults_with(file: &str, code: &str) -> Vec<String> {
    let source_of = |names: &[String]| {
        let sound = match names.join("/").as_str() {
            "" => "mod render; mod scene; pub use render::Frame;",
            "render" => "pub struct Frame(crate::scene::A);",
            "scene" => "mod a; mod b; mod room; pub use a::A; pub(crate) use b::{B as Bee}; pub struct Own;",
            "scene/a" => "use super::{Bee, Own}; pub struct A(Bee, Own);",
            "scene/b" => "use memchr::memchr; pub(super) struct B(super::room::C);",
            "scene/room" => "mod c; pub use c::C;",
            _ => "pub struct C;",
        };
        format!("{sound}\n{}", if names.join("/") == file { code } else { "" })
    };
    let imports = Crate::read(&source_of).imports();
    upward(&imports).into_iter().chain(circles(&imports)).collect()
}

#[test]
fn a_fault_is_found_however_it_is_written() {
    for (file, code, fault) in [
        ("scene/b", "use super::a::A;", "scene: a → b → a"),
        ("scene/b", "use super::{Own, A as _};", "scene: a → b → a"),
        ("scene/b", "use super::a::{self};", "scene: a → b → a"),
        ("scene/b", "mod inner { use super::super::a::*; }", "scene: a → b → a"),
        ("scene/b", "fn f() { dbg!(crate::scene::A::new()); }", "scene: a → b → a"),
        ("scene/room/c", "use crate::scene::A;", "scene: a → b → room → a"),
        ("scene", "fn f(_: A) {}", "scene: a → mod → a"),
        ("scene/b", "use crate::Frame;", "scene/b → render"),
    ] {
        assert_eq!(faults_with(file, code).first().map(String::as_str), Some(fault), "{code}");
    }
}

#[test]
fn comments_text_variables_and_tests_are_not_imports() {
    for (file, code) in [
        ("scene/b", "/// [`super::A`]\nconst TEXT: &str = \"crate::Frame\"; // super::A"),
        ("scene/b", "#[cfg(test)] mod tests { use crate::Frame; }"),
        ("scene", "fn f(a: u8) -> impl Copy + use<> { a }"),
    ] {
        assert_eq!(faults_with(file, code), [""; 0], "{code}");
    }
}
