//! The marks that show where lights are.

use glowworm::{Light, Picture, Scene, Swarm, Vec3};

use crate::equation::floor;
use crate::support::{Validated, pixel, plain, with};

fn with_gizmos(renderer: &mut Validated, scene: &Scene) -> Picture {
    renderer.render(scene, &with(plain(640, 360), |it| it.gizmos = true))
}

/// The width and height of what is not black.
fn extent(picture: &Picture) -> (usize, usize) {
    let size = picture.size();
    let columns = (0..size.x).filter(|&x| (0..size.y).any(|y| pixel(picture, x, y) != [0; 3])).count();
    (columns, (0..size.y).filter(|&y| (0..size.x).any(|x| pixel(picture, x, y) != [0; 3])).count())
}

#[test]
fn a_gizmo_has_its_lights_colour_and_kind_and_hides_behind_surfaces() {
    let mut renderer = Validated::new();
    // With no intensity the floor stays black, and only the gizmo shows.
    let only = |light: Light| {
        with(floor(), |it| {
            it.lights = vec![with(light, |it| (it.color, it.intensity) = (Vec3::new(1.0, 0.2, 0.0), 0.0))]
        })
    };

    let cube = with_gizmos(&mut renderer, &only(Light::point(Vec3::Y)));
    assert_eq!(pixel(&cube, 320, 180), [255, 51, 0]);
    assert!(matches!(extent(&cube), (width @ 6..12, height) if width == height));

    let cone = with_gizmos(&mut renderer, &only(Light::spot(Vec3::Y, Vec3::X)));
    assert_eq!((pixel(&cone, 326, 183), pixel(&cone, 314, 183)), ([255, 51, 0], [0; 3]));

    let (length, width) = extent(&with_gizmos(
        &mut renderer,
        &only(with(Light::directional(Vec3::X), |it| it.position = Vec3::Y)),
    ));
    assert!(length > 2 * width && width > 4, "an arrow of {length} by {width}");

    for hidden in [Light::point(Vec3::NEG_Y), with(Light::point(Vec3::Y), |it| it.enabled = false)] {
        assert_eq!(extent(&with_gizmos(&mut renderer, &only(hidden))), (0, 0));
    }
}

#[test]
fn many_gizmos_show_without_burying_the_scene() {
    let mut renderer = Validated::new();
    for count in [1000, 200_000] {
        let swarm = Swarm::new(count, Vec3::new(-1.0, 0.2, -0.6), Vec3::new(1.0, 0.5, 0.6));
        let scene = with(floor(), |it| {
            it.swarms.push(with(swarm, |it| (it.intensity, it.range) = (0.0, Some(0.01))))
        });
        let covered =
            with_gizmos(&mut renderer, &scene).pixels().iter().filter(|&&pixel| pixel != [0; 3]).count();
        assert!((1000..640 * 360 / 25).contains(&covered), "{count} lights cover {covered} pixels");
    }
}
