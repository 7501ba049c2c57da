//! The kinds of value in a scene file, each with how it is read and written.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::PathBuf;

use glam::{DVec3, UVec3, Vec2, Vec3};
use toml_edit::{Item, Value};

use super::fault::{Fault, wrong_type};
use super::record::{self, Datum, Entry, Form, Record, Schema};
use super::spelling::{shortest, spelt};
use crate::scene::{Attenuation, Seconds, Selector, limits};

pub(super) const NUMBER: Form<f32> =
    Form { read: |item| Ok(number(item)? as f32), write: |&value| Datum::Literal(shortest(value)) };

pub(super) const SECONDS: Form<Seconds> =
    Form { read: |item| number(item).map(Seconds), write: |value| Datum::Literal(shortest(value.0)) };

pub(super) const WHOLE: Form<u32> =
    Form { read: |item| whole(number(item)?, u32::MAX.into()), write: literal };

pub(super) const LIGHT_COUNT: Form<u32> =
    Form { read: |item| whole(number(item)?, limits::LIGHTS), write: literal };

pub(super) const GRID_COUNT: Form<UVec3> = Form {
    read: |item| {
        let [x, y, z] =
            numbers::<3>(item, "a list of three whole numbers")?.map(|n| whole(n, limits::COPIES));
        Ok(UVec3::new(x?, y?, z?))
    },
    write: |count| Datum::Literal(format!("[{}, {}, {}]", count.x, count.y, count.z)),
};

pub(super) const FLAG: Form<bool> =
    Form { read: |item| item.as_bool().ok_or_else(|| wrong_type("true or false", item)), write: literal };

pub(super) const TEXT: Form<String> =
    Form { read: |item| text(item).map(String::from), write: |text| Datum::Text(text.clone()) };

/// Reads the name as written. Finding the file comes later.
pub(super) const FILE: Form<PathBuf> = Form { read: file, write: |path| Datum::File(path.clone()) };

pub(super) const VECTOR: Form<Vec3> =
    Form { read: |item| vector(item, "a list of three numbers"), write: list };

/// A place in the scene, which may be far from the origin.
pub(super) const POINT: Form<DVec3> = Form {
    read: |item| numbers::<3>(item, "a list of three numbers").map(DVec3::from),
    write: |point| Datum::Literal(format!("[{}]", point.to_array().map(shortest).join(", "))),
};

/// A colour or a scale: one number stands for three.
pub(super) const TRIPLE: Form<Vec3> = Form {
    read: |item| {
        (NUMBER.read)(item).map(Vec3::splat).or_else(|_| vector(item, "a number or a list of three"))
    },
    write: |value| Datum::Literal(one_or_three(value)),
};

/// A width and a height: one number stands for both.
pub(super) const PAIR: Form<Vec2> = Form {
    read: |item| {
        let listed =
            || numbers::<2>(item, "a number or a list of two").map(|it| it.map(|side| side as f32).into());
        (NUMBER.read)(item).map(Vec2::splat).or_else(|_| listed())
    },
    write: |value| Datum::Literal(format!("[{}]", value.to_array().map(shortest).join(", "))),
};

pub(super) const COLORS: Form<Vec<Vec3>> = Form {
    read: |item| {
        let expected = "a list of colours, each a number or a list of three";
        let color = |value: &Value| {
            let item = Item::Value(value.clone());
            (TRIPLE.read)(&item).map_err(|_| format!("must be {expected}, but holds {}", spelt(value)).into())
        };
        item.as_array().ok_or_else(|| wrong_type(expected, item))?.iter().map(color).collect()
    },
    write: |colors| {
        Datum::Literal(format!("[{}]", colors.iter().map(one_or_three).collect::<Vec<_>>().join(", ")))
    },
};

pub(super) const ATTENUATION: Form<Attenuation> = Form {
    read: |item| {
        vector(item, "a list of three numbers (constant, linear, quadratic)").map(Attenuation::from_terms)
    },
    write: |value| list(&value.terms()),
};

/// A name, or a number from 0.
pub(super) const SELECTOR: Form<Selector> = Form {
    read: |item| match (item.as_str(), number(item)) {
        (Some(name), _) => Ok(Selector::Name(name.into())),
        (_, Ok(number)) => whole(number, u32::MAX.into()).map(Selector::Number),
        _ => Err(wrong_type("a name in quotes or a number", item)),
    },
    write: |selector| match selector {
        Selector::Name(name) => Datum::Text(name.clone()),
        Selector::Number(number) => literal(number),
    },
};

/// One, or a list of them.
pub(super) const SELECTORS: Form<Vec<Selector>> = Form {
    read: |item| match item.as_array() {
        Some(list) => list.iter().map(|each| (SELECTOR.read)(&Item::Value(each.clone()))).collect(),
        None => Ok(vec![(SELECTOR.read)(item)?]),
    },
    write: |selectors| {
        let value = |selector: &Selector| match selector {
            Selector::Name(name) => Value::from(name),
            Selector::Number(number) => Value::from(i64::from(*number)),
        };
        match &selectors[..] {
            [only] => (SELECTOR.write)(only),
            all => literal(&all.iter().map(value).collect::<Value>()),
        }
    },
};

/// One of a few words.
pub(super) trait Choice: Copy + PartialEq + 'static {
    const NAMES: &[(&str, Self)];
}

pub(super) fn choice<T: Choice>() -> Form<T> {
    Form {
        read: |item| {
            let found = T::NAMES.iter().find(|(name, _)| item.as_str() == Some(name));
            found.map(|&(_, value)| value).ok_or_else(|| {
                let names: Vec<_> = T::NAMES.iter().map(|(name, _)| format!("\"{name}\"")).collect();
                wrong_type(&format!("one of {}", names.join(", ")), item)
            })
        },
        write: |value| {
            Datum::Text(T::NAMES.iter().find(|(_, each)| each == value).map_or("", |(name, _)| name).into())
        },
    }
}

pub(super) fn table<T: Schema>() -> Form<T> {
    Form { read: record::read, write: |value| Datum::Table(Record::of(value)) }
}

/// Tables under names of the user's choosing.
pub(super) fn named_tables<T: Schema>() -> Form<BTreeMap<String, T>> {
    Form {
        read: |item| {
            let tables = item.as_table_like().ok_or_else(|| wrong_type("a table", item))?;
            let read =
                |(name, item): (&str, _)| Ok((name.into(), record::read(item).map_err(|f| f.within(name))?));
            tables.iter().map(read).collect()
        },
        write: |tables| {
            let entry = |(name, value): (&String, &T)| Entry {
                key: name.clone(),
                datum: Datum::Table(Record::of(value)),
                may_be_left_out: false,
            };
            Datum::Table(Record(tables.iter().map(entry).collect()))
        },
    }
}

pub(super) fn as_number(value: &Value) -> Option<f64> {
    value.as_float().or(value.as_integer().map(|integer| integer as f64))
}

fn number(item: &Item) -> Result<f64, Fault> {
    item.as_value().and_then(as_number).ok_or_else(|| wrong_type("a number", item))
}

fn whole(number: f64, limit: u64) -> Result<u32, Fault> {
    if number > limit as f64 {
        Err(format!("is {number}; the limit is {limit}").into())
    } else if number >= 0.0 && number.fract() == 0.0 {
        Ok(number as u32)
    } else {
        Err(format!("must be a whole number, 0 or more, not {number}").into())
    }
}

fn numbers<const COUNT: usize>(item: &Item, expected: &str) -> Result<[f64; COUNT], Fault> {
    let numbers = item.as_array().and_then(|values| values.iter().map(as_number).collect::<Option<Vec<_>>>());
    numbers.and_then(|numbers| numbers.try_into().ok()).ok_or_else(|| wrong_type(expected, item))
}

fn vector(item: &Item, expected: &str) -> Result<Vec3, Fault> {
    Ok(numbers::<3>(item, expected)?.map(|number| number as f32).into())
}

fn text(item: &Item) -> Result<&str, Fault> {
    item.as_str().ok_or_else(|| wrong_type("text in quotes", item))
}

/// In `"maps\tiles.png"` TOML sees a tab, but the user meant a folder.
fn file(item: &Item) -> Result<PathBuf, Fault> {
    let escapes =
        [('\t', "\\t"), ('\n', "\\n"), ('\r', "\\r"), ('\x08', "\\b"), ('\x0c', "\\f"), ('\x1b', "\\e")];
    let name =
        escapes.iter().fold(text(item)?.to_owned(), |name, (meant, typed)| name.replace(*meant, typed));
    if name.is_empty() { Err(wrong_type("a file name", item)) } else { Ok(name.into()) }
}

fn literal(value: &impl Display) -> Datum {
    Datum::Literal(value.to_string())
}

fn list(value: &Vec3) -> Datum {
    Datum::Literal(three(value))
}

fn three(value: &Vec3) -> String {
    format!("[{}]", value.to_array().map(shortest).join(", "))
}

fn one_or_three(value: &Vec3) -> String {
    if *value == Vec3::splat(value.x) { shortest(value.x) } else { three(value) }
}
