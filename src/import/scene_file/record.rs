//! One table of a scene file as a list of keys, which is walked to read it and to write it.

use std::path::PathBuf;

use toml_edit::{Item, TableLike};

use super::fault::{Fault, wrong_type};
use crate::import::error::{excerpt, nearest};

/// How one kind of value is read and written.
pub(super) struct Form<T> {
    pub read: fn(&Item) -> Result<T, Fault>,
    pub write: fn(&T) -> Datum,
}

/// Something that a table describes.
pub(super) trait Schema: Clone {
    /// With every key at its default.
    fn blank() -> Self;

    /// Shows `keys` each key, with the field that holds its value.
    fn keys(&mut self, keys: &mut impl Keys);
}

pub(super) trait Keys {
    /// A key whose default depends on other keys.
    fn dependent<T: Clone + PartialEq>(
        &mut self,
        name: &'static str,
        form: Form<T>,
        value: &mut T,
        default: T,
    );

    /// A key that may have no value at all.
    fn optional<T: Clone>(&mut self, name: &'static str, form: Form<T>, value: &mut Option<T>);

    /// Reports a mistake in the key `name`.
    fn refuse(&mut self, name: &'static str, cause: &str);

    /// Whether a table that is being read has the key `name`.
    fn is_given(&self, _name: &str) -> bool {
        false
    }

    /// Marks the last key as one that is written even at its default.
    fn always_written(&mut self) {}

    /// A key whose default is what `value` holds in a blank.
    fn key<T: Clone>(&mut self, name: &'static str, form: Form<T>, value: &mut T) {
        let mut slot = Some(value.clone());
        self.optional(name, form, &mut slot);
        if let Some(new) = slot {
            *value = new;
        }
    }

    fn required<T: Clone>(&mut self, name: &'static str, form: Form<T>, value: &mut T);
}

pub(super) fn read<T: Schema>(item: &Item) -> Result<T, Fault> {
    read_table(item.as_table_like().ok_or_else(|| wrong_type("a table", item))?)
}

pub(super) fn read_table<T: Schema>(table: &dyn TableLike) -> Result<T, Fault> {
    let mut reader = Reader { table, known: Vec::new(), fault: None, missing: None };
    let mut value = T::blank();
    value.keys(&mut reader);
    // A misspelt key is the likeliest reason for a missing one.
    reader.fault.map_or(Ok(()), Err)?;
    refuse_unknown_keys(table, &reader.known)?;
    reader.missing.map_or(Ok(value), |key| Err(Fault::from("is missing".to_owned()).within(key)))
}

pub(super) fn refuse_unknown_keys(table: &dyn TableLike, known: &[&str]) -> Result<(), Fault> {
    let Some((key, _)) = table.iter().find(|(key, _)| !known.contains(key)) else { return Ok(()) };
    let nearest = nearest(key, known.iter().copied()).unwrap_or_default();
    Err(Fault {
        key: excerpt(key),
        cause: format!("is an unknown key; the nearest known key is `{nearest}`"),
    })
}

struct Reader<'a> {
    table: &'a dyn TableLike,
    known: Vec<&'static str>,
    fault: Option<Fault>,
    missing: Option<&'static str>,
}

impl Keys for Reader<'_> {
    fn dependent<T: Clone + PartialEq>(
        &mut self,
        name: &'static str,
        form: Form<T>,
        value: &mut T,
        default: T,
    ) {
        *value = default;
        self.key(name, form, value);
    }

    fn optional<T: Clone>(&mut self, name: &'static str, form: Form<T>, value: &mut Option<T>) {
        self.known.push(name);
        match self.table.get(name).map(form.read) {
            Some(Ok(read)) => *value = Some(read),
            Some(Err(fault)) => _ = self.fault.get_or_insert(fault.within(name)),
            None => {}
        }
    }

    fn is_given(&self, name: &str) -> bool {
        self.table.contains_key(name)
    }

    fn refuse(&mut self, name: &'static str, cause: &str) {
        self.fault.get_or_insert(Fault { key: name.into(), cause: cause.into() });
    }

    fn required<T: Clone>(&mut self, name: &'static str, form: Form<T>, value: &mut T) {
        if !self.table.contains_key(name) {
            self.missing.get_or_insert(name);
        }
        self.key(name, form, value);
    }
}

/// A value as it is to be written.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Datum {
    /// A number, a boolean or a list, as TOML.
    Literal(String),
    Text(String),
    /// Its spelling depends on where the scene file is.
    File(PathBuf),
    Table(Record),
}

/// The keys of one table that have a value.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Record(pub Vec<Entry>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Entry {
    pub key: String,
    pub datum: Datum,
    /// Whether the table means the same without it.
    pub may_be_left_out: bool,
}

impl Record {
    pub fn of<T: Schema>(value: &T) -> Self {
        let [mut record, defaults] = [value.clone(), T::blank()].map(|mut value| {
            let mut record = Self::default();
            value.keys(&mut record);
            record
        });
        for entry in &mut record.0 {
            entry.may_be_left_out &= defaults.get(&entry.key) == Some(&entry.datum);
        }
        record
    }

    pub fn get(&self, key: &str) -> Option<&Datum> {
        self.0.iter().find(|entry| entry.key == key).map(|entry| &entry.datum)
    }
}

impl Keys for Record {
    fn dependent<T: Clone + PartialEq>(
        &mut self,
        name: &'static str,
        form: Form<T>,
        value: &mut T,
        default: T,
    ) {
        self.key(name, form, value);
        if *value != default {
            self.always_written();
        }
    }

    fn optional<T: Clone>(&mut self, name: &'static str, form: Form<T>, value: &mut Option<T>) {
        let entry = |value| Entry { key: name.into(), datum: (form.write)(value), may_be_left_out: true };
        self.0.extend(value.as_ref().map(entry));
    }

    fn refuse(&mut self, _: &'static str, _: &str) {}

    fn always_written(&mut self) {
        if let Some(last) = self.0.last_mut() {
            last.may_be_left_out = false;
        }
    }

    fn required<T: Clone>(&mut self, name: &'static str, form: Form<T>, value: &mut T) {
        self.key(name, form, value);
        self.always_written();
    }
}
