//! Textures, cut-outs, normal maps and blending, from scene files.

use glowworm::{MeshData, Model, Msaa, Picture, Scene, Swarm, Vec2, Vec3};
use image::{Rgba, RgbaImage};

use crate::support::{Validated, assert_near, pixel, plain, with};

/// A unit plane at the origin fills the picture exactly, with the top of its texture at the top.
const FROM_ABOVE: &str = "camera = { position = [0, 0.5, 0], fov = 90 }\n";
const AS_WRITTEN: &str = "render = { color_space = 'display' }\n";
const SUN_ABOVE: &str = "lights = [{ type = 'directional' }]\n";

fn scene(parts: &[&str], texture: &RgbaImage) -> Scene {
    let folder = tempfile::tempdir().unwrap();
    texture.save(folder.path().join("map.png")).unwrap();
    std::fs::write(folder.path().join("scene.toml"), parts.concat()).unwrap();
    let loaded = Scene::load(folder.path().join("scene.toml")).unwrap();
    assert_eq!(loaded.warnings, [""; 0]);
    loaded.scene
}

fn one_plane(material: &str, object: &str) -> String {
    format!("materials.m = {{ {material} }}\nobjects = [{{ mesh = 'plane', material = 'm'{object} }}]\n")
}

fn flat(color: [u8; 4]) -> RgbaImage {
    RgbaImage::from_pixel(4, 4, Rgba(color))
}

fn middle(picture: &Picture) -> [u8; 3] {
    pixel(picture, picture.size().x / 2, picture.size().y / 2)
}

fn srgb(linear: f64) -> f64 {
    255.0 * (1.055 * linear.powf(1.0 / 2.4) - 0.055)
}

#[test]
fn a_texture_is_decoded_in_linear_space_and_used_as_it_is_in_display_space() {
    let mut renderer = Validated::new();
    let plane = one_plane("diffuse = 0.5, texture = 'map.png'", "");
    // 188 is sRGB for 0.503.
    let grey = flat([188, 188, 188, 255]);
    assert_near(
        middle(&renderer.render(&scene(&[FROM_ABOVE, SUN_ABOVE, &plane], &grey), &plain(9, 9))),
        [srgb(0.5 * 0.503); 3],
    );
    assert_near(
        middle(&renderer.render(&scene(&[FROM_ABOVE, AS_WRITTEN, SUN_ABOVE, &plane], &grey), &plain(9, 9))),
        [94.0; 3],
    );
}

#[test]
fn a_fine_checker_far_away_is_its_mean_in_linear_light() {
    let checker =
        RgbaImage::from_fn(256, 256, |x, y| Rgba(if (x + y) % 2 == 0 { [255; 4] } else { [0, 0, 0, 255] }));
    let scene = scene(&[FROM_ABOVE, SUN_ABOVE, &one_plane("diffuse = 1, texture = 'map.png'", "")], &checker);
    Validated::new()
        .render(&scene, &plain(13, 13))
        .pixels()
        .iter()
        .for_each(|&pixel| assert_near(pixel, [srgb(0.5); 3]));
}

/// As a sliver's pixels can. Unbounded, lavapipe's anisotropic filter would not finish.
#[test]
fn a_pixel_that_spans_a_million_repeats_is_the_textures_mean() {
    let halves = RgbaImage::from_fn(8, 8, |x, _| Rgba([if x < 4 { 200 } else { 0 }, 0, 0, 255]));
    let plane = one_plane("diffuse = 1, texture = 'map.png'", "");
    let mut scene = scene(&[FROM_ABOVE, AS_WRITTEN, SUN_ABOVE, &plane], &halves);
    let corners = vec![Vec3::new(-2.0, 0.0, 1.0), Vec3::new(2.0, 0.0, 1.0), Vec3::new(0.0, 0.0, -3.0)];
    let mut mesh = MeshData::new(corners, vec![[0, 1, 2]]);
    mesh.uvs = mesh.positions.iter().map(|it| Vec2::new(it.x, it.z) * 1e7).collect();
    scene.objects[0].model = Model::from_mesh(&mesh).unwrap();
    Validated::new()
        .render(&scene, &plain(9, 9))
        .pixels()
        .iter()
        .for_each(|&it| assert_near(it, [100.0, 0.0, 0.0]));
}

#[test]
fn stripes_that_run_away_from_the_camera_stay_sharp() {
    let stripes =
        RgbaImage::from_fn(256, 256, |x, _| Rgba(if x / 8 % 2 == 0 { [255; 4] } else { [0, 0, 0, 255] }));
    // A pixel covers 2 texels across and 16 along: without anisotropy the stripes would be grey.
    let squashed = one_plane("diffuse = 1, texture = 'map.png'", ", scale = [1, 1, 0.125]");
    let picture = Validated::new()
        .render(&scene(&[FROM_ABOVE, AS_WRITTEN, SUN_ABOVE, &squashed], &stripes), &plain(128, 128));
    assert!(pixel(&picture, 66, 64)[0] > 200 && pixel(&picture, 70, 64)[0] < 55);
}

#[test]
fn a_normal_map_tilts_the_normal_also_on_a_mirrored_object() {
    let mut renderer = Validated::new();
    // Tilted towards the right of the texture by 0.6, and towards its top by 0.48.
    let tilted = flat([204, 189, 209, 255]);
    for (scale, direction, expected) in [
        ("1", "[-1, 0, 0]", 0.6),
        ("1", "[0, 0, 1]", 0.48),
        ("[-1, 1, 1]", "[1, 0, 0]", 0.6),
        ("[-1, 1, 1]", "[0, 0, 1]", 0.48),
    ] {
        let light = format!("lights = [{{ type = 'directional', direction = {direction} }}]\n");
        let plane = one_plane("diffuse = 1, normal_texture = 'map.png'", &format!(", scale = {scale}"));
        assert_near(
            middle(
                &renderer.render(&scene(&[FROM_ABOVE, AS_WRITTEN, &light, &plane], &tilted), &plain(9, 9)),
            ),
            [255.0 * expected; 3],
        );
    }
}

#[test]
fn back_faces_are_shown_flipped_or_hidden_and_mirroring_changes_none_of_it() {
    let mut renderer = Validated::new();
    for scale in ["1", "[-1, 1, 1]"] {
        for (back_faces, expected) in [("shown", 51.0), ("flipped", 204.0), ("hidden", 0.0)] {
            let material = format!("emissive = 0.2, diffuse = 0.6, back_faces = '{back_faces}'");
            let upside_down = one_plane(&material, &format!(", rotation = [180, 0, 0], scale = {scale}"));
            let scene = scene(&[FROM_ABOVE, AS_WRITTEN, SUN_ABOVE, &upside_down], &flat([0; 4]));
            assert_near(middle(&renderer.render(&scene, &plain(9, 9))), [expected; 3]);
        }
    }
}

/// Listed from near to far, which is the wrong order to draw them in.
const LAYERS: &str = "
materials.red = { diffuse = [1, 0, 0], opacity = 0.5 }
materials.green = { diffuse = [0, 1, 0], opacity = 0.25 }
materials.holes = { diffuse = [0, 0, 1], texture = 'map.png', alpha_cutoff = 0.5 }
materials.white = { diffuse = 1, specular = 0, normal_texture = 'map.png', normal_scale = 0 }
objects = [
    { mesh = 'plane', material = 'red', position = [0, 0.3, 0] },
    { mesh = 'plane', material = 'green', position = [0, 0.2, 0] },
    { mesh = 'plane', material = 'holes' },
    { mesh = 'plane', material = 'white', position = [0, -1, 0], scale = 9 },
]";

fn layers() -> Scene {
    let open_on_the_left =
        RgbaImage::from_fn(64, 64, |x, _| Rgba([255, 254, 255, if x < 32 { 0 } else { 255 }]));
    scene(&[FROM_ABOVE, AS_WRITTEN, SUN_ABOVE, LAYERS], &open_on_the_left)
}

#[test]
fn layers_blend_from_far_to_near_over_a_cut_out() {
    let picture = Validated::new().render(&layers(), &plain(32, 32));
    let over = |behind: [f64; 3]| {
        [0.5 + 0.375 * behind[0], 0.125 + 0.375 * behind[1], 0.375 * behind[2]].map(|value| 255.0 * value)
    };
    assert_near(pixel(&picture, 8, 16), over([1.0; 3]));
    assert_near(pixel(&picture, 24, 16), over([0.0, 0.0, 1.0]));
}

#[test]
fn every_layer_gets_all_its_lights_on_the_fast_path() {
    let mut scene = layers();
    scene.lights.clear();
    let swarm = Swarm::new(3000, Vec3::new(-1.5, -1.0, -1.5), Vec3::new(1.5, 0.5, 1.5));
    scene.swarms.push(with(swarm, |it| (it.range, it.intensity) = (Some(0.25), 0.002)));
    let mut renderer = Validated::new();
    for msaa in [Msaa::Off, Msaa::X4] {
        let options = with(plain(90, 90), |it| it.msaa = msaa);
        assert!(renderer.errors(&scene, &options).max() <= 1);
        assert!(
            renderer.render(&scene, &options).pixels().iter().filter(|pixel| pixel[0] > 20).count() > 2000
        );
    }
}

#[test]
fn a_texture_too_large_for_the_device_is_scaled_down_with_a_warning() {
    let wide = RgbaImage::from_pixel(40_000, 2, Rgba([0, 102, 0, 255]));
    let scene = scene(
        &[FROM_ABOVE, AS_WRITTEN, SUN_ABOVE, &one_plane("diffuse = 1, texture = 'map.png'", "")],
        &wide,
    );
    let mut validated = Validated::new();
    assert_near(middle(&validated.render(&scene, &plain(9, 9))), [0.0, 102.0, 0.0]);
    let warnings = validated.renderer().take_warnings();
    assert!(warnings.len() == 1 && warnings[0].starts_with("map.png is 40000x2"), "{warnings:?}");
}
