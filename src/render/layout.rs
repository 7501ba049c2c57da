//! The structures that shaders read. `layout_tests.rs` holds their offsets against the SPIR-V's.

use std::mem::offset_of;

use ash::vk::{Format, VertexInputRate};
use bytemuck::{Pod, Zeroable};
use glam::{Affine3A, UVec2, UVec3, Vec3};

use crate::scene::{AlphaMode, Light, LightKind, Material, Scene, TextureMap, UvSet, Vertex};
use crate::vulkan::VertexStream;

/// Declares a structure that a shader declares too, and lists its fields for the test.
macro_rules! shader_struct {
    ($(#[$attribute:meta])* $name:ident { $($field:ident: $type:ty),* $(,)? }) => {
        $(#[$attribute])*
        #[repr(C)]
        #[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
        pub(super) struct $name { $(pub $field: $type),* }

        #[cfg(test)]
        impl $name {
            pub const FIELDS: &[(&str, usize)] = &[$((stringify!($field), offset_of!($name, $field))),*];
        }
    };
}

shader_struct! {
    /// `Frame` in `frame.glsl`.
    FrameUniforms {
        clip_from_relative: [f32; 16], view_planes: [[f32; 4]; 6],
        eye: Vec3, plain_first: u32,
        forward: Vec3, pixel_margin: f32,
        ray_corner: Vec3, tile_size: u32,
        ray_right: Vec3, tile_columns: u32,
        ray_down: Vec3, tile_rows: u32,
        size: UVec2, plain_count: u32, directional_count: u32,
    }
}

shader_struct! {
    /// `Light` in `light.glsl`.
    GpuLight {
        position: Vec3, inverse_range_squared: f32,
        color: Vec3, cos_outer: f32,
        direction: Vec3, cone_sharpness: f32,
        attenuation: Vec3, source: u32,
        ambient: Vec3, swarm: u32,
    }
}

shader_struct! {
    /// `Material` in `material.glsl`.
    MaterialUniforms {
        ambient: Vec3, opacity: f32,
        diffuse: Vec3, alpha_cutoff: f32,
        specular: Vec3, shininess: f32,
        emissive: Vec3, normal_scale: f32,
        base: Vec3, alpha_weight: f32,
        map_u: [[f32; 4]; 5], map_v: [[f32; 4]; 5], map_offset: [[f32; 4]; 5],
    }
}

shader_struct! {
    /// `Swarm` in `swarm.glsl`.
    SwarmConstants {
        corner: Vec3, seed: u32,
        size: Vec3, number: u32,
        attenuation: Vec3, inverse_range_squared: f32,
        intensity: f32, cos_outer: f32, cone_sharpness: f32, spot_share: f32,
        drift: f32, phase: f32, first_light: u32, first_cell: u32,
        split_axes: UVec2, cell_bits: u32, direction_bits: u32,
        begin: u32, end: u32, window_first: u32,
    }
}

shader_struct! {
    /// `Cells` in `cell_sums.glsl`.
    CellConstants { first_sum: UVec3, count: u32, first_light: u32 }
}

shader_struct! {
    /// A run of lights or boxes.
    Run { first: u32, count: u32 }
}

shader_struct! {
    /// `MergeLevel` in `merge_clusters.comp`.
    MergeLevel { tiles: UVec2, child_tiles: UVec2, tile_size: u32 }
}

shader_struct! {
    /// `ListLevel` in `light_lists.glsl`.
    ListLevel {
        tiles: UVec2, parent_tiles: UVec2, first_light: u32, light_count: u32,
        capacity: u32, large_request: u32, long_list: u32, drops_lights_behind: u32,
    }
}

shader_struct! {
    /// `GroupLevel` in `group_lights.comp`.
    GroupLevel { count: u32, reference_distance: f32 }
}

shader_struct! {
    /// `CutConstants` in `group_error.glsl`.
    CutConstants {
        tiles: UVec2, cell_count: u32, capacity: u32, allowed_levels: f32,
        ambient: f32, diffuse: f32, specular: f32, least_shininess: f32, most_shininess: f32,
        end_light: u32, batches: u32, lights_per_batch: u32, drops_lights_behind: u32,
    }
}

shader_struct! {
    /// `Batch` in `lit_geometry.frag`.
    Batch { index: u32, light_count: u32, entry_count: u32, takes_rest: u32, sample_seed: u32, sample_limit: u32 }
}

shader_struct! {
    /// `FrameCounters` in `counters.glsl`.
    FrameCounters {
        entries_wanted: u32, large_requests: u32, long_lists: u32, longest_list: u32, lights_in_view: u32, cut_entries_wanted: u32, longest_cut: u32,
    }
}

/// The sizes of the structures that only shaders read and write.
pub(super) mod bytes {
    pub const CLUSTER: u64 = 64;
    pub const CLUSTER_LIST: u64 = 16;
    pub const LIGHT_BOX: u64 = 32;
    pub const LIGHT_GROUP: u64 = 160;
    pub const CUT: u64 = 32;
    pub const CUT_ENTRY: u64 = 4;
    pub const ENTRY: u64 = 8;
}

/// `FAN_OUT` in `light_lists.glsl`: lights in a leaf, and leaves in a branch.
pub(super) const FAN_OUT: u32 = 32;

impl Run {
    pub fn end(self) -> u32 {
        self.first + self.count
    }
}

impl GpuLight {
    /// `NO_CONE` in `light.glsl`.
    pub const NO_CONE: f32 = -2.0;

    /// `light` has been moved to its place for this frame.
    pub fn new(light: &Light, source: u32) -> Self {
        let (cos_inner, cos_outer) = (light.inner_angle.cos(), light.outer_angle.cos());
        let has_cone = light.kind == LightKind::Spot && light.inner_angle.0 < 180.0;
        Self {
            position: light.position,
            inverse_range_squared: light.range.map_or(0.0, |range| range.max(1e-15).powi(-2)),
            color: light.color * light.intensity,
            cos_outer: if has_cone { cos_outer as f32 } else { Self::NO_CONE },
            direction: light.direction,
            // A hard edge is a ramp narrower than a cosine's last bit.
            cone_sharpness: if has_cone { (cos_inner - cos_outer).max(1e-9).recip() as f32 } else { 1.0 },
            attenuation: light.attenuation.terms(),
            source,
            ambient: light.ambient,
            swarm: 0,
        }
    }
}

impl MaterialUniforms {
    pub fn new(material: &Material, scene: &Scene) -> Self {
        let exposure = scene.render.exposure;
        let scene_ambient = scene.ambient.color * scene.ambient.intensity;
        let row = |map: Option<&TextureMap>, row: usize| {
            let [x, y] = map.map_or([0.0; 2], |map| map.transform.matrix2.row(row).into());
            if map.is_some_and(|map| map.uv_set == UvSet::Second) {
                [0.0, 0.0, x, y]
            } else {
                [x, y, 0.0, 0.0]
            }
        };
        let offset = |map: Option<&TextureMap>| {
            map.map_or([0.0; 4], |map| map.transform.translation.extend(0.0).extend(0.0).into())
        };
        Self {
            ambient: material.ambient * exposure,
            opacity: material.opacity,
            diffuse: material.diffuse * exposure,
            alpha_cutoff: if let AlphaMode::Cutout(cutoff) = material.alpha_mode { cutoff } else { 0.0 },
            specular: material.specular * material.reflectance * exposure,
            shininess: material.shininess,
            emissive: material.emissive * exposure,
            base: if material.unlit { material.diffuse } else { material.ambient * scene_ambient } * exposure,
            normal_scale: material.normal_scale,
            map_u: material.maps().map(|map| row(map, 0)),
            map_v: material.maps().map(|map| row(map, 1)),
            map_offset: material.maps().map(offset),

            alpha_weight: f32::from(material.alpha_mode != AlphaMode::Ignored),
        }
    }
}

/// The columns of a transform from a mesh to the world.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub(super) struct Instance(pub [Vec3; 4]);

impl From<Affine3A> for Instance {
    fn from(transform: Affine3A) -> Self {
        Self(transform.to_cols_array_2d().map(Vec3::from))
    }
}

/// The inputs of `geometry.vert`.
pub(super) const GEOMETRY_STREAMS: &[VertexStream] = &[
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
