use std::fmt::Write;

use glam::Vec3;

use super::{BLUE, Folder, RED, TRIANGLE, png};
use crate::import::{LoadOptions, load};
use crate::scene::{AlphaMode, Material, Topology, UpAxis};

/// The material of a triangle whose library is `newmtl m` and then `mtl`.
fn material(folder: &Folder, mtl: impl AsRef<[u8]>) -> (Material, Vec<String>) {
    folder.write("a.mtl", [b"newmtl m\n", mtl.as_ref()].concat());
    let loaded = folder.load("a.obj", format!("mtllib a.mtl\n{TRIANGLE}usemtl m\nf 1/1 2/2 3/3"));
    (loaded.materials()[0].clone(), loaded.warnings.iter().map(|warning| folder.local(warning)).collect())
}

#[test]
fn errors_name_the_line_and_quote_it() {
    let cases = [
        ("f 1 2 4", "a.obj:7: there is no vertex 4; they are numbered from 1 to 3: `f 1 2 4`"),
        ("f 1 2 -4", "a.obj:7: there is no vertex -4; they are numbered from 1 to 3: `f 1 2 -4`"),
        ("f 0 1 2", "a.obj:7: there is no vertex 0; they are numbered from 1 to 3: `f 0 1 2`"),
        ("f 1 \\\n2 3\nf 1 2 x", "a.obj:9: a face's corners must be whole numbers: `f 1 2 x`"),
        ("f 1 2 3\r\n\r\nv 1 2", "a.obj:9: a vertex needs three numbers: `v 1 2`"),
    ];
    for (text, expected) in cases {
        assert_eq!(Folder::new().error("a.obj", format!("{TRIANGLE}{text}")), expected);
    }
    let huge = format!("{TRIANGLE}f{}", " 1".repeat(70_000));
    assert_eq!(
        Folder::new().error("a.obj", huge),
        "a.obj:7: has 70000 corners in one face; the limit is 65536"
    );
}

#[test]
fn bad_normals_and_vertices_cost_only_their_faces() {
    let loaded =
        Folder::new().load("a.obj", format!("{TRIANGLE}v nan 0 0\nvn 1 0 0\nf 1//9 2//9 3//9\nf 1 2 4"));
    assert_eq!((loaded.area(), loaded.mesh(0).vertices[0].normal, loaded.warnings.len()), (0.5, Vec3::Z, 2));
}

#[test]
fn points_and_lines_keep_their_colours_and_are_drawn_only_where_there_are_no_faces() {
    const VERTICES: &str = "v 0 0 0 1 0 0\nv 1 0 0 0 0 1\nv 0 1 0 1 0 0\n";
    let loose = Folder::new().load("a.obj", format!("{VERTICES}p 2 -1\nl 1 2"));
    assert_eq!([0, 1].map(|part| loose.mesh(part).topology), [Topology::Lines, Topology::Points]);
    assert_eq!([loose.colors(0), loose.colors(1)], [[RED, BLUE], [BLUE, RED]]);
    assert_eq!(loose.materials()[0].diffuse, Vec3::ONE);

    let solid = Folder::new().load("a.obj", format!("{VERTICES}p 2 -1\nl 1 2\nf 1 2 3"));
    assert_eq!((solid.scene.objects[0].model.parts.len(), solid.area()), (1, 0.5));
    solid.warns_only("lines and points are not drawn beside faces (2 skipped)");
    Folder::new().load("a.obj", TRIANGLE).warns_only("no faces, so it may be cut short");
}

#[test]
fn a_file_of_many_batches_is_one_smooth_surface_in_any_order() {
    const SIDE: usize = 140;
    let (mut vertices, mut faces) = (String::new(), String::new());
    for i in 0..SIDE * SIDE {
        let (x, y) = (i % SIDE, i / SIDE);
        writeln!(vertices, "v {x} {y} 0\nvt {x} {y}").unwrap();
        if x > 0 && y > 0 {
            writeln!(faces, "f {0}/{0} {1}/{1} {2}/{2} {3}/{3}", i - SIDE, i - SIDE + 1, i + 1, i).unwrap();
        }
    }
    for text in [format!("{vertices}{faces}"), format!("{faces}{vertices}")] {
        let loaded = Folder::new().load("a.obj", text);
        assert_eq!((loaded.area(), loaded.mesh(0).vertices.len()), (139.0 * 139.0, SIDE * SIDE));
        let is_right = |v: &crate::scene::Vertex| v.uv[0].to_array() == [v.position.x, 1.0 - v.position.y];
        assert!(loaded.mesh(0).vertices.iter().all(is_right));
    }
}

#[test]
fn a_fold_is_smooth_if_its_group_says_so_or_no_group_does_and_it_is_gentle() {
    let normal_on_fold = |smoothing: &str, rise: f32| {
        let text = format!("v 0 0 0\nv 0 1 0\nv 1 0 {rise}\nv -1 0 {rise}\n{smoothing}\nf 1 3 2\nf 1 2 4");
        Folder::new().load("a.obj", text).mesh(0).vertices[0].normal
    };
    assert!(normal_on_fold("s 1", 1.0).abs_diff_eq(Vec3::Z, 1e-6));
    assert!(normal_on_fold("", 0.2).abs_diff_eq(Vec3::Z, 1e-6));
    assert!(normal_on_fold("", 1.0).abs_diff_eq(Vec3::new(-1.0, 0.0, 1.0).normalize(), 1e-6));
    assert!(normal_on_fold("s off", 0.2).abs_diff_eq(Vec3::new(-0.2, 0.0, 1.0).normalize(), 1e-6));
}

#[test]
fn a_face_is_rewound_to_agree_with_its_normals() {
    let loaded = Folder::new().load("a.obj", format!("{TRIANGLE}vn 0 0 -1\nf 1//1 2//1 3//1"));
    let [a, b, c] = loaded.mesh(0).corners().next().unwrap();
    assert_eq!((b - a).cross(c - a), Vec3::NEG_Z);
}

#[test]
fn a_z_up_model_is_stood_upright_and_a_cancelled_load_fails() {
    let folder = Folder::new();
    let path = folder.write("no extension", "v 0 0 0\nv 1 0 0\nv 0 2 3\nf 1 2 3");
    let options = LoadOptions { up: UpAxis::Z, ..LoadOptions::default() };
    let bounds = load(&path, &options).unwrap().scene.bounds().unwrap();
    assert_eq!((bounds.min, bounds.max), (Vec3::new(0.0, 0.0, -2.0), Vec3::new(1.0, 3.0, 0.0)));
    options.progress.cancel();
    assert_eq!(load(&path, &options).unwrap_err().to_string(), "loading was cancelled");
}

#[test]
fn textures_are_found_wherever_exporters_and_downloads_leave_them() {
    let cases: [(&[u8], &str); 8] = [
        (br"C:\Users\user\Desktop\Wood.PNG", "wood.png"),
        (b"/home/user/project/art/wood.png", "Art/wood.png"),
        (br"..\..\wood.png", "Textures/wood.png"),
        (b"\"old wood.png\"", "old_wood.png"),
        (b"file:///D:/old%20wood.png", "old wood.png"),
        (b"ch\xEAne.png", "chêne.png"),
        (b"\xE4\xF3\xE1.png", "дуб.png"),
        (b"\x95\x5C.png", "表.png"),
    ];
    for (name, file) in cases {
        let folder = Folder::new();
        let path = folder.write(file, png(&[[1, 2, 3, 255]]));
        let (material, warnings) = material(&folder, [b"Kd 0 0 0\nKa 0 0 0\nmap_Kd ", name].concat());
        assert!(warnings.is_empty() && path.is_file(), "{warnings:?}");
        assert_eq!(material.texture.unwrap().texture.pixels[(0, 0)].0, [1, 2, 3, 255]);
        assert_eq!((material.diffuse, material.ambient), (Vec3::ONE, Vec3::ONE));
    }
}

#[test]
fn a_missing_texture_is_one_warning_and_keeps_its_name() {
    let (material, warnings) =
        material(&Folder::new(), "Kd 0 0 0\nmap_Kd gone.png\nmap_Ke gone.png\nbump gone.png");
    assert_eq!(warnings, ["gone.png: no such file; drawn without this texture"]);
    assert_eq!((material.diffuse, material.emissive), (Vec3::splat(0.8), Vec3::ZERO));
    assert_eq!(
        (material.texture.unwrap().texture.name.as_str(), material.normal_texture),
        ("gone.png", None)
    );
}

#[test]
fn materials_with_no_library_are_one_warning() {
    let loaded = Folder::new().load("a.obj", format!("{TRIANGLE}usemtl a\nf 1 2 3\nusemtl b\nf 3 2 1"));
    assert_eq!((loaded.materials().len(), loaded.warnings.len()), (2, 1));
}

#[test]
fn a_disc_of_very_many_triangles_gets_its_tangents() {
    const CORNERS: usize = 20_000;
    let (folder, mut text) = (Folder::new(), String::from("mtllib a.mtl\nusemtl m\n"));
    for corner in 0..CORNERS {
        let (y, x) = (corner as f32 / CORNERS as f32 * std::f32::consts::TAU).sin_cos();
        writeln!(text, "v {x} {y} 0\nvt {x} {y}\nf 1/1 1/1 -1/-1").unwrap();
    }
    (0..CORNERS - 2)
        .for_each(|corner| writeln!(text, "f 1/1 {0}/{0} {1}/{1}", corner + 2, corner + 3).unwrap());
    folder.write("a.mtl", "newmtl m\nnorm n.png");
    folder.write("n.png", png(&[[128, 128, 255, 255]]));
    let loaded = folder.load("a.obj", text);
    let mesh = loaded.mesh(0);
    let far_side = mesh.triangles[CORNERS + CORNERS / 2].map(|index| mesh.vertices[index as usize].tangent);
    assert!(far_side.iter().all(|tangent| tangent[0] > 32_700 && tangent[3] > 0), "{far_side:?}");
}

#[test]
fn a_malformed_statement_costs_only_itself() {
    let (material, warnings) =
        material(&Folder::new(), "Ka 0.1 0.2 0.3\nKd spectral a.rfl\nKS 0.5\nNs 9\nd 0.5\nTr 0.9");
    assert_eq!(warnings, ["a.mtl:3: `Kd spectral a.rfl` is not understood, and is skipped"]);
    assert_eq!((material.ambient, material.specular), (Vec3::new(0.1, 0.2, 0.3), Vec3::splat(0.5)));
    assert_eq!((material.shininess, material.opacity), (9.0, 0.5));
}

#[test]
fn masks_are_cut_out_and_graded_opacity_is_blended() {
    let folder = Folder::new();
    folder.write("mask.png", png(&[[0, 0, 0, 255], [255; 4]]));
    folder.write("fade.png", png(&[[100, 100, 100, 255], [200, 200, 200, 255]]));
    folder.write("leaf.png", png(&[[0, 90, 0, 0], [0, 90, 0, 255]]));
    let of = |mtl: &str| {
        let material = material(&folder, mtl).0;
        let alphas = material.opacity_texture.map(|map| [0, 1].map(|x| map.texture.pixels[(x, 0)][3]));
        (material.alpha_mode, alphas)
    };
    assert_eq!(of("map_d mask.png"), (AlphaMode::Cutout(0.5), Some([0, 255])));
    assert_eq!(of("map_d fade.png"), (AlphaMode::Blend, Some([100, 200])));
    assert_eq!(of("map_Kd leaf.png\nmap_d leaf.png"), (AlphaMode::Cutout(0.5), None));
    assert_eq!(of("map_Kd leaf.png"), (AlphaMode::Cutout(0.5), None));
    assert_eq!(of("map_Kd fade.png"), (AlphaMode::Ignored, None));
}
