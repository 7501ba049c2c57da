//! The marks that show where lights are.

use glowworm::{AreaShape, Camera, Degrees, Grid, Light, Picture, Profile, Scene, Swarm, UVec3, Vec2, Vec3};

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

/// From above, where 100 pixels are one unit. With no intensity the floor stays black.
fn in_plan(renderer: &mut Validated, light: Light) -> Picture {
    let mut scene = floor();
    scene.camera = scene.camera.map(|camera: Camera| with(camera, |it| it.height = Some(3.6)));
    scene.lights.push(with(light, |it| (it.intensity, it.strength) = (0.0, None)));
    with_gizmos(renderer, &scene)
}

#[track_caller]
fn spans(picture: &Picture, [width, height]: [usize; 2]) {
    let found = extent(picture);
    // The lines have a width.
    assert!((width..width + 5).contains(&found.0) && (height..height + 5).contains(&found.1), "{found:?}");
}

#[test]
fn balls_and_panels_are_outlined_at_their_true_size_and_a_panel_is_crossed_out_from_behind() {
    let mut renderer = Validated::new();
    spans(&in_plan(&mut renderer, with(Light::point(Vec3::Y), |it| it.radius = 0.5)), [100, 100]);
    let panel = |way| with(Light::area(Vec3::Y, way), |it| it.size = Vec2::new(2.0, 1.0));
    let [front, back] = [Vec3::Y, Vec3::NEG_Y].map(|way| in_plan(&mut renderer, panel(way)));
    let shows = |picture: &Picture, x, y| pixel(picture, x, y) != [0; 3];
    spans(&front, [200, 100]);
    assert!(shows(&front, 419, 229) && !shows(&front, 370, 205) && shows(&back, 370, 205));

    let rolled = with(panel(Vec3::Y), |it| (it.shape, it.roll) = (AreaShape::Disc, Degrees(90.0)));
    let disc = in_plan(&mut renderer, rolled);
    spans(&disc, [100, 200]);
    assert!(!shows(&disc, 369, 279));
    spans(&in_plan(&mut renderer, with(panel(Vec3::Y), |it| it.position.y = 0.0)), [200, 100]);
    assert_eq!(extent(&in_plan(&mut renderer, with(panel(Vec3::NEG_Y), |it| it.position.y = -0.5))), (0, 0));

    let grid = Some(Grid { count: UVec3::new(2, 1, 2), step: Vec3::new(-1.5, 0.0, 0.8) });
    spans(&in_plan(&mut renderer, with(panel(Vec3::Y), |it| it.grid = grid)), [350, 180]);
}

#[test]
fn a_profiles_web_reaches_as_far_as_its_candela_each_way() {
    // Level with the light: all of its peak towards horizontal 0°, half towards 90°, and none the other ways.
    let table =
        "TILT=NONE\n1 -1 1 3 4 1 2 0 0 0\n1 1 10\n0 90 180\n0 90 180 270\n0 100 0\n0 50 0\n0 0 0\n0 0 0\n";
    let profile = Profile::from_bytes(table.as_bytes()).unwrap();
    let picture = in_plan(&mut Validated::new(), Light::luminaire(Vec3::Y, Vec3::NEG_Y, profile));
    let reach = |x: i32, y: i32| {
        (0..100)
            .rfind(|far| pixel(&picture, (320 + x * far) as u32, (180 + y * far) as u32) != [0; 3])
            .unwrap()
    };
    let [east, north, west, south] = [reach(1, 0), reach(0, -1), reach(-1, 0), reach(0, 1)];
    assert!(
        east > 30 && (2 * north - east).abs() <= 4 && west.max(south) < 7,
        "{east} {north} {west} {south}"
    );
}

#[test]
fn a_grid_too_large_to_mark_in_full_is_marked_all_over() {
    // Every 128th light of it would be one column.
    let grid = Some(Grid { count: UVec3::new(128, 1, 2048), step: Vec3::new(0.02, 0.0, 0.001) });
    let light = with(Light::point(Vec3::new(-1.0, 1.0, -1.0)), |it| (it.grid, it.range) = (grid, Some(0.01)));
    let (width, height) = extent(&in_plan(&mut Validated::new(), light));
    assert!(width > 245 && height > 195, "{width} by {height}");
}
