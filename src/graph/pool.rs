//! The real images and buffers behind a graph's resources, kept from frame to frame.
//!
//! A replaced buffer is simply dropped: the frames in flight keep it until they finish, and the next
//! frame fills the new one before reading it. So a change of size neither stalls nor shows.

use std::sync::Arc;

use ash::vk;

use crate::vulkan::{Buffer, BufferDesc, Device, Image, ImageDesc, Result};

/// Long enough for what only some frames use, such as a screenshot, not to be remade each time.
const IDLE_FRAMES_KEPT: u32 = 4;

#[derive(Default)]
pub(crate) struct Pool {
    images: Vec<Entry<(ImageDesc, vk::ImageUsageFlags), Image>>,
    buffers: Vec<Entry<(), Buffer>>,
}

struct Entry<Key, T> {
    name: String,
    key: Key,
    /// Shared while a frame is recorded with it, or until its contents have been read back.
    resource: Arc<T>,
    idle_frames: u32,
}

impl Pool {
    pub(super) fn image(
        &mut self,
        device: &Arc<Device>,
        name: &str,
        desc: ImageDesc,
        usage: vk::ImageUsageFlags,
    ) -> Result<Arc<Image>> {
        // An image of another size is from before a resize, and will not be wanted again.
        self.images.retain(|entry| entry.name != name || entry.key.0.size == desc.size);
        take(&mut self.images, name, (desc, usage), |_| true, || Image::new(device, name, desc, usage))
    }

    /// A buffer of at least `desc.size` bytes.
    pub(super) fn buffer(
        &mut self,
        device: &Arc<Device>,
        name: &str,
        desc: BufferDesc,
    ) -> Result<Arc<Buffer>> {
        let suits = |buffer: &Buffer| {
            let has = buffer.desc();
            is_good_capacity(has.size, desc.size) && BufferDesc { size: desc.size, ..has } == desc
        };
        self.buffers.retain(|entry| entry.name != name || suits(&entry.resource));
        take(&mut self.buffers, name, (), suits, || {
            Buffer::new(device, name, BufferDesc { size: capacity_for(desc.size), ..desc })
        })
    }

    pub(super) fn end_frame(&mut self) {
        fn age<Key, T>(entry: &mut Entry<Key, T>) -> bool {
            entry.idle_frames += 1;
            entry.idle_frames <= IDLE_FRAMES_KEPT
        }
        self.images.retain_mut(age);
        self.buffers.retain_mut(age);
    }
}

fn take<Key: PartialEq, T>(
    entries: &mut Vec<Entry<Key, T>>,
    name: &str,
    key: Key,
    suits: impl Fn(&T) -> bool,
    make: impl FnOnce() -> Result<T>,
) -> Result<Arc<T>> {
    let is_free = |entry: &Entry<Key, T>| Arc::strong_count(&entry.resource) == 1;
    if let Some(entry) =
        entries.iter_mut().find(|it| it.name == name && it.key == key && is_free(it) && suits(&it.resource))
    {
        entry.idle_frames = 0;
        return Ok(entry.resource.clone());
    }
    let resource = Arc::new(make()?);
    entries.push(Entry { name: name.into(), key, resource: resource.clone(), idle_frames: 0 });
    Ok(resource)
}

/// Above 256 MiB, doubling would waste too much, and could pass a limit that the size itself is within.
fn capacity_for(needed: u64) -> u64 {
    needed.next_power_of_two().min(needed.next_multiple_of(1 << 28))
}

/// Buffers grow by doubling and shrink at a quarter, so a count that hovers never replaces one twice.
fn is_good_capacity(capacity: u64, needed: u64) -> bool {
    needed <= capacity && needed > capacity / 4
}
