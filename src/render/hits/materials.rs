//! Lays out what `hit_material.glsl` reads, and says what a shader needs to shade any of the materials.

use std::sync::Arc;

use glam::Vec3;

use super::atlas::Atlas;
use crate::render::common::Texel;
use crate::render::geometry::Encoding;
use crate::render::shaders::{
    self, Constants, LOOKUP_TEXELS, MATERIAL_TEXELS, MapTransforms, MaterialValues,
};
use crate::scene::{AlphaMode, BackFaces, ColorSpace, Material, Texture, TextureMap};

/// One reading of a texture, which may serve several of a material's maps.
struct Lookup<'a> {
    map: &'a TextureMap,
    encoding: Encoding,
    /// A bit for each that it serves.
    maps: u32,
}

fn lookups(material: &Material, color_space: ColorSpace) -> Vec<Lookup<'_>> {
    let mut all: Vec<Lookup> = Vec::new();
    for (bit, (usage, map)) in material.maps().into_iter().enumerate() {
        let Some(map) = map else { continue };
        let is_srgb = usage.is_color && color_space == ColorSpace::Linear;
        let encoding = if is_srgb { Encoding::Srgb } else { Encoding::AsStored };
        match all.iter_mut().find(|it| (it.map, it.encoding) == (map, encoding)) {
            Some(same) => same.maps |= 1 << bit,
            None => all.push(Lookup { map, encoding, maps: 1 << bit }),
        }
    }
    all
}

pub(super) fn textures(
    materials: &[Material],
    color_space: ColorSpace,
) -> impl Iterator<Item = (&Arc<Texture>, Encoding)> {
    materials.iter().flat_map(move |it| lookups(it, color_space)).map(|it| (&it.map.texture, it.encoding))
}

/// `atlas` has their [`textures`].
pub(super) fn table(materials: &[Material], color_space: ColorSpace, atlas: &Atlas) -> Vec<Texel> {
    let (mut table, mut all_lookups) = (Vec::new(), Vec::new());
    let next_lookup =
        |so_far: &[_]| MATERIAL_TEXELS * materials.len() as u32 + LOOKUP_TEXELS * so_far.len() as u32;
    for material in materials {
        let (first, transforms) = (next_lookup(&all_lookups), MapTransforms::new(material));
        all_lookups.extend(lookups(material, color_space).iter().map(|it| it.texels(&transforms, atlas)));
        table.push([flags(material), first, next_lookup(&all_lookups), 0]);
        table.extend(bytemuck::cast::<_, [Texel; MATERIAL_TEXELS as usize - 1]>(MaterialValues::new(
            material,
        )));
    }
    table.extend(all_lookups.as_flattened());
    table
}

impl Lookup<'_> {
    fn texels(&self, transforms: &MapTransforms, atlas: &Atlas) -> [Texel; LOOKUP_TEXELS as usize] {
        let (map, entry) =
            (self.maps.trailing_zeros() as usize, atlas.entry(&self.map.texture, self.encoding));
        let [u, v, [across, down, ..]] =
            [transforms.u, transforms.v, transforms.offset].map(|it| it[map].map(f32::to_bits));
        let decoding = if self.encoding == Encoding::Srgb { shaders::DECODES_SRGB } else { 0 };
        [
            u,
            v,
            [across, down, self.maps, 0],
            [entry.first, entry.size.x, entry.size.y, self.map.sampling.bits() | decoding],
        ]
    }
}

fn flags(material: &Material) -> u32 {
    let is_masked = matches!(material.alpha_mode, AlphaMode::Cutout(_));
    let flags = [
        (shaders::MATERIAL_HAS_NORMAL_MAP, material.normal_texture.is_some()),
        (shaders::MATERIAL_HAS_COAT_NORMAL_MAP, material.finish.maps.clearcoat_normal.is_some()),
        (shaders::MATERIAL_IS_SPECULAR_GLOSS, material.finish.maps_gloss),
        (shaders::MATERIAL_IS_LIT, !material.unlit),
        (shaders::MATERIAL_FLIPS_BACK_FACES, material.back_faces == BackFaces::Flipped),
        (shaders::MATERIAL_IS_BLENDED, material.is_transparent() && !is_masked),
    ];
    flags.into_iter().filter_map(|(flag, is_set)| is_set.then_some(flag)).sum()
}

/// `frame`, with what any of `materials` uses. The others have values that make it do nothing.
pub(super) fn specialise(frame: Constants, materials: &[Material]) -> Constants {
    let any = |uses: fn(&Material) -> bool| materials.iter().any(uses);
    Constants {
        hits_have_maps: any(|it| it.maps().iter().any(|(_, map)| map.is_some())),
        has_clearcoat: any(|it| it.finish.clearcoat > 0.0),
        has_sheen: any(|it| it.finish.sheen != Vec3::ZERO),
        is_glass: any(Material::is_glass),
        is_transparent: any(Material::is_transparent),
        is_specular_gloss: any(|it| it.finish.maps_gloss),
        has_highlights: any(|it| it.specular * it.reflectance != Vec3::ZERO),
        is_emissive: true,
        is_lit: true,
        ..frame
    }
}
