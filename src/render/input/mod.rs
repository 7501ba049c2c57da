//! All that is decided about a frame on the host, before any pass is declared. Needs no device.

mod bands;
mod budget;
mod casters;
mod device_forms;
mod drawing;
mod features;
mod frame_input;
mod gizmos;
mod lights;
mod moment;
mod neighbours;
mod panels;
mod profile;
mod request;
mod tiles;

pub(super) use bands::Band;
pub(super) use budget::{Budget, Demand, Load};
pub(super) use casters::{AlphaMask, CasterMesh, Casters, Solid};
pub(super) use device_forms::{FAN_OUT, GEOMETRY_STREAMS, Instance};
pub(super) use drawing::{Draw, DrawCall, DrawList, PipelineKey, Skinned, Slot};
pub(super) use features::{Output, Tracing, for_key};
pub(super) use frame_input::{COUNT_SCALE, FrameInput, Known, check};
pub(crate) use gizmos::{Gizmo, LightSource, arrow_position, place_gizmos};
pub(crate) use lights::light_set::is_approximated;
pub(super) use moment::moment;
pub(crate) use panels::{Overlay, PanelMesh, PanelTexture, PanelVertex};
pub(super) use profile::DeviceProfile;
pub(crate) use request::{Kept, PixelSample};
pub(super) use request::{Request, Target};
pub(super) use tiles::Tiles;
