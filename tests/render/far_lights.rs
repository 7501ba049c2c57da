//! The pixels of a quad share far lights: it saves work, and adds little to the error.

use glowworm::{AlphaMode, Model, Msaa, Scene, Swarm, Vec3};

use crate::evidence::Tally;
use crate::random::Random;
use crate::support::{Errors, Validated, plain, with};

/// Cut-out materials share nothing. They have the same cuts, and but for a stray back face the same surfaces.
fn unshared(scene: &Scene) -> Scene {
    with(scene.clone(), |it| it.materials.iter_mut().for_each(|it| it.alpha_mode = AlphaMode::Cutout(0.5)))
}

/// Tight knots of one colour each, close to the surfaces. All the errors of one knot have the same sign.
fn knotted_scene(random: &mut Random) -> Scene {
    let mut scene = random.stage(&[Model::cube(), Model::sphere()]);
    for color in [Vec3::X, Vec3::new(0.0, 0.3, 1.0), Vec3::ONE] {
        let count = random.magnitude(100.0, 2000.0);
        let like = random.light(None, 6.0, 0.3 / count);
        let (center, half) = (like.position * Vec3::new(1.0, 0.6, 1.0), random.magnitude(0.1, 3.0));
        scene.swarms.push(with(Swarm::new(count as u32, center - half, center + half), |it| {
            (it.intensity, it.attenuation, it.colors) = (like.intensity, like.attenuation, vec![color]);
        }));
    }
    scene
}

#[test]
fn sharing_takes_under_a_fifth_of_the_promise_even_where_its_errors_add_up() {
    let (mut renderer, mut tally, mut changed) = (Validated::new(), Tally::default(), 0);
    for seed in 0..24 {
        let mut random = Random::new(seed);
        let mut scene = knotted_scene(&mut random);
        if seed % 2 == 1 {
            random.make_physical(&mut scene);
        }
        let (width, height) = random.pick(&[(47, 31), (96, 64), (240, 160)]);
        let options = with(plain(width, height), |it| it.msaa = if seed < 16 { Msaa::Off } else { Msaa::X4 });
        let (errors, evidence) = renderer.compare(&scene, &options, |range| range.is_none());
        assert!(errors.mean() <= 1.0 && errors.max() <= 4, "seed {seed}: {errors}");
        tally.add(seed, evidence);

        let [shared, alone] = [&scene, &unshared(&scene)].map(|scene| renderer.render(scene, &options));
        let added = Errors::between(shared.pixels(), alone.pixels());
        assert!(added.mean() < 0.2 && added.percentile(99.0) <= 1, "seed {seed}: {added}");
        changed += usize::from(added.mean() > 0.01);
    }
    tally.assert_telling(18);
    assert!(changed >= 10, "only {changed} pictures show that lights were shared");
}

#[test]
fn sharing_saves_evaluations_and_counts_every_light_that_reaches() {
    let (mut renderer, scene) = (Validated::new(), Scene::load("field-open-16k").unwrap().scene);
    let [shared, alone] = [&scene, &unshared(&scene)]
        .map(|scene| renderer.renderer().count_lights(scene, &plain(480, 270)).unwrap());
    assert!(shared.evaluated_per_pixel < 0.75 * alone.evaluated_per_pixel, "{shared:?} {alone:?}");
    assert!((shared.reaching_per_pixel / 16_384.0 - 1.0).abs() < 0.01, "{shared:?}");
}
