//! The passes that make the two cube maps of a picture.

use std::sync::LazyLock;

use ash::vk::ImageUsageFlags;
use glam::{UVec2, Vec4};

use super::mixture;
use super::picture::FORMAT;
use super::plan::EnvironmentPlan;
use crate::graph::{BufferId, Graph, ImageId, SampledImage};
use crate::render::shaders::filter_environment::{Bindings, Method};
use crate::render::shaders::{BlurStep, Constants, FilterStep, blur_environment};
use crate::scene::EnvironmentMap;
use crate::scene::microfacets::alpha_of;
use crate::vulkan::{ImageDesc, Layers, SamplerDesc, Work};

/// The roughness of the specular cube's levels after its sharp ones, as `specular_level` in `surroundings.glsl`
/// has them. The narrow lobes are mixed from Gaussian blurs, and the wide ones are summed over patches.
const MIXED: [f32; 3] = [0.1, 0.2, 0.3];
const SUMMED: [f32; 3] = [0.4, 0.5, 0.7];
/// One less than a power of two, so that every level has a texel on each axis, where floors and walls look.
const FIRST_MIXED_FACE: u32 = 255;
const IRRADIANCE_FACE: u32 = 31;
/// The equator lies between two rows, so no patch is partly under a level floor.
const PATCHES: UVec2 = UVec2::new(64, 32);
/// Of the Gaussian blurs, which are half as high. A texel is narrower than its blur.
const BLUR_WIDTHS: [u32; 8] = [512, 256, 128, 64, 64, 32, 32, 32];

/// The specular cube and the irradiance cube.
pub(super) fn cubes<'a>(
    graph: &mut Graph<'a>,
    EnvironmentPlan { map, scales, tiling, sharp_levels: sharp, .. }: EnvironmentPlan<'a>,
    environment_picture: SampledImage,
) -> (SampledImage, SampledImage) {
    static WEIGHTS: LazyLock<[[f32; 8]; 3]> = LazyLock::new(|| MIXED.map(alpha_of).map(mixture::weights));

    let (blurs, patches) = (blur(graph, map), upload_patches(graph, map));
    let resampled = (
        Method::Resample { environment_picture },
        FilterStep { tiles: tiling.tiles.as_vec2(), picture_scale: scales.picture, ..FilterStep::default() },
    );
    let mixed = |weights: [f32; 8]| {
        let (weights, widths) = (bytemuck::cast(weights), bytemuck::cast(BLUR_WIDTHS));
        (Method::Mix { blurs }, FilterStep { weights, widths, ..FilterStep::default() })
    };
    let summed = |roughness: f32| {
        let (alpha, patch_count) = (alpha_of(roughness), PATCHES.element_product());
        (Method::Sum { patches }, FilterStep { alpha, patch_count, ..FilterStep::default() })
    };
    let levels = [&vec![resampled; sharp as usize][..], &WEIGHTS.map(mixed), &SUMMED.map(summed)].concat();
    let face = ((FIRST_MIXED_FACE + 1) << sharp) - 1;
    let specular = cube(graph, "specular cube", face, levels.len() as u32);
    for (level, filter) in (0..).zip(levels) {
        fill(graph, map.number, specular.level(level), scales.specular, filter);
    }
    let irradiance = cube(graph, "irradiance cube", IRRADIANCE_FACE, 1);
    fill(graph, map.number, irradiance.level(0), scales.irradiance, summed(1.0));
    (specular.sampled(SamplerDesc::CLAMPED), irradiance.sampled(SamplerDesc::CLAMPED))
}

fn cube(graph: &mut Graph, name: &str, face: u32, mip_levels: u32) -> ImageId {
    let desc = ImageDesc { mip_levels, layers: Layers::Cube, ..ImageDesc::new(UVec2::splat(face), FORMAT) };
    graph.persistent_image(name, desc, None, ImageUsageFlags::STORAGE | ImageUsageFlags::SAMPLED)
}

fn fill(graph: &mut Graph, version: u64, faces: ImageId, scale: f32, (method, step): (Method, FilterStep)) {
    let texels = 6 * graph.desc(faces).size.element_product();
    graph.pass("filter environment").version(version).work(Work(64 + u64::from(step.patch_count))).compute(
        Bindings { faces, method },
        Constants::default(),
        [(FilterStep { scale, ..step }, texels)],
    );
}

fn upload_patches<'a>(graph: &mut Graph<'a>, map: &'a EnvironmentMap) -> BufferId {
    let table = graph.buffer_of::<[Vec4; 2]>("environment patches", PATCHES.element_product());
    graph.pass("upload environment").fills(table).transfer(move |pass| {
        let patches = map.equirect().patches(PATCHES).into_iter();
        pass.upload(table, 0, &Vec::from_iter(patches.map(|it| [it.direction.extend(0.0), it.light])))
    });
    table
}

/// A table of the blurs, one after the other, and then the small picture that the first is made of. They are 32-bit
/// floats, which not every device filters.
fn blur<'a>(graph: &mut Graph<'a>, map: &'a EnvironmentMap) -> BufferId {
    let texels = |width: u32| width * width / 2;
    let (mut source, mut source_width) = (BLUR_WIDTHS.map(texels).iter().sum(), BLUR_WIDTHS[0]);
    let blurs = graph.buffer_of::<Vec4>("environment blurs", source + texels(source_width));
    graph.pass("upload environment").fills(blurs).transfer(move |pass| {
        let small = map.equirect().resized(UVec2::new(source_width, source_width / 2));
        pass.upload(blurs, source, &Vec::from_iter(small.pixels.iter().map(|it| it.extend(1.0))))
    });
    let mut target = 0;
    for (target_width, deviation) in BLUR_WIDTHS.into_iter().zip(mixture::steps()) {
        // A texel at a pole reads whole rows, but few do.
        graph.pass("blur environment").work(Work(1 << 10)).compute(
            blur_environment::Bindings { blurs, blurred: blurs },
            Constants::default(),
            [(BlurStep { source, source_width, target, target_width, deviation }, texels(target_width))],
        );
        (source, source_width, target) = (target, target_width, target + texels(target_width));
    }
    blurs
}
