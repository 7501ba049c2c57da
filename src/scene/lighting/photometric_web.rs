//! A table of candela by two angles, as a goniophotometer measures it (IES LM-75).

use glam::Vec3;

/// An angle this near the end of a table is within it, in degrees.
const ROUNDING: f32 = 1e-3;

/// How a table's two angles give a direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goniometer {
    /// Longitude and latitude from the beam, with the poles above and below it: vehicle lamps.
    A,
    /// The same with the poles to its right and left: floodlights.
    B,
    /// With the beam at a pole: nearly all luminaires.
    C,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Web {
    goniometer: Goniometer,
    vertical: Axis,
    horizontal: Axis,
    /// All vertical angles of the first horizontal one, then of the second.
    candela: Vec<f32>,
    peak: f32,
}

/// Rising angles in degrees, each with its place in the table.
#[derive(Clone, Debug, PartialEq)]
struct Axis(Vec<(f32, usize)>);

impl Web {
    /// Both lists of angles rise, and each pair has a value. Where they end tells how the table is mirrored.
    pub fn new(
        goniometer: Goniometer,
        vertical: &[f32],
        horizontal: &[f32],
        candela: Vec<f32>,
    ) -> Result<Self, String> {
        let peak = candela.iter().copied().fold(0.0, f32::max);
        let horizontal = Axis::new(horizontal, vertical.len());
        let (vertical, horizontal) = match (goniometer, Axis::new(vertical, 1)) {
            (Goniometer::C, vertical) => (vertical, horizontal.all_around()?),
            (Goniometer::B, vertical) => (vertical.on_both_sides(), horizontal.on_both_sides()),
            (Goniometer::A, vertical) => (vertical, horizontal.on_both_sides()),
        };
        if goniometer != Goniometer::C && horizontal.finest_step().is_none() {
            return Err("a table of type A or B needs two horizontal angles or more".into());
        }
        Ok(Self { goniometer, vertical, horizontal, candela, peak })
    }

    pub fn goniometer(&self) -> Goniometer {
        self.goniometer
    }

    pub fn peak(&self) -> f32 {
        self.peak
    }

    /// Between vertical angles, and between horizontal ones if there are several.
    pub fn finest_steps(&self) -> (f32, Option<f32>) {
        (self.vertical.finest_step().unwrap_or(180.0), self.horizontal.finest_step())
    }

    /// Interpolated linearly in both angles, and 0 beyond them. The beam is along Z, and its top is Y.
    pub fn candela(&self, Vec3 { x, y, z }: Vec3) -> f32 {
        let (vertical, horizontal) = match self.goniometer {
            Goniometer::A => (y.atan2(x.hypot(z)), x.atan2(z)),
            Goniometer::B => (y.atan2(z), x.atan2(y.hypot(z))),
            Goniometer::C => (x.hypot(y).atan2(z), y.atan2(x)),
        };
        let planes = match self.horizontal.0[..] {
            [_] => Some([(0, 1.0), (0, 0.0)]),
            _ => self.horizontal.neighbours(horizontal.to_degrees()),
        };
        let Some((planes, rows)) = planes.zip(self.vertical.neighbours(vertical.to_degrees())) else {
            return 0.0;
        };
        let in_plane =
            |plane: usize| rows.iter().map(|(row, weight)| weight * self.candela[plane + row]).sum::<f32>();
        planes.iter().map(|&(plane, weight)| weight * in_plane(plane)).sum()
    }
}

impl Axis {
    fn new(angles: &[f32], stride: usize) -> Self {
        Self(angles.iter().enumerate().map(|(index, &angle)| (angle, index * stride)).collect())
    }

    fn ends(&self) -> (f32, f32) {
        (self.0[0].0, self.0[self.0.len() - 1].0)
    }

    fn finest_step(&self) -> Option<f32> {
        self.0.windows(2).map(|pair| pair[1].0 - pair[0].0).filter(|&step| step > ROUNDING).reduce(f32::min)
    }

    fn mirrored_about(mut self, mirror: f32) -> Self {
        let images =
            self.0.iter().filter(|it| it.0 != mirror).map(|&(angle, place)| (2.0 * mirror - angle, place));
        self.0.extend(Vec::from_iter(images));
        self.0.sort_by(|a, b| a.0.total_cmp(&b.0));
        self
    }

    fn on_both_sides(self) -> Self {
        if self.ends().0 == 0.0 { self.mirrored_about(0.0) } else { self }
    }

    /// A whole turn, from a quadrant, a half, or a turn that lacks its last step. One angle stays one.
    fn all_around(mut self) -> Result<Self, String> {
        let (first, last) = self.ends();
        let spans = |degrees: f32| (last - first - degrees).abs() < 0.1;
        if spans(0.0) {
            self.0.truncate(1);
        } else if spans(90.0) {
            return Ok(self.mirrored_about(last).mirrored_about(first));
        } else if spans(180.0) {
            return Ok(self.mirrored_about(last));
        } else if !(180.0..360.1).contains(&(last - first)) {
            return Err(format!(
                "the horizontal angles run from {first} to {last}, but must cover a quarter, a half or all of a turn"
            ));
        } else if last < first + 360.0 {
            self.0.push((first + 360.0, self.0[0].1));
        }
        Ok(self)
    }

    /// The places on either side of `angle`, or of the same angle a turn on, each with its weight.
    fn neighbours(&self, angle: f32) -> Option<[(usize, f32); 2]> {
        let (first, last) = self.ends();
        let angle = first + (angle - first + ROUNDING).rem_euclid(360.0) - ROUNDING;
        let after = self.0.partition_point(|it| it.0 <= angle).clamp(1, self.0.len() - 1);
        let ((low, before), (high, after)) = (self.0[after - 1], self.0[after]);
        let share = ((angle - low) / (high - low).max(f32::MIN_POSITIVE)).clamp(0.0, 1.0);
        (angle <= last + ROUNDING).then_some([(before, 1.0 - share), (after, share)])
    }
}
