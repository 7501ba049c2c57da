//! Which lights get a gizmo, where, and how large.

use glam::{Vec2, Vec3};

use crate::render::FrameOptions;
use crate::render::common::Setup;
use crate::scene::{Bounds, Degrees, Eye, Light, LightKind, Motion, Scene};

/// Beyond this many, swarms and long lists show an even share of their lights: more would only hide
/// what they light.
const MOST_GIZMOS: u64 = 2048;
/// The side of a point light's cube, as a share of the picture's height, among few lights and among many.
const LARGEST: f32 = 1.0 / 56.0;
const SMALLEST: f32 = 1.0 / 360.0;

/// Which of a scene's lights something belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LightSource {
    Listed(usize),
    Swarm { swarm: usize, light: u32 },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Gizmo {
    pub source: LightSource,
    pub kind: LightKind,
    pub position: Vec3,
    pub direction: Vec3,
    pub outer_angle: Degrees,
    /// As a pixel value.
    pub color: Vec3,
    /// The side of a point light's cube, in the world and in the picture. Cones and arrows are longer.
    pub size: f32,
    pub pixels: f32,
}

/// Those that a frame draws.
pub(in crate::render) fn gizmos_of(setup: &Setup) -> Vec<Gizmo> {
    let Setup { scene, options, eye, bounds, .. } = setup;
    let mut gizmos = if options.gizmos { place_gizmos(scene, options, eye, *bounds) } else { Vec::new() };
    // Only where it can be edited is our own rig of any interest.
    let is_rig = |source| matches!(source, LightSource::Listed(index) if scene.is_rig(&scene.lights[index]));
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
    let listed_count = listed().count() as u64;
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
        let color = scene.render.encode(light.color / light.color.max_element().max(1.0));
        let Light { kind, direction, outer_angle, .. } = light;
        (depth > eye.near).then_some(Gizmo {
            source,
            kind,
            position,
            direction,
            outer_angle,
            color,
            size,
            pixels,
        })
    };
    let shown_listed = listed().step_by(listed_count.div_ceil(MOST_GIZMOS).max(1) as usize);
    let mut gizmos: Vec<_> = shown_listed
        .filter_map(|(index, light)| {
            gizmo(LightSource::Listed(index), light.at(options.time, eye), listed_count)
        })
        .collect();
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
