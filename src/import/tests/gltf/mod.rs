//! glTF files that are made up for a test, and their accessors and materials.

mod compressed;
mod container;
mod luminaires;
mod rigs;
mod scene;
mod slips;

use glam::{Vec2, Vec3};
use serde_json::{Value, json};

use super::{Folder, png};
use crate::import::Loaded;
use crate::scene::{AlphaMode, BackFaces, Filter, Material, Shading, Topology, UvSet, Wrap};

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
fn strips_and_fans_face_one_way() {
    let mut fan = Gltf::square();
    fan.primitive()["indices"] = fan.accessor("SCALAR", 5121, &[0_u8, 1, 3, 2]).into();
    fan.primitive()["mode"] = json!(6);
    for loaded in [Gltf::square().load(), fan.load()] {
        assert_eq!((loaded.area(), loaded.mesh(0).vertices.len()), (1.0, 4));
        assert!(loaded.mesh(0).corners().all(|[a, b, c]| (b - a).cross(c - a) == Vec3::Z));
        assert!(loaded.mesh(0).vertices.iter().all(|vertex| vertex.normal == Vec3::Z));
    }
}

#[test]
fn points_and_every_kind_of_line_are_kept() {
    let cases: [(u32, Topology, &[usize]); 4] = [
        (0, Topology::Points, &[0, 1, 2, 3]),
        (1, Topology::Lines, &[0, 1, 2, 3]),
        (2, Topology::Lines, &[0, 1, 1, 2, 2, 3, 3, 0]),
        (3, Topology::Lines, &[0, 1, 1, 2, 2, 3]),
    ];
    for (mode, topology, corners) in cases {
        let mut gltf = Gltf::square();
        gltf.primitive()["mode"] = mode.into();
        let loaded = gltf.load();
        let drawn = Vec::from_iter(loaded.mesh(0).drawn_positions().map(|it| (it.x + 2.0 * it.y) as usize));
        assert_eq!((loaded.mesh(0).topology, &drawn[..], loaded.warnings.len()), (topology, corners, 0));
    }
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
        ("/accessors/0/count", json!("many"), "accessors[0] is not valid glTF: invalid type"),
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

#[test]
fn under_phong_transmission_clears_glass_but_not_metal() {
    let opacity = |metallic: u8| {
        let extensions = json!({"KHR_materials_transmission": {"transmissionFactor": 1}});
        let json = json!({"pbrMetallicRoughness": {"metallicFactor": metallic}, "extensions": extensions});
        Gltf::square().material(json, &[[9; 4]]).opacity
    };
    assert_eq!([0, 1].map(opacity), [0.25, 1.0]);
}

#[test]
fn glass_keeps_the_holes_of_its_mask() {
    let json = json!({
        "pbrMetallicRoughness": {"baseColorTexture": {"index": 0}, "metallicFactor": 0},
        "alphaMode": "MASK", "extensions": {"KHR_materials_transmission": {"transmissionFactor": 1}},
    });
    let material = Gltf::square().material(json, &[[9, 9, 9, 0], [9, 9, 9, 255]]).under(Shading::Physical);
    assert_eq!(
        (material.alpha_mode, material.opacity, material.is_glass()),
        (AlphaMode::Cutout(0.5), 1.0, true)
    );
}
