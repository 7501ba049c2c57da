//! A user's folder of shaders, laid over the built-in ones.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::built_in::BUILT_IN;
use super::sources::{ROOT, Result, Sources, is_program, is_shader};

/// Far more than the built-in ones, and an end to links that lead in a circle.
const DEEPEST: usize = 6;
const LARGEST_FILE: u64 = 1 << 24;

/// As it was when it was read.
pub struct ShaderFolder {
    path: PathBuf,
    /// The built-in files, with the folder's in their place.
    pub(super) sources: Sources,
    /// The names of the folder's files.
    own: BTreeSet<String>,
}

impl ShaderFolder {
    pub fn read(path: &Path) -> Result<Self> {
        let mut folder = Self { path: path.into(), sources: BUILT_IN.clone(), own: BTreeSet::new() };
        folder.read_room("", 0)?;
        Ok(folder)
    }

    fn read_room(&mut self, room: &str, depth: usize) -> Result<()> {
        let path = if room.is_empty() { self.path.clone() } else { self.path.join(room) };
        let failure = |error| format!("cannot read the shader folder {}: {error}", path.display());
        for entry in fs::read_dir(&path).map_err(failure)? {
            let entry = entry.map_err(failure)?;
            // Editors keep their locks and backups in hidden files.
            let Some(name) = entry.file_name().into_string().ok().filter(|it| !it.starts_with('.')) else {
                continue;
            };
            let (name, path) = (format!("{room}{name}"), entry.path());
            if path.is_dir() {
                let room = name + "/";
                let is_known = depth > 0 || BUILT_IN.0.keys().any(|it| it.starts_with(&room));
                if is_known && depth < DEEPEST {
                    self.read_room(&room, depth + 1)?;
                }
            } else if is_shader(&name) {
                let text =
                    read_text(&path).map_err(|cause| format!("cannot read {}: {cause}", path.display()))?;
                self.sources.0.insert(name.clone(), text.into());
                self.own.insert(name);
            }
        }
        Ok(())
    }

    /// Those that were read.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        self.own.iter().map(|name| self.path.join(name))
    }

    /// The names of all the files that would be used if the folder had them.
    pub fn wanted(&self) -> Vec<String> {
        let programs = BUILT_IN.0.keys().filter(|name| is_program(name));
        let vertex = programs.clone().flat_map(|it| self.sources.pragmas(it, "vertex ")).map(String::from);
        self.sources.with_includes(programs.cloned().chain(vertex).collect())
    }

    /// About files that were probably meant to be used, and are not.
    pub fn warnings(&self) -> Vec<String> {
        if self.own.is_empty() {
            let folder = self.path.display();
            return vec![format!(
                "{folder} holds no shaders; `glowworm shaders FOLDER` writes the built-in ones"
            )];
        }
        let wanted = self.wanted();
        let warning = |name: &String| {
            let alike = BUILT_IN.0.keys().find(|it| it.rsplit('/').next() == name.rsplit('/').next());
            let hint = alike.map_or(String::new(), |it| format!("; the built-in file of that name is {it}"));
            format!("{} is not used, since no pass runs or includes it{hint}", self.shown(name))
        };
        self.own
            .iter()
            .filter(|it| !wanted.contains(it) && !BUILT_IN.0.contains_key(*it))
            .map(warning)
            .collect()
    }

    pub(super) fn changes(&self, name: &str) -> bool {
        let lines = |sources: &'_ Sources| sources.0.get(name).cloned().unwrap_or_default();
        self.own.contains(name) && !lines(&self.sources).lines().eq(lines(&BUILT_IN).lines())
    }

    /// `FILE:LINE` of the first line of `files` that differs from the built-in and has `word`, or else of the first
    /// that differs at all.
    pub(super) fn place_of(&self, word: &str, files: &[String]) -> String {
        let mut new_lines = Vec::new();
        for name in files.iter().filter(|name| self.changes(name)) {
            let [text, old] = [&self.sources, &BUILT_IN].map(|it| it.text(name).unwrap_or_default());
            // Where lines were only moved or taken out, none is new.
            let is_moved = |index: usize, line| old.lines().nth(index) != Some(line);
            let lines = text.lines().enumerate().filter(|&(index, line)| is_moved(index, line));
            new_lines.extend(lines.map(|(index, line)| {
                let has_word = line.split(|c: char| !c.is_alphanumeric() && c != '_').any(|it| it == word);
                ((!has_word, old.lines().any(|it| it == line)), name, index + 1)
            }));
        }
        let best = new_lines.into_iter().min_by_key(|(rank, ..)| *rank);
        let (name, line) = best.map_or((&files[0], 1), |(_, name, line)| (name, line));
        format!("{ROOT}{name}:{line}")
    }

    /// A compiler's message, with its files as the user knows them.
    pub(super) fn translated(&self, message: &str) -> String {
        let line = |line: &str| match line.strip_prefix(ROOT).and_then(|rest| rest.split_once(':')) {
            Some((name, rest)) => format!("{}:{}", self.shown(name), rest.replace(ROOT, "")),
            None => line.into(),
        };
        message.trim_end().lines().map(line).collect::<Vec<_>>().join("\n")
    }

    fn shown(&self, name: &str) -> String {
        if self.own.contains(name) {
            self.path.join(name).display().to_string()
        } else {
            format!("built-in {name}")
        }
    }
}

fn read_text(path: &Path) -> Result<String> {
    let metadata = path.metadata().map_err(|error| error.to_string())?;
    if !metadata.is_file() || metadata.len() > LARGEST_FILE {
        return Err(format!("it is not a file of at most {} MiB", LARGEST_FILE >> 20));
    }
    let bytes = fs::read(path).map_err(|error| error.to_string())?;
    if bytes.contains(&0) {
        return Err("it is not text in UTF-8".into());
    }
    // Only comments can hold more than ASCII, and glslang garbles it in a shader's debug information.
    let text = String::from_utf8_lossy(&bytes);
    Ok(text.trim_start_matches('\u{feff}').replace(|it: char| !it.is_ascii(), "?"))
}
