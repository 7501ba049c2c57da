//! Typed views of a buffer: plain, interleaved, quantised or sparse.

use ahash::AHashMap;
use glam::{Mat4, Vec4};
use gltf::json::accessor::{self as json, ComponentType};
use gltf::json::{Index, buffer::View};

use super::container::Document;
use super::lookup::{Fallible, get, valid};

/// Reads elements where they lie, so that a primitive pays only for the vertices that it uses.
pub(super) struct Accessor<'a> {
    pub count: usize,
    /// Components in one element.
    pub width: usize,
    component: ComponentType,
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
        size: usize,
    ) -> Fallible<Self> {
        let (bytes, stride) = document.view(view)?;
        let stride = stride.filter(|&stride| stride >= size).unwrap_or(size);
        let length = count.checked_sub(1).map_or(0, |last| last.saturating_mul(stride).saturating_add(size));
        let bytes = bytes.get(offset.try_into().unwrap_or(usize::MAX)..).and_then(|rest| rest.get(..length));
        Ok(Self { bytes: bytes.ok_or_else(|| format!("runs past the end of bufferViews[{view}]"))?, stride })
    }

    /// From the start of an element on.
    fn at(&self, index: usize) -> &'a [u8] {
        &self.bytes[index * self.stride..]
    }
}

impl<'a> Accessor<'a> {
    pub fn new(document: &'a Document, index: Index<json::Accessor>) -> Fallible<Self> {
        let json = get(&document.root, "accessors", index)?;
        Self::from_json(document, json).map_err(|cause| format!("accessors[{index}]: {cause}"))
    }

    fn from_json(document: &'a Document, json: &json::Accessor) -> Fallible<Self> {
        let component = valid(&json.component_type).ok_or("has an unknown componentType")?.0;
        let width = valid(&json.type_).ok_or("has an unknown type")?.multiplicity();
        let (count, size) = (json.count.0.try_into().unwrap_or(usize::MAX), width * component.size());
        let offset = json.byte_offset.map_or(0, |offset| offset.0);
        let dense =
            json.buffer_view.map(|view| Elements::new(document, view, offset, count, size)).transpose()?;
        // Zeros take no room in the file, so nothing else bounds their number.
        if dense.is_none() && count > document.buffer_bytes().max(1 << 16) {
            return Err(format!("has {count} elements, but no data"));
        }
        let mut sparse = AHashMap::new();
        if let Some(json::sparse::Sparse { count, indices, values, .. }) = &json.sparse {
            let count = count.0.try_into().unwrap_or(usize::MAX);
            let kind = valid(&indices.component_type).ok_or("has an unknown sparse componentType")?.0;
            let indices =
                Elements::new(document, indices.buffer_view, indices.byte_offset.0, count, kind.size())?;
            let values = Elements::new(document, values.buffer_view, values.byte_offset.0, count, size)?;
            sparse.extend((0..count).map(|i| (read(kind, indices.at(i)) as usize, values.at(i))));
        }
        Ok(Self { count, width, component, is_normalized: json.normalized, dense, sparse })
    }

    /// As stored. `index` is below `count`, and `component` below `width`.
    fn raw(&self, index: usize, component: usize) -> f64 {
        let element = self.sparse.get(&index).copied().or_else(|| Some(self.dense.as_ref()?.at(index)));
        element.map_or(0.0, |bytes| read(self.component, &bytes[component * self.component.size()..]))
    }

    fn float(&self, index: usize, component: usize) -> f32 {
        let raw = self.raw(index, component) as f32;
        match self.component {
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
