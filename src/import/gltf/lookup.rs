//! Following the JSON's indices, none of which has been checked.

use gltf::json::{Index, Root, root::Get, validation::Checked};

/// The cause of a failure, starting with its place in the JSON.
pub(super) type Fallible<T> = Result<T, String>;

/// What `index` names in the list that the JSON calls `list`.
pub(super) fn get<'a, T>(root: &'a Root, list: &str, index: Index<T>) -> Fallible<&'a T>
where
    Root: Get<T>,
{
    root.get(index).ok_or_else(|| format!("{list}[{index}] is referred to, but does not exist"))
}

pub(super) fn valid<T: Copy>(value: &Checked<T>) -> Option<T> {
    if let Checked::Valid(value) = value { Some(*value) } else { None }
}

/// From 0 to `most`, and `default` where the file has none.
pub(super) fn number(json: &serde_json::Value, default: f32, most: f32) -> f32 {
    json.as_f64().map_or(default, |number| number.clamp(0.0, most.into()) as f32)
}

pub(super) fn numbers<const N: usize>(json: &serde_json::Value, default: f32, most: f32) -> [f32; N] {
    std::array::from_fn(|index| number(&json[index], default, most))
}
