//! The scene's own settings, the camera, and how this window draws.

use egui::{Button, Ui};

use super::{environment, light_fields};
use crate::render::{Culling, Msaa, ShadowTracing};
use crate::scene::{ColorSpace, Degrees, Shading, Tonemap, limits};
use crate::viewer::editor::{Command, Commands, Editor};
use crate::viewer::state::{Navigator, brought};
use crate::viewer::ui::parts::fields::{self, Span};
use crate::viewer::ui::parts::widgets::{self, heading};
use crate::viewer::ui::{keys, menus};

pub fn show(ui: &mut Ui, editor: &mut Editor, commands: &mut Commands) {
    light_fields::ambient(ui, editor);
    picture(ui, editor);
    environment::show(ui, editor, commands);
    camera(ui, editor, commands);
    drawing(ui, editor, commands);
}

fn picture(ui: &mut Ui, editor: &mut Editor) {
    let before = editor.document.scene().render;
    let mut render = before;
    heading(ui, "Picture");
    let help = "Every surface blocks every light, exactly. Lights, objects and materials can each opt out.";
    fields::row(ui, "Shadows", help, |ui| widgets::switch(ui, &mut render.shadows));
    let help = "Physical is the metallic-roughness model of glTF.";
    fields::choice(
        ui,
        "Shading",
        help,
        &mut render.shading,
        &[("Phong", Shading::Phong), ("Physical", Shading::Physical)],
    );
    let span = Span::positive(1.0 / 64.0, 64.0);
    fields::slider(ui, "Exposure", "Multiplies the colour before tone mapping", &mut render.exposure, span);
    let help = "None clips bright colours. Neutral (Khronos PBR Neutral) rolls them off towards white. AgX fades them as film does.";
    fields::choice(
        ui,
        "Tone map",
        help,
        &mut render.tonemap,
        &[("None", Tonemap::None), ("Neutral", Tonemap::Neutral), ("AgX", Tonemap::Agx)],
    );
    let help = "The share of light that is spread around its pixel. None is added or lost.";
    fields::slider(ui, "Bloom", help, &mut render.bloom, Span::logarithmic(0.005, 1.0).and_no_further());
    let shown = editor.preview.overrides.samples.unwrap_or(render.samples);
    let mut samples = shown as f32;
    let help =
        "While nothing changes, this many passes are averaged. They smooth edges, shadows and cut-outs.";
    fields::slider(ui, "Samples", help, &mut samples, Span::count(1024, limits::SAMPLES));
    if samples.round() as u32 != shown {
        (render.samples, editor.preview.overrides.samples) = (samples.round() as u32, None);
    }
    let help = "Linear decodes textures from sRGB and encodes the picture. Display does neither, as in OpenGL textbooks.";
    let spaces = [("Linear", ColorSpace::Linear), ("Display", ColorSpace::Display)];
    fields::choice(ui, "Colour space", help, &mut render.color_space, &spaces);
    fields::color(ui, "Background", "The colour where no surface is", &mut render.background, &before);
    let shown = editor.preview.overrides.light_error.unwrap_or(render.light_error);
    let mut error = shown;
    let help = "The mean error, in levels of 255, allowed when distant lights with no range are grouped. 0 is exact.";
    fields::slider(ui, "Light error", help, &mut error, Span::logarithmic(0.125, 16.0));
    if error != shown {
        (render.light_error, editor.preview.overrides.light_error) = (error, None);
    }
    if render != before {
        editor.edit(|scene| scene.render = render);
    }
}

fn camera(ui: &mut Ui, editor: &mut Editor, commands: &mut Commands) {
    heading(ui, "Camera");
    let scene = editor.document.scene();
    if !brought::cameras(scene).is_empty() {
        let chosen =
            brought::camera_in_use(scene).as_ref().map_or("A model's camera…".into(), menus::camera_name);
        fields::row(ui, "Look through", "Makes a camera from a model's file the scene's", |ui| {
            widgets::drop_down(ui, "cameras", &chosen, |ui| menus::cameras(ui, scene, commands));
        });
    }
    let navigator = &mut editor.navigator;
    let (camera, scale) = (navigator.camera(), editor.document.scale());
    let kinds = [("Perspective", false), ("Orthographic", true)];
    if fields::choice(
        ui,
        "Projection",
        "Orthographic shows near and far at one size",
        &mut camera.height.is_some(),
        &kinds,
    ) {
        commands.push(Command::Orthographic);
    }
    let (help, mut edited) = ("From the top of the picture to its bottom", camera);
    match &mut edited.height {
        Some(height) => {
            fields::slider(ui, "Height", help, height, Span::positive(scale / 100.0, scale * 10.0))
        }
        None => fields::slider(ui, "Field of view", help, &mut edited.fov.0, Span::degrees(150.0)),
    }
    if edited.fov != camera.fov {
        navigator.set_fov(Degrees(edited.fov.0.max(1.0)));
    } else if edited != camera {
        navigator.go(edited);
    }
    let span = Span::positive(*Navigator::PACES.start(), *Navigator::PACES.end()).and_no_further();
    fields::slider(
        ui,
        "Flying speed",
        "At 1 the camera crosses the scene in five seconds",
        &mut navigator.pace,
        span,
    );
    let is_away = !navigator.is_home();
    let is_new = is_away || editor.posed().camera.is_none();
    widgets::from_the_right(ui, |ui| {
        for (name, command, applies) in
            [("Store this view", Command::StoreCamera, is_new), ("Reset", Command::ResetCamera, is_away)]
        {
            if ui.add_enabled(applies, Button::new(name)).on_hover_text(keys::help(ui, &command)).clicked() {
                commands.push(command);
            }
        }
    });
}

fn drawing(ui: &mut Ui, editor: &mut Editor, commands: &mut Commands) {
    heading(ui, "This window only");
    let mut options = editor.options;
    let help = "None is the reference: every light at every pixel, every instance, and no shafts.";
    fields::choice(ui, "Culling", help, &mut options.culling, &Culling::NAMES);
    if options.culling == Culling::Auto {
        let help = "Light culling finds the lights that reach each pixel.";
        fields::row(ui, "Cull lights", help, |ui| widgets::switch(ui, &mut options.light_culling));
        let help =
            "Occlusion culling leaves out instances that are behind others, in a scene heavy enough to gain.";
        fields::row(ui, "Cull hidden", help, |ui| widgets::switch(ui, &mut options.occlusion_culling));
    }
    let is_offered = |&(_, it): &(&str, _)| it != ShadowTracing::RayQuery || editor.figures.has_ray_query;
    let ways = Vec::from_iter(ShadowTracing::NAMES.into_iter().filter(is_offered));
    let help =
        "Shadows by a shaft for each tile, by single rays, or by the device's ray query if it has that.";
    fields::choice(ui, "Tracing", help, &mut options.tracing, &ways);
    fields::choice(ui, "MSAA", "Samples a pixel", &mut options.msaa, &[("Off", Msaa::Off), ("4×", Msaa::X4)]);
    fields::row(ui, "Gizmos", "Marks each light in the picture", |ui| {
        widgets::switch(ui, &mut options.gizmos)
    });
    if options != editor.options {
        commands.push(Command::DrawWith(Box::new(options)));
    }
}
