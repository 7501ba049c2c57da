//! Which lights get a gizmo, where, and how large.

use glam::{Mat3, Vec2, Vec3};

use crate::render::FrameOptions;
use crate::render::common::Setup;
use crate::scene::{Bounds, Eye, Light, LightKind, Motion, Scene};

/// Beyond this many, swarms and long lists show an even share of their lights: more would only hide
/// what they light.
const MOST_GIZMOS: u64 = 2048;
/// The side of a point light's cube, as a share of the picture's height, among few lights and among many.
const LARGEST: f32 = 1.0 / 56.0;
const SMALLEST: f32 = 1.0 / 360.0;

/// Which of a scene's lights something belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LightSource {
    /// `copy` is its number in its grid.
    Listed {
        light: usize,
        copy: u32,
    },
    Swarm {
        swarm: usize,
        light: u32,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Gizmo {
    pub source: LightSource,
    /// With its motion applied. Its position is the gizmo's, that of a copy or an arrow too.
    pub light: Light,
    /// As a pixel value.
    pub color: Vec3,
    /// The side of a point light's cube, in the world and in the picture. Cones and arrows are longer. Behind the
    /// camera, from where a large light can still reach into view, the first is 0.
    pub size: f32,
    pub pixels: f32,
}

impl Gizmo {
    /// Along its width, its height and its direction, as a profile and a slide have them.
    pub fn axes(&self) -> Mat3 {
        let (across, direction) = (self.light.across(), self.light.direction);
        Mat3::from_cols(across, across.cross(direction), direction)
    }

    /// As the frame's picture holds it.
    pub(super) fn color_in(&self, setup: &Setup) -> Vec3 {
        if setup.request.kept.light { setup.scene.render.color_space.decode(self.color) } else { self.color }
    }
}

/// Those that a frame draws.
pub(in crate::render) fn gizmos_of(setup: &Setup) -> Vec<Gizmo> {
    let Setup { scene, options, eye, bounds, .. } = setup;
    let mut gizmos = if options.gizmos { place_gizmos(scene, options, eye, *bounds) } else { Vec::new() };
    // Only where it can be edited is our own rig of any interest.
    let is_rig =
        |source| matches!(source, LightSource::Listed { light, .. } if scene.is_rig(&scene.lights[light]));
    gizmos.retain(|it| setup.is_window() || !is_rig(it.source));
    gizmos
}

/// `bounds` are those of the scene's objects.
pub(crate) fn place_gizmos(
    scene: &Scene,
    options: &FrameOptions,
    eye: &Eye,
    bounds: Option<Bounds>,
) -> Vec<Gizmo> {
    // A flashlight's gizmo would be around the camera.
    let has_gizmo = |(_, light): &(usize, &Light)| light.enabled && light.motion != Some(Motion::Flashlight);
    let listed = || scene.lights.iter().enumerate().filter(has_gizmo);
    let swarms = || scene.swarms.iter().enumerate().filter(|(_, swarm)| swarm.enabled);
    let listed_count = listed().map(|(_, light)| light.copy_count()).sum::<u64>();
    let in_swarms: u64 = swarms().map(|(_, swarm)| u64::from(swarm.count)).sum();

    let gizmo = |source, light: Light, among: u64| {
        let position = if light.kind == LightKind::Directional {
            arrow_position(&light, scene, bounds)
        } else {
            light.position
        };
        // The size shrinks so that, between the limits, gizmos cover the same share of the picture.
        let share = (LARGEST * (32.0 / among as f32).sqrt()).clamp(SMALLEST, LARGEST);
        let pixels = (share * options.size.y as f32).max(1.5);
        let depth = eye.depth(position);
        let size = pixels * eye.height_at(depth) / options.size.y as f32;
        let reach = if light.kind == LightKind::Directional { 0.0 } else { light.half_size().length() };
        (depth + reach > eye.near).then(|| Gizmo {
            source,
            color: gizmo_color(&light, scene),
            light: Light { position, ..light },
            size: if depth > eye.near { size } else { 0.0 },
            pixels,
        })
    };
    let (stride, mut passed) = (listed_count.div_ceil(MOST_GIZMOS).max(1), 0);
    let mut gizmos = Vec::new();
    for (index, light) in listed() {
        let count = light.copy_count();
        let shown = (passed + count).div_ceil(stride) - u64::div_ceil(passed, stride);
        passed += count;
        for copy in scattered(shown, count) {
            let mut moved = light.at(options.time, eye);
            moved.position += light.copy_offset(copy);
            gizmos.extend(gizmo(LightSource::Listed { light: index, copy }, moved, listed_count));
        }
    }
    for (index, swarm) in swarms() {
        // A swarm's lights are in no order, so its first ones are an even share.
        let shown = (u64::from(swarm.count) * MOST_GIZMOS).div_ceil(in_swarms.max(MOST_GIZMOS)) as u32;
        gizmos.extend((0..shown).filter_map(|light| {
            gizmo(
                LightSource::Swarm { swarm: index, light },
                swarm.light(light, options.time),
                in_swarms + listed_count,
            )
        }));
    }
    gizmos
}

/// The light's colour as a pixel value.
pub(crate) fn gizmo_color(light: &Light, scene: &Scene) -> Vec3 {
    let tint = light.tint();
    scene.render.encode(tint / tint.max_element().max(1.0))
}

/// `shown` of the numbers below `count`, one from each equal run. Even steps could all fall in one column of a grid.
fn scattered(shown: u64, count: u64) -> impl Iterator<Item = u32> {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    (0..shown).map(move |run| {
        let (start, end) = (run * count / shown, (run + 1) * count / shown);
        (start + ((run as f64 * GOLDEN).fract() * (end - start) as f64) as u64) as u32
    })
}

/// A directional light has no place. Its arrow stands at its `position` if it was given one, and
/// otherwise near the edge of the scene's own view, on the side that the light comes from.
pub(crate) fn arrow_position(light: &Light, scene: &Scene, bounds: Option<Bounds>) -> Vec3 {
    const ASPECT: f32 = 16.0 / 9.0;
    if light.position != Vec3::ZERO {
        return light.position;
    }
    let camera = scene.camera_or_framing(bounds, ASPECT);
    let upstream = (camera.axes().transpose() * -light.direction).truncate().normalize_or(Vec2::Y);
    let eye = camera.eye(bounds, 1.0);
    // Nearer than what the camera looks at, which would often hide it.
    let depth = 0.4 * eye.depth(camera.target);
    let (start, ray) = eye.line_of_sight(0.5 + 0.5 * upstream * Vec2::new(1.2, -0.88));
    start + ray * depth
}
