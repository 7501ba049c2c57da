use std::f32::consts::PI;

use glam::{UVec3, Vec2};

use super::recovery::{keeping, restored};
use super::*;
use crate::scene::{AreaShape, Degrees, Grid, Light, Shading, Strength};
use crate::viewer::state::aspects::{self, Unit};

/// 300 cd straight down, and none to the side.
const DOWNLIGHT: &str = "IESNA:LM-63-2002\nTILT=NONE\n1 -1 1 3 1 1 2 0 0 0\n1 1 10\n0 45 90\n0\n300 150 0\n";

fn dropped(editor: &mut Editor, path: &Path, pointed: Option<Entry>) {
    editor.run(Command::Dropped(path.into()));
    assert!(editor.landing_in().is_some());
    editor.run(Command::Land(pointed));
    until(editor, |editor| editor.fetches().is_empty());
}

fn peaks(editor: &Editor) -> Vec<Option<f32>> {
    editor.shown().lights.iter().map(|light| light.profile.as_ref().map(|it| it.peak_candela())).collect()
}

#[test]
fn a_dropped_profile_goes_to_the_light_under_the_pointer_or_else_to_the_selected_one() {
    let (folder, path, mut editor) = on_disk();
    let file = folder.path().join("down.IES");
    fs::write(&file, DOWNLIGHT).unwrap();
    dropped(&mut editor, &file, None);
    assert!(!editor.document.is_dirty() && editor.notices.current_remark().unwrap().0.contains("on a light"));
    editor.run(Command::Add(Addition::Light(LightKind::Directional)));
    dropped(&mut editor, &file, None);
    assert!(editor.notices.current_remark().unwrap().0.contains("directional"));

    editor.run(Command::Add(Addition::Light(LightKind::Area)));
    dropped(&mut editor, &file, Some(Entry::Light(0)));
    assert_eq!(
        (peaks(&editor), editor.document.entry()),
        (vec![Some(300.0), None, None], Some(Entry::Light(0)))
    );
    assert_eq!(editor.shown().lights[0].peak_intensity(Shading::Phong), 1.0);
    editor.run(Command::Undo);
    assert_eq!(peaks(&editor), [None; 3]);
    editor.run(Command::Select(Some(Entry::Light(2))));
    dropped(&mut editor, &file, None);
    assert_eq!(peaks(&editor), [None, None, Some(300.0)]);

    fs::write(&file, DOWNLIGHT.replace("300", "500")).unwrap();
    until(&mut editor, |editor| peaks(editor)[2] == Some(500.0));
    editor.run(Command::Save);
    assert!(text(&path).contains("profile = \"down.IES\""), "{}", text(&path));
    assert_eq!(Scene::load(&path).unwrap().scene.lights, editor.shown().lights);
}

#[test]
fn a_bad_profile_shows_its_line_and_changes_nothing() {
    let (folder, _, mut editor) = on_disk();
    let file = folder.path().join("bad.ies");
    fs::write(&file, DOWNLIGHT.replace("150", "bright")).unwrap();
    dropped(&mut editor, &file, Some(Entry::Light(0)));
    assert!(editor.notices.problem.as_ref().unwrap().contains("bad.ies:7"), "{:?}", editor.notices.problem);
    assert!(!editor.document.is_dirty() && !editor.document.can_undo() && editor.document.entry().is_none());
}

#[test]
fn every_value_of_a_luminaire_is_recovered_saved_and_undone() {
    let (folder, path, _) = on_disk();
    let [profile, slide] = ["down.ies", "leaves.png"].map(|name| folder.path().join(name));
    fs::write(&profile, DOWNLIGHT).unwrap();
    image::RgbImage::from_pixel(2, 2, image::Rgb([0, 200, 0])).save(&slide).unwrap();
    let mut editor = keeping(&path, folder.path());
    for addition in
        [Addition::Light(LightKind::Area), Addition::Light(LightKind::Directional), Addition::Swarm]
    {
        editor.run(Command::Add(addition));
    }
    editor.edit(|scene| {
        let [spot, panel, sun] = &mut scene.lights[..] else { panic!("a light is missing") };
        aspects::change_kind(spot, LightKind::Spot, 1.0, Shading::Phong);
        (spot.radius, spot.kelvin, spot.visible) = (0.1, Some(2700.0), true);
        spot.grid = Some(Grid { count: UVec3::new(2, 1, 3), step: Vec3::ONE });
        (panel.shape, panel.size, panel.roll) = (AreaShape::Disc, Vec2::new(2.0, 0.5), Degrees(-20.0));
        [(Unit::Candela, spot), (Unit::Lumens, panel), (Unit::Lux, sun)]
            .into_iter()
            .for_each(|(unit, light)| unit.convert(light, Shading::Phong));
        scene.swarms[0].visible = true;
    });
    editor.run(Command::Take(Wanted::Profile(0), profile));
    editor.run(Command::Take(Wanted::Slide(0), slide));
    until(&mut editor, |editor| editor.fetches().is_empty());
    // Each reading of a picture is another texture.
    let values = |scene: &Scene| {
        let slide = scene.lights[0].texture.as_ref().map(|it| it.texture.pixels.clone());
        let lights = scene.lights.iter().map(|light| Light { texture: None, ..light.clone() });
        (lights.collect::<Vec<_>>(), slide, scene.swarms.clone())
    };
    let edited = values(editor.document.scene());
    assert!(edited.0[0].profile.is_some() && edited.1.is_some());
    editor.keeper().end();

    let mut editor = restored(folder.path());
    assert_eq!(values(editor.document.scene()), edited);
    editor.run(Command::Save);
    assert_eq!(values(&Scene::load(&path).unwrap().scene), edited);
    [Command::Undo, Command::Save].into_iter().for_each(|command| editor.run(command));
    assert_eq!(Scene::load(&path).unwrap().scene.lights, [Light::point(Vec3::ZERO)], "{}", text(&path));
}

#[test]
fn a_light_is_as_bright_in_every_unit_and_as_every_kind() {
    let hard =
        Light { inner_angle: Degrees(60.0), outer_angle: Degrees(60.0), ..Light::spot(Vec3::Y, Vec3::X) };
    // A sphere, a cone of 60° and a Lambertian panel.
    for (light, steradians) in
        [(Light::point(Vec3::Y), 4.0 * PI), (hard, PI), (Light::area(Vec3::Y, Vec3::X), PI)]
    {
        let mut light = Light { intensity: 20.0, ..light };
        let mut is_in = |unit: Unit, expected: f32| {
            unit.convert(&mut light, Shading::Physical);
            assert!(
                Unit::of(&light).0 == unit && (Unit::of(&light).1 / expected - 1.0).abs() < 1e-3,
                "{light:?}"
            );
        };
        is_in(Unit::Lumens, 20.0 * PI * steradians);
        is_in(Unit::Intensity, 20.0);
        is_in(Unit::Candela, 20.0 * PI);
        let candela = Unit::of(&light).1;
        aspects::change_kind(&mut light, LightKind::Directional, 50.0, Shading::Physical);
        assert_eq!(light.strength, Some(Strength::Lux(candela)));
        aspects::change_kind(&mut light, LightKind::Area, 50.0, Shading::Physical);
        assert_eq!((light.strength, light.size), (Some(Strength::Candela(candela)), Vec2::splat(5.0)));
    }
    let needle = Light { outer_angle: Degrees(0.0), ..Light::spot(Vec3::Y, Vec3::X) };
    assert!(Unit::all_for(&needle, Shading::Phong).eq([Unit::Intensity, Unit::Candela]));
}

#[test]
fn a_light_that_had_its_profiles_candela_keeps_them_without_it() {
    let (folder, path, _) = on_disk();
    fs::write(folder.path().join("down.ies"), DOWNLIGHT).unwrap();
    fs::write(&path, format!("{SCENE}profile = \"down.ies\"\n")).unwrap();
    let mut editor = opened(&path);
    assert_eq!(Unit::of(&editor.shown().lights[0]), (Unit::Candela, 300.0));
    editor.edit(|scene| aspects::change_profile(&mut scene.lights[0], None, Shading::Phong));
    editor.run(Command::Save);
    assert_eq!(text(&path), format!("{SCENE}candela = 300\n"));
}
