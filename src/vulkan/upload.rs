//! Getting data to the device. Uploads are recorded into the frame that needs them, so none stalls.

use std::sync::Arc;

use ash::vk::{self, AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stage};
use glam::UVec2;

use super::{
    Barrier, Buffer, BufferDesc, BufferSlice, Device, Frame, Image, ImageDesc, ImageRef, Memory, Result,
    State,
};

const CHUNK_BYTES: u64 = 1 << 20;
/// No device asks more of the offset of any kind of binding.
const ALIGNMENT: u64 = 256;

const COPY_TARGET: State =
    State::new(Stage::ALL_TRANSFER, Access::TRANSFER_WRITE, Layout::TRANSFER_DST_OPTIMAL);
const COPY_SOURCE: State =
    State::new(Stage::ALL_TRANSFER, Access::TRANSFER_READ, Layout::TRANSFER_SRC_OPTIMAL);
const SAMPLED: State =
    State::new(Stage::FRAGMENT_SHADER, Access::SHADER_SAMPLED_READ, Layout::SHADER_READ_ONLY_OPTIMAL);

/// Host-visible memory that one frame fills from front to back.
#[derive(Default)]
pub(super) struct Staging {
    chunks: Vec<Buffer>,
    current: usize,
    offset: u64,
}

impl Staging {
    /// Keeps as many chunks as the last frame used.
    pub fn reset(&mut self) {
        self.chunks.truncate(self.current + 1);
        (self.current, self.offset) = (0, 0);
    }

    fn write(&mut self, device: &Arc<Device>, bytes: &[u8]) -> Result<BufferSlice> {
        let size = bytes.len() as u64;
        if size > CHUNK_BYTES {
            // Dropped here, it is destroyed when this frame has finished.
            return Ok(staging_buffer(device, "large upload", size)?.write(0, bytes));
        }
        if self.offset + size > CHUNK_BYTES {
            (self.current, self.offset) = (self.current + 1, 0);
        }
        if self.current == self.chunks.len() {
            self.chunks.push(staging_buffer(device, "per-frame data", CHUNK_BYTES)?);
        }
        let slice = self.chunks[self.current].write(self.offset, bytes);
        self.offset = (self.offset + size).next_multiple_of(ALIGNMENT);
        Ok(slice)
    }
}

fn staging_buffer(device: &Arc<Device>, name: &str, size: u64) -> Result<Buffer> {
    use vk::BufferUsageFlags as Usage;
    let usage = Usage::TRANSFER_SRC
        | Usage::UNIFORM_BUFFER
        | Usage::STORAGE_BUFFER
        | Usage::VERTEX_BUFFER
        | Usage::INDEX_BUFFER;
    Buffer::new(device, name, BufferDesc { size, usage, memory: Memory::Upload, texels: None })
}

impl Frame<'_> {
    /// Puts `bytes` where this frame's commands can read them. Submitting makes host writes visible.
    pub fn stage(&mut self, bytes: &[u8]) -> Result<BufferSlice> {
        self.slot.staging.write(self.device, bytes)
    }

    /// A buffer of vertices or indices in device memory, ready for this frame and all later ones.
    pub fn upload_geometry(&mut self, name: &str, bytes: &[u8]) -> Result<Buffer> {
        use vk::BufferUsageFlags as Usage;
        let usage = Usage::VERTEX_BUFFER | Usage::INDEX_BUFFER | Usage::TRANSFER_DST;
        let desc = BufferDesc { size: bytes.len() as u64, usage, memory: Memory::Device, texels: None };
        let buffer = Buffer::new(self.device, name, desc)?;
        let staged = self.stage(bytes)?;
        self.copy_buffer(staged, buffer.whole());
        let to = State::new(
            Stage::VERTEX_INPUT,
            Access::VERTEX_ATTRIBUTE_READ | Access::INDEX_READ,
            Layout::UNDEFINED,
        );
        self.barriers(&[], &[(buffer.whole(), Barrier { from: COPY_TARGET, to })]);
        Ok(buffer)
    }

    /// A texture whose first level is `pixels` and whose others are made from it, ready for fragment
    /// shaders in this frame and all later ones. The format must be 8-bit RGBA, which every device can blit.
    pub fn upload_texture(&mut self, name: &str, desc: ImageDesc, pixels: &[u8]) -> Result<Image> {
        use vk::ImageUsageFlags as Usage;
        assert_eq!(
            pixels.len() as u64,
            4 * desc.size.as_u64vec2().element_product(),
            "the size of \"{name}\""
        );
        let texture =
            Image::new(self.device, name, desc, Usage::SAMPLED | Usage::TRANSFER_SRC | Usage::TRANSFER_DST)?;
        let image = texture.as_ref();
        let staged = self.stage(pixels)?;
        let new = State::new(Stage::NONE, Access::NONE, Layout::UNDEFINED);
        self.barriers(&[(image, Barrier { from: new, to: COPY_TARGET })], &[]);
        let region = [super::commands::whole_image_copy(image, staged)];
        // SAFETY: the frame is recording, and the staged bytes are as many as the level holds.
        unsafe {
            self.device.raw.cmd_copy_buffer_to_image(
                self.commands,
                staged.buffer,
                image.image,
                COPY_TARGET.layout,
                &region,
            )
        };
        for level in 0..desc.mip_levels {
            let written = desc.all_levels().base_mip_level(level).level_count(1);
            self.raw_barriers(
                &[Barrier { from: COPY_TARGET, to: COPY_SOURCE }.for_levels(image.image, written)],
                &[],
            );
            if level + 1 < desc.mip_levels {
                self.halve(image, level);
            }
        }
        self.barriers(&[(image, Barrier { from: COPY_SOURCE, to: SAMPLED })], &[]);
        Ok(texture)
    }

    /// Makes the mip level after `level`.
    fn halve(&mut self, image: ImageRef, level: u32) {
        let corners = |level: u32| {
            let size = (image.desc.size >> level).max(UVec2::ONE).as_ivec2();
            [vk::Offset3D::default(), vk::Offset3D { x: size.x, y: size.y, z: 1 }]
        };
        let blit = vk::ImageBlit {
            src_subresource: image.desc.level(level),
            src_offsets: corners(level),
            dst_subresource: image.desc.level(level + 1),
            dst_offsets: corners(level + 1),
        };
        let (raw, from, to) = (image.image, COPY_SOURCE.layout, COPY_TARGET.layout);
        // SAFETY: the frame is recording, and the caller has put the two levels in these layouts.
        unsafe {
            self.device.raw.cmd_blit_image(self.commands, raw, from, raw, to, &[blit], vk::Filter::LINEAR)
        }
    }
}
