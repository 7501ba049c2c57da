use super::*;
use crate::viewer::disk::Orphan;

pub(super) fn keeping(source: impl Into<PathBuf>, folder: &Path) -> Editor {
    started(Some(source.into()), LoadOptions::default(), Some(folder.join("recovery")))
}

pub(super) fn restored(folder: &Path) -> Editor {
    let mut editor = keeping("cube", folder);
    editor.run(Command::Restore(editor.orphans()[0].path.clone()));
    until(&mut editor, |editor| editor.orphans().is_empty());
    editor
}

fn recovery_files(folder: &Path) -> Vec<String> {
    let paths = folder.join("recovery").read_dir().into_iter().flatten().map(|entry| entry.unwrap().path());
    paths
        .filter(|it| it.extension() == Some("toml".as_ref()))
        .filter_map(|it| fs::read_to_string(it).ok())
        .collect()
}

#[test]
fn edits_are_offered_only_once_their_viewer_has_ended_and_are_saved_as_if_it_never_had() {
    let (folder, path, _) = on_disk();
    let (folder, edited) = (folder.path(), format!("{SCENE}enabled = false\n"));
    let (mut first, mut second) = (keeping(&path, folder), keeping(&path, folder));
    first.run(Command::Switch(0));
    second.run(Command::Add(Addition::Swarm));
    until(&mut first, |_| recovery_files(folder).len() == 2);
    assert_eq!(Orphan::all_in(&folder.join("recovery")), []);

    first.keeper().end();
    assert_eq!((text(&folder.join("scene-recovered-001.toml")), text(&path)), (edited.clone(), SCENE.into()));
    let mut late = keeping("cube", folder);
    let mut third = restored(folder);
    assert_eq!(third.name(), "scene.toml*");
    late.run(Command::Discard(late.orphans()[0].path.clone()));
    assert!(recovery_files(folder).contains(&edited));

    third.run(Command::Save);
    assert_eq!(text(&path), edited);
    until(&mut third, |_| matches!(&recovery_files(folder)[..], [only] if only.contains("swarms")));
}

#[test]
fn restored_edits_ask_before_they_replace_a_file_that_has_changed_and_outlive_one_that_is_gone() {
    let (folder, path, _) = on_disk();
    let mut editor = keeping(&path, folder.path());
    editor.run(Command::Switch(0));
    editor.keeper().end();
    fs::write(&path, format!("{SCENE}range = 3\n")).unwrap();
    let mut editor = restored(folder.path());
    editor.run(Command::Save);
    assert!(matches!(editor.dialog, Some(Dialog::Overwrite { .. })));
    editor.keeper().end();

    fs::remove_file(&path).unwrap();
    let editor = restored(folder.path());
    assert_eq!((editor.name(), editor.shown().lights[0].enabled), ("untitled*".into(), false));
    editor.keeper().keep(None);
    editor.keeper().end();
    assert_eq!(recovery_files(folder.path()), [""; 0]);
}

#[test]
fn a_restored_built_in_scene_needs_nothing_from_the_recovery_folder() {
    let folder = tempfile::tempdir().unwrap();
    let mut editor = keeping("cubes", folder.path());
    editor.run(Command::Switch(0));
    until(&mut editor, |_| recovery_files(folder.path()).len() == 1);
    // As a killed viewer leaves it: with no lock.
    let left = tempfile::tempdir().unwrap();
    let (own, copy) = (folder.path().join("recovery"), left.path().join("recovery"));
    for name in ["", "glowworm-assets/textures"] {
        fs::create_dir_all(copy.join(name)).unwrap();
        for file in own.join(name).read_dir().unwrap().flatten().filter(|it| it.path().is_file()) {
            // Where locks bar reading, the note is lost, which only costs the scene its name.
            fs::write(copy.join(name).join(file.file_name()), fs::read(file.path()).unwrap_or_default())
                .unwrap();
        }
    }
    let mut editor = restored(left.path());
    editor.write(&left.path().join("mine.toml"), Then::Stay);
    let saved = text(&left.path().join("mine.toml"));
    assert!(
        saved.contains("\"glowworm-assets/textures/crate.png") && saved.contains("enabled = false"),
        "{saved}"
    );
}
