//! Command lines as people first try them.

use crate::support::Folder;

#[test]
fn a_slip_is_told_what_was_probably_meant() {
    let folder = Folder::new();
    folder.write("model.obj", "");
    for (typed, meant) in [
        ("rendr cubes", "render cubes -o cubes.png"),
        ("rendr cubes -o a.png", "render cubes -o a.png"),
        ("Render model.obj --size 64x64 a.jpg", "render model.obj --size 64x64 -o a.jpg"),
        ("view cubes", "cubes"),
        ("open model.obj --time 2", "model.obj --time 2"),
        ("view cubes -o a.png", "render cubes -o a.png"),
        ("cubes -o a.png", "render cubes -o a.png"),
        ("cubes -o a.bmp", "render cubes -o a.bmp"),
        ("model.obj --turntable -o a#.png", "render model.obj --turntable -o 'a#.png'"),
        ("cubes --turntable", "render cubes --turntable -o cubes.png"),
        ("cubes -o a.rdc", "capture cubes -o a.rdc"),
        ("model.obj --json", "info model.obj --json"),
        ("cubes a.png", "render cubes -o a.png"),
        ("render cubes a.png", "render cubes -o a.png"),
        ("cubes verify", "verify cubes"),
        ("--size 64x64 render cubes -o a.png", "render --size 64x64 cubes -o a.png"),
        ("benhc cubes", "bench cubes"),
        ("device", "devices"),
    ] {
        let told = folder.fails(typed, 2);
        assert!(told.ends_with(&format!("Did you mean this?\n  glowworm {meant}\n")), "{typed}: {told}");
    }
}

#[test]
fn other_mistakes_get_no_wild_guess_and_a_file_may_be_named_like_a_command() {
    let folder = Folder::new();
    for typed in
        ["cubes --size 0x0", "cubes --colour red", "cubes day", "info cubes a.png", "render cubes --msaa 3"]
    {
        let told = folder.fails(typed, 2);
        assert!(!told.contains("Did you mean"), "{typed}: {told}");
    }
    assert!(!folder.fails("cubse", 1).contains("Did you mean"));
    folder.write("view", "[[objects]]");
    assert!(!folder.fails("view", 1).contains("command \""));
}
