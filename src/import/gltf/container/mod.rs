//! The JSON of a glTF file, and the bytes that it points to.

mod budget;
mod buffers;
mod draco;
mod glb;
mod header;
mod json;
mod meshopt;
mod schema;
mod slips;
mod uri;

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::{Mutex, OnceLock, PoisonError};

use gltf::json::{Accessor, Index, Root, buffer::View};
use serde_json::Value;

use super::lookup::{Fallible, get};
use crate::import::LoadError;
use crate::import::files::Files;
use crate::import::warnings::Warnings;
use crate::scene::limits;
use budget::Budget;
use buffers::Buffers;
pub(super) use draco::Column;
use draco::Draco;
use meshopt::Compression;
pub(super) use uri::Target;

pub(super) struct Document<'a> {
    pub path: &'a Path,
    /// Without animations, and with each Draco primitive as what it decodes to.
    pub root: Root,
    /// The file's nodes, animations, cameras and extensions, unchecked and in double precision.
    pub raw: Value,
    buffers: Buffers<'a>,
    /// For each view, what meshopt expands it to.
    expanded: Vec<OnceLock<Option<Fallible<Vec<u8>>>>>,
    draco: Draco,
    budget: Budget,
    faults: json::Faults,
    /// Found while its parts are read, on any thread.
    slips: Mutex<BTreeSet<String>>,
}

impl<'a> Document<'a> {
    /// A buffer is read when it is first used, and only then can it be at fault.
    pub fn parse(
        path: &'a Path,
        bytes: &'a [u8],
        files: &mut Files,
        warnings: &mut Warnings,
    ) -> Result<Self, LoadError> {
        let in_file = |cause| LoadError::in_file(path, cause);
        let (text, glb_chunk) = glb::split(bytes).map_err(in_file)?;
        let mut raw = json::parse(text).map_err(in_file)?;
        header::check(&raw).map_err(in_file)?;
        if let Some(ignored) = header::ignored(&raw) {
            warnings.in_file(path, format_args!("drawn without {ignored}"));
        }
        warnings.first_of(path, slips::mend(&mut raw).into_iter());
        let mut faults = json::Faults::new();
        let mut root = json::take_root(&mut raw, &mut faults).map_err(in_file)?;
        let draco = Draco::claim_accessors(&mut root).map_err(in_file)?;
        Ok(Self {
            path,
            buffers: Buffers::find(&root, path, glb_chunk, files),
            expanded: vec![OnceLock::new(); root.buffer_views.len()],
            root,
            raw,
            draco,
            budget: Budget::default(),
            faults,
            slips: Mutex::default(),
        })
    }

    /// Notes something wrong that the model can be shown without.
    pub fn forgive(&self, slip: String) {
        self.slips.lock().unwrap_or_else(PoisonError::into_inner).insert(slip);
    }

    pub fn warn_of_slips(self, warnings: &mut Warnings) {
        warnings
            .first_of(self.path, self.slips.into_inner().unwrap_or_else(PoisonError::into_inner).into_iter());
    }

    /// Fails if entry `index` of `list` could not be read.
    pub fn check(&self, list: &'static str, index: usize) -> Fallible<()> {
        self.faults.get(&(list, index)).map_or(Ok(()), |fault| Err(fault.clone()))
    }

    pub fn follow<'u>(&self, uri: &'u str, files: &mut Files) -> Fallible<Target<'u>> {
        uri::follow(uri, self.path, files)
    }

    /// The bytes of a view, expanded if they are compressed, and its stride if it has one.
    pub fn view(&self, index: Index<View>) -> Fallible<(&[u8], Option<usize>)> {
        let view = get(&self.root, "bufferViews", index)?;
        self.check("bufferViews", index.value())?;
        let place = format!("bufferViews[{index}]");
        let range = |buffer, start, length| self.buffers.range(&self.root, buffer, start, length, &place);
        let plain = || range(view.buffer, view.byte_offset.map_or(0, |offset| offset.0), view.byte_length.0);
        let expand = |compression: Fallible<Compression>| {
            let in_view = |cause| format!("{place}: {cause}");
            let compression = compression.map_err(in_view)?;
            let bytes = range(compression.buffer, compression.byte_offset, compression.byte_length)?;
            compression.expand(bytes, &self.budget).map_err(in_view)
        };
        let bytes = match self.expanded[index.value()].get_or_init(|| Compression::of(view).map(expand)) {
            None => plain()?,
            Some(Ok(bytes)) => bytes,
            Some(Err(cause)) if self.requires(&meshopt::EXTENSIONS) => return Err(cause.clone()),
            Some(Err(cause)) => plain().map_err(|_| cause)?,
        };
        Ok((bytes, view.byte_stride.map(|stride| stride.0)))
    }

    /// What Draco holds for an accessor. `None` if its view is to be read, also in place of damaged data.
    pub fn decoded(&self, index: Index<Accessor>) -> Fallible<Option<&Column>> {
        let has_fallback = || {
            !self.requires(&[draco::EXTENSION])
                && self.root.get(index).is_some_and(|it| it.buffer_view.is_some())
        };
        match self.draco.column(index, &self.budget, |view| Ok(self.view(view)?.0)) {
            Some(Err(_)) if has_fallback() => Ok(None),
            column => column.transpose(),
        }
    }

    /// Whether it requires any of `extensions`.
    fn requires(&self, extensions: &[&str]) -> bool {
        self.root.extensions_required.iter().any(|name| extensions.contains(&name.as_str()))
    }

    /// More elements than this have no counterpart in the file's data.
    pub fn most_elements(&self) -> u64 {
        const VERTICES_IN_A_COMPRESSED_BYTE: u64 = 256;
        let is_compressed = !self.draco.is_empty() || self.requires(&meshopt::EXTENSIONS);
        let in_a_byte = if is_compressed { VERTICES_IN_A_COMPRESSED_BYTE } else { 1 };
        self.buffers.stored_bytes.saturating_mul(in_a_byte).clamp(1 << 16, limits::MODEL_VERTICES)
    }
}
