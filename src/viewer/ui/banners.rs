//! Messages over the picture that leave it usable.

use std::time::Duration;

use egui::{
    Align2, Area, Color32, Context, Frame, Id, Label, Order, ProgressBar, Rect, RichText, ScrollArea, Ui,
};

use super::parts::theme::{self, GAP};
use super::parts::widgets;
use super::picture::compass;
use crate::scene::{LightKind, Shape};
use crate::viewer::editor::{Command, Commands, Editor, Reading, Wanted};
use crate::viewer::state::{Addition, Darkness, Preview};

const WIDEST: f32 = 560.0;
/// A load that is quicker than this shows no progress.
const MOMENT: Duration = Duration::from_millis(250);

/// Advice is left out unless `advises`.
pub fn show(
    context: &Context,
    room: Rect,
    advises: bool,
    dark: Option<Darkness>,
    editor: &mut Editor,
    commands: &mut Commands,
) {
    let room = if room.width() < 260.0 { context.content_rect().shrink(GAP) } else { room };
    let mut rest = room;
    let mut banner = |name: &str, contents: &mut dyn FnMut(&mut Ui)| {
        let card = widgets::card(context, name, rest, Align2::CENTER_TOP, room.width().min(WIDEST), contents);
        rest.min.y = card.bottom() + GAP;
    };
    if let Some(problem) = editor.notices.problem.clone() {
        banner("problem", &mut |ui| {
            editor.notices.problem.take_if(|_| title(ui, "Error", theme::ERROR));
            ui.add(Label::new(&problem).wrap().selectable(true));
        });
    }
    if let Some(problem) = editor.notices.shader_problem.clone() {
        banner("shaders", &mut |ui| {
            editor.notices.shader_problem.take_if(|_| title(ui, "Shader error", theme::ERROR));
            // The first errors cause the rest, and all are on the terminal.
            let first = problem.lines().take(6).collect::<Vec<_>>().join("\n");
            ui.add(Label::new(first).wrap().selectable(true));
            widgets::note(ui, "The last shaders that worked are still in use.");
        });
    }
    if editor.has_conflict() {
        banner("conflict", &mut |ui| conflict(ui, editor));
    }
    if !editor.notices.warnings.is_empty() {
        banner("warnings", &mut |ui| warnings(ui, &mut editor.notices.warnings));
    }
    if !editor.is_opening() && is_loading_long(context, editor) {
        banner("reloading", &mut |ui| progress(ui, editor));
    }
    if editor.fetches().first().is_some_and(|fetch| is_long(context, &fetch.reading)) {
        banner("fetching", &mut |ui| {
            if bar(ui, &editor.fetches()[0].reading) {
                editor.cancel_fetch();
            }
        });
    }
    if advises && !editor.orphans().is_empty() {
        banner("orphans", &mut |ui| orphans(ui, editor, commands));
    }
    if advises && let Some(cause) = dark {
        banner("darkness", &mut |ui| darkness(ui, cause, editor, commands));
    }
    if let Some(share) = editor.trees.progress() {
        context.request_repaint_after(MOMENT);
        banner("trees", &mut |ui| {
            ui.label("Preparing the meshes for shadows");
            ui.add(ProgressBar::new(share).desired_height(5.0).fill(theme::ACCENT));
        });
    }
    // In a narrow window their place in the middle is the compass's.
    let indent = if advises && room.width() < WIDEST { compass::WIDTH } else { 0.0 };
    pills(context, room.with_min_x(room.left() + indent), editor, commands);
}

/// Returns whether it was dismissed.
fn title(ui: &mut Ui, text: &str, color: Color32) -> bool {
    let row = ui.horizontal(|ui| {
        ui.label(widgets::caption(text).color(color));
        widgets::from_the_right(ui, |ui| widgets::quiet_button(ui, "×", false).clicked())
    });
    row.inner
}

fn conflict(ui: &mut Ui, editor: &mut Editor) {
    ui.label(widgets::caption("Changed on disk").color(theme::WARNING));
    ui.add(Label::new("The scene's file has changed, and you have unsaved edits here.").wrap());
    widgets::from_the_right(ui, |ui| {
        if ui.button("Keep my edits").clicked() {
            editor.resolve_conflict(true);
        }
        if ui.button("Load the file").on_hover_text("Undo brings your edits back").clicked() {
            editor.resolve_conflict(false);
        }
    });
}

fn orphans(ui: &mut Ui, editor: &mut Editor, commands: &mut Commands) {
    const MOST_SHOWN: usize = 4;
    let is_dismissed = title(ui, "Unsaved edits were recovered", theme::ACCENT);
    for orphan in editor.orphans().iter().take(MOST_SHOWN) {
        widgets::from_the_right(ui, |ui| {
            let restore =
                widgets::main_button(ui, "Restore").on_hover_text(orphan.path.display().to_string());
            commands.extend(restore.clicked().then(|| Command::Restore(orphan.path.clone())));
            let discard = ui.button("Discard");
            commands.extend(discard.clicked().then(|| Command::Discard(orphan.path.clone())));
            let (rect, name) = ui.allocate_exact_size(ui.available_size(), egui::Sense::hover());
            let text = format!("{}, {}", orphan.name(), orphan.age());
            widgets::text_within(ui, rect, &text, theme::TEXT);
            name.on_hover_text(orphan.note.source.clone().unwrap_or(text));
        });
    }
    if editor.orphans().len() > MOST_SHOWN {
        widgets::note(ui, format!("and {} older", editor.orphans().len() - MOST_SHOWN));
    }
    if is_dismissed {
        editor.pass_over_orphans();
    }
}

fn darkness(ui: &mut Ui, cause: Darkness, editor: &mut Editor, commands: &mut Commands) {
    let light = |name, kind| (name, Command::Add(Addition::Light(kind)));
    let (name, text, mut offers) = match cause {
        Darkness::NoObjects => (
            "The scene is empty",
            "Add something to light, or drop a model on the window.",
            vec![
                ("Floor", Command::AddFloor),
                ("Cube", Command::AddShape(Shape::Cube)),
                ("Model…", Command::AskFor(Wanted::Model)),
            ],
        ),
        Darkness::NoLights => (
            "The scene has no light",
            "Its objects stay black until you add one.",
            vec![
                light("Point", LightKind::Point),
                light("Spot", LightKind::Spot),
                light("Directional", LightKind::Directional),
            ],
        ),
        Darkness::LightsOff => {
            ("Every light is off", "Click the dot beside one on the Lights tab to switch it on.", Vec::new())
        }
        Darkness::LightsDark => (
            "No light shines",
            "Those that are on are black, have no intensity, or are suns at night.",
            Vec::new(),
        ),
        Darkness::NoExposure => {
            ("The exposure is 0", "That makes all black. It is on the Scene tab.", Vec::new())
        }
    };
    if cause == Darkness::NoLights && editor.shown().objects.iter().any(|it| !it.model.lights.is_empty()) {
        offers.push(("The model's own", Command::OwnLights));
    }
    if title(ui, name, theme::WARNING) {
        editor.layout.known_darkness = Some(cause);
    }
    ui.add(Label::new(text).wrap());
    if !offers.is_empty() {
        ui.horizontal_wrapped(|ui| {
            ui.weak("Add");
            commands.extend(offers.into_iter().filter(|(name, _)| ui.button(*name).clicked()).map(|it| it.1));
        });
    }
}

fn warnings(ui: &mut Ui, warnings: &mut Vec<String>) {
    let name = if warnings.len() == 1 { "Warning".into() } else { format!("{} warnings", warnings.len()) };
    let is_dismissed = title(ui, &name, theme::WARNING);
    ScrollArea::vertical().max_height(72.0).auto_shrink([false, true]).min_scrolled_height(0.0).show(
        ui,
        |ui| {
            warnings.iter().for_each(|warning| widgets::note(ui, warning));
        },
    );
    if is_dismissed {
        warnings.clear();
    }
}

pub fn is_loading_long(context: &Context, editor: &Editor) -> bool {
    editor.loading().is_some_and(|loading| is_long(context, &loading.reading))
}

/// Also keeps the progress bar moving.
fn is_long(context: &Context, reading: &Reading) -> bool {
    context.request_repaint_after(MOMENT);
    reading.started.elapsed() >= MOMENT
}

pub fn progress(ui: &mut Ui, editor: &mut Editor) {
    if editor.loading().is_some_and(|loading| bar(ui, &loading.reading)) {
        editor.cancel_loading();
    }
}

/// Returns whether it was cancelled.
fn bar(ui: &mut Ui, reading: &Reading) -> bool {
    let (stage, fraction) = reading.progress.current();
    ui.add(Label::new(format!("Loading {}", reading.name)).truncate());
    ui.add(ProgressBar::new(fraction).desired_height(5.0).fill(theme::ACCENT));
    widgets::from_the_right(ui, |ui| {
        let cancel = ui.button("Cancel");
        let rest = ui.max_rect().with_max_x(cancel.rect.left() - GAP);
        widgets::text_within(ui, rest, &widgets::capitalised(&stage), theme::WEAK);
        cancel.clicked()
    })
}

/// The passing remark, and the reminder that the picture is not quite the document's.
fn pills(context: &Context, room: Rect, editor: &Editor, commands: &mut Commands) {
    let mut bottom = room.center_bottom();
    let mut pill = |name: &str, contents: &mut dyn FnMut(&mut Ui)| {
        let area = Area::new(Id::unique(name))
            .order(Order::Foreground)
            .pivot(Align2::CENTER_BOTTOM)
            .fixed_pos(bottom);
        let shown = area.show(context, |ui| {
            ui.set_max_width(room.width().min(WIDEST));
            Frame::window(ui.style()).inner_margin(egui::Margin::symmetric(12, 6)).show(ui, contents);
        });
        bottom.y = shown.response.rect.top() - GAP;
    };
    if (editor.preview.solo.is_some() || editor.preview.flips_flashlight) && !editor.layout.hides_panels {
        pill("preview", &mut |ui| drop(ui.horizontal(|ui| preview(ui, editor, commands))));
    }
    if let Some((remark, time_left)) = editor.notices.current_remark() {
        pill("remark", &mut |ui| drop(ui.add(Label::new(remark).wrap())));
        context.request_repaint_after(time_left);
    }
}

fn preview(ui: &mut Ui, editor: &Editor, commands: &mut Commands) {
    let flashlight =
        if Preview::has_flashlight_on(editor.shown()) { "Flashlight on" } else { "Flashlight off" };
    let active = [
        (editor.preview.solo.is_some(), "Solo", Command::Solo),
        (editor.preview.flips_flashlight, flashlight, Command::Flashlight),
    ];
    let (names, ends): (Vec<_>, Vec<_>) =
        active.into_iter().filter(|(is_on, ..)| *is_on).map(|(_, name, end)| (name, end)).unzip();
    ui.label(RichText::new(names.join(", ")).color(theme::ACCENT));
    ui.weak("(preview only)");
    ui.add_space(4.0);
    commands.extend(
        ui.button("Keep")
            .on_hover_text("Make it part of the scene")
            .clicked()
            .then_some(Command::KeepPreview),
    );
    if ui.button("End").clicked() {
        commands.extend(ends);
    }
}
