//! The colours of a swarm.

use egui::{Button, Rect, Sense, Ui, vec2};
use glam::Vec3;

use crate::scene::RenderSettings;
use crate::viewer::state::PALETTES;
use crate::viewer::ui::parts::theme::{self, ROW_HEIGHT};
use crate::viewer::ui::parts::{fields, widgets};

/// A scene file can list more.
const MOST_SHOWN: usize = 32;
const HELP: &str = "Each light has one of these, all equally likely. With none, it has any hue.";

pub fn show(ui: &mut Ui, colors: &mut Vec<Vec3>, settings: &RenderSettings) {
    fields::row(ui, "Colours", HELP, |ui| {
        widgets::from_the_right(ui, |ui| {
            if ui.add_enabled(colors.len() < MOST_SHOWN, Button::new("Add")).clicked() {
                colors.push(colors.last().copied().unwrap_or(Vec3::ONE));
            }
            presets(ui, colors, settings);
        });
    });
    let mut removed = None;
    for (index, color) in colors.iter_mut().enumerate().take(MOST_SHOWN) {
        fields::row(ui, "", HELP, |ui| {
            let gutter =
                Rect::from_min_size(ui.cursor().min - vec2(26.0, 0.0), vec2(22.0, ui.max_rect().height()));
            let remove = widgets::within(ui, gutter, |ui| widgets::quiet_button(ui, "×", false));
            removed = removed.or(remove.on_hover_text("Remove this colour").clicked().then_some(index));
            fields::color_of(ui, color, settings);
        });
    }
    removed.into_iter().for_each(|index| _ = colors.remove(index));
    if colors.len() > MOST_SHOWN {
        widgets::note(ui, "The other colours are in the scene file.");
    }
}

fn presets(ui: &mut Ui, colors: &mut Vec<Vec3>, settings: &RenderSettings) {
    let known = PALETTES
        .iter()
        .find(|(_, palette)| palette.iter().copied().map(Vec3::from).eq(colors.iter().copied()));
    let chosen = known.map_or("Your own", |(name, _)| name);
    widgets::drop_down(ui, "palettes", chosen, |ui| {
        for (name, palette) in PALETTES {
            let (_, rect) = ui.allocate_space(vec2(ui.available_width().max(140.0), ROW_HEIGHT));
            let row = ui.interact(rect, ui.scope_id().with(name), Sense::click());
            if row.hovered() || name == chosen {
                ui.painter().rect_filled(rect, theme::ROUNDING, theme::HOVERED);
            }
            widgets::text_within(ui, rect.shrink2(vec2(6.0, 0.0)), name, theme::TEXT);
            for (place, color) in (1..).zip(palette.iter().rev()) {
                let at = rect.right_center() - vec2(13.0 * place as f32, 0.0);
                widgets::lamp(ui, at, theme::color32(settings.encode((*color).into())), true);
            }
            if row.clicked() {
                *colors = palette.iter().copied().map(Vec3::from).collect();
            }
        }
    });
}
