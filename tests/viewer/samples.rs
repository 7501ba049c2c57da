//! Samples are added while nothing changes.

use crate::desktop::Desktop;
use crate::wall::*;
use crate::window::comes_to_rest;
use crate::{eventually, require};

/// Where the line that shows the progress starts, on the bottom bar's top edge.
const PROGRESS: [u32; 2] = [2, 568];
/// The wall's left edge goes through this pixel, and covers the part of it from `wall_starts_at` on.
const EDGE: [u32; 2] = [490, 400];

#[test]
fn the_picture_converges_starts_again_at_a_change_and_then_rests() {
    let desktop = Desktop::new();
    let save = |samples: u32, wall_starts_at: f32| {
        let x = (EDGE[0] as f32 - 400.0 + wall_starts_at) / 30.0 + 50.0;
        let scene = format!(
            "camera = {{ position = [0, 0, 10], fov = 90 }}\nmaterials.white = {{ emissive = 1 }}\n\
             render = {{ color_space = 'display', samples = {samples} }}\nambient.intensity = 0.0001\n\
             objects = [{{ mesh = 'plane', material = 'white', position = [{x}, 0, 0], rotation = [90, 0, 0], scale = 100 }}]"
        );
        desktop.write("wall.toml", &scene);
    };
    save(16, 0.25);
    let viewer = desktop.view("wall.toml");
    viewer.shows(EDGE, [191; 3]);
    // Nothing of the old mean is left in the new one.
    save(16, 0.75);
    viewer.shows(EDGE, [64; 3]);
    comes_to_rest(&viewer);
    viewer.shows(PROGRESS, PANEL_COLOR);

    save(1024, 0.5);
    eventually(|| require(viewer.pixel(PROGRESS) != PANEL_COLOR, "no progress is shown"));
    save(1, 0.25);
    viewer.shows(EDGE, [255; 3]);
    viewer.shows(PROGRESS, PANEL_COLOR);
    viewer.quit();
}
