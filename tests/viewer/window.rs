//! The window itself: starting, resizing, resting and running for long.

use std::fs;
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::desktop::{Desktop, Viewer};
use crate::wall::*;
use crate::{Running, eventually, glowworm, require, succeeds};

#[test]
fn failing_to_start_gives_one_message_and_status_1() {
    let desktop = Desktop::new();
    desktop.write("broken.toml", "[[lights]]\ncolour = 1\n");
    for (mut command, expected) in
        [(glowworm(), "glowworm render"), (desktop.command("broken.toml"), "broken.toml:2")]
    {
        let output = command.output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(message.contains(expected) && message.lines().count() == 1, "{message}");
        assert_eq!(output.status.code(), Some(1));
    }
}

#[test]
fn validation_is_silent_for_every_built_in_scene() {
    let desktop = Desktop::new();
    let scenes = String::from_utf8(succeeds(glowworm().arg("scenes")).stdout).unwrap();
    for name in scenes.lines().filter_map(|line| line.split(' ').next()) {
        let size = if name.starts_with("field") { "320x180" } else { "608x342" };
        let output = succeeds(&mut desktop.command(&format!("{name} --size {size} --frames 2 --validate")));
        assert!(output.stdout.starts_with(b"frames: 2 ") && output.stderr.is_empty(), "{name}: {output:?}");
    }
}

#[test]
fn after_a_storm_of_resizing_the_window_shows_what_render_draws() {
    let desktop = Desktop::new();
    let viewer = on_the_wall(&desktop);
    for step in 0..120 {
        let [width, height] = [1 + step * 337 % 900, 1 + step * 211 % 700];
        viewer.act(&format!("windowsize WINDOW {width} {height}"));
    }
    viewer
        .act("windowunmap --sync WINDOW windowmap --sync WINDOW windowsize WINDOW 501 303 mousemove 900 900");
    viewer.shows_picture(&desktop.render("wall.toml --size 501x303"));
    viewer.ask_to_close();
    viewer.ends_well();
}

/// All that a modern GPU takes by default: teams, MSAA, split submissions, and ray query if the driver has it.
/// Such a frame is drawn aside, and copied to the window by the device if its lists had room.
#[test]
fn as_a_gpu_the_window_shows_what_render_draws_with_msaa() {
    let desktop = Desktop::new();
    let arguments =
        "field-1k --size 120x80 --msaa 4 --set swarms.0.drift=0 --set render.shadows=true --validate";
    for simulation in ["gpu", "gpu,small-budgets"] {
        let viewer = desktop.start(desktop.command(arguments).env("GLOWWORM_PRETEND", simulation));
        viewer.act("mousemove 900 900");
        succeeds(
            desktop
                .command(&format!("render {arguments} -o rendered.png"))
                .env("GLOWWORM_PRETEND", simulation),
        );
        viewer.shows_picture(&image::open(desktop.path("rendered.png")).unwrap().into_rgb8());
        viewer.ask_to_close();
        viewer.ends_well();
    }
}

#[test]
fn after_a_lost_device_the_viewer_draws_on_with_a_new_one() {
    let desktop = Desktop::new();
    let mut command = desktop.command("cubes --size 200x150 --frames 60 --validate");
    let output = succeeds(command.env("GLOWWORM_PRETEND", "device-loss=40"));
    let warnings = String::from_utf8_lossy(&output.stderr);
    assert!(output.stdout.starts_with(b"frames: 60 ") && warnings.contains("device was lost"), "{output:?}");
}

/// A number from the kernel's status of the viewer's main thread; memory is the whole process's.
fn status(viewer: &Viewer, name: &str) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{}/status", viewer.process.0.id())).ok()?;
    status.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().nth(1)?.parse().ok()
}

/// Of all threads, in the kernel's ticks.
fn cpu_time(viewer: &Viewer) -> u64 {
    let stat = fs::read_to_string(format!("/proc/{}/stat", viewer.process.0.id())).unwrap();
    stat.rsplit_once(") ")
        .unwrap()
        .1
        .split(' ')
        .skip(11)
        .take(2)
        .map(|ticks| ticks.parse::<u64>().unwrap())
        .sum()
}

pub fn comes_to_rest(viewer: &Viewer) {
    eventually(|| {
        let activity = || (cpu_time(viewer), status(viewer, "voluntary_ctxt_switches").unwrap());
        let before = activity();
        std::thread::sleep(Duration::from_secs(2));
        require(activity() == before, format!("ticks and wake-ups went from {before:?} to {:?}", activity()))
    });
}

#[test]
fn a_paused_scene_uses_no_cpu_even_with_its_figures_showing() {
    let desktop = Desktop::new();
    let orbit = "intensity = 16\nmotion = { type = \"orbit\", center = [4, 0, 4], radius = 2, period = 3 }";
    desktop.write("wall.toml", &SCENE.replace("intensity = 16", orbit));
    let viewer = desktop.view("wall.toml");
    let first =
        eventually(|| Some(viewer.pixel(SPOT)).filter(|pixel| pixel[1] > 0).ok_or("no picture".into()));
    eventually(|| require(viewer.pixel(SPOT) != first, "nothing moves"));
    viewer.click(LAMP_ROW);
    viewer.act("key F3 space");
    viewer.shows([640, 45], PANEL_COLOR);
    comes_to_rest(&viewer);
    viewer.quit();
}

/// Adds and removes lights, reloads and resizes until the frames are drawn. Returns the resident KiB
/// after each round, and the peak MiB of device memory.
fn churn(desktop: &Desktop, frames: u32) -> (Vec<u64>, f64) {
    let scene = |round: usize| {
        let swarm = format!(
            "[[swarms]]\ncount = {}\nmin = [-9, 3, 1]\nmax = [-3, 9, 2]\nrange = 0.2\n",
            [20, 9000][round % 2]
        );
        desktop.write("wall.toml", &(SCENE.replace("0.2", ["0", "1"][round % 2]) + &swarm));
    };
    scene(0);
    let mut viewer =
        desktop.start(&mut desktop.command(&format!("wall.toml --size 200x150 --frames {frames}")));
    let mut resident = Vec::new();
    while !viewer.process.has_ended() {
        let round = resident.len() + 1;
        let mut step = |words: &str, is_done: &dyn Fn(&Viewer) -> bool| {
            viewer.act(words);
            eventually(|| {
                require(viewer.process.has_ended() || is_done(&viewer), format!("{words} did nothing"))
            });
        };
        step("windowsize WINDOW 604 324 key n ctrl+d ctrl+d", &|viewer| viewer.title().contains('*'));
        step("key Delete ctrl+z ctrl+z ctrl+z ctrl+z", &|viewer| !viewer.title().contains('*'));
        scene(round);
        let resize = format!("windowsize WINDOW {} 150", 200 + round % 7);
        step(&resize, &|viewer| viewer.pixel([190, 140])[1..] == [102, [0, 255][round % 2]]);
        resident.extend(status(&viewer, "VmRSS"));
    }
    viewer.ends_well();
    let summary = desktop.read("stdout");
    assert!(summary.starts_with(&format!("frames: {frames} ")), "{summary}");
    (resident, summary.split_whitespace().nth_back(1).unwrap().parse().unwrap())
}

#[test]
fn memory_stays_flat_over_2000_frames_of_editing_reloading_and_resizing() {
    let desktop = Desktop::new();
    let ((_, device_at_first), (resident, device)) = (churn(&desktop, 300), churn(&desktop, 2000));
    let quarter = resident.len() / 4;
    assert!(quarter >= 2, "only {} rounds", resident.len());
    // The first quarter builds pipelines. The least of a quarter is free of what is about to be freed.
    let [early, late] = [1, 3].map(|index| *resident[index * quarter..][..quarter].iter().min().unwrap());
    println!(
        "{} rounds; host {early} to {late} KiB; device {device_at_first} to {device} MiB",
        resident.len()
    );
    assert!(late < early + 8 * 1024, "{resident:?}");
    assert!(device < device_at_first * 1.25, "{device_at_first} MiB became {device} MiB");
}

#[test]
fn the_scene_shows_on_wayland() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("wall.toml"), SCENE).unwrap();
    let on_wayland = |mut command: Command, arguments: &str| {
        command.args(arguments.split_whitespace()).current_dir(&folder).env("XDG_RUNTIME_DIR", folder.path());
        command.env("WAYLAND_DISPLAY", "weston").env("XDG_PICTURES_DIR", folder.path());
        command
    };
    let arguments =
        "--backend=headless-backend.so --use-pixman --no-config --debug --idle-time=0 --socket=weston";
    let _weston = Running::start(on_wayland(Command::new("weston"), arguments).stderr(Stdio::null()));
    eventually(|| require(folder.path().join("weston").exists(), "weston did not start"));
    succeeds(&mut on_wayland(glowworm(), "wall.toml --size 640x360 --frames 5 --validate"));

    let _viewer = Running::start(&mut on_wayland(glowworm(), "wall.toml --size 400x300"));
    eventually(|| {
        succeeds(&mut on_wayland(Command::new("weston-screenshooter"), ""));
        let mut files = fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path());
        let path = files.find(|path| path.extension().is_some_and(|it| it == "png")).unwrap();
        let screen = image::open(&path).unwrap().into_rgb8();
        fs::remove_file(path).unwrap();
        let wall = screen.pixels().filter(|pixel| pixel.0[1..] == [102, 51]).count();
        require(wall > 400 * 300 * 9 / 10, format!("{wall} pixels of the wall"))
    });
}
