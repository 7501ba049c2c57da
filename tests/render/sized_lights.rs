//! What lights with a size give a surface when nothing is in the way.

use std::f64::consts::PI;

use glowworm::{
    AreaShape, Background, Camera, Degrees, FrameOptions, Light, LightKind, Material, Model, Object, Scene,
    Shading, Vec3, View,
};

use crate::random::Random;
use crate::support::{Validated, plain, with};

pub const SIDE: u32 = 32;

/// A floor from above, 8 wide, with -Z at the top.
pub fn floor_under(light: Light) -> Scene {
    with(Scene::default(), |scene| {
        scene.camera = Some(with(Camera::new(Vec3::Y * 0.01, Vec3::ZERO), |it| it.height = Some(8.0)));
        scene.objects.push(with(Object::new(Model::plane()), |it| it.scale = Vec3::splat(20.0)));
        scene.lights.push(light);
    })
}

/// Each pixel's x and z, and its lux.
pub fn lux_on_floor(renderer: &mut Validated, scene: &Scene, options: FrameOptions) -> Vec<(f64, f64, f64)> {
    let options = with(options, |it| it.view = View::Illuminance);
    let picture = renderer.renderer().render_linear(scene, &options, Background::Shown).unwrap();
    let at = |index: u32| (f64::from(index) + 0.5) * 8.0 / f64::from(SIDE) - 4.0;
    (0..)
        .zip(picture.pixels())
        .map(|(index, it)| (at(index % SIDE), at(index / SIDE), it[0].into()))
        .collect()
}

/// The form factor of a parallel rectangle that has one corner overhead, and the other at (x, z) times its height.
pub fn under_corner(x: f64, z: f64) -> f64 {
    let part = |a: f64, b: f64| a / a.hypot(1.0) * (b / a.hypot(1.0)).atan();
    (part(x, z) + part(z, x)) / (2.0 * PI)
}

/// The form factor of a ball whose angular radius has this sine, and whose centre this cosine. The horizon may cut it
/// (Snyder, "Area Light Sources for Real-Time Graphics").
fn of_ball(sine: f64, cosine: f64) -> f64 {
    if cosine.abs() >= sine {
        return sine * sine * cosine.max(0.0);
    }
    let (x, across) = ((sine.powi(-2) - 1.0).sqrt(), (1.0 - cosine * cosine).sqrt());
    let y = -x * cosine / across;
    let chord = across * (1.0 - y * y).sqrt();
    ((cosine * y.acos() - x * chord) * sine * sine + (chord / x).atan()) / PI
}

#[test]
fn the_lux_under_each_shape_are_its_closed_form() {
    let mut renderer = Validated::new();
    // A light of intensity 1 has the luminance π over the area that it shows, and lux are π times that times a form factor.
    let mut check = |light: Light, area: &dyn Fn(f64, f64) -> f64, form_factor: &dyn Fn(f64, f64) -> f64| {
        for (x, z, lux) in lux_on_floor(&mut renderer, &floor_under(light.clone()), plain(SIDE, SIDE)) {
            let expected = PI * PI / area(x, z) * form_factor(x, z);
            assert!(
                (lux - expected).abs() <= 0.015 * expected,
                "{lux} at {x}, {z} is not {expected} under {light:?}"
            );
        }
    };
    for (radius, height) in [(0.02, 2.0), (0.4, 2.0), (1.5, 2.0), (0.15, 0.05)] {
        let ball = with(Light::point(Vec3::Y * height as f32), |it| it.radius = radius as f32);
        let distance = |x: f64, z: f64| x.hypot(z).hypot(height);
        check(ball, &|_, _| PI * radius * radius, &|x, z| {
            of_ball(radius / distance(x, z), height / distance(x, z))
        });
    }
    for (degrees, elevation) in [(0.27_f64, 40.0_f64), (5.0, 2.0), (30.0, 60.0), (30.0, -10.0), (85.0, 30.0)]
    {
        let (sine, (cosine, level)) = (degrees.to_radians().sin(), elevation.to_radians().sin_cos());
        let sun = with(Light::directional(-Vec3::new(level as f32, cosine as f32, 0.0)), |it| {
            it.angular_radius = Degrees(degrees as f32)
        });
        check(sun, &|_, _| PI * sine * sine, &|_, _| of_ball(sine, cosine));
    }
    for (width, depth, height) in [(0.1, 0.05, 2.0), (3.0, 1.0, 1.5), (6.0, 6.0, 0.2)] {
        let panel = with(Light::area(Vec3::Y * height as f32, -Vec3::Y), |it| {
            it.size = [width as f32, depth as f32].into()
        });
        check(panel.clone(), &|_, _| width * depth, &|x, z| {
            let corner = |i: f64, j: f64| {
                i * j * under_corner((i * width / 2.0 - x) / height, (j * depth / 2.0 - z) / height)
            };
            corner(1.0, 1.0) + corner(-1.0, 1.0) + corner(1.0, -1.0) + corner(-1.0, -1.0)
        });
        let (disc, radius) =
            (with(panel, |it| (it.shape, it.size.y) = (AreaShape::Disc, it.size.x)), width / 2.0);
        check(disc, &|_, _| PI * radius * radius, &|x, z| {
            let squares = x * x + z * z + height * height;
            0.5 - 0.5 * (squares - radius * radius)
                / ((squares + radius * radius).powi(2) - 4.0 * radius * radius * (x * x + z * z)).sqrt()
        });
    }
}

/// Of any kind and shape, and from a hundredth of the stage's objects to as large.
pub fn sized_light(random: &mut Random, range: Option<f32>, brightness: f32) -> Light {
    with(random.light(range, 6.0, brightness), |it| {
        it.kind = random.pick(&[it.kind, it.kind, LightKind::Area]);
        (it.shape, it.roll) =
            (random.pick(&[AreaShape::Rectangle, AreaShape::Disc]), Degrees(random.between(0.0, 360.0)));
        (it.radius, it.size) =
            (random.magnitude(0.03, 1.5), [0; 2].map(|_| random.magnitude(0.06, 4.0)).into());
        if it.kind == LightKind::Area {
            (it.intensity, it.direction) = (36.0 * brightness, it.direction - 0.7 * Vec3::Y);
        }
    })
}

/// `verify` holds the fast picture against plain rays, which share no integral with it.
#[track_caller]
pub fn assert_verified(
    renderer: &mut Validated,
    scene: &Scene,
    options: FrameOptions,
    what: impl std::fmt::Debug,
) {
    // It is exposed so that errors show: a third of the picture is at least a middle grey.
    let light = renderer.renderer().render_linear(scene, &options, Background::Transparent).unwrap();
    let levels = with(Vec::from_iter(light.pixels().iter().map(|it| it[1])), |it| it.sort_by(f32::total_cmp));
    let factor = 0.2 / levels[levels.len() * 2 / 3];
    assert!(factor < 50.0, "{what:?} is too dark");
    let scene = &with(scene.clone(), |it| it.render.exposure *= factor);
    let verification = renderer.renderer().verify(scene, &options).unwrap();
    assert!(verification.passed(), "{what:?}: {verification}");
}

#[test]
fn highlights_of_any_material_keep_the_promise() {
    let mut renderer = Validated::new();
    for seed in 0..12 {
        let mut random = Random::new(seed);
        let mut scene = random.stage(&[Model::sphere(), Model::cube()]);
        scene.lights = (0..5).map(|_| sized_light(&mut random, None, 0.4)).collect();
        scene.lights.push(with(Light::directional(random.vector(-1.0, 1.0).with_y(-0.4)), |it| {
            (it.intensity, it.angular_radius) = (0.2, Degrees(random.magnitude(0.3, 40.0)))
        }));
        // The same pipelines serve each seed of a shading model.
        (scene.lights[0].kind, scene.lights[0].ambient, scene.lights[1].kind) =
            (LightKind::Spot, Vec3::splat(0.01), LightKind::Area);
        scene.lights[0].attenuation.constant = 1.0;
        scene.materials[2].shininess = random.pick(&[0.0, 1.0, 2000.0]);
        if seed % 2 == 1 {
            random.make_physical(&mut scene);
            let finish = &mut scene.materials[1].finish;
            (finish.clearcoat, finish.clearcoat_roughness, finish.sheen, finish.sheen_roughness) =
                (0.7, 0.1, Vec3::splat(0.3), 0.6);
        }
        assert_verified(&mut renderer, &scene, plain(96, 54), seed);
    }
}

#[test]
fn groups_of_panels_and_balls_keep_the_promise_and_culling_loses_none() {
    let mut renderer = Validated::new();
    for (seed, range, shading) in
        [(1, None, Shading::Physical), (2, None, Shading::Phong), (3, Some(5.0), Shading::Physical)]
    {
        let mut random = Random::new(seed);
        let mut scene = random.stage(&[Model::cube()]);
        scene.render.shading = shading;
        scene.materials[0] = with(Material::new("floor"), |it| it.specular = Vec3::splat(0.2));
        scene.lights = (0..300).map(|_| sized_light(&mut random, range, 0.01)).collect();
        assert_verified(&mut renderer, &scene, plain(64, 36), seed);
        let counts = renderer.renderer().count_lights(&scene, &plain(64, 36)).unwrap();
        assert!(counts.evaluated_per_pixel < 280.0, "{seed}: {counts:?}");
    }
}
