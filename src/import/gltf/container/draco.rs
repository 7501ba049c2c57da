//! KHR_draco_mesh_compression: one stream fills all the accessors of a primitive.

use std::collections::{BTreeMap, HashMap};
use std::sync::OnceLock;

use draco_core::{
    DataType, DecodeLimits, DecoderBuffer, ErrorKind, Mesh, MeshDecoder, PointAttribute, PointIndex,
};
use gltf::json::accessor::{ComponentType, GenericComponentType, Type};
use gltf::json::mesh::{Mode, Primitive, Semantic};
use gltf::json::validation::Checked::{self, Valid};
use gltf::json::{Accessor, Index, Root, buffer::View};
use serde::Deserialize;

use super::budget::Budget;
use crate::import::error::without_panic;
use crate::import::gltf::lookup::{Fallible, valid};
use crate::scene::limits;

pub(super) const EXTENSION: &str = "KHR_draco_mesh_compression";

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Extension {
    buffer_view: Index<View>,
    attributes: BTreeMap<Checked<Semantic>, u32>,
}

/// The elements of one accessor, packed. They count for more than what the JSON says of them, since
/// encoders split vertices and drop triangles without saying so.
pub(in crate::import::gltf) struct Column {
    pub bytes: Vec<u8>,
    pub component: ComponentType,
    pub width: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Content {
    Indices,
    /// By its number in the stream.
    Attribute(u32),
}

#[derive(Default)]
struct Stream {
    /// As the accessors state them.
    triangles: u64,
    points: u64,
    bytes: u64,
    contents: Vec<Content>,
    decoded: OnceLock<Fallible<HashMap<Content, Column>>>,
}

#[derive(Default)]
pub(super) struct Draco {
    streams: HashMap<Index<View>, Stream>,
    accessors: HashMap<Index<Accessor>, (Index<View>, Content)>,
}

impl Draco {
    /// Changes `root` so that no accessor has two sources, and so that compressed triangles are a list
    /// with indices, as the decoder gives them.
    pub fn claim_accessors(root: &mut Root) -> Fallible<Self> {
        let mut draco = Self::default();
        for (index, mesh) in root.meshes.iter_mut().enumerate() {
            for (number, primitive) in mesh.primitives.iter_mut().enumerate() {
                if let Some(json) = primitive.extensions.as_ref().and_then(|all| all.others.get(EXTENSION)) {
                    let extension = Extension::deserialize(json).map_err(|error| {
                        format!(
                            "meshes[{index}].primitives[{number}]: its Draco extension is not valid: {error}"
                        )
                    })?;
                    draco.claim_primitive(primitive, &extension, &mut root.accessors);
                }
            }
        }
        Ok(draco)
    }

    fn claim_primitive(&mut self, primitive: &mut Primitive, extension: &Extension, all: &mut Vec<Accessor>) {
        let view = extension.buffer_view;
        let stated = |index: Index<Accessor>| Some(all.get(index.value())?.count.0);
        let points = primitive.attributes.get(&Valid(Semantic::Positions)).copied().and_then(stated);
        let (points, corners) = (points.unwrap_or(0), primitive.indices.and_then(stated));
        for (semantic, index) in &mut primitive.attributes {
            if let Some(&id) = extension.attributes.get(semantic).filter(|_| *semantic != Checked::Invalid) {
                self.claim(index, view, Content::Attribute(id), all);
            }
        }
        let triangles = match (valid(&primitive.mode), corners) {
            (Some(Mode::Triangles), Some(corners)) => corners / 3,
            (Some(Mode::TriangleStrip), Some(corners)) => corners.saturating_sub(2),
            // A closed surface has two for each point.
            _ => points.saturating_mul(3),
        };
        match (valid(&primitive.mode), corners) {
            (Some(Mode::Triangles), Some(_)) => {}
            (Some(Mode::Triangles | Mode::TriangleStrip), _) => {
                all.push(index_accessor(
                    if corners.is_some() { triangles } else { points }.saturating_mul(3),
                ));
                (primitive.mode, primitive.indices) = (Valid(Mode::Triangles), Some(last(all)));
            }
            _ => primitive.indices = primitive.indices.filter(|&index| has_view(all, index)),
        }
        if let (Valid(Mode::Triangles), Some(index)) = (primitive.mode, &mut primitive.indices) {
            self.claim(index, view, Content::Indices, all);
        }
        let stream = self.streams.entry(view).or_default();
        (stream.triangles, stream.points) = (stream.triangles.max(triangles), stream.points.max(points));
    }

    fn claim(
        &mut self,
        index: &mut Index<Accessor>,
        view: Index<View>,
        content: Content,
        all: &mut Vec<Accessor>,
    ) {
        let Some(accessor) = all.get(index.value()) else { return };
        let stream = self.streams.entry(view).or_default();
        if !stream.contents.contains(&content) {
            let width = valid(&accessor.type_).map_or(1, |kind| kind.multiplicity());
            let size = valid(&accessor.component_type).map_or(1, |component| component.0.size());
            stream.bytes =
                stream.bytes.saturating_add(accessor.count.0.saturating_mul((width * size) as u64));
            stream.contents.push(content);
        }
        if has_view(all, *index) || self.accessors.get(index).is_some_and(|&other| other != (view, content)) {
            all.push(accessor.clone());
            *index = last(all);
        }
        self.accessors.insert(*index, (view, content));
    }

    pub fn is_empty(&self) -> bool {
        self.streams.is_empty()
    }

    /// `None` for an accessor that no stream fills. A stream is decoded at its first use.
    pub fn column<'v>(
        &self,
        accessor: Index<Accessor>,
        budget: &Budget,
        read: impl FnOnce(Index<View>) -> Fallible<&'v [u8]>,
    ) -> Option<Fallible<&Column>> {
        let (view, content) = *self.accessors.get(&accessor)?;
        let stream = &self.streams[&view];
        let decoded = stream.decoded.get_or_init(|| {
            stream
                .decode(read(view)?, budget)
                .map_err(|cause| format!("its Draco data in bufferViews[{view}] {cause}"))
        });
        Some(decoded.as_ref().map(|columns| &columns[&content]).map_err(String::clone))
    }
}

impl Stream {
    fn decode(&self, bytes: &[u8], budget: &Budget) -> Fallible<HashMap<Content, Column>> {
        const LARGEST_VERTEX: u64 = 256;
        budget.take(self.bytes)?;
        // The accessors have passed the limits, so a stream is held to what they say.
        let triangles = self.triangles.min(limits::MODEL_TRIANGLES);
        let points = self.points.max(3 * triangles);
        let room = DecodeLimits::default()
            .with_max_faces(triangles)
            .with_max_points(points)
            .with_max_decoded_bytes(points.saturating_mul(LARGEST_VERTEX).min(self.bytes + budget.left()));
        let mut mesh = Mesh::new();
        let mut buffer = DecoderBuffer::new(bytes).with_limits(room);
        without_panic(|| MeshDecoder::new().decode(&mut buffer, &mut mesh))?.map_err(|error| {
            let is_too_much = error.kind() == ErrorKind::LimitExceeded;
            let what = if is_too_much { "holds more than its accessors say" } else { "is damaged" };
            format!("{what} ({})", error.message())
        })?;
        if mesh.num_points() as u64 > points {
            return Err(format!("has {} vertices, far more than its accessors say", mesh.num_points()));
        }

        let mut paid = self.bytes;
        let mut pay = |bytes: usize| {
            let owed = (bytes as u64).saturating_sub(paid);
            paid = paid.saturating_sub(bytes as u64);
            budget.take(owed)
        };
        let column = |&content: &Content| {
            let column = match content {
                Content::Indices => pay(12 * mesh.num_faces()).map(|()| indices(&mesh))?,
                Content::Attribute(id) => {
                    let values =
                        mesh.attribute_by_unique_id(id).ok_or_else(|| format!("has no attribute {id}"))?;
                    let size = usize::from(values.num_components())
                        * component(values).unwrap_or(ComponentType::F32).size();
                    pay(size * mesh.num_points())?;
                    attribute(values, mesh.num_points())
                        .ok_or_else(|| format!("lacks values of attribute {id}"))?
                }
            };
            Ok((content, column))
        };
        self.contents.iter().map(column).collect()
    }
}

fn indices(mesh: &Mesh) -> Column {
    let bytes = mesh.faces().as_flattened().iter().flat_map(|point| point.0.to_le_bytes()).collect();
    Column { bytes, component: ComponentType::U32, width: 1 }
}

/// Points that share a value each get their own copy.
fn attribute(values: &PointAttribute, points: usize) -> Option<Column> {
    let width = Some(usize::from(values.num_components())).filter(|&width| width > 0)?;
    let Some(component) = component(values) else {
        let bytes = values.read_f32s(points, width).into_iter().flat_map(f32::to_le_bytes).collect();
        return Some(Column { bytes, component: ComponentType::F32, width });
    };
    let (size, stride) = (width * component.size(), usize::try_from(values.byte_stride()).ok()?);
    let mut bytes = Vec::with_capacity(points * size);
    for point in 0..points {
        let start = (values.mapped_index(PointIndex(point as u32)).0 as usize).checked_mul(stride)?;
        bytes.extend_from_slice(values.buffer().data().get(start..)?.get(..size)?);
    }
    Some(Column { bytes, component, width })
}

fn component(values: &PointAttribute) -> Option<ComponentType> {
    Some(match values.data_type() {
        DataType::Int8 => ComponentType::I8,
        DataType::Uint8 => ComponentType::U8,
        DataType::Int16 => ComponentType::I16,
        DataType::Uint16 => ComponentType::U16,
        DataType::Uint32 => ComponentType::U32,
        DataType::Float32 => ComponentType::F32,
        _ => return None,
    })
}

fn has_view(all: &[Accessor], index: Index<Accessor>) -> bool {
    all.get(index.value()).is_some_and(|accessor| accessor.buffer_view.is_some())
}

fn last(all: &[Accessor]) -> Index<Accessor> {
    Index::new(all.len() as u32 - 1)
}

fn index_accessor(count: u64) -> Accessor {
    Accessor {
        count: count.into(),
        component_type: Valid(GenericComponentType(ComponentType::U32)),
        type_: Valid(Type::Scalar),
        buffer_view: None,
        byte_offset: None,
        extensions: None,
        extras: Default::default(),
        min: None,
        max: None,
        name: None,
        normalized: false,
        sparse: None,
    }
}
