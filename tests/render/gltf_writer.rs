//! Writes small glTF files.

use std::path::{Path, PathBuf};

use base64::Engine;
use glowworm::Vec3;
use serde_json::{Value, json};

/// All its data are floats, but for joints.
#[derive(Default)]
pub struct Gltf {
    bytes: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
}

impl Gltf {
    /// Returns the number of the accessor.
    pub fn floats<const N: usize>(&mut self, rows: impl IntoIterator<Item = [f32; N]>) -> usize {
        let rows = Vec::from_iter(rows);
        let extreme = |pick: fn(f32, f32) -> f32| {
            Vec::from_iter((0..N).map(|column| rows.iter().map(|row| row[column]).reduce(pick)))
        };
        let kind = match N {
            1 => "SCALAR".into(),
            16 => "MAT4".into(),
            _ => format!("VEC{N}"),
        };
        let (min, max) = (extreme(f32::min), extreme(f32::max));
        let accessor =
            json!({"componentType": 5126, "type": kind, "count": rows.len(), "min": min, "max": max});
        self.add(accessor, rows.as_flattened().iter().flat_map(|it| it.to_le_bytes()))
    }

    pub fn vectors(&mut self, vectors: impl IntoIterator<Item = Vec3>) -> usize {
        self.floats(vectors.into_iter().map(|it| it.to_array()))
    }

    pub fn joints(&mut self, rows: &[[u8; 4]]) -> usize {
        self.add(json!({"componentType": 5121, "type": "VEC4", "count": rows.len()}), rows.concat())
    }

    fn add(&mut self, mut accessor: Value, bytes: impl IntoIterator<Item = u8>) -> usize {
        let start = self.bytes.len();
        self.bytes.extend(bytes);
        accessor["bufferView"] = self.views.len().into();
        self.views.push(json!({"buffer": 0, "byteOffset": start, "byteLength": self.bytes.len() - start}));
        self.accessors.push(accessor);
        self.accessors.len() - 1
    }

    /// `document` has all the rest. Its scene is the nodes that are nobody's children.
    pub fn save(self, mut document: Value, path: &Path) -> PathBuf {
        let nodes = document["nodes"].as_array().unwrap();
        let children = Vec::from_iter(nodes.iter().filter_map(|it| it["children"].as_array()).flatten());
        let roots = Vec::from_iter((0..nodes.len()).filter(|&it| !children.contains(&&json!(it))));
        let data = base64::engine::general_purpose::STANDARD.encode(&self.bytes);
        let uri = format!("data:application/octet-stream;base64,{data}");
        document["asset"] = json!({"version": "2.0"});
        document["scenes"] = json!([{"nodes": roots}]);
        document["buffers"] = json!([{"byteLength": self.bytes.len(), "uri": uri}]);
        (document["bufferViews"], document["accessors"]) = (self.views.into(), self.accessors.into());
        std::fs::write(path, document.to_string()).unwrap();
        path.into()
    }
}

/// Two triangles that face +Z.
pub fn square(center: Vec3, half: f32) -> [Vec3; 6] {
    let corners = [[-1., -1.], [1., -1.], [1., 1.], [-1., -1.], [1., 1.], [-1., 1.]];
    corners.map(|[x, y]| center + half * Vec3::new(x, y, 0.0))
}
