use glam::Vec2;

use super::*;
use crate::scene::{Shape, UpAxis};
use crate::viewer::state::ObjectRef;

/// Two units along Z, and away from its origin.
const POST: &str = "v 10 0 0\nv 11 0 0\nv 10 0.5 2\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\n";

fn finished(editor: &mut Editor, command: Command) {
    editor.run(command);
    until(editor, |editor| editor.fetches().is_empty());
    assert_eq!(editor.notices.problem, None);
}

fn tangents(scene: &Scene) -> Vec<[i16; 4]> {
    scene.objects[1].model.parts[0].mesh.vertices.iter().map(|vertex| vertex.tangent).collect()
}

#[test]
fn a_dropped_model_is_stood_upright_textured_followed_on_disk_and_saved_as_shown() {
    let folder = tempfile::tempdir().unwrap();
    let [model, picture, path] = ["post.obj", "bumps.png", "mine.toml"].map(|name| folder.path().join(name));
    fs::write(&model, POST).unwrap();
    image::RgbImage::from_pixel(2, 2, image::Rgb([128, 160, 250])).save(&picture).unwrap();
    let mut editor = started(None, LoadOptions::default(), None);
    let view = editor.navigator.camera();
    let height = |editor: &Editor| editor.shown().objects[1].bounds().map(|it| [it.min.y, it.max.y]).unwrap();
    for command in [Command::AddFloor, Command::Dropped(model.clone())] {
        finished(&mut editor, command);
    }
    assert_eq!(height(&editor), [0.0, 0.5]);
    finished(&mut editor, Command::Upright(UpAxis::Z));
    assert_eq!(height(&editor), [0.0, 2.0]);

    finished(&mut editor, Command::Dropped(picture.clone()));
    let normal = TextureSlot::all().find(|slot| slot.name() == "Normal").unwrap();
    finished(&mut editor, Command::Take(Wanted::Texture(MaterialRef::Named(0), normal), picture));
    assert_ne!(tangents(editor.shown())[0], [0; 4]);
    fs::write(&model, POST.replace("0.5 2", "0.5 3")).unwrap();
    until(&mut editor, |editor| height(editor) == [0.0, 3.0] && editor.fetches().is_empty());

    editor.write(&path, Then::Stay);
    let (saved, text) = (Scene::load(&path).unwrap().scene, text(&path));
    assert!(text.contains("\ntexture = \"bumps.png\"") && text.contains("up = \"z\""), "{text}");
    assert_eq!((saved.bounds(), tangents(&saved)), (editor.shown().bounds(), tangents(editor.shown())));
    assert!(saved.render.shadows && saved.camera == Some(view) && !editor.document.is_dirty());
}

#[test]
fn the_first_save_of_a_model_keeps_the_view_and_later_ones_leave_it() {
    let folder = tempfile::tempdir().unwrap();
    let [model, path] = ["post.obj", "post.toml"].map(|name| folder.path().join(name));
    fs::write(&model, POST).unwrap();
    let mut editor = opened(model);
    editor.navigator.orbit(Vec2::ONE);
    let view = editor.navigator.camera();
    editor.write(&path, Then::Stay);
    editor.navigator.orbit(Vec2::ONE);
    [Command::Switch(0), Command::Save].into_iter().for_each(|command| editor.run(command));
    assert_eq!(Scene::load(&path).unwrap().scene.camera, Some(view));
}

#[test]
fn surveyed_models_keep_their_true_places() {
    let folder = tempfile::tempdir().unwrap();
    let mut editor = started(None, LoadOptions::default(), None);
    for x in [500_000.25, 500_002.25] {
        let tile = folder.path().join(format!("{x}.obj"));
        let corners = format!("v {x} 80 -5400000\nv {} 80 -5400000\nv {x} 80 -5400002\nf 1 2 3\n", x + 2.0);
        fs::write(&tile, corners).unwrap();
        finished(&mut editor, Command::Dropped(tile));
    }
    let [min, max] = editor.shown().true_bounds().unwrap();
    assert_eq!([min.x, max.x, min.z], [500_000.25, 500_004.25, -5_400_002.0]);
    assert!(
        editor.shown().objects.iter().all(|it| it.loose_bounds().unwrap().touches(&editor.eye().planes()))
    );
}

#[test]
fn the_grid_is_only_drawn_and_undoing_a_deletion_selects_the_object_again() {
    let mut editor = started(None, LoadOptions::default(), None);
    for command in [Command::AddShape(Shape::Cube), Command::Duplicate, Command::Delete, Command::Undo] {
        editor.run(command);
    }
    assert_eq!(editor.document.object(), Some(ObjectRef::Whole(1)));
    let places: Vec<_> = editor.shown().objects.iter().map(|object| object.position).collect();
    assert_eq!(places, [Vec3::Y * 0.5, Vec3::new(1.5, 0.5, 0.0)]);
    assert_eq!(editor.drawn().objects.len(), 3);
    editor.run(Command::Panels);
    assert_eq!(editor.drawn(), editor.document.scene());
}
