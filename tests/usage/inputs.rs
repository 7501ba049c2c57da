//! No command writes over a file that it reads, or leaves a temporary one behind.

use std::fs;

use crate::support::Folder;

/// A scene that reads a file of every kind.
fn scene() -> Folder {
    let folder = Folder::new();
    for name in ["crate.png", "sky.png", "decal.gif", "unused.png", "gloss.png", "f07.png"] {
        image::RgbaImage::from_pixel(2, 1, image::Rgba([200, 0, 0, 255])).save(folder.path(name)).unwrap();
    }
    folder.write("t.obj", "mtllib t.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n");
    folder.write("t.mtl", "newmtl a\nmap_Kd crate.png\nmap_Ks f07.png\nmap_Ns gloss.png\n");
    fs::write(folder.path("m.bin"), [0; 36]).unwrap();
    folder.write(
        "m.gltf",
        r#"{"asset": {"version": "2.0"}, "nodes": [{"mesh": 0}], "images": [{"uri": "unused.png"}],
            "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
            "accessors": [{"bufferView": 0, "type": "VEC3", "componentType": 5126, "count": 3}],
            "bufferViews": [{"buffer": 0, "byteLength": 36}], "buffers": [{"uri": "m.bin", "byteLength": 36}]}"#,
    );
    folder
        .write("s.toml", "environment.map = 'sky.png'\nobjects = [{ mesh = 't.obj' }, { mesh = 'm.gltf' }]");
    folder.write("lamp.ies", "TILT=NONE\n1 -1 1 2 1 1 2 0 0 0 1 1 0\n0 90 0 5 5");
    folder.write("lit.toml", "lights = [{ type = 'spot', profile = 'lamp.ies', texture = 'decal.gif' }]");
    folder.write("old.json", "{}");
    folder
}

#[track_caller]
fn spares(folder: &Folder, arguments: &str, input: &str) {
    let contents = || Vec::from_iter(folder.names("").into_iter().map(|it| (folder.read(&it), it)));
    let before = contents();
    // With no such device, a command that got as far as its work would fail for that.
    let message = folder.fails(&format!("{arguments} --device none-such"), 1);
    assert!(message.contains(input) && message.contains("this command reads"), "{arguments}: {message}");
    assert!(contents() == before, "{arguments}");
}

#[test]
fn no_output_may_be_an_input() {
    let folder = scene();
    for input in ["s.toml", "t.obj", "t.mtl", "m.gltf", "m.bin", "crate.png", "sky.png", "unused.png"] {
        spares(&folder, &format!("bench s.toml --html {input}"), input);
    }
    spares(&folder, "bench s.toml --html new.html --trace ./t.mtl", "t.mtl");
    spares(&folder, "bench cubes --baseline old.json --trace old.json", "old.json");
    spares(&folder, "bench lit.toml --html lamp.ies", "lamp.ies");
    spares(&folder, "render lit.toml -o decal.gif", "decal.gif");
    spares(&folder, "render t.obj -o crate.png", "crate.png");
    spares(&folder, "render t.obj -o gloss.png", "gloss.png");
    spares(&folder, "render cubes --set environment.map=decal.gif --frames 2 -o decal.gif", "decal.gif");
    spares(&folder, "render cubes --set materials.crate.texture=decal.gif -o decal.gif", "decal.gif");
    spares(&folder, "render s.toml --frames 4000000000 -o f##.png", "f07.png");
    spares(&folder, "verify s.toml --diff sky.png", "sky.png");
    fs::hard_link(folder.path("t.obj"), folder.path("hard.rdc")).unwrap();
    spares(&folder, "capture s.toml -o hard.rdc", "t.obj");
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("crate.png", folder.path("soft-1.png")).unwrap();
        spares(&folder, "render s.toml --frames 2 -o soft-#.png", "crate.png");
    }
}

#[test]
fn other_files_are_replaced_as_ever() {
    let folder = scene();
    // The same bytes as an input, and a sequence that stops short of one.
    fs::copy(folder.path("crate.png"), folder.path("f00.png")).unwrap();
    folder.succeeds("render t.obj --size 8x8 --msaa 1 --frames 7 -o f##.png");
    assert_eq!([folder.picture("f00.png").width(), folder.picture("f07.png").width()], [8, 2]);
}

#[test]
fn standard_output_is_not_appended_to_an_input() {
    let folder = scene();
    let before = folder.read("t.mtl");
    for command in ["info s.toml", "graph s.toml", "render s.toml -o -"] {
        let appended = fs::File::options().append(true).open(folder.path("t.mtl")).unwrap();
        let output = folder.command(command).stdout(appended).output().unwrap();
        assert!(String::from_utf8_lossy(&output.stderr).contains("it is t.mtl"), "{output:?}");
        assert_eq!((output.status.code(), &folder.read("t.mtl")), (Some(1), &before));
    }
}

#[cfg(unix)]
#[test]
fn a_signal_in_the_middle_of_a_write_leaves_no_temporary_file() {
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Command, Stdio};

    let folder = Folder::new();
    folder.write("empty.toml", "version = 1");
    let mut command = folder.command("render empty.toml --size 8x8 --msaa 1 --frames 1000000 -o #.png");
    let mut child = command.stderr(Stdio::null()).spawn().unwrap();
    let id = child.id().to_string();
    let send = |signal: &str| {
        let mut kill = Command::new("sh");
        assert!(kill.args(["-c", &format!("kill -{signal} {id}")]).status().unwrap().success());
    };
    let is_writing = || folder.names("").iter().any(|name| name.starts_with('.'));
    // It is stopped again and again, until it is caught in the act.
    while child.try_wait().unwrap().is_none() {
        if is_writing() {
            send("STOP");
            let is_caught = is_writing();
            if is_caught {
                send("TERM");
            }
            send("CONT");
            if is_caught {
                break;
            }
        }
    }
    assert_eq!((child.wait().unwrap().signal(), is_writing()), (Some(15), false));
}
