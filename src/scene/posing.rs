//! Posing a model by its animations.

use std::sync::{Arc, PoisonError};

use ahash::AHashMap;
use glam::DAffine3;

use super::animation::in_floats;
use super::{Animation, Binding, Bounds, Hierarchy, Model, Part, Pose, Puppet, Seconds, Selector};

/// So many moments of an animation tell where it goes.
const SWEEP_STEPS: u32 = 64;

impl Puppet {
    pub fn new(hierarchy: Hierarchy, bindings: Vec<Option<Binding>>) -> Self {
        let (poses, sweeps) = Default::default();
        // Backwards, so that the first of a name wins.
        let by_name = hierarchy
            .animations
            .iter()
            .enumerate()
            .rev()
            .map(|(number, it)| (it.name.clone(), number))
            .collect();
        Self { at_rest: hierarchy.at_rest(), by_name, hierarchy, bindings, poses, sweeps }
    }

    pub fn played_together(&self) -> Vec<usize> {
        self.hierarchy.played_together()
    }

    fn parts(&self, parts: &[Part], pose: &Pose) -> Vec<Part> {
        let mut postures = AHashMap::new();
        let posed = |(part, binding): (&Part, &Option<Binding>)| {
            let Some(binding) = binding else { return part.clone() };
            let posture =
                postures.entry((binding.deformer.as_ref().map(Arc::as_ptr), pose.is_mirrored(binding.node)));
            let posture = posture.or_insert_with(|| binding.posture(pose).map(Arc::new)).clone();
            Part { transform: in_floats(binding.transform(pose)), posture, ..part.clone() }
        };
        parts.iter().zip(&self.bindings).map(posed).collect()
    }
}

impl Model {
    pub(crate) fn animations(&self) -> &[Animation] {
        self.puppet.as_ref().map_or(&[], |it| &it.hierarchy.animations)
    }

    pub(crate) fn animation_names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.animations().iter().map(|it| it.name.as_str())
    }

    /// As [`Selector::find`], but in constant time, since a model may have an animation for each node.
    pub(crate) fn find_animation(&self, selector: &Selector) -> Option<usize> {
        match selector {
            Selector::Name(name) => self.puppet.as_ref()?.by_name.get(name).copied(),
            Selector::Number(_) => selector.find(self.animation_names()),
        }
    }

    /// Likewise for [`Selector::of`].
    pub(crate) fn select_animation(&self, number: usize) -> Selector {
        Selector::preferring(&self.animations()[number].name, number, |it| self.find_animation(it))
    }

    /// As the animations of these numbers leave it at `time`.
    pub(super) fn posed(self: &Arc<Self>, playing: &[usize], time: Seconds) -> Arc<Self> {
        let Some(puppet) = self.puppet.as_ref().filter(|_| !playing.is_empty()) else { return self.clone() };
        let mut poses = puppet.poses.lock().unwrap_or_else(PoisonError::into_inner);
        poses.retain(|(.., model)| model.strong_count() > 0);
        let known = poses.iter().find(|(its, at, _)| its == playing && *at == time);
        known.and_then(|(.., model)| model.upgrade()).unwrap_or_else(|| {
            let pose = puppet.hierarchy.pose(playing, time);
            let posed = Arc::new(Self {
                source: self.source.clone(),
                parts: puppet.parts(&self.parts, &pose),
                materials: self.materials.clone(),
                origin: self.origin,
                lights: self.lights.clone(),
                cameras: self.cameras.clone(),
                puppet: self.puppet.clone(),
                pose: Some(pose),
            });
            poses.push((playing.into(), time, Arc::downgrade(&posed)));
            posed
        })
    }

    /// `None` unless it is posed, and has such a node.
    pub(super) fn node_at_rest_and_now(&self, node: usize) -> Option<[DAffine3; 2]> {
        Some([
            *self.puppet.as_ref()?.at_rest.transforms.get(node)?,
            *self.pose.as_ref()?.transforms.get(node)?,
        ])
    }

    /// As it is posed, or else at rest.
    pub(super) fn hidden_nodes(&self) -> &[bool] {
        self.pose.as_ref().or(self.puppet.as_ref().map(|it| &it.at_rest)).map_or(&[], |it| &it.hidden)
    }

    pub(crate) fn has_node(&self, node: usize) -> bool {
        self.puppet.as_ref().is_some_and(|it| node < it.hierarchy.nodes.len())
    }

    /// About the box that holds it throughout these animations.
    pub(super) fn sweep(&self, playing: &[usize]) -> Option<Bounds> {
        let puppet = self.puppet.as_ref()?;
        let longest = playing.iter().map(|&it| self.animations()[it].duration.0).fold(0.0, f64::max);
        let at_step = |step: u32| {
            let time = Seconds(0.9999 * longest * f64::from(step) / f64::from(SWEEP_STEPS));
            let parts = puppet.parts(&self.parts, &puppet.hierarchy.pose(playing, time));
            let shown = parts.iter().filter(|part| part.is_shown(part.transform));
            shown.map(|part| part.bounds().transformed(part.transform)).reduce(Bounds::union)
        };
        let mut sweeps = puppet.sweeps.lock().unwrap_or_else(PoisonError::into_inner);
        *sweeps
            .entry(playing.into())
            .or_insert_with(|| (0..=SWEEP_STEPS).filter_map(at_step).reduce(Bounds::union))
    }
}
