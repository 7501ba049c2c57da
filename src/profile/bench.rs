//! Times a scene's frames.

use std::time::{Duration, Instant};

use glam::Quat;

use super::figures::{Figures, FrameTimes, Outcome, Pass, Run, Stage, VERSION, label};
use super::{Point, Report, Sweep, SweepRange, sweep};
use crate::render::{Culling, FrameOptions, FrameReport, RenderError, Renderer, View};
use crate::scene::{Camera, Scene, Seconds};

const TIME_STEP: f64 = 1.0 / 60.0;
/// The fewest that have a median between them.
const FEWEST_FRAMES: usize = 3;

pub(crate) struct BenchPlan {
    pub options: FrameOptions,
    pub frames: usize,
    /// Frames that are drawn first, and reported apart: they build pipelines and upload the scene.
    pub warm_up: usize,
    pub sweep: Option<Sweep>,
    /// Each size of the sweep is measured with each of these.
    pub cullings: Vec<Culling>,
    /// A point whose frames would take longer than this each is left out.
    pub longest_frame: Option<Duration>,
    pub wants_heat: bool,
    pub moves_camera: bool,
    /// Once its timed frames have taken this long, a point makes do with those that it has, if they are a few.
    pub enough: Option<Duration>,
    /// The command line that asked for it.
    pub command: String,
}

/// `progress` is told which point is being measured, and how much of it is done.
pub(crate) fn bench(
    renderer: &mut Renderer,
    name: &str,
    scene: &Scene,
    plan: &BenchPlan,
    progress: &dyn Fn(&str, f32),
) -> Result<Report, RenderError> {
    let scenes = match &plan.sweep {
        None => vec![scene.clone()],
        Some(sweep) => sweep.scenes(scene, &mut |scene| {
            progress("matching the overlap", 0.0);
            Ok(renderer
                .count_lights(
                    scene,
                    &FrameOptions { culling: Culling::Auto, light_culling: true, ..plan.options },
                )?
                .reaching_per_pixel)
        })?,
    };
    let mut points: Vec<Point> = Vec::new();
    let mut heat_of: Option<(&Scene, Culling)> = None;
    for scene in &scenes {
        for &culling in &plan.cullings {
            let (options, lights) = (FrameOptions { culling, ..plan.options }, scene.light_count());
            let outcome =
                match (expected_frame(renderer, scene, &options, plan, &points)?, plan.longest_frame) {
                    (Some(expected), Some(limit)) if expected > limit => {
                        given_up("would take about", expected, limit)
                    }
                    _ => measure(renderer, scene, &options, plan, &|done| {
                        progress(&label(lights, culling.name()), done)
                    })?,
                };
            if matches!(outcome, Outcome::Measured(_))
                && (culling == Culling::Auto || heat_of.is_none_or(|(_, it)| it == culling))
            {
                heat_of = Some((scene, culling));
            }
            points.push(Point { lights, culling: culling.name(), outcome });
        }
    }
    let heat = heat_of.filter(|_| plan.wants_heat).map(|(scene, culling)| {
        let picture = renderer
            .render(scene, &FrameOptions { view: View::Heat, gizmos: false, culling, ..plan.options });
        picture.map(|picture| (scene.light_count(), picture))
    });
    let heat = heat.transpose()?;
    let device = renderer.device();
    let run = Run {
        version: VERSION,
        command: plan.command.clone(),
        scene: name.into(),
        device: device.name.clone(),
        device_kind: device.kind.to_string(),
        driver: device.driver.clone(),
        size: plan.options.size.into(),
        msaa: plan.options.msaa.samples(),
        samples: scene.render.samples,
        light_culling: plan.options.light_culling,
        occlusion_culling: plan.options.occlusion_culling,
        tracing: plan.options.tracing.name(),
        moving_camera: plan.moves_camera,
        process_memory_bytes: peak_process_memory(),
    };
    Ok(Report { run, points, heat })
}

fn given_up(verb: &str, frame: Duration, limit: Duration) -> Outcome {
    Outcome::GivenUp { given_up: format!("a frame {verb} {frame:.1?}, and the limit is {limit:?}") }
}

/// A frame cannot be stopped once it has begun, so one whose cost grows with its lights is estimated first.
fn expected_frame(
    renderer: &mut Renderer,
    scene: &Scene,
    options: &FrameOptions,
    plan: &BenchPlan,
    earlier: &[Point],
) -> Result<Option<Duration>, RenderError> {
    const PROBE_LIGHTS: u64 = 256;
    let lights = scene.light_count();
    if plan.longest_frame.is_none() || lights <= PROBE_LIGHTS {
        return Ok(None);
    }
    if !options.culls_lights() {
        let mut probe = sweep::with_swarm_lights(scene, PROBE_LIGHTS);
        probe.lights.truncate(PROBE_LIGHTS as usize);
        let copies_each = PROBE_LIGHTS / probe.lights.len().max(1) as u64;
        for grid in probe.lights.iter_mut().filter_map(|light| light.grid.as_mut()) {
            grid.count = glam::UVec3::new(grid.copy_count().min(copies_each) as u32, 1, 1);
        }
        renderer.time_frame(&probe, options)?;
        let start = Instant::now();
        renderer.time_frame(&probe, options)?;
        return Ok(Some(start.elapsed().mul_f64(lights as f64 / probe.light_count().max(1) as f64)));
    }
    // At a fixed range, the lights that reach a pixel are in proportion to all lights.
    let is_crowding = plan.sweep.as_ref().is_some_and(|it| it.range == SweepRange::Fixed)
        && scene.swarms.iter().all(|it| it.range.is_some());
    let last = earlier
        .iter()
        .rev()
        .filter(|it| is_crowding && it.culling == options.culling.name())
        .find_map(|it| Some((it.lights, it.figures()?)));
    Ok(last.filter(|(_, figures)| figures.evaluated_per_pixel >= 8.0).map(|(last_lights, figures)| {
        let shading =
            figures.passes.iter().find(|pass| pass.name == "lit geometry").map_or(0.0, |pass| pass.gpu_ms);
        Duration::from_secs_f64(shading / 1e3 * lights as f64 / last_lights.max(1) as f64)
    }))
}

fn measure(
    renderer: &mut Renderer,
    scene: &Scene,
    options: &FrameOptions,
    plan: &BenchPlan,
    progress: &dyn Fn(f32),
) -> Result<Outcome, RenderError> {
    let all = plan.warm_up + plan.frames;
    let (mut times, mut reports) = (Vec::new(), Vec::new());
    let moving = plan.moves_camera.then(|| scene.camera_or_framing(scene.loose_bounds(), options.aspect()));
    for frame in 0..all {
        progress(frame as f32 / all as f32);
        let time = Seconds(options.time.0 + frame as f64 * TIME_STEP);
        let camera = moving.map(|camera| swayed(camera, frame)).or(options.camera);
        let options = FrameOptions { time, camera, ..*options };
        let start = Instant::now();
        let report = renderer.time_frame(scene, &options)?;
        let taken = start.elapsed();
        // The very first frame also builds pipelines.
        if let Some(limit) = plan.longest_frame.filter(|&limit| frame > 0 && taken > limit) {
            return Ok(given_up("took", taken, limit));
        }
        times.push(taken.as_secs_f64() * 1e3);
        reports.extend((frame >= plan.warm_up).then_some(report));
        let spent = Duration::from_secs_f64(times.iter().skip(plan.warm_up).sum::<f64>() / 1e3);
        if reports.len() >= FEWEST_FRAMES && plan.enough.is_some_and(|enough| spent > enough) {
            break;
        }
    }
    progress(1.0);
    let device_memory_bytes = renderer.memory_in_use();
    let counts = renderer.count_lights(scene, options)?;
    Ok(Outcome::Measured(Figures {
        frames: reports.len(),
        frame_ms: FrameTimes::of(times.split_off(plan.warm_up)),
        warm_up_ms: times,
        stages: medians(&reports, FrameReport::cpu_ms_by_stage)
            .map(|(name, cpu_ms)| Stage { name, cpu_ms })
            .collect(),
        passes: medians(&reports, FrameReport::gpu_ms_by_pass)
            .map(|(name, gpu_ms)| Pass { name, gpu_ms })
            .collect(),
        lights_in_view: counts.lights_in_view,
        covered_pixels: counts.covered_pixels,
        evaluated_per_pixel: counts.evaluated_per_pixel,
        reaching_per_pixel: counts.reaching_per_pixel,
        rays_per_pixel: counts.rays_per_pixel,
        triangle_tests_per_pixel: counts.triangle_tests_per_pixel,
        occluded_instances: counts.occluded_instances,
        geometry_passes: reports.iter().map(|it| it.geometry_passes).max().unwrap_or(0),
        discarded_frames: reports.iter().filter(|it| it.discarded > 0).count() as u64,
        device_memory_bytes,
        reports,
    }))
}

/// It turns and moves in every frame, but stays so near its place that the view costs about the same.
fn swayed(camera: Camera, frame: usize) -> Camera {
    const PERIOD: usize = 120;
    let (sin, cos) = (std::f32::consts::TAU * (frame % PERIOD) as f32 / PERIOD as f32).sin_cos();
    let (ahead, axes) = (camera.target - camera.position, camera.axes());
    let position = camera.position + 0.005 * (ahead * sin + axes.x_axis * ahead.length() * (1.0 - cos));
    let turn = Quat::from_axis_angle(axes.y_axis, 5_f32.to_radians() * sin);
    Camera { position, target: position + turn * ahead, ..camera }
}

/// For each name, in the order first seen. A frame that lacks a name spent no time on it.
fn medians(
    reports: &[FrameReport],
    spans: fn(&FrameReport) -> Vec<(&str, f64)>,
) -> impl Iterator<Item = (String, f64)> {
    let mut columns: Vec<(&str, Vec<f64>)> = Vec::new();
    for (frame, report) in reports.iter().enumerate() {
        for (name, ms) in spans(report) {
            let column = columns.iter().position(|(each, _)| *each == name).unwrap_or_else(|| {
                columns.push((name, vec![0.0; reports.len()]));
                columns.len() - 1
            });
            columns[column].1[frame] = ms;
        }
    }
    columns.into_iter().map(|(name, times)| (name.to_owned(), FrameTimes::of(times).median))
}

fn peak_process_memory() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?;
    Some(kibibytes.parse::<u64>().ok()? << 10)
}

#[cfg(test)]
mod tests {
    use glam::Vec3;

    use super::*;

    #[test]
    fn a_moving_camera_never_rests_and_never_strays() {
        let start = Camera::new(Vec3::new(5.0, 2.0, 5.0), Vec3::new(5.0, 2.0, -95.0));
        for frame in 0..300 {
            let [now, next] = [frame, frame + 1].map(|frame| swayed(start, frame));
            assert!(now.position.distance(next.position) > 0.02 && now.axes() != next.axes(), "{frame}");
            assert!(now.position.distance(start.position) < 1.01, "{frame}");
        }
    }
}
