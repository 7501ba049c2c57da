use glam::Vec3;

use super::{BLUE, Folder, RED};
use crate::scene::Vertex;

const CORNERS: [Vec3; 3] = [Vec3::ZERO, Vec3::new(1.5, 0.0, 0.0), Vec3::new(0.0, 2.0, 0.0)];
const TEXT: &str = "solid a facet of a part\n facet normal 0 0 0\n  outer loop\n   vertex 0 0 0\n   vertex 1.5 0 0\n   \
    vertex 0 2 0\n  endloop\n endfacet\nendsolid a facet of a part\n";

/// A copy of the triangle for each of `spares`, with a normal that is wrong.
fn binary(header: &[u8], spares: &[u16]) -> Vec<u8> {
    let mut bytes = header.to_vec();
    bytes.resize(80, b' ');
    bytes.extend((spares.len() as u32).to_le_bytes());
    for spare in spares {
        bytes.extend([Vec3::X].iter().chain(&CORNERS).flat_map(Vec3::to_array).flat_map(f32::to_le_bytes));
        bytes.extend(spare.to_le_bytes());
    }
    bytes
}

#[track_caller]
fn assert_is_the_triangle(name: &str, bytes: &[u8]) {
    let loaded = Folder::new().load(name, bytes);
    assert_eq!((Vec::from_iter(loaded.mesh(0).corners()), loaded.warnings.len()), (vec![CORNERS], 0));
    assert!(loaded.mesh(0).vertices.iter().all(|it| it.normal == Vec3::Z) && !loaded.mesh(0).has_colors);
}

#[test]
fn text_reads_the_same_however_it_was_written() {
    let changes = [
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("\n", " "),
        ("1.5", "1,5"),
        ("1.5", "+0.15D+01"),
        ("normal 0 0 0", "normal -1.#IND00 nan nan"),
        ("end", "end "),
        ("solid a facet of a part", "solid"),
    ];
    for text in changes.map(|(old, new)| TEXT.replace(old, new)).into_iter().chain([TEXT.to_uppercase()]) {
        assert_is_the_triangle("a.stl", text.as_bytes());
    }
    assert_is_the_triangle("download", format!("\u{feff}{TEXT}").as_bytes());
    assert_is_the_triangle("A.STL", &Vec::from_iter(TEXT.encode_utf16().flat_map(u16::to_le_bytes)));
    assert_eq!(Folder::new().load("a.stl", TEXT.repeat(3)).area(), 4.5);
}

#[test]
fn a_binary_file_may_start_with_solid_be_padded_or_lack_its_count() {
    let solid = binary(b"solid part", &[0]);
    assert_is_the_triangle("download", &solid);
    assert_is_the_triangle("a.stl", &[&solid[..], &[0; 100]].concat());
    assert_is_the_triangle("a.stl", &[&solid[..80], &[0; 4], &solid[84..]].concat());
    let longer = Folder::new().load("a.stl", [&solid[..], &solid[84..]].concat());
    longer.warns_only("has 50 more bytes than the header states; the rest is ignored");
}

#[test]
fn both_conventions_of_colour_are_read() {
    let of = |header: &[u8], spares: [u16; 2]| {
        let colors = Folder::new().load("a.stl", binary(header, &spares)).colors(0);
        [colors[0], colors[3]]
    };
    // VisCAM sets the top bit for a colour and has blue lowest. Magics clears it, and has red lowest.
    assert_eq!(of(b"", [0x801f, 0x001f]), [BLUE, Vertex::WHITE]);
    assert_eq!(of(b"COLOR=\0\0\xff\xff", [0x001f, 0x8000]), [RED, BLUE]);
    assert_eq!(of(b"COLOR=\0\0\xff\xff", [0, 0]), [BLUE, BLUE]);
}

#[test]
fn errors_name_the_place_and_the_cause() {
    let whole = binary(b"solid part", &[0, 0]);
    let cases: [(Vec<u8>, &str); 6] = [
        (
            TEXT.replace("1.5 0 0", "1.5 x 0").into(),
            "a.stl:5: a vertex needs three numbers: `vertex 1.5 x 0`",
        ),
        (
            TEXT.replace("vertex 0 2 0", "").into(),
            "a.stl:7: a facet needs three vertices, and this one has 2: `endloop`",
        ),
        (
            TEXT[..TEXT.find("endloop").unwrap()].trim().into(),
            "a.stl:6: is cut short: it ends within a facet",
        ),
        ("solid\nendsolid".into(), "a.stl: has no facets"),
        ("<html>".into(), "a.stl: is not STL: it has neither the word `solid` nor a binary header"),
        (
            whole[..150].into(),
            "a.stl: is cut short, or not STL: its header states 2 facets, and it has room for 1",
        ),
    ];
    for (bytes, expected) in cases {
        assert_eq!(Folder::new().error("a.stl", bytes), expected);
    }
    Folder::new().load("a.stl", &TEXT[..TEXT.find("endsolid").unwrap()]).warns_only("so it may be cut short");
}

#[test]
fn meshlabs_flag_marks_a_colour_also_where_all_facets_have_the_same() {
    let of = |header: &[u8], spare| Folder::new().load("a.stl", binary(header, &[spare; 2])).colors(0)[0];
    assert_eq!(of(b"COLOR=\0\0\xff MATERIAL=", 0x801f), RED);
    assert_eq!(of(b"COLOR=\0\0\xff\xff,MATERIAL=", 0x801f), BLUE, "to Magics it means the header's");
}

#[test]
fn anything_may_follow_the_last_solid() {
    for after in ["; 1 facet\n", "facet count: 1\nvertex count: 3", "\u{1}\u{2}é\n</html>"] {
        assert_is_the_triangle("a.stl", format!("{TEXT}{after}").as_bytes());
    }
    assert_eq!(Folder::new().load("a.stl", format!("{TEXT}second part\n{TEXT}")).area(), 3.0);
}

#[test]
fn numbers_of_a_fixed_width_may_touch() {
    for touching in ["vertex-0.0e+00+2.0E-00-0.0D+00", "vertex 0+20e-1-0"] {
        assert_is_the_triangle("a.stl", TEXT.replace("vertex 0 2 0", touching).as_bytes());
    }
}
