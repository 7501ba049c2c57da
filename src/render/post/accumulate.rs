//! The mean of a picture's samples. Each is a frame of its own, so the mean persists between frames.

use ash::vk::{Format, ImageUsageFlags};
use glam::UVec2;

use crate::graph::{Graph, ImageId, Pool};
use crate::render::common::{Band, Setup, fill};
use crate::render::shaders::NewSample;
use crate::render::shaders::accumulate::{Before, Bindings};
use crate::vulkan::ImageDesc;

/// Samples write to these in turn.
const MEANS: [&str; 2] = ["mean of samples, even", "mean of samples, odd"];

/// Where a band's light is.
#[derive(Clone, Copy)]
pub(in crate::render) struct Hdr<'a> {
    pub band: Band<'a>,
    pub(super) image: ImageId,
    /// The picture's row at the top of the image.
    pub(super) first_row: u32,
}

/// The images that hold the mean before this frame's sample and after it.
#[derive(Clone, Copy)]
pub(in crate::render) struct Means([ImageId; 2]);

impl Means {
    /// `None` if the picture has one sample.
    pub fn new(graph: &mut Graph, setup: &Setup) -> Option<Self> {
        let index = setup.request.pass?.index as usize;
        let usage = ImageUsageFlags::COLOR_ATTACHMENT | ImageUsageFlags::SAMPLED;
        let names = [MEANS[(index + 1) % 2], MEANS[index % 2]];
        Some(Self(names.map(|name| graph.persistent_image(name, mean_desc(setup.options.size), None, usage))))
    }
}

fn mean_desc(size: UVec2) -> ImageDesc {
    ImageDesc::new(size, Format::R32G32B32A32_SFLOAT)
}

/// Whether the pool still holds what sample number `index` of a picture of this `size` is added to.
pub(in crate::render) fn has_mean_before(pool: &Pool, index: u32, size: UVec2) -> bool {
    pool.persistent_image(MEANS[(index as usize + 1) % 2]) == Some(mean_desc(size))
}

/// Adds the band's `light` to the mean, if the picture has several samples.
pub(in crate::render) fn accumulate<'a>(
    graph: &mut Graph,
    band: Band<'a>,
    light: ImageId,
    means: Option<Means>,
) -> Hdr<'a> {
    let first_row = band.rows.first_row;
    let Some((Means([earlier_mean, mean]), pass)) = means.zip(band.setup.request.pass) else {
        return Hdr { band, image: light, first_row };
    };
    let before = if pass.index == 0 { Before::First {} } else { Before::Later { earlier_mean } };
    let sample = NewSample { first_row, weight: ((pass.index + 1) as f32).recip() };
    fill(
        graph,
        "accumulate",
        (mean, Some(band.rows)),
        (Bindings { light, before }, band.setup.constants, sample),
    );
    Hdr { band, image: mean, first_row: 0 }
}
