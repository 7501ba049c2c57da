//! The three parts of what a light adds.

use glam::Vec3;

/// One colour for each term of the light equation.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Terms {
    pub ambient: Vec3,
    pub diffuse: Vec3,
    pub specular: Vec3,
}

impl Terms {
    pub fn sum(self) -> Vec3 {
        self.ambient + self.diffuse + self.specular
    }

    /// What is left of a light that is blocked.
    pub fn in_shadow(self) -> Self {
        Self { ambient: self.ambient, ..Self::default() }
    }
}

impl std::ops::Add for Terms {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            ambient: self.ambient + other.ambient,
            diffuse: self.diffuse + other.diffuse,
            specular: self.specular + other.specular,
        }
    }
}
