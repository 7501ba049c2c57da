//! The real images and buffers behind a graph's resources, kept from frame to frame.
//!
//! A replaced buffer is simply dropped: the frames in flight keep it until they finish, and the next
//! frame fills the new one before reading it. So a change of size neither stalls nor shows.

use std::collections::HashMap;
use std::sync::Arc;

use ash::vk;

use super::hazards::Hazards;
use super::pass::Pass;
use super::plan::Earlier;
use super::resource::{Fate, Resource, ResourceKind};
use super::usage::buffer_flags;
use crate::vulkan::{Buffer, BufferDesc, Device, Image, ImageDesc, Memory, Result, Sampler, SamplerDesc};

/// Long enough for what only some frames use, such as a screenshot, not to be remade each time.
const IDLE_FRAMES_KEPT: u32 = 4;
/// Lavapipe 22 compiles a shader anew when one of its texel buffers passes this size.
const LEAST_CAPACITY: u64 = 1 << 16;

#[derive(Default)]
pub(crate) struct Pool {
    entries: Vec<Entry>,
    samplers: HashMap<SamplerDesc, Arc<Sampler>>,
}

/// Shared while a frame is recorded with it, or until its contents have been read back.
pub(super) type Backing = Arc<Real>;

pub(super) enum Real {
    Image(Image, vk::ImageUsageFlags),
    Buffer(Buffer),
}

pub(super) struct Entry {
    name: String,
    backing: Backing,
    idle_frames: u32,
    /// One for each mip level.
    pub hazards: Vec<Hazards>,
    /// For a persistent resource, the version that each pass last filled it with.
    pub versions: HashMap<String, u64>,
}

impl Pool {
    /// One that fits `resource`, or for a buffer has room for it, and that this frame does not use yet.
    pub(super) fn take(
        &mut self,
        device: &Arc<Device>,
        resource: &Resource,
        image_usage: vk::ImageUsageFlags,
    ) -> Result<Backing> {
        let name = &resource.name;
        // One of another size is from before a resize, and will not be wanted again.
        let is_free = |entry: &Entry| Arc::strong_count(&entry.backing) == 1;
        self.entries.retain(|entry| entry.name != *name || entry.fits(resource) || !is_free(entry));
        let allows =
            |entry: &Entry| !matches!(*entry.backing, Real::Image(_, has) if !has.contains(image_usage));
        if let Some(entry) = self.entries.iter_mut().find(|it| it.fits(resource) && allows(it) && is_free(it))
        {
            entry.idle_frames = 0;
            return Ok(entry.backing.clone());
        }
        let backing = Arc::new(match resource.kind {
            ResourceKind::Image { desc, .. } => Real::Image(
                Image::new(device, name, desc, image_usage)?.with_level_views(device, name)?,
                image_usage,
            ),
            ResourceKind::Buffer { size } => {
                let (usage, memory) = match resource.fate {
                    Fate::ReadBack => (vk::BufferUsageFlags::TRANSFER_DST, Memory::Host),
                    _ => (buffer_flags(device.abilities().ray_query), Memory::Device),
                };
                Real::Buffer(Buffer::new(
                    device,
                    name,
                    BufferDesc { size: capacity_for(size), usage, memory },
                )?)
            }
        });
        self.entries.push(Entry {
            name: name.clone(),
            backing: backing.clone(),
            idle_frames: 0,
            hazards: vec![Hazards::default(); resource.levels() as usize],
            versions: HashMap::new(),
        });
        Ok(backing)
    }

    pub(super) fn sampler(&mut self, device: &Arc<Device>, desc: SamplerDesc) -> Result<Arc<Sampler>> {
        if let Some(sampler) = self.samplers.get(&desc) {
            return Ok(sampler.clone());
        }
        let sampler = Arc::new(Sampler::new(device, desc)?);
        Ok(self.samplers.entry(desc).or_insert(sampler).clone())
    }

    pub(super) fn entry(&mut self, backing: &Backing) -> Option<&mut Entry> {
        self.entries.iter_mut().find(|entry| Arc::ptr_eq(&entry.backing, backing))
    }

    /// The persistent image of this name, if there is one.
    pub fn persistent_image(&self, name: &str) -> Option<ImageDesc> {
        self.entries.iter().filter(|entry| entry.name == name).find_map(|entry| match &*entry.backing {
            Real::Image(image, _) => Some(image.as_ref().desc),
            Real::Buffer(_) => None,
        })
    }

    /// Has every pass that fills a persistent resource run again.
    pub fn outdate(&mut self) {
        self.entries.iter_mut().for_each(|entry| entry.versions.clear());
    }

    /// Frees what the last few frames did not use.
    pub fn end_frame(&mut self) {
        self.entries.retain_mut(|entry| {
            entry.idle_frames += 1;
            entry.idle_frames <= IDLE_FRAMES_KEPT
        });
    }

    fn persistent(&self, resource: &Resource) -> Option<&Entry> {
        self.entries.iter().find(|entry| resource.fate == Fate::Persistent && entry.fits(resource))
    }
}

impl Earlier for Pool {
    fn holds(&self, resource: &Resource) -> bool {
        self.persistent(resource).is_some()
    }

    fn has_run(&self, resource: &Resource, pass: &Pass) -> bool {
        pass.version.is_some()
            && self
                .persistent(resource)
                .is_some_and(|it| it.versions.get(&pass.name).copied() == pass.version)
    }
}

impl Entry {
    fn fits(&self, resource: &Resource) -> bool {
        self.name == resource.name
            && match (&*self.backing, resource.kind) {
                (Real::Image(image, _), ResourceKind::Image { desc, .. }) => image.as_ref().desc == desc,
                (Real::Buffer(buffer), ResourceKind::Buffer { size }) => {
                    is_good_capacity(buffer.desc().size, size)
                }
                _ => false,
            }
    }
}

/// Above 64 MiB, doubling would waste too much, and could pass a limit that the size itself is within.
fn capacity_for(needed: u64) -> u64 {
    needed.next_power_of_two().min(needed.next_multiple_of(1 << 25)).max(LEAST_CAPACITY)
}

/// Buffers grow by doubling and shrink at a quarter, so a count that hovers never replaces one twice.
fn is_good_capacity(capacity: u64, needed: u64) -> bool {
    needed <= capacity && (needed > capacity / 4 || capacity == LEAST_CAPACITY)
}
