//! The panels, and the pointer and keys over the picture. They float over a picture that fills the
//! window, so it is the one that `glowworm render` draws at that size.

mod banners;
mod bars;
mod dialogs;
mod figures;
mod inspector;
mod keys;
mod menus;
mod parts;
mod picture;
mod tabs;

use std::time::Duration;

use egui::{Align2, Context, Id, Rect, ScrollArea, Ui, vec2};

use self::keys::Keyboard;
use self::parts::path_field::PathField;
use self::parts::theme::{self, BAR_HEIGHT, GAP, SIDE_WIDTH};
use self::parts::widgets;
use self::picture::compass;
use self::picture::viewport::Viewport;
use self::tabs::light_list::LightList;
use self::tabs::{light_fields, materials, objects, settings};
use super::editor::{Command, Commands, Editor, Tab};

/// In a smaller window the panels would leave nothing of the picture.
const SMALLEST_WITH_PANELS: egui::Vec2 = vec2(600.0, 320.0);

/// What the panels remember between passes.
#[derive(Default)]
pub struct Panels {
    keyboard: Keyboard,
    viewport: Viewport,
    list: LightList,
    path: PathField,
    /// The field that had the keyboard in the last pass.
    focused: Option<Id>,
}

impl Panels {
    pub fn new(context: &Context) -> Self {
        theme::install(context);
        Self::default()
    }

    /// Whether the pointer has to be held in place.
    pub fn is_looking_around(&self) -> bool {
        self.viewport.is_looking_around()
    }

    pub fn show(&mut self, ui: &mut Ui, editor: &mut Editor) {
        let context = ui.ctx().clone();
        let mut commands = Commands::new();
        let is_free = editor.dialog.is_none() && !editor.is_opening();
        self.keyboard.read(&context, editor, is_free && !self.viewport.is_dragging_a_handle(), &mut commands);
        let darkness = editor.darkness();
        self.viewport.show(ui, editor, darkness, &mut commands);

        let mut free = context.content_rect();
        let has_room = free.width() >= SMALLEST_WITH_PANELS.x && free.height() >= SMALLEST_WITH_PANELS.y;
        if has_room && !editor.layout.hides_panels && editor.has_scene() {
            bars::top(&context, editor, &mut commands);
            bars::bottom(&context, editor, self.viewport.hint, &mut commands);
            free = free.shrink2(vec2(GAP, BAR_HEIGHT + GAP));
            self.side(&context, free, editor, &mut commands);
            free.min.x += SIDE_WIDTH + GAP;
            free.max.x -= right_side(&context, free, editor, &mut commands);
            compass::show(&context, free, editor, &mut commands);
            figures::heat_legend(&context, free, editor);
        } else {
            free = free.shrink(GAP);
        }
        let advises = has_room && !editor.layout.hides_panels && editor.has_scene();
        banners::show(&context, free, advises, darkness, editor, &mut commands);
        dialogs::show(&context, editor, &mut self.path, &mut commands);

        // Over a panel, or where the system does not say where the pointer is, a dropped profile is the selection's.
        match editor.landing_in() {
            Some(Duration::ZERO) => commands.push(Command::Land(None)),
            rest => rest.into_iter().for_each(|rest| context.request_repaint_after(rest)),
        }

        let focused = context.memory(|memory| memory.focused());
        let is_typing_on = std::mem::replace(&mut self.focused, focused) == focused && focused.is_some();
        if !is_typing_on && !context.input(|input| input.pointer.any_down()) {
            editor.document.end_gesture();
        }
        commands.into_iter().for_each(|command| editor.run(command));
        editor.settle();
        editor.refresh_probe().into_iter().for_each(|rest| context.request_repaint_after(rest));
    }

    fn side(&mut self, context: &Context, room: Rect, editor: &mut Editor, commands: &mut Commands) {
        widgets::card(context, "side", room, Align2::LEFT_TOP, SIDE_WIDTH, |ui| {
            let tabs = [
                ("Lights", Tab::Lights),
                ("Materials", Tab::Materials),
                ("Objects", Tab::Objects),
                ("Scene", Tab::Scene),
            ];
            // The old tab is shown once more, so that a field in it can take what was typed.
            let tab = editor.layout.tab;
            widgets::segments(ui, &mut editor.layout.tab, &tabs);
            ui.add_space(2.0);
            match tab {
                Tab::Lights => self.list.show(ui, editor, commands),
                Tab::Materials => materials::list(ui, editor, commands),
                Tab::Objects => objects::list(ui, editor, commands),
                Tab::Scene => {}
            }
            ScrollArea::vertical().id_salt(tab as u8).min_scrolled_height(0.0).show(ui, |ui| match tab {
                Tab::Lights => light_fields::show(ui, editor, commands),
                Tab::Materials => materials::fields(ui, editor, editor.layout.material, commands),
                Tab::Objects => objects::fields(ui, editor, commands),
                Tab::Scene => settings::show(ui, editor, commands),
            });
        });
    }
}

/// The figures, and the inspector under them. Returns the width that they take.
fn right_side(context: &Context, mut room: Rect, editor: &mut Editor, commands: &mut Commands) -> f32 {
    if !editor.layout.shows_figures && editor.probe.is_none() {
        return 0.0;
    }
    let width = (SIDE_WIDTH + inspector::extra_width(editor)).min(room.width());
    if editor.layout.shows_figures {
        let share = if editor.probe.is_some() { 0.5 } else { 1.0 };
        let own = room.with_max_y(room.top() + room.height() * share);
        let card =
            widgets::card(context, "figures", own, Align2::RIGHT_TOP, width, |ui| figures::show(ui, editor));
        room.min.y = card.bottom() + GAP;
    }
    if editor.probe.is_some() {
        widgets::card(context, "inspector", room, Align2::RIGHT_TOP, width, |ui| {
            inspector::show(ui, editor, commands)
        });
    }
    width + GAP
}
