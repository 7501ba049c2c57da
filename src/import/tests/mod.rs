//! Tests that load whole files and look inside the result. `tests/import` uses the public API alone.

mod environments;
mod far;
mod gltf;
mod light_keys;
mod obj;
mod obj_forms;
mod obj_pieces;
mod photometry;
mod physical;
mod ply;
mod save;
mod scene_file;
mod set;
mod shadow_keys;
mod stl;
mod textures;

use std::fs;
use std::io::Cursor;
use std::path::PathBuf;

use image::{DynamicImage, ImageFormat, Rgba, RgbaImage};

use super::Loaded;
use crate::scene::{Material, Mesh, Scene};

const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\n";
/// 50 cd straight down, and 10 at the horizon.
const DOWNLIGHT: &str = "TILT=NONE\n1 -1 1 2 1 1 2 0 0 0\n1 1 0\n0 90\n0\n50 10\n";
const RED: [u16; 4] = [u16::MAX, 0, 0, u16::MAX];
const BLUE: [u16; 4] = [0, 0, u16::MAX, u16::MAX];

/// A temporary folder of files to load.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().canonicalize().unwrap().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, bytes).unwrap();
        path
    }

    fn load(&self, name: &str, bytes: impl AsRef<[u8]>) -> Loaded {
        Scene::load(self.write(name, bytes)).unwrap()
    }

    /// The message, without this folder's path.
    fn error(&self, name: &str, bytes: impl AsRef<[u8]>) -> String {
        self.local(&Scene::load(self.write(name, bytes)).unwrap_err().to_string())
    }

    fn local(&self, message: &str) -> String {
        message.replace(self.path("").to_str().unwrap(), "")
    }
}

impl Loaded {
    fn materials(&self) -> &[Material] {
        &self.scene.objects[0].model.materials
    }

    fn mesh(&self, part: usize) -> &Mesh {
        &self.scene.objects[0].model.parts[part].mesh
    }

    /// Of a part's vertices, in their order.
    fn colors(&self, part: usize) -> Vec<[u16; 4]> {
        self.mesh(part).vertices.iter().map(|vertex| vertex.color).collect()
    }

    #[track_caller]
    fn warns_only(&self, end: &str) {
        assert!(self.warnings.len() == 1 && self.warnings[0].ends_with(end), "{:?}", self.warnings);
    }

    fn area(&self) -> f64 {
        self.scene.objects.iter().map(|object| object.area()).sum()
    }
}

/// A file of `tests/import/samples`.
fn sample(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests/import/samples", name].iter().collect()
}

fn encoded(picture: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    picture.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

/// A picture of one row.
fn png(pixels: &[[u8; 4]]) -> Vec<u8> {
    encoded(RgbaImage::from_fn(pixels.len() as u32, 1, |x, _| Rgba(pixels[x as usize])), ImageFormat::Png)
}
