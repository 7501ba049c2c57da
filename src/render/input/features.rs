//! What a frame's shaders are specialised for; see `features.glsl`.

use glam::Vec3;
use rayon::prelude::*;

use super::drawing::PipelineKey;
use super::lights::light_set::LightSet;
use super::lights::listed::LIGHTS_PER_PIECE;
use crate::render::shaders::Constants;
use crate::scene::{
    AlphaMode, Attenuation, BackFaces, Layers, Light, LightKind, Material, Swarm, TextureMap,
};

const MOST_WHOLE_LIGHTS: u32 = 8192;

/// What the lit pass writes, in the order of `OUTPUT` in `features.glsl`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::render) enum Output {
    Display,
    Radiance,
    Normals,
    LightCounts,
    ShadowCounts,
}

/// How an opaque fragment learns which lights it sees. A transparent one always traces its own rays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::render) enum Tracing {
    /// There are no shadows.
    None,
    /// Compute passes trace a shaft for each tile and light.
    Shafts,
    /// It traverses our BVH, once for each light.
    Traversed,
    /// It asks the device, once for each light.
    Queried,
}

/// What a scene's lights use. Those that are off count too, so that switching one never builds a pipeline.
pub(super) fn for_lights(listed: &[Light], swarms: &[Swarm]) -> Constants {
    let uses = |light: &Light| {
        let is_local = light.kind != LightKind::Directional;
        [
            !is_local,
            light.kind == LightKind::Spot,
            is_local && light.attenuation != Attenuation::INVERSE_SQUARE,
            light.ambient != Vec3::ZERO,
            light.casts_shadows,
            light.casts_shadows && is_local && light.range.is_none(),
        ]
    };
    let either = |a: [bool; 6], b: [bool; 6]| std::array::from_fn(|index| a[index] | b[index]);
    let mut it = Constants::default();
    [
        it.has_directional,
        it.has_spots,
        it.has_attenuation,
        it.has_light_ambient,
        it.has_shadows,
        it.groups_cast_shadows,
    ] = listed.par_iter().with_min_len(LIGHTS_PER_PIECE).map(uses).reduce(Default::default, either);
    for swarm in swarms {
        it.has_spots |= swarm.spot_share > 0.0;
        it.has_attenuation |= swarm.attenuation != Attenuation::INVERSE_SQUARE;
        it.has_swarm_colors |= !swarm.colors.is_empty();
        it.has_shadows |= swarm.casts_shadows;
        it.groups_cast_shadows |= swarm.casts_shadows && swarm.range.is_none();
    }
    it
}

/// How much of each light the light buffer holds, in fours of floats. A few lights are kept whole, for RenderDoc to
/// show; very many cost time by the byte.
pub(super) fn texels_per_light(uses: &Constants, lights: &LightSet) -> u32 {
    match uses {
        _ if lights.on_or_off <= MOST_WHOLE_LIGHTS || uses.has_light_ambient => 5,
        Constants { has_attenuation: true, .. } | Constants { has_shadows: true, .. } => 4,
        Constants { has_spots: true, .. } | Constants { has_directional: true, .. } => 3,
        _ => 2,
    }
}

/// `frame`, with what a material uses. `frame` says whether this is the drawing of the transparent surfaces.
pub(in crate::render) fn for_key(frame: Constants, material: &Material, key: &PipelineKey) -> Constants {
    let (finish, maps) = (&material.finish, &material.finish.maps);
    let is_packed = |map: &Option<TextureMap>| map.is_some() && *map == maps.roughness;
    Constants {
        map_bits: (0..).zip(material.maps()).map(|(bit, (_, map))| u32::from(map.is_some()) << bit).sum(),
        metallic_is_packed: is_packed(&maps.metallic),
        occlusion_is_packed: is_packed(&maps.occlusion),
        has_clearcoat: finish.clearcoat > 0.0,
        has_sheen: finish.sheen != Vec3::ZERO,
        is_glass: material.is_glass(),
        has_vertex_colors: key.has_colors,
        has_highlights: material.specular * material.reflectance != Vec3::ZERO,
        is_lit: !material.unlit,
        is_alpha_masked: matches!(material.alpha_mode, AlphaMode::Cutout(_)),
        is_partly_solid: material.layers(key.alphas) == Layers::Both,
        is_specular_gloss: finish.maps_gloss,
        is_emissive: material.emissive != Vec3::ZERO,
        flips_back_faces: material.back_faces == BackFaces::Flipped,
        ..frame
    }
}
