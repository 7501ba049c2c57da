//! Keeps the environment on the device. Its passes run only when the picture has changed.

use ash::vk::ImageUsageFlags;
use glam::{UVec2, Vec2, Vec4};

use super::filter::cubes;
use super::picture::{FORMAT, upload_picture};
use super::plan::EnvironmentPlan;
use crate::graph::{BufferId, Graph, SampledImage};
use crate::render::common::no_table;
use crate::scene::Shading;
use crate::scene::microfacets::ALBEDOS;
use crate::vulkan::{ImageDesc, Layers, SamplerDesc};

/// What `environment/surroundings.glsl` reads. With no environment, the cubes are black.
#[derive(Clone, Copy)]
pub(in crate::render) struct EnvironmentLight {
    pub albedos: BufferId,
    pub specular_cube: SampledImage,
    pub irradiance_cube: SampledImage,
    /// If the frame shows it.
    pub picture: Option<ShownPicture>,
}

/// What `environment/picture.glsl` reads.
#[derive(Clone, Copy)]
pub(in crate::render) struct ShownPicture {
    pub image: SampledImage,
    pub tiles: Vec2,
    /// The radiance of a stored 1.
    pub scale: f32,
}

pub(in crate::render) fn filter_environment<'a>(
    graph: &mut Graph<'a>,
    plan: Option<EnvironmentPlan<'a>>,
    shading: Shading,
) -> EnvironmentLight {
    let albedos = if shading == Shading::Phong { no_table(graph) } else { upload_albedos(graph) };
    let Some(plan @ EnvironmentPlan { environment, map, scales, tiling, .. }) = plan else {
        let cube = black_cube(graph);
        return EnvironmentLight { albedos, specular_cube: cube, irradiance_cube: cube, picture: None };
    };
    let image = upload_picture(graph, map, tiling, scales.picture);
    let (specular_cube, irradiance_cube) = cubes(graph, plan, image);
    let (tiles, scale) = (tiling.tiles.as_vec2(), environment.intensity * scales.picture);
    let picture = tiling.is_shown.then_some(ShownPicture { image, tiles, scale });
    EnvironmentLight { albedos, specular_cube, irradiance_cube, picture }
}

/// Physical shading needs them even with no environment, for sheen and glass.
fn upload_albedos(graph: &mut Graph) -> BufferId {
    let table = graph.persistent_buffer("albedos", (ALBEDOS.len() * size_of::<Vec4>()) as u64);
    graph.pass("upload environment").version(0).fills(table).transfer(move |pass| {
        pass.upload(table, 0, &Vec::from_iter(ALBEDOS.iter().map(|it| it.extend(0.0))))
    });
    table
}

fn black_cube(graph: &mut Graph) -> SampledImage {
    let desc = ImageDesc { layers: Layers::Cube, ..ImageDesc::new(UVec2::ONE, FORMAT) };
    let usage = ImageUsageFlags::TRANSFER_DST | ImageUsageFlags::SAMPLED;
    let cube = graph.persistent_image("no environment", desc, None, usage);
    let pass = graph.pass("upload environment").version(0).fills_image(cube);
    pass.transfer(move |pass| pass.upload_pixels(cube, 0, &[[0_u16; 4]; 6]));
    cube.sampled(SamplerDesc::CLAMPED)
}
