//! What is drawn over the picture: the selection's reach and handles, the selected object, and the inspected point.

use std::f32::consts::TAU;

use egui::{Color32, Painter, Pos2, Shape, Stroke, pos2};
use glam::{Affine3A, BVec3, Vec2, Vec3};

use crate::scene::{Bounds, Degrees, Light, LightKind, Motion};
use crate::viewer::editor::Editor;
use crate::viewer::state::{Darkness, Entry, Grip, Handles, Lens, ObjectRef};
use crate::viewer::ui::parts::theme;

const AIM: Color32 = Color32::from_rgb(255, 214, 70);
/// Under every line, so that it shows on a bright picture too.
const SHADE: Color32 = Color32::from_black_alpha(90);

/// Of the objects of a scene that has no light.
const MOST_OUTLINED: usize = 64;

struct Pen<'a> {
    painter: &'a Painter,
    lens: &'a Lens,
}

/// `active` is the grip that is pointed at or held.
pub fn show(
    painter: &Painter,
    editor: &Editor,
    lens: &Lens,
    handles: Option<&Handles>,
    active: Option<Grip>,
    darkness: Option<Darkness>,
) {
    let (pen, scene) = (Pen { painter, lens }, editor.posed());
    if darkness == Some(Darkness::NoLights) {
        let all = (0..scene.objects.len().min(MOST_OUTLINED)).map(ObjectRef::Whole);
        for (bounds, placed) in all.filter_map(|object| object.outline(scene)) {
            pen.edges(bounds, placed, Stroke::new(1.0, theme::FAINT));
        }
    }
    if let Some((entry, handles)) = editor.document.entry().zip(handles) {
        match entry {
            Entry::Light(index) => {
                let light = &scene.lights[index];
                if let Some(Motion::Orbit { center, radius, .. }) = light.motion {
                    pen.circle(center, Vec3::Y, radius, faint());
                }
                let moved = Light { position: handles.position, ..light.at(editor.clock.time, &lens.eye) };
                pen.reach(&moved, editor.document.scale());
            }
            Entry::Swarm(index) => pen.edges(
                Bounds { min: scene.swarms[index].min, max: scene.swarms[index].max },
                Affine3A::IDENTITY,
                strong(),
            ),
        }
    }
    if let Some(object) = editor.document.object() {
        let [part, whole] = [object, ObjectRef::Whole(object.index())].map(|it| it.outline(scene));
        let is_all = scene.objects[object.index()].model.parts.len() == 1
            && scene.objects[object.index()].copy_count() == 1;
        part.filter(|_| !is_all && part != whole)
            .into_iter()
            .for_each(|(bounds, placed)| pen.edges(bounds, placed, faint()));
        whole.into_iter().for_each(|(bounds, placed)| pen.edges(bounds, placed, strong()));
    }
    handles.into_iter().for_each(|handles| pen.handles(handles, active));
    if let Some(probe) = &editor.probe {
        let (point, normal) = (probe.reading.hit.surface.position, probe.reading.hit.surface.normal);
        let (grain, stroke) = (lens.grain(point), Stroke::new(1.25, Color32::WHITE));
        pen.circle(point, normal, 9.0 * grain, stroke);
        pen.path([point, point + normal * 24.0 * grain], stroke);
    }
}

fn strong() -> Stroke {
    Stroke::new(1.25, theme::ACCENT)
}

fn faint() -> Stroke {
    Stroke::new(1.0, theme::ACCENT.gamma_multiply(0.5))
}

fn pos(point: Vec2) -> Pos2 {
    pos2(point.x, point.y)
}

impl Pen<'_> {
    fn path(&self, points: impl IntoIterator<Item = Vec3>, stroke: Stroke) {
        let points: Vec<_> = points.into_iter().collect();
        let lines: Vec<_> =
            points.windows(2).filter_map(|ends| self.lens.project_line(ends[0], ends[1])).collect();
        for run in lines.chunk_by(|before, after| before[1] == after[0]) {
            let points: Vec<_> =
                [run[0][0]].into_iter().chain(run.iter().map(|line| line[1])).map(pos).collect();
            self.painter.add(Shape::line(
                points.clone(),
                Stroke::new(stroke.width + 1.5, SHADE.gamma_multiply_u8(stroke.color.a())),
            ));
            self.painter.add(Shape::line(points, stroke));
        }
    }

    fn circle(&self, center: Vec3, axis: Vec3, radius: f32, stroke: Stroke) {
        const STEPS: u8 = 96;
        self.path(
            (0..=STEPS).map(|step| center + around(axis, f32::from(step) / f32::from(STEPS)) * radius),
            stroke,
        );
    }

    fn reach(&self, light: &Light, scale: f32) {
        match (light.kind, light.range) {
            (LightKind::Point | LightKind::Area, Some(range)) => self.sphere(light.position, range),
            (LightKind::Spot, range) => {
                let length = range.unwrap_or(scale / 3.0);
                self.cone(light, light.inner_angle, length, faint());
                self.cone(light, light.outer_angle, length, strong());
            }
            (LightKind::Directional, _) => {
                self.path([light.position, light.position + light.direction * scale / 3.0], faint());
            }
            (LightKind::Point | LightKind::Area, None) => {}
        }
    }

    /// Three great circles, and the silhouette if the camera is outside.
    fn sphere(&self, center: Vec3, radius: f32) {
        Vec3::AXES.into_iter().for_each(|axis| self.circle(center, axis, radius, faint()));
        if let Some((center, axis, radius)) = self.lens.eye.silhouette(center, radius) {
            self.circle(center, axis, radius, strong());
        }
    }

    /// Its rim lies `length` from the light, so it is right up to 180°.
    fn cone(&self, light: &Light, angle: Degrees, length: f32, stroke: Stroke) {
        let (sin, cos) = angle.radians().sin_cos();
        let (center, radius) = (light.position + light.direction * length * cos, length * sin);
        self.circle(center, light.direction, radius, stroke);
        for turns in [0.0, 0.25, 0.5, 0.75] {
            self.path([light.position, center + around(light.direction, turns) * radius], stroke);
        }
    }

    fn edges(&self, bounds: Bounds, placed: Affine3A, stroke: Stroke) {
        for corner in bounds.corners() {
            for axis in Vec3::AXES {
                let along: BVec3 = axis.cmpgt(Vec3::ZERO);
                let end = Vec3::select(along, bounds.max, corner);
                if end != corner {
                    self.path([corner, end].map(|it| placed.transform_point3(it)), stroke);
                }
            }
        }
    }

    fn square(&self, at: Vec2, side: f32, color: Color32) {
        let rect = egui::Rect::from_center_size(pos(at), egui::Vec2::splat(side));
        self.painter.rect_filled(rect.expand(3.0), 2, SHADE);
        self.painter.rect(rect, 1, color, Stroke::new(1.5, Color32::WHITE), egui::StrokeKind::Outside);
    }

    fn handles(&self, handles: &Handles, active: Option<Grip>) {
        let Some(center) = self.lens.project(handles.position) else { return };
        let color = |grip, color| if active == Some(grip) { Color32::WHITE } else { color };
        for &(grip, end) in &handles.grips {
            let Some(tip) = self.lens.project(end) else { continue };
            let start = handles.position.lerp(end, (Handles::RING / center.distance(tip)).min(1.0));
            match grip {
                Grip::Axis(axis) => {
                    let color = color(grip, theme::AXES[axis]);
                    self.path([start, end], Stroke::new(2.0, color));
                    let ahead = (tip - center).normalize_or_zero() * 4.5;
                    let head = [tip + ahead * 1.6, tip - ahead + ahead.perp(), tip - ahead - ahead.perp()];
                    self.painter.add(Shape::convex_polygon(head.map(pos).into(), color, Stroke::NONE));
                }
                Grip::Aim => {
                    self.path([start, end], Stroke::new(1.25, color(grip, AIM)));
                    self.painter.circle(pos(tip), 5.5, color(grip, AIM), Stroke::new(1.5, SHADE));
                }
                Grip::Stretch(axis) => {
                    self.path([start, end], Stroke::new(2.0, color(grip, theme::AXES[axis])));
                    self.square(tip, 9.0, color(grip, theme::AXES[axis]));
                }
                Grip::Face { axis, .. } => self.square(tip, 9.0, color(grip, theme::AXES[axis])),
                Grip::Radius | Grip::Edge { .. } => self.square(tip, 6.0, color(grip, theme::ACCENT)),
                Grip::Roll => {
                    self.painter.circle_stroke(pos(tip), 4.5, Stroke::new(4.0, SHADE));
                    self.painter.circle_stroke(pos(tip), 4.5, Stroke::new(2.0, color(grip, AIM)));
                }
                Grip::Ring(axis) => {
                    self.path(
                        handles.arc(axis, self.lens),
                        Stroke::new(2.25, color(grip, theme::AXES[axis])),
                    );
                }
                Grip::Free | Grip::Swing | Grip::Slide | Grip::Grow => {}
            }
        }
        if matches!(handles.grips[..], [(Grip::Ring(_), _), ..]) {
            return;
        }
        let is_active = matches!(active, Some(Grip::Free | Grip::Swing | Grip::Slide | Grip::Grow));
        self.painter.circle_stroke(pos(center), Handles::RING, Stroke::new(3.5, SHADE));
        self.painter.circle_stroke(
            pos(center),
            Handles::RING,
            Stroke::new(1.75, if is_active { Color32::WHITE } else { theme::ACCENT }),
        );
    }
}

/// The point `turns` of the way round a circle of radius 1 about `axis`.
fn around(axis: Vec3, turns: f32) -> Vec3 {
    let (across, up) = axis.normalize_or(Vec3::Y).any_orthonormal_pair();
    let (sin, cos) = (turns * TAU).sin_cos();
    across * cos + up * sin
}
