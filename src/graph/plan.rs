//! From what passes declare to what has to be recorded.

use ash::vk::{self, AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stage};

use super::Graph;
use super::declare::{Fate, Pass, Resource, ResourceKind};
use super::usage::{Usage, WRITES};
use crate::vulkan::{Barrier, LoadOp, State, StoreOp};

/// All that follows from a graph's declarations. Resources and passes are given by their index there.
#[derive(Debug)]
pub(crate) struct Plan {
    /// The passes that are needed, in order.
    pub(super) steps: Vec<Step>,
    /// Hands the frame's results to the window or the host.
    pub(super) final_barriers: Vec<(usize, Barrier)>,
    pub(super) physicals: Vec<Physical>,
    /// For each resource, which of `physicals` it lives in; `None` if no step uses it.
    pub(super) homes: Vec<Option<usize>>,
}

#[derive(Debug)]
pub(super) struct Step {
    pub pass: usize,
    pub barriers: Vec<(usize, Barrier)>,
    pub color: Option<PlannedAttachment>,
    pub depth: Option<PlannedAttachment>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct PlannedAttachment {
    pub resource: usize,
    pub load: LoadOp,
    pub store: StoreOp,
    pub resolve_to: Option<usize>,
}

/// A real image or buffer. Transient images that are alike and never needed at once share one.
#[derive(Debug)]
pub(super) struct Physical {
    /// The first resource to live in it.
    pub resource: usize,
    pub image_usage: vk::ImageUsageFlags,
    last_pass: usize,
}

/// A mistake in the declarations.
#[derive(Debug, PartialEq, thiserror::Error)]
#[error("pass \"{pass}\" reads \"{resource}\", which no earlier pass writes")]
pub(crate) struct ReadBeforeWrite {
    pass: String,
    resource: String,
}

/// The first and last of the needed passes that use a resource.
#[derive(Clone, Copy)]
struct Lifetime {
    first: usize,
    last: usize,
}

impl<Context> Graph<'_, Context> {
    pub fn plan(&self) -> Result<Plan, ReadBeforeWrite> {
        let Self { resources, passes, .. } = self;
        let needed = needed_passes(resources, passes);
        let lifetimes = lifetimes(resources, passes, &needed)?;
        let (physicals, homes) = assign_physicals(resources, passes, &needed, &lifetimes);

        let mut hazards = vec![Hazards::FROM_EARLIER_FRAME; physicals.len()];
        let mut steps = Vec::new();
        for &index in &needed {
            let mut barriers = Vec::new();
            for (resource, state) in states(resources, &passes[index]) {
                let (Some(home), Some(lifetime)) = (homes[resource], lifetimes[resource]) else { continue };
                if lifetime.first == index {
                    hazards[home].layout = Layout::UNDEFINED;
                }
                barriers.extend(hazards[home].barrier_before(state).map(|barrier| (resource, barrier)));
            }
            let attachment = |usages: &[Usage]| plan_attachment(resources, passes, index, usages, &lifetimes);
            let (color, depth) = (attachment(&[Usage::Color]), attachment(&[Usage::Depth, Usage::DepthTest]));
            steps.push(Step { pass: index, barriers, color, depth });
        }

        let final_barrier = |(index, resource): (usize, &Resource)| {
            Some((index, hazards[homes[index]?].barrier_before(final_state(resource.fate)?)?))
        };
        let final_barriers = resources.iter().enumerate().filter_map(final_barrier).collect();
        Ok(Plan { steps, final_barriers, physicals, homes })
    }
}

/// Walks backwards from what leaves the frame. A write may be partial, so it needs the writes before it.
fn needed_passes(resources: &[Resource], passes: &[Pass]) -> Vec<usize> {
    let mut wanted: Vec<bool> = resources.iter().map(|resource| resource.fate != Fate::Discarded).collect();
    let mut needed = Vec::new();
    for (index, pass) in passes.iter().enumerate().rev() {
        if pass.uses.iter().any(|each| each.usage.produces() && wanted[each.resource]) {
            pass.uses.iter().for_each(|each| wanted[each.resource] = true);
            needed.push(index);
        }
    }
    needed.reverse();
    needed
}

fn lifetimes(
    resources: &[Resource],
    passes: &[Pass],
    needed: &[usize],
) -> Result<Vec<Option<Lifetime>>, ReadBeforeWrite> {
    let mut lifetimes: Vec<Option<Lifetime>> = vec![None; resources.len()];
    for &index in needed {
        for each in &passes[index].uses {
            let lifetime = &mut lifetimes[each.resource];
            if lifetime.is_none() && !each.usage.produces() {
                let (pass, resource) = (passes[index].name.clone(), resources[each.resource].name.clone());
                return Err(ReadBeforeWrite { pass, resource });
            }
            *lifetime = Some(Lifetime { first: lifetime.map_or(index, |it| it.first), last: index });
        }
    }
    Ok(lifetimes)
}

fn assign_physicals(
    resources: &[Resource],
    passes: &[Pass],
    needed: &[usize],
    lifetimes: &[Option<Lifetime>],
) -> (Vec<Physical>, Vec<Option<usize>>) {
    let shareable = |resource: usize| match resources[resource] {
        Resource { kind: ResourceKind::Image { desc, .. }, fate: Fate::Discarded, .. } => Some(desc),
        _ => None,
    };
    let mut physicals: Vec<Physical> = Vec::new();
    let mut homes = vec![None; resources.len()];
    for each in needed.iter().flat_map(|&index| &passes[index].uses) {
        let Some(Lifetime { first, last }) = lifetimes[each.resource] else { continue };
        let home = *homes[each.resource].get_or_insert_with(|| {
            let desc = shareable(each.resource);
            let vacant = physicals
                .iter()
                .position(|it| desc.is_some() && shareable(it.resource) == desc && it.last_pass < first);
            vacant.unwrap_or_else(|| {
                physicals.push(Physical {
                    resource: each.resource,
                    image_usage: Default::default(),
                    last_pass: last,
                });
                physicals.len() - 1
            })
        });
        physicals[home].last_pass = last;
        physicals[home].image_usage |= each.usage.image_flags();
    }
    (physicals, homes)
}

/// The state in which `pass` needs each resource, with several uses of one resource merged.
fn states(resources: &[Resource], pass: &Pass) -> Vec<(usize, State)> {
    let mut states: Vec<(usize, State)> = Vec::new();
    for each in &pass.uses {
        let mut state = each.usage.state(pass.kind);
        if let ResourceKind::Buffer { .. } = resources[each.resource].kind {
            state.layout = Layout::UNDEFINED;
        }
        match states.iter_mut().find(|(resource, _)| *resource == each.resource) {
            Some((_, merged)) => {
                assert_eq!(
                    merged.layout, state.layout,
                    "\"{}\" in \"{}\"",
                    resources[each.resource].name, pass.name
                );
                (merged.stages, merged.access) = (merged.stages | state.stages, merged.access | state.access);
            }
            None => states.push((each.resource, state)),
        }
    }
    states
}

fn plan_attachment(
    resources: &[Resource],
    passes: &[Pass],
    pass: usize,
    usages: &[Usage],
    lifetimes: &[Option<Lifetime>],
) -> Option<PlannedAttachment> {
    let find = |usages: &[Usage]| {
        passes[pass].uses.iter().find(|each| usages.contains(&each.usage)).map(|it| it.resource)
    };
    let resource = find(usages)?;
    let Resource { kind: ResourceKind::Image { clear, .. }, fate, .. } = resources[resource] else {
        return None;
    };
    let lifetime = lifetimes[resource]?;
    Some(PlannedAttachment {
        resource,
        load: if lifetime.first < pass {
            LoadOp::Load
        } else {
            clear.map_or(LoadOp::DontCare, LoadOp::Clear)
        },
        store: if lifetime.last > pass || fate != Fate::Discarded {
            StoreOp::Store
        } else {
            StoreOp::DontCare
        },
        resolve_to: find(&[Usage::Resolve]).filter(|_| usages.contains(&Usage::Color)),
    })
}

fn final_state(fate: Fate) -> Option<State> {
    match fate {
        Fate::Discarded | Fate::Kept => None,
        // The stages are those after which the frame signals the present semaphore.
        Fate::Presented => Some(State::new(Stage::ALL_COMMANDS, Access::NONE, Layout::PRESENT_SRC_KHR)),
        Fate::ReadBack => Some(State::new(Stage::HOST, Access::HOST_READ, Layout::UNDEFINED)),
    }
}

/// What the next use of one physical resource has to wait for.
#[derive(Clone, Copy)]
struct Hazards {
    write_stages: Stage,
    write_access: Access,
    /// The stages that have read since the last write, and the accesses that it was made visible to.
    read_stages: Stage,
    read_access: Access,
    layout: Layout,
}

impl Hazards {
    /// Physical resources outlive a frame, and the frame before may still be using this one in any
    /// way. So even an image whose contents are discarded needs a write-after-write barrier.
    const FROM_EARLIER_FRAME: Self = Self {
        write_stages: Stage::ALL_COMMANDS,
        write_access: Access::MEMORY_WRITE,
        read_stages: Stage::NONE,
        read_access: Access::NONE,
        layout: Layout::UNDEFINED,
    };

    fn barrier_before(&mut self, to: State) -> Option<Barrier> {
        let mut from = State::new(self.write_stages, self.write_access, self.layout);
        if to.access.intersects(WRITES) || to.layout != self.layout {
            // A change of layout is a write too: it waits for readers, and later readers wait for it.
            from.stages |= self.read_stages;
            let (read_stages, read_access) = if to.access.intersects(WRITES) {
                (Stage::NONE, Access::NONE)
            } else {
                (to.stages, to.access)
            };
            *self = Self {
                write_stages: to.stages,
                write_access: to.access & WRITES,
                read_stages,
                read_access,
                layout: to.layout,
            };
        } else if self.read_stages.contains(to.stages) && self.read_access.contains(to.access) {
            return None;
        } else {
            self.read_stages |= to.stages;
            self.read_access |= to.access;
        }
        Some(Barrier { from, to })
    }
}
