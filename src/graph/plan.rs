//! From what passes declare to what has to be recorded.

use ash::vk::{self, AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stage};

use super::hazards::Hazards;
use super::pass::Pass;
use super::pipelines::pipelines;
use super::resource::{Fate, Resource, ResourceKind};
use super::usage::Usage;
use crate::vulkan::{Barrier, LoadOp, PipelineDesc, State, StoreOp};

/// All that follows from a graph's declarations. Resources and passes are given by their index there.
#[derive(Debug)]
pub(crate) struct Plan {
    /// The passes that are needed, in order.
    pub(super) steps: Vec<Step>,
    /// Hands the frame's results to the window or the host.
    handovers: Vec<Need>,
    pub(super) physicals: Vec<Physical>,
    /// For each resource, which of `physicals` it lives in; `None` if no step uses it.
    pub(super) homes: Vec<Option<usize>>,
}

#[derive(Debug)]
pub(super) struct Step {
    pub pass: usize,
    needs: Vec<Need>,
    pub colors: Vec<PlannedAttachment>,
    pub depth: Option<PlannedAttachment>,
    /// One for each of the pass's states.
    pub pipelines: Vec<Option<PipelineDesc>>,
}

/// The state that a resource has to be in.
#[derive(Debug)]
struct Need {
    resource: usize,
    state: State,
    discards: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct PlannedAttachment {
    pub resource: usize,
    pub load: LoadOp,
    pub store: StoreOp,
    pub resolve_to: Option<usize>,
}

/// A real image or buffer. Transient ones that are alike and never needed at once share one.
#[derive(Debug)]
pub(super) struct Physical {
    /// The first resource to live in it.
    pub resource: usize,
    pub image_usage: vk::ImageUsageFlags,
    last_pass: usize,
}

/// What earlier frames left in persistent resources.
pub(super) trait Earlier {
    fn holds(&self, resource: &Resource) -> bool;
    fn has_run(&self, resource: &Resource, pass: &Pass) -> bool;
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
    /// `None` if an earlier frame wrote it.
    first: Option<usize>,
    last: usize,
}

impl Plan {
    pub(super) fn new(
        resources: &[Resource],
        passes: &[Pass],
        earlier: &impl Earlier,
        most_texels: u64,
    ) -> Result<Self, ReadBeforeWrite> {
        let needed = needed_passes(resources, passes, earlier);
        let lifetimes = lifetimes(resources, passes, &needed, earlier)?;
        let (physicals, homes) = assign_physicals(resources, passes, &needed, &lifetimes);
        let step = |index: usize| {
            let pass = &passes[index];
            let is_first = |resource: usize| lifetimes[resource].is_some_and(|it| it.first == Some(index));
            let need = |(resource, state)| Need { resource, state, discards: is_first(resource) };
            let attachments = |usages: &'static [Usage]| {
                let uses = pass.uses.iter().filter(move |each| usages.contains(&each.usage));
                uses.filter_map(|each| attachment(resources, pass, index, each.resource, &lifetimes))
            };
            Step {
                pass: index,
                needs: states(resources, pass).into_iter().map(need).collect(),
                colors: attachments(&[Usage::Color]).collect(),
                depth: attachments(&[Usage::Depth, Usage::DepthTest]).next(),
                pipelines: pipelines(resources, pass, most_texels),
            }
        };
        let handover = |(index, resource): (usize, &Resource)| {
            homes[index].and(Some(Need {
                resource: index,
                state: final_state(resource.fate)?,
                discards: false,
            }))
        };
        let handovers = resources.iter().enumerate().filter_map(handover).collect();
        Ok(Self { steps: needed.into_iter().map(step).collect(), handovers, physicals, homes })
    }

    /// All that the frame may bind.
    pub fn pipelines(&self) -> Vec<&PipelineDesc> {
        self.steps.iter().flat_map(|step| step.pipelines.iter().flatten()).collect()
    }

    /// Those before each step, and then those after the last. `hazards` has one for each of `physicals`.
    pub(super) fn barriers(&self, hazards: &mut [Hazards]) -> Vec<Vec<(usize, Barrier)>> {
        let mut barrier = |&Need { resource, state, discards }: &Need| {
            let hazards = &mut hazards[self.homes[resource]?];
            if discards {
                hazards.discard_contents();
            }
            Some((resource, hazards.barrier_before(state)?))
        };
        let needs = self.steps.iter().map(|step| &step.needs).chain([&self.handovers]);
        needs.map(|needs| needs.iter().filter_map(&mut barrier).collect()).collect()
    }
}

/// Traverses backwards from what leaves the frame. A write may be partial, so it needs the writes before it.
fn needed_passes(resources: &[Resource], passes: &[Pass], earlier: &impl Earlier) -> Vec<usize> {
    let mut wanted: Vec<bool> = resources.iter().map(|resource| resource.fate != Fate::Discarded).collect();
    let mut needed = Vec::new();
    for (index, pass) in passes.iter().enumerate().rev() {
        let mut written = pass.uses.iter().filter(|each| each.usage.produces()).map(|each| each.resource);
        let builds_structures = pass.uses.iter().any(|each| each.usage == Usage::StructureInput);
        if builds_structures || written.any(|it| wanted[it] && !earlier.has_run(&resources[it], pass)) {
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
    earlier: &impl Earlier,
) -> Result<Vec<Option<Lifetime>>, ReadBeforeWrite> {
    let inherited = |resource: &Resource| {
        let is_cleared = matches!(resource.kind, ResourceKind::Image { clear: Some(_), .. });
        (!is_cleared && earlier.holds(resource)).then_some(Lifetime { first: None, last: 0 })
    };
    let mut lifetimes: Vec<_> = resources.iter().map(inherited).collect();
    for &index in needed {
        for each in &passes[index].uses {
            let lifetime = &mut lifetimes[each.resource];
            if lifetime.is_none() && !each.usage.produces() {
                let (pass, resource) = (passes[index].name.clone(), resources[each.resource].name.clone());
                return Err(ReadBeforeWrite { pass, resource });
            }
            *lifetime = Some(Lifetime { first: lifetime.map_or(Some(index), |it| it.first), last: index });
        }
    }
    Ok(lifetimes)
}

/// Buffers keep to their names, so that a capture's labels stay true.
fn can_share(a: &Resource, b: &Resource) -> bool {
    let is_alike = match (a.kind, b.kind) {
        (ResourceKind::Image { desc, .. }, ResourceKind::Image { desc: other, .. }) => desc == other,
        _ => a.name == b.name && a.kind == b.kind,
    };
    is_alike && a.fate == Fate::Discarded && b.fate == Fate::Discarded
}

fn assign_physicals(
    resources: &[Resource],
    passes: &[Pass],
    needed: &[usize],
    lifetimes: &[Option<Lifetime>],
) -> (Vec<Physical>, Vec<Option<usize>>) {
    let mut physicals: Vec<Physical> = Vec::new();
    let mut homes = vec![None; resources.len()];
    for each in needed.iter().flat_map(|&index| &passes[index].uses) {
        let (resource, Some(Lifetime { first, last })) =
            (&resources[each.resource], lifetimes[each.resource])
        else {
            continue;
        };
        let home = *homes[each.resource].get_or_insert_with(|| {
            let is_vacant =
                |it: &Physical| Some(it.last_pass) < first && can_share(&resources[it.resource], resource);
            physicals.iter().position(is_vacant).unwrap_or_else(|| {
                physicals.push(Physical {
                    resource: each.resource,
                    image_usage: Default::default(),
                    last_pass: last,
                });
                physicals.len() - 1
            })
        });
        physicals[home].last_pass = last;
        if let ResourceKind::Image { usage, .. } = resource.kind {
            physicals[home].image_usage |= usage | each.usage.image_flags();
        }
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
                let name = &resources[each.resource].name;
                assert_eq!(merged.layout, state.layout, "\"{name}\" in \"{}\"", pass.name);
                (merged.stages, merged.access) = (merged.stages | state.stages, merged.access | state.access);
            }
            None => states.push((each.resource, state)),
        }
    }
    states
}

fn attachment(
    resources: &[Resource],
    pass: &Pass,
    index: usize,
    resource: usize,
    lifetimes: &[Option<Lifetime>],
) -> Option<PlannedAttachment> {
    let Resource { kind: ResourceKind::Image { clear, .. }, fate, .. } = resources[resource] else {
        return None;
    };
    let find = |usage| pass.uses.iter().find(|each| each.usage == usage).map(|it| it.resource);
    let Lifetime { first, last } = lifetimes[resource]?;
    Some(PlannedAttachment {
        resource,
        load: if first == Some(index) { clear.map_or(LoadOp::DontCare, LoadOp::Clear) } else { LoadOp::Load },
        store: if last > index || fate != Fate::Discarded { StoreOp::Store } else { StoreOp::DontCare },
        resolve_to: find(Usage::Resolve).filter(|_| find(Usage::Color) == Some(resource)),
    })
}

fn final_state(fate: Fate) -> Option<State> {
    match fate {
        Fate::Discarded | Fate::Unread | Fate::Persistent => None,
        // The stages are those after which the frame signals the present semaphore.
        Fate::Presented => Some(State::new(Stage::ALL_COMMANDS, Access::NONE, Layout::PRESENT_SRC_KHR)),
        Fate::ReadBack => Some(State::new(Stage::HOST, Access::HOST_READ, Layout::UNDEFINED)),
    }
}
