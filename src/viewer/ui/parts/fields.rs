//! Rows of a form: a label, and a way to change one value. None changes a value by being shown.

use std::ops::RangeInclusive;

use egui::{Align, Align2, DragValue, Layout, Popup, Sense, Slider, SliderClamping, Ui, vec2};
use glam::{DVec3, UVec3, Vec3};

use super::theme::{self, ROW_HEIGHT};
use super::widgets::{self, short};
use crate::scene::{RenderSettings, limits};

const LABEL_WIDTH: f32 = 82.0;
const NUMBER_WIDTH: f32 = 62.0;
const LARGEST: f64 = limits::MAGNITUDE as f64;
pub const ANY: RangeInclusive<f64> = -LARGEST..=LARGEST;
pub const NOT_NEGATIVE: RangeInclusive<f64> = 0.0..=LARGEST;

/// The span of a slider. What is typed can lie beyond it, up to `allowed`.
pub struct Span {
    slider: RangeInclusive<f64>,
    allowed: RangeInclusive<f64>,
    /// Makes the slider logarithmic.
    smallest_positive: Option<f64>,
    suffix: &'static str,
}

impl Span {
    /// From 0 to `most`.
    pub fn linear(most: f32) -> Self {
        Self { slider: 0.0..=most.into(), allowed: NOT_NEGATIVE, smallest_positive: None, suffix: "" }
    }

    /// 0, and then from `least` to `most`.
    pub fn logarithmic(least: f32, most: f32) -> Self {
        Self { smallest_positive: Some(least.into()), ..Self::linear(most) }
    }

    /// From `least` to `most`, for a value that must not be 0.
    pub fn positive(least: f32, most: f32) -> Self {
        Self { slider: least.into()..=most.into(), ..Self::logarithmic(least, most) }
    }

    /// From 1 to `most`, for a value that its owner rounds.
    pub fn count(most: u32, allowed: u32) -> Self {
        Self { allowed: 1.0..=allowed.into(), ..Self::positive(1.0, most as f32) }
    }

    pub fn degrees(most: f32) -> Self {
        Self { suffix: "°", ..Self::linear(most).and_no_further() }
    }

    /// A negative period runs a motion backwards.
    pub fn period() -> Self {
        Self { suffix: " s", allowed: ANY, ..Self::positive(0.5, 600.0) }
    }

    /// Either way round.
    pub fn turn() -> Self {
        Self { slider: -180.0..=180.0, allowed: ANY, ..Self::degrees(180.0) }
    }

    /// With a unit after its number.
    pub fn in_unit(self, suffix: &'static str) -> Self {
        Self { suffix, ..self }
    }

    pub fn up_to(self, most: f32) -> Self {
        Self { allowed: *self.allowed.start()..=most.into(), ..self }
    }

    pub fn and_no_further(self) -> Self {
        Self { allowed: self.slider.clone(), ..self }
    }
}

/// `help` shows when the label is pointed at.
pub fn row<T>(ui: &mut Ui, label: &str, help: &str, contents: impl FnOnce(&mut Ui) -> T) -> T {
    let size = vec2(ui.available_width(), ROW_HEIGHT);
    let row = ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
        let (rect, response) = ui.allocate_exact_size(vec2(LABEL_WIDTH, ROW_HEIGHT), Sense::hover());
        widgets::text_within(ui, rect, label, theme::WEAK);
        response.on_hover_text(help);
        contents(ui)
    });
    row.inner
}

/// A row whose label opens a menu.
pub fn menu_row<T>(
    ui: &mut Ui,
    label: &str,
    help: &str,
    menu: impl FnOnce(&mut Ui),
    contents: impl FnOnce(&mut Ui) -> T,
) -> T {
    let size = vec2(ui.available_width(), ROW_HEIGHT);
    let row = ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
        let (rect, response) = ui.allocate_exact_size(vec2(LABEL_WIDTH, ROW_HEIGHT), Sense::click());
        let color = if response.hovered() || response.has_focus() { theme::TEXT } else { theme::WEAK };
        let text = ui.painter().text(rect.left_center(), Align2::LEFT_CENTER, label, theme::body(), color);
        widgets::chevron(ui, text.right_center() + vec2(9.0, 1.0), true, color);
        Popup::menu(&response.on_hover_text(help)).show(menu);
        contents(ui)
    });
    row.inner
}

/// A number to drag or to type. Typing takes effect on Enter, since half a number may be an invalid one.
fn number(ui: &mut Ui, value: &mut f64, width: f32, speed: f64, allowed: RangeInclusive<f64>, suffix: &str) {
    let digits = match width {
        ..56.0 => 3,
        ..120.0 => 4,
        // To thousandths.
        _ => value.abs().max(1.0).log10() as i32 + 4,
    };
    let mut edited = *value;
    let field = DragValue::new(&mut edited)
        .speed(speed)
        .range(allowed)
        .clamp_existing_to_range(false)
        .update_while_editing(false)
        .suffix(suffix)
        .clip_text(true)
        .min_size(vec2(width, ROW_HEIGHT))
        .custom_formatter(|number, _| short(number, digits));
    ui.scope(|ui| {
        ui.spacing_mut().button_padding.x = 2.0;
        ui.add_sized([width, ROW_HEIGHT], field);
    });
    // Leaving a field reads its text back, which must not round the value.
    if short(*value, digits).parse() != Ok(edited) {
        *value = edited;
    }
}

/// A slider and its number, across the available width.
pub fn slider_of(ui: &mut Ui, value: &mut f64, span: Span) {
    let Span { slider: range, allowed, smallest_positive, suffix } = span;
    let speed = smallest_positive.map_or(range.end() / 300.0, |least| value.abs().max(least) / 100.0);
    ui.spacing_mut().slider_width = (ui.available_width() - NUMBER_WIDTH - 6.0).max(20.0);
    let mut slid = *value;
    let slider = Slider::new(&mut slid, range)
        .show_value(false)
        .clamping(SliderClamping::Never)
        .logarithmic(smallest_positive.is_some())
        .smallest_positive(smallest_positive.unwrap_or(1e-6));
    let response = ui.scope(|ui| {
        ui.spacing_mut().interact_size.y = 14.0;
        ui.visuals_mut().widgets.inactive.bg_fill = theme::HOVERED;
        ui.add(slider)
    });
    if response.inner.changed() {
        *value = slid.clamp(*allowed.start(), *allowed.end());
    }
    ui.add_space(2.0);
    number(ui, value, NUMBER_WIDTH, speed, allowed, suffix);
}

pub fn slider(ui: &mut Ui, label: &str, help: &str, value: &mut f32, span: Span) {
    let mut wide = f64::from(*value);
    row(ui, label, help, |ui| slider_of(ui, &mut wide, span));
    *value = wide as f32;
}

pub fn whole_number(ui: &mut Ui, label: &str, help: &str, value: &mut u32) {
    let field = DragValue::new(value).speed(0.1).update_while_editing(false);
    row(ui, label, help, |ui| ui.add_sized([NUMBER_WIDTH, ROW_HEIGHT], field));
}

fn three_numbers(ui: &mut Ui, value: &mut Vec3, speed: f32, allowed: &RangeInclusive<f64>) {
    let width = ((ui.available_width() - 2.0 * ui.spacing().item_spacing.x) / 3.0).floor();
    *value = Vec3::from(value.to_array().map(|each| {
        let mut wide = f64::from(each);
        number(ui, &mut wide, width, speed.into(), allowed.clone(), "");
        wide as f32
    }));
}

/// Three numbers from 1 up.
pub fn counts(ui: &mut Ui, label: &str, help: &str, value: &mut UVec3) {
    row(ui, label, help, |ui| {
        let width = ((ui.available_width() - 2.0 * ui.spacing().item_spacing.x) / 3.0).floor();
        for each in value.as_mut() {
            let field = DragValue::new(each).speed(0.05).range(1..=u32::MAX).clamp_existing_to_range(false);
            ui.add_sized([width, ROW_HEIGHT], field.update_while_editing(false).clip_text(true));
        }
    });
}

/// `speed` is the change for one point of dragging.
pub fn vector(
    ui: &mut Ui,
    label: &str,
    help: &str,
    value: &mut Vec3,
    speed: f32,
    allowed: RangeInclusive<f64>,
) {
    row(ui, label, help, |ui| three_numbers(ui, value, speed, &allowed));
}

/// A position that is measured from `origin`, shown in true coordinates. Long ones get a row each.
pub fn place(ui: &mut Ui, label: &str, help: &str, value: &mut DVec3, origin: DVec3, speed: f32) {
    let before = origin + *value;
    let mut shown = before.to_array();
    if before.abs().max_element() < if origin == DVec3::ZERO { 1e5 } else { 10.0 } {
        row(ui, label, help, |ui| {
            let width = ((ui.available_width() - 2.0 * ui.spacing().item_spacing.x) / 3.0).floor();
            shown.iter_mut().for_each(|each| number(ui, each, width, speed.into(), ANY, ""));
        });
    } else {
        for (each, name) in shown.iter_mut().zip(["X", "Y", "Z"]) {
            let label = format!("{label} {name}");
            row(ui, &label, help, |ui| number(ui, each, ui.available_width(), speed.into(), ANY, ""));
        }
    }
    *value = DVec3::select(before.cmpeq(shown.into()), *value, DVec3::from(shown) - origin);
}

/// As [`place`], in single precision.
pub fn point(ui: &mut Ui, label: &str, help: &str, value: &mut Vec3, origin: DVec3, speed: f32) {
    let mut wide = value.as_dvec3();
    place(ui, label, help, &mut wide, origin, speed);
    *value = wide.as_vec3();
}

/// A picker and the three numbers as the scene has them. The picker keeps a brightness above 1.
pub fn color_of(ui: &mut Ui, value: &mut Vec3, settings: &RenderSettings) {
    let peak = value.max_element().max(1.0);
    if let Some(pixel) = super::color_picker::swatch(ui, settings.encode(*value / peak)) {
        *value = (settings.color_space.decode(pixel) * peak * 1e4).round() / 1e4;
    }
    three_numbers(ui, value, 0.004, &NOT_NEGATIVE);
}

pub fn color(ui: &mut Ui, label: &str, help: &str, value: &mut Vec3, settings: &RenderSettings) {
    row(ui, label, help, |ui| color_of(ui, value, settings));
}

pub fn choice<T: Copy + PartialEq>(
    ui: &mut Ui,
    label: &str,
    help: &str,
    value: &mut T,
    choices: &[(&str, T)],
) -> bool {
    row(ui, label, help, |ui| widgets::segments(ui, value, choices))
}
