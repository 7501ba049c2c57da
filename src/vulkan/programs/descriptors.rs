//! Descriptor sets. They last one frame, so a set never points at a buffer that has since been replaced.

use std::collections::HashMap;
use std::sync::Arc;

use ash::vk;

use crate::vulkan::error::Context;
use crate::vulkan::setup::device::Owned;
use crate::vulkan::shader::STAGES;
use crate::vulkan::{
    AccelerationStructureRef, Buffer, BufferSlice, Device, ImageRef, Result, Sampler, Slot, SlotKind, Variant,
};

/// What one slot of a shader is given.
#[derive(Clone, Copy)]
pub(crate) enum Descriptor<'a> {
    Buffer(BufferSlice),
    Table(&'a Buffer),
    Image(ImageRef),
    Texture(ImageRef, &'a Sampler),
    AccelerationStructure(AccelerationStructureRef),
}

/// Good for the frame that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DescriptorSet {
    pub(in crate::vulkan) raw: vk::DescriptorSet,
    pub(in crate::vulkan) layout: vk::DescriptorSetLayout,
}

/// One layout for each list of slots that has been used.
#[derive(Default)]
pub(in crate::vulkan) struct SetLayouts(HashMap<Vec<vk::DescriptorType>, Owned<vk::DescriptorSetLayout>>);

impl SetLayouts {
    /// The pass's set, and the draw's if there is one.
    pub fn of(&mut self, device: &Arc<Device>, variant: &Variant) -> Result<Vec<vk::DescriptorSetLayout>> {
        let sets = [variant.slots].into_iter().chain(Some(variant.draw_slots).filter(|it| !it.is_empty()));
        sets.map(|slots| self.get(device, variant.name, slots)).collect()
    }

    pub fn get(
        &mut self,
        device: &Arc<Device>,
        name: &str,
        slots: &[Slot],
    ) -> Result<vk::DescriptorSetLayout> {
        let key: Vec<_> = slots.iter().map(|slot| slot.kind.descriptor_type()).collect();
        if let Some(layout) = self.0.get(&key) {
            return Ok(layout.raw);
        }
        let describe = |(binding, &kind)| {
            let each = vk::DescriptorSetLayoutBinding::default().binding(binding).descriptor_type(kind);
            each.descriptor_count(1).stage_flags(STAGES)
        };
        let bindings: Vec<_> = (0..).zip(&key).map(describe).collect();
        let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
        // SAFETY: the description is complete.
        let layout = device.own(&format!("{name} set layout"), unsafe {
            device.raw.create_descriptor_set_layout(&info, None)
        })?;
        Ok(self.0.entry(key).or_insert(layout).raw)
    }
}

const SETS_PER_POOL: usize = 128;
/// Of one type in one set; `build.rs` sees to that.
const MOST_BINDINGS: usize = 16;

/// As many pools as a frame turns out to need. Each has room for its sets whatever they hold, so
/// allocation never depends on how a driver reports a full pool.
#[derive(Default)]
pub(in crate::vulkan) struct DescriptorPools {
    pools: Vec<Owned<vk::DescriptorPool>>,
    allocated: usize,
}

impl DescriptorPools {
    /// # Safety
    /// The frame that used the sets has finished.
    pub unsafe fn reset(&mut self, device: &Device) -> Result<()> {
        self.pools.truncate(self.allocated / SETS_PER_POOL + 1);
        self.allocated = 0;
        // SAFETY: the caller's promise.
        let reset =
            |pool: &Owned<_>| unsafe { device.raw.reset_descriptor_pool(pool.raw, Default::default()) };
        self.pools.iter().try_for_each(reset).trying_to("reset the descriptor pools")
    }

    pub fn allocate(
        &mut self,
        device: &Arc<Device>,
        layout: vk::DescriptorSetLayout,
    ) -> Result<DescriptorSet> {
        let index = self.allocated / SETS_PER_POOL;
        if index == self.pools.len() {
            self.pools.push(pool(device)?);
        }
        self.allocated += 1;
        let layouts = [layout];
        let info = vk::DescriptorSetAllocateInfo::default()
            .descriptor_pool(self.pools[index].raw)
            .set_layouts(&layouts);
        // SAFETY: the pool has room, and `&mut self` gives sole use of it.
        let sets = unsafe { device.raw.allocate_descriptor_sets(&info) };
        Ok(DescriptorSet { raw: sets.trying_to("allocate a descriptor set")?[0], layout })
    }
}

fn pool(device: &Arc<Device>) -> Result<Owned<vk::DescriptorPool>> {
    use vk::DescriptorType as Type;
    let types = [
        Type::UNIFORM_BUFFER,
        Type::STORAGE_BUFFER,
        Type::UNIFORM_TEXEL_BUFFER,
        Type::SAMPLED_IMAGE,
        Type::STORAGE_IMAGE,
        Type::COMBINED_IMAGE_SAMPLER,
    ];
    let types =
        types.into_iter().chain(device.abilities().ray_query.then_some(Type::ACCELERATION_STRUCTURE_KHR));
    let descriptor_count = (SETS_PER_POOL * MOST_BINDINGS) as u32;
    let sizes: Vec<_> = types.map(|ty| vk::DescriptorPoolSize { ty, descriptor_count }).collect();
    let info = vk::DescriptorPoolCreateInfo::default().max_sets(SETS_PER_POOL as u32).pool_sizes(&sizes);
    // SAFETY: the description is complete.
    device.own("frame descriptors", unsafe { device.raw.create_descriptor_pool(&info, None) })
}

impl DescriptorSet {
    /// Fills one binding of a set that is not yet bound.
    pub(in crate::vulkan) fn write(
        self,
        device: &Arc<Device>,
        binding: u32,
        kind: SlotKind,
        with: Descriptor,
    ) -> Result<()> {
        let image_info = |image: ImageRef, sampler| {
            let image_layout = match kind {
                SlotKind::StorageImage => vk::ImageLayout::GENERAL,
                _ => vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL,
            };
            [vk::DescriptorImageInfo { sampler, image_view: image.view, image_layout }]
        };
        let write = vk::WriteDescriptorSet::default().dst_set(self.raw).dst_binding(binding);
        let write = write.descriptor_type(kind.descriptor_type()).descriptor_count(1);
        // SAFETY: the set is not in use, and its layout has this kind of slot at this binding.
        let update =
            |write: vk::WriteDescriptorSet| unsafe { device.raw.update_descriptor_sets(&[write], &[]) };
        match (kind, with) {
            (SlotKind::Table(element), Descriptor::Table(buffer)) => {
                update(write.texel_buffer_view(&[buffer.texel_view(device, element)?]));
            }
            (
                SlotKind::Uniform | SlotKind::Addresses | SlotKind::ReadBuffer | SlotKind::WriteBuffer,
                Descriptor::Buffer(BufferSlice { buffer, offset, size }),
            ) => update(write.buffer_info(&[vk::DescriptorBufferInfo { buffer, offset, range: size }])),
            (SlotKind::Image | SlotKind::StorageImage, Descriptor::Image(image)) => {
                update(write.image_info(&image_info(image, vk::Sampler::null())));
            }
            (SlotKind::Texture, Descriptor::Texture(image, sampler)) => {
                update(write.image_info(&image_info(image, sampler.0.raw)));
            }
            (SlotKind::AccelerationStructure, Descriptor::AccelerationStructure(tree)) => {
                let trees = [tree.0];
                let mut info =
                    vk::WriteDescriptorSetAccelerationStructureKHR::default().acceleration_structures(&trees);
                update(write.push_next(&mut info));
            }
            _ => unreachable!("binding {binding} is a {kind:?}, and was given something else"),
        }
        Ok(())
    }
}
