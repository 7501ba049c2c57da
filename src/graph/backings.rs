//! The real resource behind each declared one, while a frame is recorded.

use std::any::Any;
use std::collections::HashMap;
use std::sync::Arc;

use super::binding::Handle;
use super::hazards::Hazards;
use super::pass::Pass;
use super::plan::{Physical, PlannedAttachment};
use super::pool::{Backing, Real};
use super::resource::{Fate, Resource, ResourceKind, Subresource};
use super::{Bound, BufferId, ImageId, LARGEST_BINDING, Plan, Pool};
use crate::glsl::constants::MOST_TABLES;
use crate::vulkan::{
    AccelerationStructureRef, Attachment, Barrier, Buffer, BufferSlice, Descriptor, DescriptorSet, Frame,
    ImageRef, Result, Sampler, SamplerDesc, Slot, SlotKind, Variant, VulkanError,
};

/// What a graph uses and its pool does not own.
#[derive(Clone, Copy, Default)]
pub(crate) struct Borrowed<'a> {
    /// What lives on the device outside the graph, such as meshes; see `PassContext::resident`.
    pub residents: &'a [&'a dyn Any],
    pub window: Option<ImageRef>,
    pub acceleration_structures: &'a [Option<AccelerationStructureRef>],
}

pub(super) struct Backings<'a> {
    pub resources: &'a [Resource],
    plan: &'a Plan,
    /// `None` for the window.
    physicals: Vec<Option<Backing>>,
    uniforms: Vec<BufferSlice>,
    samplers: HashMap<SamplerDesc, Arc<Sampler>>,
    pub borrowed: Borrowed<'a>,
}

/// What a frame copies to the host. Read it once the frame has finished.
#[derive(Default)]
pub(crate) struct ReadBacks(Vec<(usize, u64, Backing)>);

impl ReadBacks {
    pub fn bytes(&self, buffer: BufferId) -> &[u8] {
        match self.0.iter().find(|(resource, ..)| *resource == buffer.resource).map(|it| (it.1, &*it.2)) {
            Some((size, Real::Buffer(real))) => &real.contents()[..size as usize],
            _ => unreachable!("a buffer that was read back"),
        }
    }
}

impl<'a> Backings<'a> {
    pub fn new(
        (resources, uniforms, passes): (&'a [Resource], &[Vec<u8>], &[Pass]),
        plan: &'a Plan,
        frame: &mut Frame,
        pool: &mut Pool,
        borrowed: Borrowed<'a>,
    ) -> Result<Self> {
        let back = |physical: &Physical| {
            let resource = &resources[physical.resource];
            let is_ours = resource.fate != Fate::Presented;
            is_ours.then(|| pool.take(frame.device(), resource, physical.image_usage)).transpose()
        };
        let physicals = plan.physicals.iter().map(back).collect::<Result<_>>()?;
        let uniforms = uniforms.iter().map(|bytes| frame.frame_data(bytes)).collect::<Result<_>>()?;
        let mut samplers = HashMap::new();
        for (_, binding) in passes.iter().flat_map(|pass| &pass.program).flat_map(|it| &it.bindings) {
            if let Handle::Sampled(it) = binding.handle {
                samplers.insert(it.sampler, pool.sampler(frame.device(), it.sampler)?);
            }
        }
        Ok(Self { resources, plan, physicals, uniforms, samplers, borrowed })
    }

    /// The plan's barriers after what earlier frames did. The pool learns what this one will have done.
    pub fn barriers(&self, passes: &[Pass], pool: &mut Pool) -> Vec<Vec<(Subresource, Barrier)>> {
        let earlier = |backing: &Option<Backing>| {
            let entry = backing.as_ref().and_then(|it| pool.entry(it));
            entry.map_or_else(|| vec![Hazards::of_window()], |entry| entry.hazards.clone())
        };
        let mut hazards: Vec<_> = self.physicals.iter().map(earlier).collect();
        let barriers = self.plan.barriers(&mut hazards);
        for (backing, hazards) in self.physicals.iter().zip(hazards) {
            if let Some(entry) = backing.as_ref().and_then(|it| pool.entry(it)) {
                entry.hazards = hazards;
            }
        }
        for pass in self.plan.steps.iter().map(|step| &passes[step.pass]) {
            for (each, version) in pass.uses.iter().filter_map(|each| Some((each, pass.version?))) {
                let entry = self.of(each.resource).and_then(|it| pool.entry(it));
                entry.into_iter().for_each(|entry| entry.versions.extend([(pass.name.clone(), version)]));
            }
        }
        barriers
    }

    fn of(&self, resource: usize) -> Option<&Backing> {
        let home = self.plan.homes[resource].expect("the plan gives a home to all that its steps use");
        self.physicals[home].as_ref()
    }

    pub fn image(&self, ImageId { resource, level }: ImageId) -> ImageRef {
        match self.of(resource).map(|it| &**it) {
            Some(Real::Image(image, _)) => level.map_or(image.as_ref(), |level| image.level(level)),
            Some(Real::Buffer(_)) => unreachable!("an ImageId names an image"),
            None => self.borrowed.window.expect("an image for the window"),
        }
    }

    /// The buffer, and its declared size.
    pub fn buffer(&self, resource: usize) -> (&Buffer, u64) {
        match (self.of(resource).map(|it| &**it), self.resources[resource].kind) {
            (Some(Real::Buffer(buffer)), ResourceKind::Buffer { size }) => (buffer, size),
            _ => unreachable!("a BufferId names a buffer"),
        }
    }

    pub fn slice(&self, id: BufferId) -> BufferSlice {
        let (buffer, size) = self.buffer(id.resource);
        buffer.whole().part(id.offset..size)
    }

    pub fn attachment(
        &self,
        PlannedAttachment { image, load, store, resolve_to }: PlannedAttachment,
    ) -> Attachment {
        Attachment { image: self.image(image), load, store, resolve_to: resolve_to.map(|it| self.image(it)) }
    }

    pub fn record_barriers(&self, frame: &mut Frame, barriers: &[(Subresource, Barrier)]) {
        let (mut images, mut buffers) = (Vec::new(), Vec::new());
        for &(Subresource { resource, level }, barrier) in barriers {
            match self.resources[resource].kind {
                ResourceKind::Buffer { .. } => buffers.push((self.buffer(resource).0.whole(), barrier)),
                ResourceKind::Image { .. } => {
                    images.push((self.image(ImageId { resource, level: Some(level) }), barrier))
                }
            }
        }
        frame.barriers(&images, &buffers);
    }

    /// Made from the declarations, so a shader cannot reach a resource that the plan does not know of.
    pub fn descriptor_set(
        &self,
        frame: &mut Frame,
        name: &str,
        bound: &Bound,
        variant: &Variant,
    ) -> Result<DescriptorSet> {
        let describe = |slot: &Slot| {
            if slot.kind == SlotKind::Addresses {
                return self.addresses(frame, bound, variant).map(Descriptor::Buffer);
            }
            Ok(match (slot.kind, bound.get(slot.name).handle) {
                (SlotKind::Table(_), Handle::Buffer(id)) => Descriptor::Table(self.buffer(id.resource).0),
                (_, Handle::Buffer(id)) => {
                    let shown = (self.buffer(id.resource).1 - id.offset).min(LARGEST_BINDING);
                    Descriptor::Buffer(self.slice(id).part(0..shown))
                }
                (_, Handle::Uniform(id)) => Descriptor::Buffer(self.uniforms[id.0]),
                (_, Handle::Image(id)) => Descriptor::Image(self.image(id)),
                (_, Handle::Sampled(it)) => {
                    Descriptor::Texture(self.image(it.image), &self.samplers[&it.sampler])
                }
                (_, Handle::AccelerationStructure(id)) => Descriptor::AccelerationStructure(
                    self.borrowed.acceleration_structures[id.0].expect("a tree for rays"),
                ),
            })
        };
        let descriptors = variant.slots.iter().map(describe).collect::<Result<Vec<_>>>()?;
        frame.descriptor_set(name, variant.slots, &descriptors)
    }

    /// Each table's address and its last element.
    fn addresses(&self, frame: &mut Frame, bound: &Bound, variant: &Variant) -> Result<BufferSlice> {
        if !frame.device().abilities().buffer_addresses {
            let cause = "this device needs buffer addresses to read its lights, and they are hidden, as \
                         RenderDoc does where it cannot replay them";
            return Err(VulkanError::BeyondDevice(cause.into()));
        }
        let mut block = [[0; 4]; MOST_TABLES as usize];
        for (index, name) in variant.addressed.iter().enumerate() {
            let binding = bound.get(name);
            if let (SlotKind::Table(element), Handle::Buffer(id)) = (binding.kind, binding.handle) {
                let (buffer, size) = self.buffer(id.resource);
                let (address, last) = (buffer.address(), size / element.bytes() - 1);
                block[index] = [address as u32, (address >> 32) as u32, last as u32, 0];
            }
        }
        frame.frame_data(bytemuck::bytes_of(&block))
    }

    pub fn read_backs(&self) -> ReadBacks {
        let read_back = |index| Some((index, self.buffer(index).1, self.of(index)?.clone()));
        let indices = (0..self.resources.len()).filter(|&i| self.resources[i].fate == Fate::ReadBack);
        ReadBacks(indices.filter_map(read_back).collect())
    }
}
