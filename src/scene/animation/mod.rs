//! Animation, as a function of the scene time. `Scene::at` makes a still scene of it, so that nothing else
//! has to know what moved.

mod carrier;
mod deformation;
mod hierarchy;
mod selector;
mod track;

pub(crate) use carrier::Carrier;
pub(crate) use deformation::{Deformation, Influence, Offset, Posture, Rows};
pub(super) use hierarchy::in_floats;
pub(crate) use hierarchy::{Binding, Deformer, Hierarchy, Joint, Node, Placement, Pose};
pub(crate) use selector::Selector;
pub(crate) use track::{Animation, Interpolation, Property, Track};
