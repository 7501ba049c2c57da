//! Truncated and mutated files give an error or a valid scene, never a panic.

use std::path::Path;
use std::{env, fs, panic};

use fastrand::Rng;
use glowworm::Scene;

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

/// Damages `bytes` in one way, which it describes.
fn damage(bytes: &mut Vec<u8>, is_text: bool, random: &mut Rng) -> String {
    if bytes.is_empty() {
        return "nothing".into();
    }
    let at = random.usize(..bytes.len());
    match (random.u8(..18), is_text) {
        (0, _) => {
            bytes.truncate(at);
            format!("cut at {at}")
        }
        (1, _) => {
            let mut lines: Vec<&[u8]> = bytes.split_inclusive(|&byte| byte == b'\n').collect();
            let (from, to) = (random.usize(..lines.len()), random.usize(..lines.len()));
            let line = lines.remove(from);
            lines.insert(to, line);
            *bytes = lines.concat();
            format!("line {from} moved to {to}")
        }
        (2..=5, true) | (2..=10, false) => {
            bytes[at] = random.u8(..);
            format!("byte {at} set to {}", bytes[at])
        }
        // Over four bytes, which may be a count, an offset or a float.
        (6..=7, true) | (11..=16, false) => {
            let (start, number) = (at & !1, NUMBERS[random.usize(..NUMBERS.len())]);
            bytes[start..].iter_mut().zip(number.to_le_bytes()).for_each(|(old, new)| *old = new);
            format!("{number} written at {start}")
        }
        _ => {
            let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"-.".contains(byte);
            let mut pieces: Vec<&[u8]> = bytes.chunk_by(|a, b| is_word(a) == is_word(b)).collect();
            let (start, word) = (random.usize(..pieces.len()), WORDS[random.usize(..WORDS.len())]);
            if let Some(number) = pieces[start..].iter_mut().find(|piece| piece[0].is_ascii_digit()) {
                *number = word.as_bytes();
            }
            *bytes = pieces.concat();
            format!("the first number from word {start} on replaced by {word:?}")
        }
    }
}

/// Opens `opened` while `damaged` is damaged in many ways. DAMAGE_CASES sets how many.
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

    for seed in 0..env::var("DAMAGE_CASES").map_or(256, |cases| cases.parse().unwrap()) {
        let (mut random, mut bytes) = (Rng::with_seed(seed), original.clone());
        let done: Vec<_> = (0..random.usize(1..4))
            .map(|_| damage(&mut bytes, !original.contains(&0), &mut random))
            .collect();
        let case = format!("{damaged}, seed {seed}, {done:?}");
        fs::write(folder.path().join(damaged), bytes).unwrap();
        let result = panic::catch_unwind(|| Scene::load(&opened)).expect(&case);
        // A decoder's panic is caught, but it is still printed, and names no cause.
        let said = result.as_ref().map_or_else(ToString::to_string, |loaded| loaded.warnings.concat());
        assert!(!said.contains("its decoder gave up"), "{case}: {said}");
        match result {
            Ok(loaded) => {
                assert_eq!(loaded.scene.validate(), Ok(()), "{case}");
                let bounds = loaded.scene.bounds();
                assert!(bounds.is_none_or(|all| all.min.is_finite() && all.max.is_finite()), "{case}");
            }
            Err(_) => assert!(said.contains("sample") && !said.contains('\n'), "{case}: {said}"),
        }
    }
}

#[test]
fn scene_files() {
    survives("sample.toml", "sample.toml");
}

#[test]
fn ies_and_eulumdat() {
    survives("sample.toml", "sample.ies");
    survives("sample.toml", "sample.ldt");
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
