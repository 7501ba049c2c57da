//! One light, and how it moves.

use std::f32::consts::TAU;
use std::sync::Arc;

use glam::{Quat, Vec2, Vec3};

use super::profile::Profile;
use crate::scene::{Carrier, Degrees, Exact, Eye, Grid, Seconds, TextureMap};

/// One light. A field that its kind has no use for is kept and ignored.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Light {
    /// Point, spot, directional or area.
    pub kind: LightKind,
    /// What the editor calls it.
    pub name: Option<String>,
    /// A light that is off adds nothing.
    pub enabled: bool,
    /// Its colour.
    pub color: Vec3,
    /// Multiplies the colour.
    pub intensity: f32,
    /// Ambient light that fades as this light does, whichever way a surface faces.
    pub ambient: Vec3,
    /// Where it is.
    pub position: Vec3,
    /// The way its light travels. Any length but zero.
    pub direction: Vec3,
    /// How it dims with distance.
    pub attenuation: Attenuation,
    /// The distance at which it has faded to nothing; `None` reaches everywhere.
    pub range: Option<f32>,
    /// The half-angle within which a spot is at full strength.
    pub inner_angle: Degrees,
    /// The half-angle beyond which a spot is dark, up to 180°.
    pub outer_angle: Degrees,
    /// How it changes with scene time.
    pub motion: Option<Motion>,
    /// If not, it shines through everything, even in a scene with shadows.
    pub casts_shadows: bool,
    /// Of a point or spot light's glowing ball. Above 0, its shadows are soft.
    pub radius: f32,
    /// Of a directional light's disc in the sky. The sun's is 0.27°.
    pub angular_radius: Degrees,
    /// Of an area light.
    pub shape: AreaShape,
    /// An area light's width and height.
    pub size: Vec2,
    /// Turns its width, profile or texture about `direction`, right-handed.
    pub roll: Degrees,
    /// Whether the picture shows the lamp itself, at its true brightness.
    pub visible: bool,
    /// A photometric strength, which stands in place of `intensity`.
    pub strength: Option<Strength>,
    /// The temperature of a black body whose colour multiplies `color`.
    pub kelvin: Option<f32>,
    /// How a real luminaire's intensity varies with direction. Not for directional lights.
    pub profile: Option<Arc<Profile>>,
    /// A slide that a spot projects, which just holds its outer cone.
    pub texture: Option<Arc<TextureMap>>,
    /// Repeats the light, unless it is directional.
    pub grid: Option<Grid>,
    pub(crate) carrier: Option<Carrier>,
    pub(crate) exact_position: Exact,
    /// Of its orbit.
    pub(crate) exact_center: Exact,
}

/// The kinds of light.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LightKind {
    /// Shines from a point in all directions.
    Point,
    /// Shines from a point within a cone.
    Spot,
    /// Shines one way everywhere, as the sun does.
    Directional,
    /// Shines from one side of a rectangle or a disc.
    Area,
}

/// The outline of an area light.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AreaShape {
    /// A panel, a window or a softbox.
    #[default]
    Rectangle,
    /// An ellipse, if its width and height differ.
    Disc,
}

/// How strong a light is, in photometric units.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Strength {
    /// In its brightest direction. Not for directional lights.
    Candela(f32),
    /// All that it sends out, before `color` and `texture` filter it. Not for directional lights.
    Lumens(f32),
    /// What a directional light gives a surface that faces it.
    Lux(f32),
    /// The candela that the file of its `profile` states. With no profile, `intensity` counts.
    OfProfile,
}

/// At distance d a light is divided by `constant + linear·d + quadratic·d²`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Attenuation {
    /// The term that does not depend on distance.
    pub constant: f32,
    /// Multiplies the distance.
    pub linear: f32,
    /// Multiplies the square of the distance.
    pub quadratic: f32,
}

impl Attenuation {
    /// How real light dims, and the default.
    pub const INVERSE_SQUARE: Self = Self { constant: 0.0, linear: 0.0, quadratic: 1.0 };

    pub(crate) fn terms(self) -> Vec3 {
        Vec3::new(self.constant, self.linear, self.quadratic)
    }

    pub(crate) fn from_terms(terms: Vec3) -> Self {
        Self { constant: terms.x, linear: terms.y, quadratic: terms.z }
    }
}

/// How a light changes with scene time, and with nothing else.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Motion {
    /// A level circle, starting on the +X side and turning towards +Z.
    Orbit {
        /// The middle of the circle.
        center: Vec3,
        /// Its radius.
        radius: f32,
        /// The time of one turn.
        period: Seconds,
    },
    /// The light is at the camera and points the way it looks.
    Flashlight,
    /// Dawn, noon and dusk in the first half of the period, night in the second.
    Sun {
        /// The time from dawn to dawn.
        period: Seconds,
    },
}

impl Light {
    pub(crate) fn new(kind: LightKind) -> Self {
        Self {
            kind,
            name: None,
            enabled: true,
            color: Vec3::ONE,
            intensity: 1.0,
            ambient: Vec3::ZERO,
            position: Vec3::ZERO,
            direction: Vec3::NEG_Y,
            attenuation: Attenuation::INVERSE_SQUARE,
            range: None,
            inner_angle: Degrees(0.0),
            outer_angle: Degrees(45.0),
            motion: None,
            casts_shadows: true,
            radius: 0.0,
            angular_radius: Degrees(0.0),
            shape: AreaShape::Rectangle,
            size: Vec2::ONE,
            roll: Degrees(0.0),
            visible: false,
            strength: None,
            kelvin: None,
            profile: None,
            texture: None,
            grid: None,
            carrier: None,
            exact_position: Exact::default(),
            exact_center: Exact::default(),
        }
    }

    /// A white point light of intensity 1.
    pub fn point(position: Vec3) -> Self {
        Self { position, ..Self::new(LightKind::Point) }
    }

    /// A white spot light of intensity 1 that fades from its axis out to 45°.
    pub fn spot(position: Vec3, direction: Vec3) -> Self {
        Self { position, direction, ..Self::new(LightKind::Spot) }
    }

    /// A white directional light of intensity 1.
    pub fn directional(direction: Vec3) -> Self {
        Self { direction, ..Self::new(LightKind::Directional) }
    }

    /// A white square of side 1 and intensity 1, which shines along `direction`.
    pub fn area(position: Vec3, direction: Vec3) -> Self {
        Self { position, direction, ..Self::new(LightKind::Area) }
    }

    /// A point light with a luminaire's profile and the candela that its file states. Vertical 0° is along `direction`.
    pub fn luminaire(position: Vec3, direction: Vec3, profile: Arc<Profile>) -> Self {
        Self {
            direction,
            profile: Some(profile),
            strength: Some(Strength::OfProfile),
            ..Self::point(position)
        }
    }

    /// Its profile, unless its kind has no use for one.
    pub(crate) fn used_profile(&self) -> Option<&Arc<Profile>> {
        self.profile.as_ref().filter(|_| self.kind != LightKind::Directional)
    }

    /// Its texture, unless its kind has no use for one.
    pub(crate) fn slide(&self) -> Option<&Arc<TextureMap>> {
        self.texture.as_ref().filter(|_| self.kind == LightKind::Spot)
    }

    /// How many lights its grid makes of it.
    pub(crate) fn copy_count(&self) -> u64 {
        self.grid_or_single().copy_count()
    }

    /// From its position, after its motion, to each of those.
    pub(crate) fn copy_offsets(&self) -> impl Iterator<Item = Vec3> + use<> {
        self.grid_or_single().offsets()
    }

    pub(crate) fn copy_offset(&self, copy: u32) -> Vec3 {
        self.grid_or_single().offset(copy)
    }

    fn grid_or_single(&self) -> Grid {
        self.grid.filter(|_| self.kind != LightKind::Directional).unwrap_or(Grid::SINGLE)
    }

    /// Half its shape's width and height; of a directional light, the sine of its angular radius. Zero for a point.
    pub(crate) fn half_size(&self) -> Vec2 {
        match self.kind {
            LightKind::Point | LightKind::Spot => Vec2::splat(self.radius),
            LightKind::Directional => Vec2::splat(self.angular_radius.0.to_radians().sin()),
            LightKind::Area => self.size / 2.0,
        }
    }

    pub(crate) fn has_size(&self) -> bool {
        self.half_size().x > 0.0
    }

    /// The unit vector along its width. `direction` has length 1.
    pub(crate) fn across(&self) -> Vec3 {
        let level = self.direction.cross(Vec3::Y).try_normalize().unwrap_or(Vec3::X);
        if self.roll.0 == 0.0 {
            level
        } else {
            Quat::from_axis_angle(self.direction, self.roll.0.to_radians()) * level
        }
    }

    /// Applies `rotation` to its direction, and rolls it so that its width turns likewise where that shows.
    pub(crate) fn turn(&mut self, rotation: impl Fn(Vec3) -> Vec3) {
        let direction = rotation(self.direction);
        if self.kind == LightKind::Area || self.profile.is_some() || self.texture.is_some() {
            let across = |direction, roll| Self { roll, ..Self::directional(unit(direction)) }.across();
            let wanted = rotation(across(self.direction, self.roll));
            let level = across(direction, Degrees(0.0));
            self.roll =
                Degrees(wanted.dot(unit(direction).cross(level)).atan2(wanted.dot(level)).to_degrees());
        }
        self.direction = direction;
    }

    /// The light as its motion leaves it at `time`: unnamed, still, and with a direction of length 1.
    pub(crate) fn at(&self, time: Seconds, eye: &Eye) -> Self {
        let mut light = Self {
            name: None,
            motion: None,
            profile: self.profile.clone(),
            texture: self.texture.clone(),
            ..*self
        };
        match self.motion {
            None => {}
            Some(Motion::Orbit { center, radius, period }) => {
                light.position = center + radius * level_circle(time.phase(period));
            }
            Some(Motion::Flashlight) => {
                (light.position, light.direction) = (eye.camera_position(), eye.forward())
            }
            Some(Motion::Sun { period }) => {
                let degrees_past_noon = 360.0 * time.phase(period) - 90.0;
                let (sin, cos) = degrees_past_noon.to_radians().sin_cos();
                let daylight = ((90.0 - degrees_past_noon.abs()) / 10.0).clamp(0.0, 1.0);
                light.direction = -Vec3::new(sin, cos, 0.0);
                light.scale_strength(daylight);
                light.color *= Vec3::new(1.0, daylight.max(0.9), daylight.max(0.5));
            }
        }
        if light.direction != Vec3::NEG_Y {
            light.direction = unit(light.direction);
        }
        light
    }
}

/// In double precision, so that a very short direction does not square to zero.
fn unit(direction: Vec3) -> Vec3 {
    direction.as_dvec3().normalize_or(glam::DVec3::NEG_Y).as_vec3()
}

/// The point `turns` of the way round a level circle of radius 1.
pub(in crate::scene) fn level_circle(turns: f32) -> Vec3 {
    let (sin, cos) = (TAU * turns).sin_cos();
    Vec3::new(cos, 0.0, sin)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Camera;

    fn moved(motion: Motion, time: f64) -> Light {
        let eye = Camera::new(Vec3::new(1.0, 2.0, 3.0), Vec3::new(5.0, 2.0, 3.0)).eye(None, 1.0);
        Light { motion: Some(motion), ..Light::new(LightKind::Spot) }.at(Seconds(time), &eye)
    }

    #[test]
    fn an_orbit_is_a_quarter_round_after_a_quarter_period_however_late() {
        let orbit = Motion::Orbit { center: Vec3::Y, radius: 5.0, period: Seconds(6.0) };
        for time in [1.5, -4.5, 6e8 + 1.5] {
            assert!(moved(orbit, time).position.abs_diff_eq(Vec3::new(0.0, 1.0, 5.0), 1e-5), "{time}");
        }
    }

    #[test]
    fn a_flashlight_is_the_camera() {
        let light = moved(Motion::Flashlight, 7.0);
        assert_eq!((light.position, light.direction), (Vec3::new(1.0, 2.0, 3.0), Vec3::X));
    }

    #[test]
    fn the_sun_is_red_at_dawn_overhead_at_noon_and_out_at_night() {
        let sun = Motion::Sun { period: Seconds(360.0) };
        let dawn = moved(sun, 2.0);
        assert!((dawn.intensity - 0.2).abs() < 1e-5 && dawn.direction.x > 0.99);
        assert_eq!(dawn.color, Vec3::new(1.0, 0.9, 0.5));
        assert!(moved(sun, 90.0).direction.abs_diff_eq(Vec3::NEG_Y, 1e-6));
        assert_eq!(moved(sun, 270.0).intensity, 0.0);
    }
}
