//! Host-visible memory that one frame fills from front to back, and the next but one uses again.

use std::sync::Arc;

use ash::vk::BufferUsageFlags as Usage;

use crate::vulkan::{Buffer, BufferDesc, BufferSlice, Device, Memory, Result};

/// No device asks more of the offset of any kind of binding.
const ALIGNMENT: u64 = 256;

pub(in crate::vulkan) struct Staging {
    name: &'static str,
    chunk: BufferDesc,
    most_chunks: usize,
    chunks: Vec<Buffer>,
    /// How many chunks are in use now, and the most that were since the last reset.
    used: usize,
    most_used: usize,
    offset: u64,
}

impl Staging {
    /// For what shaders and vertex input read in place: uniforms, gizmos and panels.
    pub fn for_frame_data() -> Self {
        let usage = Usage::UNIFORM_BUFFER | Usage::VERTEX_BUFFER | Usage::INDEX_BUFFER;
        Self::new("per-frame data", BufferDesc { size: 1 << 20, usage, memory: Memory::Upload }, usize::MAX)
    }

    /// For what is copied to device memory. It stays within 64 MiB, however much that is.
    pub fn for_copies(is_small: bool) -> Self {
        let (size, most_chunks) = if is_small { (1 << 16, 2) } else { (2 << 20, 32) };
        Self::new(
            "staging",
            BufferDesc { size, usage: Usage::TRANSFER_SRC, memory: Memory::Host },
            most_chunks,
        )
    }

    fn new(name: &'static str, chunk: BufferDesc, most_chunks: usize) -> Self {
        Self { name, chunk, most_chunks, chunks: Vec::new(), used: 0, most_used: 0, offset: 0 }
    }

    pub fn chunk_bytes(&self) -> usize {
        self.chunk.size as usize
    }

    /// For a new frame. Keeps as many chunks as the last one used.
    pub fn reset(&mut self) {
        self.chunks.truncate(std::mem::take(&mut self.most_used));
        self.rewind();
    }

    /// Call once the device has read all that was written.
    pub fn rewind(&mut self) {
        self.used = 0;
    }

    pub fn has_room(&self, bytes: usize) -> bool {
        self.used < self.most_chunks || self.offset + bytes as u64 <= self.chunk.size
    }

    pub fn write(&mut self, device: &Arc<Device>, bytes: &[u8]) -> Result<BufferSlice> {
        let size = bytes.len() as u64;
        if size > self.chunk.size {
            // Dropped here, it is destroyed when this frame has finished.
            return Ok(Buffer::new(device, self.name, BufferDesc { size, ..self.chunk })?.write(0, bytes));
        }
        if self.used == 0 || self.offset + size > self.chunk.size {
            if self.used == self.chunks.len() {
                self.chunks.push(Buffer::new(device, self.name, self.chunk)?);
            }
            (self.used, self.offset) = (self.used + 1, 0);
            self.most_used = self.most_used.max(self.used);
        }
        let slice = self.chunks[self.used - 1].write(self.offset, bytes);
        self.offset = (self.offset + size).next_multiple_of(ALIGNMENT);
        Ok(slice)
    }
}
