//! A scene whose pixels are easy to work out, and where things are in a window of 800×600.

use glowworm::Vec3;

use crate::desktop::{Desktop, Viewer};

/// A white wall at z = 0, where 30 pixels are one unit. Each light has a colour channel to itself.
pub const SCENE: &str = r#"# A wall.
[camera]
position = [0, 0, 10]
fov = 90

[render]
color_space = "display"

[ambient]
color = [0, 0, 1]
intensity = 0.2

[materials.white]
diffuse = 1

[[objects]]
mesh = "cube"
material = "white"
position = [0, 0, -0.5]
scale = [100, 100, 1]

[[lights]]  # the lamp
type = "point"
color = [1, 0, 0]
position = [4, 0, 2]
intensity = 16

[[lights]]
type = "directional"
color = [0, 1, 0]
direction = [0, 0, -1]
position = [0, 0, 20]
intensity = 0.4  # the sky
"#;

/// A pixel that no panel, handle or message covers.
pub const SPOT: [u32; 2] = [600, 400];
/// Within the topmost banner, clear of its text.
pub const BANNER: [u32; 2] = [550, 45];
pub const LAMP_GIZMO: [u32; 2] = [550, 300];
pub const LAMP_ROW: [u32; 2] = [150, 92];
pub const SKY_ROW: [u32; 2] = [150, 112];
pub const INTENSITY_FIELD: [u32; 2] = [261, 301];
pub const PANEL_COLOR: [u8; 3] = [24, 26, 30];

/// A viewer that has drawn [`SCENE`], from `wall.toml`.
pub fn on_the_wall(desktop: &Desktop) -> Viewer<'_> {
    desktop.write("wall.toml", SCENE);
    let viewer = desktop.view("wall.toml");
    viewer.shows(SPOT, AS_WRITTEN.color());
    viewer
}

/// The numbers of [`SCENE`] that tests change.
#[derive(Clone, Copy)]
pub struct Lights {
    pub lamp_position: Vec3,
    pub lamp: f32,
    pub sky: f32,
    pub ambient: f32,
}

pub const AS_WRITTEN: Lights =
    Lights { lamp_position: Vec3::new(4.0, 0.0, 2.0), lamp: 16.0, sky: 0.4, ambient: 0.2 };

impl Lights {
    /// The light equation at [`SPOT`].
    pub fn color(self) -> [u8; 3] {
        let point = Vec3::new(SPOT[0] as f32 + 0.5 - 400.0, 300.0 - SPOT[1] as f32 - 0.5, 0.0) / 30.0;
        let red = self.lamp * self.lamp_position.z / self.lamp_position.distance(point).powi(3);
        [red, self.sky, self.ambient].map(|channel| (channel * 255.0).round() as u8)
    }
}
