//! The light from far away: filtering it once, and showing it; see docs/environment.md.

mod filter;
mod layout;
mod mixture;
mod show;

pub(super) use filter::filter_environment;
pub(super) use show::show_environment;
