//! Textures and samplers on the device.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use ash::vk::{self, SamplerAddressMode};
use glam::UVec2;

use crate::render::shaders::MAP_SLOTS;
use crate::scene::{Filter, MapSlot, Sampling, Texture, Wrap};
use crate::vulkan::{Frame, Image, ImageDesc, ImageRef, Result, Sampler, SamplerDesc};

#[derive(Default)]
pub(in crate::render) struct Textures {
    /// By the address of each channel's source. Holding the `Arc` keeps it from being given to another texture.
    images: HashMap<([usize; 4], Encoding), Resident>,
    samplers: HashMap<SamplerDesc, Sampler>,
    /// What the user should be told.
    pub warnings: Vec<String>,
}

struct Resident {
    _sources: [Arc<Texture>; 4],
    image: Image,
    is_used: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::render) enum Encoding {
    Srgb,
    AsStored,
    /// As stored, and only ever drawn at its own size.
    Overlay,
}

/// A texture that is on the device, and how it is sampled.
#[derive(Clone, Copy)]
pub(in crate::render) struct Sampled(ImageRef, SamplerDesc);

impl Textures {
    pub fn require(
        &mut self,
        frame: &mut Frame,
        texture: &Arc<Texture>,
        encoding: Encoding,
        sampling: Sampling,
    ) -> Result<Sampled> {
        self.require_channels(frame, [texture; 4], encoding, sampling)
    }

    /// `color` is the encoding of colours.
    pub fn require_slot(
        &mut self,
        frame: &mut Frame,
        material: &str,
        slot: MapSlot,
        color: Encoding,
    ) -> Result<Sampled> {
        let encoding = if slot.is_color { color } else { Encoding::AsStored };
        let earlier = self.images.len();
        let sampled = self.require_channels(frame, slot.sources(), encoding, slot.sampling)?;
        if slot.is_approximate && self.images.len() > earlier {
            self.warnings.push(format!(
                "material {material} has more than {MAP_SLOTS} textures, so {} are packed into one, at the size of the \
                 largest and with the wrapping and filtering of one of them",
                Texture::packed_name(slot.sources())
            ));
        }
        Ok(sampled)
    }

    fn require_channels(
        &mut self,
        frame: &mut Frame,
        sources: [&Arc<Texture>; 4],
        encoding: Encoding,
        sampling: Sampling,
    ) -> Result<Sampled> {
        let wrap = sampling.wrap.map(|wrap| match wrap {
            Wrap::Repeat => SamplerAddressMode::REPEAT,
            Wrap::Mirror => SamplerAddressMode::MIRRORED_REPEAT,
            Wrap::Clamp => SamplerAddressMode::CLAMP_TO_EDGE,
        });
        let is_smooth = sampling.filter == Filter::Linear;
        let magnify = if is_smooth { vk::Filter::LINEAR } else { vk::Filter::NEAREST };
        let sampler = SamplerDesc { magnify, wrap, anisotropic: is_smooth && encoding != Encoding::Overlay };
        if let Entry::Vacant(entry) = self.samplers.entry(sampler) {
            entry.insert(Sampler::new(frame.device(), sampler)?);
        }
        let resident = match self.images.entry((sources.map(|it| Arc::as_ptr(it).addr()), encoding)) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let is_whole = sources.iter().all(|it| Arc::ptr_eq(it, sources[0]));
                let packed = (!is_whole).then(|| Texture::packed(sources, sampling.filter));
                let texture = packed.as_ref().unwrap_or(sources[0]);
                let image = upload_texture(frame, texture, encoding, &mut self.warnings)?;
                entry.insert(Resident { _sources: sources.map(Arc::clone), image, is_used: true })
            }
        };
        resident.is_used = true;
        Ok(Sampled(resident.image.as_ref(), sampler))
    }

    pub fn get(&self, Sampled(image, sampler): Sampled) -> (ImageRef, &Sampler) {
        (image, &self.samplers[&sampler])
    }

    /// Drops the textures that nothing has required since the last call.
    pub fn drop_unused(&mut self) {
        self.images.retain(|_, texture| std::mem::take(&mut texture.is_used));
    }
}

fn upload_texture(
    frame: &mut Frame,
    texture: &Texture,
    encoding: Encoding,
    warnings: &mut Vec<String>,
) -> Result<Image> {
    let stored = UVec2::from(texture.pixels.dimensions());
    let size = stored.min(UVec2::splat(frame.device().limits().max_image_dimension2_d));
    let smaller = (size != stored).then(|| {
        warnings.push(format!(
            "{} is {}x{}, more than the device allows; it is scaled down to {}x{}",
            texture.name, stored.x, stored.y, size.x, size.y
        ));
        image::imageops::thumbnail(&texture.pixels, size.x, size.y)
    });
    let format =
        if encoding == Encoding::Srgb { vk::Format::R8G8B8A8_SRGB } else { vk::Format::R8G8B8A8_UNORM };
    let mip_levels = if encoding == Encoding::Overlay { 1 } else { size.max_element().ilog2() + 1 };
    frame.upload_texture(
        &texture.name,
        ImageDesc { mip_levels, ..ImageDesc::new(size, format) },
        smaller.as_ref().unwrap_or(&texture.pixels),
    )
}
