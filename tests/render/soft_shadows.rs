//! Shadows of lights with a size.

use std::f64::consts::PI;

use glowworm::{
    AlphaMode, BackFaces, Camera, Degrees, Light, Material, Model, Msaa, Object, Scene, ShadowTracing,
    Texture, UVec2, Vec3,
};

use crate::random::Random;
use crate::sized_lights::{SIDE, assert_verified, floor_under, lux_on_floor, sized_light, under_corner};
use crate::support::{Validated, plain, with};

/// Level, and from `low` to `high` along X.
fn roof(low: f32, high: f32, height: f32) -> Object {
    with(Object::new(Model::plane()), |it| {
        (it.position, it.scale) =
            (Vec3::new((low + high) / 2.0, height, 0.0), Vec3::new(high - low, 1.0, 60.0))
    })
}

fn shadowed(light: Light, casters: &[Object]) -> Scene {
    with(floor_under(light), |it| {
        it.render.shadows = true;
        it.objects.extend_from_slice(casters);
    })
}

/// The mean of each column is held to 1% of the `whole` light, and each pixel to 8%.
#[track_caller]
fn assert_lux(points: &[(f64, f64, f64)], whole: f64, expected: impl Fn(f64, f64) -> f64) {
    let errors = Vec::from_iter(points.iter().map(|&(x, z, lux)| (lux - expected(x, z)) / whole));
    let column = |first: usize| errors[first..].iter().step_by(SIDE as usize).sum::<f64>() / f64::from(SIDE);
    assert!(
        (0..SIDE as usize).all(|it| column(it).abs() < 0.01),
        "{:.3?}",
        Vec::from_iter((0..SIDE as usize).map(column))
    );
    assert!(
        errors.iter().all(|it| it.abs() < 0.08),
        "{}",
        errors.iter().fold(0.0, |most: f64, it| most.max(it.abs()))
    );
    let partly = points.iter().filter(|it| (0.1..0.9).contains(&(it.2 / whole))).count();
    assert!(partly >= 2 * SIDE as usize, "only {partly} pixels are in a penumbra");
}

#[test]
fn edges_hide_segments_of_the_sun_and_overlapping_casters_hide_them_once() {
    let sun = with(Light::directional(-Vec3::Y), |it| it.angular_radius = Degrees(10.0));
    // The share of the disc, weighted by the cosine, that lies beyond a level edge at this slope from the zenith.
    let beyond = |slope: f64| {
        let sine = 10_f64.to_radians().sin();
        let (steps, edge) = (2000, slope / slope.hypot(1.0));
        let chord = |y: f64| {
            let half = (sine * sine - y * y).sqrt();
            half - (edge * (1.0 - y * y).sqrt()).clamp(-half, half)
        };
        (0..steps).map(|it| chord(sine * ((2 * it + 1) as f64 / steps as f64 - 1.0))).sum::<f64>() * 2.0
            / (steps as f64 * PI * sine)
    };
    for (_, mut renderer) in Validated::each_way() {
        for tracing in [ShadowTracing::Auto, ShadowTracing::SingleRays] {
            let mut lux = |casters: &[Object]| {
                lux_on_floor(
                    &mut renderer,
                    &shadowed(sun.clone(), casters),
                    with(plain(SIDE, SIDE), |it| it.tracing = tracing),
                )
            };
            let one_side = [roof(-30.0, 0.0, 12.0), roof(-30.0, 0.0, 4.0)];
            assert_lux(&lux(&one_side), PI, |x, _| PI * beyond((-x / 12.0).max(-x / 4.0)));
            let slit = [roof(-30.0, -0.3, 12.0), roof(0.3, 30.0, 4.0)];
            assert_lux(&lux(&slit), PI, |x, _| {
                PI * (beyond((-0.3 - x) / 12.0) - beyond((0.3 - x) / 4.0)).max(0.0)
            });
        }
    }
}

#[test]
fn a_panel_in_the_ceiling_shines_past_an_edge_and_through_holes() {
    let panel = with(Light::area(Vec3::Y * 6.0, -Vec3::Y), |it| it.size = [4.0, 2.0].into());
    // From the floor, the edge at half its height is seen on the panel at -x.
    let expected = |x: f64, z: f64| {
        let corner = |across: f64, along: f64| under_corner((across - x) / 6.0, (along - z) / 6.0);
        let edge = (-x).clamp(-2.0, 2.0);
        PI * PI / 8.0 * (corner(2.0, 1.0) - corner(edge, 1.0) - corner(2.0, -1.0) + corner(edge, -1.0))
    };
    let ceiling = roof(-30.0, 30.0, 6.0);
    let solid = shadowed(panel.clone(), &[ceiling.clone(), roof(-30.0, 0.0, 3.0)]);
    let mut masked =
        shadowed(panel, &[ceiling, with(roof(-30.0, 30.0, 3.0), |it| it.material = Some("half".into()))]);
    masked.materials.push(with(Material::new("half"), |it| {
        let pixels = [[255; 4], [255, 255, 255, 0]].concat();
        (it.alpha_mode, it.texture) =
            (AlphaMode::Cutout(0.5), Some(Texture::from_rgba(UVec2::new(2, 1), pixels).unwrap().into()));
    }));
    for (_, mut renderer) in Validated::each_way() {
        for scene in [&solid, &masked] {
            assert_lux(&lux_on_floor(&mut renderer, scene, plain(SIDE, SIDE)), PI / 36.0, expected);
        }
    }
}

/// Nearly all the light comes from a small part of these.
#[test]
fn wide_and_near_lights_keep_their_shadows() {
    let mut renderer = Validated::new();
    for (width, depth) in [(20.0, 20.0), (8.0, 0.05)] {
        let size = [width as f32, depth as f32].into();
        let panel = with(Light::area(Vec3::Y * 1.2, -Vec3::Y), |it| it.size = size);
        let radiance = PI * PI / (width * depth);
        let from = |edge: f64, x: f64, z: f64| {
            let corner = |across: f64, along: f64| under_corner((across - x) / 1.2, (along - z) / 1.2);
            let (right, far) = (width / 2.0, depth / 2.0);
            radiance * (corner(right, far) - corner(edge, far) - corner(right, -far) + corner(edge, -far))
        };
        let points =
            lux_on_floor(&mut renderer, &shadowed(panel, &[roof(-30.0, 0.0, 0.6)]), plain(SIDE, SIDE));
        assert_lux(&points, from(-width / 2.0, 0.0, 0.0), |x, z| from(-x, x, z));
    }
}

#[test]
fn a_panel_that_rounding_puts_into_its_ceiling_still_shines() {
    let slab =
        with(Object::new(Model::cube()), |it| (it.position.y, it.scale) = (42.8, Vec3::new(30.0, 0.2, 30.0)));
    let mut scene = shadowed(Light::area(Vec3::Y * 42.7_f32.next_up(), -Vec3::Y), &[slab]);
    scene.objects[0].position.y = 42.0;
    scene.camera = scene.camera.map(|camera| with(camera, |it| (it.position.y, it.target.y) = (42.01, 42.0)));
    for (way, mut renderer) in Validated::each_way() {
        let [with_shadows, without] = [true, false].map(|shadows| {
            lux_on_floor(
                &mut renderer,
                &with(scene.clone(), |it| it.render.shadows = shadows),
                plain(SIDE, SIDE),
            )
        });
        assert!(with_shadows.iter().zip(without).all(|(a, b)| b.2 > 0.0 && a.2 > 0.99 * b.2), "{way:?}");
    }
}

#[test]
fn nothing_comes_through_a_thin_wall_however_near_and_large_the_light() {
    let mut scene = Scene::default();
    scene.render.shadows = true;
    scene.camera = Some(with(Camera::new(Vec3::new(-0.9, 0.8, 0.9), Vec3::new(1.0, -0.6, -0.5)), |it| {
        it.fov = Degrees(100.0)
    }));
    scene.materials.push(with(Material::new("wall"), |it| it.back_faces = BackFaces::Flipped));
    scene.objects = vec![
        with(Object::new(Model::cube()), |it| {
            (it.scale, it.material) = (Vec3::splat(2.0), Some("wall".into()))
        }),
        Object::new(Model::sphere()),
    ];
    scene.lights = vec![
        with(Light::point(Vec3::new(2.001, 0.3, 0.0)), |it| it.radius = 1.0),
        with(Light::area(Vec3::new(0.0, 1.001, 0.0), -Vec3::Y), |it| it.size = [5.0, 5.0].into()),
        with(Light::area(Vec3::new(-2.0, -1.0, 0.0), Vec3::new(1.0, 0.2, 0.0)), |it| {
            it.size = [3.0, 3.0].into()
        }),
        with(Light::directional(Vec3::new(0.3, -1.0, -0.5)), |it| it.angular_radius = Degrees(50.0)),
    ];
    scene.lights.iter_mut().for_each(|it| it.intensity = 1000.0);
    for (way, mut renderer) in Validated::each_way() {
        let lit = |scene: &Scene, renderer: &mut Validated| {
            renderer.render(scene, &plain(96, 54)).pixels().iter().filter(|it| **it != [0; 3]).count()
        };
        assert_eq!(lit(&scene, &mut renderer), 0, "{way:?}");
        assert!(lit(&with(scene.clone(), |it| it.objects[0].casts_shadows = false), &mut renderer) > 4000);
    }
}

/// Lights sink into floors and objects here, and cross their horizons.
#[test]
fn random_scenes_keep_the_promise_each_way() {
    for (way, mut renderer) in Validated::each_way() {
        for seed in 0..4 {
            let mut random = Random::new(seed);
            let mut scene = random.stage(&[Model::cube(), Model::cube(), Model::sphere()]);
            scene.render.shadows = true;
            scene.lights = (0..4).map(|_| sized_light(&mut random, None, 0.6)).collect();
            scene.lights.push(with(Light::point(Vec3::new(0.0, 5.0, 9.0)), |it| it.intensity = 10.0));
            scene.lights[1].casts_shadows = seed != 1;
            scene.materials[2].opacity = if seed == 2 { 0.6 } else { 1.0 };
            let options = with(plain(80, 45), |it| it.msaa = if seed == 3 { Msaa::X4 } else { Msaa::Off });
            assert_verified(&mut renderer, &scene, options, (way, seed));
        }
    }
}

#[test]
fn samples_average_the_noise_away() {
    let (mut renderer, ball) = (
        Validated::new(),
        with(Light::point(Vec3::new(-3.0, 5.0, 0.0)), |it| (it.radius, it.intensity) = (1.5, 0.004)),
    );
    // So dim a light is shadowed as one of its points, which is another in each pass.
    let mut scene = shadowed(ball, &[roof(-30.0, -1.5, 2.5)]);
    let mut light = |scene: &Scene, culling| {
        let options = with(plain(SIDE, SIDE), |it| it.culling = culling);
        let picture =
            renderer.renderer().render_linear(scene, &options, glowworm::Background::Shown).unwrap();
        Vec::from_iter(picture.pixels().iter().map(|it| it[1] / scene.render.exposure))
    };
    let truth = light(&with(scene.clone(), |it| it.render.exposure = 1000.0), glowworm::Culling::None);
    let [one, many] = [1, 64].map(|samples| {
        scene.render.samples = samples;
        let errors =
            light(&scene, glowworm::Culling::Auto).into_iter().zip(&truth).map(|(a, b)| (a - b).abs());
        errors.sum::<f32>() / truth.iter().sum::<f32>()
    });
    // What is left comes from weighing all its points alike.
    assert!(many < 0.08 && one > 3.0 * many, "{one} and {many}");
}

#[test]
fn a_scene_with_no_sized_light_has_none_of_their_passes() {
    let mut renderer = Validated::new();
    let mut has_cones = |radius| {
        let scene =
            shadowed(with(Light::point(Vec3::Y * 3.0), |it| it.radius = radius), &[roof(-1.0, 1.0, 1.0)]);
        let timings = renderer
            .renderer()
            .measure(&scene, &with(plain(16, 16), |it| it.tracing = ShadowTracing::Shafts))
            .unwrap();
        timings.passes.iter().any(|pass| pass.name.contains("cones"))
    };
    assert!(!has_cones(0.0) && has_cones(0.1));
}
