//! Declaring a frame's resources. Its passes are declared in `builder.rs`.

use ash::vk::ImageUsageFlags;
use bytemuck::Pod;

use super::pass::{Pass, Use};
use super::plan::ReadBeforeWrite;
use super::resource::{Fate, Resource, ResourceKind};
use super::usage::Usage;
use super::{BufferId, ImageId, PassContext, Plan, Pool, UniformId};
use crate::vulkan::{Clear, ImageDesc, Result};

pub(super) type Body<'a> = Box<dyn FnOnce(&mut PassContext) -> Result<()> + 'a>;

/// One frame.
pub(crate) struct Graph<'a> {
    pub(super) resources: Vec<Resource>,
    pub(super) uniforms: Vec<Vec<u8>>,
    pub(super) passes: Vec<Pass>,
    pub(super) bodies: Vec<Body<'a>>,
}

impl Graph<'_> {
    pub fn new() -> Self {
        Self { resources: Vec::new(), uniforms: Vec::new(), passes: Vec::new(), bodies: Vec::new() }
    }

    /// `pool` knows what earlier frames left, and `most_texels` is the device's limit on a texel buffer.
    pub fn plan(&self, pool: &Pool, most_texels: u64) -> std::result::Result<Plan, ReadBeforeWrite> {
        Plan::new(&self.resources, &self.passes, pool, most_texels)
    }

    fn add(&mut self, name: &str, kind: ResourceKind, fate: Fate) -> usize {
        self.resources.push(Resource { name: name.into(), kind, fate });
        self.resources.len() - 1
    }

    fn add_image(&mut self, name: &str, kind: ResourceKind, fate: Fate) -> ImageId {
        ImageId { resource: self.add(name, kind, fate), level: None }
    }

    pub(super) fn add_buffer(&mut self, name: &str, size: u64, fate: Fate) -> BufferId {
        BufferId { resource: self.add(name, ResourceKind::Buffer { size: size.max(16) }, fate), offset: 0 }
    }

    /// An image for this frame alone. The first pass to draw to it finds it filled with `clear`.
    pub fn image(&mut self, name: &str, desc: ImageDesc, clear: Option<Clear>) -> ImageId {
        self.add_image(name, ResourceKind::Image { desc, clear, usage: Default::default() }, Fate::Discarded)
    }

    /// An image that outlives the frame, and keeps its contents unless it has a `clear`. `usage` is all
    /// that any frame does with it.
    pub fn persistent_image(
        &mut self,
        name: &str,
        desc: ImageDesc,
        clear: Option<Clear>,
        usage: ImageUsageFlags,
    ) -> ImageId {
        self.add_image(name, ResourceKind::Image { desc, clear, usage }, Fate::Persistent)
    }

    /// The window's image, which is presented after the frame.
    pub fn window(&mut self, desc: ImageDesc, clear: Option<Clear>) -> ImageId {
        self.add_image(
            "window",
            ResourceKind::Image { desc, clear, usage: Default::default() },
            Fate::Presented,
        )
    }

    /// A buffer for this frame alone.
    pub fn buffer(&mut self, name: &str, size: u64) -> BufferId {
        self.add_buffer(name, size, Fate::Discarded)
    }

    /// A buffer for this frame alone, with room for `count` of `T`.
    pub fn buffer_of<T>(&mut self, name: &str, count: u32) -> BufferId {
        self.buffer(name, u64::from(count.max(1)) * size_of::<T>() as u64)
    }

    /// A buffer that outlives the frame. Fill it with passes that have a `version`.
    pub fn persistent_buffer(&mut self, name: &str, size: u64) -> BufferId {
        self.add_buffer(name, size, Fate::Persistent)
    }

    /// Constants that passes can bind as a uniform block.
    pub fn uniforms<T: Pod>(&mut self, values: &T) -> UniformId {
        let mut bytes = bytemuck::bytes_of(values).to_vec();
        // A block's size is rounded up so.
        bytes.resize(bytes.len().next_multiple_of(16), 0);
        self.uniforms.push(bytes);
        UniformId(self.uniforms.len() - 1)
    }

    pub fn desc(&self, image: ImageId) -> ImageDesc {
        match self.resources[image.resource].kind {
            ResourceKind::Image { desc, .. } => image.level.map_or(desc, |level| desc.of_level(level)),
            ResourceKind::Buffer { .. } => unreachable!("an ImageId names an image"),
        }
    }

    pub fn size(&self, buffer: BufferId) -> u64 {
        match self.resources[buffer.resource].kind {
            ResourceKind::Buffer { size } => size,
            ResourceKind::Image { .. } => unreachable!("a BufferId names a buffer"),
        }
    }

    /// Keeps the passes that draw `image`, though nothing reads it.
    pub fn keep(&mut self, image: ImageId) {
        self.resources[image.resource].fate = Fate::Unread;
    }

    /// Has the last pass that drew to `multisampled` resolve it to `target` as it ends.
    pub fn resolve(&mut self, multisampled: ImageId, target: ImageId) {
        let drawing = Use::of_image(multisampled, Usage::Color);
        let last = self.passes.iter_mut().rfind(|pass| pass.uses.contains(&drawing));
        let last = last.expect("an image is drawn to before it is resolved");
        last.uses.push(Use::of_image(target, Usage::Resolve));
    }
}
