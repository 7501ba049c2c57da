//! The light from far away, and pictures that keep their light or their alpha.

use std::f64::consts::{PI, TAU};
use std::path::Path;

use glam::{DQuat, DVec3, Vec3};
use glowworm::{Camera, Degrees, Scene, Shading};
use image::{Rgb, Rgb32FImage};

use crate::physical::{middle, square};
use crate::support::{Errors, Validated, assert_near, command, fails, load_text, plain, succeeds, with};

fn direction(x: u32, y: u32, width: u32) -> DVec3 {
    let (around, down) = (
        TAU * ((f64::from(x) + 0.5) / f64::from(width) - 0.5),
        TAU * (f64::from(y) + 0.5) / f64::from(width),
    );
    DVec3::new(down.sin() * around.cos(), down.cos(), down.sin() * around.sin())
}

fn write_sky(folder: &Path, width: u32, at: impl Fn(u32, u32) -> [f32; 3]) {
    Rgb32FImage::from_fn(width, width / 2, |x, y| Rgb(at(x, y))).save(folder.join("sky.exr")).unwrap();
}

#[test]
fn in_a_white_furnace_every_white_ball_vanishes() {
    let folder = tempfile::tempdir().unwrap();
    write_sky(folder.path(), 6, |_, _| [0.8; 3]);
    let mut text = "render = { shading = 'physical', color_space = 'display' }\nenvironment = { map = 'sky.exr', visible = true }\n".to_owned();
    let layers = [
        "metallic = 0",
        "metallic = 0.5",
        "metallic = 1",
        "clearcoat = 1",
        "sheen = 1, sheen_roughness = 0.6",
        "ior = 2.4",
        "transmission = 1",
    ];
    for (row, layer) in layers.iter().enumerate() {
        for (column, roughness) in [0.0, 0.15, 0.33, 0.5, 0.72, 1.0].iter().enumerate() {
            text += &format!(
                "[materials.m{row}{column}]\ndiffuse = 1\nroughness = {roughness}\n{}\n\
                 [[objects]]\nmesh = 'sphere'\nmaterial = 'm{row}{column}'\nposition = [{column}, {row}, 0]\n",
                layer.replace(", ", "\n")
            );
        }
    }
    let (mut scene, mut renderer) = (load_text(folder.path(), &text), Validated::new());
    let picture = renderer.render(&scene, &plain(160, 160));
    // A coarse rasteriser can fold a sliver of a silhouette over, which glass then mirrors twice.
    let errors = Errors::between(picture.pixels(), &[[204; 3]; 160 * 160]);
    assert!(errors.percentile(99.995) <= 1, "{errors}");
    scene.materials.iter_mut().for_each(|it| it.diffuse *= 0.5);
    assert!(
        renderer.render(&scene, &plain(160, 160)).pixels().iter().filter(|it| it[0] < 170).count() > 3000
    );
}

/// The picture is (1 + direction) / 2, whose cosine-weighted mean around N is 1/2 + N/3.
#[test]
fn the_picture_lies_and_turns_as_documented_and_lights_phong_too() {
    let folder = tempfile::tempdir().unwrap();
    write_sky(folder.path(), 300, |x, y| (0.5 + 0.5 * direction(x, y, 300)).as_vec3().into());
    let mirror = square(
        folder.path(),
        "diffuse = 1, metallic = 1, roughness = 0",
        "environment = { map = 'sky.exr', visible = true }",
    );
    let turned =
        |scene: &Scene| with(scene.clone(), |it| it.environment.as_mut().unwrap().rotation = Degrees(90.0));
    let (sky, phong) = (
        with(mirror.clone(), |it| it.objects.clear()),
        with(mirror.clone(), |it| it.render.shading = Shading::Phong),
    );
    let facing_up = with(phong.clone(), |it| (it.objects[0].rotation.x, it.objects[0].scale.z) = (30.0, 3.0));
    // A quarter turn takes the picture's -X to +Z.
    let cases = [
        (turned(&mirror), [0.0, 0.5, 0.5]),
        (mirror, [0.5, 0.5, 1.0]),
        (turned(&sky), [1.0, 0.5, 0.5]),
        (sky, [0.5, 0.5, 0.0]),
        (phong, [0.5, 0.5, 5.0 / 6.0]),
        (facing_up, [0.5, 0.5 + 0.75_f64.sqrt() / 3.0, 4.0 / 6.0]),
    ];
    let mut renderer = Validated::new();
    for (scene, expected) in cases {
        assert_near(middle(&renderer.render(&scene, &plain(9, 9))), expected.map(|it| 255.0 * it));
    }
}

/// One pixel is the sun, near the horizon or near the pole. A flat mirror is turned away from it, step by step.
#[test]
fn a_tiny_sun_gives_one_smooth_highlight_with_all_its_energy() {
    let (folder, mut renderer) = (tempfile::tempdir().unwrap(), Validated::new());
    for row in [256, 30] {
        let sun = direction(700, row, 1024);
        let solid_angle = (TAU / 1024.0).powi(2) * sun.with_y(0.0).length();
        write_sky(folder.path(), 1024, |x, y| {
            [if (x, y) == (700, row) { solid_angle.recip() as f32 } else { 0.0 }; 3]
        });
        let mut scene = square(folder.path(), "diffuse = 1, metallic = 1", "environment.map = 'sky.exr'");
        for roughness in [0.2_f64, 0.3, 0.4, 0.6, 1.0] {
            let alpha_squared = roughness.powi(4);
            let lobe =
                |cosine: f64| cosine / (alpha_squared + (1.0 - alpha_squared) * (1.0 - cosine) / 2.0).powi(2);
            let whole: f64 = (0..100_000).map(|step| lobe((f64::from(step) + 0.5) / 1e5) * TAU / 1e5).sum();
            // What is mirrored more than once is spread like a diffuse term.
            let once = once_mirrored(alpha_squared);
            let light = |cosine: f64| once * lobe(cosine) / whole + (1.0 - once) * cosine / PI;
            (scene.materials[0].roughness, scene.render.exposure) =
                (Some(roughness as f32), (0.8 / light(1.0)) as f32);
            for step in -6..=6 {
                let angle = f64::from(step) / 6.0 * (4.0 * roughness * roughness).min(1.2);
                let normal =
                    (DQuat::from_axis_angle(sun.cross(DVec3::ONE).normalize(), angle) * sun).as_vec3();
                scene.objects[0].rotation =
                    Vec3::new(normal.y.acos().to_degrees(), normal.x.atan2(normal.z).to_degrees(), 0.0);
                scene.camera = Some(Camera::new(normal, Vec3::ZERO));
                let (drawn, expected) = (
                    middle(&renderer.render(&scene, &plain(3, 3)))[0],
                    204.0 * light(angle.cos()) / light(1.0),
                );
                assert!(
                    (f64::from(drawn) - expected).abs() < 3.0 + 0.2 * expected,
                    "row {row}, {roughness}, {step}: {drawn}, not {expected}"
                );
            }
        }
    }
}

/// The integral of N·L · S / π over L, for V along N.
fn once_mirrored(alpha_squared: f64) -> f64 {
    let at = |cosine: f64| {
        let masking = (alpha_squared + (1.0 - alpha_squared) * cosine * cosine).sqrt();
        let spread = (1.0 + cosine) / 2.0 * (alpha_squared - 1.0) + 1.0;
        cosine * alpha_squared / (spread * spread) / (masking + cosine)
    };
    (0..100_000).map(|step| at((f64::from(step) + 0.5) / 1e5) / 1e5).sum()
}

#[test]
fn a_faulty_map_is_a_warning_or_a_clear_error() {
    let folder = tempfile::tempdir().unwrap();
    let load = |name: &str| {
        std::fs::write(
            folder.path().join("a.toml"),
            format!("[environment]\nmap = '{name}'\nvisible = true"),
        )
        .unwrap();
        Scene::load(folder.path().join("a.toml"))
    };
    write_sky(folder.path(), 8, |x, y| {
        [if y == 0 && x < 3 { [f32::NAN, -1.0, f32::INFINITY][x as usize] } else { 0.214 }; 3]
    });
    let mended = load("sky.exr").unwrap();
    assert!(
        mended.warnings[0].contains("sky.exr: has 3 NaN, negative or infinite pixels"),
        "{:?}",
        mended.warnings
    );
    assert_near(middle(&Validated::new().render(&mended.scene, &plain(9, 9))), [127.5; 3]);

    image::RgbImage::new(8, 8).save(folder.path().join("square.png")).unwrap();
    assert!(load("square.png").unwrap().warnings[0].contains("square.png: is 8x8"));
    std::fs::write(folder.path().join("cut.hdr"), "#?RGBE\nFORMAT=32-bit_rle_rgbe\n\n-Y 4 +X 8\nabc")
        .unwrap();
    std::fs::write(
        folder.path().join("huge.hdr"),
        "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 20000 +X 40000\n",
    )
    .unwrap();
    for (name, cause) in [
        ("cut.hdr", "cut.hdr: is damaged"),
        ("huge.hdr", "the limit is 16384"),
        ("gone.hdr", "a.toml:2: environment: `map`"),
    ] {
        let error = load(name).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn exr_keeps_exposed_light_and_both_formats_can_keep_alpha() {
    let folder = tempfile::tempdir().unwrap();
    let scene = "camera = { position = [0, 0, 9], fov = 10 }\nrender = { exposure = 2, background = 3, tonemap = 'neutral' }\n\
                 materials.it = { emissive = [4, 0.107, 0], opacity = 0.25 }\n\
                 objects = [{ mesh = 'plane', material = 'it', rotation = [90, 0, 0] }]";
    std::fs::write(folder.path().join("a.toml"), scene).unwrap();
    let corner_and_middle = |name: &str, flags: &str| {
        succeeds(folder.path(), &format!("render a.toml --size 9x9 --validate -o {name} {flags}"));
        let picture = image::open(folder.path().join(name)).unwrap().into_rgba32f();
        [(0, 0), (4, 4)].map(|at| picture[at].0.map(|it| (it * 100.0).round() / 100.0))
    };
    assert_eq!(corner_and_middle("a.exr", ""), [[6.0, 6.0, 6.0, 1.0], [6.5, 4.55, 4.5, 1.0]]);
    assert_eq!(corner_and_middle("a.exr", "--transparent"), [[0.0; 4], [2.0, 0.05, 0.0, 0.25]]);
    assert_eq!(
        corner_and_middle("a.exr", "--transparent --set materials.it.opacity=1"),
        [[0.0; 4], [8.0, 0.21, 0.0, 1.0]]
    );
    assert_eq!(
        corner_and_middle("a.png", "--transparent --set render.tonemap=none"),
        [[0.0; 4], [1.0, 0.5, 0.0, 0.25]]
    );
    fails(&mut command(folder.path(), "render a.toml -o a.hdr"), 2, ".exr or .gif");
}
