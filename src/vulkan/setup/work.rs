//! How much a submission may hold.

/// An upper estimate of device time, in evaluations of one light at one pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Work(pub u64);

impl Work {
    /// For what is bounded by the size of a buffer or a picture, and takes milliseconds at most.
    pub const NONE: Self = Self(0);
    /// Under a quarter of a second on a weak GPU, where watchdogs allow two.
    pub const ON_A_GPU: Self = Self(1 << 31);
    pub const UNLIMITED: Self = Self(u64::MAX);
}

impl std::ops::Add for Work {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}
