//! A light's strength, size, lamp and copies.

use egui::{Button, Ui};
use glam::{UVec3, Vec3};

use crate::scene::{AreaShape, Attenuation, Grid, Light, LightKind, Shading, Strength};
use crate::viewer::disk::file_name;
use crate::viewer::editor::{Command, Commands, Wanted};
use crate::viewer::state::aspects::{self, Unit};
use crate::viewer::state::{KELVINS, placing};
use crate::viewer::ui::parts::fields::{self, ANY, Span};
use crate::viewer::ui::parts::widgets::{self, short};

/// That of a halogen lamp.
const FIRST_KELVIN: f32 = 3200.0;

/// Its name, what follows its number, and what it measures.
fn described(unit: Unit) -> (&'static str, &'static str, &'static str) {
    match unit {
        Unit::Intensity => ("Intensity", "", "Multiplies the colour"),
        Unit::Candela => ("Candela", " cd", "Its strength in its brightest direction"),
        Unit::Lumens => ("Lumens", " lm", "All that it sends out, so a narrower cone is brighter"),
        Unit::Lux => ("Lux", " lx", "What it gives a surface that faces it"),
    }
}

/// From what lights a thousandth of the scene to what lights all of it, in a unit that is `per_intensity`.
pub fn strength_span(attenuation: Option<Attenuation>, scale: f32, per_intensity: f32) -> Span {
    let lost_over = |d: f32| attenuation.map_or(1.0, |it| it.divisor(d)) * per_intensity;
    Span::logarithmic(lost_over(scale / 100.0) / 100.0, lost_over(scale) * 10.0)
}

/// An `exposure` far below 1 is for lights as strong as real ones.
pub fn strength(ui: &mut Ui, light: &mut Light, scale: f32, shading: Shading, exposure: f32) {
    let (unit, value) = Unit::of(light);
    let attenuation = match light.kind {
        LightKind::Directional => None,
        LightKind::Area => Some(Attenuation::INVERSE_SQUARE),
        LightKind::Point | LightKind::Spot => Some(light.attenuation),
    };
    let ((name, suffix, help), mut chosen, mut edited) = (described(unit), unit, f64::from(value));
    let per_intensity = unit.per_intensity(light, shading).max(1e-6) / exposure.clamp(1e-6, 1.0);
    let span = strength_span(attenuation, scale, per_intensity).in_unit(suffix);
    let units = |ui: &mut Ui| {
        for each in Unit::all_for(light, shading) {
            let (name, _, help) = described(each);
            ui.selectable_value(&mut chosen, each, name).on_hover_text(help);
        }
    };
    let help = format!("{help}. Click for another unit; the light stays as bright.");
    fields::menu_row(ui, name, &help, units, |ui| fields::slider_of(ui, &mut edited, span));
    if edited as f32 != value {
        unit.set(light, edited as f32);
    }
    if chosen != unit {
        chosen.convert(light, shading);
    }
}

pub fn radius(ui: &mut Ui, radius: &mut f32, scale: f32) {
    let help =
        "Of the glowing ball, in metres. The larger it is, the softer the shadows; at 0 they are sharp.";
    fields::slider(ui, "Radius", help, radius, Span::logarithmic(scale / 2000.0, scale / 4.0).in_unit(" m"));
}

pub fn visible(ui: &mut Ui, visible: &mut bool) {
    let help = "Shows the lamp itself in the picture, at its true brightness";
    fields::row(ui, "Visible", help, |ui| widgets::switch(ui, visible));
}

pub fn size(ui: &mut Ui, light: &mut Light, scale: f32) {
    match light.kind {
        LightKind::Point | LightKind::Spot => radius(ui, &mut light.radius, scale),
        LightKind::Directional => {
            let help =
                "Half the angle across its disc in the sky. The sun's is 0.27°; more gives softer shadows.";
            let span = Span::logarithmic(0.05, 45.0).up_to(90.0).in_unit("°");
            fields::slider(ui, "Ang. radius", help, &mut light.angular_radius.0, span);
        }
        LightKind::Area => {
            let shapes = [("Rectangle", AreaShape::Rectangle), ("Disc", AreaShape::Disc)];
            fields::choice(
                ui,
                "Shape",
                "A disc of unequal width and height is an ellipse",
                &mut light.shape,
                &shapes,
            );
            let help = "In metres. The larger it is, the softer the shadows; from afar it stays as bright.";
            for (name, side) in ["Width", "Height"].into_iter().zip(light.size.as_mut()) {
                fields::slider(
                    ui,
                    name,
                    help,
                    side,
                    Span::positive(scale / 500.0, scale * 2.0).in_unit(" m"),
                );
            }
        }
    }
}

pub fn roll(ui: &mut Ui, light: &mut Light) {
    let help = "Turns its width, profile or slide about its direction";
    fields::slider(ui, "Roll", help, &mut light.roll.0, Span::turn());
}

/// What few lights need. `index` is the light's in the scene.
pub fn lamp(ui: &mut Ui, light: &mut Light, index: usize, shading: Shading, commands: &mut Commands) {
    let uses = [
        light.visible.then(|| "visible".into()),
        light.kelvin.map(|kelvin| format!("{kelvin:.0} K")),
        light.used_profile().map(|_| "profile".into()),
        light.slide().map(|_| "slide".into()),
    ];
    let uses: Vec<String> = uses.into_iter().flatten().collect();
    let offers = match light.kind {
        LightKind::Directional => "visible, temperature",
        _ => "visible, temperature, profile",
    };
    let summary = if uses.is_empty() { format!("{offers}…") } else { uses.join(", ") };
    widgets::fold(ui, "Lamp", &summary, !uses.is_empty(), |ui| {
        visible(ui, &mut light.visible);
        temperature(ui, &mut light.kelvin);
        if light.kind != LightKind::Directional {
            profile(ui, light, index, shading, commands);
        }
        if light.kind == LightKind::Spot {
            let name = light.texture.as_ref().map(|map| map.texture.name.clone());
            let help = "A picture that the spot projects. It just holds the outer cone.";
            if file(ui, "Slide", help, name, Wanted::Slide(index), commands) {
                light.texture = None;
            }
        }
    });
}

fn temperature(ui: &mut Ui, kelvin: &mut Option<f32>) {
    let help = "Multiplies the colour by that of a glowing body: a candle is 1900 K, a bulb 2700 K and daylight 6500 K";
    fields::row(ui, "Temperature", help, |ui| {
        let mut is_on = kelvin.is_some();
        widgets::switch(ui, &mut is_on);
        *kelvin = is_on.then(|| kelvin.unwrap_or(FIRST_KELVIN));
        let Some(kelvin) = kelvin else { return drop(ui.weak("The colour alone")) };
        let span = Span::positive(*KELVINS.start(), *KELVINS.end()).and_no_further().up_to(40_000.0);
        let mut wide = f64::from(*kelvin);
        fields::slider_of(ui, &mut wide, span.in_unit(" K"));
        *kelvin = wide as f32;
    });
}

fn profile(ui: &mut Ui, light: &mut Light, index: usize, shading: Shading, commands: &mut Commands) {
    let name = light.profile.as_ref().map(|profile| file_name(Some(profile.name())));
    let help =
        "How a real luminaire spreads its light. An IES or EULUMDAT file can also be dropped on the light.";
    if file(ui, "Profile", help, name, Wanted::Profile(index), commands) {
        aspects::change_profile(light, None, shading);
    }
    let Some(profile) = &light.profile else { return };
    let [candela, lumens] = [profile.peak_candela(), profile.lumens()].map(|it| short(it.into(), 3));
    let mut follows = light.strength == Some(Strength::OfProfile);
    fields::row(
        ui,
        "As rated",
        "Gives it the strength that the file states, which may need another exposure",
        |ui| {
            widgets::switch(ui, &mut follows);
            ui.weak(format!("{candela} cd, {lumens} lm"));
        },
    );
    if follows != (light.strength == Some(Strength::OfProfile)) {
        aspects::follow_profile(light, follows, shading);
    }
}

/// A button that asks for a file. Returns whether the one that there is has been removed.
fn file(
    ui: &mut Ui,
    label: &str,
    help: &str,
    name: Option<String>,
    wanted: Wanted,
    commands: &mut Commands,
) -> bool {
    fields::row(ui, label, help, |ui| {
        widgets::from_the_right(ui, |ui| {
            let is_removed =
                name.is_some() && widgets::quiet_button(ui, "×", false).on_hover_text("Remove it").clicked();
            let button = Button::new(name.as_deref().unwrap_or("Choose…")).truncate();
            commands.extend(
                ui.add_sized(ui.available_size(), button).clicked().then_some(Command::AskFor(wanted)),
            );
            is_removed
        })
    })
}

pub fn copies(ui: &mut Ui, light: &mut Light, scale: f32) {
    let summary = match light.grid {
        Some(Grid { count, .. }) => format!("{} × {} × {}", count.x, count.y, count.z),
        None => "in a grid…".into(),
    };
    widgets::fold(ui, "Copies", &summary, light.grid.is_some(), |ui| {
        let apart = placing::round_size((scale / 5.0).max(3.0 * light.half_size().max_element()));
        let before = light.grid.unwrap_or(Grid { count: UVec3::ONE, step: Vec3::splat(apart) });
        let mut grid = before;
        fields::counts(ui, "Count", "How many along X, Y and Z", &mut grid.count);
        fields::vector(ui, "Step", "From each to the next, in metres", &mut grid.step, scale / 500.0, ANY);
        if grid != before {
            light.grid = (grid.count != UVec3::ONE || grid.step != before.step).then_some(grid);
        }
    });
}
