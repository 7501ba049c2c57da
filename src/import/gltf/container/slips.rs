//! Mending the slips that exporters make in single fields, and that readers in JavaScript never notice.

use std::collections::HashMap;

use serde_json::{Map, Value};

use super::schema::{Kind, ROOT};
use crate::import::error::excerpt;

/// Makes `json` fit the schema wherever that leaves its shapes right, and says what was changed.
pub(super) fn mend(json: &mut Value) -> Vec<String> {
    let mut lengths = HashMap::new();
    let lists = json.as_object().into_iter().flat_map(Map::keys).map(String::as_str);
    for name in lists.chain([super::schema::LIGHTS]) {
        let list = name.split('/').fold(&*json, |within, key| &within[key]);
        lengths.insert(name.to_owned(), list.as_array().map_or(usize::from(is_lone_entry(list)), Vec::len));
    }
    let mut mender = Mender { lengths, place: Vec::new(), slips: Vec::new() };
    mender.keeps(json, &ROOT);
    mender.slips
}

struct Mender {
    /// Of the lists that indices point into.
    lengths: HashMap<String, usize>,
    place: Vec<Step>,
    slips: Vec<String>,
}

enum Step {
    Key(&'static str),
    Attribute(String),
    Entry(usize),
}

/// What is to become of a value.
enum Verdict {
    Right,
    Means(Value),
    /// With what it is not.
    Wrong(&'static str),
}

impl Mender {
    /// Mends `value`, or returns false if it is to be left out.
    fn keeps(&mut self, value: &mut Value, kind: &Kind) -> bool {
        let (kind, is_vital) = match kind {
            Kind::Or(kind, _) => return self.keeps(value, kind),
            Kind::Vital(kind) => (*kind, true),
            kind => (kind, false),
        };
        match self.judge(value, kind) {
            Verdict::Right => {}
            Verdict::Means(meant) => {
                self.note(format_args!("is {}, and is read as {}", brief(value), brief(&meant)));
                *value = meant;
            }
            Verdict::Wrong(_) if is_vital && !(matches!(kind, Kind::Index(_)) && is_negative(value)) => {
                return true;
            }
            Verdict::Wrong(wanted) => {
                self.note(format_args!("is {}, which is not {wanted}, and is left out", brief(value)));
                return false;
            }
        }
        self.keeps_contents(value, kind)
    }

    fn judge(&self, value: &Value, kind: &Kind) -> Verdict {
        let (meant, wanted): (Option<Value>, _) = match (kind, value) {
            (Kind::Text, Value::String(_))
            | (Kind::Number, Value::Number(_))
            | (Kind::Flag, Value::Bool(_))
            | (Kind::List(_) | Kind::Table(..), Value::Array(_))
            | (Kind::Object(_) | Kind::Link(_) | Kind::Attributes, Value::Object(_)) => {
                return Verdict::Right;
            }
            (Kind::Vector(all) | Kind::Exactly(all), Value::Array(given))
                if given.len() == all.len() && given.iter().all(Value::is_number) =>
            {
                return Verdict::Right;
            }
            (Kind::Text, _) => (value.is_number().then(|| value.to_string().into()), "text"),
            (Kind::Word(words), _) => {
                let is_it =
                    |word: &&&str| value.as_str().is_some_and(|it| it.trim().eq_ignore_ascii_case(word));
                (words.iter().find(is_it).map(|&word| word.into()), "one of its known values")
            }
            (Kind::Flag, _) => {
                let spelled = || value.as_str()?.to_ascii_lowercase().parse().ok();
                (number(value).map(|it| it != 0.0).or_else(spelled).map(Value::from), "true or false")
            }
            (Kind::Number, _) => (number(value).map(Value::from), "a number"),
            (Kind::Whole, _) => (whole(value).map(Value::from), "a whole number"),
            (Kind::Index(list), _) => {
                let length = self.lengths.get(*list).map_or(0, |&it| it as u64);
                (
                    whole(value).filter(|&it| it < length).map(Value::from),
                    "the number of anything in the file",
                )
            }
            (Kind::Vector(all) | Kind::Exactly(all), Value::Array(given)) => {
                let fits = given.len() == all.len() || (matches!(kind, Kind::Vector(_)) && !given.is_empty());
                let entry = |(at, &default): (usize, &f64)| given.get(at).and_then(number).unwrap_or(default);
                (fits.then(|| all.iter().enumerate().map(entry).collect()), "the right count of numbers")
            }
            // One number stands for a grey or an even scale, but not for alpha.
            (Kind::Vector(all), _) => {
                let spread =
                    |it| all.iter().enumerate().map(|(at, &rest)| if at < 3 { it } else { rest }).collect();
                (number(value).map(spread), "a list of numbers")
            }
            (Kind::List(_) | Kind::Table(..), _) => {
                (is_lone_entry(value).then(|| vec![value.clone()].into()), "a list")
            }
            (Kind::Exactly(_), _) => (None, "a list of numbers"),
            // Some languages cannot tell an empty list from an empty object.
            _ => (value.as_array().filter(|it| it.is_empty()).map(|_| Map::new().into()), "an object"),
        };
        match meant {
            Some(meant) if meant == *value => Verdict::Right,
            Some(meant) => Verdict::Means(meant),
            None => Verdict::Wrong(wanted),
        }
    }

    fn keeps_contents(&mut self, value: &mut Value, kind: &Kind) -> bool {
        match (kind, value) {
            (Kind::List(entry) | Kind::Table(entry, _), Value::Array(entries)) => {
                let mut places = 0..;
                entries.retain_mut(|value| {
                    let is_kept = self.keeps_at(Step::Entry(places.next().unwrap_or_default()), value, entry);
                    if let (false, Kind::Table(_, filler)) = (is_kept, kind) {
                        *value = parsed(filler);
                        return true;
                    }
                    is_kept
                });
            }
            (Kind::Object(fields) | Kind::Link(fields), Value::Object(members)) => {
                let slips_before = self.slips.len();
                for (key, field) in *fields {
                    let is_kept =
                        members.get_mut(*key).map(|value| self.keeps_at(Step::Key(key), value, field));
                    match (is_kept, field) {
                        (None | Some(false), Kind::Or(_, absent)) => {
                            _ = members.insert((*key).into(), parsed(absent))
                        }
                        (Some(false), _) => _ = members.remove(*key),
                        _ => {}
                    }
                }
                if matches!(kind, Kind::Link(_)) && !members.contains_key(fields[0].0) {
                    if self.slips.len() == slips_before {
                        self.note(format_args!("has no {}, and is left out", fields[0].0));
                    }
                    return false;
                }
            }
            (Kind::Attributes, Value::Object(members)) => {
                const ACCESSOR: Kind = Kind::Index("accessors");
                let is_shape = matches!(self.place.last(), Some(Step::Key("attributes")));
                members.retain(|name, value| {
                    let kind =
                        if is_shape && name == "POSITION" { &Kind::Vital(&ACCESSOR) } else { &ACCESSOR };
                    self.keeps_at(Step::Attribute(name.clone()), value, kind)
                });
            }
            _ => {}
        }
        true
    }

    fn keeps_at(&mut self, step: Step, value: &mut Value, kind: &Kind) -> bool {
        self.place.push(step);
        let is_kept = self.keeps(value, kind);
        self.place.pop();
        is_kept
    }

    fn note(&mut self, slip: std::fmt::Arguments) {
        let step = |step: &Step| match step {
            Step::Key(key) => format!(".{key}"),
            Step::Attribute(name) => format!(".{}", excerpt(name)),
            Step::Entry(index) => format!("[{index}]"),
        };
        let place: String = self.place.iter().map(step).collect();
        self.slips.push(format!("{} {slip}", place.trim_start_matches('.')));
    }
}

/// Whether it may stand for a list of itself.
fn is_lone_entry(value: &Value) -> bool {
    value.as_object().map_or(value.is_number(), |it| !it.is_empty())
}

/// Also from text, or from a list of one.
fn number(value: &Value) -> Option<f64> {
    match value {
        Value::String(text) => text.trim().parse().ok().filter(|it: &f64| it.is_finite()),
        Value::Array(only) if only.len() == 1 => only[0].as_f64(),
        _ => value.as_f64(),
    }
}

fn whole(value: &Value) -> Option<u64> {
    value.as_u64().or_else(|| {
        number(value).filter(|it| it.fract() == 0.0 && (0.0..9e15).contains(it)).map(|it| it as u64)
    })
}

fn is_negative(value: &Value) -> bool {
    number(value).is_some_and(|it| it < 0.0)
}

fn brief(value: &Value) -> String {
    excerpt(&value.to_string())
}

fn parsed(json: &str) -> Value {
    serde_json::from_str(json).unwrap_or_default()
}
