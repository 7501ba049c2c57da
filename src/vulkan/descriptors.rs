//! Descriptor sets. They last one frame, so a set never points at a buffer that has since been replaced.

use std::collections::HashMap;
use std::sync::Arc;

use ash::vk;

use super::device::Owned;
use super::error::Context;
use super::{Buffer, BufferSlice, Device, Frame, ImageRef, Result, Sampler};

/// What one binding of a shader is given.
#[derive(Clone, Copy)]
pub(crate) enum Descriptor<'a> {
    Uniform(BufferSlice),
    Storage(BufferSlice),
    Texels(&'a Buffer),
    /// For `texelFetch`, which needs no sampler.
    Image(ImageRef),
    Texture(ImageRef, &'a Sampler),
}

impl Descriptor<'_> {
    fn kind(&self) -> vk::DescriptorType {
        match self {
            Self::Uniform(_) => vk::DescriptorType::UNIFORM_BUFFER,
            Self::Storage(_) => vk::DescriptorType::STORAGE_BUFFER,
            Self::Texels(_) => vk::DescriptorType::UNIFORM_TEXEL_BUFFER,
            Self::Image(_) => vk::DescriptorType::SAMPLED_IMAGE,
            Self::Texture(..) => vk::DescriptorType::COMBINED_IMAGE_SAMPLER,
        }
    }
}

/// Good for the frame that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DescriptorSet {
    pub(super) raw: vk::DescriptorSet,
    pub(super) layout: vk::DescriptorSetLayout,
}

/// One layout for each list of bindings that has been used.
#[derive(Default)]
pub(super) struct SetLayouts(HashMap<Vec<(u32, vk::DescriptorType)>, Owned<vk::DescriptorSetLayout>>);

impl SetLayouts {
    fn get(
        &mut self,
        device: &Arc<Device>,
        name: &str,
        bindings: &[(u32, Descriptor)],
    ) -> Result<vk::DescriptorSetLayout> {
        let key: Vec<_> =
            bindings.iter().map(|(binding, descriptor)| (*binding, descriptor.kind())).collect();
        if let Some(layout) = self.0.get(&key) {
            return Ok(layout.raw);
        }
        let describe = |&(binding, kind): &(u32, _)| {
            let each = vk::DescriptorSetLayoutBinding::default().binding(binding).descriptor_type(kind);
            each.descriptor_count(1).stage_flags(super::pipeline::STAGES)
        };
        let bindings: Vec<_> = key.iter().map(describe).collect();
        let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
        // SAFETY: the description is complete.
        let layout = device.own(&format!("{name} set layout"), unsafe {
            device.raw.create_descriptor_set_layout(&info, None)
        })?;
        Ok(self.0.entry(key).or_insert(layout).raw)
    }
}

const SETS_PER_POOL: usize = 128;
const MOST_BINDINGS: usize = 12;

/// As many pools as a frame turns out to need. Each has room for its sets whatever they hold, so
/// allocation never depends on how a driver reports a full pool.
#[derive(Default)]
pub(super) struct DescriptorPools {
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

    fn allocate(
        &mut self,
        device: &Arc<Device>,
        layout: vk::DescriptorSetLayout,
    ) -> Result<vk::DescriptorSet> {
        use vk::DescriptorType as Type;
        let index = self.allocated / SETS_PER_POOL;
        if index == self.pools.len() {
            let sizes = [
                Type::UNIFORM_BUFFER,
                Type::STORAGE_BUFFER,
                Type::UNIFORM_TEXEL_BUFFER,
                Type::SAMPLED_IMAGE,
                Type::COMBINED_IMAGE_SAMPLER,
            ]
            .map(|ty| vk::DescriptorPoolSize {
                ty,
                descriptor_count: (SETS_PER_POOL * MOST_BINDINGS) as u32,
            });
            let info =
                vk::DescriptorPoolCreateInfo::default().max_sets(SETS_PER_POOL as u32).pool_sizes(&sizes);
            // SAFETY: the description is complete.
            self.pools.push(
                device.own("frame descriptors", unsafe { device.raw.create_descriptor_pool(&info, None) })?,
            );
        }
        self.allocated += 1;
        let layouts = [layout];
        let info = vk::DescriptorSetAllocateInfo::default()
            .descriptor_pool(self.pools[index].raw)
            .set_layouts(&layouts);
        // SAFETY: the pool has room, and `&mut self` gives sole use of it.
        Ok(unsafe { device.raw.allocate_descriptor_sets(&info) }.trying_to("allocate a descriptor set")?[0])
    }
}

impl Frame<'_> {
    /// A set with each descriptor at its binding number.
    pub fn descriptor_set(&mut self, name: &str, bindings: &[(u32, Descriptor)]) -> Result<DescriptorSet> {
        assert!(bindings.len() <= MOST_BINDINGS, "\"{name}\" has {} bindings", bindings.len());
        let layout = self.set_layouts.get(self.device, name, bindings)?;
        let raw = self.slot.descriptors.allocate(self.device, layout)?;
        self.device.name(raw, name);
        for &(binding, descriptor) in bindings {
            write(self.device, raw, binding, descriptor);
        }
        Ok(DescriptorSet { raw, layout })
    }
}

fn write(device: &Device, set: vk::DescriptorSet, binding: u32, descriptor: Descriptor) {
    let image_info = |image: ImageRef, sampler| {
        [vk::DescriptorImageInfo {
            sampler,
            image_view: image.view,
            image_layout: vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL,
        }]
    };
    let write = vk::WriteDescriptorSet::default()
        .dst_set(set)
        .dst_binding(binding)
        .descriptor_type(descriptor.kind());
    // SAFETY: the set is new and not yet bound, and its layout was made from these descriptors.
    let update = |write: vk::WriteDescriptorSet| unsafe { device.raw.update_descriptor_sets(&[write], &[]) };
    match descriptor {
        Descriptor::Uniform(BufferSlice { buffer, offset, size })
        | Descriptor::Storage(BufferSlice { buffer, offset, size }) => {
            update(write.buffer_info(&[vk::DescriptorBufferInfo { buffer, offset, range: size }]));
        }
        Descriptor::Texels(buffer) => update(write.texel_buffer_view(&[buffer.texel_view()])),
        Descriptor::Image(image) => update(write.image_info(&image_info(image, vk::Sampler::null()))),
        Descriptor::Texture(image, sampler) => update(write.image_info(&image_info(image, sampler.0.raw))),
    }
}
