//! Units that a bare number would leave in doubt.

/// An angle in degrees.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Degrees(pub f32);

impl Degrees {
    pub(crate) fn radians(self) -> f32 {
        self.0.to_radians()
    }

    /// In double precision, because cones are built from the difference of two close cosines.
    pub(crate) fn cos(self) -> f64 {
        f64::from(self.0).to_radians().cos()
    }
}

/// A moment or a span of scene time.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Seconds(pub f64);

impl Seconds {
    /// How far through a cycle of `period` this moment is, from 0 to 1. Whole cycles go before the
    /// precision does, so motion is as smooth after a week as at the start.
    pub(crate) fn phase(self, period: Seconds) -> f32 {
        (self.0 / period.0).rem_euclid(1.0) as f32
    }
}
