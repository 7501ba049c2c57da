//! `glowworm render`: formats, sequences and turntables.

use std::io::{Cursor, Read};
use std::process::Stdio;

use image::codecs::gif::GifDecoder;
use image::{AnimationDecoder, Frame, RgbaImage};

use crate::support::{Folder, difference};

/// An OBJ file of a box around the origin.
fn box_of([x, y, z]: [f32; 3]) -> String {
    let side = |corner: u32, bit: u32| if corner & bit == 0 { -0.5 } else { 0.5 };
    let corners = (0..8).map(|it| format!("v {} {} {}\n", x * side(it, 1), y * side(it, 2), z * side(it, 4)));
    corners.collect::<String>() + "f 1 3 4 2\nf 5 6 8 7\nf 1 2 6 5\nf 3 7 8 4\nf 1 5 7 3\nf 2 4 8 6\n"
}

fn frames_of(gif: Vec<u8>) -> Vec<Frame> {
    GifDecoder::new(Cursor::new(gif)).unwrap().into_frames().collect_frames().unwrap()
}

#[test]
fn every_format_holds_the_same_picture() {
    let folder = Folder::new();
    let render = |output: &str| folder.succeeds(&format!("render lesson-3 --size 160x90 -o {output}")).stdout;
    for output in ["a.png", "a.JPG", "a.gif", "coarse.jpeg --quality 10", "plain"] {
        assert!(render(output).is_empty());
    }
    assert!(render("-") == folder.read("a.png") && folder.read("plain") == folder.read("a.png"));
    assert!(folder.read("a.JPG").starts_with(&[0xff, 0xd8]) && folder.read("a.gif").starts_with(b"GIF89a"));
    let [jpeg, gif, coarse] = ["a.JPG", "a.gif", "coarse.jpeg"]
        .map(|name| difference(&folder.picture(name), &folder.picture("a.png")).0);
    assert!(jpeg < 1.5 && gif < 1.0 && coarse > 2.0 * jpeg, "{jpeg} {gif} {coarse}");
}

#[test]
fn exr_is_exposed_light_and_transparent_backgrounds_are_clear_in_each_format() {
    let folder = Folder::new();
    folder.write(
        "s.toml",
        "camera = { position = [0, 0, 4] }\nrender = { exposure = 2, tonemap = 'neutral', background = 0.25 }\n\
         materials.m = { emissive = [3, 1, 0.125] }\nobjects = [{ mesh = 'sphere', material = 'm' }]",
    );
    for output in ["a.exr", "t.exr --transparent", "t.png --transparent", "t.gif --transparent"] {
        folder.succeeds(&format!("render s.toml --size 32x32 -o {output}"));
    }
    let [solid, clear] =
        ["a.exr", "t.exr"].map(|name| image::open(folder.path(name)).unwrap().into_rgba32f());
    assert_eq!([solid[(16, 16)].0, solid[(0, 0)].0], [[6.0, 2.0, 0.25, 1.0], [0.5, 0.5, 0.5, 1.0]]);
    assert!(clear.pixels().all(|it| it.0 == [6.0, 2.0, 0.25, 1.0].map(|value| value * it[3])));
    assert!([0.0, 0.5, 1.0].iter().all(|&alpha| clear.pixels().any(|it| it[3] == alpha)));
    for picture in ["t.png", "t.gif"].map(|name| folder.picture(name)) {
        assert_eq!([picture[(0, 0)][3], picture[(16, 16)][3]], [0, 255]);
        // An edge keeps the colour of the surface, with nothing of the background in it.
        let is_like_the_middle = |pixel: &[u8]| difference(&pixel[..3], &picture[(16, 16)].0[..3]).1 <= 1;
        assert!(picture.pixels().filter(|it| it[3] > 0).all(|it| is_like_the_middle(&it.0)));
    }
}

#[test]
fn numbered_and_piped_frames_are_the_stills_of_their_times() {
    let folder = Folder::new();
    let render = |rest: &str| folder.succeeds(&format!("render orbit --size 64x36 {rest}"));
    let told = render("--time 1 --fps 2 --frames 3 --validate -o f###.png").stderr;
    assert!(String::from_utf8_lossy(&told).contains("frame 3 of 3"));
    assert_eq!(folder.names(""), ["f000.png", "f001.png", "f002.png"]);
    let stills = ["1", "1.5", "2"].map(|time| render(&format!("--time {time} -o -")).stdout);
    assert!(stills[0] != stills[1] && stills == [0, 1, 2].map(|it| folder.read(&format!("f00{it}.png"))));
    assert!(render("--time 1 --fps 4/2 --frames 3 -o -").stdout == stills.concat());

    render("-o still#1.png");
    assert!(folder.path("still#1.png").is_file());
}

#[test]
fn a_gif_loops_and_keeps_the_rate() {
    let folder = Folder::new();
    let delays = |rest: &str| {
        folder.succeeds(&format!("render orbit --size 64x36 -o a.gif {rest}"));
        let frames = frames_of(folder.read("a.gif"));
        assert!(frames[0].buffer() != frames[2].buffer());
        Vec::from_iter(frames.iter().map(|frame| std::time::Duration::from(frame.delay()).as_millis()))
    };
    assert_eq!(delays("--frames 6"), [30, 40, 30, 30, 40, 30]);
    assert_eq!(delays("--frames 3 --fps 60"), [20; 3]);
    assert!(folder.read("a.gif").windows(16).any(|it| it == b"NETSCAPE2.0\x03\x01\0\0\0"));
}

#[test]
fn a_closed_pipe_ends_the_sequence_quietly() {
    let folder = Folder::new();
    let mut command = folder.command("render orbit --size 64x36 --frames 4000000000 -o -");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 8]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &*String::from_utf8_lossy(&output.stderr)), (Some(0), ""));
}

#[test]
fn a_turntable_keeps_a_long_model_in_view_and_lit_and_has_no_doubled_frame() {
    let folder = Folder::new();
    folder.write("beam.obj", &box_of([0.6, 0.5, 5.0]));
    folder.succeeds("render beam.obj --turntable --frames 12 --transparent --size 60x80 --msaa 1 -o t##.png");
    let frames: Vec<RgbaImage> = (0..12).map(|frame| folder.picture(&format!("t{frame:02}.png"))).collect();
    for (number, frame) in frames.iter().enumerate() {
        let covered = || frame.enumerate_pixels().filter(|(.., pixel)| pixel[3] > 0);
        assert!(covered().count() > 60, "{number}");
        assert!(covered().all(|(x, y, _)| (1..59).contains(&x) && (1..79).contains(&y)), "{number}");
        // Half a turn on, a box looks the same, if the steps are twelfths and its lights have come along.
        let [opposite, next] = [6, 1].map(|step| difference(frame, &frames[(number + step) % 12]).0);
        assert!(opposite < 0.2 && next > 2.0, "{number}: {opposite} {next}");
    }
}

#[test]
fn a_bare_model_shows_no_gizmos_of_the_rig_but_those_of_other_lights() {
    let folder = Folder::new();
    folder.write("box.obj", &box_of([1.0; 3]));
    let has_gizmos = |rest: &str| {
        let render =
            |flag| folder.succeeds(&format!("render box.obj --size 160x90 -o - {rest} {flag}")).stdout;
        render("") != render("--no-gizmos")
    };
    assert!(!has_gizmos("") && !has_gizmos("--set lights.key.intensity=2"));
    assert!(has_gizmos("--set lights.3={position=[0,0,0.7],color=[0,1,0],intensity=0}"));
}

#[test]
fn what_cannot_be_written_is_refused_before_anything_is() {
    let folder = Folder::new();
    for (rest, status, message) in [
        ("--frames 2 -o a.png", 2, "-o 'a-###.png'"),
        ("--turntable -o a.exr", 2, "120 frames"),
        ("--frames 0 -o a#.png", 2, "--frames"),
        ("--frames 2 --fps 0 -o a#.png", 2, "--fps"),
        ("--frames 2 --fps 1/0 -o a#.png", 2, "--fps"),
        ("--transparent -o a.jpg", 2, "cannot be transparent"),
        ("--quality 50 -o a.png", 2, "is for JPEG"),
        ("-o a.mp4", 2, ".png, .jpg, .jpeg, .exr or .gif"),
        ("--frames 2 -o gone/a#.png", 1, "there is no folder gone"),
    ] {
        let told = folder.fails(&format!("render cube {rest}"), status);
        assert!(told.contains(message), "{rest}: {told}");
    }
    assert_eq!(folder.names(""), [""; 0]);

    std::fs::create_dir(folder.path("a1.png")).unwrap();
    assert!(folder.fails("render cube --size 8x8 --frames 5 -o a#.png", 1).contains("cannot write a1.png"));
    assert_eq!(folder.names(""), ["a1.png"]);
}
