//! Finding MTL libraries, and feeding them to tobj in the one form that it reads rightly.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use glam::{Mat3, Vec3};

use super::map::MapStatement;
use super::survey::Mention;
use crate::import::error::excerpt;
use crate::import::files::{Search, file_name, folder_of};
use crate::import::text::statements::{Statements, name, number, shortest_name, words};
use crate::import::{LoadError, Loader, text};
use crate::scene::limits;

/// Each map's spellings in lower case, and the keyword that tobj is given for it.
const MAPS: [(&[&str], &str); 9] = [
    (&["map_kd"], "map_Kd"),
    (&["map_ka"], "map_Ka"),
    (&["map_ks"], "map_Ks"),
    (&["map_ke", "map_emissive"], "map_Ke"),
    (&["map_d", "map_opacity"], "map_d"),
    (&["map_bump", "bump"], "bump"),
    (&["norm", "map_norm", "map_normal", "map_kn"], "norm"),
    (&["map_pr"], "map_Pr"),
    (&["map_pm"], "map_Pm"),
];

pub(super) struct Library {
    pub path: PathBuf,
    pub materials: Vec<tobj::Material>,
    pub is_from_blender: bool,
}

/// The libraries that `obj` names, and whether all of them could be read.
pub(super) fn load(loader: &mut Loader, obj: &Path, mentions: &[Mention]) -> (Vec<Library>, bool) {
    let (mut libraries, mut is_complete, mut seen) = (Vec::new(), true, HashSet::new());
    for Mention { name, line } in mentions.iter().filter(|mention| !mention.name.is_empty()) {
        for found in find(loader, obj, name).into_iter().filter(|found| seen.insert(found.clone())) {
            let missing = |name| format!("the material library \"{name}\" was not found");
            let library = found
                .map_err(|name| LoadError::at_line(obj, *line, missing(name)))
                .and_then(|path| read(loader, obj, path));
            match library {
                Ok(library) => libraries.push(library),
                Err(error) => {
                    loader.warnings.add(format_args!("{error}; its materials are plain grey"));
                    is_complete = false;
                }
            }
        }
    }
    (libraries, is_complete)
}

/// The files that one `mtllib` statement means, or the names of those that are missing.
fn find(loader: &mut Loader, obj: &Path, text: &str) -> Vec<Result<PathBuf, String>> {
    let mut find =
        |name: &str| loader.files.find(name, &[folder_of(obj)], Search::Nearby).or(Err(name.to_owned()));
    let names = split_names(shortest_name(text));
    let ends_early = |name: &&str| name.to_ascii_lowercase().ends_with(".mtl");
    if names.len() > 1 && names.iter().any(ends_early) && find(names[0]).is_ok() {
        return names.into_iter().map(find).collect();
    }
    if let Ok(path) = find(text).or_else(|_| find(shortest_name(text))) {
        return vec![Ok(path)];
    }
    let words: Vec<_> = text.split_whitespace().map(&mut find).collect();
    if words.iter().all(Result::is_ok) {
        return words;
    }
    match names[..] {
        // A model and its library are often renamed together.
        [name] => vec![find(&file_name(&obj.with_extension("mtl"))).or(Err(name.into()))],
        _ => names.into_iter().map(find).collect(),
    }
}

/// Names may hold spaces, so only `.mtl` and a space, or quotes, end one.
fn split_names(text: &str) -> Vec<&str> {
    let lower = text.to_ascii_lowercase();
    let ends = lower.match_indices(".mtl").map(|(at, extension)| at + extension.len());
    let mut start = 0;
    ends.filter(|&end| text[end..].starts_with([' ', '\t', '"']))
        .chain([text.len()])
        .map(|end| text[std::mem::replace(&mut start, end)..end].trim_matches([' ', '\t', '"']))
        .filter(|name| !name.is_empty())
        .collect()
}

fn read(loader: &mut Loader, obj: &Path, path: PathBuf) -> Result<Library, LoadError> {
    let bytes = loader.files.read(&path, limits::FILE_BYTES)?;
    let text = text::ascii_compatible(&bytes);
    let mut clean = String::new();
    for statement in Statements::new(&text) {
        let (keyword, rest) = statement.split();
        let keyword = keyword.to_ascii_lowercase();
        // Also a map that is not drawn is one of the model's files, which no output may replace.
        if (keyword.starts_with("map_")
            || ["bump", "norm", "disp", "decal", "refl"].contains(&keyword.as_str()))
            && let Some(map) = MapStatement::parse(rest)
        {
            _ = loader.files.find(&map.file, &[folder_of(&path), folder_of(obj)], Search::Nearby);
        }
        match clean_up(&keyword, rest) {
            Some(line) => clean.extend([&line, "\n"]),
            None => {
                let warning =
                    format_args!("`{}` is not understood, and is skipped", excerpt(&statement.text));
                loader.warnings.at_line(&path, statement.line, warning);
            }
        }
    }
    let (materials, _) =
        tobj::load_mtl_buf(&mut clean.as_bytes()).map_err(|e| LoadError::in_file(&path, e))?;
    Ok(Library { path, materials, is_from_blender: text.starts_with(b"# Blender") })
}

/// The statement as tobj wants it: empty if we have no use for it, and `None` if it is malformed.
fn clean_up(keyword: &str, rest: &str) -> Option<String> {
    let scalar = |keyword: &str| {
        let word = words(rest).find(|word| !word.eq_ignore_ascii_case("-halo"))?;
        Some(format!("{keyword} {}", value(word)?))
    };
    match keyword {
        // tobj refuses a material with no name, and faces with none can use it.
        "newmtl" => {
            Some(format!("newmtl {}", Some(name(rest).trim()).filter(|n| !n.is_empty()).unwrap_or("default")))
        }
        "ka" | "kd" | "ks" | "ke" => {
            color(rest).map(|c| format!("K{} {} {} {}", &keyword[1..], c.x, c.y, c.z))
        }
        "ns" => scalar("Ns"),
        "pr" => scalar("Pr"),
        "pm" => scalar("Pm"),
        "d" => scalar("d"),
        "tr" => scalar("Tr"),
        "illum" => Some(format!("illum {}", value(words(rest).next()?)? as u8)),
        _ => match MAPS.iter().find(|(spellings, _)| spellings.contains(&keyword)) {
            Some((_, keyword)) if !rest.trim().is_empty() => {
                Some(format!("{keyword} {}", name_with_options(rest)))
            }
            _ => Some(String::new()),
        },
    }
}

/// Without its comment, but never empty, which tobj refuses.
fn name_with_options(rest: &str) -> &str {
    Some(name(rest).trim()).filter(|text| !text.is_empty()).unwrap_or("#")
}

fn value(word: &str) -> Option<f32> {
    number(word).parse().ok().filter(|value: &f32| value.abs() <= limits::MAGNITUDE)
}

/// One number or three, in RGB or after `xyz` in CIE XYZ.
fn color(rest: &str) -> Option<Vec3> {
    const RGB_FROM_XYZ: Mat3 =
        Mat3::from_cols_array(&[3.2406, -0.9689, 0.0557, -1.5372, 1.8758, -0.2040, -0.4986, 0.0415, 1.0570]);
    let mut words = words(rest).peekable();
    let is_xyz = words.next_if(|word| word.eq_ignore_ascii_case("xyz")).is_some();
    let color = match words.take(3).map(value).collect::<Option<Vec<_>>>()?[..] {
        [grey] => Vec3::splat(grey),
        [x, y, z] => Vec3::new(x, y, z),
        _ => return None,
    };
    Some(if is_xyz { RGB_FROM_XYZ * color } else { color }.max(Vec3::ZERO))
}
