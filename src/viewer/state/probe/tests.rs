use glam::{UVec2, UVec3, Vec2};

use super::*;
use crate::render::{FrameOptions, Msaa, Renderer, RendererOptions};
use crate::scene::Shading::{Phong, Physical};
use crate::scene::{Camera, Degrees, Environment, Filter, Grid, Model, Object, Strength, Swarm};

fn listed(light: usize) -> LightSource {
    LightSource::Listed { light, copy: 0 }
}

fn read(scene: &Scene, time: Seconds, eye: Eye, at: Vec2) -> Option<Reading> {
    Reading::new(Ray::through(&eye, at), &Moment { scene, version: 0, casters: &OnceLock::new(), time, eye })
}

#[test]
fn a_blocked_light_names_its_nearest_blocker_and_adds_only_its_ambient_term() {
    let roof = |y| Object { position: Vec3::Y * y, scale: Vec3::splat(0.2), ..Object::new(Model::plane()) };
    let glowing = Light { ambient: Vec3::ONE, ..Light::point(Vec3::Y * 4.0) };
    let mut scene = Scene {
        objects: vec![Object::new(Model::plane()), roof(3.0), roof(1.5)],
        lights: vec![Light::point(Vec3::Y), glowing, Light::point(Vec3::Y * 2.0), Light::point(Vec3::NEG_Y)],
        ..Scene::default()
    };
    scene.render.shadows = true;
    let eye = Camera::new(Vec3::ONE, Vec3::ZERO).eye(None, 1.0);
    let reading = read(&scene, Seconds(0.0), eye, Vec2::splat(0.5)).unwrap();
    let blocked: Vec<_> = reading.blocked.iter().map(|it| (it.source, it.by.object)).collect();
    assert_eq!(blocked, [(listed(2), 2), (listed(1), 2)]);
    assert!((reading.blocked[0].withheld.x - 0.2).abs() < 1e-5 && reading.blocked_count == 2);
    assert!((reading.color.x - (0.8 + 1.0 / 16.0)).abs() < 1e-5);
}

#[test]
fn the_brightest_come_first_and_the_rest_are_still_counted() {
    let lights = (1..=80).rev().map(|height| Light::point(Vec3::Y * height as f32)).collect();
    let scene = Scene { lights, objects: vec![Object::new(Model::plane())], ..Scene::default() };
    let eye = Camera::new(Vec3::ONE, Vec3::ZERO).eye(None, 1.0);
    let reading = read(&scene, Seconds(0.0), eye, Vec2::splat(0.5)).unwrap();
    let sources: Vec<_> = reading.lights.brightest.iter().map(|it| it.source).collect();
    assert_eq!(sources, (30..80).rev().map(listed).collect::<Vec<_>>());
    let expected: f32 = (1..=80).map(|height| 0.8 / (height * height) as f32).sum();
    assert!(reading.lights.count == 80 && (reading.color.x - expected).abs() < 1e-4);
}

#[test]
fn with_shadows_the_shares_add_up_to_a_ray_casters_pixel() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/render/reference/shadows");
    for (name, step) in [("room", 53), ("low-sun", 53), ("lattice", 131), ("open-rooms", 101)] {
        let scene = Scene::load(folder.join(name).with_extension("toml")).unwrap().scene;
        let picture = image::open(folder.join(name).with_extension("png")).unwrap().into_rgb8();
        let size = UVec2::from(picture.dimensions()).as_vec2();
        let (eye, casters) = (scene.eye(None, scene.loose_bounds(), size.x / size.y), OnceLock::new());
        let moment = Moment { scene: &scene, version: 0, casters: &casters, time: Seconds(0.0), eye };
        let (mut read, mut shadowed, mut wrong) = (0, 0, 0);
        for (x, y, expected) in picture.enumerate_pixels().step_by(step) {
            let ray = Ray::through(&eye, (UVec2::new(x, y).as_vec2() + 0.5) / size);
            let Some(reading) = Reading::new(ray, &moment) else { continue };
            let levels = scene.render.display(reading.color) * 255.0;
            read += 1;
            shadowed += u32::from(reading.blocked_count > 0);
            wrong += u32::from(!levels.abs_diff_eq(expected.0.map(f32::from).into(), 1.0));
        }
        assert!(shadowed > 200 && wrong * 1000 <= read, "{name}: of {read}, {shadowed} and {wrong}");
    }
}

#[test]
fn the_shares_add_up_to_the_pixel_that_the_device_draws() {
    let mut renderer = Renderer::new(&RendererOptions::default()).unwrap();
    for (name, shading) in
        [("cube", Phong), ("cubes", Phong), ("day", Phong), ("cube", Physical), ("day", Physical)]
    {
        let mut scene = Scene::load(name).unwrap().scene;
        if shading == Physical {
            let environment = Environment { rotation: Degrees(40.0), ..Environment::default() };
            (scene.render.shading, scene.environment) = (shading, Some(environment));
            for material in &mut scene.materials {
                (material.metallic, material.roughness, material.finish.sheen) = (0.4, Some(0.6), Vec3::Z);
                (material.finish.clearcoat, material.finish.clearcoat_roughness) = (0.7, 0.3);
                material.finish.sheen_roughness = 0.5;
            }
        }
        let camera = scene.camera.unwrap();
        let swarm = Swarm::new(40, camera.target - 3.0, camera.target + 3.0);
        scene.swarms.push(Swarm { range: Some(3.0), intensity: 0.3, spot_share: 0.5, drift: 1.0, ..swarm });
        // Devices filter in their own ways, so textures are magnified and not smoothed.
        for material in &mut scene.materials {
            let maps = [&mut material.texture, &mut material.specular_texture, &mut material.normal_texture];
            maps.into_iter().flatten().for_each(|map| map.sampling.filter = Filter::Nearest);
        }
        scene.camera = Some(Camera { fov: Degrees(0.5), ..camera });
        let (size, time) = (UVec2::splat(64), Seconds(4.0));
        let options = FrameOptions { size, time, msaa: Msaa::Off, gizmos: false, ..FrameOptions::default() };
        let picture = renderer.render(&scene, &options).unwrap();
        let eye = scene.eye(None, scene.loose_bounds(), 1.0);
        let agrees = |(index, drawn): &(usize, &[u8; 3])| {
            let at = (Vec2::new((index % 64) as f32, (index / 64) as f32) + 0.5) / 64.0;
            read(&scene, time, eye, at).is_some_and(|reading| {
                (scene.render.display(reading.color) * 255.0).abs_diff_eq(drawn.map(f32::from).into(), 2.0)
            })
        };
        let agreeing = picture.pixels().iter().enumerate().step_by(41).filter(agrees).count();
        assert!(agreeing >= 97, "{name}: {agreeing} of 100");
    }
}

#[test]
fn half_of_a_ball_is_seen_past_an_edge_and_gives_half_its_lux() {
    let roof = Object {
        position: Vec3::new(5.0, 1.0, 0.0),
        scale: Vec3::splat(10.0),
        ..Object::new(Model::plane())
    };
    let ball = Light { radius: 0.3, strength: Some(Strength::Candela(400.0)), ..Light::point(Vec3::Y * 2.0) };
    // One copy is in the open, one straight over the edge and one over the roof.
    let grid = Some(Grid { count: UVec3::new(3, 1, 1), step: Vec3::X * 1.5 });
    let lights = vec![Light { position: ball.position - Vec3::X * 1.5, grid, ..ball }];
    let mut scene = Scene { objects: vec![Object::new(Model::plane()), roof], lights, ..Scene::default() };
    let eye = Camera::new(Vec3::new(-1.0, 0.5, 0.0), Vec3::ZERO).eye(None, 1.0);
    let (overhead, aside) = (400.0 / 4.0, 400.0 / 6.25 * 0.8);
    let reading = read(&scene, Seconds(0.0), eye, Vec2::splat(0.5)).unwrap();
    assert!((reading.lux / (overhead + 2.0 * aside) - 1.0).abs() < 0.005 && !reading.has_soft_shadows);

    scene.render.shadows = true;
    let reading = read(&scene, Seconds(0.0), eye, Vec2::splat(0.5)).unwrap();
    let copy = |copy| LightSource::Listed { light: 0, copy };
    let seen = |number| reading.lights.brightest.iter().find(|it| it.source == copy(number)).unwrap();
    assert!(seen(0).seen == 1.0 && (seen(1).seen - 0.5).abs() < 0.015, "{:?}", reading.lights);
    assert_eq!([0, 1].map(|it| seen(it).behind.map(|piece| piece.object)), [None, Some(1)]);
    assert_eq!(
        (reading.blocked[0].source, reading.blocked[0].by.object, reading.lights.count),
        (copy(2), 1, 2)
    );
    let lux = overhead / 2.0 + aside;
    assert!((reading.lux / lux - 1.0).abs() < 0.015 && reading.has_soft_shadows, "{}", reading.lux);
    assert!((reading.color.x / (0.8 * lux / std::f32::consts::PI) - 1.0).abs() < 0.015);
}
