//! KHR_meshopt_compression and the EXT_meshopt_compression that it extends, which compress buffer views.
//!
//! They are decoded here, from the specification. The `meshopt` crate compiles C++, which would end the
//! type-checks for other systems, and `meshopt-rs` knows neither the later version of attributes nor the colour
//! filter. These decoders also refuse a count that the data cannot back before they take memory for it.

mod attributes;
mod filters;
mod indices;
mod stream;
#[cfg(test)]
mod tests;

use gltf::json::{Buffer, Index, buffer::View};
use serde::Deserialize;

use super::budget::Budget;
use crate::import::gltf::lookup::Fallible;
use filters::Filter;
use stream::Stream;

pub(super) const EXTENSIONS: [&str; 2] = ["KHR_meshopt_compression", "EXT_meshopt_compression"];

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Compression {
    pub buffer: Index<Buffer>,
    #[serde(default)]
    pub byte_offset: u64,
    pub byte_length: u64,
    byte_stride: usize,
    count: usize,
    mode: Mode,
    #[serde(default)]
    filter: Filter,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
enum Mode {
    Attributes,
    Triangles,
    Indices,
}

impl Compression {
    /// `None` for a plain view.
    pub fn of(view: &View) -> Option<Fallible<Self>> {
        let json = EXTENSIONS.iter().find_map(|name| view.extensions.as_ref()?.others.get(*name))?;
        Some(Self::deserialize(json).map_err(|error| format!("its meshopt extension is not valid: {error}")))
    }

    pub fn expand(&self, bytes: &[u8], budget: &Budget) -> Fallible<Vec<u8>> {
        let Self { byte_stride: stride, count, mode, filter, .. } = *self;
        let is_allowed = match mode {
            Mode::Attributes => matches!(stride, 4..=256) && stride % 4 == 0 && filter.allows(stride),
            Mode::Triangles => matches!(stride, 2 | 4) && filter == Filter::None && count % 3 == 0,
            Mode::Indices => matches!(stride, 2 | 4) && filter == Filter::None,
        };
        if !is_allowed {
            return Err(format!(
                "its meshopt mode and filter do not allow {count} elements of {stride} bytes"
            ));
        }
        budget.take((count as u64).saturating_mul(stride as u64))?;
        let decode = match mode {
            Mode::Attributes => attributes::decode,
            Mode::Triangles => indices::decode_triangles,
            Mode::Indices => indices::decode_sequence,
        };
        let decoded = decode(Stream(bytes), count, stride);
        let mut elements = decoded.map_err(|cause| format!("its meshopt data is damaged: {cause}"))?;
        filter.apply(&mut elements, stride);
        Ok(elements)
    }
}
