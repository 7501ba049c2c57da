//! Lights, and what a surface makes of them.

pub(super) mod emitter;
pub(super) mod environment;
pub(super) mod equirect;
mod falloff;
pub(super) mod light;
pub(crate) mod microfacets;
pub(super) mod photometric_web;
mod photometry;
pub(super) mod physical;
pub(super) mod profile;
pub(super) mod shading;
pub(super) mod surface;
pub(super) mod swarm;
pub(super) mod terms;
#[cfg(test)]
mod tests;
