//! Drawing, dispatching and copying.
//!
//! What makes these calls sound is the same throughout: a [`Frame`] is always recording, it has sole
//! use of its command buffer, and the retire queue keeps every handle alive until the frame is done.

use std::ops::Range;

use ash::vk;
use bytemuck::Pod;
use glam::{IVec2, UVec2};

use crate::glsl::constants::THREADS_OFFSET;
use crate::vulkan::shader::{PUSH_CONSTANT_BYTES, STAGES};
use crate::vulkan::{BufferSlice, Clear, DescriptorSet, Frame, ImageRef, PipelineDesc, Result};

const _: () = assert!(THREADS_OFFSET as usize + 8 <= PUSH_CONSTANT_BYTES);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LoadOp {
    Load,
    Clear(Clear),
    DontCare,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StoreOp {
    Store,
    DontCare,
}

/// An image to draw to. It, and the image that it resolves to, are in the attachment layout of their format.
#[derive(Clone, Copy)]
pub(crate) struct Attachment {
    pub image: ImageRef,
    pub load: LoadOp,
    pub store: StoreOp,
    pub resolve_to: Option<ImageRef>,
}

impl Attachment {
    fn info(&self, layout: vk::ImageLayout) -> vk::RenderingAttachmentInfo<'static> {
        let (load, clear) = match self.load {
            LoadOp::Load => (vk::AttachmentLoadOp::LOAD, vk::ClearValue::default()),
            LoadOp::DontCare => (vk::AttachmentLoadOp::DONT_CARE, vk::ClearValue::default()),
            LoadOp::Clear(Clear::Color(color)) => (
                vk::AttachmentLoadOp::CLEAR,
                vk::ClearValue { color: vk::ClearColorValue { float32: color.into() } },
            ),
            LoadOp::Clear(Clear::Depth(depth)) => (
                vk::AttachmentLoadOp::CLEAR,
                vk::ClearValue { depth_stencil: vk::ClearDepthStencilValue { depth, stencil: 0 } },
            ),
        };
        let store = match self.store {
            StoreOp::Store => vk::AttachmentStoreOp::STORE,
            StoreOp::DontCare => vk::AttachmentStoreOp::DONT_CARE,
        };
        let info = vk::RenderingAttachmentInfo::default().image_view(self.image.view).image_layout(layout);
        let info = info.load_op(load).store_op(store).clear_value(clear);
        self.resolve_to.map_or(info, |target| {
            info.resolve_mode(vk::ResolveModeFlags::AVERAGE)
                .resolve_image_view(target.view)
                .resolve_image_layout(layout)
        })
    }
}

impl Frame<'_> {
    /// Records `body` inside a render pass that covers the whole of the attachments.
    pub fn render(
        &mut self,
        colors: &[Attachment],
        depth: Option<Attachment>,
        body: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let desc = colors.iter().chain(&depth).next().expect("a render pass has an attachment").image.desc;
        let colors: Vec<_> =
            colors.iter().map(|it| it.info(vk::ImageLayout::COLOR_ATTACHMENT_OPTIMAL)).collect();
        let depth = depth.map(|each| each.info(vk::ImageLayout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL));
        let info = vk::RenderingInfo::default().render_area(desc.extent().into()).layer_count(1);
        let info = info.color_attachments(&colors);
        let info = depth.as_ref().map_or(info, |depth| info.depth_attachment(depth));
        // SAFETY: see the module's comment; the caller has put the images in their layouts.
        unsafe { self.device.raw.cmd_begin_rendering(self.commands, &info) };
        self.viewport(IVec2::ZERO, desc.size);
        self.scissor(UVec2::ZERO, desc.size);
        self.cull(vk::CullModeFlags::NONE, vk::FrontFace::COUNTER_CLOCKWISE);
        body(self)?;
        // SAFETY: ends the render pass that was begun above.
        unsafe { self.device.raw.cmd_end_rendering(self.commands) };
        Ok(())
    }

    /// `sets` are the pass's, and the draw's if the pipeline has one.
    pub fn bind(&mut self, desc: &PipelineDesc, sets: &[DescriptorSet]) {
        let (pipeline, raw) = (self.pipelines.get(desc), &self.device.raw);
        assert!(
            sets.iter().map(|set| &set.layout).eq(&pipeline.sets),
            "the sets of {:?}",
            desc.shader.variant
        );
        let point = if desc.drawing.is_some() {
            vk::PipelineBindPoint::GRAPHICS
        } else {
            vk::PipelineBindPoint::COMPUTE
        };
        self.bound_layout = pipeline.layout.raw;
        let sets: Vec<_> = sets.iter().map(|set| set.raw).collect();
        // SAFETY: see the module's comment; the sets have just been held against the pipeline's layout.
        unsafe {
            raw.cmd_bind_pipeline(self.commands, point, pipeline.handle.raw);
            raw.cmd_bind_descriptor_sets(self.commands, point, self.bound_layout, 0, &sets, &[]);
        }
    }

    /// Sets the push constants of the pipeline that was bound last.
    pub fn push<T: Pod>(&mut self, constants: &T) {
        const { assert!(size_of::<T>() <= PUSH_CONSTANT_BYTES && size_of::<T>().is_multiple_of(4)) };
        self.push_at(0, bytemuck::bytes_of(constants));
    }

    fn push_at(&mut self, offset: u32, bytes: &[u8]) {
        if !bytes.is_empty() {
            // SAFETY: see the module's comment; every layout has room for all push constants.
            unsafe {
                self.device.raw.cmd_push_constants(self.commands, self.bound_layout, STAGES, offset, bytes)
            }
        }
    }

    /// May reach beyond the attachments, which then hold part of a larger picture.
    pub fn viewport(&mut self, corner: IVec2, size: UVec2) {
        let viewport = vk::Viewport::default().x(corner.x as f32).y(corner.y as f32).max_depth(1.0);
        let viewport = viewport.width(size.x as f32).height(size.y as f32);
        // SAFETY: see the module's comment; viewports may be as large as the largest picture.
        unsafe { self.device.raw.cmd_set_viewport(self.commands, 0, &[viewport]) }
    }

    pub fn scissor(&mut self, corner: UVec2, size: UVec2) {
        let offset = vk::Offset2D { x: corner.x as i32, y: corner.y as i32 };
        let rect = vk::Rect2D { offset, extent: vk::Extent2D { width: size.x, height: size.y } };
        // SAFETY: see the module's comment.
        unsafe { self.device.raw.cmd_set_scissor(self.commands, 0, &[rect]) }
    }

    pub fn cull(&mut self, faces: vk::CullModeFlags, front: vk::FrontFace) {
        // SAFETY: see the module's comment; both states are dynamic in every pipeline.
        unsafe {
            self.device.raw.cmd_set_cull_mode(self.commands, faces);
            self.device.raw.cmd_set_front_face(self.commands, front);
        }
    }

    pub fn bind_vertices(&mut self, stream: u32, vertices: BufferSlice) {
        // SAFETY: see the module's comment.
        unsafe {
            self.device.raw.cmd_bind_vertex_buffers(
                self.commands,
                stream,
                &[vertices.buffer],
                &[vertices.offset],
            )
        }
    }

    /// Draws all of `indices`, which are 32-bit.
    pub fn draw_indexed(&mut self, indices: BufferSlice, instances: Range<u32>) {
        let (raw, count) = (&self.device.raw, (indices.size / 4) as u32);
        // SAFETY: see the module's comment; meshes hold only indices of their own vertices.
        unsafe {
            raw.cmd_bind_index_buffer(self.commands, indices.buffer, indices.offset, vk::IndexType::UINT32);
            raw.cmd_draw_indexed(self.commands, count, instances.len() as u32, 0, 0, instances.start);
        }
    }

    pub fn draw(&mut self, vertices: Range<u32>, instances: Range<u32>) {
        // SAFETY: see the module's comment.
        unsafe {
            self.device.raw.cmd_draw(
                self.commands,
                vertices.len() as u32,
                instances.len() as u32,
                vertices.start,
                instances.start,
            )
        }
    }

    /// One draw whose counts the device has written to `command`, with `indices` if there are any.
    pub fn draw_indirect(&mut self, indices: Option<BufferSlice>, command: BufferSlice) {
        let size = size_of::<vk::DrawIndexedIndirectCommand>() as u64;
        let (raw, BufferSlice { buffer, offset, .. }) = (&self.device.raw, command.part(0..size));
        // SAFETY: see the module's comment; `part` has checked that the command lies within its buffer, and
        // the shader that wrote it counts only corners and instances that are there.
        unsafe {
            let Some(indices) = indices else {
                return raw.cmd_draw_indirect(self.commands, buffer, offset, 1, 0);
            };
            raw.cmd_bind_index_buffer(self.commands, indices.buffer, indices.offset, vk::IndexType::UINT32);
            raw.cmd_draw_indexed_indirect(self.commands, buffer, offset, 1, 0);
        }
    }

    /// Runs the bound compute pipeline for `threads`. With none, it still runs one idle workgroup: a
    /// software device compiles a shader at its first run, and that is best done with the first frame.
    pub fn dispatch(&mut self, threads: Range<u32>, workgroup_size: u32) {
        let groups = (threads.len() as u32).div_ceil(workgroup_size).max(1);
        assert!(groups <= self.device.limits().max_compute_work_group_count[0], "{groups} workgroups");
        self.push_at(THREADS_OFFSET, bytemuck::bytes_of(&[threads.start, threads.end]));
        // SAFETY: see the module's comment; the count is within the device's limit.
        unsafe { self.device.raw.cmd_dispatch(self.commands, groups, 1, 1) }
    }

    /// As `dispatch`, but the device has written to `groups` how many workgroups of `threads` are needed.
    pub fn dispatch_indirect(&mut self, threads: Range<u32>, groups: BufferSlice) {
        self.push_at(THREADS_OFFSET, bytemuck::bytes_of(&[threads.start, threads.end]));
        // SAFETY: see the module's comment; `part` checks that the three counts lie within the buffer.
        unsafe {
            self.device.raw.cmd_dispatch_indirect(self.commands, groups.buffer, groups.part(0..12).offset)
        }
    }

    pub fn zero_buffer(&mut self, slice: BufferSlice) {
        // SAFETY: see the module's comment; a slice lies within its buffer.
        unsafe { self.device.raw.cmd_fill_buffer(self.commands, slice.buffer, slice.offset, slice.size, 0) }
    }

    /// Copies all of `from` to the start of `to`.
    pub fn copy_buffer(&mut self, from: BufferSlice, to: BufferSlice) {
        let region = vk::BufferCopy {
            src_offset: from.offset,
            dst_offset: to.offset,
            size: to.part(0..from.size).size,
        };
        // SAFETY: see the module's comment; `part` has checked that the bytes fit.
        unsafe { self.device.raw.cmd_copy_buffer(self.commands, from.buffer, to.buffer, &[region]) }
    }

    /// `from` is in the transfer-source layout, and `to` has room for all its pixels.
    pub fn copy_image_to_buffer(&mut self, from: ImageRef, to: BufferSlice) {
        let (layout, region) = (vk::ImageLayout::TRANSFER_SRC_OPTIMAL, whole_image_copy(from, to));
        // SAFETY: see the module's comment.
        unsafe {
            self.device.raw.cmd_copy_image_to_buffer(self.commands, from.image, layout, to.buffer, &[region])
        }
    }
}

pub(in crate::vulkan) fn whole_image_copy(image: ImageRef, buffer: BufferSlice) -> vk::BufferImageCopy {
    vk::BufferImageCopy::default()
        .buffer_offset(buffer.offset)
        .image_subresource(image.desc.layers_at(image.first_level))
        .image_extent(image.desc.extent().into())
}
