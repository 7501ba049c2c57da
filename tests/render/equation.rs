//! The pictures against an independent evaluation of the light equation.

use glowworm::{
    Camera, ColorSpace, FrameOptions, Light, Material, Model, Msaa, Object, RenderError, Scene, Seconds,
    Vec3, View,
};

use crate::evidence::{Evidence, Tally, dimmed};
use crate::random::Random;
use crate::ray_caster;
use crate::support::{Errors, Validated, assert_near, pixel, plain, with};

#[test]
fn random_scenes_match_the_ray_caster_in_every_view() {
    let mut renderer = Validated::new();
    let views = [View::Lit, View::Ambient, View::Diffuse, View::Specular, View::Normals, View::Lit];
    let mut tally = Tally::default();
    for seed in 0..18 {
        let mut random = Random::new(seed);
        let mut scene = random.stage(&[Model::cube(), Model::cube(), Model::plane()]);
        scene.materials[1].emissive = random.vector(0.0, 0.1);
        scene.materials[2].shininess = random.pick(&[0.0, 0.5, 20.0]);
        for _ in 0..random.pick(&[3, 40]) {
            let range = random.chance(0.7).then(|| random.magnitude(2.0, 40.0));
            scene.lights.push(random.light(range, 4.0, 0.2));
        }
        for _ in 0..3 {
            scene.lights.push(with(Light::directional(random.vector(-1.0, 1.0)), |it| {
                (it.intensity, it.ambient) = (0.1, Vec3::splat(0.01))
            }));
        }
        let like = random.light(Some(4.0), 2.0, 0.05);
        scene.swarms.extend((seed % 4 != 0).then(|| random.swarm(150, &like)));

        let options =
            with(plain(160, 120), |it| (it.view, it.time) = (views[seed as usize % 6], Seconds(1e5 + 0.3)));
        let expected = ray_caster::cast(&scene, &options);
        let errors = Errors::between(renderer.render(&scene, &options).pixels(), &expected);
        // The rest are on silhouettes and on hard edges of light.
        assert!(errors.percentile(99.7) <= 1, "seed {seed}: {errors}");
        if options.view != View::Normals {
            let dimmer = renderer.render(&dimmed(&scene, |_| true), &options);
            tally.add(seed, Evidence::of(&expected, dimmer.pixels()));
        }
    }
    // Ambient light alone can leave a picture with one colour for each material.
    tally.assert_telling(12);
}

/// A white floor seen from straight above, with pixel values that are the light itself.
pub fn floor() -> Scene {
    let mut scene = Scene::default();
    scene.camera = Some(Camera::new(Vec3::Y * 2.0, Vec3::ZERO));
    scene.render.color_space = ColorSpace::Display;
    scene.materials.push(with(Material::new("white"), |it| it.diffuse = Vec3::ONE));
    scene.objects.push(with(Object::new(Model::plane()), |it| {
        (it.material, it.scale) = (Some("white".into()), Vec3::splat(10.0))
    }));
    scene
}

#[test]
fn attenuation_stops_at_ten_thousand() {
    let mut scene = floor();
    scene.lights.push(with(Light::point(Vec3::Y * 0.002), |it| it.intensity = 0.5e-4));
    assert_near(pixel(&Validated::new().render(&scene, &plain(9, 9)), 4, 4), [127.5; 3]);
}

#[test]
fn msaa_gives_an_edge_its_share_of_samples() {
    let mut scene = floor();
    scene.materials[0].emissive = Vec3::ONE;
    // The floor's edge runs down the middle of the middle column.
    scene.objects[0].position.x = 5.0;
    let picture = Validated::new().render(&scene, &with(plain(9, 9), |it| it.msaa = Msaa::X4));
    for (x, expected) in [(3, 0.0), (4, 127.5), (5, 255.0)] {
        assert_near(pixel(&picture, x, 4), [expected; 3]);
    }
}

#[test]
fn an_empty_scene_is_its_background() {
    let scene = with(Scene::default(), |it| it.render.background = Vec3::new(0.0, 0.214, 1.0));
    assert_near(
        pixel(&Validated::new().render(&scene, &FrameOptions::default()), 640, 360),
        [0.0, 127.5, 255.0],
    );
}

#[test]
fn bad_values_are_errors_and_the_renderer_goes_on() {
    let mut validated = Validated::new();
    let bad_light = with(floor(), |it| it.lights.push(Light::point(Vec3::NAN)));
    let error = validated.renderer().render(&bad_light, &plain(8, 8)).unwrap_err();
    assert_eq!(error.to_string(), "light 1: `position` must be a finite number, not NaN");
    for options in [plain(0, 8), plain(8, 1 << 20), with(plain(8, 8), |it| it.time = Seconds(f64::INFINITY))]
    {
        assert!(matches!(validated.renderer().render(&floor(), &options), Err(RenderError::Options(_))));
    }
    let lit = with(floor(), |it| it.ambient.intensity = 0.4);
    assert_near(pixel(&validated.render(&lit, &plain(1, 1)), 0, 0), [102.0; 3]);
}
