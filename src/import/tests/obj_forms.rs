//! One file for each ordinary form of OBJ and MTL that a strict parser misreads.

use std::path::Path;

use glam::{Vec2, Vec3};

use super::RED;
use crate::import::Loaded;
use crate::scene::{Scene, Topology, Vertex, Wrap};

fn load(name: &str) -> Loaded {
    Scene::load(Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/import/obj-forms/{name}.obj")))
        .unwrap()
}

/// Half of the unit square, with no warning.
fn triangle(name: &str) -> Loaded {
    let loaded = load(name);
    assert_eq!((loaded.scene.triangle_count(), loaded.area()), (1, 0.5), "{name}");
    assert_eq!(loaded.scene.bounds().unwrap().max, Vec3::new(1.0, 1.0, 0.0), "{name}");
    assert_eq!(loaded.warnings, [""; 0], "{name}");
    loaded
}

fn colors(loaded: &Loaded) -> Vec<Vec3> {
    loaded.materials().iter().map(|material| material.diffuse).collect()
}

#[test]
fn plain_triangles() {
    let names = "bom_vertex bom_comment latin1_obj utf16 cr_only continuation comment_f comment_v1 decimal_comma \
        usemtl_empty vt_three negative_index trailing_slash v_w trailing_group no_normals msvc_nan_normal \
        colour_partial_late";
    for name in names.split(' ') {
        let loaded = triangle(name);
        assert_eq!((colors(&loaded), loaded.scene.objects[0].model.parts.len()), (vec![Vec3::splat(0.8)], 1));
        assert!(loaded.mesh(0).vertices.iter().all(|vertex| vertex.normal == Vec3::Z), "{name}");
        assert!(!loaded.mesh(0).has_colors, "{name}");
    }
}

#[test]
fn red_triangles() {
    let names = "control bom_mtllib latin1_mtl crlf comment_usemtl decimal_comma_mtl mtllib_spaces mtllib_quoted \
        mtllib_after_usemtl mtllib_tab mtllib_backslash usemtl_indented map_empty";
    for name in names.split(' ') {
        let loaded = triangle(name);
        assert_eq!((colors(&loaded), &loaded.materials()[0].texture), (vec![Vec3::X], &None), "{name}");
    }
}

#[test]
fn textured_triangles() {
    let cases = [
        ("comment_map", "obj-forms/tex.png"),
        ("hash_in_name", "tex#1.png"),
        ("mtllib_subdir", "maps/only_here.png"),
        ("map_backslash", "maps/tex.png"),
        ("map_case", "obj-forms/tex.png"),
        ("map_spaces", "my tex.png"),
        ("map_options", "obj-forms/tex.png"),
        ("lowercase", "obj-forms/tex.png"),
    ];
    for (name, file) in cases {
        let loaded = triangle(name);
        let path = loaded.materials()[0].texture.as_ref().unwrap().texture.path.as_ref().unwrap();
        assert!(Path::new(&path.to_str().unwrap().to_lowercase()).ends_with(file), "{name}: {path:?}");
        assert_eq!(colors(&loaded), [Vec3::X], "{name}");
    }
    assert_eq!(load("hash_in_name").materials()[0].name, "Material #25");
}

#[test]
fn several_and_missing_libraries() {
    let grey = Vec3::splat(0.8);
    let cases = [
        ("mtllib_two_one_line", vec![Vec3::X, Vec3::Z], 0),
        ("mtllib_two_lines", vec![Vec3::X, Vec3::Z], 0),
        ("mtllib_one_missing", vec![Vec3::X, grey], 1),
        ("mtllib_missing", vec![grey], 1),
    ];
    for (name, expected, warnings) in cases {
        let loaded = load(name);
        assert_eq!((colors(&loaded), loaded.warnings.len()), (expected, warnings), "{name}");
        assert!(loaded.warnings.iter().all(|warning| warning.contains("\"gone.mtl\" was not found")));
    }
}

#[test]
fn maps_and_their_options() {
    let loaded = triangle("map_options");
    let (material, map) = (&loaded.materials()[0], loaded.materials()[0].texture.as_ref().unwrap());
    // OBJ's (0.25, 0.25) goes to (1, 0.5), and both have v flipped.
    assert_eq!(map.transform.transform_point2(Vec2::new(0.25, 0.75)), Vec2::new(1.0, 0.5));
    assert_eq!((map.sampling.wrap, material.normal_scale), ([Wrap::Clamp; 2], 0.5));

    let loaded = triangle("map_norm");
    let material = &loaded.materials()[0];
    assert!(material.normal_texture.is_some() && material.emissive_texture.is_some());
    assert_eq!((material.emissive, loaded.mesh(0).vertices[0].tangent), (Vec3::ONE, [32767, 0, 0, 32767]));
}

#[test]
fn opacity_and_colour_forms() {
    for (name, opacity) in [("tr_only", 0.75), ("tr_one", 1.0), ("d_halo", 0.5)] {
        assert_eq!(triangle(name).materials()[0].opacity, opacity, "{name}");
    }
    assert_eq!(colors(&triangle("kd_single")), [Vec3::splat(0.5)]);
    // sRGB's red is (0.4124, 0.2126, 0.0193) in XYZ, and the file's colour is close to it.
    assert!(colors(&triangle("kd_xyz"))[0].abs_diff_eq(Vec3::X, 0.03));
}

#[test]
fn concave_faces() {
    assert_eq!((load("concave_quad").area(), load("concave_L").area()), (4.0, 3.0));
}

#[test]
fn smoothing_groups_and_mixed_faces() {
    let normals: Vec<_> = load("smoothing").mesh(0).vertices.iter().map(|vertex| vertex.normal).collect();
    assert_eq!(normals, [[Vec3::Z; 3], [Vec3::Y; 3]].concat());

    let loaded = load("mixed_faces");
    let uvs = loaded.mesh(0).triangles[1].map(|index| loaded.mesh(0).vertices[index as usize].uv[0]);
    assert_eq!((uvs, loaded.area()), ([Vec2::Y, Vec2::ONE, Vec2::ZERO], 1.0));
    assert!(loaded.mesh(0).vertices.iter().all(|vertex| vertex.normal == Vec3::Z));
}

#[test]
fn vertex_colours() {
    assert_eq!(triangle("colour_rgba").colors(0), [RED; 3]);
    assert_eq!(triangle("colour_255").colors(0), [RED; 3]);
    assert_eq!(load("colour_partial").colors(0), [[RED; 3], [Vertex::WHITE; 3]].concat());
}

#[test]
fn lines_and_points() {
    let (corner, [line, cloud]) = (Vec3::new(1.0, 1.0, 0.0), ["polyline", "points_only"].map(load));
    let drawn = |loaded: &Loaded| (loaded.mesh(0).topology, Vec::from_iter(loaded.mesh(0).drawn_positions()));
    assert_eq!(drawn(&line), (Topology::Lines, vec![Vec3::ZERO, Vec3::X, Vec3::X, corner, corner, Vec3::Y]));
    assert_eq!(drawn(&cloud), (Topology::Points, vec![Vec3::ZERO, Vec3::X, Vec3::Y]));
    assert!([line, cloud].iter().all(|it| it.scene.triangle_count() == 0 && it.warnings.is_empty()));
}
