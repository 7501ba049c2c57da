//! The vertex streams of `geometry.vert`.

use std::mem::offset_of;

use ash::vk::{Format, VertexInputRate};
use bytemuck::{Pod, Zeroable};
use glam::{Affine3A, UVec3, Vec3};

use crate::scene::Vertex;
use crate::vulkan::VertexStream;

/// The columns of a transform from a mesh to the world.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub(in crate::render) struct Instance(pub [Vec3; 4]);

impl Instance {
    /// As `body_of` in `body.glsl`.
    pub fn body(&self) -> u32 {
        let hashed = |hash: UVec3, column: &Vec3| {
            let bits: UVec3 = bytemuck::cast(*column);
            let hash = (hash ^ bits).wrapping_mul(UVec3::splat(0x9E37_79B1));
            hash ^ (hash >> 15_u32)
        };
        let hash = self.0.iter().fold(UVec3::new(1, 2, 3), hashed);
        hash.x.wrapping_add(hash.y).wrapping_add(hash.z) >> 8
    }
}

impl From<Affine3A> for Instance {
    fn from(transform: Affine3A) -> Self {
        Self(transform.to_cols_array_2d().map(Vec3::from))
    }
}

impl From<Instance> for Affine3A {
    fn from(Instance([x, y, z, origin]): Instance) -> Self {
        Self::from_cols(x.into(), y.into(), z.into(), origin.into())
    }
}

/// The inputs of `geometry.vert`.
pub(in crate::render) const GEOMETRY_STREAMS: &[VertexStream] = &[
    VertexStream {
        stride: size_of::<Vertex>(),
        rate: VertexInputRate::VERTEX,
        attributes: &[
            (0, Format::R32G32B32_SFLOAT, offset_of!(Vertex, position)),
            (1, Format::R32G32B32_SFLOAT, offset_of!(Vertex, normal)),
            (2, Format::R32G32B32A32_SFLOAT, offset_of!(Vertex, uv)),
            (3, Format::R16G16B16A16_SNORM, offset_of!(Vertex, tangent)),
            (4, Format::R16G16B16A16_UNORM, offset_of!(Vertex, color)),
        ],
    },
    VertexStream {
        stride: size_of::<Instance>(),
        rate: VertexInputRate::INSTANCE,
        attributes: &[
            (5, Format::R32G32B32_SFLOAT, 0),
            (6, Format::R32G32B32_SFLOAT, 12),
            (7, Format::R32G32B32_SFLOAT, 24),
            (8, Format::R32G32B32_SFLOAT, 36),
        ],
    },
];
