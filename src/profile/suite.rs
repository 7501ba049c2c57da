//! A fixed set of scenes, each timed and verified, for a report about one device.

use std::error::Error;
use std::fmt::{self, Write};
use std::time::Duration;

use glam::UVec2;
use serde::Serialize;

use super::bench::{BenchPlan, bench};
use super::figures::{Figures, Outcome, VERSION};
use super::numbers::{mebibytes, thousands};
use super::page;
use super::verify::{Comparison, Coverage, compare};
use crate::render::{Culling, FrameOptions, Msaa, Renderer, RendererOptions, ShadowRays};
use crate::scene::{Scene, Shading};
use crate::vulkan::VulkanError;

#[derive(Clone, Copy, PartialEq)]
enum Change {
    None,
    Msaa,
    Physical,
    Shadows,
}

/// The lightest come first.
const CASES: [(&str, Change); 12] = [
    ("cubes", Change::Msaa),
    ("finishes", Change::Msaa),
    ("glade", Change::Msaa),
    ("field-1k", Change::None),
    ("field-1k", Change::Physical),
    ("field-1k", Change::Shadows),
    ("field-16k", Change::None),
    ("field-128k", Change::None),
    ("field-1m", Change::None),
    ("field-open-16k", Change::None),
    ("field-open-1m", Change::None),
    ("hall", Change::None),
];

/// With these, a software device spends seconds on a scene and not minutes.
const ENOUGH_FRAMES: Duration = Duration::from_secs(2);
const CHECKED_LIGHTS_PER_PIXEL: u64 = 512;

const HEADINGS: [&str; 10] = [
    "scene",
    "lights",
    "frames",
    "median ms",
    "p95 ms",
    "evaluated/px",
    "reaching/px",
    "device memory",
    "error",
    "verified",
];

pub(crate) struct SuitePlan {
    pub size: UVec2,
    pub frames: usize,
    pub warm_up: usize,
    pub moves_camera: bool,
    pub command: String,
}

/// This is the JSON, so its names are a promise.
#[derive(Serialize)]
pub(crate) struct Suite {
    version: &'static str,
    command: String,
    device: String,
    device_kind: String,
    driver: String,
    vulkan: String,
    system: String,
    shadow_rays: &'static str,
    size: [u32; 2],
    moving_camera: bool,
    pub passed: bool,
    scenes: Vec<Entry>,
}

#[derive(Serialize)]
struct Entry {
    /// As `bench` would be given it.
    scene: String,
    passed: bool,
    #[serde(flatten)]
    result: Finding,
    #[serde(skip)]
    label: String,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Finding {
    Measured {
        lights: u64,
        #[serde(flatten)]
        figures: Box<Figures>,
        verify: Box<Comparison>,
    },
    Failed {
        error: String,
    },
}

impl Suite {
    pub const SCENES: u32 = CASES.len() as u32;

    /// Each scene gets a new device, so that one that fails on it costs no other its figures. `progress` is
    /// told how many are done.
    pub fn run(
        options: &RendererOptions,
        plan: &SuitePlan,
        progress: &dyn Fn(u32),
    ) -> Result<Self, VulkanError> {
        let (device, uses_ray_query) =
            Renderer::new(options).map(|renderer| (renderer.device().clone(), renderer.uses_ray_query()))?;
        let entry = |(done, (name, change)): (u32, (&str, Change))| {
            let result = measure(name, change, options, plan)
                .unwrap_or_else(|error| Finding::Failed { error: error.to_string() });
            progress(done);
            let (flags, remark) = match change {
                Change::None => ("", ""),
                Change::Msaa => (" --msaa 4", ", MSAA 4"),
                Change::Physical => (" --set render.shading=physical", ", physical"),
                Change::Shadows => (" --set render.shadows=true", ", shadows"),
            };
            let passed = matches!(&result, Finding::Measured { verify, .. } if verify.passed);
            Entry { scene: format!("{name}{flags}"), passed, result, label: format!("{name}{remark}") }
        };
        let scenes: Vec<_> = (1..).zip(CASES).map(entry).collect();
        let rays = if uses_ray_query { ShadowRays::Hardware } else { ShadowRays::Shader };
        Ok(Self {
            version: VERSION,
            command: plan.command.clone(),
            device: device.name,
            device_kind: device.kind.to_string(),
            driver: device.driver,
            vulkan: device.vulkan,
            system: format!("{}, {}", std::env::consts::OS, std::env::consts::ARCH),
            shadow_rays: ShadowRays::NAMES[rays as usize].0,
            size: plan.size.into(),
            moving_camera: plan.moves_camera,
            passed: scenes.iter().all(|entry| entry.passed),
            scenes,
        })
    }

    pub fn to_html(&self) -> Result<String, fmt::Error> {
        let about = [&self.about()[..], &[("command", self.command.clone())]].concat();
        let mut page = page::start(&format!("the suite on {}", self.device), &about)?;
        let class = if self.passed { "verdict" } else { "verdict failed" };
        writeln!(page, "<h2>Scenes</h2>\n<p class=\"{class}\">{}</p>", self.verdict())?;
        page::table(&mut page, &HEADINGS, self.scenes.iter().map(Entry::cells))?;
        let measured = self.scenes.iter().filter_map(|entry| match &entry.result {
            Finding::Measured { figures, .. } => Some((entry.label.clone(), &**figures)),
            Finding::Failed { .. } => None,
        });
        page::bars(&mut page, measured)?;
        page::finish(page, &HEADINGS)
    }

    pub fn to_table(&self) -> String {
        let about = self.about().map(|(name, value)| format!("{name:<12}{value}\n"));
        let line = |cells: Vec<String>| {
            let numbers = cells.iter().zip(HEADINGS).skip(1);
            let numbers = numbers.map(|(cell, heading)| format!("  {cell:>0$}", heading.len().max(9)));
            format!("{:<18}{}\n", cells[0], numbers.collect::<String>())
        };
        let rows =
            [HEADINGS.map(String::from).to_vec()].into_iter().chain(self.scenes.iter().map(Entry::cells));
        format!("{}\n{}\n{}\n", about.concat(), rows.map(line).collect::<String>(), self.verdict())
    }

    fn about(&self) -> [(&'static str, String); 5] {
        let camera = if self.moving_camera { ", moving camera" } else { "" };
        [
            ("device", format!("{} ({})", self.device, self.device_kind)),
            ("driver", format!("{}, Vulkan {}", self.driver, self.vulkan)),
            ("system", self.system.clone()),
            (
                "frames",
                format!("{}x{}, {} shadow rays{camera}", self.size[0], self.size[1], self.shadow_rays),
            ),
            ("version", format!("Glowworm {}", self.version)),
        ]
    }

    fn verdict(&self) -> String {
        match self.scenes.iter().filter(|entry| !entry.passed).count() {
            0 => format!("All {} scenes were verified.", self.scenes.len()),
            failed => format!("{failed} of {} scenes FAILED.", self.scenes.len()),
        }
    }
}

impl Entry {
    fn cells(&self) -> Vec<String> {
        let (lights, figures, verify) = match &self.result {
            Finding::Measured { lights, figures, verify } => (*lights, figures, verify),
            Finding::Failed { error } => return vec![self.label.clone(), format!("FAILED: {error}")],
        };
        let checked = match verify.pixels_checked {
            checked if checked == verify.pixels => "all".into(),
            checked => thousands(checked),
        };
        vec![
            self.label.clone(),
            thousands(lights),
            figures.frames.to_string(),
            format!("{:.2}", figures.frame_ms.median),
            format!("{:.2}", figures.frame_ms.p95),
            format!("{:.1}", figures.evaluated_per_pixel),
            format!("{:.1}", figures.reaching_per_pixel),
            mebibytes(figures.device_memory_bytes),
            format!("{:.2} / {}", verify.mean_error, verify.max_error),
            format!("{} at {checked} pixels", if self.passed { "ok" } else { "FAILED" }),
        ]
    }
}

fn measure(
    name: &str,
    change: Change,
    device: &RendererOptions,
    plan: &SuitePlan,
) -> Result<Finding, Box<dyn Error>> {
    let mut scene = Scene::built_in(name)?;
    scene.render.shadows |= change == Change::Shadows;
    if change == Change::Physical {
        scene.render.shading = Shading::Physical;
    }
    let msaa = if change == Change::Msaa { Msaa::X4 } else { Msaa::Off };
    let options = FrameOptions { size: plan.size, msaa, gizmos: false, ..FrameOptions::default() };
    let timing = BenchPlan {
        options,
        frames: plan.frames,
        warm_up: plan.warm_up,
        sweep: None,
        cullings: vec![Culling::Auto],
        longest_frame: None,
        wants_heat: false,
        moves_camera: plan.moves_camera,
        enough: Some(ENOUGH_FRAMES),
        command: String::new(),
    };
    let mut renderer = Renderer::new(device)?;
    let point = bench(&mut renderer, name, &scene, &timing, &|_, _| {})?.points.pop();
    let Some(Outcome::Measured(figures)) = point.map(|point| point.outcome) else {
        unreachable!("a single point with no limit is measured")
    };
    let coverage = Coverage::Within(CHECKED_LIGHTS_PER_PIXEL * plan.size.as_u64vec2().element_product());
    let verify = compare(&mut renderer, &scene, &options, coverage, 0)?;
    Ok(Finding::Measured { lights: scene.light_count(), figures: figures.into(), verify: verify.into() })
}
