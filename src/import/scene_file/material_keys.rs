//! Every key of a material, and of a change to a model's own.

use std::path::PathBuf;

use super::forms::{Choice, FILE, FLAG, NUMBER, TRIPLE, choice};
use super::record::{Datum, Form, Keys, Schema};
use crate::import::textures::{Usage, stand_in};
use crate::scene::{AlphaMode, BackFaces, Material, MaterialEdit, TextureMap};

impl Schema for Material {
    fn blank() -> Self {
        Self::new("")
    }

    fn keys(&mut self, keys: &mut impl Keys) {
        keys.key("ambient", TRIPLE, &mut self.ambient);
        keys.key("diffuse", TRIPLE, &mut self.diffuse);
        keys.key("specular", TRIPLE, &mut self.specular);
        keys.key("emissive", TRIPLE, &mut self.emissive);
        keys.key("reflectance", NUMBER, &mut self.reflectance);
        keys.key("shininess", NUMBER, &mut self.shininess);
        keys.key("opacity", NUMBER, &mut self.opacity);
        keys.key("metallic", NUMBER, &mut self.metallic);
        keys.optional("roughness", NUMBER, &mut self.roughness);
        keys.key("ior", NUMBER, &mut self.finish.ior);
        keys.key("specular_strength", NUMBER, &mut self.finish.specular_strength);
        keys.key("specular_color", TRIPLE, &mut self.finish.specular_color);
        keys.key("clearcoat", NUMBER, &mut self.finish.clearcoat);
        keys.key("clearcoat_roughness", NUMBER, &mut self.finish.clearcoat_roughness);
        keys.key("sheen", TRIPLE, &mut self.finish.sheen);
        keys.key("sheen_roughness", NUMBER, &mut self.finish.sheen_roughness);
        keys.key("transmission", NUMBER, &mut self.finish.transmission);
        keys.key("occlusion_strength", NUMBER, &mut self.finish.occlusion_strength);
        keys.key("clearcoat_normal_scale", NUMBER, &mut self.finish.clearcoat_normal_scale);
        for (key, _, map) in texture_keys(self) {
            keys.optional(key, TEXTURE, map);
        }
        keys.key("normal_scale", NUMBER, &mut self.normal_scale);
        alpha_keys(self, keys);
        keys.key("back_faces", choice(), &mut self.back_faces);
        keys.key("unlit", FLAG, &mut self.unlit);
        keys.key("casts_shadows", FLAG, &mut self.casts_shadows);
    }
}

pub(super) fn texture_keys(material: &mut Material) -> [(&'static str, Usage, &mut Option<TextureMap>); 16] {
    let maps = &mut material.finish.maps;
    [
        ("texture", Usage::Plain, &mut material.texture),
        ("specular_texture", Usage::Plain, &mut material.specular_texture),
        ("emissive_texture", Usage::Plain, &mut material.emissive_texture),
        ("opacity_texture", Usage::Opacity, &mut material.opacity_texture),
        ("normal_texture", Usage::Normals, &mut material.normal_texture),
        ("metallic_texture", Usage::Plain, &mut maps.metallic),
        ("roughness_texture", Usage::Plain, &mut maps.roughness),
        ("occlusion_texture", Usage::Plain, &mut maps.occlusion),
        ("specular_strength_texture", Usage::Opacity, &mut maps.specular_strength),
        ("specular_color_texture", Usage::Plain, &mut maps.specular_color),
        ("clearcoat_texture", Usage::Plain, &mut maps.clearcoat),
        ("clearcoat_roughness_texture", Usage::Plain, &mut maps.clearcoat_roughness),
        ("clearcoat_normal_texture", Usage::Normals, &mut maps.clearcoat_normal),
        ("sheen_texture", Usage::Plain, &mut maps.sheen),
        ("sheen_roughness_texture", Usage::Opacity, &mut maps.sheen_roughness),
        ("transmission_texture", Usage::Plain, &mut maps.transmission),
    ]
}

/// Two keys for one field. An `opacity_texture` with neither is blended, or it would do nothing.
fn alpha_keys(material: &mut Material, keys: &mut impl Keys) {
    let (mut cutoff, mut is_blended) = match material.alpha_mode {
        AlphaMode::Cutout(cutoff) => (Some(cutoff), false),
        mode => (None, mode == AlphaMode::Blend),
    };
    keys.optional("alpha_cutoff", NUMBER, &mut cutoff);
    let by_default = cutoff.is_none() && material.opacity_texture.is_some();
    keys.dependent("blend", FLAG, &mut is_blended, by_default);
    material.alpha_mode = match (cutoff, is_blended) {
        (None, false) => AlphaMode::Ignored,
        (None, true) => AlphaMode::Blend,
        (Some(cutoff), false) => AlphaMode::Cutout(cutoff),
        (Some(_), true) => return keys.refuse("blend", "cannot be true together with `alpha_cutoff`"),
    };
}

impl Schema for MaterialEdit {
    fn blank() -> Self {
        Self::default()
    }

    fn keys(&mut self, keys: &mut impl Keys) {
        keys.optional("ambient", TRIPLE, &mut self.ambient);
        keys.optional("diffuse", TRIPLE, &mut self.diffuse);
        keys.optional("specular", TRIPLE, &mut self.specular);
        keys.optional("emissive", TRIPLE, &mut self.emissive);
        keys.optional("reflectance", NUMBER, &mut self.reflectance);
        keys.optional("shininess", NUMBER, &mut self.shininess);
        keys.optional("opacity", NUMBER, &mut self.opacity);
        keys.optional("metallic", NUMBER, &mut self.metallic);
        keys.optional("roughness", NUMBER, &mut self.roughness);
        keys.optional("ior", NUMBER, &mut self.ior);
        keys.optional("specular_strength", NUMBER, &mut self.specular_strength);
        keys.optional("specular_color", TRIPLE, &mut self.specular_color);
        keys.optional("clearcoat", NUMBER, &mut self.clearcoat);
        keys.optional("clearcoat_roughness", NUMBER, &mut self.clearcoat_roughness);
        keys.optional("sheen", TRIPLE, &mut self.sheen);
        keys.optional("sheen_roughness", NUMBER, &mut self.sheen_roughness);
        keys.optional("transmission", NUMBER, &mut self.transmission);
        keys.optional("occlusion_strength", NUMBER, &mut self.occlusion_strength);
        keys.optional("casts_shadows", FLAG, &mut self.casts_shadows);
    }
}

/// Read as a stand-in with the name as written, which `resolve` replaces.
pub(super) const TEXTURE: Form<TextureMap> = Form {
    read: |item| Ok(TextureMap::new(stand_in(&(FILE.read)(item)?, Usage::Plain))),
    write: |map| Datum::File(map.texture.path.clone().unwrap_or_else(|| PathBuf::from(&map.texture.name))),
};

impl Choice for BackFaces {
    const NAMES: &[(&str, Self)] =
        &[("shown", Self::Shown), ("flipped", Self::Flipped), ("hidden", Self::Hidden)];
}
