//! Choosing one of a model's animations or cameras.

use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Selector {
    Name(String),
    /// From 0.
    Number(u32),
}

impl Selector {
    /// Its place among `names`.
    pub fn find<'a>(&self, mut names: impl ExactSizeIterator<Item = &'a str>) -> Option<usize> {
        match self {
            Self::Name(name) => names.position(|each| each == name),
            Self::Number(number) => Some(*number as usize).filter(|&it| it < names.len()),
        }
    }

    /// For number `index` of `names`.
    pub fn of<'a>(index: usize, names: impl ExactSizeIterator<Item = &'a str> + Clone) -> Self {
        Self::preferring(names.clone().nth(index).unwrap_or_default(), index, |it| it.find(names))
    }

    /// By `name` if that finds number `index`, since a name outlives a new export.
    pub fn preferring(name: &str, index: usize, find: impl FnOnce(&Self) -> Option<usize>) -> Self {
        let by_name = Self::Name(name.into());
        if !name.is_empty() && find(&by_name) == Some(index) { by_name } else { Self::Number(index as u32) }
    }

    /// What there is to choose from, for a message.
    pub fn choices<'a>(kind: &str, names: impl ExactSizeIterator<Item = &'a str> + Clone) -> String {
        const MOST_SHOWN: usize = 12;
        let count = names.len();
        let shown: Vec<_> =
            (0..count.min(MOST_SHOWN)).map(|it| Self::of(it, names.clone()).to_string()).collect();
        match count {
            0 => format!("the model has no {kind}s"),
            1 => format!("the model's only {kind} is {}", shown[0]),
            2..=MOST_SHOWN => format!("the model's {kind}s are {}", shown.join(", ")),
            _ => format!("the model's {count} {kind}s begin with {}", shown.join(", ")),
        }
    }
}

impl fmt::Display for Selector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => write!(f, "\"{}\"", name.escape_debug()),
            Self::Number(number) => write!(f, "{number}"),
        }
    }
}
