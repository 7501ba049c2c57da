//! However the viewer is ended, its edits are there at the next start.

use std::fs;
use std::process::Command;

use crate::desktop::{Desktop, Viewer};
use crate::wall::*;
use crate::{eventually, require, succeeds};

const EDITED: Lights = Lights { sky: 0.0, ..AS_WRITTEN };
/// In the banner that offers the edits.
const BANNER: [u32; 2] = [550, 45];
const RESTORE: [u32; 2] = [752, 85];

fn edited_text() -> String {
    format!("{SCENE}enabled = false\n")
}

fn with_an_edit(desktop: &Desktop) -> Viewer<'_> {
    desktop.write("wall.toml", SCENE);
    // Signals that are ignored for the tests, as under `nohup`, would be for the viewer too.
    let own = desktop.command("wall.toml --size 800x600 --msaa 1");
    let mut command = Command::new("env");
    command.arg("--default-signal").arg(own.get_program()).args(own.get_args()).current_dir(desktop.path(""));
    for (name, value) in own.get_envs() {
        match value {
            Some(value) => command.env(name, value),
            None => command.env_remove(name),
        };
    }
    let viewer = desktop.start(&mut command);
    viewer.shows(SPOT, AS_WRITTEN.color());
    viewer.act("key 2");
    viewer.shows(SPOT, EDITED.color());
    viewer
}

fn signal(mut viewer: Viewer, name: &str) {
    succeeds(Command::new("sh").arg("-c").arg(format!("kill -{name} {}", viewer.process.0.id())));
    eventually(|| require(viewer.process.has_ended(), "it is still running"));
}

fn recovery_files(desktop: &Desktop) -> Vec<String> {
    let paths = desktop.path("recovery").read_dir().into_iter().flatten().map(|entry| entry.unwrap().path());
    let scenes = paths.filter(|path| path.extension().is_some_and(|it| it == "toml"));
    scenes.filter_map(|path| fs::read_to_string(path).ok()).collect()
}

fn says_where_the_edits_are(desktop: &Desktop) {
    let told = desktop.read("stderr");
    let path = told.lines().find_map(|line| line.split_once("the unsaved edits are in ")).expect(&told).1;
    assert_eq!(fs::read_to_string(path).unwrap(), edited_text());
}

/// Even from another scene.
fn restores_them(desktop: &Desktop) {
    assert_eq!(desktop.read("wall.toml"), SCENE);
    let viewer = desktop.view("cube");
    viewer.shows(BANNER, PANEL_COLOR);
    viewer.click(RESTORE);
    viewer.is_titled("wall.toml*");
    viewer.shows(SPOT, EDITED.color());
    viewer.act("key ctrl+s");
    viewer.is_titled("wall.toml");
    viewer.quit();
    assert_eq!((desktop.read("wall.toml"), recovery_files(desktop)), (edited_text(), Vec::new()));
}

#[test]
fn after_sigterm_ctrl_c_or_a_closed_terminal() {
    for name in ["TERM", "INT", "HUP"] {
        let desktop = Desktop::new();
        signal(with_an_edit(&desktop), name);
        says_where_the_edits_are(&desktop);
        restores_them(&desktop);
    }
}

#[test]
fn after_sigkill() {
    let desktop = Desktop::new();
    let viewer = with_an_edit(&desktop);
    eventually(|| require(recovery_files(&desktop) == [edited_text()], "there is no recovery file"));
    signal(viewer, "KILL");
    restores_them(&desktop);
}

#[test]
fn after_the_display_is_lost() {
    let desktop = Desktop::new();
    let mut process = with_an_edit(&desktop).process;
    let desktop = desktop.restarted();
    eventually(|| require(process.has_ended(), "it is still running"));
    says_where_the_edits_are(&desktop);
    restores_them(&desktop);
}

#[test]
fn after_f5_and_a_change_on_disk_undo_still_has_them() {
    let desktop = Desktop::new();
    let viewer = with_an_edit(&desktop);
    viewer.act("key F5");
    viewer.shows(SPOT, AS_WRITTEN.color());
    desktop.write("wall.toml", &SCENE.replace("0.2", "0.6"));
    viewer.shows(SPOT, Lights { ambient: 0.6, ..AS_WRITTEN }.color());
    viewer.act("key ctrl+z ctrl+z");
    viewer.shows(SPOT, EDITED.color());
    viewer.is_titled("wall.toml*");
    signal(viewer, "TERM");
    says_where_the_edits_are(&desktop);
}
