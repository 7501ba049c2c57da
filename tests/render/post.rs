//! The passes after the lit one: tone mapping, dither, bloom and the mean of samples.

use glowworm::{
    Background, Camera, FrameOptions, Grid, Light, Material, MeshData, Model, Msaa, Object, Scene, Tonemap,
    Vec3, Vec4,
};

use crate::evidence::assert_varied;
use crate::support::{Errors, Validated, plain, with};

/// An orthographic view of the plane z = 0 in which a pixel is 1 by 1, with the origin at the bottom left.
fn flat_view(width: u32, height: u32) -> Scene {
    let center = Vec3::new(width as f32, height as f32, 0.0) / 2.0;
    let camera = with(Camera::new(center + Vec3::Z * 50.0, center), |it| it.height = Some(height as f32));
    with(Scene::default(), |it| it.camera = Some(camera))
}

fn add_triangle(scene: &mut Scene, corners: [[f32; 3]; 3], change: impl FnOnce(&mut Material)) {
    let name = format!("material {}", scene.materials.len());
    scene.materials.push(with(Material::new(&name), change));
    let model = Model::from_mesh(&MeshData::new(corners.map(Vec3::from).into(), vec![[0, 1, 2]])).unwrap();
    scene.objects.push(with(Object::new(model), |it| it.material = Some(name)));
}

fn light_of(renderer: &mut Validated, scene: &Scene, options: &FrameOptions) -> Vec<Vec4> {
    let picture = renderer.renderer().render_linear(scene, options, Background::Shown).unwrap();
    picture.pixels().iter().copied().map(Vec4::from).collect()
}

#[test]
fn agx_on_the_device_is_the_hosts() {
    let (mut renderer, folder) = (Validated::new(), tempfile::tempdir().unwrap());
    let mut scene = Scene::built_in("orbit").unwrap();
    (scene.render.tonemap, scene.render.exposure) = (Tonemap::Agx, 6.0);
    scene.render.color_space = glowworm::ColorSpace::Linear;
    let light = renderer.renderer().render_linear(&scene, &plain(96, 54), Background::Shown).unwrap();
    light.save_png(folder.path().join("host.png")).unwrap();
    let expected = image::open(folder.path().join("host.png")).unwrap().to_rgb8();
    assert_varied(expected.as_chunks().0);
    assert!(
        Errors::between(renderer.render(&scene, &plain(96, 54)).pixels(), expected.as_chunks().0).max() <= 1
    );
}

#[test]
fn under_agx_dark_greys_between_two_levels_keep_their_mean() {
    let (mut renderer, mut scene) = (Validated::new(), flat_view(32, 32));
    scene.render.tonemap = Tonemap::Agx;
    for grey in [0.0, 0.0040, 0.0041, 0.0042, 0.0043] {
        scene.render.background = Vec3::splat(grey as f32);
        let x = ((f64::log2(grey) + 12.473_93) / 16.5).max(0.0);
        let curve =
            [15.5, -40.14, 31.96, -6.868, 0.4298, 0.1191, -0.002_32].iter().fold(0.0, |sum, it| sum * x + it);
        let linear = f64::max(curve, 0.0).powf(2.2);
        let expected = 255.0
            * if linear < 0.003_130_8 { 12.92 * linear } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 };
        let picture = renderer.render(&scene, &plain(32, 32));
        let mean = picture.pixels().iter().map(|it| f64::from(it[1])).sum::<f64>() / 1024.0;
        assert!((mean - expected).abs() < 0.06, "{grey}: {mean} is not {expected}");
    }
}

#[test]
fn bloom_spreads_its_share_of_the_light_and_loses_none_even_in_a_corner() {
    let mut renderer = Validated::new();
    for (width, height, at, msaa) in
        [(128, 96, 60.0, Msaa::Off), (101, 67, 0.0, Msaa::X4), (7, 3, 1.0, Msaa::Off)]
    {
        let mut scene = flat_view(width, height);
        // It covers one pixel's centre.
        add_triangle(&mut scene, [[at, at, 0.0], [at + 1.3, at, 0.0], [at, at + 1.3, 0.0]], |it| {
            it.emissive = Vec3::splat(900.0)
        });
        let options = with(plain(width, height), |it| it.msaa = msaa);
        let sharp = light_of(&mut renderer, &scene, &options);
        scene.render.bloom = 0.4;
        let glowing = light_of(&mut renderer, &scene, &options);

        let [sum, sharp_sum] = [&glowing, &sharp].map(|all| all.iter().map(|it| it.x).sum::<f32>());
        assert!(sharp_sum >= 600.0 && (sum / sharp_sum - 1.0).abs() < 0.01, "{width}: {sum} of {sharp_sum}");
        let [peak, sharp_peak] = [&glowing, &sharp].map(|all| all.iter().map(|it| it.x).fold(0.0, f32::max));
        assert!((0.599..0.66).contains(&(peak / sharp_peak)), "{width}: {peak} of {sharp_peak}");
        assert!(glowing.iter().filter(|it| it.x > 0.005).count() > glowing.len().min(200) / 2);
        assert!(glowing.iter().all(|it| (it.w - 1.0).abs() < 0.005));
    }
}

/// The share of the pixel whose bottom left is (x, y) that lies under the line y = 3 + 0.3 x.
fn share_under_the_line(x: f32, y: f32) -> f32 {
    (0..200).map(|step| (3.0 + 0.3 * (x + (step as f32 + 0.5) / 200.0) - y).clamp(0.0, 1.0)).sum::<f32>()
        / 200.0
}

#[test]
fn samples_give_an_edge_and_a_shadows_edge_their_share_of_each_pixel() {
    let under_the_line = |z| [[-100.0, -27.0, z], [100.0, -27.0, z], [100.0, 33.0, z]];
    let mut edge = flat_view(24, 16);
    add_triangle(&mut edge, under_the_line(0.0), |it| it.emissive = Vec3::ONE);
    // The caster is behind the camera, and shadows a lit wall.
    let mut shadow = flat_view(24, 16);
    add_triangle(&mut shadow, under_the_line(80.0), |_| {});
    add_triangle(&mut shadow, [[-50.0, -50.0, 0.0], [150.0, -50.0, 0.0], [-50.0, 150.0, 0.0]], |it| {
        it.diffuse = Vec3::ONE
    });
    shadow.lights.push(Light::directional(-Vec3::Z));
    shadow.render.shadows = true;

    let mut renderer = Validated::new();
    for (mut scene, is_lit_under) in [(edge, true), (shadow, false)] {
        scene.render.samples = 64;
        let light = light_of(&mut renderer, &scene, &with(plain(24, 16), |it| it.msaa = Msaa::X4));
        for (index, pixel) in light.iter().enumerate() {
            let under = share_under_the_line((index % 24) as f32, (15 - index / 24) as f32);
            let expected = if is_lit_under { under } else { 1.0 - under };
            assert!((pixel.x - expected).abs() < 0.06, "pixel {index}: {} is not {expected}", pixel.x);
        }
        assert!(light == light_of(&mut renderer, &scene, &plain(24, 16)));
    }
}

#[test]
fn a_thousand_faint_layers_add_up() {
    let mut scene = flat_view(8, 8);
    scene.render.background = Vec3::Z;
    add_triangle(&mut scene, [[-9.0, -9.0, 0.0], [40.0, -9.0, 0.0], [-9.0, 40.0, 0.0]], |it| {
        (it.emissive, it.opacity) = (Vec3::X, 0.001)
    });
    scene.objects[0].grid = Some(Grid { count: [1, 1, 1000].into(), step: Vec3::Z * -0.1 });
    let pixel = light_of(&mut Validated::new(), &scene, &plain(8, 8))[27];
    let through = 0.999_f32.powi(1000);
    assert!(pixel.abs_diff_eq(Vec4::new(1.0 - through, 0.0, through, 1.0), 0.002), "{pixel}");
}
