//! Containers, accessors and materials.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use glam::{Vec2, Vec3};
use serde_json::{Value, json};

use super::{Folder, png};
use crate::import::Loaded;
use crate::scene::{AlphaMode, BackFaces, Filter, Material, UvSet, Wrap};

pub const FLOAT: u32 = 5126;

/// A file under construction. It starts as a unit square in a strip, facing +Z.
pub struct Gltf {
    pub json: Value,
    bin: Vec<u8>,
}

impl Gltf {
    pub fn square() -> Self {
        let json = json!({
            "asset": {"version": "2.0"}, "accessors": [], "bufferViews": [],
            "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
            "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "mode": 5}]}],
        });
        let mut gltf = Self { json, bin: Vec::new() };
        gltf.accessor("VEC3", FLOAT, &[[0_f32, 0., 0.], [1., 0., 0.], [0., 1., 0.], [1., 1., 0.]]);
        gltf
    }

    fn view<T: bytemuck::Pod>(&mut self, data: &[T]) -> usize {
        let views = self.json["bufferViews"].as_array_mut().unwrap();
        views.push(json!({"buffer": 0, "byteOffset": self.bin.len(), "byteLength": size_of_val(data)}));
        self.bin.extend(bytemuck::cast_slice::<T, u8>(data));
        views.len() - 1
    }

    pub fn accessor<T: bytemuck::Pod>(&mut self, kind: &str, component: u32, data: &[T]) -> usize {
        let view = self.view(data);
        let accessors = self.json["accessors"].as_array_mut().unwrap();
        accessors
            .push(json!({"bufferView": view, "type": kind, "componentType": component, "count": data.len()}));
        accessors.len() - 1
    }

    pub fn primitive(&mut self) -> &mut Value {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    fn text(&self, uri: &str) -> String {
        let mut json = self.json.clone();
        json["buffers"] = json!([{"uri": uri, "byteLength": self.bin.len()}]);
        json.to_string()
    }

    pub fn glb(&self) -> Vec<u8> {
        let mut json = self.json.clone();
        json["buffers"] = json!([{"byteLength": self.bin.len()}]);
        let (json, length) = (json.to_string().into_bytes(), |bytes: usize| (bytes as u32).to_le_bytes());
        let header =
            [*b"glTF", length(2), length(28 + json.len() + self.bin.len()), length(json.len()), *b"JSON"];
        [header.as_flattened(), &json, &length(self.bin.len()), b"BIN\0", &self.bin].concat()
    }

    pub fn load(&self) -> Loaded {
        Folder::new().load("a.glb", self.glb())
    }

    pub fn error(&self) -> String {
        Folder::new().error("a.glb", self.glb())
    }

    /// With `picture` as texture 0.
    pub fn material(mut self, material: Value, picture: &[[u8; 4]]) -> Material {
        self.json["images"] = json!([{"bufferView": self.view(&png(picture))}]);
        self.json["samplers"] = json!([{"wrapS": 33071, "wrapT": 33648, "magFilter": 9728}]);
        self.json["textures"] = json!([{"source": 0, "sampler": 0}]);
        self.json["materials"] = json!([material]);
        self.primitive()["material"] = json!(0);
        self.load().materials()[0].clone()
    }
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
fn strips_and_fans_face_one_way_and_lines_are_skipped() {
    let mut fan = Gltf::square();
    fan.primitive()["indices"] = fan.accessor("SCALAR", 5121, &[0_u8, 1, 3, 2]).into();
    fan.primitive()["mode"] = json!(6);
    for loaded in [Gltf::square().load(), fan.load()] {
        assert_eq!((loaded.area(), loaded.mesh(0).vertices.len()), (1.0, 4));
        assert!(loaded.mesh(0).corners().all(|[a, b, c]| (b - a).cross(c - a) == Vec3::Z));
        assert!(loaded.mesh(0).vertices.iter().all(|vertex| vertex.normal == Vec3::Z));
    }
    fan.primitive()["mode"] = json!(1);
    assert!(fan.load().warnings[0].ends_with("lines and points are not drawn (1 skipped)"));
}

#[test]
fn accessors_may_be_quantised_interleaved_and_sparse() {
    let mut gltf = Gltf::square();
    gltf.json["extensionsRequired"] = json!(["KHR_mesh_quantization"]);
    let padded = [[0_i16, 0, 0, 9], [32767, 0, 0, 9], [0, 32767, 0, 9], [0, 0, 0, 9]];
    let positions = gltf.accessor("VEC3", 5122, &padded);
    gltf.json["bufferViews"][1]["byteStride"] = json!(8);
    gltf.json["accessors"][positions]["normalized"] = json!(true);
    gltf.json["accessors"][positions]["sparse"] = json!({
        "count": 1,
        "indices": {"bufferView": gltf.view(&[3_u16]), "componentType": 5123},
        "values": {"bufferView": gltf.view(&[32767_i16, 32767, -32768])},
    });
    let colors = gltf.accessor("VEC3", 5121, &[[255_u8, 0, 51]; 4]);
    gltf.primitive()["attributes"] = json!({"POSITION": positions, "COLOR_0": colors});
    let loaded = gltf.load();
    assert_eq!(loaded.mesh(0).corners().nth(1).unwrap(), [Vec3::X, Vec3::new(1.0, 1.0, -1.0), Vec3::Y]);
    assert_eq!(loaded.mesh(0).vertices[0].color, [65535, 0, 13107, 65535]);
}

#[test]
fn faults_are_named_by_their_place() {
    let cases = [
        ("/asset/version", json!("1.0"), "is glTF 1.0; only version 2 is read"),
        ("/extensionsRequired", json!(["EXT_mesh_wavelets"]), "requires EXT_mesh_wavelets"),
        ("/nodes/0", json!({"mesh": 3}), "meshes[3] is referred to, but does not exist"),
        ("/nodes/0", json!({"children": [0]}), "nodes[0] has two parents, or is its own ancestor"),
        (
            "/accessors/0/count",
            json!(5),
            "meshes[0].primitives[0]: accessors[0]: runs past the end of bufferViews[0]",
        ),
        (
            "/accessors/0/count",
            json!(1_u64 << 40),
            "has 1099511627774 triangles up to meshes[0].primitives[0]; the limit",
        ),
        ("/bufferViews/0/byteLength", json!(49), "bufferViews[0] ends at byte 49, but buffers[0] has 48"),
    ];
    for (pointer, value, expected) in cases {
        let mut gltf = Gltf::square();
        gltf.json["extensionsRequired"] = json!([]);
        *gltf.json.pointer_mut(pointer).unwrap() = value;
        assert!(gltf.error().starts_with("a.glb: ") && gltf.error().contains(expected), "{}", gltf.error());
    }
}

#[test]
fn metallic_roughness_follows_the_documented_rule() {
    let of = |metallic: f32, roughness: f32| {
        let pbr = json!({"baseColorFactor": [1, 0.5, 0, 0.5], "metallicFactor": metallic, "roughnessFactor": roughness});
        let material = Gltf::square().material(json!({"pbrMetallicRoughness": pbr}), &[[0; 4]]);
        assert_eq!((material.opacity, material.back_faces), (1.0, BackFaces::Hidden));
        (material.diffuse, material.specular, material.shininess)
    };
    let base = Vec3::new(1.0, 0.5, 0.0);
    assert_eq!(of(0.0, 0.5), (base, Vec3::splat(0.16), 7.5));
    assert_eq!(of(1.0, 0.0), (base / 2.0, base, 1000.0));
    assert_eq!(of(1.0, 1.0), (base, base / 4.0, 1.0));
}

#[test]
fn a_metallic_roughness_map_becomes_a_specular_map() {
    let pbr = json!({"baseColorFactor": [1, 0, 0, 1], "metallicRoughnessTexture": {"index": 0}});
    let smooth_metal_then_matt = [[0, 0, 255, 255], [0, 255, 0, 255]];
    let material = Gltf::square().material(json!({"pbrMetallicRoughness": pbr}), &smooth_metal_then_matt);
    // 0.04 / 4 is 25 of 255 in sRGB.
    assert_eq!(
        material.specular_texture.unwrap().texture.pixels.as_raw(),
        &[255, 0, 0, 255, 25, 25, 25, 255]
    );
}

#[test]
fn samplers_transforms_and_alpha_are_kept() {
    let transform =
        json!({"offset": [0.5, 0], "rotation": std::f32::consts::FRAC_PI_2, "scale": [2, 1], "texCoord": 1});
    let map = json!({"index": 0, "extensions": {"KHR_texture_transform": transform}});
    let json = json!({
        "pbrMetallicRoughness": {"baseColorTexture": map}, "normalTexture": map,
        "alphaMode": "MASK", "alphaCutoff": 0.25, "doubleSided": true, "extensions": {"KHR_materials_unlit": {}},
    });
    let material = Gltf::square().material(json, &[[9; 4]]);
    assert_eq!((material.alpha_mode, material.back_faces), (AlphaMode::Cutout(0.25), BackFaces::Flipped));
    assert!(material.unlit && material.texture == material.normal_texture);
    let map = material.texture.unwrap();
    assert_eq!((map.sampling.wrap, map.sampling.filter), ([Wrap::Clamp, Wrap::Mirror], Filter::Nearest));
    // A quarter turn anticlockwise takes the picture's right to its top.
    assert!(map.transform.transform_point2(Vec2::X).abs_diff_eq(Vec2::new(0.5, -2.0), 1e-6));
    assert_eq!(map.uv_set, UvSet::Second);
}
