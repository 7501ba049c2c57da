//! What a glTF material looks like under physical shading.

use gltf::json;
use serde_json::Value;

use super::lookup::{number, numbers};
use super::maps::Reference;
use crate::scene::{Finish, FinishMaps, Material, TextureMap, limits};

/// The extensions that have maps, each with the key of one.
const MAPS: [(&str, &str); 8] = [
    ("specular", "specularTexture"),
    ("specular", "specularColorTexture"),
    ("clearcoat", "clearcoatTexture"),
    ("clearcoat", "clearcoatRoughnessTexture"),
    ("clearcoat", "clearcoatNormalTexture"),
    ("sheen", "sheenColorTexture"),
    ("sheen", "sheenRoughnessTexture"),
    ("transmission", "transmissionTexture"),
];

/// `KHR_materials_` and `name`.
pub(super) fn extension<'a>(json: &'a json::Material, name: &str) -> Option<&'a Value> {
    json.extensions.as_ref()?.others.get(&format!("KHR_materials_{name}"))
}

pub(super) struct FinishSource<'a> {
    json: &'a json::Material,
    occlusion: Option<Reference>,
    maps: [Option<Reference>; MAPS.len()],
}

impl<'a> FinishSource<'a> {
    pub fn new(json: &'a json::Material) -> Self {
        let maps = MAPS.map(|(name, key)| Reference::of(&extension(json, name)?[key]));
        Self { json, occlusion: Reference::of(&json.occlusion_texture), maps }
    }

    pub fn references(&self) -> impl Iterator<Item = &Reference> {
        self.occlusion.iter().chain(self.maps.iter().flatten())
    }

    /// `material` has its base colour as `diffuse`. `packed` is its metallic-roughness or specular-glossiness map.
    pub fn set(
        &self,
        material: &mut Material,
        packed: Option<TextureMap>,
        map: impl Fn(&Reference) -> Option<TextureMap>,
    ) {
        let value = |name, key: &str| extension(self.json, name).map_or(&Value::Null, |it| &it[key]);
        let share = |name, key, default| number(value(name, key), default, 1.0);
        let [
            specular_strength,
            specular_color,
            clearcoat,
            clearcoat_roughness,
            clearcoat_normal,
            sheen,
            sheen_roughness,
            transmission,
        ] = self.maps.each_ref().map(|it| map(it.as_ref()?));
        let coat_tilt = value("clearcoat", "clearcoatNormalTexture")["scale"].as_f64();
        material.finish = Finish {
            ior: number(value("ior", "ior"), 1.5, limits::MAGNITUDE),
            specular_strength: share("specular", "specularFactor", 1.0),
            specular_color: numbers(value("specular", "specularColorFactor"), 1.0, limits::MAGNITUDE).into(),
            clearcoat: share("clearcoat", "clearcoatFactor", 0.0),
            clearcoat_roughness: share("clearcoat", "clearcoatRoughnessFactor", 0.0),
            clearcoat_normal_scale: coat_tilt.map_or(1.0, |it| it.clamp(-1e3, 1e3) as f32),
            sheen: numbers(value("sheen", "sheenColorFactor"), 0.0, 1.0).into(),
            sheen_roughness: share("sheen", "sheenRoughnessFactor", 0.0),
            transmission: share("transmission", "transmissionFactor", 0.0),
            occlusion_strength: self
                .json
                .occlusion_texture
                .as_ref()
                .map_or(1.0, |it| it.strength.0.clamp(0.0, 1.0)),
            maps_gloss: false,
            base_color: Some(material.diffuse),
            opacity: None,
            maps: FinishMaps {
                metallic: packed.clone(),
                roughness: packed,
                occlusion: self.occlusion.as_ref().and_then(&map),
                specular_strength,
                specular_color,
                clearcoat,
                clearcoat_roughness,
                clearcoat_normal,
                sheen,
                sheen_roughness,
                transmission,
            },
        };
        let (pbr, finish) = (&self.json.pbr_metallic_roughness, &mut material.finish);
        if let Some(glossy) = extension(self.json, "pbrSpecularGlossiness") {
            // An index of 0 reflects everything, so the colour is the reflectance itself.
            (finish.ior, finish.specular_color) = (0.0, numbers(&glossy["specularFactor"], 1.0, 1.0).into());
            (finish.maps.specular_color, finish.maps_gloss) = (finish.maps.metallic.take(), true);
            material.roughness = Some(1.0 - number(&glossy["glossinessFactor"], 1.0, 1.0));
        } else {
            material.metallic = pbr.metallic_factor.0.clamp(0.0, 1.0);
            material.roughness = Some(pbr.roughness_factor.0.clamp(0.0, 1.0));
        }
    }
}
