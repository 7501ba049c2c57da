//! Photometric profiles and slides, on the device.

use std::f64::consts::PI;
use std::path::Path;
use std::sync::Arc;

use glam::{DQuat, DVec3};
use glowworm::{Background, Scene, Texture, UVec2};

use crate::support::{Validated, load_text, plain};

const SIDE: u32 = 48;
const VERTICAL: [f64; 6] = [0.0, 15.0, 40.0, 57.0, 90.0, 180.0];
const HORIZONTAL: [f64; 5] = [0.0, 90.0, 180.0, 270.0, 360.0];
const CANDELA: [[f64; 6]; 5] = [
    [300.0, 500.0, 900.0, 400.0, 100.0, 0.0],
    [300.0, 250.0, 200.0, 600.0, 150.0, 0.0],
    [300.0, 200.0, 100.0, 80.0, 60.0, 0.0],
    [300.0, 700.0, 350.0, 120.0, 90.0, 0.0],
    [300.0, 500.0, 900.0, 400.0, 100.0, 0.0],
];

/// A white floor from above, 6 wide. The top of the picture is towards -Z.
fn floor_under(folder: &Path, lights: &str) -> Scene {
    let numbers = |all: &[f64]| all.iter().map(|it| format!("{it} ")).collect::<String>();
    let table = [&VERTICAL[..], &HORIZONTAL, CANDELA.as_flattened()].map(numbers).join("\n");
    let header = "IESNA:LM-63-2002\nTILT=NONE\n1 -1 1";
    std::fs::write(folder.join("uneven.ies"), format!("{header} 6 5 1 2 0 0 0\n1 1 9\n{table}")).unwrap();
    std::fs::write(folder.join("round.ies"), format!("{header} 3 1 1 2 0 0 0\n1 1 9\n0 30 90\n0\n1 4 0"))
        .unwrap();
    let text = format!(
        "camera = {{ position = [0, 9, 0], target = [0, 0, 0], height = 6 }}
         materials.white = {{ diffuse = 1 }}
         objects = [{{ mesh = 'plane', material = 'white', scale = 20 }}]
         lights = [{lights}]"
    );
    load_text(folder, &text)
}

/// Each pixel's point of that floor, and its light.
fn floor_points(renderer: &mut Validated, scene: &Scene) -> Vec<(DVec3, DVec3)> {
    let picture = renderer.renderer().render_linear(scene, &plain(SIDE, SIDE), Background::Shown).unwrap();
    let along = |pixel: u32| 6.0 * ((f64::from(pixel) + 0.5) / f64::from(SIDE) - 0.5);
    let point = |(index, &[r, g, b, _]): (u32, &[f32; 4])| {
        (DVec3::new(along(index % SIDE), 0.0, along(index / SIDE)), DVec3::new(r.into(), g.into(), b.into()))
    };
    (0..).zip(picture.pixels()).map(point).collect()
}

fn interpolated(angles: &[f64], angle: f64, value: impl Fn(usize) -> f64) -> f64 {
    let above = angles.partition_point(|&it| it <= angle).min(angles.len() - 1);
    let share = (angle - angles[above - 1]) / (angles[above] - angles[above - 1]);
    value(above - 1) * (1.0 - share) + value(above) * share
}

#[test]
fn the_lux_under_an_asymmetric_profile_are_its_candela_over_the_squared_distance() {
    let (mut renderer, folder) = (Validated::new(), tempfile::tempdir().unwrap());
    let (position, direction) = (DVec3::new(0.3, 2.0, -0.2), DVec3::new(0.3, -1.0, 0.2).normalize());
    let across =
        DQuat::from_axis_angle(direction, 25_f64.to_radians()) * direction.cross(DVec3::Y).normalize();
    for kind in [
        "'point'",
        "'point', radius = 0.8",
        "'spot', inner_angle = 120, outer_angle = 130",
        "'area', size = 0.05",
    ] {
        let light = format!(
            "{{ type = {kind}, position = [0.3, 2, -0.2], direction = [0.3, -1, 0.2], roll = 25, profile = 'uneven.ies' }}"
        );
        for (point, light) in floor_points(&mut renderer, &floor_under(folder.path(), &light)) {
            let (way, distance) = (point - position).normalize_and_length();
            let around =
                way.dot(across.cross(direction)).atan2(way.dot(across)).to_degrees().rem_euclid(360.0);
            let in_plane = |plane: usize| {
                interpolated(&VERTICAL, way.angle_between(direction).to_degrees(), |row| CANDELA[plane][row])
            };
            let lux = interpolated(&HORIZONTAL, around, in_plane) * -way.y / (distance * distance);
            // A small panel shows less of itself from the side.
            let lux = if kind.contains("area") { lux * way.dot(direction) } else { lux };
            assert!(
                (PI * light.y / lux - 1.0).abs() < 0.015,
                "{kind} at {point}: {} is not {lux}",
                PI * light.y
            );
        }
    }
}

fn slide(side: u32, color: impl Fn(u32, u32) -> [u8; 3]) -> Arc<Texture> {
    let pixels = (0..side * side).flat_map(|index| [&color(index % side, index / side)[..], &[255]].concat());
    Texture::from_rgba(UVec2::splat(side), pixels.collect()).unwrap()
}

/// A spot that points down, and the share of its light that reaches each point within its cone with `texture`.
fn through_slide(renderer: &mut Validated, texture: Arc<Texture>) -> Vec<(DVec3, DVec3)> {
    let folder = tempfile::tempdir().unwrap();
    let spot = "{ type = 'spot', position = [0, 5, 0], inner_angle = 30, outer_angle = 30, intensity = 25 }";
    let mut scene = floor_under(folder.path(), spot);
    scene.lights[0].texture = Some(Arc::new(texture.into()));
    let radius = 5.0 * 30_f64.to_radians().tan();
    let within =
        floor_points(renderer, &scene).into_iter().filter(|(point, _)| point.length() < 0.99 * radius);
    let unfiltered = |point: DVec3| 25.0 * 5.0 / point.with_y(5.0).length().powi(3);
    within.map(|(point, light)| (point / radius, light / unfiltered(point))).collect()
}

#[test]
fn a_slide_just_holds_the_cone_the_right_way_round_and_fine_detail_blurs_to_its_mean() {
    let mut renderer = Validated::new();
    let decoded =
        |value: f64| if value < 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) };
    // Its right is `across`, which is +X, and its top is X × -Y, which is -Z.
    for (point, share) in through_slide(&mut renderer, slide(256, |x, y| [x as u8, y as u8, 128])) {
        let stored = DVec3::new(128.0 * point.x + 127.5, 128.0 * point.z + 127.5, 128.0) / 255.0;
        assert!(share.abs_diff_eq(stored.map(decoded), 0.02), "{share} at {point}");
    }
    for (point, share) in through_slide(&mut renderer, slide(300, |x, y| [((x + y) % 2 * 255) as u8; 3])) {
        assert!(share.abs_diff_eq(DVec3::splat(0.5), 0.02), "{share} at {point}");
    }
}

#[test]
fn no_group_stands_in_for_lights_with_a_profile_or_a_slide_and_culling_loses_none() {
    let (mut renderer, folder) = (Validated::new(), tempfile::tempdir().unwrap());
    let grid = "grid = { count = [9, 1, 9], step = [0.7, 0, 0.7] }";
    let mut scene = floor_under(
        folder.path(),
        &format!(
            "{{ type = 'point', position = [-3, 0.6, -3], intensity = 0.1, profile = 'uneven.ies', {grid} }},
             {{ type = 'spot', position = [-2.8, 0.9, -3], intensity = 0.2, profile = 'round.ies', {grid} }},
             {{ type = 'spot', position = [-3, 0.5, -2.7], intensity = 0.1, range = 1, {grid} }}"
        ),
    );
    let texture = slide(8, |x, y| [30 * x as u8, 30 * y as u8, 255]);
    scene.lights[1..].iter_mut().for_each(|it| it.texture = Some(Arc::new(texture.clone().into())));
    scene.render.light_error = 16.0;
    assert!(renderer.errors(&scene, &plain(64, 64)).max() <= 1);

    // Light adds up, so each light has found its own entry among the others'.
    let mut sum = vec![DVec3::ZERO; (SIDE * SIDE) as usize];
    for light in &scene.lights {
        let mut alone = scene.clone();
        alone.lights = vec![light.clone()];
        sum.iter_mut().zip(floor_points(&mut renderer, &alone)).for_each(|(sum, (_, light))| *sum += light);
    }
    for ((point, together), sum) in floor_points(&mut renderer, &scene).into_iter().zip(sum) {
        assert!(together.abs_diff_eq(sum, 0.005), "{together} is not {sum} at {point}");
    }
}
