//! However an OBJ file is shared out among the cores, it gives what one pass of tobj over all of it gives.

use std::fmt::Write;
use std::path::Path;

use fastrand::Rng;

use super::Folder;
use crate::import::model_file::ModelOptions;
use crate::import::{Loader, Progress, obj};

/// All that a load gives, in a form that can be compared.
fn outcome(path: &Path, piece_bytes: usize) -> Result<(String, Vec<String>), String> {
    let progress = Progress::default();
    let mut loader = Loader::new(&progress);
    let file = obj::load_in_pieces(&mut loader, path, ModelOptions::default(), piece_bytes);
    let model = file.map_err(|error| error.to_string())?.model;
    let parts = model.parts.iter().map(|it| (it.material, &it.mesh.vertices, it.mesh.indices()));
    let materials = model.materials.iter().map(|it| &it.name);
    Ok((format!("{:?}", (Vec::from_iter(parts), Vec::from_iter(materials), model.origin)), loader.finish().0))
}

/// Faces name elements near them, before or after, or now and then any at all.
fn random_file(random: &mut Rng) -> String {
    const KINDS: [&str; 3] = ["v", "vt", "vn"];
    let (offset, reach) = (random.choice([0.0, 5e6]).unwrap(), random.choice([3, 3, 1000]).unwrap());
    let drawn = random.choice(["f", "f", "f", "f", "l", "p", "#"]).unwrap();
    let lines = Vec::from_iter((0..random.usize(20..200)).map(|_| random.usize(..12)));
    let counts = [0, 1, 2].map(|kind| lines.iter().filter(|&&it| it / 2 == kind).count() as i32);
    let (mut text, mut seen) = (String::from("mtllib a.mtl\n"), [0; 3]);
    for line in lines {
        match line {
            0..6 => {
                seen[line / 2] += 1;
                text += KINDS[line / 2];
                for _ in 0..if random.u8(..30) == 0 { 6 } else { 3 } {
                    write!(
                        text,
                        " {}",
                        if line < 2 { offset } else { 0.0 } + f64::from(random.u8(..9)) / 8.0
                    )
                    .unwrap();
                }
            }
            6..11 => {
                text += drawn;
                let has = [true, random.bool(), random.bool()];
                for _ in 0..random.usize(3..6) {
                    let indices = [0, 1, 2].map(|kind| {
                        let index = (seen[kind] + random.i32(-reach..reach)).clamp(1, counts[kind].max(1));
                        let index =
                            if index <= seen[kind] && random.bool() { index - seen[kind] - 1 } else { index };
                        if has[kind] { index.to_string() } else { String::new() }
                    });
                    text += if random.u8(..20) == 0 && drawn != "#" { " \\\n" } else { " " };
                    text += &indices.join("/");
                }
            }
            _ => {
                text += random
                    .choice(["g", "s 1", "s off", "usemtl a", "usemtl b", "# é \\", "f 1/999 1 1"])
                    .unwrap()
            }
        }
        text += random.choice(["\n", "\n", "\r\n", "\r", "\r\r\n", "\n\n  "]).unwrap();
    }
    text
}

#[test]
fn meshes_warnings_and_the_first_error_are_those_of_one_piece() {
    let (folder, mut random, mut errors) = (Folder::new(), Rng::with_seed(3), 0);
    folder.write("a.mtl", "newmtl a\nKd 1 0 0\nnewmtl b\nd 0.5");
    for case in 0..150 {
        let mut text = random_file(&mut random);
        for _ in 0..if case % 3 == 0 { 2 } else { 0 } {
            let (at, _) = random.choice(Vec::from_iter(text.match_indices('\n'))).unwrap();
            text.insert_str(at, random.choice(["\n\nv 1 x 2", "\n\nvn 1", "\n\nf 1 2 999"]).unwrap());
        }
        let path = folder.write("a.obj", &text);
        let whole = outcome(&path, usize::MAX);
        errors += usize::from(whole.is_err());
        for piece_bytes in [1, 37, 400] {
            assert!(outcome(&path, piece_bytes) == whole, "in pieces of {piece_bytes}:\n{text}");
        }
    }
    assert!((50..60).contains(&errors), "{errors}");
}
