//! Every key of a scene file, but for those of materials. A line here is all that a new key needs to be read and saved.

use std::path::PathBuf;
use std::sync::Arc;

use glam::{DVec3, Vec3};

use super::forms::{
    ATTENUATION, COLORS, Choice, FILE, FLAG, GRID_COUNT, LIGHT_COUNT, NUMBER, POINT, SECONDS, SELECTOR,
    SELECTORS, TEXT, TRIPLE, VECTOR, WHOLE, choice, named_tables, table,
};
use super::luminaire_keys::{shape_keys, strength_keys};
use super::record::{Datum, Form, Keys, Schema};
use crate::import::environment;
use crate::scene::{
    Ambient, Camera, Carrier, ColorSpace, Environment, EnvironmentMap, Exact, Grid, Light, LightKind,
    Material, Model, ModelSource, Motion, Object, RenderSettings, Seconds, Shading, Shape, Swarm, Tonemap,
    UpAxis,
};

/// The newest `version` that this release reads.
pub(super) const VERSION: u32 = 1;

impl Schema for Camera {
    fn blank() -> Self {
        Self::new(Vec3::ZERO, Vec3::ZERO)
    }

    fn keys(&mut self, keys: &mut impl Keys) {
        exactly(&mut self.position, &mut self.exact_position, |it| keys.required("position", POINT, it));
        exactly(&mut self.target, &mut self.exact_target, |it| keys.key("target", POINT, it));
        keys.key("up", VECTOR, &mut self.up);
        keys.key("fov", NUMBER, &mut self.fov.0);
        keys.optional("height", NUMBER, &mut self.height);
        keys.optional("near", NUMBER, &mut self.near);
        keys.optional("far", NUMBER, &mut self.far);
        keys.optional("follows", table(), &mut self.carrier);
    }
}

impl Schema for RenderSettings {
    fn blank() -> Self {
        Self::default()
    }

    fn keys(&mut self, keys: &mut impl Keys) {
        keys.key("background", TRIPLE, &mut self.background);
        keys.key("color_space", choice(), &mut self.color_space);
        keys.key("tonemap", choice(), &mut self.tonemap);
        keys.key("exposure", NUMBER, &mut self.exposure);
        keys.key("light_error", NUMBER, &mut self.light_error);
        keys.key("shading", choice(), &mut self.shading);
        keys.key("shadows", FLAG, &mut self.shadows);
        keys.key("samples", WHOLE, &mut self.samples);
        keys.key("bloom", NUMBER, &mut self.bloom);
    }
}

impl Schema for Environment {
    fn blank() -> Self {
        Self::default()
    }

    fn keys(&mut self, keys: &mut impl Keys) {
        keys.optional("map", ENVIRONMENT_MAP, &mut self.map);
        keys.key("intensity", NUMBER, &mut self.intensity);
        keys.key("rotation", NUMBER, &mut self.rotation.0);
        keys.key("visible", FLAG, &mut self.visible);
    }
}

impl Schema for Ambient {
    fn blank() -> Self {
        Self::default()
    }

    fn keys(&mut self, keys: &mut impl Keys) {
        keys.key("color", TRIPLE, &mut self.color);
        keys.key("intensity", NUMBER, &mut self.intensity);
    }
}

impl Schema for Object {
    fn blank() -> Self {
        Self::new(Model::cube())
    }

    fn keys(&mut self, keys: &mut impl Keys) {
        model_keys(&mut self.model, keys);
        keys.optional("material", TEXT, &mut self.material);
        exactly(&mut self.position, &mut self.exact_position, |it| keys.key("position", POINT, it));
        keys.key("rotation", VECTOR, &mut self.rotation);
        keys.key("scale", TRIPLE, &mut self.scale);
        keys.optional("grid", table(), &mut self.grid);
        keys.key("casts_shadows", FLAG, &mut self.casts_shadows);
        let mut animations = Some(std::mem::take(&mut self.animations)).filter(|all| !all.is_empty());
        keys.optional("animation", SELECTORS, &mut animations);
        self.animations = animations.unwrap_or_default();
        keys.key("lights", FLAG, &mut self.model_lights);
        keys.optional("camera", SELECTOR, &mut self.camera);
        keys.key("materials", named_tables(), &mut self.material_edits);
    }
}

/// A model file is read as a stand-in of one part, which `resolve` replaces.
fn model_keys(model: &mut Arc<Model>, keys: &mut impl Keys) {
    let mut source = model.source.clone();
    keys.key("mesh", MESH, &mut source);
    keys.always_written();
    let mut up = if let ModelSource::File { up, .. } = source { up } else { UpAxis::Y };
    keys.key("up", choice(), &mut up);
    match source {
        ModelSource::Shape(_) if up != UpAxis::Y => keys.refuse("up", "is for model files; use `rotation`"),
        ModelSource::Shape(shape) => *model = shape.model(),
        ModelSource::File { path, .. } => *model = model_stand_in(path, up),
        ModelSource::Memory => {}
    }
}

pub(super) fn model_stand_in(path: PathBuf, up: UpAxis) -> Arc<Model> {
    let (source, parts) = (ModelSource::File { path, up }, Model::plane().parts.clone());
    Arc::new(Model::new(source, parts, vec![Material::blank()]))
}

impl Schema for Carrier {
    fn blank() -> Self {
        Self::default()
    }

    fn keys(&mut self, keys: &mut impl Keys) {
        keys.required("object", WHOLE, &mut self.object);
        keys.required("node", WHOLE, &mut self.node);
    }
}

impl Schema for Grid {
    fn blank() -> Self {
        Self::SINGLE
    }

    fn keys(&mut self, keys: &mut impl Keys) {
        keys.required("count", GRID_COUNT, &mut self.count);
        keys.required("step", VECTOR, &mut self.step);
    }
}

impl Schema for Light {
    fn blank() -> Self {
        Self::new(LightKind::Point)
    }

    fn keys(&mut self, keys: &mut impl Keys) {
        keys.key("type", choice(), &mut self.kind);
        keys.always_written();
        keys.optional("name", TEXT, &mut self.name);
        keys.key("enabled", FLAG, &mut self.enabled);
        keys.key("color", TRIPLE, &mut self.color);
        keys.optional("kelvin", NUMBER, &mut self.kelvin);
        strength_keys(self, keys);
        keys.key("ambient", TRIPLE, &mut self.ambient);
        exactly(&mut self.position, &mut self.exact_position, |it| keys.key("position", POINT, it));
        keys.key("direction", VECTOR, &mut self.direction);
        keys.key("attenuation", ATTENUATION, &mut self.attenuation);
        keys.optional("range", NUMBER, &mut self.range);
        keys.key("inner_angle", NUMBER, &mut self.inner_angle.0);
        keys.key("outer_angle", NUMBER, &mut self.outer_angle.0);
        shape_keys(self, keys);
        keys.optional("grid", table(), &mut self.grid);
        let mut motion = self.motion.map(|motion| ExactMotion(motion, self.exact_center));
        keys.optional("motion", table(), &mut motion);
        keys.optional("follows", table(), &mut self.carrier);
        (self.motion, self.exact_center) = (motion.map(|it| it.0), motion.map(|it| it.1).unwrap_or_default());
        keys.key("casts_shadows", FLAG, &mut self.casts_shadows);
    }
}

/// With the centre of an orbit.
#[derive(Clone, Copy)]
struct ExactMotion(Motion, Exact);

impl Schema for ExactMotion {
    fn blank() -> Self {
        Self(ORBIT, Exact::default())
    }

    fn keys(&mut self, keys: &mut impl Keys) {
        let Self(motion, exact_center) = self;
        let is_like = |other: &Motion| std::mem::discriminant(other) == std::mem::discriminant(motion);
        let mut kind = Motion::NAMES.iter().map(|&(_, kind)| kind).find(is_like).unwrap_or(ORBIT);
        keys.required("type", choice(), &mut kind);
        if !is_like(&kind) {
            *motion = kind;
        }
        match motion {
            Motion::Orbit { center, radius, period } => {
                exactly(center, exact_center, |it| keys.key("center", POINT, it));
                keys.required("radius", NUMBER, radius);
                keys.required("period", SECONDS, period);
            }
            Motion::Flashlight => {}
            Motion::Sun { period } => keys.required("period", SECONDS, period),
        }
    }
}

/// Shows `key` a point in double precision.
fn exactly(rounded: &mut Vec3, exact: &mut Exact, key: impl FnOnce(&mut DVec3)) {
    let mut point = exact.as_typed(*rounded);
    key(&mut point);
    exact.set(rounded, point);
}

impl Schema for Swarm {
    fn blank() -> Self {
        Self::new(0, Vec3::ZERO, Vec3::ZERO)
    }

    fn keys(&mut self, keys: &mut impl Keys) {
        keys.optional("name", TEXT, &mut self.name);
        keys.key("enabled", FLAG, &mut self.enabled);
        keys.required("count", LIGHT_COUNT, &mut self.count);
        keys.key("seed", WHOLE, &mut self.seed);
        exactly(&mut self.min, &mut self.exact_min, |it| keys.required("min", POINT, it));
        exactly(&mut self.max, &mut self.exact_max, |it| keys.required("max", POINT, it));
        keys.key("spot_share", NUMBER, &mut self.spot_share);
        keys.key("drift", NUMBER, &mut self.drift);
        keys.key("period", SECONDS, &mut self.period);
        keys.key("colors", COLORS, &mut self.colors);
        keys.key("intensity", NUMBER, &mut self.intensity);
        keys.key("attenuation", ATTENUATION, &mut self.attenuation);
        keys.optional("range", NUMBER, &mut self.range);
        keys.key("inner_angle", NUMBER, &mut self.inner_angle.0);
        keys.key("outer_angle", NUMBER, &mut self.outer_angle.0);
        keys.key("radius", NUMBER, &mut self.radius);
        keys.key("visible", FLAG, &mut self.visible);
        keys.key("casts_shadows", FLAG, &mut self.casts_shadows);
    }
}

const ENVIRONMENT_MAP: Form<Arc<EnvironmentMap>> = Form {
    read: |item| Ok(environment::stand_in(&(FILE.read)(item)?)),
    write: |map| Datum::File(map.path.clone()),
};

const MESH: Form<ModelSource> = Form {
    read: |item| match Shape::ALL.into_iter().find(|shape| item.as_str() == Some(shape.name())) {
        Some(shape) => Ok(ModelSource::Shape(shape)),
        None => Ok(ModelSource::File { path: (FILE.read)(item)?, up: UpAxis::Y }),
    },
    write: |source| match source {
        ModelSource::Shape(shape) => Datum::Text(shape.name().into()),
        ModelSource::File { path, .. } => Datum::File(path.clone()),
        // Saving gives such a model a file first.
        ModelSource::Memory => Datum::Text(String::new()),
    },
};

const ORBIT: Motion = Motion::Orbit { center: Vec3::ZERO, radius: 0.0, period: Seconds(0.0) };

impl Choice for Motion {
    const NAMES: &[(&str, Self)] =
        &[("orbit", ORBIT), ("flashlight", Self::Flashlight), ("sun", Self::Sun { period: Seconds(0.0) })];
}

impl Choice for ColorSpace {
    const NAMES: &[(&str, Self)] = &[("linear", Self::Linear), ("display", Self::Display)];
}

impl Choice for Tonemap {
    const NAMES: &[(&str, Self)] = &[("none", Self::None), ("neutral", Self::Neutral), ("agx", Self::Agx)];
}

impl Choice for Shading {
    const NAMES: &[(&str, Self)] = &[("phong", Self::Phong), ("physical", Self::Physical)];
}

impl Choice for UpAxis {
    const NAMES: &[(&str, Self)] = &[("y", Self::Y), ("z", Self::Z)];
}

impl Choice for LightKind {
    const NAMES: &[(&str, Self)] = &[
        ("point", Self::Point),
        ("spot", Self::Spot),
        ("directional", Self::Directional),
        ("area", Self::Area),
    ];
}
