//! Finding out why a lamp gives no light, and mending it.

use crate::desktop::Desktop;
use crate::wall::*;

const BULB: &str = "\n[[objects]]\nmesh = \"cube\"\nposition = [4, 0, 2]\nscale = 0.5\n";
const SCENE_TAB: [u32; 2] = [262, 62];
const SHADOWS_SWITCH: [u32; 2] = [118, 181];
const OBJECTS_SWITCH: [u32; 2] = [118, 325];
/// In the inspector.
const SWATCH: [u32; 2] = [520, 60];
const BLOCKER: [u32; 2] = [670, 256];
const LET_IT_OUT: [u32; 2] = [746, 278];

#[test]
fn a_sealed_lamp_is_mended_in_the_inspector_or_through_its_blocker() {
    let desktop = Desktop::new();
    desktop.write("wall.toml", &format!("{SCENE}{BULB}"));
    let viewer = desktop.view("wall.toml");
    let has_lamp = |is_seen: bool| {
        let color = if is_seen { AS_WRITTEN } else { Lights { lamp: 0.0, ..AS_WRITTEN } }.color();
        viewer.shows(SWATCH, color);
    };
    viewer.shows(SPOT, AS_WRITTEN.color());
    viewer.click(SPOT);
    has_lamp(true);
    viewer.click(SCENE_TAB);
    viewer.click(SHADOWS_SWITCH);
    has_lamp(false);

    viewer.click(LET_IT_OUT);
    has_lamp(true);
    viewer.act("key ctrl+z");
    has_lamp(false);
    viewer.click(BLOCKER);
    viewer.click(OBJECTS_SWITCH);
    has_lamp(true);

    viewer.act("key ctrl+s");
    viewer.is_titled("wall.toml");
    let saved = desktop.read("wall.toml");
    assert!(saved.contains("\nshadows = true") && saved.contains("0.5\ncasts_shadows = false"), "{saved}");
    viewer.quit();
}
