//! Every field of the selected light or swarm, and the ambient light.

use egui::{Label, TextEdit, Ui};
use glam::{DVec3, Vec3};

use super::{luminaire, palette, shadows};
use crate::scene::{Attenuation, Degrees, Light, LightKind, Motion, Scene, Seconds, Swarm, limits};
use crate::viewer::editor::{Commands, Editor};
use crate::viewer::state::{Addition, Entry, ObjectRef, aspects, rounded};
use crate::viewer::ui::parts::fields::{self, ANY, NOT_NEGATIVE, Span};
use crate::viewer::ui::parts::widgets::{self, heading};

pub fn show(ui: &mut Ui, editor: &mut Editor, commands: &mut Commands) {
    let (scene, scale) = (editor.document.scene(), editor.document.scale());
    let selection = editor.document.entry();
    ui.add_space(4.0);
    match selection {
        Some(entry @ Entry::Light(index)) => {
            let mut edited = scene.lights[index].clone();
            // In a scope, so that the fields below keep their identities as this comes and goes.
            ui.scope(|ui| {
                let enclosure = (!editor.is_animating()).then(|| editor.moment().enclosure(index)).flatten();
                enclosure.iter().for_each(|it| shadows::sealed(ui, index, it, scene, commands));
            });
            ui.push_id(entry, |ui| {
                name(ui, &mut edited.name, &mut edited.enabled, entry.name(scene));
                light(ui, &mut edited, &mut editor.layout.keeps_aim, scale, scene);
                ui.add_space(4.0);
                luminaire::lamp(ui, &mut edited, index, scene.render.shading, commands);
                if edited.kind != LightKind::Directional {
                    luminaire::copies(ui, &mut edited, scale);
                }
            });
            if edited != scene.lights[index] {
                if edited.position != scene.lights[index].position
                    && edited.carrier.is_none()
                    && let Some(way) =
                        editor.aim_to_keep(index).and_then(|aim| (aim - edited.position).try_normalize())
                {
                    edited.direction = way.map(|each| rounded(each, 0.0011));
                }
                editor.edit(|scene| scene.lights[index] = edited);
            }
        }
        Some(entry @ Entry::Swarm(index)) => {
            let mut edited = scene.swarms[index].clone();
            let others =
                scene.swarms.iter().map(|each| u64::from(each.count)).sum::<u64>() - u64::from(edited.count);
            let room = limits::LIGHTS
                .saturating_sub(others + scene.lights.iter().map(Light::copy_count).sum::<u64>());
            ui.push_id(entry, |ui| {
                name(ui, &mut edited.name, &mut edited.enabled, entry.name(scene));
                count(ui, &mut edited, room, &mut editor.layout.count_brightens);
                swarm(ui, &mut edited, scale, scene);
            });
            if edited != scene.swarms[index] {
                editor.edit(|scene| scene.swarms[index] = edited);
            }
        }
        None => {
            widgets::note(
                ui,
                "Select a light here, or by its gizmo in the picture. Click a surface to see what lights it.",
            );
            ambient(ui, editor);
        }
    }
}

pub fn ambient(ui: &mut Ui, editor: &mut Editor) {
    let scene = editor.document.scene();
    let mut ambient = scene.ambient;
    heading(ui, "Ambient light");
    fields::color(ui, "Colour", "Reaches every surface alike", &mut ambient.color, &scene.render);
    fields::slider(
        ui,
        "Intensity",
        "Multiplies the colour",
        &mut ambient.intensity,
        Span::logarithmic(0.002, 2.0),
    );
    if ambient != scene.ambient {
        editor.edit(|scene| scene.ambient = ambient);
    }
}

fn name(ui: &mut Ui, name: &mut Option<String>, enabled: &mut bool, unnamed: String) {
    fields::row(ui, "Name", "What the list calls it. The switch turns it on and off.", |ui| {
        let mut text = name.clone().unwrap_or_default();
        let field =
            TextEdit::singleline(&mut text).hint_text(unnamed).desired_width(ui.available_width() - 34.0);
        if ui.add(field).changed() {
            *name = Some(text).filter(|text| !text.is_empty());
        }
        widgets::from_the_right(ui, |ui| widgets::switch(ui, enabled));
    });
}

fn light(ui: &mut Ui, light: &mut Light, keeps_aim: &mut bool, scale: f32, scene: &Scene) {
    let settings = &scene.render;
    let kinds = [LightKind::Point, LightKind::Spot, LightKind::Directional, LightKind::Area];
    let mut kind = light.kind;
    if fields::choice(
        ui,
        "Type",
        "How it spreads",
        &mut kind,
        &kinds.map(|it| (Addition::Light(it).name(), it)),
    ) {
        aspects::change_kind(light, kind, scale, settings.shading);
    }
    let is_local = light.kind != LightKind::Directional;
    fields::color(ui, "Colour", "Red, green and blue", &mut light.color, settings);
    luminaire::strength(ui, light, scale, settings.shading, settings.exposure);
    let help = "Light that fades as this one does, whichever way a surface faces";
    fields::color(ui, "Ambient", help, &mut light.ambient, settings);
    shadows::switch(ui, "If not, it shines through everything", &mut light.casts_shadows, settings);
    luminaire::size(ui, light, scale);

    heading(ui, "Place");
    if let Some(carrier) = light.carrier {
        let help = "It rides on a part of this model. Its position and direction are those at rest.";
        fields::row(ui, "Follows", help, |ui| {
            widgets::from_the_right(ui, |ui| {
                let leave =
                    widgets::quiet_button(ui, "×", false).on_hover_text("Leave it where it is at rest");
                light.carrier.take_if(|_| leave.clicked());
                let name = ObjectRef::Whole(carrier.object as usize).name(scene);
                ui.add_sized(ui.available_size(), Label::new(name).truncate());
            });
        });
    }
    motion(ui, light, scale, scene.origin);
    if !matches!(light.motion, Some(Motion::Orbit { .. } | Motion::Flashlight)) {
        let help = if is_local {
            "X, Y and Z"
        } else {
            "Only where its arrow is drawn; 0, 0, 0 leaves that to the viewer"
        };
        let origin = if is_local || light.position != Vec3::ZERO { scene.origin } else { DVec3::ZERO };
        fields::point(ui, "Position", help, &mut light.position, origin, scale / 500.0);
    }
    if aspects::has_direction(light) && !matches!(light.motion, Some(Motion::Sun { .. } | Motion::Flashlight))
    {
        fields::vector(ui, "Direction", "The way its light travels", &mut light.direction, 0.005, ANY);
        if is_local {
            let help = "While it is moved, it turns to go on lighting the same point";
            fields::row(ui, "Keep aim", help, |ui| widgets::switch(ui, keeps_aim));
        }
    }
    // In a scope, so that the fields below keep their identities as this comes and goes.
    ui.scope(|ui| aspects::has_roll(light).then(|| luminaire::roll(ui, light)));
    if is_local {
        range(ui, &mut light.range, scale);
    }
    if matches!(light.kind, LightKind::Point | LightKind::Spot) {
        attenuation(ui, &mut light.attenuation);
    }
    if light.kind == LightKind::Spot {
        cone(ui, &mut light.inner_angle, &mut light.outer_angle);
    }
}

fn motion(ui: &mut Ui, light: &mut Light, scale: f32, origin: DVec3) {
    let radius = widgets::short((scale / 4.0).into(), 1).parse().unwrap_or(1.0);
    let fresh = [
        ("Still", None),
        ("Orbit", Some(Motion::Orbit { center: light.position, radius, period: Seconds(6.0) })),
        ("Camera", Some(Motion::Flashlight)),
        ("Sun", Some(Motion::Sun { period: Seconds(24.0) })),
    ];
    let kind = |motion: Option<Motion>| motion.as_ref().map(std::mem::discriminant);
    let choices = fresh
        .map(|(name, motion)| (name, if kind(motion) == kind(light.motion) { light.motion } else { motion }));
    let help = "Orbit circles a point, Camera makes it a flashlight, and Sun goes through day and night";
    fields::choice(ui, "Motion", help, &mut light.motion, &choices);
    match &mut light.motion {
        Some(Motion::Orbit { center, radius, period: time }) => {
            fields::point(ui, "Centre", "The middle of the circle", center, origin, scale / 500.0);
            fields::slider(ui, "Orbit radius", "Of the circle", radius, Span::linear(scale));
            period(ui, time);
        }
        Some(Motion::Sun { period: time }) => period(ui, time),
        Some(Motion::Flashlight) | None => {}
    }
}

fn count(ui: &mut Ui, swarm: &mut Swarm, room: u64, brightens: &mut bool) {
    let mut count = f64::from(swarm.count);
    fields::row(ui, "Count", "How many lights", |ui| {
        fields::slider_of(ui, &mut count, Span::positive(1.0, 1_048_576.0))
    });
    let before = std::mem::replace(&mut swarm.count, count.round().min(room as f64) as u32);
    if !*brightens && swarm.count != before && swarm.count.min(before) > 0 {
        let shared = swarm.intensity * (before as f32 / swarm.count as f32);
        swarm.intensity = rounded(shared, shared / 1000.0);
    }
    let help = "Shares the same light among more or fewer, so that the picture stays as bright when the count changes";
    let mut shares = !*brightens;
    fields::row(ui, "Same total", help, |ui| widgets::switch(ui, &mut shares));
    *brightens = !shares;
}

fn swarm(ui: &mut Ui, swarm: &mut Swarm, scale: f32, scene: &Scene) {
    let settings = &scene.render;
    fields::whole_number(ui, "Seed", "Chooses their places, colours and directions", &mut swarm.seed);
    let span = luminaire::strength_span(Some(swarm.attenuation), scale, 1.0);
    fields::slider(ui, "Intensity", "Multiplies the colour", &mut swarm.intensity, span);
    shadows::switch(ui, "If not, they shine through everything", &mut swarm.casts_shadows, settings);
    luminaire::radius(ui, &mut swarm.radius, scale);
    luminaire::visible(ui, &mut swarm.visible);
    palette::show(ui, &mut swarm.colors, settings);

    heading(ui, "Place");
    fields::point(
        ui,
        "From",
        "One corner of the box that holds them",
        &mut swarm.min,
        scene.origin,
        scale / 500.0,
    );
    fields::point(ui, "To", "The opposite corner", &mut swarm.max, scene.origin, scale / 500.0);
    let span = Span::logarithmic(scale / 1000.0, scale);
    fields::slider(ui, "Drift", "The radius of the circle that each flies", &mut swarm.drift, span);
    period(ui, &mut swarm.period);

    range(ui, &mut swarm.range, scale);
    attenuation(ui, &mut swarm.attenuation);
    let span = Span::linear(1.0).and_no_further();
    fields::slider(ui, "Spots", "The share of them that are spots", &mut swarm.spot_share, span);
    if swarm.spot_share > 0.0 {
        cone(ui, &mut swarm.inner_angle, &mut swarm.outer_angle);
    }
}

fn period(ui: &mut Ui, period: &mut Seconds) {
    fields::row(ui, "Period", "The time of one cycle", |ui| {
        fields::slider_of(ui, &mut period.0, Span::period())
    });
}

fn range(ui: &mut Ui, range: &mut Option<f32>, scale: f32) {
    heading(ui, "Reach");
    fields::row(ui, "Range", "The distance at which it has faded to nothing", |ui| {
        let mut is_limited = range.is_some();
        widgets::switch(ui, &mut is_limited);
        let suitable = || widgets::short((scale / 2.0).into(), 2).parse().unwrap_or(scale);
        *range = is_limited.then(|| range.unwrap_or_else(suitable));
        let Some(range) = range else { return drop(ui.weak("Unlimited")) };
        let mut wide = f64::from(*range);
        fields::slider_of(ui, &mut wide, Span::positive(scale / 300.0, scale * 4.0));
        *range = wide as f32;
    });
}

fn attenuation(ui: &mut Ui, attenuation: &mut Attenuation) {
    let mut terms = attenuation.terms();
    let help = "At distance d the light is divided by the first number, plus the second times d, plus the third times d²";
    fields::vector(ui, "Attenuation", help, &mut terms, 0.002, NOT_NEGATIVE);
    *attenuation = Attenuation::from_terms(terms);
}

/// Either angle pushes the other along.
fn cone(ui: &mut Ui, inner: &mut Degrees, outer: &mut Degrees) {
    fields::slider(
        ui,
        "Inner angle",
        "Full strength within this half-angle",
        &mut inner.0,
        Span::degrees(180.0),
    );
    outer.0 = outer.0.max(inner.0);
    fields::slider(ui, "Outer angle", "Dark beyond this half-angle", &mut outer.0, Span::degrees(180.0));
    inner.0 = inner.0.min(outer.0);
}
