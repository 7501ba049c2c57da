//! Lights with no range: the error of grouping stays within its promise, and does not show.

use glowworm::{Camera, FrameOptions, Material, Model, Msaa, Scene, Seconds, Shading, Swarm, Tonemap, Vec3};

use crate::evidence::{Tally, assert_varied};
use crate::random::Random;
use crate::support::{Validated, plain, with};

/// Swarms and listed lights of all kinds, attenuations and strengths, beside some with a range.
fn mixed_scene(random: &mut Random) -> Scene {
    let mut scene = random.stage(&[Model::cube(), Model::sphere()]);
    scene.materials[2].opacity = random.pick(&[1.0, 1.0, 0.5]);
    for _ in 0..random.pick(&[0, 1, 1, 2]) {
        let count = random.magnitude(200.0, 8000.0);
        let like = random.light(None, 8.0, 1.0 / count);
        scene.swarms.push(random.swarm(count as u32, &like));
    }
    let count = random.magnitude(80.0, 2500.0);
    let (are_alike, like) = (random.chance(0.5), random.light(None, 8.0, 1.0 / count));
    for _ in 0..count as u32 {
        let other = random.light(None, 8.0, 1.0 / count);
        let mut light = if are_alike {
            with(like.clone(), |it| (it.position, it.color, it.enabled) = (other.position, other.color, true))
        } else {
            other
        };
        light.intensity *= random.magnitude(0.05, 8.0);
        scene.lights.push(light);
    }
    for _ in 0..random.pick(&[0, 3, 30]) {
        scene.lights.push(random.light(Some(5.0), 2.0, 0.1));
    }
    scene
}

#[test]
fn random_mixed_lights_keep_the_promise_at_every_setting() {
    let mut renderer = Validated::new();
    let (mut tally, mut approximated) = (Tally::default(), 0);
    for seed in 0..36 {
        let mut random = Random::new(seed);
        let mut scene = mixed_scene(&mut random);
        scene.render.shadows = seed % 9 == 5;
        if seed >= 20 {
            random.make_physical(&mut scene);
        }
        let options = with(plain(96, 64), |it| {
            (it.msaa, it.time) = (random.pick(&[Msaa::Off, Msaa::Off, Msaa::X4]), Seconds(seed as f64))
        });
        for levels in [1.0, random.pick(&[0.25, 0.5, 3.0, 12.0])] {
            scene.render.light_error = levels;
            let (errors, evidence) = renderer.compare(&scene, &options, |range| range.is_none());
            tally.add(seed, evidence);
            approximated += usize::from(errors.max() > 1);
            assert!(
                errors.mean() <= levels.into() && f32::from(errors.percentile(99.0)) <= 4.0 * levels,
                "seed {seed} at {levels}: {errors}"
            );
        }
    }
    tally.assert_telling(55);
    assert!(approximated >= 10, "only {approximated} pictures show that lights were grouped");
}

/// Each value is at one end of its range, or near one.
fn extreme_material(random: &mut Random, material: &mut Material) {
    material.diffuse = Vec3::splat(random.pick(&[0.0, 0.01, 1.0]));
    material.specular = Vec3::splat(random.pick(&[0.05, 1.0, 1.0]));
    material.shininess = random.pick(&[0.0, 1.0, 30.0, 300.0, 10_000.0]);
    (material.metallic, material.roughness) =
        (random.pick(&[0.0, 0.0, 1.0]), Some(random.pick(&[0.0, 0.2, 1.0])));
    let finish = &mut material.finish;
    (finish.ior, finish.specular_strength) = (random.pick(&[1.0, 1.5, 3.0]), random.pick(&[0.0, 1.0, 1.0]));
    (finish.sheen_roughness, finish.clearcoat_roughness) =
        (random.pick(&[0.0, 0.3, 1.0]), random.pick(&[0.0, 1.0]));
    match random.pick(&[0, 1, 2]) {
        1 => finish.sheen = Vec3::ONE,
        2 => finish.clearcoat = 1.0,
        _ => {}
    }
}

#[test]
fn materials_from_the_ends_of_every_range_keep_the_promise() {
    let (mut renderer, mut tally) = (Validated::new(), Tally::default());
    for seed in 0..80 {
        let mut random = Random::new(1000 + seed);
        let mut scene = random.stage(&[Model::cube(), Model::sphere()]);
        scene.render.shading = if seed % 2 == 0 { Shading::Phong } else { Shading::Physical };
        (scene.render.color_space, scene.render.tonemap) = (glowworm::ColorSpace::Linear, Tonemap::None);
        scene.materials.iter_mut().for_each(|material| extreme_material(&mut random, material));
        // Alone, a material gets no help from what another demands.
        scene.objects.truncate(random.pick(&[1, 1, 13]));
        scene.camera.as_mut().unwrap().position.y = random.pick(&[1.5, 10.0]);
        let count = random.pick(&[200, 2000]);
        let swarm =
            Swarm::new(count, Vec3::new(-8.0, 1.0, -8.0), Vec3::new(8.0, random.pick(&[2.0, 6.0]), 8.0));
        scene.swarms.push(with(swarm, |it| it.intensity = random.magnitude(30.0, 3000.0) / count as f32));

        let (errors, evidence) = renderer.compare(&scene, &plain(96, 64), |_| true);
        tally.add(seed, evidence);
        assert!(errors.mean() <= 1.0 && errors.percentile(99.0) <= 4, "seed {seed}: {errors}");
    }
    tally.assert_telling(40);
}

#[test]
fn up_to_64_lights_or_at_an_error_of_zero_the_picture_is_exact() {
    let mut renderer = Validated::new();
    let mut random = Random::new(1);
    let mut scene = random.stage(&[Model::cube()]);
    scene.lights = (0..500).map(|_| random.light(None, 8.0, 0.02)).collect();
    scene.render.light_error = 0.0;
    assert!(renderer.errors(&scene, &plain(96, 64)).max() <= 1);

    scene.render.light_error = 100.0;
    assert!(renderer.errors(&scene, &plain(96, 64)).max() > 4, "this setting should show");
    scene.lights.iter_mut().enumerate().for_each(|(index, light)| light.enabled = index < 64);
    assert!(renderer.errors(&scene, &plain(96, 64)).max() <= 1);
}

/// The fast picture minus the every-light picture, channel by channel.
fn signed_errors(renderer: &mut Validated, scene: &Scene, options: &FrameOptions) -> Vec<f64> {
    let (fast, exact) = (renderer.render(scene, options), renderer.every_light(scene, options));
    assert_varied(exact.pixels());
    assert!(fast != exact, "no lights were grouped");
    fast.pixels()
        .as_flattened()
        .iter()
        .zip(exact.pixels().as_flattened())
        .map(|(&a, &b)| f64::from(a) - f64::from(b))
        .collect()
}

fn small_field() -> Scene {
    with(Scene::load("field-open-16k").unwrap().scene, |it| {
        (it.swarms[0].count, it.swarms[0].intensity) = (2048, 0.4)
    })
}

#[test]
fn the_error_barely_changes_as_the_lights_and_the_camera_move() {
    let (mut renderer, scene) = (Validated::new(), small_field());
    let start = scene.camera.unwrap();
    let errors: Vec<_> = (0..4)
        .map(|frame| {
            let camera = Camera::new(start.position + Vec3::X * 0.05 * frame as f32, start.target);
            let options = with(plain(160, 90), |it| {
                (it.time, it.camera) = (Seconds(f64::from(frame) / 60.0), Some(camera))
            });
            signed_errors(&mut renderer, &scene, &options)
        })
        .collect();
    for pair in errors.windows(2) {
        let changes: Vec<_> = pair[0].iter().zip(&pair[1]).map(|(a, b)| (a - b).abs()).collect();
        let (mean, over_two) = (
            changes.iter().sum::<f64>() / changes.len() as f64,
            changes.iter().filter(|&&it| it > 2.0).count(),
        );
        assert!(mean > 0.0, "nothing moved");
        assert!(mean < 0.5 && over_two * 1000 < changes.len(), "mean change {mean}, {over_two} over 2");
    }
}

#[test]
fn the_error_steps_no_more_between_tiles_than_within_them() {
    // At this size the tiles are 4 pixels wide.
    let errors = signed_errors(&mut Validated::new(), &small_field(), &plain(400, 224));
    let mean_step_before = |column: usize| {
        let steps: Vec<_> = (3..errors.len())
            .filter(|index| index / 3 % 4 == column)
            .map(|index| (errors[index] - errors[index - 3]).abs())
            .collect();
        steps.iter().sum::<f64>() / steps.len() as f64
    };
    let (between, within) = (mean_step_before(0), mean_step_before(2));
    assert!(within > 0.0 && between < within + 0.15, "{between} between tiles, {within} within");
}

#[test]
fn grouping_gives_the_same_bytes_every_time() {
    let (mut renderer, scene) = (Validated::new(), small_field());
    let first = renderer.render(&scene, &plain(160, 90));
    assert_varied(first.pixels());
    assert!(
        renderer.render(&scene, &plain(160, 90)) == first
            && Validated::new().render(&scene, &plain(160, 90)) == first
    );
}
