//! A swatch that opens a square of saturation and brightness over a strip of hues, a hex code and a temperature.

use egui::ecolor::{hsv_from_rgb, rgb_from_hsv};
use egui::{
    Button, Color32, DragValue, Id, Mesh, Popup, PopupCloseBehavior, Sense, Stroke, TextEdit, Ui, vec2,
};
use glam::{Vec2, Vec3};

use super::theme::{self, ROW_HEIGHT};
use super::widgets;
use crate::scene::{linear_from_srgb, srgb_from_linear};
use crate::viewer::state::{KELVINS, from_hex, from_kelvin, hex, nearest_kelvin};

const WIDTH: f32 = 184.0;

/// Returns the new colour if one was picked. Both are pixel values, from 0 to 1.
pub fn swatch(ui: &mut Ui, color: Vec3) -> Option<Vec3> {
    let button = Button::new("").fill(theme::color32(color)).stroke(Stroke::new(1.0, theme::CHOSEN));
    let button = ui.add(button.min_size(vec2(32.0, ROW_HEIGHT)));
    let popup = Popup::menu(&button).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    let picked = popup.show(|ui| {
        ui.set_width(WIDTH);
        // Grey has no hue and black no saturation, so the marks are remembered while they fit.
        let remembered = ui.data(|data| data.get_temp::<Vec3>(button.id));
        let fitting = remembered.filter(|hsv| rgb(*hsv).abs_diff_eq(color, 0.004));
        let before = fitting.unwrap_or_else(|| hsv_from_rgb(color.into()).into());
        let shade = |at: Vec2| Vec3::new(before.x, at.x, 1.0 - at.y);
        let square = plane(ui, 128.0, Vec2::new(before.y, 1.0 - before.z), |at| rgb(shade(at)));
        let strip = plane(ui, 14.0, Vec2::new(before.x, 0.5), |at| rgb(Vec3::new(at.x, 1.0, 1.0)));
        let typed =
            code(ui, button.id.with("hex"), color).or(temperature(ui, button.id.with("kelvin"), color));
        let Some(hsv) = square.map(shade).or(strip.map(|at| before.with_x(at.x))) else { return typed };
        ui.data_mut(|data| data.insert_temp(button.id, hsv));
        Some(rgb(hsv))
    });
    picked?.inner
}

fn code(ui: &mut Ui, id: Id, color: Vec3) -> Option<Vec3> {
    let row = ui.horizontal(|ui| {
        ui.weak("Hex");
        widgets::from_the_right(ui, |ui| {
            widgets::entered_text(ui, id, &hex(color), |text| TextEdit::singleline(text).desired_width(64.0))
        })
    });
    from_hex(&row.inner?)
}

/// The strip is even in reciprocal degrees, as the eye is.
fn temperature(ui: &mut Ui, id: Id, color: Vec3) -> Option<Vec3> {
    let pixel = |kelvin: f32| from_kelvin(kelvin).map(srgb_from_linear);
    let [coolest, hottest] = [KELVINS.start().recip(), KELVINS.end().recip()];
    let kelvin_at = |at: Vec2| ((coolest + (hottest - coolest) * at.x).recip() / 10.0).round() * 10.0;
    let remembered =
        ui.data(|data| data.get_temp::<f32>(id)).filter(|it| pixel(*it).abs_diff_eq(color, 0.004));
    let mut kelvin = remembered.unwrap_or_else(|| nearest_kelvin(color.map(linear_from_srgb)));
    let mark = Vec2::new((kelvin.recip() - coolest) / (hottest - coolest), 0.5);
    let pressed = plane(ui, 14.0, mark, |at| pixel(kelvin_at(at))).map(kelvin_at);
    let row = ui.horizontal(|ui| {
        ui.weak("Temperature");
        let field = DragValue::new(&mut kelvin).range(KELVINS).speed(10).fixed_decimals(0).suffix(" K");
        widgets::from_the_right(ui, |ui| ui.add_sized([72.0, ROW_HEIGHT], field.update_while_editing(false)))
    });
    let kelvin = pressed.or(row.inner.changed().then_some(kelvin))?;
    ui.data_mut(|data| data.insert_temp(id, kelvin));
    Some(pixel(kelvin))
}

fn rgb(hsv: Vec3) -> Vec3 {
    rgb_from_hsv(hsv.into()).into()
}

/// Shows `color_at` from (0, 0) at the top left to (1, 1), and returns where the pointer is pressed.
fn plane(ui: &mut Ui, height: f32, mark: Vec2, color_at: impl Fn(Vec2) -> Vec3) -> Option<Vec2> {
    const CELLS: u32 = 12;
    let (rect, response) = ui.allocate_exact_size(vec2(WIDTH, height), Sense::CLICK | Sense::DRAG);
    let place = |at: Vec2| rect.min + rect.size() * vec2(at.x, at.y);
    let mut mesh = Mesh::default();
    for corner in 0..(CELLS + 1).pow(2) {
        let (column, row) = (corner % (CELLS + 1), corner / (CELLS + 1));
        let at = Vec2::new(column as f32, row as f32) / CELLS as f32;
        mesh.colored_vertex(place(at), theme::color32(color_at(at)));
        if column < CELLS && row < CELLS {
            mesh.add_triangle(corner, corner + 1, corner + CELLS + 1);
            mesh.add_triangle(corner + 1, corner + CELLS + 2, corner + CELLS + 1);
        }
    }
    ui.painter().add(mesh);
    ui.painter().circle_stroke(place(mark), 5.0, Stroke::new(3.0, Color32::BLACK));
    ui.painter().circle_stroke(place(mark), 5.0, Stroke::new(1.5, Color32::WHITE));
    let at = (rect.clamp(response.interact_pointer_pos()?) - rect.min) / rect.size();
    Some(Vec2::new(at.x, at.y))
}
