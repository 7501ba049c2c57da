//! One mesh as a GLB file. Tangents are left out: reading makes the same ones again.

use glam::Vec3;
use serde_json::{Map, json};

use crate::scene::{Bounds, Mesh, Vertex};

const UNSIGNED_SHORT: u32 = 5123;
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;
const VERTEX_DATA: u32 = 34962;
const INDEX_DATA: u32 = 34963;

/// `None` beyond the format's 4 GiB.
pub(super) fn encode(mesh: &Mesh) -> Option<Vec<u8>> {
    let (mut data, mut views, mut accessors) = (Vec::new(), Vec::new(), Vec::new());
    let mut add = |bytes: Vec<u8>, kind: &str, component: u32| {
        let (count, target) = match kind {
            "SCALAR" => (3 * mesh.triangles.len(), INDEX_DATA),
            _ => (mesh.vertices.len(), VERTEX_DATA),
        };
        let (view, normalized) = (views.len(), component == UNSIGNED_SHORT);
        views.push(
            json!({"buffer": 0, "byteOffset": data.len(), "byteLength": bytes.len(), "target": target}),
        );
        accessors.push(
            json!({"bufferView": view, "type": kind, "componentType": component, "count": count, "normalized": normalized}),
        );
        data.extend(bytes);
        json!(view)
    };
    let vectors = |of: fn(&Vertex) -> Vec3| {
        mesh.vertices.iter().flat_map(|it| of(it).to_array()).flat_map(f32::to_le_bytes).collect()
    };
    let mut attributes = Map::new();
    attributes.insert("POSITION".into(), add(vectors(|vertex| vertex.position), "VEC3", FLOAT));
    attributes.insert("NORMAL".into(), add(vectors(|vertex| vertex.normal), "VEC3", FLOAT));
    if mesh.vertices.iter().any(|vertex| vertex.uv[0] != glam::Vec2::ZERO || vertex.tangent != [0; 4]) {
        let uvs = mesh.vertices.iter().flat_map(|vertex| vertex.uv[0].to_array()).flat_map(f32::to_le_bytes);
        attributes.insert("TEXCOORD_0".into(), add(uvs.collect(), "VEC2", FLOAT));
    }
    if mesh.has_colors {
        let colors = mesh.vertices.iter().flat_map(|vertex| vertex.color).flat_map(u16::to_le_bytes);
        attributes.insert("COLOR_0".into(), add(colors.collect(), "VEC4", UNSIGNED_SHORT));
    }
    let indices = mesh.triangles.as_flattened().iter().flat_map(|index| index.to_le_bytes());
    let indices = add(indices.collect(), "SCALAR", UNSIGNED_INT);
    let Bounds { min, max } = mesh.bounds;
    accessors[0]["min"] = json!(min.to_array());
    accessors[0]["max"] = json!(max.to_array());

    let grey = json!({"baseColorFactor": [0.8, 0.8, 0.8, 1], "metallicFactor": 0});
    let document = json!({
        "asset": {"version": "2.0", "generator": "Glowworm"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": attributes, "indices": indices, "material": 0}]}],
        "materials": [{"name": "default", "doubleSided": true, "pbrMetallicRoughness": grey}],
        "accessors": accessors,
        "bufferViews": views,
        "buffers": [{"byteLength": data.len()}],
    });
    let mut text = document.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');

    let word = |number: usize| u32::try_from(number).ok().map(u32::to_le_bytes);
    let header = [*b"glTF", word(2)?, word(28 + text.len() + data.len())?, word(text.len())?, *b"JSON"];
    Some([header.as_flattened(), &text, &word(data.len())?, b"BIN\0", &data].concat())
}
