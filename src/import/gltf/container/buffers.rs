//! A file's buffers, each read when something first needs it.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use gltf::json::{Buffer, Index, Root};

use super::uri::{self, DataUri, Target};
use crate::import::files::{self, Files};
use crate::import::gltf::lookup::{Fallible, get};
use crate::scene::limits;

type Contents = OnceLock<Fallible<Cow<'static, [u8]>>>;

pub(super) struct Buffers<'a> {
    sources: Vec<Fallible<Source<'a>>>,
    /// About how many bytes all of them hold, as far as that is known without reading any.
    pub stored_bytes: u64,
}

enum Source<'a> {
    Chunk(&'a [u8]),
    DataUri(Contents),
    /// Buffers that name one file share it.
    File(PathBuf, Arc<Contents>),
}

impl<'a> Buffers<'a> {
    pub fn find(root: &Root, model: &Path, glb_chunk: Option<&'a [u8]>, files: &mut Files) -> Self {
        let (mut by_path, mut stored_bytes) = (HashMap::new(), 0_u64);
        let mut source = |index, buffer: &Buffer| {
            let Some(uri) = &buffer.uri else {
                let chunk = glb_chunk.filter(|_| index == 0).ok_or("has no URI, and no GLB chunk")?;
                stored_bytes += chunk.len() as u64;
                return Ok(Source::Chunk(chunk));
            };
            Ok(match uri::follow(uri, model, files)? {
                Target::Data(_) => {
                    stored_bytes += uri.len() as u64;
                    Source::DataUri(Contents::new())
                }
                Target::File(path) => {
                    let contents = by_path.entry(path.clone()).or_insert_with(|| {
                        stored_bytes += path.metadata().map_or(0, |file| file.len().min(limits::FILE_BYTES));
                        Arc::default()
                    });
                    Source::File(path, Arc::clone(contents))
                }
            })
        };
        let sources = root.buffers.iter().enumerate().map(|(index, buffer)| source(index, buffer)).collect();
        Self { sources, stored_bytes }
    }

    /// The bytes of `buffer` that `user`, a place in the JSON, lays claim to.
    pub fn range(
        &self,
        root: &Root,
        buffer: Index<Buffer>,
        start: u64,
        length: u64,
        user: &str,
    ) -> Fallible<&[u8]> {
        let uri = get(root, "buffers", buffer)?.uri.as_deref().unwrap_or_default();
        let bytes = self.contents(buffer, uri).map_err(|cause| format!("buffers[{buffer}]: {cause}"))?;
        let end = start.saturating_add(length);
        if end > bytes.len() as u64 {
            return Err(format!("{user} ends at byte {end}, but buffers[{buffer}] has {}", bytes.len()));
        }
        Ok(&bytes[start as usize..end as usize])
    }

    fn contents(&self, buffer: Index<Buffer>, uri: &str) -> Result<&[u8], &String> {
        let contents = match self.sources[buffer.value()].as_ref()? {
            Source::Chunk(bytes) => return Ok(bytes),
            Source::DataUri(contents) => contents
                .get_or_init(|| DataUri::of(uri).map_or(Ok(Vec::new()), |data| data.decode()).map(Cow::from)),
            Source::File(path, contents) => contents
                .get_or_init(|| files::read(path, limits::FILE_BYTES).map_err(|error| error.to_string())),
        };
        contents.as_deref()
    }
}
