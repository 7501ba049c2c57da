//! Textures and samplers on the device.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use ash::vk::{self, SamplerAddressMode};
use glam::UVec2;

use crate::scene::{Filter, Sampling, Texture, Wrap};
use crate::vulkan::{Frame, Image, ImageDesc, ImageRef, Result, Sampler, SamplerDesc};

#[derive(Default)]
pub(in crate::render) struct Textures {
    /// By address. Holding the `Arc` keeps the address from being given to another texture.
    images: HashMap<(usize, Encoding), Resident>,
    samplers: HashMap<SamplerDesc, Sampler>,
    /// What the user should be told.
    pub warnings: Vec<String>,
}

struct Resident {
    _source: Arc<Texture>,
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
        let resident = match self.images.entry((Arc::as_ptr(texture).addr(), encoding)) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let image = upload_texture(frame, texture, encoding, &mut self.warnings)?;
                entry.insert(Resident { _source: texture.clone(), image, is_used: true })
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
