//! The menus along the top of the window, and time and hints along its bottom.

use egui::{
    Align2, Area, Button, Context, DragValue, Id, Rect, RichText, Sense, Shape, Slider, Stroke, Ui, vec2,
};

use super::theme::{self, BAR_HEIGHT, GAP, ROW_HEIGHT, SIDE_WIDTH};
use super::{keys, widgets};
use crate::import::BUILT_IN_SCENES;
use crate::render::View;
use crate::scene::Seconds;
use crate::viewer::editor::{Command, Commands, Editor};
use crate::viewer::state::{Addition, Clock, Preview};

const VIEWS_WIDTH: f32 = 470.0;

fn bar(context: &Context, name: &str, edge: Align2, contents: impl FnOnce(&mut Ui)) {
    let window = context.content_rect();
    let rect = edge.align_size_within_rect(vec2(window.width(), BAR_HEIGHT), window);
    Area::new(Id::unique(name)).fixed_pos(rect.min).constrain(false).show(context, |ui| {
        ui.allocate_rect(rect, Sense::hover());
        ui.painter().rect_filled(rect, 0, theme::PANEL);
        widgets::within(ui, rect.shrink2(vec2(GAP, 0.0)), contents);
    });
}

pub fn top(context: &Context, editor: &mut Editor, commands: &mut Commands) {
    bar(context, "top bar", Align2::LEFT_TOP, |ui| {
        let whole = ui.max_rect();
        ui.scope(|ui| {
            ui.visuals_mut().widgets.inactive.weak_bg_fill = egui::Color32::TRANSPARENT;
            ui.menu_button("File", |ui| file_menu(ui, commands));
            ui.menu_button("Edit", |ui| edit_menu(ui, editor, commands));
            ui.menu_button("View", |ui| view_menu(ui, editor, commands));
        });
        let left = ui.cursor().left() + GAP;
        let right = widgets::from_the_right(ui, |ui| {
            let toggles = [
                ("Keys", Command::Keys, false),
                ("Frame times", Command::Figures, editor.layout.shows_figures),
            ];
            for (name, command, is_on) in toggles {
                if widgets::quiet_button(ui, name, is_on)
                    .on_hover_text(keys::shortcut(ui, &command))
                    .clicked()
                {
                    commands.push(command);
                }
            }
            ui.min_rect().left() - GAP
        });
        let mut name = Rect::from_x_y_ranges(left..=right, whole.y_range());
        if name.width() >= VIEWS_WIDTH {
            let views = Rect::from_center_size(whole.center(), vec2(VIEWS_WIDTH, whole.height()));
            let views =
                views.translate(vec2((left - views.left()).max(0.0) + (right - views.right()).min(0.0), 0.0));
            widgets::within(ui, views, |ui| widgets::segments(ui, &mut editor.options.view, &View::NAMES));
            name.max.x = views.left() - GAP;
        }
        if name.width() > 40.0 {
            widgets::text_within(ui, name, &editor.name(), theme::WEAK);
        }
    });
}

fn item(ui: &mut Ui, name: &str, command: Command, applies: bool, commands: &mut Commands) {
    let button =
        Button::new(name).shortcut_text(keys::shortcut(ui, &command)).min_size(vec2(210.0, ROW_HEIGHT));
    if ui.add_enabled(applies, button).clicked() {
        commands.push(command);
    }
}

fn file_menu(ui: &mut Ui, commands: &mut Commands) {
    item(ui, "Open…", Command::AskToOpen, true, commands);
    ui.menu_button("Open a built-in scene", |ui| {
        for (name, description) in BUILT_IN_SCENES {
            if ui.button(*name).on_hover_text(widgets::capitalised(description)).clicked() {
                commands.push(Command::Open(name.into()));
            }
        }
    });
    item(ui, "Reload from disk", Command::Reload, true, commands);
    ui.separator();
    item(ui, "Save", Command::Save, true, commands);
    item(ui, "Save as…", Command::SaveAs, true, commands);
    ui.separator();
    item(ui, "Screenshot", Command::Screenshot, true, commands);
    item(ui, "Capture for RenderDoc", Command::Capture, true, commands);
    ui.separator();
    item(ui, "Quit", Command::Quit, true, commands);
}

fn edit_menu(ui: &mut Ui, editor: &Editor, commands: &mut Commands) {
    item(ui, "Undo", Command::Undo, editor.document.can_undo(), commands);
    item(ui, "Redo", Command::Redo, editor.document.can_redo(), commands);
    ui.separator();
    ui.menu_button("Add", |ui| {
        Addition::ALL.into_iter().for_each(|each| item(ui, each.name(), Command::Add(each), true, commands));
    });
    let has_selection = editor.document.selection().is_some();
    item(ui, "Duplicate", Command::Duplicate, has_selection, commands);
    item(ui, "Delete", Command::Delete, has_selection, commands);
    ui.separator();
    item(ui, "Store this view", Command::StoreCamera, true, commands);
}

fn view_menu(ui: &mut Ui, editor: &mut Editor, commands: &mut Commands) {
    item(ui, "Frame the selection", Command::Frame, true, commands);
    item(ui, "Reset the camera", Command::ResetCamera, !editor.navigator.is_home(), commands);
    ui.separator();
    let flashlight =
        if Preview::has_flashlight_on(editor.shown()) { "Flashlight off" } else { "Flashlight on" };
    item(ui, flashlight, Command::Flashlight, true, commands);
    let solo = if editor.preview.solo.is_some() { "End solo" } else { "Solo the selection" };
    item(ui, solo, Command::Solo, editor.document.selection().is_some(), commands);
    ui.menu_button("Show", |ui| {
        for (name, view) in View::NAMES {
            ui.selectable_value(&mut editor.options.view, view, widgets::capitalised(name));
        }
    });
    ui.separator();
    item(
        ui,
        if editor.options.gizmos { "Hide gizmos" } else { "Show gizmos" },
        Command::Gizmos,
        true,
        commands,
    );
    item(ui, "Hide all panels", Command::Panels, true, commands);
}

pub fn bottom(context: &Context, editor: &mut Editor, hint: &str, commands: &mut Commands) {
    bar(context, "bottom bar", Align2::LEFT_BOTTOM, |ui| {
        let (time, rest) = ui.max_rect().split_left_right_at_x(ui.max_rect().left() + SIDE_WIDTH);
        widgets::within(ui, time, |ui| timeline(ui, &mut editor.clock, commands));
        let lights = widgets::lights(editor.shown().light_count());
        let lights =
            ui.painter().text(rest.right_center(), Align2::RIGHT_CENTER, lights, theme::body(), theme::WEAK);
        widgets::text_within(
            ui,
            rest.with_min_x(rest.left() + 2.0 * GAP).with_max_x(lights.left() - GAP),
            hint,
            theme::WEAK,
        );
    });
}

/// The slider spans the cycle that the time is in.
fn timeline(ui: &mut Ui, clock: &mut Clock, commands: &mut Commands) {
    let Some(Seconds(cycle)) = clock.cycle() else {
        ui.add_space(7.0);
        ui.label(RichText::new("Nothing in this scene moves").color(theme::FAINT));
        return;
    };
    let button = ui
        .add(Button::new("").min_size(vec2(28.0, ROW_HEIGHT)))
        .on_hover_text(keys::help(ui, &Command::Play));
    let middle = button.rect.center();
    if clock.is_playing {
        for x in [-2.5, 2.5] {
            ui.painter().rect_filled(
                Rect::from_center_size(middle + vec2(x, 0.0), vec2(2.5, 10.0)),
                0,
                theme::TEXT,
            );
        }
    } else {
        let corners = [vec2(-3.5, -5.5), vec2(5.5, 0.0), vec2(-3.5, 5.5)].map(|corner| middle + corner);
        ui.painter().add(Shape::convex_polygon(corners.into(), theme::ACCENT, Stroke::NONE));
    }
    commands.extend(button.clicked().then_some(Command::Play));

    ui.add_space(4.0);
    ui.spacing_mut().slider_width = ui.available_width() - 72.0;
    ui.spacing_mut().interact_size.y = 14.0;
    let mut within = clock.time.0.rem_euclid(cycle);
    let start = clock.time.0 - within;
    if ui.add(Slider::new(&mut within, 0.0..=cycle).show_value(false).smart_aim(false)).changed() {
        clock.scrub(Seconds(start + within.min(cycle * 0.9999)));
    }
    let mut time = clock.time.0;
    let field = DragValue::new(&mut time)
        .speed(cycle / 500.0)
        .fixed_decimals(2)
        .suffix(" s")
        .update_while_editing(false);
    let response = ui.add_sized([68.0, ROW_HEIGHT], field);
    if response.changed() || response.has_focus() {
        clock.scrub(Seconds(time));
    }
}
