//! Typed views of a buffer: plain, interleaved, quantised, sparse or compressed.

use ahash::AHashMap;
use glam::{Mat4, Vec4};
use gltf::json::accessor::{self as json, ComponentType, Type};
use gltf::json::{Index, buffer::View};

use super::container::{Column, Document};
use super::lookup::{Fallible, get, valid};

/// Reads elements where they lie, so that a primitive pays only for the vertices that it uses.
pub(super) struct Accessor<'a> {
    pub count: usize,
    /// Components in one element.
    pub width: usize,
    layout: Layout,
    is_normalized: bool,
    /// `None` stands for zeros.
    dense: Option<Elements<'a>>,
    sparse: AHashMap<usize, &'a [u8]>,
}

struct Elements<'a> {
    bytes: &'a [u8],
    stride: usize,
}

impl<'a> Elements<'a> {
    fn new(
        document: &'a Document,
        view: Index<View>,
        offset: u64,
        count: usize,
        layout: Layout,
    ) -> Fallible<Self> {
        let (bytes, stride) = document.view(view)?;
        let size = layout.size();
        let stride = stride.filter(|&stride| stride >= size).unwrap_or(layout.packed_stride());
        let length = count.checked_sub(1).map_or(0, |last| last.saturating_mul(stride).saturating_add(size));
        let bytes = bytes.get(offset.try_into().unwrap_or(usize::MAX)..).and_then(|rest| rest.get(..length));
        Ok(Self { bytes: bytes.ok_or_else(|| format!("runs past the end of bufferViews[{view}]"))?, stride })
    }

    /// From the start of an element on. `None` beyond the last.
    fn at(&self, index: usize) -> Option<&'a [u8]> {
        self.bytes.get(index * self.stride..).filter(|rest| !rest.is_empty())
    }
}

/// Where the components of an element lie.
#[derive(Clone, Copy)]
struct Layout {
    component: ComponentType,
    width: usize,
    /// Of a matrix, whose columns each start at a multiple of four bytes. Of a vector, its width.
    rows: usize,
}

impl Layout {
    fn vector(component: ComponentType, width: usize) -> Self {
        Self { component, width, rows: width }
    }

    fn of(json: &json::Accessor) -> Fallible<Self> {
        let component = valid(&json.component_type).ok_or("has an unknown componentType")?.0;
        let kind = valid(&json.type_).ok_or("has an unknown type")?;
        let vector = Self::vector(component, kind.multiplicity());
        Ok(match kind {
            Type::Mat2 => Self { rows: 2, ..vector },
            Type::Mat3 => Self { rows: 3, ..vector },
            _ => vector,
        })
    }

    fn offset(self, component: usize) -> usize {
        let size = self.component.size();
        if component < self.rows {
            return component * size;
        }
        component / self.rows * (self.rows * size).next_multiple_of(4) + component % self.rows * size
    }

    /// Without padding at its end, which the last element may lack.
    fn size(self) -> usize {
        self.offset(self.width - 1) + self.component.size()
    }

    fn packed_stride(self) -> usize {
        if self.rows < self.width { self.size().next_multiple_of(4) } else { self.size() }
    }
}

impl<'a> Accessor<'a> {
    pub fn new(document: &'a Document, index: Index<json::Accessor>) -> Fallible<Self> {
        let json = get(&document.root, "accessors", index)?;
        document.check("accessors", index.value())?;
        let accessor = document.decoded(index).and_then(|decoded| Self::from_json(document, json, decoded));
        accessor.map_err(|cause| format!("accessors[{index}]: {cause}"))
    }

    fn from_json(
        document: &'a Document,
        json: &json::Accessor,
        decoded: Option<&'a Column>,
    ) -> Fallible<Self> {
        let (stated, count) = (Layout::of(json)?, json.count.0.try_into().unwrap_or(usize::MAX));
        let (layout, count, dense) = match (decoded, json.buffer_view) {
            (Some(Column { bytes, component, width }), _) => {
                let layout = Layout::vector(*component, *width);
                (layout, bytes.len() / layout.size(), Some(Elements { bytes, stride: layout.size() }))
            }
            (None, Some(view)) => {
                let offset = json.byte_offset.map_or(0, |offset| offset.0);
                (stated, count, Some(Elements::new(document, view, offset, count, stated)?))
            }
            // Zeros take no room in the file, so nothing else bounds their number.
            (None, None) if json.count.0 > document.most_elements() => {
                return Err(format!("has {count} elements, but no data"));
            }
            (None, None) => (stated, count, None),
        };
        let mut sparse = AHashMap::new();
        if let Some(json::sparse::Sparse { count, indices, values, .. }) = &json.sparse {
            let count = count.0.try_into().unwrap_or(usize::MAX);
            let kind = valid(&indices.component_type).ok_or("has an unknown sparse componentType")?.0;
            let indices = Elements::new(
                document,
                indices.buffer_view,
                indices.byte_offset.0,
                count,
                Layout::vector(kind, 1),
            )?;
            let values = Elements::new(document, values.buffer_view, values.byte_offset.0, count, layout)?;
            sparse.extend(
                (0..count).filter_map(|i| Some((read(kind, indices.at(i)?) as usize, values.at(i)?))),
            );
        }
        Ok(Self { count, width: layout.width, layout, is_normalized: json.normalized, dense, sparse })
    }

    /// As stored. `component` is below `width`.
    fn raw(&self, index: usize, component: usize) -> f64 {
        let element = self.sparse.get(&index).copied().or_else(|| self.dense.as_ref()?.at(index));
        element.map_or(0.0, |bytes| read(self.layout.component, &bytes[self.layout.offset(component)..]))
    }

    fn float(&self, index: usize, component: usize) -> f32 {
        let raw = self.raw(index, component) as f32;
        match self.layout.component {
            ComponentType::I8 if self.is_normalized => (raw / 127.0).max(-1.0),
            ComponentType::U8 if self.is_normalized => raw / 255.0,
            ComponentType::I16 if self.is_normalized => (raw / 32767.0).max(-1.0),
            ComponentType::U16 if self.is_normalized => raw / 65535.0,
            _ => raw,
        }
    }

    /// For colours and weights, whose integers are fractions whether or not the file says so.
    pub fn normalized(self) -> Self {
        Self { is_normalized: true, ..self }
    }

    pub fn whole(&self, index: usize) -> usize {
        self.raw(index, 0) as usize
    }

    /// Components that the element lacks are those of (0, 0, 0, 1).
    pub fn vector(&self, index: usize) -> Vec4 {
        let mut vector = Vec4::W;
        (0..self.width.min(4)).for_each(|component| vector[component] = self.float(index, component));
        vector
    }

    pub fn matrix(&self, index: usize) -> Option<Mat4> {
        let has_it = self.width == 16 && index < self.count;
        has_it.then(|| Mat4::from_cols_array(&std::array::from_fn(|component| self.float(index, component))))
    }
}

fn read(kind: ComponentType, bytes: &[u8]) -> f64 {
    match kind {
        ComponentType::I8 => (bytes[0] as i8).into(),
        ComponentType::U8 => bytes[0].into(),
        ComponentType::I16 => i16::from_le_bytes([bytes[0], bytes[1]]).into(),
        ComponentType::U16 => u16::from_le_bytes([bytes[0], bytes[1]]).into(),
        ComponentType::U32 => u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into(),
        ComponentType::F32 => f32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into(),
    }
}
