//! A material in the forms that shaders read, and what they are specialised for to draw it.

use glam::Vec3;

use super::draws::PipelineKey;
use crate::render::shaders::{
    Constants, FILTER_NEAREST, MAP_SLOTS, MapTransforms, MaterialValues, WRAP_CLAMP, WRAP_MIRROR, WRAP_REPEAT,
};
use crate::scene::{AlphaMode, BackFaces, Filter, Layers, Material, Sampling, TextureMap, UvSet, Wrap};

impl Sampling {
    /// As `texels.glsl` reads it.
    pub(in crate::render) fn bits(self) -> u32 {
        let [across, down] = self.wrap.map(|wrap| match wrap {
            Wrap::Repeat => WRAP_REPEAT,
            Wrap::Mirror => WRAP_MIRROR,
            Wrap::Clamp => WRAP_CLAMP,
        });
        across | down << 2 | if self.filter == Filter::Nearest { FILTER_NEAREST } else { 0 }
    }
}

impl MapTransforms {
    pub fn new(material: &Material) -> Self {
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
        Self {
            u: material.maps().map(|(_, map)| row(map, 0)),
            v: material.maps().map(|(_, map)| row(map, 1)),
            offset: material.maps().map(|(_, map)| offset(map)),
        }
    }
}

impl MaterialValues {
    pub fn new(material: &Material) -> Self {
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
            unused: 0.0,
            ambient: material.ambient,
            opacity: material.opacity,
            diffuse: material.diffuse,
            alpha_cutoff: if let AlphaMode::Cutout(cutoff) = material.alpha_mode { cutoff } else { 0.0 },
            specular: material.specular * material.reflectance,
            shininess: material.shininess,
            emissive: material.emissive,
            normal_scale: material.normal_scale,
            alpha_weight: f32::from(material.alpha_mode != AlphaMode::Ignored),
        }
    }
}

/// `frame`, with what a material uses. `frame` says whether this is the drawing of the transparent surfaces.
pub(super) fn for_key(frame: Constants, material: &Material, key: &PipelineKey) -> Constants {
    let (finish, maps) = (&material.finish, &material.finish.maps);
    let is_packed = |map: &Option<TextureMap>| map.is_some() && *map == maps.roughness;
    let slot_numbers = slot_numbers(material);
    Constants {
        first_map_slots: slot_numbers as u32,
        last_map_slots: (slot_numbers >> 32) as u32,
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

/// Four bits for each map, as `SLOT_NUMBER` in `material.glsl` reads them.
fn slot_numbers(material: &Material) -> u64 {
    let slots = material.map_slots(MAP_SLOTS as usize);
    let number =
        |map: usize| slots.iter().position(|slot| slot.maps & 1 << map != 0).map_or(0, |it| it as u64 + 1);
    (0..material.maps().len()).map(|map| number(map) << (4 * map)).sum()
}
