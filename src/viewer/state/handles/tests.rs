use glam::{UVec2, UVec3, Vec2, Vec3};

use super::grips::AIM_LENGTH;
use super::*;
use crate::render::{FrameOptions, arrow_position};
use crate::scene::{AreaShape, Camera, Degrees, Grid, Light, Model, Motion, Object, Scene, Seconds, Swarm};
use crate::viewer::state::{Entry, Lens, ObjectRef, Selection};

const MIDDLE: Vec2 = Vec2::splat(500.0);

/// From 5 away, 100 points are one unit.
fn looking_at(light: Light) -> (Scene, Lens) {
    let camera = Camera { fov: Degrees(90.0), ..Camera::new(Vec3::Z * 5.0, Vec3::ZERO) };
    let scene = Scene { camera: Some(camera), lights: vec![light], ..Scene::default() };
    (scene, Lens { eye: camera.eye(None, 1.0), size: MIDDLE * 2.0 })
}

fn held(entry: Entry, scene: &Scene, at: Vec2, lens: &Lens) -> Drag {
    let handles = Handles::of(entry, scene, None, Seconds(0.0), lens).unwrap();
    Drag::begin(Selection::Entry(entry), &handles, handles.grip_under(at, lens).unwrap(), at, [scene; 2])
}

fn dragged((mut scene, lens): (Scene, Lens), from: Vec2, by: Vec2) -> Light {
    let met = scene.cast(lens.ray(from + by)).map(|hit| hit.surface.position);
    held(Entry::Light(0), &scene, from, &lens).apply(&mut scene, from + by, met, None, &lens);
    scene.lights.remove(0)
}

/// Drags the handle at the point `from` of the world to the point `to`.
fn reshaped(
    mut object: Object,
    tool: Tool,
    camera: Camera,
    [from, to]: [Vec3; 2],
    step: Option<f32>,
) -> Object {
    let lens = Lens { eye: camera.eye(None, 1.0), size: MIDDLE * 2.0 };
    let (chosen, unit) = (ObjectRef::Whole(0), 56.0 * lens.grain(Vec3::ZERO));
    let [from, to] = [from, to].map(|point| lens.project(point * unit).unwrap());
    object.position = Vec3::ZERO;
    let mut scene = Scene { objects: vec![object], ..Scene::default() };
    let handles = Handles::of_object(chosen, &scene, tool, &lens).unwrap();
    let grip = handles.grip_under(from, &lens).unwrap();
    Drag::begin(Selection::Object(chosen), &handles, grip, from, [&scene; 2])
        .apply(&mut scene, to, None, step, &lens);
    let mut object = scene.objects.remove(0);
    object.position /= unit;
    object
}

#[test]
fn an_objects_handles_follow_the_pointer_with_and_without_perspective() {
    let perspective = Camera::new(Vec3::new(3.0, 4.0, 5.0), Vec3::ZERO);
    for camera in [perspective, Camera { height: Some(7.0), ..perspective }] {
        let after = |tool, way| reshaped(Object::new(Model::cube()), tool, camera, way, None);
        let slid = after(Tool::Move, [Vec3::ZERO, Vec3::new(2.0, 0.0, -3.0)]).position;
        assert!(slid.abs_diff_eq(Vec3::new(2.0, 0.0, -3.0), 0.02) && slid.y == 0.0, "{slid}");
        assert!(after(Tool::Move, [Vec3::Y, Vec3::Y * 3.0]).position.abs_diff_eq(Vec3::Y * 2.0, 0.02));
        assert_eq!(after(Tool::Scale, [Vec3::X, Vec3::X * 2.5]).scale, Vec3::new(2.5, 1.0, 1.0));
        let between = Vec3::new(1.0, 0.0, 1.0).normalize();
        let turned = after(Tool::Turn, [between, between.rotate_y(130_f32.to_radians())]);
        assert_eq!((turned.rotation, turned.position), (Vec3::Y * 130.0, Vec3::ZERO));
    }
}

#[test]
fn a_ring_turns_about_the_scenes_axis_whatever_the_rotation_was() {
    let (camera, mut random) = (Camera::new(Vec3::X * 5.0, Vec3::ZERO), fastrand::Rng::with_seed(1));
    let between = Vec3::new(0.0, 1.0, 1.0).normalize();
    for _ in 0..200 {
        let rotation = Vec3::from([(); 3].map(|()| f32::from(random.i8(-4..=4)) * 45.0));
        let before = Object { rotation, ..Object::new(Model::cube()) };
        // 50° keeps to the nearest 15.
        let way = [between, between.rotate_x(50_f32.to_radians())];
        let after = reshaped(before.clone(), Tool::Turn, camera, way, Some(1.0));
        let expected = glam::Affine3A::from_rotation_x(45_f32.to_radians()) * before.transform();
        assert!(after.transform().abs_diff_eq(expected, 1e-4), "{rotation} became {}", after.rotation);
    }
}

#[test]
fn a_side_of_a_swarms_box_moves_alone_and_stops_at_the_opposite_one() {
    let (mut scene, lens) = looking_at(Light::point(Vec3::ZERO));
    scene.swarms.push(Swarm::new(9, Vec3::splat(-2.0), Vec3::splat(2.0)));
    let drag = held(Entry::Swarm(0), &scene, MIDDLE - Vec2::X * 200.0, &lens);
    for (x, expected) in [(-300.0, -3.0), (400.0, 2.0)] {
        drag.apply(&mut scene, MIDDLE + Vec2::X * x, None, None, &lens);
        assert_eq!(
            (scene.swarms[0].min, scene.swarms[0].max),
            (Vec3::new(expected, -2.0, -2.0), Vec3::splat(2.0))
        );
    }
}

#[test]
fn a_spot_that_keeps_its_aim_turns_as_it_is_moved() {
    let (mut scene, lens) = looking_at(Light::spot(Vec3::ZERO, Vec3::NEG_Y));
    let mut drag = held(Entry::Light(0), &scene, MIDDLE, &lens);
    drag.aim = Some(Vec3::NEG_Y * 4.0);
    drag.apply(&mut scene, MIDDLE + Vec2::X * 300.0, None, None, &lens);
    assert_eq!(scene.lights[0].direction, Vec3::new(-0.6, -0.8, 0.0));
}

#[test]
fn the_middle_follows_the_pointer_and_an_axis_keeps_to_its_line() {
    let (point, by) = (|| looking_at(Light::point(Vec3::ZERO)), Vec2::new(100.0, -20.0));
    assert_eq!(dragged(point(), MIDDLE + 3.0, by).position, Vec3::new(1.0, 0.2, 0.0));
    let along_x = dragged(point(), MIDDLE + Vec2::X * 50.0, by).position;
    assert!((along_x.x - 1.0).abs() < 0.01 && along_x.with_x(0.0) == Vec3::ZERO, "{along_x}");
}

#[test]
fn an_orbiting_light_takes_its_orbit_along() {
    let orbit = |center| Some(Motion::Orbit { center, radius: 1.0, period: Seconds(1.0) });
    let scene = looking_at(Light { motion: orbit(Vec3::ZERO), ..Light::point(Vec3::ZERO) });
    assert_eq!(dragged(scene, MIDDLE + Vec2::X * 100.0, Vec2::Y * 100.0).motion, orbit(Vec3::NEG_Y));
}

#[test]
fn a_spot_is_aimed_at_the_surface_under_the_pointer() {
    let (mut scene, lens) = looking_at(Light::spot(Vec3::ZERO, Vec3::NEG_Y));
    scene.objects.push(Object { position: Vec3::NEG_Z * 3.0, ..Object::new(Model::cube()) });
    let tip = Vec2::Y * AIM_LENGTH;
    assert_eq!(dragged((scene, lens), MIDDLE + tip, -tip).direction, Vec3::NEG_Z);
}

#[test]
fn a_suns_arrow_swings_around_the_scene() {
    let (scene, lens) = looking_at(Light::directional(Vec3::NEG_Y));
    let arrow = lens.project(arrow_position(&scene.lights[0], &scene, None)).unwrap();
    let to_the_left = MIDDLE - Vec2::X * arrow.distance(MIDDLE);
    assert!(dragged((scene, lens), arrow, to_the_left - arrow).direction.abs_diff_eq(Vec3::X, 2e-3));
    let inwards = dragged(looking_at(Light::directional(Vec3::NEG_Y)), arrow, Vec2::Y * 250.0);
    assert_eq!(inwards.direction, Vec3::new(0.0, -707.0, -707.0) / 1e3);
}

#[test]
fn a_gizmo_behind_a_wall_is_not_picked() {
    let (mut scene, lens) = looking_at(Light::point(Vec3::ZERO));
    let options = FrameOptions { size: UVec2::splat(1000), ..FrameOptions::default() };
    assert_eq!(gizmo_under(MIDDLE + 5.0, Pick::Drawn, &scene, None, &options, &lens), Some(Entry::Light(0)));
    scene.objects.push(Object { position: Vec3::Z * 2.0, ..Object::new(Model::cube()) });
    assert_eq!(gizmo_under(MIDDLE + 5.0, Pick::Drawn, &scene, None, &options, &lens), None);
}

fn handle(wanted: Grip, (scene, lens): &(Scene, Lens)) -> Vec2 {
    let handles = Handles::of(Entry::Light(0), scene, None, Seconds(0.0), lens).unwrap();
    lens.project(handles.grips.iter().find(|(grip, _)| *grip == wanted).unwrap().1).unwrap()
}

#[test]
fn a_balls_handle_is_on_its_outline_and_takes_its_radius_down_to_nothing() {
    let ball = |radius| looking_at(Light { radius, ..Light::point(Vec3::ZERO) });
    let arm = handle(Grip::Radius, &ball(1.0)) - MIDDLE;
    assert!((arm.length() - 100.0).abs() < 0.01);
    assert_eq!([0.5, -3.0].map(|by| dragged(ball(1.0), MIDDLE + arm, arm * by).radius), [1.5, 0.0]);
    let grown = dragged(ball(0.0), handle(Grip::Radius, &ball(0.0)), arm / 4.0);
    assert_eq!(grown, Light { radius: 0.25, ..Light::point(Vec3::ZERO) });
}

#[test]
fn a_panels_edges_and_its_roll_follow_the_pointer() {
    let light = Light { size: Vec2::new(4.0, 2.0), ..Light::area(Vec3::ZERO, Vec3::NEG_Z) };
    let after = |from: Vec2, by: Vec2| dragged(looking_at(light.clone()), MIDDLE + from, by);
    let sized = |x, y| Light { size: Vec2::new(x, y), ..light.clone() };
    assert_eq!(after(Vec2::X * 200.0, Vec2::X * 50.0), sized(5.0, 2.0));
    assert_eq!(after(Vec2::X * -200.0, Vec2::X * 50.0), sized(3.0, 2.0));
    assert_eq!(after(Vec2::Y * 100.0, Vec2::Y * 25.0), sized(4.0, 2.5));
    assert!((0.005..0.02).contains(&after(Vec2::Y * 100.0, Vec2::Y * -400.0).size.y));
    // Seen from behind, right-handed is clockwise, which is how a window's angles run.
    let arm = handle(Grip::Roll, &looking_at(light.clone())) - MIDDLE;
    let rolled = after(arm, Vec2::from_angle(40_f32.to_radians()).rotate(arm) - arm);
    assert_eq!(rolled, Light { roll: Degrees(40.0), ..light.clone() });
}

#[test]
fn a_panel_is_picked_by_its_outline_in_every_copy_and_by_its_inside_only_if_that_shows() {
    let grid = Some(Grid { count: UVec3::new(1, 2, 1), step: Vec3::Y * 3.0 });
    let panel = Light { size: Vec2::new(4.0, 2.0), grid, ..Light::area(Vec3::ZERO, Vec3::NEG_Z) };
    let options = FrameOptions { size: UVec2::splat(1000), ..FrameOptions::default() };
    let picked = |light: &Light, pick| {
        let (scene, lens) = looking_at(light.clone());
        let places = [(198.0, 50.0), (198.0, -300.0), (180.0, 80.0), (100.0, 20.0), (220.0, 0.0)];
        places.map(|at| gizmo_under(MIDDLE + Vec2::from(at), pick, &scene, None, &options, &lens).is_some())
    };
    assert_eq!(picked(&panel, Pick::Drawn), [true, true, false, false, false]);
    assert_eq!(picked(&panel, Pick::Whole), [true, true, true, true, false]);
    let disc = Light { shape: AreaShape::Disc, visible: true, ..panel };
    assert_eq!(picked(&disc, Pick::Drawn), [false, true, false, true, false]);
}
