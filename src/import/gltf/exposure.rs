//! A light meter. Files give their lights in candela and lux, or in watts, anywhere from 1 to 100,000.
//!
//! The lights are scaled, not the scene's exposure, which would dim glowing and unlit surfaces too.

use glam::Vec3;
use rayon::prelude::*;

use crate::scene::{BackFaces, Bounds, Camera, Eye, Light, LightKind, Model, Part, Shading, limits};

/// This share of what is seen and lit stays below the light that shows a surface in its own colour.
const SHARE_BELOW_FULL: f32 = 0.85;
const SAMPLES: usize = 1 << 13;
/// Samples times lights.
const MOST_EVALUATIONS: usize = 1 << 25;

/// A small piece of surface.
struct Sample {
    position: Vec3,
    /// On the side that the camera sees.
    normal: Vec3,
    /// How large it looks.
    weight: f32,
}

/// Scales all the file's lights by one factor. If none of them shines, they are dropped.
pub(super) fn balance(lights: &mut Vec<Light>, model: &Model, bounds: Option<Bounds>) {
    const ASPECT: f32 = 16.0 / 9.0;
    let brightest =
        lights.iter().map(|light| light.intensity * light.color.max_element()).fold(0.0, f32::max);
    if brightest == 0.0 {
        return lights.clear();
    }
    let camera = model
        .cameras
        .first()
        .map_or_else(|| Camera::framing(bounds.unwrap_or(Bounds::UNIT), ASPECT), |it| it.camera);
    lights.iter_mut().for_each(|light| keep_inverse_square(light, bounds.unwrap_or(Bounds::UNIT)));
    let count = (MOST_EVALUATIONS / lights.len()).clamp(64, SAMPLES);
    let mut samples = samples(model, &camera.eye(bounds, ASPECT), count);
    let planes = camera.eye(bounds, ASPECT).planes();
    let is_in_view =
        |sample: &Sample| planes.iter().all(|plane| plane.dot(sample.position.extend(1.0)) >= 0.0);
    if samples.iter().any(is_in_view) {
        samples.retain(is_in_view);
    }
    let full = full_level(&samples, lights).unwrap_or(brightest);
    for light in lights {
        light.intensity /= full;
        // In a huge model a light can pass the limit, and then measures distance in a larger unit.
        if light.intensity > limits::MAGNITUDE && light.kind != LightKind::Directional {
            light.attenuation.quadratic *= limits::MAGNITUDE / light.intensity;
        }
        light.intensity = light.intensity.min(limits::MAGNITUDE);
    }
}

/// Attenuation stops rising within 0.01 of a light. In a model so small that this would show, lights measure
/// distance in a smaller power of ten.
fn keep_inverse_square(light: &mut Light, bounds: Bounds) {
    let reach = light.position.distance(light.position.clamp(bounds.min, bounds.max)).max(bounds.radius());
    if matches!(light.kind, LightKind::Point | LightKind::Spot) && reach < 0.5 {
        let factor = 10_f32.powf(-2.0 * reach.log10().floor().max(-5.0));
        (light.attenuation.quadratic, light.intensity) = (factor, light.intensity * factor);
    }
}

fn full_level(samples: &[Sample], lights: &[Light]) -> Option<f32> {
    let level =
        |sample: &Sample| lights.iter().map(|light| illumination(light, sample)).sum::<Vec3>().max_element();
    let mut levels: Vec<_> = samples.par_iter().map(|sample| (level(sample), sample.weight)).collect();
    levels.retain(|(level, _)| level.is_normal());
    levels.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = SHARE_BELOW_FULL * levels.iter().map(|(_, weight)| weight).sum::<f32>();
    let is_reached = |(_, weight): &(f32, f32)| {
        left -= weight;
        left <= 0.0
    };
    levels.into_iter().find(is_reached).map(|(level, _)| level)
}

/// Phong's diffuse term, for a white surface.
fn illumination(light: &Light, sample: &Sample) -> Vec3 {
    let (fade, towards) = light.fade_at(sample.position, Shading::Phong);
    light.color * light.intensity * fade * light.mean_cosine(sample.position, sample.normal, towards, 8)
}

/// About `count` samples, shared equally between the parts so that a vast floor does not take them all.
fn samples(model: &Model, eye: &Eye, count: usize) -> Vec<Sample> {
    let parts = model.parts.iter().step_by(model.parts.len().div_ceil(count).max(1));
    let each = count / parts.len().max(1);
    parts
        .flat_map(|part| (0..each).filter_map(move |number| sample(model, part, eye, number, each)))
        .collect()
}

fn sample(model: &Model, part: &Part, eye: &Eye, number: usize, count: usize) -> Option<Sample> {
    let mesh = part.shape();
    let triangles = &mesh.triangles;
    let [a, b, c] = triangles
        .get(number * triangles.len() / count)?
        .map(|index| part.transform.transform_point3(mesh.vertices[index as usize].position));
    // The R2 sequence spreads points evenly over a square, which is folded into the triangle.
    let [u, v] = [0.754_877_7, 0.569_840_3].map(|step: f32| (0.4 + number as f32 * step).fract());
    let (u, v) = if u + v > 1.0 { (1.0 - u, 1.0 - v) } else { (u, v) };
    let position = a + (b - a) * u + (c - a) * v;
    let area = (b - a).cross(c - a) * part.transform.matrix3.determinant().signum() / 2.0;
    let (towards_eye, distance) = eye.back_from(position).normalize_and_length();
    let distance = eye.height_at(distance) / eye.height_at(1.0);
    let facing = area.dot(towards_eye);
    let weight = facing.abs() / (distance * distance) * triangles.len() as f32 / count as f32;
    let material = &model.materials[part.material];
    // A lamp's glass and shade are meant to be too bright.
    let is_lit = !material.unlit
        && !material.is_transparent()
        && (facing > 0.0 || material.back_faces != BackFaces::Hidden);
    (is_lit && weight.is_normal()).then(|| Sample {
        position,
        normal: (area * facing.signum()).normalize(),
        weight,
    })
}
