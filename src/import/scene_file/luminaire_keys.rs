//! The keys of a light's strength, size and files.

use std::sync::Arc;

use super::forms::{Choice, FILE, FLAG, NUMBER, PAIR, choice};
use super::material_keys::TEXTURE;
use super::record::{Datum, Form, Keys};
use crate::scene::{AreaShape, Light, LightKind, Profile, Strength, TextureMap};

/// A light has one of these at most.
pub(super) const STRENGTH_KEYS: [&str; 4] = ["intensity", "candela", "lumens", "lux"];

/// A `profile` with none of them brings its own candela.
pub(super) fn strength_keys(light: &mut Light, keys: &mut impl Keys) {
    let (mut candela, mut lumens, mut lux) = (None, None, None);
    match light.strength {
        Some(Strength::Candela(value)) => candela = Some(value),
        Some(Strength::Lumens(value)) => lumens = Some(value),
        Some(Strength::Lux(value)) => lux = Some(value),
        Some(Strength::OfProfile) if light.used_profile().is_some() => {}
        Some(Strength::OfProfile) | None => {
            keys.key("intensity", NUMBER, &mut light.intensity);
            if light.used_profile().is_some() {
                keys.always_written();
            }
        }
    }
    keys.optional("candela", NUMBER, &mut candela);
    keys.optional("lumens", NUMBER, &mut lumens);
    keys.optional("lux", NUMBER, &mut lux);
    let mut given = STRENGTH_KEYS.into_iter().filter(|key| keys.is_given(key));
    match (given.next(), given.next()) {
        (Some(first), Some(second)) => {
            keys.refuse(second, &format!("cannot stand together with `{first}`; give the strength once"));
        }
        (Some(_), None) => {
            light.strength =
                candela.map(Strength::Candela).or(lumens.map(Strength::Lumens)).or(lux.map(Strength::Lux));
        }
        _ if keys.is_given("profile") && light.kind != LightKind::Directional => {
            light.strength = Some(Strength::OfProfile)
        }
        _ => {}
    }
}

pub(super) fn shape_keys(light: &mut Light, keys: &mut impl Keys) {
    keys.key("radius", NUMBER, &mut light.radius);
    keys.key("angular_radius", NUMBER, &mut light.angular_radius.0);
    keys.key("shape", choice(), &mut light.shape);
    keys.key("size", PAIR, &mut light.size);
    keys.key("roll", NUMBER, &mut light.roll.0);
    keys.key("visible", FLAG, &mut light.visible);
    keys.optional("profile", PROFILE, &mut light.profile);
    keys.optional("texture", SLIDE, &mut light.texture);
}

/// Read as a stand-in with the name as written, which `resolve` replaces.
const PROFILE: Form<Arc<Profile>> = Form {
    read: |item| Ok(Profile::stand_in((FILE.read)(item)?).into()),
    write: |profile| Datum::File(profile.name().into()),
};

const SLIDE: Form<Arc<TextureMap>> =
    Form { read: |item| (TEXTURE.read)(item).map(Arc::new), write: |map| (TEXTURE.write)(map) };

impl Choice for AreaShape {
    const NAMES: &[(&str, Self)] = &[("rectangle", Self::Rectangle), ("disc", Self::Disc)];
}
