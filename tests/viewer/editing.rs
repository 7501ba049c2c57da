//! Lights, materials and the camera, changed by hand.

use glowworm::Vec3;

use crate::desktop::Desktop;
use crate::wall::*;
use crate::{eventually, require};

#[test]
fn lights_follow_the_panel_the_pointer_and_the_keys_and_reopen_as_saved() {
    let desktop = Desktop::new();
    let viewer = on_the_wall(&desktop);

    viewer.click(SKY_ROW);
    viewer.enter(INTENSITY_FIELD, "0.8");
    let typed = Lights { sky: 0.8, ..AS_WRITTEN };
    viewer.shows(SPOT, typed.color());
    viewer.is_titled("wall.toml*");

    // At the lamp's depth of 8, 37.5 pixels are one unit.
    viewer.drag(1, LAMP_GIZMO, [LAMP_GIZMO[0] + 150, LAMP_GIZMO[1]]);
    let dragged = Lights { lamp_position: Vec3::new(8.0, 0.0, 2.0), ..typed };
    viewer.shows(SPOT, dragged.color());

    viewer.act("key 2");
    viewer.shows(SPOT, Lights { sky: 0.0, ..dragged }.color());
    for (key, lights) in [("z", dragged), ("z", typed), ("z", AS_WRITTEN), ("shift+z", typed), ("y", dragged)]
    {
        viewer.act(&format!("key ctrl+{key}"));
        viewer.shows(SPOT, lights.color());
    }

    viewer.act("key ctrl+s");
    viewer.is_titled("wall.toml");
    assert_eq!(
        desktop.read("wall.toml"),
        SCENE.replace("0.4  #", "0.8  #").replace("[4, 0, 2]", "[8, 0, 2]")
    );
    viewer.act("key h");
    let saved = desktop.render("wall.toml --size 800x600");
    viewer.shows_picture(&saved);
    viewer.quit();

    let viewer = desktop.view("wall.toml");
    viewer.shows(SPOT, dragged.color());
    viewer.quit();
}

#[test]
fn solo_and_the_flashlight_change_the_picture_but_not_the_scene() {
    let desktop = Desktop::new();
    let viewer = on_the_wall(&desktop);
    viewer.click(LAMP_GIZMO);
    viewer.act("key o");
    viewer.shows(SPOT, Lights { sky: 0.0, ..AS_WRITTEN }.color());
    viewer.act("key l");
    viewer.shows([400, 300], [255; 3]);
    viewer.act("key o l ctrl+d");
    viewer.shows(SPOT, Lights { lamp: 32.0, ..AS_WRITTEN }.color());
    viewer.act("key Delete");
    viewer.shows(SPOT, AS_WRITTEN.color());
    viewer.is_titled("wall.toml");

    // The inspector's swatch has the colour of the pixel that was clicked.
    viewer.click(SPOT);
    viewer.shows([520, 60], AS_WRITTEN.color());
    viewer.quit();
}

#[test]
fn the_camera_takes_only_the_input_that_the_panels_leave() {
    let desktop = Desktop::new();
    let viewer = on_the_wall(&desktop);
    viewer.click(LAMP_ROW);
    viewer.drag(1, [150, 351], [500, 200]);
    viewer.act("mousemove 150 150 click 4 click 4");
    viewer.enter([170, 227], "wasd1");
    viewer.act("key 2");
    let unmoved = Lights { sky: 0.0, ..AS_WRITTEN }.color();
    viewer.shows(SPOT, unmoved);

    let movements = [
        "mousemove 400 450 mousedown 1 mousemove 500 450 mouseup 1",
        "mousemove 400 450 mousedown 3 mousemove 500 450 mouseup 3",
        "mousemove 400 450 keydown shift mousedown 2 mousemove 300 450 mouseup 2 keyup shift",
        "mousemove 400 450 click 4 click 4 click 4",
        "key d d d d d d",
    ];
    for movement in movements {
        viewer.act(movement);
        eventually(|| {
            require(viewer.pixel(SPOT)[0].abs_diff(unmoved[0]) > 8, format!("{movement} did nothing"))
        });
        // Smooth scrolling goes on for a moment.
        eventually(|| {
            viewer.act("key r");
            require(viewer.pixel(SPOT)[0].abs_diff(unmoved[0]) <= 1, "the camera is not back")
        });
    }
    viewer.act("key ctrl+s");
    viewer.is_titled("wall.toml");
    assert!(desktop.read("wall.toml").contains("name = \"wasd1\""));
    viewer.quit();
}

#[test]
fn at_twice_the_scale_panels_and_gizmos_are_where_the_pointer_finds_them() {
    let desktop = Desktop::new();
    desktop.write("wall.toml", SCENE);
    let mut command = desktop.command("wall.toml --size 1600x1200 --msaa 1");
    let viewer = desktop.start(command.env("WINIT_X11_SCALE_FACTOR", "2"));
    let doubled = |at: [u32; 2]| at.map(|each| 2 * each);
    viewer.shows(doubled([300, 150]), PANEL_COLOR);
    viewer.click(doubled(LAMP_GIZMO));
    viewer.enter(doubled(INTENSITY_FIELD), "8");
    viewer.shows(doubled(SPOT), Lights { lamp: 8.0, ..AS_WRITTEN }.color());
}
