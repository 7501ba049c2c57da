//! From what passes declare to what has to be recorded.

use std::collections::{HashMap, HashSet};

use ash::vk::{self, AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stage};

use super::ImageId;
use super::hazards::Hazards;
use super::pass::{Pass, Use};
use super::pipelines::pipelines;
use super::resource::{Fate, Resource, ResourceKind, Subresource};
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

/// The state that a subresource has to be in.
#[derive(Debug)]
struct Need {
    of: Subresource,
    state: State,
    discards: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct PlannedAttachment {
    pub image: ImageId,
    pub load: LoadOp,
    pub store: StoreOp,
    pub resolve_to: Option<ImageId>,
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

/// The first and last of the needed passes that use a subresource.
#[derive(Clone, Copy)]
struct Lifetime {
    /// `None` if an earlier frame wrote it.
    first: Option<usize>,
    last: usize,
}

type Lifetimes = HashMap<Subresource, Lifetime>;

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
            let need = |(of, state)| Need { of, state, discards: lifetimes[&of].first == Some(index) };
            let attachments = |usages: &'static [Usage]| {
                let uses = pass.uses.iter().filter(move |each| usages.contains(&each.usage));
                uses.filter_map(|each| attachment(resources, pass, index, each, &lifetimes))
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
                of: Subresource { resource: index, level: 0 },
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

    /// For each mip level of each of `physicals`, when no earlier frame has used it.
    pub(super) fn no_hazards(&self, resources: &[Resource]) -> Vec<Vec<Hazards>> {
        let levels = self.physicals.iter().map(|it| resources[it.resource].levels());
        levels.map(|count| vec![Hazards::default(); count as usize]).collect()
    }

    /// Those before each step, and then those after the last. `hazards` is shaped like `no_hazards`.
    pub(super) fn barriers(&self, hazards: &mut [Vec<Hazards>]) -> Vec<Vec<(Subresource, Barrier)>> {
        let mut barrier = |&Need { of, state, discards }: &Need| {
            let hazards = &mut hazards[self.homes[of.resource]?][of.level as usize];
            if discards {
                hazards.discard_contents();
            }
            Some((of, hazards.barrier_before(state)?))
        };
        let needs = self.steps.iter().map(|step| &step.needs).chain([&self.handovers]);
        needs.map(|needs| needs.iter().filter_map(&mut barrier).collect()).collect()
    }
}

/// Traverses backwards from what leaves the frame. A write may be partial, so it needs the writes before it.
fn needed_passes(resources: &[Resource], passes: &[Pass], earlier: &impl Earlier) -> Vec<usize> {
    let (mut used_later, mut needed) = (HashSet::new(), Vec::new());
    for (index, pass) in passes.iter().enumerate().rev() {
        let is_wanted = |each: &Use| {
            let resource = &resources[each.resource];
            let is_used = each.subresources(resources).any(|it| used_later.contains(&it));
            (is_used || resource.fate != Fate::Discarded) && !earlier.has_run(resource, pass)
        };
        let builds_structures = pass.uses.iter().any(|each| each.usage == Usage::StructureInput);
        if builds_structures || pass.uses.iter().filter(|each| each.usage.produces()).any(is_wanted) {
            used_later.extend(pass.uses.iter().flat_map(|each| each.subresources(resources)));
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
) -> Result<Lifetimes, ReadBeforeWrite> {
    let is_inherited = |resource: &Resource| {
        !matches!(resource.kind, ResourceKind::Image { clear: Some(_), .. }) && earlier.holds(resource)
    };
    let mut lifetimes = Lifetimes::new();
    for &index in needed {
        for each in &passes[index].uses {
            let resource = &resources[each.resource];
            for subresource in each.subresources(resources) {
                let first = match lifetimes.get(&subresource) {
                    Some(lifetime) => lifetime.first,
                    None if is_inherited(resource) => None,
                    None if each.usage.produces() => Some(index),
                    None => {
                        let (pass, name) = (passes[index].name.clone(), &resource.name);
                        let resource = match resource.levels() {
                            1 => name.clone(),
                            _ => format!("{name} level {}", subresource.level),
                        };
                        return Err(ReadBeforeWrite { pass, resource });
                    }
                };
                lifetimes.insert(subresource, Lifetime { first, last: index });
            }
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
    lifetimes: &Lifetimes,
) -> (Vec<Physical>, Vec<Option<usize>>) {
    let mut physicals: Vec<Physical> = Vec::new();
    let mut homes = vec![None; resources.len()];
    for each in needed.iter().flat_map(|&index| &passes[index].uses) {
        let resource = &resources[each.resource];
        let levels = (0..resource.levels()).map(|level| Subresource { resource: each.resource, level });
        let span =
            |a: Lifetime, b: Lifetime| Lifetime { first: a.first.min(b.first), last: a.last.max(b.last) };
        let Some(Lifetime { first, last }) = levels.filter_map(|it| lifetimes.get(&it).copied()).reduce(span)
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

/// The state in which `pass` needs each subresource, with several uses of one merged.
fn states(resources: &[Resource], pass: &Pass) -> Vec<(Subresource, State)> {
    let mut states: Vec<(Subresource, State)> = Vec::new();
    for each in &pass.uses {
        let Resource { name, kind, .. } = &resources[each.resource];
        let mut state = each.usage.state(pass.kind);
        if let ResourceKind::Buffer { .. } = kind {
            state.layout = Layout::UNDEFINED;
        }
        for subresource in each.subresources(resources) {
            match states.iter_mut().find(|(other, _)| *other == subresource) {
                Some((_, merged)) => {
                    assert_eq!(merged.layout, state.layout, "\"{name}\" in \"{}\"", pass.name);
                    merged.stages |= state.stages;
                    merged.access |= state.access;
                }
                None => states.push((subresource, state)),
            }
        }
    }
    states
}

fn attachment(
    resources: &[Resource],
    pass: &Pass,
    index: usize,
    each: &Use,
    lifetimes: &Lifetimes,
) -> Option<PlannedAttachment> {
    let Resource { kind: ResourceKind::Image { clear, .. }, fate, ref name } = resources[each.resource]
    else {
        return None;
    };
    let mut levels = each.subresources(resources);
    let Lifetime { first, last } = lifetimes[&levels.next()?];
    assert!(levels.next().is_none(), "pass \"{}\" draws to several mip levels of \"{name}\"", pass.name);
    let find = |usage| pass.uses.iter().find(|each| each.usage == usage).map(Use::image);
    Some(PlannedAttachment {
        image: each.image(),
        load: if first == Some(index) { clear.map_or(LoadOp::DontCare, LoadOp::Clear) } else { LoadOp::Load },
        store: if last > index || fate != Fate::Discarded { StoreOp::Store } else { StoreOp::DontCare },
        resolve_to: find(Usage::Resolve).filter(|_| find(Usage::Color) == Some(each.image())),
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
