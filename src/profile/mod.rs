//! Measuring a scene: what its frames cost, and whether the fast picture is the true one.

mod baseline;
mod bench;
mod csv;
mod figures;
mod html;
mod numbers;
mod page;
mod plot;
mod suite;
mod sweep;
mod table;
mod trace;
mod verification;
mod verify;

pub(crate) use baseline::Baseline;
pub(crate) use bench::{BenchPlan, bench};
pub(crate) use figures::{Point, Report};
pub(crate) use numbers::thousands;
pub(crate) use suite::{Suite, SuitePlan};
pub(crate) use sweep::{Sweep, SweepRange};
pub use verification::Verification;
pub(crate) use verify::{Comparison, Coverage, HEAT_DIFFERS, compare};
