//! What a load found missing or left out.

use std::collections::HashSet;
use std::fmt::Display;
use std::path::Path;

use super::error::{one_line, shown};

/// In the order that they came, each once.
#[derive(Default)]
pub(super) struct Warnings {
    lines: Vec<String>,
    seen: HashSet<String>,
}

impl Warnings {
    const MOST: usize = 100;

    pub fn add(&mut self, warning: impl Display) {
        let line = one_line(&warning.to_string());
        if self.seen.insert(line.clone()) && self.lines.len() < Self::MOST {
            self.lines.push(line);
        }
    }

    pub fn in_file(&mut self, path: &Path, warning: impl Display) {
        self.add(format_args!("{}: {warning}", shown(path)));
    }

    pub fn at_line(&mut self, path: &Path, line: usize, warning: impl Display) {
        self.add(format_args!("{}:{line}: {warning}", shown(path)));
    }

    pub fn without_texture(&mut self, error: impl Display) {
        self.add(format_args!("{error}; drawn without this texture"));
    }

    /// The first of several faults of one kind, and how many others there are.
    pub fn first_of(&mut self, path: &Path, mut faults: impl ExactSizeIterator<Item = String>) {
        match (faults.next(), faults.len()) {
            (None, _) => {}
            (Some(only), 0) => self.in_file(path, only),
            (Some(first), more) => self.in_file(path, format_args!("{first} (and {more} more)")),
        }
    }

    pub fn into_lines(mut self) -> Vec<String> {
        if self.seen.len() > Self::MOST {
            self.lines.push(format!("and {} more warnings", self.seen.len() - Self::MOST));
        }
        self.lines
    }
}
