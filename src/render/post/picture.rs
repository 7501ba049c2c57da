//! The image that a frame's bands end up in, and those that each is finished in.

use ash::vk::{Format, ImageUsageFlags, SampleCountFlags};

use super::present::copy_band;
use crate::graph::{BufferId, Graph, ImageId, Pool};
use crate::render::Msaa;
use crate::render::common::{Band, Kept, Setup};
use crate::vulkan::{Clear, ImageDesc};

/// A window's last whole picture, which outlives its frame.
const SHOWN_PICTURE: &str = "shown picture";

#[derive(Clone, Copy)]
pub(in crate::render) struct Picture {
    pub image: ImageId,
    /// Its one band is drawn straight into it.
    is_direct: bool,
    pub bytes_per_pixel: u64,
}

/// What a band's pixel values and its gizmos are drawn to.
#[derive(Clone, Copy)]
pub(in crate::render) struct Canvas {
    pub image: ImageId,
    resolved: ImageId,
}

impl Picture {
    /// A window shows a frame before the host has seen its counters, so one that `may_overflow` must not go in directly.
    pub fn new(graph: &mut Graph, setup: &Setup, pool: &Pool, may_overflow: bool) -> Self {
        let (format, bytes_per_pixel) = match setup.request.kept {
            Kept { light: false, alpha: false } => (Format::R8G8B8A8_UNORM, 4),
            Kept { light: true, .. } if setup.exceeds_halves => (Format::R32G32B32A32_SFLOAT, 16),
            _ => (Format::R16G16B16A16_SFLOAT, 8),
        };
        let desc = ImageDesc::new(setup.options.size, format);
        let is_direct = setup.bands.len() == 1 && !(setup.is_window() && may_overflow);
        let settings = &setup.scene.render;
        let background = Clear::Color(settings.display(settings.background).extend(1.0));
        let keeps_last = setup.is_window() && pool.persistent_image(SHOWN_PICTURE) == Some(desc);
        let clear = (!is_direct && !keeps_last).then_some(background);
        let image = if setup.is_window() {
            shown_picture(graph, desc, clear)
        } else {
            graph.image("picture", desc, clear)
        };
        Self { image, is_direct, bytes_per_pixel }
    }

    /// Gizmos are tested against the band's depth, and so need as many samples.
    pub fn canvas(self, graph: &mut Graph, setup: &Setup) -> Canvas {
        let desc = setup.band_image(graph.desc(self.image).format);
        let single = ImageDesc { samples: SampleCountFlags::TYPE_1, ..desc };
        let resolved = if self.is_direct { self.image } else { graph.image("band", single, None) };
        let has_samples = setup.options.gizmos && setup.options.msaa != Msaa::Off;
        Canvas { image: if has_samples { graph.image("samples", desc, None) } else { resolved }, resolved }
    }

    pub fn put(self, graph: &mut Graph, band: &Band, Canvas { image, resolved }: Canvas) {
        if image != resolved {
            graph.resolve(image, resolved);
        }
        if !self.is_direct {
            copy_band(graph, band, resolved, self.image);
        }
    }

    pub fn read_back(self, graph: &mut Graph) -> BufferId {
        graph.read_back_image(self.image, self.bytes_per_pixel)
    }
}

/// The window's last whole picture, if it has had one.
pub(in crate::render) fn last_picture(graph: &mut Graph, pool: &Pool) -> Option<ImageId> {
    pool.persistent_image(SHOWN_PICTURE).map(|desc| shown_picture(graph, desc, None))
}

pub(in crate::render) fn has_shown_picture(pool: &Pool) -> bool {
    pool.persistent_image(SHOWN_PICTURE).is_some()
}

fn shown_picture(graph: &mut Graph, desc: ImageDesc, clear: Option<Clear>) -> ImageId {
    graph.persistent_image(
        SHOWN_PICTURE,
        desc,
        clear,
        ImageUsageFlags::COLOR_ATTACHMENT | ImageUsageFlags::SAMPLED,
    )
}
