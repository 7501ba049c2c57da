//! Instances that the device finds occluded would not have shown: the picture is that of drawing them all.

use glowworm::{Camera, Culling, Degrees, Grid, Light, Model, Msaa, Object, Scene, UVec3, Vec3};

use crate::evidence::assert_varied;
use crate::random::Random;
use crate::support::{Errors, Validated, plain, with};

/// 32,400 turned and often mirrored blocks of three kinds, on a floor.
fn town(random: &mut Random) -> Scene {
    let mut scene = random.stage(&[Model::cube()]);
    scene.objects.truncate(1);
    scene.objects[0].scale *= 9.0;
    for (row, material) in [(0.0, "floor"), (1.0, "first"), (2.0, "second")] {
        scene.objects.push(with(Object::new(Model::cube()), |it| {
            (it.material, it.position) = (Some(material.into()), Vec3::new(-270.0, 1.0, 3.0 * row - 270.0));
            it.rotation = random.vector(-20.0, 20.0);
            it.scale =
                random.vector(1.0, 2.0).with_y(random.between(1.0, 9.0)) * random.vector(-0.3, 1.0).signum();
            it.grid = Some(Grid { count: UVec3::new(180, 1, 60), step: Vec3::new(3.0, 0.0, 9.0) });
        }));
    }
    scene.lights.push(Light::directional(Vec3::new(0.4, -0.5, -0.7)));
    scene
        .lights
        .push(with(Light::directional(Vec3::new(-0.6, -0.2, 0.5)), |it| it.color = Vec3::new(0.2, 0.5, 1.0)));
    scene
}

/// One renderer jumps from view to view: among the blocks and above them, through a wide or a long lens or none.
#[test]
fn no_visible_instance_is_culled_even_in_the_first_frame_after_a_cut() {
    let mut renderer = Validated::new();
    let mut occluded = 0;
    for seed in 0..4 {
        let mut random = Random::new(seed);
        let mut scene = town(&mut random);
        for view in 0..4 {
            let eye = random.vector(-40.0, 40.0).with_y(random.magnitude(1.0, 12.0));
            scene.camera = Some(with(Camera::new(eye, random.vector(-90.0, 90.0).with_y(0.0)), |it| {
                (it.fov, it.height) = (Degrees(random.between(20.0, 110.0)), (view == 3).then_some(30.0));
            }));
            let options = with(plain(203, 131), |it| it.msaa = random.pick(&[Msaa::Off, Msaa::X4]));
            let culled = renderer.render(&scene, &options);
            let all = renderer.render(&scene, &with(options, |it| it.occlusion_culling = false));
            occluded += renderer.renderer().count_lights(&scene, &options).unwrap().occluded_instances;
            // With MSAA, lavapipe shades an edge at a point that depends on what was drawn before it.
            let errors = Errors::between(culled.pixels(), all.pixels());
            assert!(
                errors.max() <= u8::from(options.msaa != Msaa::Off),
                "seed {seed}, view {view}: {errors}"
            );
        }
        scene.camera = Some(Camera::new(Vec3::new(1.0, 12.0, 0.0), Vec3::new(30.0, 0.0, -40.0)));
        assert_varied(renderer.render(&scene, &plain(203, 131)).pixels());
    }
    // The pictures would agree if nothing were culled.
    assert!(occluded > 1000, "{occluded}");
}

#[test]
fn the_instances_behind_a_wall_are_culled_and_no_others() {
    let grid = |z: f32| {
        with(Object::new(Model::cube()), |it| {
            (it.position, it.scale) = (Vec3::new(-10.0, -10.0, z), Vec3::splat(0.01));
            it.grid = Some(Grid { count: UVec3::new(100, 100, 2), step: Vec3::new(0.2, 0.2, 1.0) });
        })
    };
    let mut scene = Scene::default();
    let wall = with(Object::new(Model::plane()), |it| (it.rotation.x, it.scale) = (90.0, Vec3::splat(500.0)));
    scene.objects = vec![wall, grid(5.0), grid(-5.0)];
    scene.camera = Some(Camera::new(Vec3::Z * 50.0, Vec3::ZERO));
    let mut renderer = Validated::new();
    let mut occluded =
        |options| renderer.renderer().count_lights(&scene, &options).unwrap().occluded_instances;
    assert_eq!(occluded(plain(64, 64)), 20_000);
    assert_eq!(occluded(with(plain(64, 64), |it| it.light_culling = false)), 20_000);
    assert_eq!(occluded(with(plain(64, 64), |it| it.occlusion_culling = false)), 0);
    assert_eq!(occluded(with(plain(64, 64), |it| it.culling = Culling::None)), 0);
}
