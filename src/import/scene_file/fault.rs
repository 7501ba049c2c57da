//! A mistake in one table of a scene file.

use toml_edit::{Item, Value};

use super::spelling::spelt;

/// A mistake in a table.
#[derive(Debug)]
pub(super) struct Fault {
    /// With dots between the names of nested tables.
    pub key: String,
    pub cause: String,
}

impl Fault {
    /// The same mistake, seen from the table that holds `key`.
    pub fn within(self, key: &str) -> Self {
        Self { key: if self.key.is_empty() { key.into() } else { format!("{key}.{}", self.key) }, ..self }
    }
}

impl From<String> for Fault {
    fn from(cause: String) -> Self {
        Self { key: String::new(), cause }
    }
}

pub(super) fn wrong_type(expected: &str, item: &Item) -> Fault {
    let found = match item {
        Item::Value(Value::InlineTable(_)) | Item::Table(_) | Item::None => "a table".into(),
        Item::ArrayOfTables(_) => "a list of tables".into(),
        Item::Value(value) => spelt(value),
    };
    format!("must be {expected}, not {found}").into()
}
