//! A light's unit, size and profile, changed by hand.

use glowworm::{Light, LightKind, Scene, Strength};

use crate::desktop::Desktop;
use crate::wall::*;

const UNIT_LABEL: [u32; 2] = [50, 306];
const LUMENS_ITEM: [u32; 2] = [50, 380];
const AREA_TYPE: [u32; 2] = [270, 256];
/// Below and to the left of the lamp's gizmo.
const RADIUS_HANDLE: [u32; 2] = [532, 318];
/// Alike every way, so that it leaves the picture as it is.
const GLOBE: &str = "TILT=NONE\n1 -1 1 2 1 1 2 0 0 0\n1 1 10\n0 180\n0\n70 70\n";

#[test]
fn a_lamp_gets_lumens_a_dropped_profile_and_a_radius_each_as_one_step() {
    let desktop = Desktop::new();
    let viewer = on_the_wall(&desktop);
    let saved = || -> Light {
        viewer.is_titled("wall.toml*");
        viewer.act("key ctrl+s");
        viewer.is_titled("wall.toml");
        Scene::load(desktop.path("wall.toml")).unwrap().scene.lights.remove(0)
    };
    viewer.click(LAMP_ROW);
    viewer.click(UNIT_LABEL);
    viewer.click(LUMENS_ITEM);
    // An intensity of 16 is 16π candela, over 4π steradians.
    assert_eq!(saved().strength, Some(Strength::Lumens(631.7)));
    viewer.enter(INTENSITY_FIELD, "315.8");
    viewer.shows(SPOT, Lights { lamp: 8.0, ..AS_WRITTEN }.color());
    let in_lumens = saved();

    // The light under the pointer takes it, and not the selected one.
    viewer.click(SKY_ROW);
    desktop.write("globe.ies", GLOBE);
    viewer.act(&format!("mousemove {} {}", LAMP_GIZMO[0], LAMP_GIZMO[1]));
    viewer.drop_file(&desktop.path("globe.ies"));
    let fitted = saved();
    assert_eq!(fitted.profile.as_ref().map(|it| it.peak_candela()), Some(70.0));
    viewer.act("key ctrl+z");
    assert_eq!(saved(), in_lumens);

    // With the pointer outside the window, the selected one does.
    desktop.write("bad.ies", &GLOBE.replace("70 70", "70 bright"));
    viewer.act("mousemove 900 900");
    viewer.drop_file(&desktop.path("bad.ies"));
    viewer.shows(BANNER, PANEL_COLOR);
    assert!(desktop.read("stderr").contains("bad.ies:6"), "{}", desktop.read("stderr"));

    // At the lamp's depth, 37.5 pixels are one unit.
    let [x, y] = RADIUS_HANDLE;
    viewer.act(&format!("mousemove {x} {y} mousedown 1 mousemove 520 330 mousemove 505 345 mouseup 1"));
    assert!((saved().radius - 1.0).abs() < 0.1, "{}", desktop.read("wall.toml"));
    viewer.act("key ctrl+z");
    assert_eq!(saved(), in_lumens);

    viewer.click(AREA_TYPE);
    assert_eq!(saved().kind, LightKind::Area);
    viewer.quit();
}
