//! The menus along the top of the window, and time and hints along its bottom.

use egui::{
    Align2, Area, Button, Context, DragValue, Id, Rect, RichText, Sense, Shape, Slider, Stroke, Ui, vec2,
};

use super::parts::theme::{self, BAR_HEIGHT, GAP, ROW_HEIGHT, SIDE_WIDTH};
use super::parts::widgets;
use super::tabs::animations;
use super::{keys, menus};
use crate::render::View;
use crate::scene::Seconds;
use crate::viewer::editor::{Command, Commands, Editor};
use crate::viewer::state::{Clock, SampleProgress};

const VIEWS_WIDTH: f32 = 615.0;
const ANIMATION_WIDTH: f32 = 150.0;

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
            ui.menu_button("File", |ui| menus::file(ui, commands));
            ui.menu_button("Edit", |ui| menus::edit(ui, editor, commands));
            ui.menu_button("Add", |ui| menus::add(ui, commands));
            ui.menu_button("View", |ui| menus::view(ui, editor, commands));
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

pub fn bottom(context: &Context, editor: &mut Editor, hint: &str, commands: &mut Commands) {
    bar(context, "bottom bar", Align2::LEFT_BOTTOM, |ui| {
        let (time, mut rest) = ui.max_rect().split_left_right_at_x(ui.max_rect().left() + SIDE_WIDTH);
        widgets::within(ui, time, |ui| timeline(ui, &mut editor.clock, commands));
        if let Some(object) = animations::in_the_time_bar(editor) {
            let own;
            (own, rest) = rest.split_left_right_at_x(rest.left() + ANIMATION_WIDTH);
            widgets::within(ui, own.with_min_x(own.left() + GAP), |ui| {
                animations::choose(ui, editor, object)
            });
        }
        let mut lights = widgets::lights(editor.shown().light_count());
        match editor.figures.samples {
            Some(SampleProgress { done, all }) if done < all => {
                lights = format!("{done} of {all} samples  ·  {lights}");
                let bar = ui.max_rect().expand2(vec2(GAP, 0.0));
                let filled = vec2(bar.width() * done as f32 / all as f32, 2.0);
                ui.painter().with_clip_rect(bar).rect_filled(
                    Rect::from_min_size(bar.min, filled),
                    0,
                    theme::ACCENT,
                );
            }
            Some(SampleProgress { all, .. }) => lights = format!("{all} samples  ·  {lights}"),
            None => {}
        }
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
