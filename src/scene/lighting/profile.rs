//! How a real luminaire's intensity varies with direction.

use std::f64::consts::{PI, TAU};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use glam::{DVec3, Vec3};

use super::photometric_web::{Goniometer, Web};

/// Flux is summed in this many rings around the axis, each of so many pieces.
const RINGS: usize = 1800;
const PIECES: usize = 180;

/// A luminaire's photometric table, from an IES or EULUMDAT file. All lights that use one file share it.
pub struct Profile {
    pub(crate) source: ProfileSource,
    /// `None` in a stand-in for a file that has not been read.
    web: Option<Web>,
    /// For a peak of 1: the flux within each ring's inner edge, and then all of it.
    zonal_flux: OnceLock<Vec<f64>>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum ProfileSource {
    File(PathBuf),
    /// What saving writes to a file, and a name that tells it from others.
    Memory {
        name: PathBuf,
        bytes: Vec<u8>,
    },
}

impl Profile {
    pub(crate) fn new(source: ProfileSource, web: Web) -> Self {
        Self { source, web: Some(web), zonal_flux: OnceLock::new() }
    }

    /// One candela every way, under the name of a file.
    pub(crate) fn stand_in(path: PathBuf) -> Self {
        Self { source: ProfileSource::File(path), web: None, zonal_flux: OnceLock::new() }
    }

    /// The file that it was read from, if it has one of its own.
    pub fn path(&self) -> Option<&Path> {
        matches!(self.source, ProfileSource::File(_)).then(|| self.name())
    }

    /// Its path, if it has one.
    pub(crate) fn name(&self) -> &Path {
        let (ProfileSource::File(name) | ProfileSource::Memory { name, .. }) = &self.source;
        name
    }

    /// The luminaire's intensity in its brightest direction.
    pub fn peak_candela(&self) -> f32 {
        self.web.as_ref().map_or(1.0, Web::peak)
    }

    /// All that the luminaire sends out, by its table.
    pub fn lumens(&self) -> f32 {
        self.peak_candela() * self.flux_within(-1.0) as f32
    }

    /// The luminaire's intensity towards `way`, whose Z is along a light's `direction` and whose X is along its width.
    /// In a type C table, those are vertical 0° and horizontal 0°, and Y is horizontal 90°.
    pub fn candela(&self, way: Vec3) -> f32 {
        self.peak_candela() * self.towards(way.normalize_or(Vec3::Z))
    }

    /// As a share of its peak. `way` is a unit vector along `across`, `across` × `direction` and `direction`.
    pub(crate) fn towards(&self, way: Vec3) -> f32 {
        self.web.as_ref().map_or(1.0, |web| web.candela(way) / web.peak())
    }

    /// The smallest steps of its table, in degrees from the axis and around it; `None` if it is alike all around.
    pub(crate) fn finest_steps(&self) -> (f32, Option<f32>) {
        let Some(web) = &self.web else { return (180.0, None) };
        match (web.goniometer(), web.finest_steps()) {
            (Goniometer::C, steps) => steps,
            (_, (vertical, horizontal)) => {
                let finest = vertical.min(horizontal.unwrap_or(vertical));
                (finest, Some(finest))
            }
        }
    }

    /// The lumens, for a peak of one candela, in the cone around the axis whose half-angle has this cosine.
    pub(super) fn flux_within(&self, cosine: f64) -> f64 {
        let zones = self.zonal_flux.get_or_init(|| self.sum_rings());
        let ring = ((cosine.clamp(-1.0, 1.0).acos() / PI * RINGS as f64) as usize).min(RINGS - 1);
        let (inner, outer) = (edge_cosine(ring), edge_cosine(ring + 1));
        zones[ring] + (zones[ring + 1] - zones[ring]) * (inner - cosine) / (inner - outer)
    }

    fn sum_rings(&self) -> Vec<f64> {
        let pieces = if self.finest_steps().1.is_some() { PIECES } else { 1 };
        let around =
            Vec::from_iter((0..pieces).map(|it| (TAU * (it as f64 + 0.5) / pieces as f64).sin_cos()));
        let mut zones = vec![0.0];
        for ring in 0..RINGS {
            let (radius, z) = (PI * (ring as f64 + 0.5) / RINGS as f64).sin_cos();
            let share = |(y, x): &(f64, f64)| self.towards(DVec3::new(radius * x, radius * y, z).as_vec3());
            let mean = f64::from(around.iter().map(share).sum::<f32>()) / pieces as f64;
            zones.push(zones[ring] + mean * TAU * (edge_cosine(ring) - edge_cosine(ring + 1)));
        }
        zones
    }
}

fn edge_cosine(ring: usize) -> f64 {
    (PI * ring as f64 / RINGS as f64).cos()
}

/// Lights that share one are compared without reading its table.
impl PartialEq for Profile {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || (&self.source, &self.web) == (&other.source, &other.web)
    }
}

impl std::fmt::Debug for Profile {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Profile({}, {} cd)", self.name().display(), self.peak_candela())
    }
}
