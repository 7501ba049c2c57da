//! Forces the paths that only other devices take, and checks what no picture shows.

use std::sync::Arc;

use glam::{UVec2, Vec3};

use super::common::{Request, Target};
use super::report::Stopwatch;
use super::{Background, Culling, FrameOptions, Msaa, Picture, Renderer, RendererOptions};
use crate::scene::{Degrees, Light, Model, Motion, Object, Scene, Seconds, Swarm, Texture};
use crate::vulkan::{Simulation, ValidationLog, Work};

const NO_SIMULATION: Simulation = Simulation {
    gpu: false,
    minimum: false,
    small_budgets: false,
    no_memory_for_bvhs: false,
    lost_at_frame: None,
};
const GPU: Simulation = Simulation { gpu: true, ..NO_SIMULATION };

fn small() -> FrameOptions {
    FrameOptions { size: UVec2::new(96, 54), msaa: Msaa::Off, gizmos: false, ..FrameOptions::default() }
}

fn load(name: &str) -> Scene {
    Scene::load(name).unwrap().scene
}

/// Runs `test` with validation on, which has to stay silent.
fn with_renderer<T>(simulation: Simulation, test: impl FnOnce(&mut Renderer) -> T) -> T {
    let log = ValidationLog::default();
    let options = RendererOptions { validation: Some(log.clone()), simulation, ..RendererOptions::default() };
    let result = test(&mut Renderer::new(&options).unwrap());
    assert_eq!(log.messages(), Vec::<String>::new());
    result
}

#[track_caller]
fn assert_same(picture: &Picture, expected: &Picture, levels: u8) {
    let pairs = picture.pixels().as_flattened().iter().zip(expected.pixels().as_flattened());
    let off = pairs.filter(|(a, b)| a.abs_diff(**b) > levels).count();
    let lit = expected.pixels().iter().filter(|pixel| pixel.iter().any(|it| (40..250).contains(it))).count();
    assert!(off <= 6 && lit > expected.pixels().len() / 4, "{off} values differ, and {lit} pixels are lit");
}

/// Lists, groups, shadows and a transparent surface, each with the levels by which rounding may move its picture.
fn demanding_scenes() -> Vec<(Scene, u8)> {
    let (field, mut groups) = (load("field-1k"), load("field-open-16k"));
    groups.swarms[0].count = 2000;
    groups.swarms[0].intensity *= 8.0;
    let mut shadows = field.clone();
    shadows.render.shadows = true;
    shadows.lights.push(Light { intensity: 0.2, ..Light::directional(Vec3::new(1.0, -0.5, 0.3)) });
    let mut glass = shadows.clone();
    glass.materials[0].opacity = 0.6;
    let mut unshadowed_groups = glass.clone();
    unshadowed_groups.swarms.push(Swarm { casts_shadows: false, ..groups.swarms[0].clone() });
    vec![(field, 1), (groups, 3), (shadows, 1), (glass, 1), (unshadowed_groups, 3)]
}

/// Cubes are rasterised, the ball is sampled by rays, and small budgets cut all that into bands and batches.
#[test]
fn a_gpu_and_a_least_device_draw_the_same_soft_shadows() {
    let mut scene = load("field-1k");
    (scene.render.shadows, scene.swarms[0].radius) = (true, 0.4);
    scene.lights.push(Light {
        intensity: 0.2,
        angular_radius: Degrees(5.0),
        ..Light::directional(Vec3::new(1.0, -0.5, 0.3))
    });
    scene.objects.push(Object {
        position: Vec3::new(0.0, 6.0, 25.0),
        scale: Vec3::splat(8.0),
        ..Object::new(Model::sphere())
    });
    let draw = |renderer: &mut Renderer| renderer.render(&scene, &small()).unwrap();
    let expected = with_renderer(NO_SIMULATION, draw);
    for simulation in
        [Simulation { small_budgets: true, ..GPU }, Simulation { minimum: true, ..NO_SIMULATION }]
    {
        // Another band has other noise.
        assert_same(&with_renderer(simulation, draw), &expected, 6);
    }
}

#[test]
fn a_gpu_and_a_least_device_draw_the_same_pictures() {
    let options = FrameOptions { msaa: Msaa::X4, ..small() };
    let draw = |renderer: &mut Renderer| {
        Vec::from_iter(
            demanding_scenes()
                .iter()
                .map(|(scene, levels)| (renderer.render(scene, &options).unwrap(), *levels)),
        )
    };
    let expected = with_renderer(NO_SIMULATION, draw);
    for simulation in [GPU, Simulation { minimum: true, ..NO_SIMULATION }] {
        for ((picture, levels), (expected, _)) in with_renderer(simulation, draw).iter().zip(&expected) {
            assert_same(picture, expected, *levels);
        }
    }
}

/// The same renderer goes from scene to scene, and each time from short ranges to ones that reach everywhere.
#[test]
fn under_a_watchdog_no_submission_is_too_long_and_no_light_is_lost() {
    let (options, mut scenes) = (small(), demanding_scenes());
    let mut long_ranges = scenes[0].0.clone();
    (long_ranges.swarms[0].range, long_ranges.swarms[0].intensity) = (Some(500.0), 0.1);
    scenes.insert(1, (long_ranges, 1));
    let expected = with_renderer(NO_SIMULATION, |it| {
        Vec::from_iter(scenes.iter().map(|(scene, _)| it.render(scene, &options).unwrap()))
    });
    with_renderer(Simulation { small_budgets: true, ..GPU }, |renderer| {
        let most = Work(1 << 21);
        for ((scene, levels), expected) in scenes.iter().zip(&expected) {
            let submissions = renderer.time_frame(scene, &options).unwrap().submissions;
            assert!(submissions.len() > 1 && submissions.iter().all(|&it| it <= most), "{submissions:?}");
            assert_same(&renderer.render(scene, &options).unwrap(), expected, *levels);
        }
    });
}

/// With ray query where the driver has it.
#[test]
fn a_gpu_draws_a_busy_frame_in_one_batch_and_throws_none_away() {
    with_renderer(GPU, |renderer| {
        for (mut scene, _) in demanding_scenes() {
            scene.swarms.iter_mut().for_each(|it| it.drift = 1.0);
            for frame in 0..6 {
                let options = FrameOptions { time: Seconds(f64::from(frame) / 10.0), ..small() };
                let report = renderer.time_frame(&scene, &options).unwrap();
                assert!(
                    report.geometry_passes <= 2 && (report.discarded == 0 || frame == 0),
                    "frame {frame}"
                );
            }
        }
    });
}

#[test]
fn bloom_and_samples_are_the_same_in_bands() {
    let mut scene = load("cubes");
    (scene.render.bloom, scene.render.samples) = (0.3, 3);
    let [whole, in_bands] = [false, true].map(|small_budgets| {
        with_renderer(Simulation { small_budgets, ..NO_SIMULATION }, |it| {
            it.render(&scene, &small()).unwrap()
        })
    });
    assert_same(&in_bands, &whole, 1);
}

/// The brightest lamp is beyond 16-bit floats, and the slide beyond a small table.
#[test]
fn lamps_and_slides_keep_their_light_on_a_least_device_and_in_bands_under_a_watchdog() {
    let mut scene = load("field-1k");
    (scene.swarms[0].visible, scene.swarms[0].radius, scene.swarms[0].count) = (true, 2.0, 4000);
    let slide = Texture::from_rgba(UVec2::splat(300), [255, 128, 0, 255].repeat(300 * 300)).unwrap();
    let spot = Light::spot(Vec3::new(0.0, 12.0, 30.0), Vec3::new(0.0, 8.0, 26.0));
    scene.lights.push(Light { visible: true, intensity: 2e4, texture: Some(Arc::new(slide.into())), ..spot });
    let light_by = |simulation| {
        with_renderer(simulation, |renderer| {
            let submissions = renderer.time_frame(&scene, &small()).unwrap().submissions;
            let picture = renderer.render_linear(&scene, &small(), Background::Shown).unwrap();
            (
                picture.pixels().iter().map(|&it| Vec3::from_slice(&it)).sum::<Vec3>(),
                submissions,
                renderer.take_warnings(),
            )
        })
    };
    let (expected, ..) = light_by(NO_SIMULATION);
    let (least, ..) = light_by(Simulation { minimum: true, ..NO_SIMULATION });
    let (in_bands, submissions, warnings) = light_by(Simulation { small_budgets: true, ..GPU });
    for found in [least, in_bands] {
        assert!(
            expected.x > 4.0 * 65_504.0 && (found / expected).abs_diff_eq(Vec3::ONE, 0.01),
            "{found} is not {expected}"
        );
    }
    assert!(submissions.iter().all(|&it| it <= Work(1 << 21)), "{submissions:?}");
    assert!(warnings.len() == 1 && warnings[0].ends_with("1 of 1 are scaled down"), "{warnings:?}");
}

#[test]
fn on_a_gpu_a_retina_window_with_msaa_is_one_band() {
    let capacity = with_renderer(GPU, |renderer| renderer.engine.known.device.capacity);
    assert!(capacity.window_samples >= 4 * 3456 * 2234, "{capacity:?}");
}

#[test]
fn switching_lights_builds_no_pipeline() {
    let mut scene = load("cubes");
    scene.lights.extend(vec![Light { range: Some(3.0), ..Light::point(Vec3::Y) }; 9]);
    scene.lights.push(Light {
        motion: Some(Motion::Flashlight),
        enabled: false,
        ..Light::spot(Vec3::ZERO, Vec3::X)
    });
    let mut crowded = scene.clone();
    let swarm = Swarm::new(100, Vec3::splat(-5.0), Vec3::splat(5.0));
    crowded.swarms = vec![Swarm { enabled: false, range: Some(2.0), ..swarm.clone() }, swarm];
    let mut shadowed = scene.clone();
    shadowed.render.shadows = true;
    for mut scene in [scene, crowded, shadowed] {
        with_renderer(NO_SIMULATION, |renderer| {
            let mut pipelines_after = |scene: &Scene| {
                renderer.render(scene, &FrameOptions { gizmos: true, ..small() }).unwrap();
                renderer.engine.frames.pipelines.count()
            };
            let at_first = pipelines_after(&scene);
            for index in (0..scene.lights.len() + scene.swarms.len()).rev() {
                match index.checked_sub(scene.lights.len()) {
                    Some(swarm) => scene.swarms[swarm].enabled ^= true,
                    None => scene.lights[index].enabled ^= true,
                }
                assert_eq!(pipelines_after(&scene), at_first, "switch {index}");
            }
        });
    }
}

#[test]
fn memory_grows_with_the_lights_and_is_given_back() {
    let mut scene = load("field-1k");
    with_renderer(NO_SIMULATION, |renderer| {
        let mut memory_with = |count| {
            scene.swarms[0] = Swarm { count, range: Some(0.1), ..scene.swarms[0].clone() };
            (0..3).for_each(|_| drop(renderer.render(&scene, &small()).unwrap()));
            renderer.memory_in_use()
        };
        let (before, grown, after) = (memory_with(100), memory_with(300_000), memory_with(100));
        assert!(grown > before + 300_000 * 32 && after < before + (1 << 20), "{before}, {grown}, {after}");
    });
}

#[test]
fn a_steady_frame_allocates_nothing_however_many_lights_are_listed() {
    let mut scene = load("field-1k");
    let swarm = Swarm { range: Some(0.2), ..scene.swarms.remove(0) };
    scene.lights = (0..200_000).map(|index| swarm.light(index, small().time)).collect();
    with_renderer(GPU, |renderer| {
        let mut allocations = || {
            renderer.render(&scene, &small()).unwrap();
            renderer.engine.device.take_allocations()
        };
        let first = allocations();
        let staging = Vec::from_iter(first.iter().filter(|(name, _)| name == "staging"));
        assert!(staging.len() > 4 && staging.iter().all(|(_, is_host)| *is_host), "{first:?}");
        (0..3).for_each(|_| drop(allocations()));
        assert_eq!((allocations(), allocations()), (vec![], vec![]));
    });
}

#[test]
fn timestamps_are_written_only_for_a_reader() {
    with_renderer(NO_SIMULATION, |renderer| {
        let [untimed, timed] = [false, true].map(|is_timed| {
            let request = Request { is_timed, ..Request::to(Target::Offscreen) };
            renderer
                .engine
                .draw_whole(&load("cube"), &small(), request, Stopwatch::start())
                .unwrap()
                .report
                .gpu
                .len()
        });
        assert!(untimed == 0 && timed > 0, "{untimed}, {timed}");
    });
}

/// 33 million samples, in batches. Whole, the depths and surfaces alone would take 400 MB, and the batches 800.
#[test]
fn a_large_picture_with_msaa_is_drawn_in_bands() {
    let mut scene = load("cube");
    scene.lights = vec![Light { range: Some(0.01), ..Light::point(Vec3::Y) }; 400];
    scene.objects[0].scale *= 0.02;
    let options =
        FrameOptions { size: UVec2::new(3840, 2160), msaa: Msaa::X4, culling: Culling::None, ..small() };
    with_renderer(GPU, |renderer| {
        renderer.time_frame(&scene, &options).unwrap();
        assert!(renderer.memory_in_use() < 400 << 20, "{} MiB", renderer.memory_in_use() >> 20);
    });
}

#[test]
fn a_lost_device_is_an_error_and_no_panic() {
    with_renderer(Simulation { lost_at_frame: Some(2), ..NO_SIMULATION }, |renderer| {
        renderer.render(&load("cube"), &small()).unwrap();
        assert!(renderer.render(&load("cube"), &small()).unwrap_err().to_string().contains("lost"));
    });
}

#[test]
fn pipelines_are_kept_on_disk_and_a_damaged_file_is_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let options =
        RendererOptions { pipeline_cache: Some(folder.path().join("new")), ..RendererOptions::default() };
    let draw = || Renderer::new(&options).unwrap().render(&load("cube"), &small()).unwrap();
    let first = draw();
    let file = std::fs::read_dir(folder.path().join("new")).unwrap().next().unwrap().unwrap().path();
    let whole = std::fs::read(&file).unwrap();
    std::fs::write(&file, &whole[..whole.len() - 3]).unwrap();
    assert_eq!(draw().pixels(), first.pixels());
    assert_eq!(std::fs::read(&file).unwrap().len(), whole.len());
}

#[test]
fn moving_an_object_uploads_no_blas_and_a_scene_without_shadows_none() {
    let mut scene = load("cubes");
    with_renderer(NO_SIMULATION, |renderer| {
        let mut uploads = |scene: &Scene| {
            let passes = renderer.time_frame(scene, &small()).unwrap().gpu;
            ["upload BLASes", "upload TLAS"].map(|name| passes.iter().any(|pass| pass.name == name))
        };
        assert_eq!(uploads(&scene), [false, false]);
        scene.render.shadows = true;
        uploads(&scene);
        assert_eq!(uploads(&scene), [false, false]);
        scene.objects[0].position.x += 1.0;
        assert_eq!(uploads(&scene), [false, true]);
    });
}
