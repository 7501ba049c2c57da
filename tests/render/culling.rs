//! No light is ever lost: the fast picture is the every-light picture.

use glowworm::{Attenuation, Camera, Degrees, Light, Model, Msaa, Object, Scene, Seconds, Swarm, Vec3, View};

use crate::equation::floor;
use crate::evidence::{Tally, assert_varied};
use crate::random::Random;
use crate::support::{Errors, Validated, assert_near, pixel, plain, with};

/// Cameras inside the lights and the objects, near and far planes through the ranges, and every cone.
fn awkward_scene(random: &mut Random) -> Scene {
    let mut scene = random.stage(&[Model::cube(), Model::cube(), Model::plane(), Model::sphere()]);
    let eye = if random.chance(0.5) { random.place() } else { random.place() * random.magnitude(1.0, 20.0) };
    scene.camera = Some(with(Camera::new(eye, random.place() * 0.5), |it| {
        it.fov = Degrees(random.magnitude(8.0, 150.0));
        it.near = random.chance(0.5).then(|| random.magnitude(0.001, 3.0));
        it.far = random.chance(0.4).then(|| eye.length() + random.between(4.0, 12.0));
    }));
    scene.materials[2].opacity = random.pick(&[1.0, 1.0, 0.4]);
    let count = random.magnitude(9.0, 400.0);
    for _ in 0..count as u32 {
        let range = random.magnitude(0.2, 80.0);
        scene.lights.push(random.light(Some(range), 3.0, 3.0 / count));
    }
    scene.lights.push(with(random.light(Some(15.0), 5.0, 0.1), |it| it.position = eye));
    scene.lights.push(random.light(None, 5.0, 0.05));
    for _ in 0..random.pick(&[0, 1, 2]) {
        let (count, range) = (random.magnitude(1.0, 12_000.0), random.magnitude(0.3, 4.0));
        let like = random.light(Some(range), 1.0, 0.05);
        scene.swarms.push(random.swarm(count as u32, &like));
    }
    // Far from the origin, rounding is as large as a pixel.
    let shift = random.pick(&[Vec3::ZERO, Vec3::ZERO, Vec3::new(3000.0, -500.0, 8000.0)]);
    scene
        .camera
        .iter_mut()
        .for_each(|it| (it.position, it.target) = (it.position + shift, it.target + shift));
    scene.objects.iter_mut().for_each(|it| it.position += shift);
    scene.lights.iter_mut().for_each(|it| it.position += shift);
    scene.swarms.iter_mut().for_each(|it| (it.min, it.max) = (it.min + shift, it.max + shift));
    scene
}

#[test]
fn random_cameras_sizes_and_lights_lose_nothing() {
    let mut renderer = Validated::new();
    let mut tally = Tally::default();
    for seed in 0..72 {
        let mut random = Random::new(seed);
        let mut scene = awkward_scene(&mut random);
        if (48..60).contains(&seed) {
            random.make_physical(&mut scene);
        } else if seed >= 60 {
            scene.camera.iter_mut().for_each(|it| it.height = Some(random.magnitude(3.0, 40.0)));
        }
        let [width, height] = [(); 2].map(|()| if random.chance(0.1) { random.between(1.0, 9.0) } else { random.between(30.0, 170.0) } as u32);
        let options = with(plain(width, height), |it| {
            (it.msaa, it.time) =
                (random.pick(&[Msaa::Off, Msaa::X4]), Seconds(random.between(-9.0, 9.0).into()));
        });
        let (errors, evidence) = renderer.compare(&scene, &options, |range| range.is_some());
        assert!(errors.max() <= 1, "seed {seed}: {errors}");
        tally.add(seed, evidence);
    }
    // The rest have only a few pixels, or a camera that sees no lit surface.
    tally.assert_telling(48);
}

/// Far above the floor and unattenuated, so that together the lights give it exactly `brightness`.
fn even_light(count: u32, brightness: f32) -> Light {
    with(Light::point(Vec3::Y * 1e4), |it| {
        it.attenuation = Attenuation { constant: 1.0, linear: 0.0, quadratic: 0.0 };
        (it.intensity, it.range) = (brightness / count as f32, Some(1e7));
    })
}

#[test]
fn more_lights_at_a_pixel_than_a_shader_can_loop_over_all_arrive() {
    const COUNT: u32 = 70_000;
    let mut renderer = Validated::new();
    let ranged = even_light(COUNT, 0.8);
    let directional = with(Light::directional(Vec3::NEG_Y), |it| it.intensity = ranged.intensity);
    let open = with(ranged.clone(), |it| it.range = None);
    for light in [ranged, directional, open] {
        let scene = with(floor(), |it| it.lights = vec![light; COUNT as usize]);
        for options in [plain(9, 5), with(plain(5, 3), |it| it.msaa = Msaa::X4)] {
            assert_near(pixel(&renderer.render(&scene, &options), 2, 1), [204.0; 3]);
            assert_near(pixel(&renderer.every_light(&scene, &options), 2, 1), [204.0; 3]);
        }
    }
}

#[test]
fn a_swarm_beyond_one_storage_binding_all_arrives_at_one_pixel() {
    const COUNT: u32 = 2_200_000;
    let light = even_light(COUNT, 1.2);
    let swarm = with(Swarm::new(COUNT, light.position - 9.0, light.position + 9.0), |it| {
        (it.intensity, it.attenuation, it.range) = (light.intensity, light.attenuation, light.range);
    });
    let scene = with(floor(), |it| it.swarms.push(swarm));
    let mut renderer = Validated::new();
    // Each channel of a swarm's colours has a mean of one half.
    assert_near(pixel(&renderer.render(&scene, &plain(1, 1)), 0, 0), [153.0; 3]);
    assert_near(pixel(&renderer.every_light(&scene, &plain(1, 1)), 0, 0), [153.0; 3]);
}

#[test]
fn lists_that_outgrow_their_room_lose_nothing_in_that_very_frame() {
    // 100 entries for every tile, where the first frame has room for 64. The floor stays below white.
    let swarm = with(Swarm::new(3200, Vec3::new(-1.0, 1.0, -1.0), Vec3::ONE), |it| {
        (it.range, it.intensity) = (Some(9.0), 5e-4)
    });
    let errors = Validated::new().errors(&with(floor(), |it| it.swarms.push(swarm)), &plain(96, 64));
    assert!(errors.max() <= 1, "{errors}");
}

#[test]
fn every_frame_is_right_while_lights_come_and_go() {
    let mut renderer = Validated::new();
    let mut scene = floor();
    for (count, brightness) in
        [(1, 0.2), (5000, 0.6), (0, 0.0), (9, 0.8), (40_000, 0.4), (8, 0.6), (300, 0.2)]
    {
        scene.lights = vec![even_light(count, brightness); count as usize];
        assert_near(pixel(&renderer.render(&scene, &plain(16, 8)), 8, 4), [255.0 * f64::from(brightness); 3]);
    }
}

#[test]
fn the_same_scene_gives_the_same_bytes_whatever_was_drawn_before() {
    let scene = Scene::load("field-16k").unwrap().scene;
    let first = Validated::new().render(&scene, &plain(200, 120));
    assert_varied(first.pixels());
    let mut renderer = Validated::new();
    renderer.render(&Scene::load("glade").unwrap().scene, &plain(64, 64));
    assert!((0..3).all(|_| renderer.render(&scene, &plain(200, 120)) == first));
}

#[test]
fn the_heat_view_shows_lights_only_where_they_reach() {
    let mut scene = floor();
    scene.lights = vec![with(Light::point(Vec3::new(-0.5, 0.05, 0.0)), |it| it.range = Some(0.2)); 16];
    let heat = Validated::new().render(&scene, &with(plain(128, 128), |it| it.view = View::Heat));
    // The colours that docs/performance.md gives for 16 and for 0.
    assert_near(pixel(&heat, 25, 64), [38.0, 191.0, 102.0]);
    assert_near(pixel(&heat, 100, 64), [26.0, 26.0, 33.0]);
}

#[test]
fn very_many_lights_look_the_same_without_the_fields_that_none_of_them_uses() {
    let changes: [fn(&mut Scene); 5] = [
        |_| {},
        |it| it.swarms[0].spot_share = 0.5,
        |it| it.lights.push(with(Light::directional(Vec3::new(1.0, -2.0, 0.5)), |it| it.intensity = 0.2)),
        |it| it.swarms[0].attenuation = Attenuation { constant: 0.3, linear: 0.5, quadratic: 0.2 },
        |it| (it.render.shadows, it.lights[1].casts_shadows) = (true, false),
    ];
    let mut renderer = Validated::new();
    for (case, change) in changes.into_iter().enumerate() {
        let mut scene = Scene::load("field-16k").unwrap().scene;
        for (x, color) in [(-10.0, Vec3::X), (10.0, Vec3::Y)] {
            let light = Light::point(Vec3::new(x, 3.0, 25.0));
            scene
                .lights
                .push(with(light, |it| (it.color, it.intensity, it.range) = (color, 9.0, Some(15.0))));
        }
        change(&mut scene);
        let compact = renderer.render(&scene, &plain(128, 72));
        assert_varied(compact.pixels());
        // An ambient term is the last field, and a light that is off counts too.
        scene.lights.push(with(scene.lights[0].clone(), |it| (it.ambient, it.enabled) = (Vec3::ONE, false)));
        let errors = Errors::between(compact.pixels(), renderer.render(&scene, &plain(128, 72)).pixels());
        assert!(errors.max() <= 1, "case {case}: {errors}");
    }
}

#[test]
fn a_side_of_an_edge_evaluates_no_lights_behind_it() {
    // A cube seen along a diagonal, so that its edge runs down a column of tiles, with lights beside only one side.
    let mut scene =
        with(floor(), |it| it.objects[0] = with(Object::new(Model::cube()), |it| it.scale *= 2.0));
    scene.camera = Some(with(Camera::new(Vec3::new(5.0, 0.0, 5.0), Vec3::ZERO), |it| it.height = Some(1.0)));
    scene.lights = vec![with(Light::point(Vec3::new(3.0, 0.0, 0.0)), |it| it.range = Some(9.0)); 16];
    let counts = Validated::new().renderer().count_lights(&scene, &plain(24, 24)).unwrap();
    assert!((counts.evaluated_per_pixel - 8.0).abs() < 0.01, "{counts:?}");
}
