//! `--set` from a shell: where its paths start, and its exit status.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

fn run(folder: &Path, arguments: &str) -> (Option<i32>, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_glowworm"));
    let Output { status, stdout, stderr } =
        command.current_dir(folder).args(arguments.split(' ')).output().unwrap();
    (status.code(), String::from_utf8([stdout, stderr].concat()).unwrap())
}

#[test]
fn its_paths_start_from_the_working_folder_and_the_files_from_their_own() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::create_dir(folder.join("in")).unwrap();
    for (name, faces) in [("m.obj", 1), ("in/m.obj", 10), ("in/other.obj", 1)] {
        fs::write(folder.join(name), "v 0 0 0\nv 1 0 0\nv 0 1 0\n".to_owned() + &"f 1 2 3\n".repeat(faces))
            .unwrap();
    }
    fs::write(folder.join("in/a.toml"), "objects = [{ mesh = 'm.obj' }, { mesh = 'm.obj' }]").unwrap();
    let (status, output) = run(folder, "info in/a.toml --set objects.1.mesh=m.obj");
    assert!(status == Some(0) && output.starts_with("triangles  11\n"), "{output}");
    let (status, output) = run(folder, "info in/a.toml --set objects.1.mesh=other.obj");
    assert!(status == Some(1) && output.contains("--set objects.1.mesh=other.obj: "), "{output}");
}

#[test]
fn a_wrong_one_is_status_2_on_every_command() {
    let folder = tempfile::tempdir().unwrap();
    for command in ["info", "graph", "bench", "verify", "render -o a.png", "capture -o a.rdc"] {
        for (setting, cause) in [("render.shadows", "KEY=VALUE"), ("render.shadow=true", "`shadows`")] {
            let (status, output) = run(folder.path(), &format!("{command} cube --set {setting}"));
            assert!(status == Some(2) && output.contains("--set") && output.contains(cause), "{output}");
        }
    }
}
