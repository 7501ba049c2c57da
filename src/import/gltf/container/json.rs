//! JSON in every spelling that glTF allows, and from it the gltf crate's types, which allow fewer.

use std::collections::HashMap;
use std::fmt;

use gltf::json::validation::Checked;
use gltf::json::{Camera, Root};
use serde::Deserialize;
use serde::de::{DeserializeOwned, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use super::header;
use crate::import::gltf::lookup::Fallible;
use crate::import::text;

/// Why entries could not be read, by their list and their place in it.
pub(super) type Faults = HashMap<(&'static str, usize), String>;

/// Whole numbers become integers however they are written, and of two equal keys the later counts.
/// `extras` and members that are null are left out.
pub(super) fn parse(bytes: &[u8]) -> Fallible<Value> {
    let text = text::decode(bytes).0;
    let parsed = serde_json::from_str(&text)
        .or_else(|_| serde_json::from_str(&with_non_numbers_quoted(&without_lone_surrogates(&text))));
    parsed.map(|Plain(value)| value).map_err(|error| format!("is not valid glTF: {error}"))
}

/// Takes from `json` all but the nodes, animations and cameras. The result has no animations.
pub(super) fn take_root(json: &mut Value, faults: &mut Faults) -> Fallible<Root> {
    let nodes = elements(json, "nodes").iter().enumerate();
    let nodes = nodes.map(|(index, node)| typed(node, format_args!("nodes[{index}]")));
    Ok(Root {
        nodes: nodes.collect::<Fallible<_>>()?,
        cameras: elements(json, "cameras").iter().map(camera).collect(),
        scene: typed(&json["scene"], format_args!("scene"))?,
        extensions: typed(&json["extensions"], format_args!("extensions"))?,
        extensions_required: header::names(&json["extensionsRequired"]).map(String::from).collect(),
        accessors: take_data(json, "accessors", r#"{"componentType": 0, "type": "", "count": 0}"#, faults)?,
        buffers: take_list(json, "buffers")?,
        buffer_views: take_data(json, "bufferViews", r#"{"buffer": 0, "byteLength": 0}"#, faults)?,
        images: take_list(json, "images")?,
        materials: take_list(json, "materials")?,
        meshes: take_list(json, "meshes")?,
        samplers: take_list(json, "samplers")?,
        scenes: take_list(json, "scenes")?,
        skins: take_list(json, "skins")?,
        textures: take_list(json, "textures")?,
        ..Root::default()
    })
}

fn elements<'a>(json: &'a Value, list: &str) -> &'a [Value] {
    json[list].as_array().map_or(&[], Vec::as_slice)
}

fn take_list<T: DeserializeOwned>(json: &mut Value, list: &str) -> Fallible<Vec<T>> {
    take_elements(json, list)?
        .map(|(index, element)| typed(element, format_args!("{list}[{index}]")))
        .collect()
}

/// An entry that cannot be read is at fault only if it is used, and `stand_in` keeps its place.
fn take_data<T: DeserializeOwned>(
    json: &mut Value,
    list: &'static str,
    stand_in: &str,
    faults: &mut Faults,
) -> Fallible<Vec<T>> {
    let element = |(index, element): (usize, Value)| {
        T::deserialize(element).or_else(|error| {
            faults.insert((list, index), format!("{list}[{index}] is not valid glTF: {error}"));
            serde_json::from_str(stand_in).map_err(|error| error.to_string())
        })
    };
    take_elements(json, list)?.map(element).collect()
}

fn take_elements(json: &mut Value, list: &str) -> Fallible<impl Iterator<Item = (usize, Value)> + use<>> {
    match json.as_object_mut().and_then(|all| all.remove(list)).unwrap_or(Value::Array(Vec::new())) {
        Value::Array(elements) => Ok(elements.into_iter().enumerate()),
        _ => Err(format!("is not valid glTF: {list} is not a list")),
    }
}

fn typed<'de, T: Deserialize<'de>>(json: impl Deserializer<'de>, place: fmt::Arguments) -> Fallible<T> {
    T::deserialize(json).map_err(|error| format!("is not valid glTF: {place}: {error}"))
}

/// A faulty camera has no lens.
fn camera(json: &Value) -> Camera {
    Camera::deserialize(json).unwrap_or(Camera {
        name: None,
        orthographic: None,
        perspective: None,
        type_: Checked::Invalid,
        extensions: None,
        extras: Default::default(),
    })
}

/// JSON can spell half of a UTF-16 pair, as in a name that was cut short, and a Rust string cannot hold it.
fn without_lone_surrogates(text: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::new(), text);
    while let Some(at) = rest.find('\\') {
        mended.push_str(&rest[..at]);
        rest = &rest[at..];
        let (length, is_lone) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => (12, false),
            (Some(0xD800..0xE000), _) => (6, true),
            _ => (if rest.starts_with("\\\\") { 2 } else { 1 }, false),
        };
        mended.push_str(if is_lone { "\\ufffd" } else { &rest[..length] });
        rest = &rest[length..];
    }
    mended + rest
}

/// Python writes `NaN` and `Infinity` bare. As text, they are slips in one field and spare the rest.
fn with_non_numbers_quoted(text: &str) -> String {
    let (mut mended, mut rest, mut is_in_text) = (String::new(), text, false);
    while let Some(next) = rest.chars().next() {
        let word =
            ["NaN", "Infinity", "-Infinity"].into_iter().find(|it| !is_in_text && rest.starts_with(it));
        let is_escape = rest.starts_with("\\\"") || rest.starts_with("\\\\");
        let (taken, after) = rest.split_at(word.map_or(next.len_utf8() + usize::from(is_escape), str::len));
        let quote = if word.is_some() { "\"" } else { "" };
        mended.extend([quote, taken, quote]);
        (rest, is_in_text) = (after, is_in_text != (next == '"'));
    }
    mended
}

/// A value as [`parse`] describes it.
struct Plain(Value);

impl<'de> Deserialize<'de> for Plain {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(PlainVisitor).map(Self)
    }
}

struct PlainVisitor;

impl<'de> Visitor<'de> for PlainVisitor {
    type Value = Value;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("JSON")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_i64<E>(self, value: i64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_u64<E>(self, value: u64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_f64<E>(self, value: f64) -> Result<Value, E> {
        let is_whole = value.fract() == 0.0 && (0.0..=(1_u64 << 53) as f64).contains(&value);
        Ok(if is_whole { (value as u64).into() } else { value.into() })
    }

    fn visit_str<E>(self, value: &str) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let mut elements = Vec::new();
        while let Some(Plain(element)) = access.next_element()? {
            elements.push(element);
        }
        Ok(elements.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let mut members = Map::new();
        while let Some(key) = access.next_key::<String>()? {
            if key == "extras" {
                access.next_value::<IgnoredAny>()?;
                continue;
            }
            match access.next_value()? {
                Plain(Value::Null) => members.remove(&key),
                Plain(value) => members.insert(key, value),
            };
        }
        Ok(members.into())
    }
}
