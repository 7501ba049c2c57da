//! The rules that a scene's values obey, whether they come from a file, the editor or a program.

use std::collections::HashSet;
use std::fmt;

use glam::Vec3;

use super::{Camera, Light, LightKind, Material, Motion, Object, Scene, Seconds, Strength, Swarm, limits};

/// A value that a scene cannot be drawn with. Its message names the item, the key and the cause.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{item}: `{key}` {cause}")]
pub struct InvalidScene {
    pub(crate) item: Item,
    /// As a scene file spells it, with dots between the names of nested tables.
    pub(crate) key: String,
    pub(crate) cause: String,
}

/// One table of a scene file. The numbers are indices into the scene's lists.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Item {
    Camera,
    Render,
    Environment,
    Ambient,
    Material(String),
    Object(usize),
    Light(usize),
    Swarm(usize),
}

impl fmt::Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Camera => write!(f, "camera"),
            Self::Render => write!(f, "render"),
            Self::Environment => write!(f, "environment"),
            Self::Ambient => write!(f, "ambient"),
            Self::Material(name) => write!(f, "material \"{name}\""),
            Self::Object(index) => write!(f, "object {}", index + 1),
            Self::Light(index) => write!(f, "light {}", index + 1),
            Self::Swarm(index) => write!(f, "swarm {}", index + 1),
        }
    }
}

/// The key at fault, and the cause.
type Check = Result<(), (String, String)>;

impl Scene {
    /// Finds the first value that the scene cannot be drawn with. Loading and drawing both call it.
    pub fn validate(&self) -> Result<(), InvalidScene> {
        let within =
            |item: Item, check: Check| check.map_err(|(key, cause)| InvalidScene { item, key, cause });
        within(Item::Camera, self.camera.as_ref().map_or(Ok(()), camera))?;
        within(Item::Render, color("background", self.render.background))?;
        within(Item::Render, at_least_zero("exposure", self.render.exposure))?;
        within(Item::Render, between("light_error", self.render.light_error, 0.0, 255.0))?;
        within(Item::Render, samples(self.render.samples))?;
        within(Item::Render, between("bloom", self.render.bloom, 0.0, 1.0))?;
        if let Some(environment) = &self.environment {
            within(Item::Environment, at_least_zero("intensity", environment.intensity))?;
            within(Item::Environment, number("rotation", environment.rotation.0))?;
        }
        within(Item::Ambient, color("color", self.ambient.color))?;
        within(Item::Ambient, at_least_zero("intensity", self.ambient.intensity))?;

        let mut names = HashSet::new();
        for each in &self.materials {
            let unique = require(names.insert(each.name.as_str()), "name", || "is used twice".into());
            within(Item::Material(each.name.clone()), unique.and(material(each)))?;
        }
        let (mut copies, mut triangles) = (0_u64, 0_u64);
        for (index, each) in self.objects.iter().enumerate() {
            copies = copies.saturating_add(each.copy_count().saturating_mul(each.model.parts.len() as u64));
            triangles =
                triangles.saturating_add(each.copy_count().saturating_mul(each.model.triangle_count()));
            let key = if each.grid.is_some() { "grid" } else { "mesh" };
            within(Item::Object(index), total(key, copies, limits::COPIES, "copies of meshes"))?;
            within(Item::Object(index), total(key, triangles, limits::SCENE_TRIANGLES, "triangles"))?;
            within(Item::Object(index), object(each, &names))?;
        }
        let (mut lights, mut directional) = (0_u64, 0);
        for (index, each) in self.objects.iter().enumerate().filter(|(_, it)| it.model_lights) {
            lights = lights.saturating_add(each.own_light_count());
            directional +=
                each.model.lights.iter().filter(|it| it.kind == LightKind::Directional).count() as u64;
            within(Item::Object(index), total("lights", lights, limits::LIGHTS, "lights"))?;
            within(
                Item::Object(index),
                total("lights", directional, limits::DIRECTIONAL_LIGHTS, "directional lights"),
            )?;
        }
        for (index, each) in self.lights.iter().enumerate() {
            lights = lights.saturating_add(each.copy_count());
            directional += u64::from(each.kind == LightKind::Directional);
            within(
                Item::Light(index),
                total("type", directional, limits::DIRECTIONAL_LIGHTS, "directional lights"),
            )?;
            let key = if each.grid.is_some() { "grid" } else { "type" };
            within(Item::Light(index), total(key, lights, limits::LIGHTS, "lights").and(light(each)))?;
        }
        for (index, each) in self.swarms.iter().enumerate() {
            lights += u64::from(each.count);
            within(Item::Swarm(index), total("count", lights, limits::LIGHTS, "lights").and(swarm(each)))?;
        }
        Ok(())
    }
}

fn samples(count: u32) -> Check {
    let most = limits::SAMPLES;
    require((1..=most).contains(&count), "samples", || format!("must be from 1 to {most}, not {count}"))
}

fn camera(camera: &Camera) -> Check {
    point("position", camera.position)?;
    point("target", camera.target)?;
    let [position, target] = camera.exact_points();
    require(position != target, "target", || "must differ from `position`".into())?;
    direction("up", camera.up)?;
    let fov = camera.fov.0;
    require((0.001..180.0).contains(&fov), "fov", || {
        format!("must be from 0.001 to under 180 degrees, not {fov}")
    })?;
    camera.height.map_or(Ok(()), |height| between("height", height, 1e-12, limits::MAGNITUDE))?;
    camera.near.map_or(Ok(()), |near| above_zero("near", near))?;
    camera.far.map_or(Ok(()), |far| above_zero("far", far))?;
    let Some((near, far)) = camera.near.zip(camera.far) else { return Ok(()) };
    require(far > near, "far", || format!("must be above `near` ({near}), not {far}"))
}

fn material(material: &Material) -> Check {
    color("ambient", material.ambient)?;
    color("diffuse", material.diffuse)?;
    color("specular", material.specular)?;
    color("emissive", material.emissive)?;
    at_least_zero("reflectance", material.reflectance)?;
    at_least_zero("shininess", material.shininess)?;
    between("opacity", material.opacity, 0.0, 1.0)?;
    number("normal_scale", material.normal_scale)?;
    let finish = &material.finish;
    let shares = [
        ("metallic", material.metallic),
        ("roughness", material.physical_roughness()),
        ("specular_strength", finish.specular_strength),
        ("clearcoat", finish.clearcoat),
        ("clearcoat_roughness", finish.clearcoat_roughness),
        ("sheen_roughness", finish.sheen_roughness),
        ("transmission", finish.transmission),
        ("occlusion_strength", finish.occlusion_strength),
    ];
    shares.into_iter().try_for_each(|(key, share)| between(key, share, 0.0, 1.0))?;
    at_least_zero("ior", finish.ior)?;
    color("specular_color", finish.specular_color)?;
    finish.sheen.to_array().into_iter().try_for_each(|share| between("sheen", share, 0.0, 1.0))?;
    number("clearcoat_normal_scale", finish.clearcoat_normal_scale)?;
    match material.alpha_mode {
        super::AlphaMode::Cutout(cutoff) => at_least_zero("alpha_cutoff", cutoff),
        _ => Ok(()),
    }
}

fn object(object: &Object, materials: &HashSet<&str>) -> Check {
    point("position", object.position)?;
    point("rotation", object.rotation)?;
    point("scale", object.scale)?;
    object.grid.map_or(Ok(()), |grid| point("grid.step", grid.step))?;
    if let Some(name) = &object.material {
        require(materials.contains(name.as_str()), "material", || {
            unknown_material(name, materials.iter().copied())
        })?;
    }
    // An edit of a material that the model no longer has is kept, in case the material comes back.
    object.material_edits.iter().try_for_each(|(name, edit)| {
        material(&edit.applied_to(&Material::new("")))
            .map_err(|(key, cause)| (format!("materials.{name}.{key}"), cause))
    })
}

fn unknown_material<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> String {
    match known.min_by_key(|known| (strsim::damerau_levenshtein(name, known), *known)) {
        Some(nearest) => {
            format!("names \"{name}\", which is not a material of the scene; the nearest is \"{nearest}\"")
        }
        None => format!("names \"{name}\", but the scene has no materials"),
    }
}

fn light(light: &Light) -> Check {
    color("color", light.color)?;
    at_least_zero("intensity", light.intensity)?;
    color("ambient", light.ambient)?;
    point("position", light.position)?;
    let check = if light.kind == LightKind::Point { point } else { direction };
    check("direction", light.direction)?;
    color("attenuation", light.attenuation.terms())?;
    light.range.map_or(Ok(()), |range| above_zero("range", range))?;
    let (inner, outer) = (light.inner_angle.0, light.outer_angle.0);
    between("outer_angle", outer, 0.0, 180.0)?;
    between("inner_angle", inner, 0.0, 180.0)?;
    require(inner <= outer, "inner_angle", || {
        format!("must not be above `outer_angle` ({outer}), but is {inner}")
    })?;
    light_size(light)?;
    luminaire(light)?;
    light.grid.map_or(Ok(()), |grid| point("grid.step", grid.step))?;
    match light.motion {
        Some(Motion::Orbit { center, radius, period: time }) => {
            point("motion.center", center)?;
            at_least_zero("motion.radius", radius)?;
            period("motion.period", time)
        }
        Some(Motion::Sun { period: time }) => period("motion.period", time),
        Some(Motion::Flashlight) | None => Ok(()),
    }
}

fn light_size(light: &Light) -> Check {
    at_least_zero("radius", light.radius)?;
    between("angular_radius", light.angular_radius.0, 0.0, 90.0)?;
    let side = if light.kind == LightKind::Area { above_zero } else { at_least_zero };
    light.size.to_array().into_iter().try_for_each(|length| side("size", length))?;
    number("roll", light.roll.0)
}

fn luminaire(light: &Light) -> Check {
    let is_directional = light.kind == LightKind::Directional;
    let of_lamp = |key, value| {
        require(!is_directional, key, || "is not for a directional light; use `lux`".into())?;
        at_least_zero(key, value)
    };
    match light.strength {
        Some(Strength::Candela(value)) => of_lamp("candela", value)?,
        Some(Strength::Lumens(value)) => of_lamp("lumens", value)?,
        Some(Strength::Lux(value)) => {
            require(is_directional, "lux", || {
                "is for a directional light; use `candela` or `lumens`".into()
            })?;
            at_least_zero("lux", value)?;
        }
        Some(Strength::OfProfile) | None => {}
    }
    light.kelvin.map_or(Ok(()), |kelvin| between("kelvin", kelvin, 1000.0, 40_000.0))
}

fn swarm(swarm: &Swarm) -> Check {
    point("min", swarm.min)?;
    point("max", swarm.max)?;
    between("spot_share", swarm.spot_share, 0.0, 1.0)?;
    at_least_zero("drift", swarm.drift)?;
    period("period", swarm.period)?;
    let (count, limit) = (swarm.colors.len() as u64, limits::SWARM_COLORS);
    require(count <= limit, "colors", || format!("has {count} colours; the limit is {limit}"))?;
    swarm.colors.iter().try_for_each(|&each| color("colors", each))?;
    light(&swarm.template())
}

fn require(holds: bool, key: &str, cause: impl FnOnce() -> String) -> Check {
    if holds { Ok(()) } else { Err((key.into(), cause())) }
}

fn total(key: &str, count: u64, limit: u64, what: &str) -> Check {
    require(count <= limit, key, || format!("brings the scene to {count} {what}; the limit is {limit}"))
}

/// Every frame checks every number of every listed light, so a good one costs one comparison.
#[inline]
fn number(key: &str, value: f32) -> Check {
    if value.abs() <= limits::MAGNITUDE { Ok(()) } else { unusable_number(key, value) }
}

#[cold]
fn unusable_number(key: &str, value: f32) -> Check {
    require(value.is_finite(), key, || format!("must be a finite number, not {value}"))?;
    require(false, key, || format!("must be no larger than {:e}, not {value:e}", limits::MAGNITUDE))
}

#[inline]
fn at_least_zero(key: &str, value: f32) -> Check {
    number(key, value)?;
    require(value >= 0.0, key, || format!("must not be negative, but is {value}"))
}

fn above_zero(key: &str, value: f32) -> Check {
    number(key, value)?;
    require(value > 0.0, key, || format!("must be above 0, not {value}"))
}

fn between(key: &str, value: f32, low: f32, high: f32) -> Check {
    require((low..=high).contains(&value), key, || format!("must be from {low} to {high}, not {value}"))
}

/// A negative period runs the motion backwards.
fn period(key: &str, period: Seconds) -> Check {
    number(key, period.0 as f32)?;
    require(period.0 as f32 != 0.0, key, || "must not be 0".into())
}

fn point(key: &str, value: Vec3) -> Check {
    value.to_array().into_iter().try_for_each(|component| number(key, component))
}

fn color(key: &str, value: Vec3) -> Check {
    value.to_array().into_iter().try_for_each(|component| at_least_zero(key, component))
}

fn direction(key: &str, value: Vec3) -> Check {
    point(key, value)?;
    require(value != Vec3::ZERO, key, || "must not be zero: it gives no direction".into())
}
