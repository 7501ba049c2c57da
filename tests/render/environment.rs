//! The light from far away, and pictures that keep their light or their alpha.

use std::f64::consts::{PI, TAU};
use std::path::Path;

use glam::{DQuat, DVec3, Vec3};
use glowworm::{Camera, Degrees, Msaa, Scene, Shading};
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

/// One pixel of this row of 512 is a sun that gives this irradiance. Returns its direction.
fn write_sun(folder: &Path, row: u32, irradiance: f64, sky: f32) -> DVec3 {
    let sun = direction(700, row, 1024);
    let solid_angle = (TAU / 1024.0).powi(2) * sun.with_y(0.0).length();
    write_sky(folder, 1024, |x, y| {
        [if (x, y) == (700, row) { (irradiance / solid_angle) as f32 } else { sky }; 3]
    });
    sun
}

/// Turns the square to `normal`, and looks at it from there.
fn face(scene: &mut Scene, normal: Vec3) {
    scene.objects[0].rotation =
        Vec3::new(normal.y.acos().to_degrees(), normal.x.atan2(normal.z).to_degrees(), 0.0);
    scene.camera = Some(Camera::new(normal, Vec3::ZERO));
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

/// One pixel is the sun, near the horizon, near the pole or on it. A flat mirror is turned away from it, step by step.
#[test]
fn a_tiny_sun_gives_one_smooth_highlight_with_all_its_energy() {
    let (folder, mut renderer) = (tempfile::tempdir().unwrap(), Validated::new());
    for row in [256, 30, 0] {
        let sun = write_sun(folder.path(), row, 1.0, 0.0);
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
                face(&mut scene, normal);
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

/// A matte white surface shows irradiance times N·L over π. The sun's radiance is 2.7e11, and the sky's 0.4.
#[test]
fn a_low_sun_of_any_strength_lights_floors_and_walls_by_its_cosine_and_leaves_the_shade_alone() {
    let (folder, mut renderer) = (tempfile::tempdir().unwrap(), Validated::new());
    for row in [253, 240] {
        let sun = write_sun(folder.path(), row, 1e7, 0.4);
        let matte = "diffuse = 1, roughness = 1, specular_strength = 0";
        let mut scene = square(folder.path(), matte, "environment = { map = 'sky.exr', visible = true }");
        for turn in [0.0_f32, 77.0, 180.0, 301.0] {
            scene.environment.as_mut().unwrap().rotation = Degrees(turn);
            let sun = DQuat::from_rotation_y(turn.to_radians().into()) * sun;
            let grazed = (sun.cross(DVec3::Y).normalize() + 0.07 * sun).normalize();
            for normal in [DVec3::Y, sun, -sun, grazed] {
                face(&mut scene, normal.as_vec3());
                scene.render.exposure = (0.8 / (0.4 + 1e7 * normal.dot(sun).max(0.0) / PI)) as f32;
                let drawn = middle(&renderer.render(&scene, &plain(3, 3)))[0];
                assert!(drawn.abs_diff(204) <= 2, "row {row}, turned by {turn}, facing {normal}: {drawn}");
            }
        }
        (scene.objects, scene.render.exposure) = (Vec::new(), 1.0);
        assert_near(middle(&renderer.render(&scene, &plain(3, 3))), [102.0; 3]);
    }
}

/// A flat, perfect mirror fills the view, so the picture's sum is the sun's irradiance over a pixel's solid angle.
#[test]
fn a_mirror_returns_all_of_a_sun_that_overflows_16_bits() {
    let (folder, mut renderer) = (tempfile::tempdir().unwrap(), Validated::new());
    for row in [200, 6] {
        let sun = write_sun(folder.path(), row, 1e3, 0.0);
        let mut scene =
            square(folder.path(), "diffuse = 1, metallic = 1, roughness = 0", "environment.map = 'sky.exr'");
        face(&mut scene, sun.as_vec3());
        (scene.camera.as_mut().unwrap().fov, scene.render.exposure) = (Degrees(2.0), 1e-8);
        let sum: f64 =
            renderer.render(&scene, &plain(32, 32)).pixels().iter().map(|it| f64::from(it[0])).sum();
        let irradiance = sum / 255.0 / 1e-8 * (2_f64.to_radians() / 32.0).powi(2);
        assert!((irradiance / 1e3 - 1.0).abs() < 0.2, "row {row}: {irradiance}");
    }
}

/// Red has stripes one column wide, green one row high, and blue eight columns wide. Each is 0 or 0.8.
#[test]
fn a_visible_sky_is_as_sharp_as_its_picture_and_shows_the_mean_of_what_is_finer_than_a_pixel() {
    let (folder, mut renderer) = (tempfile::tempdir().unwrap(), Validated::new());
    write_sky(folder.path(), 1024, |x, y| [x, y, x / 8].map(|it| 0.8 * (it % 2) as f32));
    let text = "render.color_space = 'display'\nenvironment = { map = 'sky.exr', visible = true }";
    let mut scene = load_text(folder.path(), text);
    let mut ranges = |towards: Vec3, fov: f32, side: u32| {
        scene.camera = Some(with(Camera::new(Vec3::ZERO, towards), |it| it.fov = Degrees(fov)));
        let picture = renderer.render(&scene, &plain(side, side));
        [0, 1, 2].map(|channel| {
            let values = || picture.pixels().iter().map(|it| it[channel]);
            (values().min().unwrap(), values().max().unwrap())
        })
    };
    let is_mean = |(least, most): (u8, u8)| least >= 100 && most <= 104;
    let is_sharp = |(least, most): (u8, u8)| least <= 10 && most >= 194;
    // Across the seam, a pixel is about three texels.
    let [red, green, blue] = ranges(Vec3::NEG_X, 32.0, 32);
    assert!(is_mean(red) && is_mean(green) && is_sharp(blue), "{red:?} {green:?} {blue:?}");
    // Around the pole the columns are far finer than a pixel, and the rows are not.
    let [red, green, _] = ranges(Vec3::Y, 1.5, 16);
    assert!(red.0 >= 70 && red.1 <= 134 && is_sharp(green), "{red:?} {green:?}");
    assert!(ranges(Vec3::Z, 8.0, 200).into_iter().all(is_sharp));
}

#[test]
fn a_sky_that_is_wider_than_the_device_allows_is_just_as_sharp() {
    let folder = tempfile::tempdir().unwrap();
    let stripes = Rgb32FImage::from_fn(8192, 2, |x, _| Rgb([(x % 2) as f32, x as f32 / 8192.0, 0.0]));
    stripes.save(folder.path().join("sky.exr")).unwrap();
    let text = "camera = { position = [0, 0, 0], target = [0, 0, 1], fov = 0.2 }\nrender.color_space = 'display'\n\
                environment = { map = 'sky.exr', visible = true }";
    std::fs::write(folder.path().join("a.toml"), text).unwrap();
    let mut render = command(folder.path(), "render a.toml --size 64x64 --validate -o a.png");
    assert!(render.env("GLOWWORM_PRETEND", "minimum").output().unwrap().status.success());
    let picture = image::open(folder.path().join("a.png")).unwrap().into_rgb8();
    assert!(picture.pixels().any(|it| it[0] < 10) && picture.pixels().any(|it| it[0] > 245));
    assert!(picture.pixels().all(|it| it[1].abs_diff(191) <= 1));
}

#[test]
fn msaa_leaves_the_glow_of_a_small_sun_on_a_mirror_ball_as_smooth_as_it_is() {
    let (folder, mut renderer) = (tempfile::tempdir().unwrap(), Validated::new());
    let sun = write_sun(folder.path(), 200, 100.0, 0.0);
    let text = "render = { shading = 'physical', color_space = 'display' }\nenvironment.map = 'sky.exr'\n\
                materials.it = { diffuse = 1, metallic = 1, roughness = 0 }\nobjects = [{ mesh = 'sphere', material = 'it' }]";
    let mut scene = load_text(folder.path(), text);
    scene.camera = Some(with(Camera::new(2.0 * sun.as_vec3(), Vec3::ZERO), |it| it.fov = Degrees(14.0)));
    let [single, multi] =
        [Msaa::Off, Msaa::X4].map(|msaa| renderer.render(&scene, &with(plain(96, 96), |it| it.msaa = msaa)));
    assert!(single.pixels().iter().filter(|it| (30..220).contains(&it[0])).count() > 200);
    let errors = Errors::between(single.pixels(), multi.pixels());
    assert!(errors.max() <= 8, "{errors}");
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
