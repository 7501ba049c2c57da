//! The light that is under the pointer.

use glam::Vec2;

use super::grips::REACH;
use crate::render::{FrameOptions, Gizmo, LightSource, place_gizmos};
use crate::scene::{AreaShape, Bounds, LightKind, Ray, Scene};
use crate::viewer::state::{Entry, Lens};

/// How much of a ball or a panel stands for its light, besides its marker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pick {
    /// Its outline, and its inside only if it is visible: a click through an empty frame is meant for what is behind.
    Drawn,
    Whole,
}

/// The light whose gizmo shows at `pointer`.
pub fn gizmo_under(
    pointer: Vec2,
    pick: Pick,
    scene: &Scene,
    bounds: Option<Bounds>,
    options: &FrameOptions,
    lens: &Lens,
) -> Option<Entry> {
    let points_per_pixel = lens.size.y / options.size.y as f32;
    let gizmos = if options.gizmos { place_gizmos(scene, options, &lens.eye, bounds) } else { Vec::new() };
    let is_listed = |gizmo: &Gizmo| matches!(gizmo.source, LightSource::Listed { .. });
    let mut near: Vec<_> = gizmos
        .iter()
        .filter_map(|gizmo| {
            let side = gizmo.pixels * points_per_pixel;
            let length = if gizmo.light.kind == LightKind::Point { 1.0 } else { 2.0 };
            // A swarm's gizmos are everywhere, and must leave room to click on surfaces.
            let reach = if is_listed(gizmo) { (side * length).max(REACH) } else { side * 0.75 };
            let at = lens.project(gizmo.light.position).filter(|at| at.distance(pointer) <= reach)?;
            Some((!is_listed(gizmo), at, gizmo))
        })
        .collect();
    near.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.distance(pointer).total_cmp(&b.1.distance(pointer))));
    let shows = |at: Vec2, depth: f32, gizmo: &Gizmo| {
        scene.cast(Ray { far: depth - gizmo.size, ..lens.ray(at) }).is_none()
    };
    let marked = near.into_iter().find(|(_, at, gizmo)| shows(*at, lens.depth(gizmo.light.position), gizmo));
    let shaped = || {
        let listed = gizmos.iter().filter(|gizmo| is_listed(gizmo));
        let met = listed.filter_map(|gizmo| Some((shape_depth(gizmo, pointer, pick, lens)?, gizmo)));
        let (depth, nearest) = met.min_by(|a, b| a.0.total_cmp(&b.0))?;
        shows(pointer, depth, nearest).then_some(nearest)
    };
    marked.map(|(_, _, gizmo)| gizmo).or_else(shaped).map(|gizmo| gizmo.source.into())
}

/// The depth at which `pointer` is on the light's ball or panel.
fn shape_depth(gizmo: &Gizmo, pointer: Vec2, pick: Pick, lens: &Lens) -> Option<f32> {
    let (light, ray, half) = (&gizmo.light, lens.ray(pointer), gizmo.light.half_size());
    let normal = match light.kind {
        LightKind::Area => light.direction,
        LightKind::Point | LightKind::Spot if light.radius > 0.0 => ray.direction,
        _ => return None,
    };
    let depth = (light.position - ray.origin).dot(normal) / ray.direction.dot(normal);
    let offset = ray.at(depth) - light.position;
    let at = (gizmo.axes().transpose() * offset).truncate() / half;
    // Of the way from its middle to its outline.
    let share = match (light.kind, light.shape) {
        (LightKind::Area, AreaShape::Rectangle) => at.abs().max_element(),
        (LightKind::Area, AreaShape::Disc) => at.length(),
        _ => offset.length() / light.radius,
    };
    let is_on_outline =
        || lens.project(light.position + offset / share).is_some_and(|it| it.distance(pointer) < REACH / 2.0);
    let is_filled = pick == Pick::Whole || light.visible;
    // A ball that holds the camera is all over the picture.
    let is_outside =
        light.kind == LightKind::Area || lens.eye.silhouette(light.position, light.radius).is_some();
    (depth > lens.eye.near && is_outside && ((is_filled && share <= 1.0) || is_on_outline())).then_some(depth)
}
