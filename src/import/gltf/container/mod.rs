//! The JSON of a glTF file, and the bytes that it points to.

mod buffers;
mod glb;
mod header;
mod json;
mod uri;

use std::path::Path;
use std::sync::OnceLock;

use gltf::json::{Index, Root, buffer::View};
use serde_json::Value;

use super::lookup::{Fallible, get};
use crate::import::LoadError;
use crate::import::files::Files;
use crate::import::warnings::Warnings;
use buffers::Buffers;
pub(super) use uri::Target;

pub(super) struct Document<'a> {
    pub path: &'a Path,
    /// Without animations.
    pub root: Root,
    /// The file's nodes, animations and cameras, unchecked and in double precision.
    pub raw: Value,
    pub is_animated: bool,
    glb_chunk: Option<&'a [u8]>,
    buffers: OnceLock<Buffers<'a>>,
}

impl<'a> Document<'a> {
    pub fn parse(path: &'a Path, bytes: &'a [u8], warnings: &mut Warnings) -> Result<Self, LoadError> {
        let in_file = |cause| LoadError::in_file(path, cause);
        let (text, glb_chunk) = glb::split(bytes).map_err(in_file)?;
        let mut raw = json::parse(text).map_err(in_file)?;
        header::check(&raw).map_err(in_file)?;
        if let Some(ignored) = header::ignored(&raw) {
            warnings.in_file(path, format_args!("drawn without {ignored}"));
        }
        let root = json::take_root(&mut raw).map_err(in_file)?;
        let mut document = Self { path, root, raw, is_animated: false, glb_chunk, buffers: OnceLock::new() };
        document.is_animated = !json::elements(&document.raw, "animations").is_empty();
        Ok(document)
    }

    /// Finds the buffers' files. Each is read when it is first used, and only then can it be at fault.
    pub fn load_buffers(&self, files: &mut Files) -> Fallible<()> {
        self.buffers.get_or_init(|| Buffers::find(&self.root, self.path, self.glb_chunk, files));
        Ok(())
    }

    fn buffers(&self) -> &Buffers<'a> {
        self.buffers
            .get_or_init(|| Buffers::find(&self.root, self.path, self.glb_chunk, &mut Files::default()))
    }

    pub fn follow<'u>(&self, uri: &'u str, files: &mut Files) -> Fallible<Target<'u>> {
        uri::follow(uri, self.path, files)
    }

    /// The bytes of a view, and its stride if it has one.
    pub fn view(&self, index: Index<View>) -> Fallible<(&[u8], Option<usize>)> {
        let view = get(&self.root, "bufferViews", index)?;
        let (start, place) = (view.byte_offset.map_or(0, |offset| offset.0), format!("bufferViews[{index}]"));
        let bytes = self.buffers().range(&self.root, view.buffer, start, view.byte_length.0, &place)?;
        Ok((bytes, view.byte_stride.map(|stride| stride.0)))
    }

    pub fn buffer_bytes(&self) -> usize {
        self.buffers().stored_bytes as usize
    }
}
