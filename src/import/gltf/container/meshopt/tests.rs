//! Streams spelt out from the specification. `import/tests/gltf/compressed.rs` has an encoder's.

use serde_json::{Value, json};

use super::*;

fn expand(mode: &str, count: u64, stride: usize, filter: &str, bytes: &[u8]) -> Fallible<Vec<u8>> {
    let json: Value = json!({"buffer": 0, "byteLength": 0, "mode": mode, "count": count, "byteStride": stride, "filter": filter});
    Compression::deserialize(json).unwrap().expand(bytes, &Budget::default())
}

/// One element of one channel, stored literally in the later version.
fn one_channel(baseline: u32, mode: u8, delta: u32, filter: &str) -> Fallible<u32> {
    let bytes =
        [&[0xa1, 0xff][..], &delta.to_le_bytes(), &[0; 19], &baseline.to_le_bytes(), &[mode]].concat();
    Ok(u32::from_le_bytes(expand("ATTRIBUTES", 1, 4, filter, &bytes)?.try_into().unwrap()))
}

#[test]
fn a_channel_adds_bytes_or_pairs_or_flips_rotated_bits() {
    // 2 stands for +1, and 1 for −1.
    assert_eq!(one_channel(0x0100_00ff, 0, 0x0001_0002, "NONE"), Ok(0x01ff_0000));
    assert_eq!(one_channel(0x0100_00ff, 1, 0x0001_0002, "NONE"), Ok(0x00ff_0100));
    assert_eq!(one_channel(0x0100_00ff, 0x42, 0x0000_0013, "NONE"), Ok(0x3100_00fe));
    assert!(one_channel(0, 3, 0, "NONE").unwrap_err().contains("unknown mode"));
}

#[test]
fn exponents_and_mantissas_are_signed() {
    assert_eq!(one_channel(0xfeff_fffb, 0, 0, "EXPONENTIAL").map(f32::from_bits), Ok(-5.0 / 4.0));
    assert_eq!(one_channel(0x0300_0007, 0, 0, "EXPONENTIAL").map(f32::from_bits), Ok(56.0));
}

#[test]
fn triangles_reuse_edges_and_vertices_and_can_start_again() {
    // Three new corners; an edge with a new one, the free index 9, its neighbours, a recent one; a restart.
    let codes = [0xf0, 0x00, 0x0f, 0x0e, 0x0d, 0x13, 0xfe];
    let bytes = [&[0xe1][..], &codes, &[18, 0], &[0; 16]].concat();
    let expected = [[0_u16, 1, 2], [0, 2, 3], [0, 3, 9], [0, 9, 10], [0, 10, 9], [9, 10, 3], [0, 1, 2]];
    let expected = expected.as_flattened().iter().flat_map(|index| index.to_le_bytes()).collect();
    assert_eq!(expand("TRIANGLES", 21, 2, "NONE", &bytes), Ok(expected));
}

#[test]
fn counts_that_the_data_cannot_back_take_no_memory() {
    for (mode, header) in [("ATTRIBUTES", 0xa0), ("TRIANGLES", 0xe1), ("INDICES", 0xd1)] {
        let error = |count| expand(mode, count, 4, "NONE", &[header; 64]).unwrap_err();
        assert!(error(999_999_999).ends_with("it ends too early"), "{mode}");
        assert!(error(3 << 40).ends_with("the limit is 4294967296"), "{mode}");
    }
    assert!(expand("ATTRIBUTES", 1, 12, "QUATERNION", &[]).unwrap_err().contains("do not allow"));
}
