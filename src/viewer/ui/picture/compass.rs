//! The scene's axes in a corner, to look along, and the switches of the view.

use egui::{Align2, Area, Button, Color32, Context, Id, Rect, Sense, Stroke, Ui, vec2};

use crate::viewer::editor::{Command, Commands, Editor};
use crate::viewer::state::Side;
use crate::viewer::ui::keys;
use crate::viewer::ui::parts::theme::{self, ROW_HEIGHT};

const RADIUS: f32 = 36.0;
/// With its switches.
pub const WIDTH: f32 = 2.0 * RADIUS + 58.0;
const KNOB: f32 = 8.0;

pub fn show(context: &Context, room: Rect, editor: &Editor, commands: &mut Commands) {
    if room.width() < 4.0 * RADIUS {
        return;
    }
    let area = Area::new(Id::unique("compass")).pivot(Align2::LEFT_BOTTOM).fixed_pos(room.left_bottom());
    area.constrain(false).show(context, |ui| {
        ui.horizontal(|ui| {
            axes(ui, editor, commands);
            ui.vertical(|ui| {
                ui.add_space(RADIUS - ROW_HEIGHT - 2.0);
                let is_orthographic = editor.navigator.camera().height.is_some();
                for (name, command, is_on) in [
                    ("Grid", Command::Grid, editor.layout.shows_grid),
                    ("Ortho", Command::Orthographic, is_orthographic),
                ] {
                    let button = ui.add_sized([50.0, ROW_HEIGHT], Button::new(name).selected(is_on));
                    commands
                        .extend(button.on_hover_text(keys::help(ui, &command)).clicked().then_some(command));
                }
            });
        });
    });
}

fn axes(ui: &mut Ui, editor: &Editor, commands: &mut Commands) {
    let (rect, whole) = ui.allocate_exact_size(egui::Vec2::splat(2.0 * RADIUS), Sense::hover());
    ui.painter().circle(
        rect.center(),
        RADIUS,
        theme::PANEL.gamma_multiply(0.85),
        Stroke::new(1.0, theme::LINE),
    );
    let to_view = editor.navigator.camera().axes().transpose();
    let mut sides = Side::ALL.map(|(name, side)| (name, side, to_view * side.outwards()));
    sides.sort_by(|a, b| a.2.z.total_cmp(&b.2.z));
    for (name, side, way) in sides {
        let at = rect.center() + vec2(way.x, -way.y) * (RADIUS - KNOB - 2.0);
        let knob = Rect::from_center_size(at, egui::Vec2::splat(2.0 * KNOB));
        let knob = ui.interact(knob, whole.id.with(name), Sense::CLICK);
        let color = if knob.hovered() { Color32::WHITE } else { theme::AXES[side.axis()] };
        if side.outwards().max_element() > 0.0 {
            ui.painter().line_segment([rect.center(), at], Stroke::new(1.5, color));
            ui.painter().circle_filled(at, KNOB, color);
            ui.painter().text(
                at,
                Align2::CENTER_CENTER,
                ["X", "Y", "Z"][side.axis()],
                theme::small(),
                Color32::BLACK,
            );
        } else {
            ui.painter().circle(at, KNOB - 2.5, theme::PANEL, Stroke::new(1.25, color));
        }
        let knob = knob.on_hover_text(format!("Look from the {}", name.to_lowercase()));
        commands.extend(knob.clicked().then_some(Command::LookFrom(side)));
    }
}
