//! A user's shaders, saved while the window is open.

use crate::desktop::Desktop;
use crate::wall::*;

#[test]
fn the_window_follows_a_shader_through_an_edit_a_mistake_and_its_removal() {
    let desktop = Desktop::new();
    let file = "mine/shading/lit_geometry.frag";
    let save = |color: &str| {
        let start =
            "#version 460\n#pragma vertex geometry/geometry.vert\nlayout(location = 0) out vec4 result;";
        desktop.write(file, &format!("{start}\nvoid main() {{ result = vec4({color}, 1); }}\n"));
    };
    std::fs::create_dir_all(desktop.path("mine/shading")).unwrap();
    desktop.write("wall.toml", SCENE);
    save("broken");
    let viewer = desktop.view("wall.toml --shaders mine");
    viewer.shows(BANNER, PANEL_COLOR);
    viewer.shows(SPOT, AS_WRITTEN.color());

    save("1, 0, 1");
    viewer.shows(SPOT, [255, 0, 255]);
    viewer.shows(BANNER, [255, 0, 255]);

    save("1, 1, mistake");
    viewer.shows(BANNER, PANEL_COLOR);
    viewer.shows(SPOT, [255, 0, 255]);
    let said = desktop.read("stderr");
    assert!(said.contains(&format!("{file}:4: error: 'mistake'")), "{said}");

    save("0, 1, 1");
    viewer.shows(BANNER, [0, 255, 255]);
    std::fs::remove_file(desktop.path(file)).unwrap();
    viewer.shows(SPOT, AS_WRITTEN.color());
    viewer.quit();
}
