//! The values of a material, as each shading model has them.

use egui::Ui;
use glam::Vec3;

use super::shadows;
use crate::scene::{Material, RenderSettings};
use crate::viewer::ui::parts::fields::{self, Span};
use crate::viewer::ui::parts::widgets;

fn share(ui: &mut Ui, label: &str, help: &str, value: &mut f32) {
    fields::slider(ui, label, help, value, Span::linear(1.0).and_no_further());
}

fn common(ui: &mut Ui, emissive: &mut Vec3, opacity: &mut f32, casts: &mut bool, settings: &RenderSettings) {
    fields::color(ui, "Emissive", "Light of its own, which lights nothing else", emissive, settings);
    share(ui, "Opacity", "Below 1, what lies behind shows through", opacity);
    shadows::switch(ui, "Whether the material blocks light where it is solid", casts, settings);
}

pub fn phong(ui: &mut Ui, material: &mut Material, settings: &RenderSettings) {
    fields::color(ui, "Diffuse", "How much direct light it scatters", &mut material.diffuse, settings);
    fields::color(ui, "Ambient", "How much ambient light it returns", &mut material.ambient, settings);
    common(ui, &mut material.emissive, &mut material.opacity, &mut material.casts_shadows, settings);
}

pub fn highlights(ui: &mut Ui, material: &mut Material, settings: &RenderSettings) {
    widgets::heading(ui, "Highlights");
    fields::color(ui, "Specular", "Their colour", &mut material.specular, settings);
    fields::slider(
        ui,
        "Reflectance",
        "Multiplies their colour",
        &mut material.reflectance,
        Span::linear(2.0),
    );
    fields::slider(
        ui,
        "Shininess",
        "Larger is tighter",
        &mut material.shininess,
        Span::positive(1.0, 1024.0),
    );
}

pub fn physical(ui: &mut Ui, material: &mut Material, settings: &RenderSettings) {
    let before = (
        material.base_color(),
        material.physical_roughness(),
        material.finish.opacity.unwrap_or(material.opacity),
    );
    let (mut base, mut roughness, mut opacity) = before;
    fields::color(ui, "Base colour", "What it scatters, or as metal mirrors", &mut base, settings);
    share(ui, "Metallic", "The share of it that is metal", &mut material.metallic);
    share(ui, "Roughness", "0 is a mirror", &mut roughness);
    common(ui, &mut material.emissive, &mut opacity, &mut material.casts_shadows, settings);
    let finish = &mut material.finish;
    // What the user sets holds for both models.
    if base != before.0 {
        (material.diffuse, finish.base_color) = (base, None);
    }
    if roughness != before.1 {
        material.roughness = Some(roughness);
    }
    if opacity != before.2 {
        (material.opacity, finish.opacity) = (opacity, None);
    }
}

pub fn finish(ui: &mut Ui, material: &mut Material, settings: &RenderSettings) {
    let finish = &mut material.finish;
    widgets::heading(ui, "Where it is not metal");
    share(ui, "Transmission", "Makes it thin glass, tinted by the base colour", &mut finish.transmission);
    fields::slider(
        ui,
        "Index",
        "Of refraction; a larger one reflects more",
        &mut finish.ior,
        Span::linear(3.0),
    );
    share(ui, "Specular", "Multiplies all that it mirrors", &mut finish.specular_strength);
    fields::color(
        ui,
        "Specular tint",
        "Multiplies what it mirrors head-on",
        &mut finish.specular_color,
        settings,
    );
    widgets::heading(ui, "Layers");
    share(ui, "Clear coat", "A layer of varnish", &mut finish.clearcoat);
    share(ui, "Coat rough.", "The roughness of the varnish", &mut finish.clearcoat_roughness);
    fields::color(ui, "Sheen", "The glow of cloth at its edges", &mut finish.sheen, settings);
    finish.sheen = finish.sheen.min(Vec3::ONE);
    share(ui, "Sheen rough.", "Spreads the sheen from the edges", &mut finish.sheen_roughness);
    if finish.maps.occlusion.is_some() {
        share(
            ui,
            "Occlusion",
            "How much its map darkens light from all around",
            &mut finish.occlusion_strength,
        );
    }
}
