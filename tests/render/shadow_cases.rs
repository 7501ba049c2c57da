//! What casts and what receives shadows, and the faults that shadows are known for. Each runs every way.

use glowworm::{Culling, FrameOptions, Msaa, Picture, Scene, ShadowRays, View};

use crate::support::{Errors, Validated, assert_near, command, load_text, pixel, plain, with};

/// Seen from above, 64 pixels span x and z from -4 to 4. The sun makes the floor 200, and throws the shadow of
/// what is at a height of 1 by 2 along x.
const STAGE: &str = r#"
camera = { position = [0, 40, 0.0001], target = [0, 0, 0], fov = 11.4212 }
render = { shadows = true, color_space = "display" }
materials.floor = { diffuse = 1 }
materials.plain = { diffuse = 0 }
[[lights]]
type = "directional"
direction = [2, -1, 0]
intensity = 1.75378
[[objects]]
mesh = "plane"
material = "floor"
scale = 20
"#;
/// Its shadow covers the picture's middle, from pixel 24 to 40.
const ROOF: &str = "[[objects]]\nmesh = 'plane'\nposition = [-2, 1, 0]\nscale = 2\nmaterial = 'plain'\n";
const LIT: [f64; 3] = [200.0; 3];
const DARK: [f64; 3] = [0.0; 3];

fn scene_of(text: &str) -> Scene {
    load_text(tempfile::tempdir().unwrap().path(), text)
}

/// Gives `check` each scene's number and picture: every way, with and without culling and MSAA.
pub fn for_each_picture(scenes: &[Scene], mut check: impl FnMut(usize, &Picture, Msaa)) {
    for (way, mut renderer) in Validated::each_way() {
        for (culling, msaa) in
            [(Culling::Auto, Msaa::Off), (Culling::Auto, Msaa::X4), (Culling::None, Msaa::Off)]
        {
            for (index, scene) in scenes.iter().enumerate() {
                println!("scene {index} by {way:?}, culling {culling:?}, {msaa:?}");
                check(
                    index,
                    &renderer
                        .render(scene, &with(plain(64, 64), |it| (it.culling, it.msaa) = (culling, msaa))),
                    msaa,
                );
            }
        }
    }
}

#[test]
fn each_switch_lets_light_through_and_so_does_glass() {
    let changes: [(fn(&mut Scene), _); 9] = [
        (|_| {}, DARK),
        (|it| it.objects[1].scale.y = -1.0, DARK),
        (|it| it.objects[1].position = glowworm::Vec3::new(-200.0, 100.0, 0.0), DARK),
        (|it| it.objects[1].position.z = 3.0, LIT),
        (|it| it.render.shadows = false, LIT),
        (|it| it.objects[1].casts_shadows = false, LIT),
        (|it| it.materials[1].casts_shadows = false, LIT),
        (|it| it.lights[0].casts_shadows = false, LIT),
        (|it| it.materials[1].opacity = 0.9, LIT),
    ];
    let scene = scene_of(&format!("{STAGE}{ROOF}"));
    for_each_picture(&changes.map(|(change, _)| with(scene.clone(), change)), |index, picture, _| {
        assert_near(pixel(picture, 32, 32), changes[index].1);
        assert_near(pixel(picture, 50, 32), LIT);
    });
}

#[test]
fn a_transparent_surface_receives_shadows_and_ambient_light_is_not_shadowed() {
    let mut scene = scene_of(&format!("{STAGE}{ROOF}"));
    (scene.materials[0].opacity, scene.lights[0].ambient) = (0.5, glowworm::Vec3::splat(40.0 / 255.0));
    for_each_picture(&[scene], |_, picture, _| {
        assert_near(pixel(picture, 32, 32), [20.0; 3]);
        assert_near(pixel(picture, 50, 32), [120.0; 3]);
    });
}

#[test]
fn a_cut_out_blocks_only_where_it_is_solid() {
    let folder = tempfile::tempdir().unwrap();
    let solid_on_the_left =
        image::RgbaImage::from_fn(16, 16, |x, _| image::Rgba([255, 255, 255, if x < 8 { 255 } else { 0 }]));
    solid_on_the_left.save(folder.path().join("leaf.png")).unwrap();
    let files = [
        ("leaf.mtl", "newmtl leaf\nKd 0 0 0\nmap_d leaf.png\n"),
        (
            "leaf.obj",
            "mtllib leaf.mtl\nusemtl leaf\nv -3 1 -1\nv -3 1 1\nv -1 1 1\nv -1 1 -1\nvt 0 0\nvt 0 1\nvt 1 1\nvt 1 0\nf 1/1 2/2 3/3 4/4\n",
        ),
    ];
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    for_each_picture(
        &[load_text(folder.path(), &format!("{STAGE}[[objects]]\nmesh = 'leaf.obj'"))],
        |_, picture, _| {
            (25..31).for_each(|x| assert_near(pixel(picture, x, 30), DARK));
            (33..44).for_each(|x| assert_near(pixel(picture, x, 30), LIT));
        },
    );
}

/// The sides of a cube have no thickness, and meet in edges and corners. This one is black, and cuts a floor.
#[test]
fn no_light_leaves_or_enters_a_closed_box_at_any_scale_or_place() {
    let scene = |size: f32, away: f32, is_inside: bool| {
        let at = |[x, y, z]: [f32; 3]| format!("[{}, {}, {}]", away + size * x, size * y, size * z - away);
        let [eye, min, max] = match is_inside {
            true => [[0.1, 0.2, 0.2], [-3.0, 0.9, -3.0], [3.0, 3.0, 3.0]].map(at),
            false => [[0.6, 0.8, 1.2], [-0.25, 0.0, -0.25], [0.25; 3]].map(at),
        };
        let swarm = format!("[[swarms]]\ncount = 100\nmin = {min}\nmax = {max}\nattenuation = [1, 0, 0]\n");
        let (center, floor) = (at([0.0; 3]), at([0.0, -0.2, 0.0]));
        scene_of(&format!(
            "camera = {{ position = {eye}, target = {floor}, fov = 100 }}\nrender.shadows = true\n\
             materials.black.diffuse = 0\n{swarm}{swarm}range = {}\n\
             [[objects]]\nmesh = 'cube'\nmaterial = 'black'\nposition = {center}\nscale = {size}\nrotation = [10, 20, 30]\n\
             [[objects]]\nmesh = 'plane'\nposition = {floor}\nscale = {}\n",
            20.0 * size,
            8.0 * size,
        ))
    };
    let places = [(1.0, 0.0), (0.02, 0.0), (1000.0, 0.0), (4.0, 3000.0)];
    let mut scenes = places.map(|(size, away)| [true, false].map(|it| scene(size, away, it))).concat();
    scenes.extend([0, 1].map(|index| with(scenes[index].clone(), |it| it.render.shadows = false)));
    // SwiftShader tests depth at the mirror images of Vulkan's sample places, so along a seam it shows hidden ones.
    let misplaces_samples = Validated::new().renderer().device().name.contains("SwiftShader");
    for_each_picture(&scenes, |index, picture, msaa| {
        let allowed = if misplaces_samples && msaa == Msaa::X4 { 32 } else { 0 };
        let lit = picture.pixels().iter().filter(|&&pixel| pixel != [0; 3]).count();
        assert!(if index < 8 { lit <= allowed } else { lit > 1000 }, "{lit} pixels are lit");
    });
}

/// A convex body shadows only what faces away from the light, so its picture is that without shadows.
#[test]
fn a_smooth_ball_and_a_floor_under_grazing_light_do_not_shadow_themselves() {
    let scenes = ["mesh = 'sphere'\nscale = [7, 5, 6]", "mesh = 'plane'\nscale = 500\nrotation = [0, 30, 0]"].map(|object| {
        scene_of(&format!(
            "camera = {{ position = [0, 6, 6], target = [0, 0, 0] }}\nrender.shadows = true\n[[objects]]\n{object}\n\
             [[lights]]\ntype = 'directional'\ndirection = [1, -0.003, 0.2]\nintensity = 8\n\
             [[lights]]\nposition = [9, 0.02, 1]\ntype = 'point'\nintensity = 200\n"
        ))
    });
    let mut renderer = Validated::new();
    let mut unshadowed = |scene: &Scene, options: FrameOptions| {
        renderer.render(&with(scene.clone(), |it| it.render.shadows = false), &options)
    };
    let expected = scenes
        .each_ref()
        .map(|it| [Msaa::Off, Msaa::X4].map(|msaa| unshadowed(it, with(plain(64, 64), |it| it.msaa = msaa))));
    for_each_picture(&scenes, |index, picture, msaa| {
        let errors =
            Errors::between(expected[index][usize::from(msaa == Msaa::X4)].pixels(), picture.pixels());
        assert!(
            errors.max() <= 2 && picture.pixels().iter().filter(|it| it[0] > 20).count() > 1000,
            "{errors}"
        );
    });
}

#[test]
fn the_heat_views_count_rays_only_where_a_light_is_in_front() {
    let scene = scene_of(&format!("{STAGE}{ROOF}"));
    let from_below = with(scene.clone(), |it| it.lights[0].direction.y = 1.0);
    let mut renderer = Validated::new();
    let mut heat = |scene, view| {
        pixel(
            &renderer.render(scene, &with(plain(64, 64), |it| (it.view, it.culling) = (view, Culling::None))),
            32,
            32,
        )
    };
    // With one light, one ray has the colour of one evaluation.
    let (one, none) = (heat(&scene, View::Heat), heat(&from_below, View::Rays));
    assert!(heat(&scene, View::Rays) == one && none != one && heat(&scene, View::TriangleTests) != none);
    assert_eq!(heat(&from_below, View::TriangleTests), none);
}

#[test]
fn kilometres_of_sloping_ground_do_not_shadow_themselves() {
    let folder = tempfile::tempdir().unwrap();
    let ground = "v -2000 -1 -2000\nv -2000 -1 2000\nv 2000 1 2000\nv 2000 1 -2000\nf 1 2 3 4\n";
    std::fs::write(folder.path().join("ground.obj"), ground).unwrap();
    // So narrow a view that a pixel's width gives a ray next to no clearance.
    let scene = load_text(
        folder.path(),
        "camera = { position = [3, 2.5, 7], target = [0, 0, 0], fov = 1 }\nrender.shadows = true\n\
         objects = [{ mesh = 'ground.obj' }]\nlights = [{ type = 'directional', direction = [1, -0.8, -0.3] }]",
    );
    for_each_picture(&[scene], |_, picture, _| assert!(picture.pixels().iter().all(|it| it[0] > 100)));
}

/// A ray that misses it narrowly passes thousands of boxes.
#[test]
fn a_pipe_of_slivers_casts_the_shadow_of_a_plain_pipe() {
    let pipe = |sides: u16| {
        let (folder, mut text) = (tempfile::tempdir().unwrap(), String::new());
        for side in 0..sides {
            let (sin, cos) = (std::f32::consts::TAU * f32::from(side) / f32::from(sides)).sin_cos();
            for end in [-1.0, 1.0] {
                let [x, y, z] = [0.7 * cos + 3.0 * end - 8.0, 4.0 - 0.7 * cos + 2.0 * end, sin - 3.0 * end];
                text += &format!("v {x} {y} {z}\n");
            }
        }
        for [a, b] in (0..sides).map(|side| [side, (side + 1) % sides].map(|it| 2 * u32::from(it))) {
            text += &format!("f {} {} {} {}\n", a + 1, a + 2, b + 2, b + 1);
        }
        std::fs::write(folder.path().join("pipe.obj"), text).unwrap();
        load_text(folder.path(), &format!("{STAGE}[[objects]]\nmesh = 'pipe.obj'\nmaterial = 'plain'"))
    };
    let mut renderer = Validated::new();
    let [expected, picture] = [pipe(200), pipe(20_000)].map(|it| renderer.render(&it, &plain(24, 24)));
    let dark = expected.pixels().iter().filter(|&&it| it == [0; 3]).count();
    let errors = Errors::between(expected.pixels(), picture.pixels());
    assert!(
        errors.percentile(99.7) <= 1 && (100..450).contains(&dark),
        "{errors}, and {dark} pixels are dark"
    );
}

#[test]
fn shaders_trace_where_ray_query_has_no_memory() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("scene.toml"), format!("{STAGE}{ROOF}")).unwrap();
    for (way, _) in Validated::each_way() {
        let rays = if way == ShadowRays::Hardware { "hardware" } else { "shader" };
        let arguments = format!("render scene.toml -o out.png --size 64x64 --validate --shadow-rays {rays}");
        let output =
            command(folder.path(), &arguments).env("GLOWWORM_PRETEND", "no-bvh-memory").output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{said}");
        assert_eq!(said.contains("traced by shaders"), way == ShadowRays::Hardware, "{said}");
        let picture = image::open(folder.path().join("out.png")).unwrap().into_rgb8();
        assert_near(picture.get_pixel(32, 32).0, DARK);
        assert_near(picture.get_pixel(50, 32).0, LIT);
    }
}
