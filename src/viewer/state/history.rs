//! Undo and redo, as whole scenes. Meshes and textures are shared, so a step is as large as the
//! scene's lists.

use std::collections::VecDeque;

use super::Selection;
use crate::scene::Scene;

const MOST_STEPS: usize = 500;
/// Lights, objects and materials in all steps together: some hundreds of megabytes.
const MOST_ITEMS: usize = 2_000_000;

#[derive(Clone, Debug)]
pub struct Step {
    pub scene: Scene,
    pub selection: Option<Selection>,
}

#[derive(Debug, Default)]
pub struct History {
    past: VecDeque<Step>,
    future: Vec<Step>,
}

impl History {
    /// Notes how things were before a change.
    pub fn record(&mut self, before: Step) {
        let Scene { lights, swarms, objects, materials, .. } = &before.scene;
        let items = lights.len() + swarms.len() + objects.len() + materials.len();
        let kept = (MOST_ITEMS / items.max(1)).clamp(1, MOST_STEPS);
        self.future.clear();
        self.past.push_back(before);
        self.past.drain(..self.past.len().saturating_sub(kept));
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub fn undo(&mut self, present: &mut Step) {
        if let Some(earlier) = self.past.pop_back() {
            self.future.push(std::mem::replace(present, earlier));
        }
    }

    pub fn redo(&mut self, present: &mut Step) {
        if let Some(later) = self.future.pop() {
            self.past.push_back(std::mem::replace(present, later));
        }
    }

    pub fn scenes_mut(&mut self) -> impl Iterator<Item = &mut Scene> {
        self.past.iter_mut().chain(&mut self.future).map(|step| &mut step.scene)
    }
}
