//! The colours of an element, under the names and on the scales that programs give them.

use glam::Vec3;

use super::body::Record;
use super::header::{Element, Scalar};
use crate::import::geometry::pack_srgb;

/// One for each record that has been added, or none at all. Alpha is ignored: scanners often leave it zero.
#[derive(Default)]
pub(super) struct Colors {
    values: Vec<Vec3>,
    source: Option<([usize; 3], Scale)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Scale {
    Stated(Scalar),
    /// The constant term of a Gaussian splat's spherical harmonics.
    Harmonic,
}

impl Colors {
    pub fn of(element: &Element) -> Self {
        let plain = element.find_all(&[
            ["red", "green", "blue"],
            ["r", "g", "b"],
            ["diffuse_red", "diffuse_green", "diffuse_blue"],
        ]);
        let plain = plain.map(|found| (found, Scale::Stated(element.properties[found[0]].kind)));
        let splat = || Some((element.find_all(&[["f_dc_0", "f_dc_1", "f_dc_2"]])?, Scale::Harmonic));
        Self { values: Vec::new(), source: plain.or_else(splat) }
    }

    pub fn add(&mut self, record: &Record) {
        const FIRST_HARMONIC: f32 = 0.282_094_8;
        let Some((properties, scale)) = self.source else { return };
        let value = Vec3::from(properties.map(|property| record.number(property) as f32));
        self.values.push(match scale {
            Scale::Harmonic => 0.5 + FIRST_HARMONIC * value,
            Scale::Stated(Scalar::Signed(1)) => value.rem_euclid(Vec3::splat(256.0)),
            Scale::Stated(_) => value,
        });
    }

    /// Wide types often hold values up to 255, and so do floats. The median of those that are not black tells, so
    /// that a few beyond white are only clipped.
    pub fn packed(&self) -> Vec<[u16; 4]> {
        let median = || {
            let mut levels: Vec<_> =
                self.values.iter().map(|it| it.max_element()).filter(|&it| it > 0.0).collect();
            let middle = levels.len().checked_sub(1)? / 2;
            Some(*levels.select_nth_unstable_by(middle, f32::total_cmp).1)
        };
        let scale = self.source.map(|(_, scale)| scale);
        let is_wide = matches!(scale, Some(Scale::Stated(kind)) if kind.size() > 1);
        let typical = is_wide.then(median).flatten().unwrap_or(0.0);
        let white = match scale {
            Some(Scale::Harmonic) => 1.0,
            Some(Scale::Stated(Scalar::Float(_))) if typical <= 4.0 => 1.0,
            _ if typical > 256.0 => 65535.0,
            _ => 255.0,
        };
        self.values.iter().map(|&value| pack_srgb(value / white)).collect()
    }
}
