//! JSON, GLB chunks, URIs and versions, in every form that the specification allows.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::json;

use super::Gltf;
use crate::import::tests::Folder;

/// The square as text, with its data in a URI.
fn embedded() -> String {
    let gltf = Gltf::square();
    gltf.text(&format!("data:application/gltf-buffer;base64,{}", STANDARD.encode(&gltf.bin)))
}

/// Each chunk is padded as the format asks.
fn glb(chunks: &[(&[u8; 4], &[u8])]) -> Vec<u8> {
    let mut bytes = b"glTF\x02\0\0\0\0\0\0\0".to_vec();
    for &(kind, data) in chunks {
        let length = data.len().next_multiple_of(4);
        bytes.extend([&(length as u32).to_le_bytes(), kind, data].concat());
        bytes.extend(vec![if kind == b"JSON" { b' ' } else { 0 }; length - data.len()]);
    }
    let length = bytes.len() as u32;
    bytes[8..12].copy_from_slice(&length.to_le_bytes());
    bytes
}

#[test]
fn data_may_be_in_a_chunk_a_uri_or_a_file_but_not_on_a_network() {
    let (gltf, folder) = (Gltf::square(), Folder::new());
    folder.write("my data.bin", &gltf.bin);
    let embedded = format!("data:application/octet-stream;base64,{}", STANDARD.encode(&gltf.bin));
    assert_eq!(folder.load("a.gltf", gltf.text(&embedded)).area(), 1.0);
    assert_eq!(folder.load("a.gltf", format!("\u{feff}{}", gltf.text("My%20Data.bin"))).area(), 1.0);
    assert_eq!(folder.load("download", gltf.glb()).area(), 1.0);
    let message = folder.error("a.gltf", gltf.text("gone.bin"));
    assert!(message.ends_with("accessors[0]: buffers[0]: gone.bin: no such file"), "{message}");
    let message = folder.error("a.gltf", gltf.text("https://example.invalid/a.bin"));
    assert!(message.contains("\"https://example.invalid/a.bin\" is a network address"), "{message}");
}

#[test]
fn a_name_may_be_escaped_for_json_or_for_a_uri_or_not_at_all() {
    let (gltf, folder) = (Gltf::square(), Folder::new());
    folder.write("è #1.bin", &gltf.bin);
    for uri in ["è%20%231.bin", r"\u00E8%20%231.bin", "%C3%A8%20%231.bin", "./è #1.bin"] {
        assert_eq!(folder.load("a.gltf", gltf.text("URI").replace("URI", uri)).area(), 1.0, "{uri}");
    }
}

#[test]
fn every_spelling_of_the_json_gives_the_same_model() {
    let spellings = [
        (r#""count":4"#, r#""count":4.0"#),
        (r#""count":4"#, r#""count":0.4E+1"#),
        (r#""mesh":0"#, r#""mesh":-0.0"#),
        (r#""mode":5"#, r#""mode":5e0"#),
        (r#""componentType":5126"#, r#""componentType":5.126e3"#),
        (r#""mode":5"#, r#""mode":0,"mode":5"#),
        (r#""mesh":0"#, r#""\u006desh":0"#),
        (r#""mesh":0"#, r#""mesh":0,"name":"half \ud83d","extras":[1e999,null],"ofALaterVersion":{}"#),
        (r#""POSITION":0"#, r#""POSITION":0,"_TEMPERATURE":0"#),
    ];
    for (plain, other) in spellings {
        assert!(embedded().contains(plain), "{plain}");
        let loaded = Folder::new().load("a.gltf", embedded().replace(plain, other));
        assert_eq!((loaded.area(), loaded.warnings.len()), (1.0, 0), "{other}");
    }
    let message = Folder::new().error("a.gltf", embedded().replace(r#""count":4"#, r#""count":4.5"#));
    assert!(
        message.starts_with("a.gltf: meshes[0].primitives[0]: accessors[0] is not valid glTF: "),
        "{message}"
    );
}

#[test]
fn chunks_of_unknown_types_are_ignored_but_json_comes_first() {
    let (mut gltf, folder, alone) = (Gltf::square(), Folder::new(), embedded());
    gltf.json["buffers"] = json!([{"byteLength": gltf.bin.len()}]);
    let text = gltf.json.to_string();
    let (json, bin, other) = ((b"JSON", text.as_bytes()), (b"BIN\0", &gltf.bin[..]), (b"XTRA", &[7; 5][..]));
    for chunks in [&[json, bin, other][..], &[json, other, bin], &[(b"JSON", alone.as_bytes()), other]] {
        assert_eq!(folder.load("a.glb", glb(chunks)).area(), 1.0);
    }
    assert!(folder.error("a.glb", glb(&[json, other])).ends_with("buffers[0]: has no URI, and no GLB chunk"));
    assert!(folder.error("a.glb", glb(&[bin, json])).ends_with("it does not start with a JSON chunk"));
}

#[test]
fn a_later_minor_version_is_read_unless_it_says_that_it_cannot_be() {
    let mut gltf = Gltf::square();
    for asset in [json!({"version": "2.1"}), json!({"version": "2.1", "minVersion": "2.0"})] {
        gltf.json["asset"] = asset;
        assert_eq!(gltf.load().area(), 1.0);
    }
    gltf.json["asset"] = json!({"version": "2.1", "minVersion": "2.1"});
    assert_eq!(gltf.error(), "a.glb: needs a reader of glTF 2.1 (asset.minVersion); Glowworm reads 2.0");
}

#[test]
fn a_required_extension_that_is_read_opens_with_no_warning() {
    let mut gltf = Gltf::square();
    gltf.json["extensionsRequired"] = json!(["KHR_materials_clearcoat"]);
    let loaded = gltf.load();
    assert_eq!((loaded.area(), loaded.warnings.len()), (1.0, 0));
}

#[test]
fn a_buffer_or_picture_that_nothing_drawn_uses_may_be_missing() {
    let unused = r#""images":[{"uri":"gone.png"}],"textures":[{"source":0}],"meshes":"#;
    let text = embedded().replace(r#""meshes":"#, unused);
    let mut json: serde_json::Value = text.parse().unwrap();
    json["buffers"].as_array_mut().unwrap().push(json!({"uri": "gone.bin", "byteLength": 8}));
    json["materials"] = json!([{"emissiveTexture": {"index": 0}}]);
    let loaded = Folder::new().load("a.gltf", json.to_string());
    assert_eq!((loaded.area(), loaded.warnings.len()), (1.0, 0));
}
