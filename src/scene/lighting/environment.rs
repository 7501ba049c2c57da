//! The light from far away, as a picture of all directions.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock, OnceLock};

use glam::{DVec4, Quat, UVec2, Vec2, Vec3};
use rayon::prelude::*;

use super::equirect::{Brightness, Equirect, Patch, direction_of};
use super::microfacets::{alpha_of, ggx};
use crate::scene::Degrees;

/// The light from far away. The default is a built-in studio; a scene file can name a picture.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Environment {
    /// Multiplies its light.
    pub intensity: f32,
    /// About the Y axis, the same way as an object's.
    pub rotation: Degrees,
    /// Whether it is shown in place of the background.
    pub visible: bool,
    /// `None` for the studio.
    pub(crate) map: Option<Arc<EnvironmentMap>>,
}

/// An equirectangular picture: +Y is at the top, and +X in the middle.
pub(crate) struct EnvironmentMap {
    pub path: PathBuf,
    pub size: UVec2,
    /// Finite and not negative.
    pub pixels: Vec<Vec3>,
    /// No two maps have the same.
    pub number: u64,
    brightness: OnceLock<Brightness>,
    patches: OnceLock<Vec<Patch>>,
}

/// There are at most this many patches from pole to pole.
const PATCH_ROWS: u32 = 256;

impl Default for Environment {
    fn default() -> Self {
        Self { intensity: 1.0, rotation: Degrees(0.0), visible: false, map: None }
    }
}

impl Environment {
    pub(crate) fn picture(&self) -> &EnvironmentMap {
        static STUDIO: LazyLock<EnvironmentMap> = LazyLock::new(|| {
            let size = UVec2::new(512, 256);
            let pixel = |index| studio(direction_of(UVec2::new(index % size.x, index / size.x), size));
            let pixels = (0..size.element_product()).into_par_iter().map(pixel);
            EnvironmentMap::new(PathBuf::new(), size, pixels.collect())
        });
        self.map.as_deref().unwrap_or_else(|| &STUDIO)
    }

    /// What a surface of this roughness mirrors when seen along its normal, summed over the whole picture.
    pub(in crate::scene) fn blurred(&self, normal: Vec3, roughness: f32) -> Vec3 {
        let (picture, normal) = (self.picture(), Quat::from_rotation_y(-self.rotation.radians()) * normal);
        let alpha = alpha_of(roughness).max(0.5 / picture.size.y.min(PATCH_ROWS) as f32).min(1.0);
        let weighed = |Patch { direction, light }: &Patch| {
            (light * ggx(alpha, 0.25 * direction.distance_squared(normal)) * direction.dot(normal).max(0.0))
                .as_dvec4()
        };
        let sum: DVec4 = picture.patches().iter().map(weighed).sum();
        (sum.truncate() / sum.w).as_vec3() * self.intensity
    }
}

impl EnvironmentMap {
    pub fn new(path: PathBuf, size: UVec2, pixels: Vec<Vec3>) -> Self {
        static MADE: AtomicU64 = AtomicU64::new(0);
        let (number, (brightness, patches)) = (MADE.fetch_add(1, Ordering::Relaxed), Default::default());
        Self { path, size, pixels, number, brightness, patches }
    }

    pub fn equirect(&self) -> Equirect<'_> {
        Equirect { size: self.size, pixels: (&self.pixels).into() }
    }

    pub fn brightness(&self) -> Brightness {
        *self.brightness.get_or_init(|| self.equirect().brightness())
    }

    fn patches(&self) -> &[Patch] {
        self.patches.get_or_init(|| self.equirect().patches(UVec2::new(2 * PATCH_ROWS, PATCH_ROWS)))
    }
}

/// Comparing scenes never reads pixels.
impl PartialEq for EnvironmentMap {
    fn eq(&self, other: &Self) -> bool {
        self.number == other.number
    }
}

impl std::fmt::Debug for EnvironmentMap {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "EnvironmentMap({}, {})", self.path.display(), self.size)
    }
}

/// A grey room with a darker floor, and soft boxes where the default rig has its lights.
fn studio(direction: Vec3) -> Vec3 {
    let step = |from: f32, to: f32, value: f32| {
        let along = ((value - from) / (to - from)).clamp(0.0, 1.0);
        along * along * (3.0 - 2.0 * along)
    };
    let soft_box = |towards: Vec3, half_size: Vec2| {
        let forward = towards.normalize();
        let right = forward.cross(Vec3::Y).normalize();
        let on_box = Vec2::new(direction.dot(right), direction.dot(right.cross(forward)))
            / direction.dot(forward).max(1e-3);
        step(1.0, 0.85, (on_box.abs() / half_size).max_element())
    };
    let room = 0.1 + 0.12 * step(-0.08, 0.08, direction.y) + 0.14 * direction.y;
    Vec3::splat(room.max(0.07))
        + Vec3::new(3.0, 2.9, 2.7) * soft_box(Vec3::new(-0.35, 0.8, 0.5), Vec2::new(0.45, 0.3))
        + Vec3::new(1.3, 1.4, 1.55) * soft_box(Vec3::new(0.9, 0.2, 0.3), Vec2::new(0.16, 0.5))
        + Vec3::splat(1.5) * soft_box(Vec3::new(-0.45, 0.25, -0.85), Vec2::new(0.5, 0.16))
        + Vec3::splat(0.5) * soft_box(Vec3::new(0.1, 0.1, 1.0), Vec2::new(0.6, 0.35))
}
