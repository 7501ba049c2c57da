//! The JSON of a glTF file, and the bytes that it points to.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use base64::Engine;
use gltf::json::{Index, Root, buffer::View};
use percent_encoding::percent_decode_str;
use serde::Deserialize;
use serde_json::Value;

use super::lookup::{Fallible, get};
use crate::import::error::excerpt;
use crate::import::files::{Files, Search, folder_of};
use crate::import::warnings::Warnings;
use crate::import::{LoadError, text};
use crate::scene::limits;

const EXTENSIONS: [&str; 13] = [
    "EXT_mesh_gpu_instancing",
    "EXT_texture_webp",
    "KHR_lights_punctual",
    "KHR_materials_clearcoat",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_sheen",
    "KHR_materials_specular",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_texture_transform",
];

pub(super) struct Document<'a> {
    pub path: &'a Path,
    pub root: Root,
    pub is_animated: bool,
    glb_chunk: Option<Cow<'a, [u8]>>,
    /// Read only once the JSON has passed the limits.
    buffers: OnceLock<Vec<Buffer>>,
}

enum Buffer {
    GlbChunk,
    /// Buffers that name one file share it.
    Own(Arc<Vec<u8>>),
}

/// Where a URI leads.
pub(super) enum Target {
    Data(Vec<u8>),
    /// Where the file is, or should be.
    File(PathBuf),
}

/// What decides whether the rest can be read at all.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Header {
    asset: Asset,
    #[serde(default)]
    extensions_required: Vec<String>,
    #[serde(default)]
    animations: Option<serde::de::IgnoredAny>,
}

#[derive(Deserialize)]
struct Asset {
    version: String,
}

impl<'a> Document<'a> {
    pub fn parse(path: &'a Path, bytes: &'a [u8], warnings: &mut Warnings) -> Result<Self, LoadError> {
        let (json, glb_chunk) = split(bytes).map_err(|cause| LoadError::in_file(path, cause))?;
        let json = text::decode(&json).0;
        let malformed = |error| LoadError::in_file(path, format_args!("is not valid glTF: {error}"));
        let header: Header = serde_json::from_str(&json).map_err(malformed)?;
        header.check().map_err(|cause| LoadError::in_file(path, cause))?;
        let root = parse_root(&json).map_err(malformed)?;
        let ignored = unknown(root.extensions_used.iter().chain(&root.extensions_required));
        if !ignored.is_empty() {
            warnings.in_file(path, format_args!("drawn without {ignored}"));
        }
        let is_animated =
            !root.animations.is_empty() || (header.animations.is_some() && json.contains("\"channels\""));
        Ok(Self { path, root, is_animated, glb_chunk, buffers: OnceLock::new() })
    }

    pub fn load_buffers(&self, files: &mut Files) -> Fallible<()> {
        let mut by_path = HashMap::new();
        let mut load = |uri: &str| match self.follow(uri, files)? {
            Target::Data(bytes) => Ok(Arc::new(bytes)),
            Target::File(path) => {
                if !by_path.contains_key(&path) {
                    let bytes = files.read(&path, limits::FILE_BYTES).map_err(|error| error.to_string())?;
                    by_path.insert(path.clone(), Arc::new(bytes.into_owned()));
                }
                Fallible::Ok(by_path[&path].clone())
            }
        };
        let buffers = self.root.buffers.iter().enumerate().map(|(index, buffer)| match &buffer.uri {
            None => Ok(Buffer::GlbChunk),
            Some(uri) => load(uri).map(Buffer::Own).map_err(|cause| format!("buffers[{index}]: {cause}")),
        });
        _ = self.buffers.set(buffers.collect::<Fallible<_>>()?);
        Ok(())
    }

    /// Empty if it has no data, which is a fault only if something uses it.
    fn buffer(&self, index: usize) -> &[u8] {
        match self.buffers.get().and_then(|buffers| buffers.get(index)) {
            Some(Buffer::Own(bytes)) => bytes,
            Some(Buffer::GlbChunk) if index == 0 => self.glb_chunk.as_deref().unwrap_or_default(),
            _ => &[],
        }
    }

    pub fn follow(&self, uri: &str, files: &mut Files) -> Fallible<Target> {
        // One letter before a colon is a drive.
        let is_scheme = |word: &str| word.len() > 1 && word.bytes().all(|byte| byte.is_ascii_alphanumeric());
        match uri.split_once(':').filter(|(scheme, _)| is_scheme(scheme)) {
            Some((scheme, data)) if scheme.eq_ignore_ascii_case("data") => {
                decode_data(data).map(Target::Data)
            }
            Some((scheme, _)) if !scheme.eq_ignore_ascii_case("file") => Err(not_fetched(uri)),
            None if uri.starts_with("//") => Err(not_fetched(uri)),
            _ => {
                let mut find = |name: &str| files.find(name, &[folder_of(self.path)], Search::Nearby);
                let decoded = percent_decode_str(uri).decode_utf8_lossy();
                let (Ok(path) | Err(path)) = find(&decoded).or_else(|expected| find(uri).or(Err(expected)));
                Ok(Target::File(path))
            }
        }
    }

    /// The bytes of a view, and its stride if it has one.
    pub fn view(&self, index: Index<View>) -> Fallible<(&[u8], Option<usize>)> {
        let view = get(&self.root, "bufferViews", index)?;
        get(&self.root, "buffers", view.buffer)?;
        let buffer = self.buffer(view.buffer.value());
        let start = view.byte_offset.map_or(0, |offset| offset.0);
        let end = start.saturating_add(view.byte_length.0);
        if end > buffer.len() as u64 {
            let (number, length) = (view.buffer, buffer.len());
            return Err(format!(
                "bufferViews[{index}] ends at byte {end}, but buffers[{number}] has {length}"
            ));
        }
        Ok((&buffer[start as usize..end as usize], view.byte_stride.map(|stride| stride.0)))
    }

    pub fn buffer_bytes(&self) -> usize {
        (0..self.root.buffers.len()).map(|index| self.buffer(index).len()).sum()
    }
}

impl Header {
    fn check(&self) -> Fallible<()> {
        // A material's extension changes only how it looks.
        let needed = self.extensions_required.iter().filter(|name| !name.contains("_materials_"));
        let (version, lacking) = (&self.asset.version, unknown(needed));
        if version.split('.').next() != Some("2") {
            Err(format!("is glTF {}; only version 2 is read", excerpt(version)))
        } else if !lacking.is_empty() {
            Err(format!("requires {lacking}, which Glowworm does not read; export it again without"))
        } else {
            Ok(())
        }
    }
}

fn unknown<'a>(extensions: impl Iterator<Item = &'a String>) -> String {
    let unknown: std::collections::BTreeSet<_> =
        extensions.filter(|name| !EXTENSIONS.contains(&name.as_str())).collect();
    unknown.into_iter().map(|name| excerpt(name)).collect::<Vec<_>>().join(", ")
}

/// The gltf crate insists on two fields that the format lets files leave out: the nodes of an empty
/// scene, and the node of an animation's target.
fn parse_root(json: &str) -> serde_json::Result<Root> {
    match serde_json::from_str(json) {
        Err(error) if error.to_string().starts_with("missing field `node") => {
            let mut root: serde_json::Map<String, Value> = serde_json::from_str(json)?;
            root.remove("animations");
            let scenes = root.get_mut("scenes").and_then(Value::as_array_mut).into_iter().flatten();
            for scene in scenes.filter_map(Value::as_object_mut) {
                scene.entry("nodes").or_insert(Value::Array(Vec::new()));
            }
            serde_json::from_value(root.into())
        }
        result => result,
    }
}

type Chunks<'a> = (Cow<'a, [u8]>, Option<Cow<'a, [u8]>>);

/// The JSON and, in a GLB file, the binary chunk.
fn split(bytes: &[u8]) -> Fallible<Chunks<'_>> {
    const HEADER_BYTES: usize = 12;
    if !bytes.starts_with(b"glTF") {
        return Ok((bytes.into(), None));
    }
    let stated = bytes.get(8..).and_then(|rest| rest.first_chunk()).map(|length| u32::from_le_bytes(*length));
    let stated = stated.map_or(HEADER_BYTES, |length| length as usize);
    let whole = bytes.get(..stated).filter(|_| stated >= HEADER_BYTES);
    let whole =
        whole.ok_or_else(|| format!("is cut short or damaged: it has {} of {stated} bytes", bytes.len()))?;
    let glb = gltf::Glb::from_slice(whole).map_err(|error| format!("is not valid GLB 2: {error}"))?;
    Ok((glb.json, glb.bin))
}

fn decode_data(uri: &str) -> Fallible<Vec<u8>> {
    let (kind, data) = uri.split_once(',').ok_or("its data URI has no comma")?;
    let data: Cow<[u8]> = percent_decode_str(data).into();
    if !kind.ends_with(";base64") {
        return Ok(data.into());
    }
    let digits: Vec<u8> =
        data.iter().copied().filter(|&byte| byte != b'=' && !byte.is_ascii_whitespace()).collect();
    let decoded = base64::engine::general_purpose::STANDARD_NO_PAD.decode(digits);
    decoded.map_err(|error| format!("its data URI is not base64: {error}"))
}

fn not_fetched(uri: &str) -> String {
    format!(
        "\"{}\" is a network address, and nothing is fetched; put the file beside the model",
        excerpt(uri)
    )
}
