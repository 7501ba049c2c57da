//! Values as text, for files and for messages.

use std::fmt::{Display, LowerExp};

use toml_edit::Value;

use crate::import::error::excerpt;

/// As a message quotes it.
pub(super) fn spelt(value: &Value) -> String {
    match value {
        Value::Array(values) => {
            format!("[{}]", excerpt(&values.iter().map(spelt).collect::<Vec<_>>().join(", ")))
        }
        Value::InlineTable(_) => "a table".into(),
        Value::String(text) => format!("\"{}\"", excerpt(text.value())),
        Value::Integer(number) => number.value().to_string(),
        Value::Float(number) => shortest(*number.value()),
        Value::Boolean(flag) => flag.value().to_string(),
        Value::Datetime(date) => date.value().to_string(),
    }
}

/// The fewest digits that read back as `number`.
pub(super) fn shortest<T: Copy + Display + LowerExp + Into<f64>>(number: T) -> String {
    match number.into().abs() {
        0.0 => "0".into(),
        1e-5..1e9 => format!("{number}"),
        _ => format!("{number:e}"),
    }
}
