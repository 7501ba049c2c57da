//! The shape of a light as one point sees it, and quadrature over those directions.

use std::f64::consts::{PI, TAU};

use glam::{DMat3, DVec2, DVec3, Vec3};

use super::light::{AreaShape, Light, LightKind};

/// A shape whose angular radius has this sine gets all the directions that are allowed, and a smaller one fewer.
const LARGE_SINE: f64 = 0.1;
const FEWEST_DIRECTIONS: u32 = 8;

/// One direction in which a point sees a light.
#[derive(Clone, Copy, Debug)]
pub(in crate::scene) struct LightSample {
    pub to_light: DVec3,
    /// Infinite for a sun.
    pub distance: f64,
    /// 1 / pdf, in steradians.
    pub solid_angle: f64,
}

impl LightSample {
    /// Its solid angle, times the cosine at a surface.
    pub fn projected_on(&self, normal: Vec3) -> f64 {
        self.solid_angle * self.to_light.dot(normal.as_dvec3()).max(0.0)
    }
}

pub(in crate::scene) struct Emitter {
    form: Form,
    /// Z points to a ball's centre, or against an area light's `direction`.
    frame: DMat3,
    /// What the light equation divides the integral by.
    pub divisor: f64,
    /// The axis of a cone that holds it, and the sine of that cone's half-angle, or 1 from nearer by.
    pub bounds: (DVec3, f64),
}

enum Form {
    Ball(Ball),
    Panel(Panel),
}

struct Ball {
    distance: f64,
    radius: f64,
    /// 1 − cos α.
    versine: f64,
}

struct Panel {
    shape: AreaShape,
    half: DVec2,
    /// From the point to its centre.
    center: DVec3,
    /// From the point to its rectangle.
    gap: f64,
}

impl Emitter {
    /// `None` for a light with no size. Its motion must have been applied.
    pub fn new(light: &Light, point: Vec3) -> Option<Self> {
        let (half, direction) = (light.half_size().as_dvec2(), light.direction.as_dvec3());
        let offset = light.position.as_dvec3() - point.as_dvec3();
        let (axis, distance) = (offset.normalize_or(DVec3::Y), offset.length());
        match light.kind {
            _ if half.x == 0.0 => None,
            LightKind::Directional => Some(Self::ball(-direction, half.x, f64::INFINITY, 0.0)),
            LightKind::Point | LightKind::Spot => {
                Some(Self::ball(axis, half.x / distance.max(half.x), distance, half.x))
            }
            LightKind::Area => {
                let across = light.across().as_dvec3();
                let frame = DMat3::from_cols(across, across.cross(direction), -direction);
                let (shape, center) = (light.shape, frame.transpose() * offset);
                let gap = (center.abs() - half.extend(0.0)).max(DVec3::ZERO).length();
                let divisor = half.element_product() * if shape == AreaShape::Disc { PI } else { 4.0 };
                let bounds = (axis, (half.length() / distance).min(1.0));
                Some(Self { form: Form::Panel(Panel { shape, half, center, gap }), frame, divisor, bounds })
            }
        }
    }

    fn ball(axis: DVec3, sine: f64, distance: f64, radius: f64) -> Self {
        let versine = sine * sine / (1.0 + (1.0 - sine * sine).max(0.0).sqrt());
        let form = Form::Ball(Ball { distance, radius, versine });
        Self { form, frame: frame_around(axis), divisor: PI * sine * sine, bounds: (axis, sine) }
    }

    /// Whether the point is behind an area light.
    pub fn faces_away(&self) -> bool {
        matches!(&self.form, Form::Panel(panel) if panel.center.z <= 0.0)
    }

    /// How many directions it deserves.
    pub fn sample_count(&self, most: u32) -> u32 {
        ((f64::from(most) * self.bounds.1 / LARGE_SINE) as u32).max(FEWEST_DIRECTIONS).min(most)
    }

    /// Spread about evenly over its solid angle.
    pub fn samples(&self, count: u32) -> impl Iterator<Item = LightSample> {
        lattice(if self.faces_away() { 0 } else { count }).map(|square| {
            self.in_world(match &self.form {
                Form::Ball(ball) => ball.sample_along(on_ring(ball.versine * square.x, square.y)),
                Form::Panel(panel) => panel.sample_at(panel.point_for(square)),
            })
        })
    }

    /// `None` if `to_light` misses it.
    pub fn sample_along(&self, to_light: DVec3) -> Option<LightSample> {
        let own = self.frame.transpose() * to_light;
        let sample = match &self.form {
            Form::Ball(ball) => {
                (own.distance_squared(DVec3::Z) <= 2.0 * ball.versine).then(|| ball.sample_along(own))
            }
            Form::Panel(panel) => panel.point_along(own).map(|point| panel.sample_at(point)),
        };
        sample.map(|it| self.in_world(it))
    }

    fn in_world(&self, sample: LightSample) -> LightSample {
        LightSample { to_light: self.frame * sample.to_light, ..sample }
    }
}

impl Ball {
    /// From inside, the ball is at no distance.
    fn sample_along(&self, to_light: DVec3) -> LightSample {
        let aside = self.distance * to_light.truncate().length();
        let half_chord = if aside < self.radius { (self.radius.powi(2) - aside * aside).sqrt() } else { 0.0 };
        let distance = (self.distance * to_light.z - half_chord).max(0.0);
        LightSample { to_light, distance, solid_angle: TAU * self.versine }
    }
}

/// Columns at even angles, and rows at even sines of their angles, have even solid angles (Ureña, Fajardo and King,
/// "An Area-Preserving Parametrization for Spherical Rectangles"). Here a column's weight makes up for its height.
impl Panel {
    fn point_for(&self, square: DVec2) -> DVec3 {
        let [left, right] = self.column_angles();
        let x = self.gap * (left + (right - left) * square.x).tan();
        let [low, high] = self.row_sines(x);
        let sine = low + (high - low) * square.y;
        DVec3::new(x, x.hypot(self.center.z) * sine / (1.0 - sine * sine).max(1e-30).sqrt(), self.center.z)
    }

    fn point_along(&self, to_light: DVec3) -> Option<DVec3> {
        let point = to_light * (self.center.z / to_light.z);
        let place = ((point - self.center).truncate() / self.half).abs();
        let reach = if self.shape == AreaShape::Disc { place.length() } else { place.max_element() };
        (self.center.z > 0.0 && to_light.z > 0.0 && reach < 1.0).then_some(point)
    }

    fn sample_at(&self, point: DVec3) -> LightSample {
        let ([left, right], [low, high]) = (self.column_angles(), self.row_sines(point.x));
        let turning = |distance: f64| distance / (distance * distance + point.x * point.x);
        let solid_angle = (right - left) * (high - low) * turning(point.z) / turning(self.gap);
        LightSample { to_light: point.normalize(), distance: point.length(), solid_angle }
    }

    fn column_angles(&self) -> [f64; 2] {
        [-self.half.x, self.half.x].map(|side| ((self.center.x + side) / self.gap).atan())
    }

    fn row_sines(&self, x: f64) -> [f64; 2] {
        let chord = match self.shape {
            AreaShape::Rectangle => 1.0,
            AreaShape::Disc => (1.0 - ((x - self.center.x) / self.half.x).powi(2)).max(0.0).sqrt(),
        };
        [-chord, chord]
            .map(|side| DVec3::new(x, self.center.y + side * self.half.y, self.center.z).normalize().y)
    }
}

/// A Fibonacci lattice in the unit square.
pub(super) fn lattice(count: u32) -> impl Iterator<Item = DVec2> {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    (0..count)
        .map(f64::from)
        .map(move |it| DVec2::new((it + 0.5) / f64::from(count), (0.5 + it * GOLDEN).fract()))
}

/// The unit vector `turns` of the way round Z, whose angle from Z has this 1 − cosine.
pub(super) fn on_ring(versine: f64, turns: f64) -> DVec3 {
    (DVec2::from_angle(TAU * turns) * (versine * (2.0 - versine)).max(0.0).sqrt()).extend(1.0 - versine)
}

pub(super) fn frame_around(axis: DVec3) -> DMat3 {
    let axis = axis.normalize();
    let (x, y) = axis.any_orthonormal_pair();
    DMat3::from_cols(x, y, axis)
}
