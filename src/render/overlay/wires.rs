//! The lines that show a light's ball, panel, disc in the sky and profile.

use std::f32::consts::TAU;
use std::sync::Arc;

use ahash::AHashMap;
use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};

use super::gizmos::Gizmo;
use crate::scene::{AreaShape, Eye, Light, LightKind, Profile, Scene};

/// In sides of a marker: how far a web reaches at its peak, and how far up its arrow a sun's disc stands.
const WEB_LENGTH: f32 = 6.0;
const SUN_DISTANCE: f32 = 6.0;
/// With markers of fewer pixels there are so many lights that only their outlines can be told apart.
const LEAST_FOR_DETAIL: f32 = 6.0;
const FAINT: f32 = 0.4;

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct Wire {
    pub from: Vec3,
    pub to: Vec3,
    pub color: Vec3,
    pub opacity: f32,
}

/// Lights that are off count too, so that switching one on builds no pipeline.
pub(super) fn has_wires(scene: &Scene) -> bool {
    let has_shape = |light: &Light| light.half_size() != Vec2::ZERO || light.profile.is_some();
    scene.lights.iter().any(has_shape) || scene.swarms.iter().any(|swarm| swarm.radius > 0.0)
}

pub(super) fn wires_of(gizmos: &[Gizmo], eye: &Eye, color_of: impl Fn(&Gizmo) -> Vec3) -> Vec<Wire> {
    let (mut wires, mut webs) = (Vec::new(), AHashMap::new());
    for gizmo in gizmos {
        let (light, is_detailed) = (&gizmo.light, gizmo.pixels >= LEAST_FOR_DETAIL);
        let mut pen = Pen { wires: &mut wires, gizmo, color: color_of(gizmo), is_detailed };
        match light.kind {
            LightKind::Directional => pen.sun(),
            LightKind::Area => pen.panel(eye),
            _ => pen.ball(eye),
        }
        if let Some(profile) = light.profile.as_ref().filter(|_| light.kind != LightKind::Directional) {
            let key = (Arc::as_ptr(profile), is_detailed);
            pen.web(webs.entry(key).or_insert_with(|| web_of(profile, is_detailed)));
        }
    }
    wires
}

/// A line of a photometric web, in the profile's own axes, with its opacity.
type Curve = (Vec<Vec3>, f32);

/// The polar curves of the planes C0 to C180 and C90 to C270, as catalogues have them. In detail, also those of the
/// planes between, and a ring where it is widest.
fn web_of(profile: &Profile, is_detailed: bool) -> Vec<Curve> {
    let steps = if is_detailed { 120 } else { 36 };
    let reach = |around: Vec2, from_axis: Vec2| {
        let way = (around * from_axis.y).extend(from_axis.x);
        way * profile.towards(way)
    };
    let planes = [(0.0, 1.0), (0.25, 1.0), (0.125, FAINT), (0.375, FAINT)];
    let planes = planes[..if is_detailed { 4 } else { 2 }].iter().map(|&(turns, opacity)| {
        (circle(steps).map(|it| reach(Vec2::from_angle(TAU * turns), it)).collect(), opacity)
    });
    let mut web: Vec<Curve> = planes.collect();
    let points = web.iter().flat_map(|(points, _)| points).filter(|_| is_detailed);
    if let Some(widest) = points.max_by(|a, b| a.truncate().length().total_cmp(&b.truncate().length())) {
        let from_axis = Vec2::new(widest.z, widest.truncate().length()).normalize_or(Vec2::X);
        web.push((circle(steps / 2).map(|it| reach(it, from_axis)).collect(), FAINT));
    }
    web
}

/// It ends where it began.
fn circle(steps: u16) -> impl Iterator<Item = Vec2> {
    (0..=steps).map(move |step| Vec2::from_angle(TAU * f32::from(step) / f32::from(steps)))
}

struct Pen<'a> {
    wires: &'a mut Vec<Wire>,
    gizmo: &'a Gizmo,
    color: Vec3,
    is_detailed: bool,
}

impl Pen<'_> {
    fn path(&mut self, points: impl IntoIterator<Item = Vec3>, opacity: f32) {
        let mut last = None;
        let lines = points.into_iter().filter_map(|to| Some((last.replace(to)?, to)));
        let lines = lines.filter(|(from, to)| from != to);
        self.wires.extend(lines.map(|(from, to)| Wire { from, to, color: self.color, opacity }));
    }

    fn ellipse(&mut self, center: Vec3, [x, y]: [Vec3; 2], opacity: f32) {
        let steps = if self.is_detailed { 64 } else { 20 };
        self.path(circle(steps).map(|it| center + x * it.x + y * it.y), opacity);
    }

    fn ring(&mut self, center: Vec3, axis: Vec3, radius: f32, opacity: f32) {
        let (x, y) = axis.any_orthonormal_pair();
        self.ellipse(center, [x * radius, y * radius], opacity);
    }

    /// Its silhouette and its equator, unless its marker would hide them.
    fn ball(&mut self, eye: &Eye) {
        let Light { position, radius, .. } = self.gizmo.light;
        let outline = eye.silhouette(position, radius).filter(|_| radius > self.gizmo.size);
        let Some((center, axis, seen_radius)) = outline else { return };
        self.ring(center, axis, seen_radius, 1.0);
        if self.is_detailed && radius > 2.0 * self.gizmo.size {
            self.ring(position, Vec3::Y, radius, FAINT);
        }
    }

    /// The cone in which the middle of its arrow sees it.
    fn sun(&mut self) {
        let Gizmo { light, size, .. } = self.gizmo;
        let (sin, cos) = light.angular_radius.radians().sin_cos();
        if sin * SUN_DISTANCE > 0.25 {
            let (center, radius) =
                (light.position - light.direction * (size * SUN_DISTANCE * cos), size * SUN_DISTANCE * sin);
            self.ring(center, light.direction, radius, 1.0);
            let (x, y) = light.direction.any_orthonormal_pair();
            [x, y, -x, -y]
                .into_iter()
                .for_each(|way| self.path([light.position, center + way * radius], FAINT));
        }
    }

    /// Its outline, with rays from the side that shines and a cross on the other.
    fn panel(&mut self, eye: &Eye) {
        let Gizmo { light, size, .. } = self.gizmo;
        let (axes, half) = (self.gizmo.axes(), light.half_size());
        let place = |at: Vec2| light.position + axes * (at * half).extend(0.0);
        let corners = [Vec2::ONE, Vec2::new(-1.0, 1.0), Vec2::NEG_ONE, Vec2::new(1.0, -1.0)];
        let [a, b, c, d] = match light.shape {
            AreaShape::Rectangle => corners.map(place),
            AreaShape::Disc => corners.map(|it| place(it.normalize())),
        };
        match light.shape {
            AreaShape::Rectangle => self.path([a, b, c, d, a], 1.0),
            AreaShape::Disc => {
                self.ellipse(light.position, [axes.x_axis * half.x, axes.y_axis * half.y], 1.0)
            }
        }
        if light.profile.is_none() {
            self.path([light.position, light.position + light.direction * 3.0 * size], 1.0);
        }
        if !self.is_detailed {
            return;
        }
        let ray = light.direction * (1.5 * size).min(half.max_element());
        [a, b, c, d].into_iter().for_each(|start| self.path([start, start + ray], 1.0));
        if eye.back_from(light.position).dot(light.direction) < 0.0 {
            [[a, c], [b, d]].into_iter().for_each(|ends| self.path(ends, FAINT));
        }
    }

    fn web(&mut self, web: &[Curve]) {
        let (position, axes) =
            (self.gizmo.light.position, self.gizmo.axes() * (WEB_LENGTH * self.gizmo.size));
        for (points, opacity) in web {
            self.path(points.iter().map(|&point| position + axes * point), *opacity);
        }
    }
}
