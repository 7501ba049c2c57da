//! Small parts that several panels use.

use egui::{
    Align, Align2, Area, Button, Color32, Context, Frame, Id, Label, Layout, Pos2, Rect, Response, RichText,
    Sense, Stroke, StrokeKind, TextEdit, Ui, UiBuilder, vec2,
};

use super::theme::{self, ROUNDING, ROW_HEIGHT};

/// A panel in a corner of `room`, as high as its contents or as `room`. Returns where it is.
pub fn card(
    context: &Context,
    name: &str,
    room: Rect,
    corner: Align2,
    width: f32,
    contents: impl FnOnce(&mut Ui),
) -> Rect {
    let frame = Frame::window(&context.global_style()).inner_margin(theme::PADDING);
    let inside = (vec2(width, room.height()) - frame.total_margin().sum()).max(egui::Vec2::ZERO);
    let area =
        Area::new(Id::unique(name)).pivot(corner).fixed_pos(corner.pos_in_rect(&room)).constrain(false);
    let shown = area.show(context, |ui| {
        frame.show(ui, |ui| {
            ui.set_width(inside.x);
            ui.set_max_height(inside.y);
            contents(ui);
        });
    });
    shown.response.rect
}

pub fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(6.0);
    ui.label(caption(text));
}

/// A heading that hides what is under it, behind a `summary`. It opens by itself when it first `is_used`.
pub fn fold(ui: &mut Ui, text: &str, summary: &str, is_used: bool, contents: impl FnOnce(&mut Ui)) {
    ui.push_id(text, |ui| {
        let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 18.0), Sense::click());
        let id = ui.scope_id().with("is open");
        let known = ui.data(|data| data.get_temp::<bool>(id));
        let is_open = known.unwrap_or(is_used) ^ response.clicked();
        if is_open || known.is_some() {
            ui.data_mut(|data| data.insert_temp(id, is_open));
        }
        let color = if response.hovered() || response.has_focus() { theme::TEXT } else { theme::WEAK };
        within(ui, rect, |ui| ui.label(caption(text).color(color)));
        chevron(ui, rect.right_center() - vec2(6.0, 0.0), is_open, color);
        if is_open {
            contents(ui);
        } else {
            let at = rect.right_center() - vec2(18.0, 0.0);
            ui.painter().text(at, Align2::RIGHT_CENTER, summary, theme::small(), theme::FAINT);
        }
    });
}

/// It points down, or else to the right.
pub fn chevron(ui: &Ui, center: Pos2, points_down: bool, color: Color32) {
    let points = [vec2(-3.5, -1.5), vec2(0.0, 2.0), vec2(3.5, -1.5)];
    let points = points.map(|it| center + if points_down { it } else { it.yx() });
    ui.painter().line(points.into(), Stroke::new(1.25, color));
}

pub fn caption(text: &str) -> RichText {
    RichText::new(text.to_uppercase()).size(10.5).extra_letter_spacing(0.8).color(theme::WEAK)
}

pub fn note(ui: &mut Ui, text: impl Into<String>) {
    ui.add(Label::new(RichText::new(text).small().weak()).wrap());
}

/// One row, filled from the right.
pub fn from_the_right<T>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> T) -> T {
    let size = vec2(ui.available_width(), ROW_HEIGHT);
    ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), contents).inner
}

pub fn name_and_value(ui: &mut Ui, name: &str, value: impl Into<String>) {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 15.0), Sense::hover());
    let value = ui.painter().text(
        rect.right_center(),
        Align2::RIGHT_CENTER,
        value.into(),
        theme::body(),
        theme::TEXT,
    );
    text_within(ui, rect.with_max_x(value.left() - 6.0), name, theme::WEAK);
}

/// One line from the left of `rect`, cut short if it does not fit.
pub fn text_within(ui: &Ui, rect: Rect, text: &str, color: Color32) {
    let mut job = egui::text::LayoutJob::simple_singleline(text.into(), theme::body(), color);
    job.wrap = egui::text::TextWrapping::truncate_at_width(rect.width());
    let galley = ui.painter().layout_job(job);
    ui.painter().galley(rect.left_center() - vec2(0.0, galley.size().y / 2.0), galley, color);
}

/// The background of a row of a list. Its contents are painted by the caller.
pub fn list_row(ui: &mut Ui, is_chosen: bool) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::click());
    if is_chosen || response.contains_pointer() || response.has_focus() {
        ui.painter().rect_filled(rect, ROUNDING, if is_chosen { theme::HOVERED } else { theme::FIELD });
    }
    response
}

/// A list of `rows` rows in a well `shown` rows high. Only those in view are made.
pub fn list(
    ui: &mut Ui,
    name: &str,
    rows: usize,
    shown: usize,
    reveals: Option<usize>,
    mut row: impl FnMut(&mut Ui, usize),
) {
    Frame::new().fill(theme::WELL).corner_radius(ROUNDING).inner_margin(3).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let area = egui::ScrollArea::vertical().id_salt(name).auto_shrink(false).min_scrolled_height(0.0);
        area.max_height(shown as f32 * ROW_HEIGHT).show_rows(ui, ROW_HEIGHT, rows, |ui, range| {
            if let Some(index) = reveals {
                let top = ui.cursor().min + vec2(0.0, (index as f32 - range.start as f32) * ROW_HEIGHT);
                ui.scroll_to_rect(Rect::from_min_size(top, vec2(1.0, ROW_HEIGHT)), None);
            }
            range.for_each(|index| row(ui, index));
        });
    });
}

/// A choice of a few, side by side across the available width.
pub fn segments<T: Copy + PartialEq>(ui: &mut Ui, value: &mut T, choices: &[(&str, T)]) -> bool {
    let (rect, whole) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT + 2.0), Sense::hover());
    ui.painter().rect_filled(rect, ROUNDING, theme::WELL);
    let labels: Vec<_> = choices
        .iter()
        .map(|(name, _)| ui.painter().layout_no_wrap(capitalised(name), theme::body(), Color32::PLACEHOLDER))
        .collect();
    let spare =
        (rect.width() - labels.iter().map(|label| label.size().x).sum::<f32>()) / choices.len() as f32;
    let (before, mut left) = (*value, rect.left());
    for (label, (name, choice)) in labels.into_iter().zip(choices) {
        let own = Rect::from_x_y_ranges(left..=left + label.size().x + spare, rect.y_range());
        left = own.right();
        let response = ui.interact(own, whole.id.with(name), Sense::click());
        if response.clicked() {
            *value = *choice;
        }
        let (is_chosen, is_near) = (before == *choice, response.hovered() || response.has_focus());
        if is_chosen || is_near {
            ui.painter().rect_filled(
                own.shrink(1.5),
                ROUNDING - 1,
                if is_chosen { theme::HOVERED } else { theme::PANEL },
            );
        }
        let color = if is_chosen { Color32::WHITE } else { theme::WEAK };
        ui.painter().galley(own.center() - label.size() / 2.0, label, color);
    }
    *value != before
}

/// A field whose text takes effect only when it is left, since half of it may be invalid. Typing replaces it.
pub fn entered_text(
    ui: &mut Ui,
    id: Id,
    present: &str,
    field: impl FnOnce(&mut String) -> TextEdit,
) -> Option<String> {
    let mut text = ui.data(|data| data.get_temp(id)).unwrap_or_else(|| present.to_owned());
    let mut output = field(&mut text).id(id.with("field")).show(ui);
    if output.response.gained_focus() {
        let [start, end] = [0, text.chars().count()].map(egui::text::CCursor::new);
        output.state.cursor.set_char_range(Some(egui::text::CCursorRange::two(start, end)));
        output.state.store(ui.ctx(), output.response.id);
    }
    if output.response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text));
        return None;
    }
    ui.data_mut(|data| data.remove::<String>(id));
    (text != present && !ui.input(|input| input.key_pressed(egui::Key::Escape))).then_some(text)
}

/// A button across the available width that says what is chosen, and opens a list.
pub fn drop_down(ui: &mut Ui, name: &str, chosen: &str, contents: impl FnOnce(&mut Ui)) {
    let list =
        egui::ComboBox::from_id_salt(name).selected_text(chosen).truncate().width(ui.available_width());
    list.height(360.0).show_ui(ui, contents);
}

pub fn switch(ui: &mut Ui, is_on: &mut bool) {
    let (rect, response) = ui.allocate_exact_size(vec2(26.0, ROW_HEIGHT), Sense::click());
    *is_on ^= response.clicked();
    let track = rect.shrink2(vec2(0.0, 3.0));
    let outline = if response.has_focus() { Stroke::new(1.0, theme::TEXT) } else { Stroke::NONE };
    let fill = if *is_on { ui.visuals().selection.bg_fill } else { theme::HOVERED };
    ui.painter().rect(track, 7, fill, outline, StrokeKind::Inside);
    let knob = track.center() + vec2(if *is_on { 6.0 } else { -6.0 }, 0.0);
    ui.painter().circle_filled(knob, 5.0, if *is_on { theme::ACCENT } else { theme::WEAK });
}

/// A button with no background until it is pointed at or switched on.
pub fn quiet_button(ui: &mut Ui, text: &str, is_on: bool) -> Response {
    let text = RichText::new(text).color(if is_on { theme::ACCENT } else { theme::TEXT });
    ui.add(Button::new(text).frame_when_inactive(is_on))
}

/// The button that Enter presses.
pub fn main_button(ui: &mut Ui, text: &str) -> Response {
    ui.add(Button::new(RichText::new(text).color(Color32::WHITE)).fill(ui.visuals().selection.bg_fill))
}

/// A light's colour, or a ring if it is off.
pub fn lamp(ui: &Ui, center: Pos2, color: Color32, is_on: bool) {
    if is_on {
        ui.painter().circle(center, 5.0, color, Stroke::new(1.0, Color32::from_white_alpha(40)));
    } else {
        ui.painter().circle_stroke(center, 4.5, Stroke::new(1.0, theme::FAINT));
    }
}

/// Lays `contents` out from the left of `rect`.
pub fn within<T>(ui: &mut Ui, rect: Rect, contents: impl FnOnce(&mut Ui) -> T) -> T {
    contents(&mut ui.new_child(UiBuilder::new().max_rect(rect).layout(Layout::left_to_right(Align::Center))))
}

pub fn capitalised(text: &str) -> String {
    text.chars().take(1).flat_map(char::to_uppercase).chain(text.chars().skip(1)).collect()
}

/// With commas between the thousands.
pub fn grouped(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

pub fn lights(count: u64) -> String {
    format!("{} light{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// To about `digits` significant digits, with no trailing zeros.
pub fn short(number: f64, digits: i32) -> String {
    if number != 0.0 && !(1e-4..10_f64.powi(digits.max(7))).contains(&number.abs()) {
        return format!("{number:.1e}");
    }
    let decimals = (digits - 1 - number.abs().max(1e-4).log10().floor() as i32).max(0) as usize;
    let text = format!("{:.decimals$}", number + 0.0);
    if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.').into() } else { text }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_written_as_people_would() {
        let numbers = [0.0, -0.0, 0.1_f32.into(), 100.0, -12.3456, 123_456.7, 0.00123, 3e-9];
        assert_eq!(
            numbers.map(|it| short(it, 4)),
            ["0", "0", "0.1", "100", "-12.35", "123457", "0.00123", "3.0e-9"]
        );
        assert_eq!([999, 1_048_076].map(grouped), ["999", "1,048,076"]);
    }
}
