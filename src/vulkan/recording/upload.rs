//! Getting data to the device. Uploads are recorded into the frame that needs them, so none stalls.

use ash::vk::{self, AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stage};
use bytemuck::Pod;
use glam::UVec2;

use crate::vulkan::{
    Barrier, Buffer, BufferDesc, BufferSlice, Frame, Image, ImageDesc, ImageRef, Memory, Result, State,
};

const COPY_TARGET: State =
    State::new(Stage::ALL_TRANSFER, Access::TRANSFER_WRITE, Layout::TRANSFER_DST_OPTIMAL);
const COPY_SOURCE: State =
    State::new(Stage::ALL_TRANSFER, Access::TRANSFER_READ, Layout::TRANSFER_SRC_OPTIMAL);
const SAMPLED: State =
    State::new(Stage::FRAGMENT_SHADER, Access::SHADER_SAMPLED_READ, Layout::SHADER_READ_ONLY_OPTIMAL);

impl Frame<'_> {
    /// Puts `bytes` where this frame's shaders can read them. Submitting makes host writes visible.
    pub fn frame_data(&mut self, bytes: &[u8]) -> Result<BufferSlice> {
        self.slot.frame_data.write(self.device, bytes)
    }

    /// At most one chunk. When staging is full, the frame so far is run to empty it.
    fn stage(&mut self, bytes: &[u8]) -> Result<BufferSlice> {
        if !self.slot.staging.has_room(bytes.len()) {
            self.flush()?;
        }
        self.slot.staging.write(self.device, bytes)
    }

    /// Copies `bytes` to the start of `target`, outside a render pass.
    pub fn upload(&mut self, target: BufferSlice, bytes: &[u8]) -> Result<()> {
        let chunk_bytes = self.slot.staging.chunk_bytes();
        for (offset, chunk) in (0..).step_by(chunk_bytes).zip(bytes.chunks(chunk_bytes)) {
            let staged = self.stage(chunk)?;
            self.copy_buffer(staged, target.part(offset..target.size));
        }
        Ok(())
    }

    /// Copies whole rows to `image`, which is in the transfer-target layout, outside a render pass. A `T` is one
    /// texel of its format, and rows are counted on through its layers.
    pub fn upload_rows<T: Pod>(&mut self, image: ImageRef, first_row: u32, pixels: &[T]) -> Result<()> {
        let UVec2 { x: width, y: height } = image.desc.size;
        let end = first_row + (pixels.len() / width as usize) as u32;
        assert!(pixels.len().is_multiple_of(width as usize) && end <= height * image.desc.layers.count());
        let most_rows = (self.slot.staging.chunk_bytes() / (width as usize * size_of::<T>())).max(1) as u32;
        let (mut row, mut rest) = (first_row, pixels);
        while row < end {
            let rows = most_rows.min(end - row).min(height - row % height);
            let chunk;
            (chunk, rest) = rest.split_at((rows * width) as usize);
            let staged = self.stage(bytemuck::cast_slice(chunk))?;
            let mut region = super::commands::whole_image_copy(image, staged);
            region.image_subresource = region.image_subresource.base_array_layer(row / height).layer_count(1);
            (region.image_offset.y, region.image_extent.height) = ((row % height) as i32, rows);
            let (raw, layout) = (&self.device.raw, COPY_TARGET.layout);
            // SAFETY: the frame is recording, the rows lie within the image, and the staged bytes fill them.
            unsafe {
                raw.cmd_copy_buffer_to_image(self.commands, staged.buffer, image.image, layout, &[region])
            };
            row += rows;
        }
        Ok(())
    }

    /// A buffer of vertices or indices in device memory, ready for this frame and all later ones.
    pub fn upload_geometry(&mut self, name: &str, bytes: &[u8]) -> Result<Buffer> {
        let usage = vk::BufferUsageFlags::VERTEX_BUFFER | vk::BufferUsageFlags::INDEX_BUFFER;
        let reader = (Stage::VERTEX_INPUT, Access::VERTEX_ATTRIBUTE_READ | Access::INDEX_READ);
        self.upload_buffer(name, usage, reader, bytes)
    }

    pub(in crate::vulkan) fn upload_buffer(
        &mut self,
        name: &str,
        usage: vk::BufferUsageFlags,
        (stages, access): (Stage, Access),
        bytes: &[u8],
    ) -> Result<Buffer> {
        let (size, usage) = (bytes.len() as u64, usage | vk::BufferUsageFlags::TRANSFER_DST);
        let buffer = Buffer::new(self.device, name, BufferDesc { size, usage, memory: Memory::Device })?;
        if !bytes.is_empty() {
            self.upload(buffer.whole(), bytes)?;
            let to = State::new(stages, access, Layout::UNDEFINED);
            self.barriers(&[], &[(buffer.whole(), Barrier { from: COPY_TARGET, to })]);
        }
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
        let new = State::new(Stage::NONE, Access::NONE, Layout::UNDEFINED);
        self.barriers(&[(image, Barrier { from: new, to: COPY_TARGET })], &[]);
        self.upload_rows::<[u8; 4]>(image, 0, bytemuck::cast_slice(pixels))?;
        for level in 0..desc.mip_levels {
            let written = desc.levels_from(level).level_count(1);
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
            src_subresource: image.desc.layers_at(level),
            src_offsets: corners(level),
            dst_subresource: image.desc.layers_at(level + 1),
            dst_offsets: corners(level + 1),
        };
        let (raw, from, to) = (image.image, COPY_SOURCE.layout, COPY_TARGET.layout);
        // SAFETY: the frame is recording, and the caller has put the two levels in these layouts.
        unsafe {
            self.device.raw.cmd_blit_image(self.commands, raw, from, raw, to, &[blit], vk::Filter::LINEAR)
        }
    }
}
