//! Telling what kind of file a path holds.

use std::io::Read;
use std::path::Path;

use super::{LoadError, files, is_profile, stl, text};
use crate::scene::limits;

pub(crate) const SCENE_EXTENSIONS: &[&str] = &["toml"];
pub(crate) const MODEL_EXTENSIONS: &[&str] = &["obj", "gltf", "glb", "ply", "stl"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Scene,
    Obj,
    /// As text or as GLB.
    Gltf,
    Ply,
    Stl,
}

impl Format {
    /// By extension or, where that says nothing, by how the file starts.
    pub fn of(path: &Path) -> Result<Self, LoadError> {
        let refuse = |cause: &str| Err(LoadError::in_file(path, cause));
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        match extension.as_str() {
            "toml" => Ok(Self::Scene),
            "obj" => Ok(Self::Obj),
            "gltf" | "glb" => Ok(Self::Gltf),
            "ply" => Ok(Self::Ply),
            "stl" => Ok(Self::Stl),
            "mtl" => refuse("is a material library; open the OBJ file that uses it"),
            "hdr" | "exr" => refuse("is an environment; light a scene with it by --set environment.map=FILE"),
            _ if is_profile(path) => {
                refuse("is a luminaire's profile; give it to a light, as by --set lights.0.profile=FILE")
            }
            "zip" | "rar" | "7z" | "gz" => refuse("is an archive; unpack it and open the model inside"),
            "fbx" | "dae" | "blend" | "3ds" | "max" | "usd" | "usda" | "usdc" | "usdz" => refuse(&format!(
                "the .{extension} format is not read; export the model as glTF, OBJ, PLY or STL"
            )),
            _ => {
                let mut start = Vec::new();
                let file = files::open(path, limits::FILE_BYTES)?;
                let read = (&file).take(1 << 16).read_to_end(&mut start).and_then(|_| file.metadata());
                let length = read.map_err(|error| files::unreadable(path, &error))?.len();
                Self::by_content(&start, length)
                    .map_or_else(|| refuse("is not a scene, OBJ, glTF, GLB, PLY or STL file"), Ok)
            }
        }
    }

    fn by_content(start: &[u8], length: u64) -> Option<Self> {
        let (text, _) = text::decode(start);
        if start.starts_with(b"glTF") || text.trim_start().starts_with('{') {
            Some(Self::Gltf)
        } else if text.trim_start().lines().next().is_some_and(|line| line.trim().eq_ignore_ascii_case("ply"))
        {
            Some(Self::Ply)
        } else if stl::is_whole_binary(start, length) || (stl::is_text(start) && !text.contains('=')) {
            Some(Self::Stl)
        } else if text.contains('\0') {
            None
        } else if text.lines().any(|line| matches!(line.split_whitespace().next(), Some("v" | "mtllib"))) {
            Some(Self::Obj)
        } else {
            text.contains(['=', '[']).then_some(Self::Scene)
        }
    }

    pub fn size_limit(self) -> u64 {
        match self {
            Self::Scene => limits::SCENE_FILE_BYTES,
            Self::Obj | Self::Gltf | Self::Ply | Self::Stl => limits::FILE_BYTES,
        }
    }
}
