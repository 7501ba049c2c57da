//! Physical shading under lights: its layers, its maps and its glass.

use std::path::Path;

use glowworm::{Msaa, Picture, Scene, View};

use crate::support::{Validated, assert_near, load_text, pixel, plain, with};

/// A square seen along its normal, with a background of white behind it. Values are pixel values over 255.
pub fn square(folder: &Path, material: &str, rest: &str) -> Scene {
    let text = format!(
        "camera = {{ position = [0, 0, 100], fov = 0.2 }}\n\
         render = {{ shading = 'physical', color_space = 'display', background = 1 }}\n\
         materials.it = {{ {material} }}\nobjects = [{{ mesh = 'plane', material = 'it', rotation = [90, 0, 0] }}]\n{rest}"
    );
    load_text(folder, &text)
}

pub fn middle(picture: &Picture) -> [u8; 3] {
    pixel(picture, picture.size().x / 2, picture.size().y / 2)
}

const HEAD_ON: &str = "lights = [{ type = 'directional', direction = [0, 0, -1] }]";

/// With L, V and N the same, S is 1 / (4 α²): 4 for a roughness of 0.5, and 1/4 for 1.
#[test]
fn each_layer_and_map_gives_what_its_equation_says_head_on() {
    let folder = tempfile::tempdir().unwrap();
    // Occlusion 0.2, roughness 0.502, metalness 0.2 and an alpha of 0.4.
    image::RgbaImage::from_pixel(2, 2, image::Rgba([51, 128, 51, 102]))
        .save(folder.path().join("map.png"))
        .unwrap();
    let cases = [
        ("roughness = 0.5", 0.5 * 0.96 + 4.0 * 0.04),
        ("shininess = 7.5", 0.5 * 0.96 + 4.0 * 0.04),
        ("roughness = 1, metallic = 1", 0.5 / 4.0),
        ("roughness = 1, metallic = 0.5", 0.5 * (0.48 + 0.01) + 0.5 * 0.125),
        ("roughness = 0.5, ior = 2", 0.5 * 8.0 / 9.0 + 4.0 / 9.0),
        ("roughness = 0.5, specular_strength = 0.5, specular_color = 4", 0.5 * 0.92 + 4.0 * 0.08),
        ("roughness = 1, clearcoat = 1, clearcoat_roughness = 0.5", 0.96 * (0.48 + 0.01) + 4.0 * 0.04),
        ("roughness = 1, roughness_texture = 'map.png'", 0.48 + 0.04 / (4.0 * 0.502_f64.powi(4))),
        ("roughness = 1, metallic = 1, metallic_texture = 'map.png'", 0.8 * 0.49 + 0.2 * 0.125),
        ("roughness = 0.5, specular_strength_texture = 'map.png'", 0.5 * 0.984 + 4.0 * 0.016),
        (
            "roughness = 1, clearcoat = 1, clearcoat_roughness = 0.5, clearcoat_texture = 'map.png'",
            0.992 * 0.49 + 4.0 * 0.008,
        ),
        ("roughness = 1, occlusion_texture = 'map.png'", 0.49),
    ];
    let mut renderer = Validated::new();
    for (material, expected) in cases {
        println!("{material}");
        let scene = square(folder.path(), &format!("diffuse = 0.5, {material}"), HEAD_ON);
        assert_near(middle(&renderer.render(&scene, &plain(9, 9))), [255.0 * expected; 3]);
    }
    let occluded =
        square(folder.path(), "diffuse = 0.5, occlusion_texture = 'map.png'", "ambient.intensity = 1");
    assert_near(middle(&renderer.render(&occluded, &plain(9, 9))), [255.0 * 0.1; 3]);
}

#[test]
fn the_views_split_the_terms_and_a_cone_is_squared() {
    let folder = tempfile::tempdir().unwrap();
    // 60° off its axis, halfway down the ramp from 0° to 90°.
    let spot = "ambient.intensity = 0.2\nlights = [{ type = 'spot', position = [0, 0, 50], direction = [1.7320508, 0, -1], \
                outer_angle = 90, attenuation = [0.25, 0, 0] }]";
    let (scene, mut renderer) =
        (square(folder.path(), "diffuse = 0.5, roughness = 0.5", spot), Validated::new());
    for (view, expected) in
        [(View::Ambient, 0.1), (View::Diffuse, 0.48), (View::Specular, 0.16), (View::Lit, 0.74)]
    {
        assert_near(
            middle(&renderer.render(&scene, &with(plain(9, 9), |it| it.view = view))),
            [255.0 * expected; 3],
        );
    }
}

#[test]
fn glass_tints_what_is_behind_it_and_keeps_its_highlight_but_metal_stays_solid() {
    let folder = tempfile::tempdir().unwrap();
    let picture =
        |name, pixel| image::RgbaImage::from_pixel(2, 2, image::Rgba(pixel)).save(folder.path().join(name));
    picture("half.png", [128, 0, 0, 255]).and(picture("hole.png", [255, 255, 255, 0])).unwrap();
    let base = [0.8, 0.4, 0.0];
    // A smooth surface mirrors 4%; one of roughness 0.5 a little less.
    let cases = [
        ("roughness = 0", "", base.map(|it| 0.96 * it)),
        ("roughness = 0.5", HEAD_ON, base.map(|it| 0.96 * it + 0.16)),
        ("roughness = 0, transmission_texture = 'half.png'", "", base.map(|it| 0.96 * 0.502 * it)),
        ("roughness = 0, alpha_cutoff = 0.5", "", base.map(|it| 0.96 * it)),
        ("roughness = 0, alpha_cutoff = 0.5, texture = 'hole.png'", "", [1.0; 3]),
        ("roughness = 0, opacity = 0.5", "", base.map(|it| 0.5 + 0.48 * it)),
        ("roughness = 1, metallic = 1", HEAD_ON, base.map(|it| it / 4.0)),
    ];
    let mut renderer = Validated::new();
    for (material, lights, expected) in cases {
        println!("{material}");
        let scene =
            square(folder.path(), &format!("diffuse = {base:?}, transmission = 1, {material}"), lights);
        assert_near(
            middle(&renderer.render(&scene, &with(plain(9, 9), |it| it.msaa = Msaa::X4))),
            expected.map(|it| 255.0 * it),
        );
    }
}

#[test]
fn glass_casts_a_shadow_only_where_a_map_makes_it_solid() {
    let folder = tempfile::tempdir().unwrap();
    let left_and_right = |left, right| {
        image::RgbImage::from_fn(16, 16, move |x, _| image::Rgb(if x < 8 { left } else { right }))
    };
    left_and_right([0, 0, 255], [255, 0, 0]).save(folder.path().join("map.png")).unwrap();
    left_and_right([255; 3], [255; 3]).save(folder.path().join("clear.png")).unwrap();
    let stage = "camera = { position = [0, 40, 0.0001], fov = 11.4212 }\nrender = { shading = 'physical', shadows = true }\n\
                 lights = [{ type = 'directional', direction = [2, -1, 0] }]\n\
                 objects = [{ mesh = 'plane', scale = 20 }, { mesh = 'plane', position = [-2, 1, 0], scale = 2, material = 'it' }]";
    let cases = [
        ("", [true, true]),
        (", metallic = 1", [false, false]),
        (", transmission_texture = 'map.png'", [false, true]),
        (", transmission_texture = 'clear.png', metallic = 1, metallic_texture = 'map.png'", [false, true]),
        (", metallic = 1, metallic_texture = 'map.png'", [false, true]),
    ];
    for (_, mut renderer) in Validated::each_way() {
        for (material, is_lit) in cases {
            let scene = load_text(
                folder.path(),
                &format!("{stage}\nmaterials.it = {{ transmission = 1{material} }}"),
            );
            let picture = renderer.render(&scene, &plain(64, 64));
            assert_eq!([28, 36].map(|x| pixel(&picture, x, 32)[0] > 100), is_lit, "{material}");
        }
    }
}

/// A map in a file of its own has the channels that it reads from `all.png`, and zeros in the others.
#[test]
fn fifteen_textures_give_the_picture_of_one_and_a_warning_if_their_sizes_differ() {
    let (folder, mut renderer) = (tempfile::tempdir().unwrap(), Validated::new());
    let maps = [
        ("texture", "rgba"),
        ("specular_color_texture", "rgba"),
        ("emissive_texture", "rgba"),
        ("sheen_texture", "rgba"),
        ("normal_texture", "rgb"),
        ("clearcoat_normal_texture", "rgb"),
        ("metallic_texture", "b"),
        ("roughness_texture", "g"),
        ("occlusion_texture", "r"),
        ("clearcoat_texture", "r"),
        ("clearcoat_roughness_texture", "g"),
        ("transmission_texture", "r"),
        ("opacity_texture", "a"),
        ("specular_strength_texture", "a"),
        ("sheen_roughness_texture", "a"),
    ];
    let write = |name: &str, channels: &str, side: u32| {
        let texel = |x: u32, y: u32| {
            let values = [100 + 200 * x / side, 90 + 200 * y / side, 220, 200];
            let kept =
                |at: usize| if channels.contains(&"rgba"[at..=at]) { values[at].min(255) as u8 } else { 0 };
            image::Rgba([0, 1, 2, 3].map(kept))
        };
        image::RgbaImage::from_fn(side, side, texel).save(folder.path().join(name)).unwrap();
    };
    let mut draw = |file: &dyn Fn(&str) -> String| {
        let keys = maps.map(|(key, _)| format!("{key} = '{}'", file(key))).join(", ");
        let values = "metallic = 0.5, roughness = 1, emissive = 0.1, clearcoat = 1, clearcoat_roughness = 1, sheen = 1, \
                      sheen_roughness = 1, transmission = 0.5";
        let scene = square(
            folder.path(),
            &format!("{values}, {keys}"),
            &format!("ambient.intensity = 0.3\n{HEAD_ON}"),
        );
        (renderer.render(&scene, &plain(16, 16)), renderer.renderer().take_warnings())
    };
    write("all.png", "rgba", 2);
    let (expected, _) = draw(&|_| "all.png".into());
    assert_ne!(pixel(&expected, 2, 2), pixel(&expected, 13, 13));

    maps.iter().for_each(|(key, channels)| write(&format!("{key}.png"), channels, 2));
    let (drawn, warnings) = draw(&|key| format!("{key}.png"));
    assert!(drawn.pixels() == expected.pixels() && warnings.is_empty(), "{warnings:?}");

    (2..).zip(maps).for_each(|(side, (key, channels))| write(&format!("{key}.png"), channels, side));
    let (_, warnings) = draw(&|key| format!("{key}.png"));
    assert!(warnings[0].contains("material it has more than 10 textures"), "{warnings:?}");
}
