//! Truncated and mutated files give an error or a valid scene, never a panic.

use std::fs;
use std::path::Path;

use glowworm::Scene;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{RngSeed, TestRunner};

const SAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/import/samples");
/// A scene whose texture is the file that is damaged.
const TEXTURED: &str = "sample-textured.toml";

/// Words that are wrong in a way that a parser's arithmetic may not expect.
const WORDS: [&str; 24] = [
    "",
    "0",
    "1",
    "2",
    "3",
    "7",
    "-1",
    "0.5",
    "1e-44",
    "1e38",
    "1e99",
    "nan",
    "inf",
    "4294967295",
    "4294967296",
    "18446744073709551615",
    "-9223372036854775808",
    "5121",
    "null",
    "[]",
    "{}",
    "\\\n",
    "é#",
    "\u{2003}",
];

const NUMBERS: [u32; 8] = [0, 1, 2, 256, 65_535, 0x7f7f_ffff, 0x8000_0000, u32::MAX];

#[derive(Clone, Debug)]
enum Damage {
    Truncate(Index),
    SetByte(Index, u8),
    /// Over four bytes, which may be a count, an offset or a float.
    SetNumber(Index, u32),
    ReplaceWord(Index, &'static str),
    MoveLine(Index, Index),
}

impl Damage {
    fn apply(&self, bytes: &mut Vec<u8>) {
        let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"-.".contains(byte);
        match self {
            _ if bytes.is_empty() => {}
            Self::Truncate(at) => bytes.truncate(at.index(bytes.len())),
            Self::SetByte(at, byte) => *at.get_mut(bytes) = *byte,
            Self::SetNumber(at, number) => {
                let start = at.index(bytes.len()) & !1;
                bytes[start..].iter_mut().zip(number.to_le_bytes()).for_each(|(old, new)| *old = new);
            }
            Self::ReplaceWord(at, word) => {
                let mut pieces: Vec<&[u8]> = bytes.chunk_by(|a, b| is_word(a) == is_word(b)).collect();
                let start = at.index(pieces.len());
                if let Some(number) = pieces[start..].iter_mut().find(|piece| piece[0].is_ascii_digit()) {
                    *number = word.as_bytes();
                }
                *bytes = pieces.concat();
            }
            Self::MoveLine(from, to) => {
                let mut lines: Vec<&[u8]> = bytes.split_inclusive(|&byte| byte == b'\n').collect();
                let line = lines.remove(from.index(lines.len()));
                lines.insert(to.index(lines.len() + 1), line);
                *bytes = lines.concat();
            }
        }
    }
}

fn damage(is_text: bool) -> impl Strategy<Value = Damage> {
    let (in_text, in_binary) = if is_text { (6, 1) } else { (1, 6) };
    prop_oneof![
        1 => any::<Index>().prop_map(Damage::Truncate),
        2 + in_binary => any::<(Index, u8)>().prop_map(|(at, byte)| Damage::SetByte(at, byte)),
        in_binary => (any::<Index>(), select(&NUMBERS[..])).prop_map(|(at, number)| Damage::SetNumber(at, number)),
        in_text => (any::<Index>(), select(&WORDS[..])).prop_map(|(at, word)| Damage::ReplaceWord(at, word)),
        1 => any::<(Index, Index)>().prop_map(|(from, to)| Damage::MoveLine(from, to)),
    ]
}

/// Opens `opened` while `damaged` is damaged in many ways. PROPTEST_CASES sets how many.
fn survives(opened: &str, damaged: &str) {
    let folder = tempfile::tempdir().unwrap();
    for entry in fs::read_dir(SAMPLES).unwrap().map(Result::unwrap) {
        fs::write(folder.path().join(entry.file_name()), fs::read(entry.path()).unwrap()).unwrap();
    }
    let textured =
        format!("materials.m.texture = '{damaged}'\nobjects = [{{ mesh = 'cube', material = 'm' }}]");
    fs::write(folder.path().join(TEXTURED), textured).unwrap();
    let (opened, original) =
        (folder.path().join(opened), fs::read(Path::new(SAMPLES).join(damaged)).unwrap());
    assert!(Scene::load(&opened).unwrap().scene.triangle_count() > 0);

    let config =
        ProptestConfig { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() };
    let outcome =
        TestRunner::new(config).run(&prop::collection::vec(damage(!original.contains(&0)), 1..4), |all| {
            let mut bytes = original.clone();
            all.iter().for_each(|damage| damage.apply(&mut bytes));
            fs::write(folder.path().join(damaged), bytes).unwrap();
            let result = Scene::load(&opened);
            // A decoder's panic is caught, but it is still printed, and names no cause.
            let said = result.as_ref().map_or_else(ToString::to_string, |loaded| loaded.warnings.concat());
            prop_assert!(!said.contains("its decoder gave up"), "{}", said);
            match result {
                Ok(loaded) => {
                    prop_assert_eq!(loaded.scene.validate(), Ok(()));
                    prop_assert!(
                        loaded.scene.bounds().is_none_or(|all| all.min.is_finite() && all.max.is_finite())
                    );
                }
                Err(error) => {
                    let message = error.to_string();
                    prop_assert!(message.contains("sample") && !message.contains('\n'), "{}", message);
                }
            }
            Ok(())
        });
    outcome.unwrap();
}

#[test]
fn scene_files() {
    survives("sample.toml", "sample.toml");
}

#[test]
fn obj_and_mtl() {
    survives("sample.obj", "sample.obj");
    survives("sample.obj", "sample.mtl");
}

#[test]
fn gltf_and_glb() {
    survives("sample.gltf", "sample.gltf");
    survives("sample.gltf", "sample.bin");
    survives("sample.glb", "sample.glb");
}

#[test]
fn pictures() {
    for format in ["png", "jpg", "tga", "bmp", "webp"] {
        survives("sample.obj", &format!("sample.{format}"));
    }
}

#[test]
fn ply_and_stl() {
    for name in ["sample.ply", "sample-binary.ply", "sample.stl", "sample-binary.stl"] {
        survives(name, name);
    }
}

#[test]
fn compressed_and_animated_gltf() {
    for kind in ["draco", "meshopt", "animated"] {
        for damaged in ["gltf", "bin"] {
            survives(&format!("sample-{kind}.gltf"), &format!("sample-{kind}.{damaged}"));
        }
    }
}

#[test]
fn ktx2_tiff_and_gif() {
    for end in ["-etc1s.ktx2", "-uastc.ktx2", "-zstd.ktx2", ".tif", "-paletted.tif", ".gif"] {
        survives(TEXTURED, &format!("sample{end}"));
    }
}
