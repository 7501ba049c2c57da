//! Animations. A channel that is damaged is left out with a warning, since the model can be shown without it.

use std::collections::HashMap;
use std::sync::Arc;

use gltf::json::Index;
use serde_json::Value;

use super::accessor::Accessor;
use super::container::Document;
use super::lookup::Fallible;
use crate::import::error::{excerpt, within_limit};
use crate::import::warnings::Warnings;
use crate::scene::{Animation, Hierarchy, Interpolation, Property, Seconds, Track, limits};

/// In the keys of all of a model's animations.
const MOST_NUMBERS: u64 = 1 << 28;

pub(super) fn read(document: &Document, hierarchy: &Hierarchy, warnings: &mut Warnings) -> Vec<Animation> {
    let mut is_shown = vec![false; hierarchy.nodes.len()];
    hierarchy.order.iter().for_each(|&index| is_shown[index] = true);
    let mut reader =
        Reader { document, is_shown, known: HashMap::new(), in_order: HashMap::new(), numbers: 0 };
    let mut faults = Vec::new();
    let mut animation = |(index, json): (usize, &Value)| {
        let mut tracks = Vec::new();
        for (number, channel) in list(&json["channels"]).iter().enumerate() {
            match reader.track(channel, &json["samplers"]) {
                Ok(track) => tracks.extend(track),
                Err(cause) => {
                    faults.push(format!("animations[{index}].channels[{number}] is left out: {cause}"))
                }
            }
        }
        // Channels that move nothing here count too, or the rest would loop early.
        let ends = list(&json["channels"])
            .iter()
            .filter_map(|it| reader.times(sampler(it, &json["samplers"]).ok()?).ok()?.last().copied());
        let duration = ends.fold(0.0, f32::max);
        Animation {
            name: json["name"].as_str().unwrap_or_default().into(),
            duration: Seconds(duration.into()),
            tracks,
        }
    };
    let animations = list(&document.raw["animations"]).iter().enumerate().map(&mut animation).collect();
    warnings.first_of(document.path, faults.into_iter());
    animations
}

struct Reader<'a, 'd> {
    document: &'a Document<'d>,
    is_shown: Vec<bool>,
    /// Many samplers share their times.
    known: HashMap<(u32, bool), Arc<[f32]>>,
    in_order: HashMap<Option<u32>, bool>,
    numbers: u64,
}

impl Reader<'_, '_> {
    /// `None` if it moves nothing that is shown.
    fn track(&mut self, channel: &Value, samplers: &Value) -> Fallible<Option<Track>> {
        let Some((node, property)) = target(&channel["target"])? else { return Ok(None) };
        let json =
            self.document.root.nodes.get(node).ok_or_else(|| format!("nodes[{node}] does not exist"))?;
        if !self.is_shown[node] || (property == Property::Weights && json.mesh.is_none()) {
            return Ok(None);
        }
        let has_target = |number| {
            let mesh = json.mesh.and_then(|it| self.document.root.get(it));
            mesh.is_some_and(|it| {
                it.primitives.iter().any(|it| number < it.targets.as_ref().map_or(0, Vec::len))
            })
        };
        if let Property::Weight(number) = property
            && !has_target(number)
        {
            return Err(format!("nodes[{node}] has no morph target {number}"));
        }
        let sampler = sampler(channel, samplers)?;
        let (interpolation, per_key) = match sampler["interpolation"].as_str() {
            None | Some("LINEAR") if property == Property::Visibility => (Interpolation::Step, 1),
            None | Some("LINEAR") => (Interpolation::Linear, 1),
            Some("STEP") => (Interpolation::Step, 1),
            Some("CUBICSPLINE") => (Interpolation::CubicSpline, 3),
            Some(other) => return Err(format!("the interpolation {} is unknown", excerpt(other))),
        };
        let times = self.times(sampler)?;
        let values =
            self.floats(&sampler["output"], property == Property::Rotation || property.is_of_weights())?;
        let width = match property {
            Property::Translation | Property::Scale => 3,
            Property::Rotation => 4,
            Property::Weight(_) | Property::Visibility => 1,
            Property::Weights => (values.len() / (per_key * times.len())).max(1),
        };
        if values.len() < width * per_key * times.len() {
            return Err(format!("it has {} numbers for {} keys", values.len(), times.len()));
        }
        Ok(Some(Track { node, property, interpolation, times, values, width }))
    }

    fn times(&mut self, sampler: &Value) -> Fallible<Arc<[f32]>> {
        let times = self.floats(&sampler["input"], false)?;
        let is_in_order = || !times.is_empty() && times.is_sorted();
        if *self.in_order.entry(index(&sampler["input"])).or_insert_with(is_in_order) {
            Ok(times)
        } else {
            Err("its times are missing or run backwards".into())
        }
    }

    fn floats(&mut self, json: &Value, are_fractions: bool) -> Fallible<Arc<[f32]>> {
        let number = index(json).ok_or("its sampler lacks an accessor")?;
        if let Some(known) = self.known.get(&(number, are_fractions)) {
            return Ok(known.clone());
        }
        let accessor = Accessor::new(self.document, Index::new(number))?;
        let accessor = if are_fractions { accessor.normalized() } else { accessor };
        self.numbers =
            self.numbers.saturating_add((accessor.count as u64).saturating_mul(accessor.width as u64));
        within_limit(self.numbers, MOST_NUMBERS, "numbers in its animations")?;
        let element = |index| accessor.vector(index).to_array().into_iter().take(accessor.width);
        let floats: Arc<[f32]> = (0..accessor.count).flat_map(element).collect();
        if !floats.iter().all(|it| it.abs() <= limits::MAGNITUDE) {
            return Err(format!(
                "accessors[{number}] has a number that is NaN or beyond {:e}",
                limits::MAGNITUDE
            ));
        }
        self.known.insert((number, are_fractions), floats.clone());
        Ok(floats)
    }
}

/// `None` for one that an unknown extension gives.
fn target(json: &Value) -> Fallible<Option<(usize, Property)>> {
    let property = |path: &str| match path {
        "translation" => Some(Property::Translation),
        "rotation" => Some(Property::Rotation),
        "scale" => Some(Property::Scale),
        "weights" => Some(Property::Weights),
        _ => None,
    };
    if let Some(pointer) = json["extensions"]["KHR_animation_pointer"]["pointer"].as_str() {
        let of_node = pointer.strip_prefix("/nodes/").and_then(|it| it.split_once('/'));
        let pointed_at = |path: &str| match path.strip_prefix("weights/") {
            Some(number) => number.parse().ok().map(Property::Weight),
            None if path == "extensions/KHR_node_visibility/visible" => Some(Property::Visibility),
            None => property(path),
        };
        let of_node = of_node.and_then(|(node, path)| node.parse().ok().zip(pointed_at(path)));
        return of_node
            .map(Some)
            .ok_or_else(|| format!("only nodes are animated, and not {}", excerpt(pointer)));
    }
    let Some(node) = index(&json["node"]) else { return Ok(None) };
    let unknown = || format!("the path {} is unknown", excerpt(&json["path"].to_string()));
    Ok(Some((node as usize, json["path"].as_str().and_then(property).ok_or_else(unknown)?)))
}

fn sampler<'j>(channel: &Value, samplers: &'j Value) -> Fallible<&'j Value> {
    let sampler = index(&channel["sampler"]).and_then(|it| samplers.get(it as usize));
    sampler.ok_or_else(|| "its sampler does not exist".into())
}

fn list(json: &Value) -> &[Value] {
    json.as_array().map_or(&[], Vec::as_slice)
}

fn index(json: &Value) -> Option<u32> {
    json.as_f64().filter(|it| it.fract() == 0.0 && *it >= 0.0).map(|it| it as u32)
}
