//! A path to type, over a list of its folder. It needs no desktop portal.

use std::path::{MAIN_SEPARATOR, Path, PathBuf, is_separator};

use egui::text::{CCursor, CCursorRange};
use egui::{Key, TextEdit, Ui, vec2};

use super::{theme, widgets};
use crate::viewer::disk::{FileKind, typed_path};

const SHOWN_ROWS: usize = 8;

#[derive(Default)]
pub struct PathField {
    /// The folder that `names` were read from.
    folder: Option<PathBuf>,
    /// Those of folders end in a separator.
    names: Vec<String>,
}

impl PathField {
    /// Returns whether the path was entered, or its file double-clicked.
    pub fn show(&mut self, ui: &mut Ui, path: &mut String, kind: FileKind) -> bool {
        let field = TextEdit::singleline(path).desired_width(f32::INFINITY).margin(vec2(6.0, 4.0));
        let mut output = field.show(ui);
        let mut is_entered = output.response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if is_entered && typed_path(path).is_dir() {
            *path = typed_path(path).join("").display().to_string();
            is_entered = false;
        }
        let (folder, name) = path.split_at(path.rfind(is_separator).map_or(0, |at| at + 1));
        let (folder, name) = (typed_path(folder), name.to_owned());
        if !ui.egui_wants_keyboard_input() {
            // Typing replaces the name and keeps the folder.
            let end = path.chars().count();
            let name = CCursorRange::two(CCursor::new(end - name.chars().count()), CCursor::new(end));
            output.state.cursor.set_char_range(Some(name));
            output.state.store(ui.ctx(), output.response.id);
            output.response.request_focus();
        }
        if self.folder.as_ref() != Some(&folder) {
            (self.names, self.folder) = (names_in(&folder, kind), Some(folder.clone()));
        }
        widgets::list(ui, "folder", self.names.len(), SHOWN_ROWS, None, |ui, index| {
            let (each, is_folder) = (&self.names[index], self.names[index].ends_with(MAIN_SEPARATOR));
            let row = widgets::list_row(ui, *each == name);
            widgets::text_within(
                ui,
                row.rect.shrink2(vec2(6.0, 0.0)),
                each,
                if is_folder { theme::WEAK } else { theme::TEXT },
            );
            if row.clicked() && is_folder {
                let entered = Path::new(".").join(&folder).join(each);
                *path = entered.canonicalize().unwrap_or(entered).join(&name).display().to_string();
            } else if row.clicked() {
                is_entered = row.double_clicked() && *each == name;
                *path = folder.join(each).display().to_string();
            }
        });
        is_entered
    }
}

/// The way up, the folders, and then the files of this kind.
fn names_in(folder: &Path, kind: FileKind) -> Vec<String> {
    let entries = Path::new(".").join(folder).read_dir().into_iter().flatten().flatten();
    let name_of = |entry: std::fs::DirEntry| {
        let (path, name) =
            (entry.path(), entry.file_name().into_string().ok().filter(|name| !name.starts_with('.'))?);
        if path.is_dir() {
            Some(format!("{name}{MAIN_SEPARATOR}"))
        } else {
            kind.holds(&path).then_some(name)
        }
    };
    let mut names: Vec<_> = entries.filter_map(name_of).collect();
    names.sort_by_cached_key(|name| (!name.ends_with(MAIN_SEPARATOR), name.to_lowercase()));
    names.insert(0, format!("..{MAIN_SEPARATOR}"));
    names
}
