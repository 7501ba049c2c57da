//! Colours, sizes and egui's behaviour. The panels are grey, so that colour means light.

use egui::style::{HandleShape, ScrollAnimation};
use egui::{Color32, Context, FontId, Margin, Shadow, Stroke, Style, TextStyle, Theme, vec2};
use glam::Vec3;

pub const PANEL: Color32 = Color32::from_rgb(24, 26, 30);
pub const WELL: Color32 = Color32::from_rgb(15, 16, 19);
pub const FIELD: Color32 = Color32::from_rgb(40, 43, 50);
pub const HOVERED: Color32 = Color32::from_rgb(54, 58, 67);
pub const CHOSEN: Color32 = Color32::from_rgb(68, 74, 86);
pub const LINE: Color32 = Color32::from_rgb(46, 49, 57);
pub const TEXT: Color32 = Color32::from_rgb(228, 231, 236);
pub const WEAK: Color32 = Color32::from_rgb(160, 166, 178);
pub const FAINT: Color32 = Color32::from_rgb(112, 118, 130);
pub const ACCENT: Color32 = Color32::from_rgb(200, 232, 120);
pub const WARNING: Color32 = Color32::from_rgb(240, 190, 90);
pub const ERROR: Color32 = Color32::from_rgb(250, 120, 110);
pub const AXES: [Color32; 3] =
    [Color32::from_rgb(245, 95, 95), Color32::from_rgb(125, 215, 95), Color32::from_rgb(95, 155, 255)];

pub const SIDE_WIDTH: f32 = 296.0;
pub const BAR_HEIGHT: f32 = 32.0;
pub const ROW_HEIGHT: f32 = 20.0;
pub const GAP: f32 = 8.0;
pub const PADDING: i8 = 10;
pub const ROUNDING: u8 = 4;

pub fn body() -> FontId {
    FontId::proportional(13.0)
}

pub fn small() -> FontId {
    FontId::proportional(11.5)
}

/// `color` is a pixel value, from 0 to 1.
pub fn color32(color: Vec3) -> Color32 {
    let [red, green, blue] = (color * 255.0).round().as_u8vec3().into();
    Color32::from_rgb(red, green, blue)
}

pub fn install(context: &Context) {
    context.set_theme(Theme::Dark);
    context.options_mut(|options| {
        // A slow frame between press and release must not turn a click into a drag.
        options.input_options.max_click_duration = f64::INFINITY;
        options.quit_shortcuts.clear();
    });
    context.style_mut_of(Theme::Dark, |style| {
        sizes(style);
        colors(style);
        // Each step of an animation would cost a frame of the whole scene.
        style.animation_time = 0.0;
        style.scroll_animation = ScrollAnimation::none();
        style.visuals.text_cursor.blink = false;
        style.interaction.selectable_labels = false;
    });
}

fn sizes(style: &mut Style) {
    style.text_styles.extend([
        (TextStyle::Body, body()),
        (TextStyle::Button, body()),
        (TextStyle::Small, small()),
        (TextStyle::Heading, FontId::proportional(17.0)),
    ]);
    let spacing = &mut style.spacing;
    spacing.item_spacing = vec2(4.0, 4.0);
    spacing.button_padding = vec2(7.0, 2.0);
    spacing.interact_size = vec2(32.0, ROW_HEIGHT);
    spacing.slider_rail_height = 3.0;
    spacing.menu_margin = Margin::same(6);
    spacing.tooltip_width = 300.0;
    spacing.scroll.dormant_handle_opacity = 0.5;
    spacing.scroll.floating_allocated_width = 6.0;
    spacing.scroll.bar_width = 6.0;
}

fn colors(style: &mut Style) {
    let visuals = &mut style.visuals;
    let widgets = &mut visuals.widgets;
    let states = [
        (&mut widgets.noninteractive, PANEL),
        (&mut widgets.inactive, FIELD),
        (&mut widgets.hovered, HOVERED),
        (&mut widgets.active, CHOSEN),
        (&mut widgets.open, HOVERED),
    ];
    for (state, fill) in states {
        (state.bg_fill, state.weak_bg_fill, state.expansion) = (fill, fill, 0.0);
        (state.bg_stroke, state.fg_stroke) = (Stroke::NONE, Stroke::new(1.0, TEXT));
        state.corner_radius = ROUNDING.into();
    }
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, LINE);
    visuals.weak_text_color = Some(WEAK);
    (visuals.window_fill, visuals.panel_fill, visuals.extreme_bg_color) = (PANEL, PANEL, WELL);
    visuals.window_stroke = Stroke::new(1.0, LINE);
    (visuals.window_corner_radius, visuals.menu_corner_radius) = (8.into(), 6.into());
    (visuals.window_shadow, visuals.popup_shadow) = (Shadow::NONE, Shadow::NONE);
    visuals.selection.bg_fill = Color32::from_rgb(92, 110, 56);
    visuals.selection.stroke = Stroke::new(1.0, Color32::WHITE);
    visuals.text_cursor.stroke.color = ACCENT;
    visuals.hyperlink_color = ACCENT;
    visuals.slider_trailing_fill = true;
    visuals.handle_shape = HandleShape::Circle;
}
