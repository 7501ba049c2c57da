//! A scene's lights, materials and vertices in the forms that shaders read.

use std::mem::offset_of;

use ash::vk::{Format, VertexInputRate};
use bytemuck::{Pod, Zeroable};
use glam::{Affine3A, Vec3};

use crate::render::shaders::{Light as GpuLight, MaterialUniforms, Run};
use crate::scene::{
    AlphaMode, Filter, Light, LightKind, Material, Sampling, Scene, TextureMap, UvSet, Vertex, Wrap,
};
use crate::vulkan::VertexStream;

pub(in crate::render) use crate::render::shaders::FAN_OUT;

impl Run {
    pub fn end(self) -> u32 {
        self.first + self.count
    }
}

impl GpuLight {
    /// `NO_CONE` in `light.glsl`.
    pub const NO_CONE: f32 = -2.0;

    /// `CASTS_NO_SHADOWS` there.
    const CASTS_NO_SHADOWS: u32 = 1 << 31;

    /// `light` has been moved to its place for this frame.
    pub fn new(light: &Light, source: u32) -> Self {
        let has_cone = light.kind == LightKind::Spot && light.inner_angle.0 < 180.0;
        let (cos_inner, cos_outer) =
            if has_cone { (light.inner_angle.cos(), light.outer_angle.cos()) } else { (0.0, 0.0) };
        Self {
            position: light.position,
            inverse_range_squared: light.range.map_or(0.0, |range| range.max(1e-15).powi(-2)),
            color: light.color * light.intensity,
            cos_outer: if has_cone { cos_outer as f32 } else { Self::NO_CONE },
            direction: light.direction,
            // A hard edge is a ramp narrower than a cosine's last bit.
            cone_sharpness: if has_cone { (cos_inner - cos_outer).max(1e-9).recip() as f32 } else { 1.0 },
            attenuation: light.attenuation.terms(),
            source: source | if light.casts_shadows { 0 } else { Self::CASTS_NO_SHADOWS },
            ambient: light.ambient,
            swarm: 0,
        }
    }
}

impl Sampling {
    /// As `texels.glsl` reads it.
    pub(in crate::render) fn bits(self) -> u32 {
        let [across, down] = self.wrap.map(|wrap| match wrap {
            Wrap::Repeat => 0,
            Wrap::Mirror => 1,
            Wrap::Clamp => 2,
        });
        across | down << 2 | u32::from(self.filter == Filter::Nearest) << 4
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
            map.map_or([0.0; 4], |map| {
                map.transform.translation.extend(map.sampling.bits() as f32).extend(0.0).into()
            })
        };
        let (finish, roughness) = (&material.finish, material.physical_roughness());
        Self {
            base_color: material.base_color(),
            metallic: material.metallic,
            dielectric: finish.dielectric(),
            specular_strength: finish.specular_strength,
            sheen: finish.sheen,
            sheen_roughness: finish.sheen_roughness,
            roughness_weights: if finish.maps_gloss {
                [0.0, 0.0, 0.0, roughness - 1.0]
            } else {
                [0.0, roughness, 0.0, 0.0]
            },
            roughness_offset: f32::from(finish.maps_gloss),
            coat: finish.clearcoat,
            coat_roughness: finish.clearcoat_roughness,
            coat_normal_scale: finish.clearcoat_normal_scale,
            transmission: finish.transmission,
            occlusion_strength: finish.occlusion_strength,
            unused: glam::Vec2::ZERO,
            ambient: material.ambient * exposure,
            opacity: material.opacity,
            diffuse: material.diffuse * exposure,
            alpha_cutoff: if let AlphaMode::Cutout(cutoff) = material.alpha_mode { cutoff } else { 0.0 },
            specular: material.specular * material.reflectance * exposure,
            shininess: material.shininess,
            emissive: material.emissive * exposure,
            base: if material.unlit { material.diffuse } else { material.ambient * scene_ambient } * exposure,
            normal_scale: material.normal_scale,
            map_u: material.maps().map(|(_, map)| row(map, 0)),
            map_v: material.maps().map(|(_, map)| row(map, 1)),
            map_offset: material.maps().map(|(_, map)| offset(map)),
            alpha_weight: f32::from(material.alpha_mode != AlphaMode::Ignored),
        }
    }
}

/// The columns of a transform from a mesh to the world.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub(in crate::render) struct Instance(pub [Vec3; 4]);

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
