//! Each teaching scene shows its one idea.

use glowworm::{Attenuation, Degrees, LightKind, Scene, Shading, Vec3};

use crate::support::{difference, plain, with_renderer};

#[test]
fn each_lesson_changes_plainly_without_its_idea() {
    let without: [fn(&mut Scene); 9] = [
        |it| it.ambient.intensity = 0.0,
        |it| it.materials.iter_mut().for_each(|material| material.diffuse = Vec3::ZERO),
        |it| it.materials.iter_mut().for_each(|material| material.specular = Vec3::ZERO),
        |it| it.lights[0].attenuation = Attenuation { constant: 1.0, linear: 0.0, quadratic: 0.0 },
        |it| it.lights.iter_mut().for_each(|light| light.outer_angle = Degrees(180.0)),
        |it| it.lights[0].kind = LightKind::Point,
        |it| it.render.shadows = false,
        |it| it.render.shading = Shading::Phong,
        |it| it.lights.truncate(1),
    ];
    let names: Vec<_> = Scene::built_in_names().filter(|name| name.starts_with("lesson")).collect();
    assert_eq!(names.len(), without.len());
    with_renderer(|renderer| {
        for (name, take_away) in names.into_iter().zip(without) {
            let mut scene = Scene::built_in(name).unwrap();
            let whole = renderer.render(&scene, &plain(96, 54)).unwrap();
            take_away(&mut scene);
            let lacking = renderer.render(&scene, &plain(96, 54)).unwrap();
            let changed =
                whole.pixels().iter().zip(lacking.pixels()).filter(|(a, b)| difference(*a, *b).1 > 30);
            assert!(changed.count() > 96 * 54 / 100, "{name}");
        }
    });
}
