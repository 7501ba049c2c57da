use glam::{Vec2, Vec3};

use super::{BLUE, Folder, RED, png};
use crate::import::Loaded;
use crate::scene::Topology;

const POSITIONS: &str = "property float x\nproperty float y\nproperty float z\n";
const FACES: &str = "property list uchar int vertex_indices\n";
const COLORS: &str = "property uchar red\nproperty uchar green\nproperty uchar blue\n";

/// The unit square's corners, each followed by `values` of `properties`, and then other elements.
fn square(properties: &str, values: [&str; 4], elements: &str, rest: &str) -> String {
    let corners = ["0 0 0", "1 0 0", "1 1 0", "0 1 0"].iter().zip(values);
    let corners: String = corners.map(|(corner, values)| format!("{corner} {values}\n")).collect();
    format!(
        "ply\nformat ascii 1.0\nelement vertex 4\n{POSITIONS}{properties}{elements}end_header\n{corners}{rest}"
    )
}

fn quad(properties: &str, values: [&str; 4]) -> String {
    square(properties, values, &format!("element face 1\n{FACES}"), "4 0 1 2 3\n")
}

fn load(bytes: impl AsRef<[u8]>) -> Loaded {
    let loaded = Folder::new().load("a.ply", bytes);
    assert_eq!(loaded.warnings, [""; 0]);
    loaded
}

#[test]
fn text_and_both_byte_orders_give_the_same_mesh() {
    let header = |format| {
        let vertex =
            "property short x\nproperty float32 y\nproperty double z\nproperty list char char skipped\n";
        let face = "element face 1\nproperty list ushort uint vertex_index\n";
        format!("ply\nformat {format} 1.0\nelement vertex 3\n{vertex}{COLORS}{face}end_header\n")
    };
    let binary = |format, is_big_endian: bool| {
        let mut fields: Vec<Vec<u8>> = Vec::new();
        // The little-endian body starts with a line feed.
        for (x, y, z) in [(10_i16, 0.5_f32, 0_f64), (-300, 0.5, 0.0), (10, 1.5, -0.25)] {
            fields.extend([x.to_le_bytes().into(), y.to_le_bytes().into(), z.to_le_bytes().into()]);
            fields.extend([1, 9, 255, 0, 0].map(|byte| vec![byte]));
        }
        fields.push(3_u16.to_le_bytes().into());
        fields.extend([0_u32, 1, 2].map(|index| index.to_le_bytes().into()));
        fields.iter_mut().filter(|_| is_big_endian).for_each(|field| field.reverse());
        [header(format).into_bytes(), fields.concat()].concat()
    };
    let text =
        header("ascii") + "10 .5 0 1 9 255 0 0\n-300 .5 0 0 255 0 0\n10 1.5 -.25 2 9 9 255 0 0\n3 0 1 2";
    for bytes in [text.into(), binary("binary_little_endian", false), binary("binary_big_endian", true)] {
        let loaded = Folder::new().load("no extension", bytes);
        let expected = [Vec3::new(10.0, 0.5, 0.0), Vec3::new(-300.0, 0.5, 0.0), Vec3::new(10.0, 1.5, -0.25)];
        assert_eq!(
            (Vec::from_iter(loaded.mesh(0).corners()), loaded.colors(0)),
            (vec![expected], vec![RED; 3])
        );
    }
}

#[test]
fn text_reads_the_same_however_it_was_saved() {
    let plain = quad(COLORS, ["255 0 0"; 4]).replace("1 1 0", "1.0 1.0 0.0");
    let wide = format!("\u{feff}{plain}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let changes = [
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("\n", " \t\n\n"),
        (" ", "\t "),
        ("red\n", "red\0\n"),
        ("1.0 1.0", "1,0 +1e0"),
        ("ply\n", "\u{feff}PLY\ncomment é\nobj_info x\nMade by hand\n"),
        (" 255", "\n255"),
    ];
    for bytes in changes.map(|(old, new)| plain.replace(old, new).into_bytes()).into_iter().chain([wide]) {
        let loaded = load(bytes);
        assert_eq!((loaded.area(), loaded.colors(0)), (1.0, vec![RED; 4]));
        assert!(loaded.mesh(0).vertices.iter().all(|vertex| vertex.normal == Vec3::Z));
    }
}

#[test]
fn colours_are_srgb_on_any_scale() {
    // 0.4 in sRGB is ((0.4 + 0.055) / 1.055)^2.4 = 0.13287, and a splat's colour is 0.5 + 0.28209 times its term.
    let cases = [
        ("uchar", ["red", "green", "blue"], "255 102 0"),
        ("int", ["diffuse_red", "diffuse_green", "diffuse_blue"], "255 102 0"),
        ("ushort", ["red", "green", "blue"], "65535 26214 0"),
        ("float", ["r", "g", "b"], "1 0.4 0"),
        ("float", ["red", "green", "blue"], "255 102 0"),
        ("float", ["f_dc_0", "f_dc_1", "f_dc_2"], "9 -0.354491 -9"),
    ];
    for (kind, names, values) in cases {
        let properties = names.map(|name| format!("property {kind} {name}\n")).concat();
        assert_eq!(
            load(quad(&properties, [values; 4])).colors(0),
            [[65535, 8708, 0, 65535]; 4],
            "{properties}"
        );
    }
}

#[test]
fn faces_may_have_the_colours() {
    let faces = format!("element face 2\n{FACES}{COLORS}");
    let loaded = load(square("", [""; 4], &faces, "3 0 1 2 255 0 0\n3 0 2 3 0 0 255"));
    assert_eq!(loaded.colors(0), [[RED; 3], [BLUE; 3]].concat());
}

#[test]
fn with_no_faces_it_is_a_cloud_in_its_own_colours() {
    let elements = format!("element face 0\n{FACES}element camera 1\nproperty float focal\n");
    let loaded = load(square(COLORS, ["255 0 0", "0 0 255", "255 0 0", "0 0 255"], &elements, "35"));
    assert_eq!((loaded.mesh(0).topology, loaded.colors(0)), (Topology::Points, vec![RED, BLUE, RED, BLUE]));
    assert_eq!((loaded.materials()[0].diffuse, loaded.scene.bounds().unwrap().max.y), (Vec3::ONE, 1.0));

    let loaded = Folder::new().load("a.ply", square("", [""; 4], "", "").replace("1 1 0", "nan nan nan"));
    assert_eq!(loaded.mesh(0).vertices.len(), 3);
    loaded.warns_only("points with a vertex that is NaN or beyond 1e12 are not drawn (1 skipped)");
}

#[test]
fn strips_face_one_way_and_edges_are_lines() {
    let elements = "element tristrips 1\nproperty list int int vertex_indices\n\
        element edge 1\nproperty int vertex1\nproperty int vertex2\n";
    let loaded = load(square("", [""; 4], elements, "8 0 1 3 2 -1 0 0 1\n1 3"));
    assert_eq!(Vec::from_iter(loaded.mesh(0).corners().map(|[a, b, c]| (b - a).cross(c - a))), [Vec3::Z; 2]);
    assert_eq!(loaded.mesh(1).topology, Topology::Lines);
    assert!(loaded.mesh(1).drawn_positions().eq([Vec3::X, Vec3::Y]));
}

#[test]
fn normals_and_a_texture_are_kept() {
    let (folder, floats) =
        (Folder::new(), ["nx", "ny", "nz", "s", "t"].map(|it| format!("property float {it}\n")));
    folder.write("my scan.png", png(&[[1, 2, 3, 255]]));
    let per_vertex = quad(&floats.concat(), ["0 3 4 0.5 0.25"; 4]);
    let faces = format!("element face 1\n{FACES}property list uchar float texcoord\n");
    let per_corner = square(&floats[..3].concat(), ["0 3 4"; 4], &faces, "3 0 1 2 6 0.5 0.25 1 0 1 1");
    for text in [per_vertex, per_corner] {
        let loaded = folder.load("a.ply", text.replace("1.0\n", "1.0\ncomment TextureFile My Scan.png\n"));
        let (vertex, map) = (loaded.mesh(0).vertices[0], loaded.materials()[0].texture.as_ref().unwrap());
        assert!(vertex.normal.abs_diff_eq(Vec3::new(0.0, 0.6, 0.8), 1e-6));
        assert_eq!((vertex.uv[0], map.texture.pixels[(0, 0)].0), (Vec2::new(0.5, 0.75), [1, 2, 3, 255]));
    }
}

#[test]
fn errors_name_the_place_and_the_cause() {
    let cases = [
        ("ply\n", "<html>\n", "a.ply: is not PLY: it does not start with `ply`"),
        ("float y", "real y", "a.ply:5: \"real\" is not a type of number: `property real y`"),
        ("float z", "float w", "a.ply: its vertices lack one of x, y and z"),
        ("1 1 0", "1 one 0", "a.ply:12: vertex 3 of 4: \"one\" is not a number"),
        ("1 0 0", "1 0", "a.ply:12: vertex 2 of 4: line 11 has fewer values than the header states"),
        ("2 3\n", "2 4\n", "a.ply:14: face 1 of 1: there is no vertex 4; they are numbered from 0 to 3"),
        ("face 1", "face 2", "a.ply:14: face 2 of 2: the file is cut short"),
        ("ascii", "binary_big_endian", "a.ply: vertex 4 of 4: the file is cut short"),
        ("face 1", "face 100000001", "a.ply: has 100000001 faces and edges; the limit is 100000000"),
        ("vertex 4", "vertex 300000001", "a.ply: has 300000001 vertices; the limit is 300000000"),
        ("4 0 1", "4000000000 0 1", "a.ply:14: face 1 of 1: has 4000000000 values; the limit is 300000000"),
    ];
    for (right, wrong, expected) in cases {
        assert_eq!(Folder::new().error("a.ply", quad("", [""; 4]).replace(right, wrong)), expected);
    }
    let more = Folder::new().load("a.ply", quad("", [""; 4]) + "3 0 1 2");
    more.warns_only("a.ply:15: has more lines than the header states; the rest is ignored");
}

#[test]
fn records_may_share_a_line_if_the_numbers_come_out_even() {
    let faces = |rest| square("", [""; 4], &format!("element face 3\n{FACES}"), rest);
    for rest in ["3 0 1 2\n0 3 0 2 3\n", "0 3 0 1 2 3 0 2 3", "3 0 1 2 3 0\n2 3 0"] {
        let loaded = Folder::new().load("a.ply", faces(rest));
        assert_eq!((loaded.area(), loaded.warnings.len()), (1.0, 2), "{rest}");
    }
    assert!(Folder::new().error("a.ply", faces("3 0 1 2\n0 3 0 2 3 9\n")).ends_with("the file is cut short"));
    assert_eq!(load(quad("", [""; 4]).replace("1 1 0", "1.0e+00+1.0e+00-0.0e+00")).area(), 1.0);
}

#[test]
fn one_colour_beyond_white_does_not_change_the_scale_of_the_rest() {
    for (kind, white, beyond) in
        [("float", 1, 2), ("float", 1, 255), ("float", 255, 70_000), ("int", 255, 300)]
    {
        let (blue, red) = (format!("0 0 {white}"), format!("{beyond} 0 0"));
        let colors = load(quad(&COLORS.replace("uchar", kind), [&red, &blue, &blue, "0 0 0"])).colors(0);
        let count = |color| colors.iter().filter(|&&it| it == color).count();
        assert_eq!([count(RED), count(BLUE)], [1, 2], "{kind} {white} {beyond}");
    }
}
