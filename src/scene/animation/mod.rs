//! Animation, as a function of the scene time. `Scene::at` makes a still scene of it, so that nothing else
//! has to know what moved.

mod carrier;
mod deformation;
mod hierarchy;
mod pose;
mod selector;
mod track;

pub(crate) use carrier::Carrier;
pub(crate) use deformation::{Deformation, Influence, Offset, Posture, Rows};
pub(crate) use hierarchy::{Animated, Hierarchy, Node, Placement};
pub(super) use pose::in_floats;
pub(crate) use pose::{Binding, Deformer, Joint, Pose, Skin};
pub(crate) use selector::Selector;
pub(crate) use track::{Animation, Interpolation, Property, Track};
