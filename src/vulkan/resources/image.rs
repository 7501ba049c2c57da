//! Images and samplers.

use std::sync::Arc;

use ash::vk;
use glam::{UVec2, Vec4};
use gpu_allocator::MemoryLocation;

use crate::vulkan::error::Context;
use crate::vulkan::setup::device::{Owned, OwnedMemory};
use crate::vulkan::{Device, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ImageDesc {
    pub size: UVec2,
    pub format: vk::Format,
    pub samples: vk::SampleCountFlags,
    pub mip_levels: u32,
    pub layers: Layers,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Layers {
    One,
    Array(u32),
    /// Six square faces.
    Cube,
}

impl Layers {
    pub fn count(self) -> u32 {
        match self {
            Self::One => 1,
            Self::Array(count) => count,
            Self::Cube => 6,
        }
    }
}

impl ImageDesc {
    /// One sample, one level and one layer.
    pub fn new(size: UVec2, format: vk::Format) -> Self {
        Self { size, format, samples: vk::SampleCountFlags::TYPE_1, mip_levels: 1, layers: Layers::One }
    }

    /// What a view of one mip level shows. A cube's is an array, which shaders can read and write by texel.
    pub fn of_level(self, level: u32) -> Self {
        let layers = if self.layers == Layers::Cube { Layers::Array(6) } else { self.layers };
        Self { size: (self.size >> level).max(UVec2::ONE), mip_levels: 1, layers, ..self }
    }

    pub fn is_multisampled(&self) -> bool {
        self.samples != vk::SampleCountFlags::TYPE_1
    }

    pub(in crate::vulkan) fn extent(&self) -> vk::Extent2D {
        vk::Extent2D { width: self.size.x, height: self.size.y }
    }

    pub(in crate::vulkan) fn aspect(&self) -> vk::ImageAspectFlags {
        if matches!(self.format, vk::Format::D32_SFLOAT | vk::Format::X8_D24_UNORM_PACK32) {
            vk::ImageAspectFlags::DEPTH
        } else {
            vk::ImageAspectFlags::COLOR
        }
    }

    /// The `mip_levels` levels from `first` on, with all their layers.
    pub(in crate::vulkan) fn levels_from(&self, first: u32) -> vk::ImageSubresourceRange {
        vk::ImageSubresourceRange::default()
            .aspect_mask(self.aspect())
            .base_mip_level(first)
            .level_count(self.mip_levels)
            .layer_count(self.layers.count())
    }

    pub(in crate::vulkan) fn layers_at(&self, level: u32) -> vk::ImageSubresourceLayers {
        vk::ImageSubresourceLayers::default()
            .aspect_mask(self.aspect())
            .mip_level(level)
            .layer_count(self.layers.count())
    }
}

/// What an attachment is filled with before it is drawn to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Clear {
    Color(Vec4),
    Depth(f32),
}

pub(crate) struct Image {
    view: Owned<vk::ImageView>,
    level_views: Vec<Owned<vk::ImageView>>,
    handle: Owned<vk::Image>,
    _memory: OwnedMemory,
    desc: ImageDesc,
}

/// An image of ours or of a swapchain, good for the frame in which it was taken.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ImageRef {
    pub(in crate::vulkan) image: vk::Image,
    pub(in crate::vulkan) view: vk::ImageView,
    /// Of what the view shows, which begins at the image's `first_level`.
    pub desc: ImageDesc,
    pub(in crate::vulkan) first_level: u32,
}

impl Image {
    pub fn new(
        device: &Arc<Device>,
        name: &str,
        desc: ImageDesc,
        usage: vk::ImageUsageFlags,
    ) -> Result<Self> {
        let largest = match desc.layers {
            Layers::Cube => device.limits().max_image_dimension_cube,
            _ => device.limits().max_image_dimension2_d,
        };
        assert!(
            desc.size.min_element() > 0 && desc.size.max_element() <= largest,
            "\"{name}\" is {}",
            desc.size
        );
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(desc.format)
            .extent(desc.extent().into())
            .mip_levels(desc.mip_levels)
            .array_layers(desc.layers.count())
            .flags(if desc.layers == Layers::Cube {
                vk::ImageCreateFlags::CUBE_COMPATIBLE
            } else {
                Default::default()
            })
            .samples(desc.samples)
            .usage(usage);
        // SAFETY: the size is within the device's limits.
        let handle = device.own(name, unsafe { device.raw.create_image(&info, None) })?;
        // SAFETY: the image is alive.
        let requirements = unsafe { device.raw.get_image_memory_requirements(handle.raw) };
        let memory = device.allocate(name, requirements, MemoryLocation::GpuOnly, false)?;
        // SAFETY: the memory was allocated to this image's requirements, and is bound once.
        unsafe {
            device.raw.bind_image_memory(handle.raw, memory.allocation.memory(), memory.allocation.offset())
        }
        .trying_to(format_args!("bind memory to \"{name}\""))?;
        let view = create_view(device, name, handle.raw, desc, 0)?;
        Ok(Self { view, level_views: Vec::new(), handle, _memory: memory, desc })
    }

    /// Makes the views that `level` gives.
    pub fn with_level_views(mut self, device: &Arc<Device>, name: &str) -> Result<Self> {
        if self.desc.of_level(0) != self.desc {
            let view = |level| {
                let name = format!("{name} level {level}");
                create_view(device, &name, self.handle.raw, self.desc.of_level(level), level)
            };
            self.level_views = (0..self.desc.mip_levels).map(view).collect::<Result<_>>()?;
        }
        Ok(self)
    }

    pub fn level(&self, level: u32) -> ImageRef {
        let desc = self.desc.of_level(level);
        let view = if desc == self.desc { &self.view } else { &self.level_views[level as usize] };
        ImageRef { image: self.handle.raw, view: view.raw, desc, first_level: level }
    }

    pub fn as_ref(&self) -> ImageRef {
        ImageRef { image: self.handle.raw, view: self.view.raw, desc: self.desc, first_level: 0 }
    }
}

pub(in crate::vulkan) fn create_view(
    device: &Arc<Device>,
    name: &str,
    image: vk::Image,
    desc: ImageDesc,
    first_level: u32,
) -> Result<Owned<vk::ImageView>> {
    let info = vk::ImageViewCreateInfo::default()
        .image(image)
        .view_type(match desc.layers {
            Layers::One => vk::ImageViewType::TYPE_2D,
            Layers::Array(_) => vk::ImageViewType::TYPE_2D_ARRAY,
            Layers::Cube => vk::ImageViewType::CUBE,
        })
        .format(desc.format)
        .subresource_range(desc.levels_from(first_level));
    // SAFETY: `desc` is what the image was made with, or one level of that, and the image has memory.
    device.own(&format!("{name} view"), unsafe { device.raw.create_image_view(&info, None) })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SamplerDesc {
    pub magnify: vk::Filter,
    /// Across and down.
    pub wrap: [vk::SamplerAddressMode; 2],
    pub anisotropic: bool,
}

impl SamplerDesc {
    /// Trilinear, and clamped to the edge. A cube is filtered across its edges whatever the wrap.
    pub const CLAMPED: Self = Self {
        magnify: vk::Filter::LINEAR,
        wrap: [vk::SamplerAddressMode::CLAMP_TO_EDGE; 2],
        anisotropic: false,
    };
}

pub(crate) struct Sampler(pub(in crate::vulkan) Owned<vk::Sampler>);

impl Sampler {
    pub fn new(device: &Arc<Device>, desc: SamplerDesc) -> Result<Self> {
        let SamplerDesc { magnify, wrap: [across, down], anisotropic } = desc;
        let info = vk::SamplerCreateInfo::default()
            .mag_filter(magnify)
            .min_filter(vk::Filter::LINEAR)
            .mipmap_mode(vk::SamplerMipmapMode::LINEAR)
            .address_mode_u(across)
            .address_mode_v(down)
            .anisotropy_enable(anisotropic && device.abilities().anisotropy)
            .max_anisotropy(device.limits().max_sampler_anisotropy.min(16.0))
            .max_lod(vk::LOD_CLAMP_NONE);
        let name = format!("sampler {magnify:?} {across:?} {down:?}").to_lowercase();
        // SAFETY: anisotropy is used only where it was enabled, and within its limit.
        device.own(&name, unsafe { device.raw.create_sampler(&info, None) }).map(Self)
    }
}
