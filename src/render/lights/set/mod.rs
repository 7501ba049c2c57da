//! A frame's lights on the host: what they use, and where each goes in the light buffer.

mod features;
mod gpu_light;
mod headlamp;
mod light_order;
mod light_set;
mod listed;
mod modulations;
mod swarm_cells;

pub(in crate::render) use light_set::LightSet;
pub(crate) use light_set::is_approximated;
pub(in crate::render) use modulations::Modulations;
