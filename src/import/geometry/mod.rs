//! What files leave out of a mesh: triangles, normals and tangents, and an origin near it.

mod assembly;
mod builder;
mod normals;
mod origin;
mod polygon;
mod surface;
mod tangents;
mod values;

pub(super) use assembly::{Assembly, plain_material};
pub(super) use normals::{Polygons, Smoothing};
pub(super) use origin::Origin;
pub(super) use polygon::{Triangulator, polygon_normal};
pub(super) use surface::{Attribute, Corners, Surface, Welder};
pub(super) use tangents::{add_tangents, add_turned_tangents, pack_tangent};
pub(super) use values::{flipped_uv, pack_color, pack_srgb};
