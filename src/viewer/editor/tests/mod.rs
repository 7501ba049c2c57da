use std::fs;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::*;
use crate::import::LoadOptions;
use crate::scene::{LightKind, Ray};
use crate::viewer::state::{Addition, Entry};

mod animation;
mod building;
mod luminaires;
mod recovery;

const SCENE: &str = "# Mine.\n[[objects]]\nmesh = \"cube\"\n\n[[lights]]\ntype = \"point\"  # the lamp\n";

fn opened(source: impl Into<PathBuf>) -> Editor {
    opened_with(source, &[])
}

fn opened_with(source: impl Into<PathBuf>, settings: &[&str]) -> Editor {
    let settings = settings.iter().map(|setting| setting.parse().unwrap()).collect();
    let load = LoadOptions { settings, ..LoadOptions::default() };
    started(Some(source.into()), load, None)
}

fn started(source: Option<PathBuf>, load: LoadOptions, recovery: Option<PathBuf>) -> Editor {
    let setup = Setup { source, load, recovery, wake: Arc::new(|| {}), warn: |_| {} };
    let mut editor = Editor::new(setup, FrameOptions::default());
    until(&mut editor, Editor::has_scene);
    editor
}

fn on_disk() -> (tempfile::TempDir, PathBuf, Editor) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().canonicalize().unwrap().join("scene.toml");
    fs::write(&path, SCENE).unwrap();
    (folder, path.clone(), opened(path))
}

fn until(editor: &mut Editor, holds: impl Fn(&Editor) -> bool) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !holds(editor) {
        assert!(Instant::now() < deadline, "it never happened");
        editor.poll_files(Duration::ZERO).unwrap();
        std::thread::sleep(Duration::from_millis(5));
    }
}

fn text(path: &Path) -> String {
    fs::read_to_string(path).unwrap()
}

#[test]
fn solo_and_the_flashlight_are_neither_saved_nor_undone_until_they_are_kept() {
    let mut editor = opened("cubes");
    for command in [Command::Select(Some(Entry::Light(1))), Command::Solo, Command::Flashlight] {
        editor.run(command);
    }
    assert_eq!((editor.shown().light_count(), editor.document.scene().light_count()), (2, 3));
    assert!(!editor.document.is_dirty() && !editor.document.can_undo());
    let shown = editor.shown().clone();
    editor.run(Command::KeepPreview);
    assert_eq!((editor.document.scene(), editor.shown()), (&shown, &shown));
    editor.run(Command::Undo);
    assert!(!editor.document.is_dirty());
}

#[test]
fn quitting_a_changed_built_in_scene_asks_to_save_then_for_a_name_then_before_overwriting() {
    let (folder, path, _) = on_disk();
    let mut editor = opened("cubes");
    editor.run(Command::Add(Addition::Light(LightKind::Spot)));
    editor.run(Command::Quit);
    assert_eq!(editor.dialog, Some(Dialog::Unsaved(Then::Quit)));
    editor.save(Then::Quit);
    assert!(matches!(editor.dialog, Some(Dialog::SaveAs { error: None, .. })));
    editor.save_as(path.with_extension("").to_str().unwrap(), Then::Quit);
    assert_eq!(editor.dialog, Some(Dialog::Overwrite { path: path.clone(), then: Then::Quit }));
    editor.save_as(folder.path().join("gone/new").to_str().unwrap(), Then::Quit);
    assert!(matches!(editor.dialog, Some(Dialog::SaveAs { error: Some(_), .. })) && !editor.requests.exit);

    editor.save_as(folder.path().join("new").to_str().unwrap(), Then::Quit);
    assert!(editor.requests.exit && text(&path) == SCENE);
    assert_eq!(
        Scene::load(folder.path().join("new.toml")).unwrap().scene.lights,
        editor.document.scene().lights
    );
}

#[test]
fn saving_asks_before_it_replaces_what_was_changed_on_disk() {
    let (_folder, path, mut editor) = on_disk();
    editor.run(Command::Switch(0));
    let theirs = format!("{SCENE}intensity = 5\n");
    fs::write(&path, &theirs).unwrap();
    until(&mut editor, Editor::has_conflict);
    editor.resolve_conflict(true);
    editor.run(Command::Save);
    assert!(matches!(editor.dialog, Some(Dialog::Overwrite { .. })) && text(&path) == theirs);
    editor.write(&path, Then::Stay);
    assert_eq!(text(&path), format!("{SCENE}enabled = false\n"));
}

#[test]
fn a_reload_keeps_the_view_and_a_missing_model_is_waited_for() {
    let (folder, path, mut editor) = on_disk();
    let view = editor.navigator.camera();
    fs::write(&path, SCENE.replace("cube", "wall.obj")).unwrap();
    until(&mut editor, |editor| editor.notices.problem.is_some());
    assert_eq!(editor.shown().triangle_count(), 12);
    fs::write(folder.path().join("wall.obj"), "v 0 0 0\nv 9 0 0\nv 0 9 0\nf 1 2 3\n").unwrap();
    until(&mut editor, |editor| editor.shown().triangle_count() == 1);
    assert_eq!((editor.navigator.camera(), editor.notices.problem), (view, None));
}

#[test]
fn opening_another_scene_asks_first_and_a_failure_keeps_the_edits() {
    let (folder, _, mut editor) = on_disk();
    editor.run(Command::Switch(0));
    let missing = folder.path().join("missing.toml");
    editor.run(Command::Take(Wanted::Scene, missing.clone()));
    assert_eq!(editor.dialog, Some(Dialog::Unsaved(Then::Open(missing.clone()))));
    editor.proceed(Then::Open(missing));
    until(&mut editor, |editor| editor.notices.problem.is_some());
    assert_eq!(editor.name(), "scene.toml*");
    editor.proceed(Then::Open("cubes".into()));
    until(&mut editor, |editor| editor.name() == "cubes");
}

#[test]
fn a_setting_survives_a_reload_but_not_another_scene() {
    let (_folder, path, _) = on_disk();
    let mut editor = opened_with(&path, &["lights.0.intensity=7"]);
    assert!(!editor.document.is_dirty());
    fs::write(&path, format!("{SCENE}intensity = 2\nrange = 5\n")).unwrap();
    until(&mut editor, |editor| editor.shown().lights[0].range.is_some());
    assert_eq!(editor.shown().lights[0].intensity, 7.0);
    editor.run(Command::Take(Wanted::Scene, "cubes".into()));
    until(&mut editor, |editor| editor.name() == "cubes");
    assert_eq!(editor.shown().lights, Scene::load("cubes").unwrap().scene.lights);
}

#[test]
fn a_setting_reaches_the_users_file_only_after_two_questions_and_then_ends() {
    let (_folder, path, _) = on_disk();
    let mut editor = opened_with(&path, &["lights.0.intensity=7"]);
    editor.run(Command::Switch(0));
    editor.run(Command::Save);
    let Some(Dialog::SaveAs { path: offered, error: Some(note), .. }) = editor.dialog.clone() else {
        panic!("nothing was asked")
    };
    assert!(offered.ends_with("scene-changed.toml") && note.ends_with("--set lights.0.intensity=7"));
    editor.save_as(path.to_str().unwrap(), Then::Stay);
    assert!(matches!(editor.dialog, Some(Dialog::Overwrite { .. })) && text(&path) == SCENE);
    editor.write(&path, Then::Stay);
    assert_eq!(text(&path), format!("{SCENE}enabled = false\nintensity = 7\n"));
    fs::write(&path, format!("{SCENE}intensity = 2\n")).unwrap();
    until(&mut editor, |editor| editor.shown().lights[0].intensity == 2.0);
}

#[test]
fn a_light_error_from_the_command_line_is_drawn_with_but_never_saved() {
    let mut editor = opened("cubes");
    editor.preview.overrides.light_error = Some(8.0);
    [Command::Flashlight, Command::KeepPreview].into_iter().for_each(|command| editor.run(command));
    assert_eq!((editor.shown().render.light_error, editor.document.scene().render.light_error), (8.0, 1.0));
}

#[test]
fn switching_shadows_on_shows_them_only_once_their_trees_are_built() {
    let (folder, path, _) = on_disk();
    let strip = (0..60_000).map(|x| format!("v {x} 0 0\nv {x} 1 0\nv {x} 0 1\nf -1 -2 -3\n"));
    fs::write(folder.path().join("strip.obj"), strip.collect::<String>()).unwrap();
    fs::write(&path, SCENE.replace("cube", "strip.obj")).unwrap();
    let mut editor = opened(path);
    let mesh = editor.shown().objects[0].model.parts[0].mesh.clone();
    editor.inspect(Ray::through(&editor.eye(), glam::Vec2::splat(0.5)));
    assert!(!mesh.has_bvh());
    editor.edit(|scene| scene.render.shadows = true);
    editor.settle();
    assert_eq!(editor.shown().render.shadows, editor.trees.progress().is_none());
    until(&mut editor, |editor| editor.shown().render.shadows);
    assert!(mesh.has_bvh() && editor.trees.progress().is_none());
}

#[test]
fn a_light_is_let_out_of_one_material_of_a_model_in_one_step() {
    let (folder, path, _) = on_disk();
    let bulb = "usemtl glass\nv 1 1 1\nv 1 -1 -1\nv -1 1 -1\nv -1 -1 1\nf 1 2 3\nf 1 3 4\nf 1 4 2\nf 2 4 3\n";
    let table = "usemtl wood\nv -9 -2 9\nv 9 -2 9\nv 0 -2 -9\nf 5 6 7\n";
    fs::write(folder.path().join("lamp.obj"), format!("mtllib lamp.mtl\n{bulb}{table}")).unwrap();
    fs::write(folder.path().join("lamp.mtl"), "newmtl glass\nKd 1 1 1\nnewmtl wood\nKd 1 0 0\n").unwrap();
    fs::write(&path, SCENE.replace("cube", "lamp.obj") + "[render]\nshadows = true\n").unwrap();
    let mut editor = opened(&path);
    assert!(editor.moment().enclosure(0).is_some());

    [Command::LetOut(0), Command::Save].into_iter().for_each(|command| editor.run(command));
    assert_eq!(editor.moment().enclosure(0), None);
    let saved = Scene::load(&path).unwrap().scene;
    assert!(saved.meshes_without_bvhs().is_empty(), "loading builds them");
    let materials = MaterialRef::all(&saved).into_iter().filter_map(|it| it.get(&saved));
    assert_eq!(materials.filter(|it| !it.casts_shadows).map(|it| it.name).collect::<Vec<_>>(), ["glass"]);
    assert!(saved.objects[0].casts_shadows);
    editor.run(Command::Undo);
    assert!(editor.moment().enclosure(0).is_some() && !editor.document.can_undo());
}
