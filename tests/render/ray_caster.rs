//! The light equation of docs/lighting.md once more, in double precision and with no rasteriser.
//! It knows still lights; and by itself, opaque cubes and planes that cast no shadows.

use std::sync::Arc;

use glam::{DMat3, DVec2, DVec3, Vec3};
use glowworm::{ColorSpace, FrameOptions, Light, LightKind, Material, Model, Object, Scene, Tonemap, View};

pub struct Hit<'a> {
    pub distance: f64,
    pub normal: DVec3,
    pub material: &'a Material,
    /// The number of the smooth, convex surface that it is on, if any.
    pub smooth_surface: Option<usize>,
}

/// Rays are given by their start and their unit direction.
pub trait Surfaces {
    fn first_hit(&self, start: DVec3, along: DVec3) -> Option<Hit<'_>>;
    fn blocks(&self, from: &Hit, start: DVec3, along: DVec3, length: f64) -> bool;
}

impl Surfaces for Scene {
    fn first_hit(&self, start: DVec3, along: DVec3) -> Option<Hit<'_>> {
        let hits = self.objects.iter().filter_map(|object| intersect(self, object, start, along));
        hits.min_by(|a, b| a.distance.total_cmp(&b.distance))
    }

    fn blocks(&self, _: &Hit, _: DVec3, _: DVec3, _: f64) -> bool {
        false
    }
}

pub fn cast(scene: &Scene, options: &FrameOptions) -> Vec<[u8; 3]> {
    cast_at(scene, scene, options, DVec2::splat(0.5))
}

/// Through the point `within` each pixel.
pub fn cast_at(
    scene: &Scene,
    surfaces: &impl Surfaces,
    options: &FrameOptions,
    within: DVec2,
) -> Vec<[u8; 3]> {
    let camera = scene.camera.unwrap();
    let eye = camera.position.as_dvec3();
    let forward = (camera.target.as_dvec3() - eye).normalize();
    let right = forward.cross(DVec3::Y).normalize();
    let size = options.size.as_dvec2();
    let pixel = 2.0 * (f64::from(camera.fov.0).to_radians() / 2.0).tan() / size.y;
    let in_swarms =
        scene.swarms.iter().flat_map(|swarm| (0..swarm.count).map(|index| swarm.light(index, options.time)));
    let lights: Vec<Light> =
        scene.lights.iter().cloned().chain(in_swarms).filter(|light| light.enabled).collect();

    let color_at = |x: u32, y: u32| {
        let across = pixel * (f64::from(x) + within.x - size.x / 2.0);
        let up = pixel * (size.y / 2.0 - f64::from(y) - within.y);
        let ray = (forward + right * across + right.cross(forward) * up).normalize();
        match (surfaces.first_hit(eye, ray), options.view) {
            (None, View::Lit) => display(scene, scene.render.background.as_dvec3()),
            (None, _) => DVec3::ZERO,
            (Some(hit), View::Normals) => 0.5 * hit.normal + 0.5,
            (Some(hit), view) => {
                display(scene, shade(scene, (&lights, surfaces), &hit, eye + ray * hit.distance, -ray, view))
            }
        }
    };
    let pixels = (0..options.size.y).flat_map(|y| (0..options.size.x).map(move |x| (x, y)));
    pixels.map(|(x, y)| color_at(x, y).to_array().map(|value| (255.0 * value).round() as u8)).collect()
}

/// Its scale and then its rotation.
pub fn axes_of(object: &Object) -> DMat3 {
    let DVec3 { x, y, z } = object.rotation.as_dvec3().map(f64::to_radians);
    let rotation = DMat3::from_rotation_z(z) * DMat3::from_rotation_y(y) * DMat3::from_rotation_x(x);
    rotation * DMat3::from_diagonal(object.scale.as_dvec3())
}

fn intersect<'a>(scene: &'a Scene, object: &Object, eye: DVec3, ray: DVec3) -> Option<Hit<'a>> {
    let inverse = axes_of(object).inverse();
    let (start, along) = (inverse * (eye - object.position.as_dvec3()), inverse * ray);
    let faces = match Arc::ptr_eq(&object.model, &Model::plane()) {
        true => vec![(DVec3::Y, 0.0)],
        false => DVec3::AXES.into_iter().flat_map(|axis| [(axis, 0.5), (-axis, 0.5)]).collect(),
    };
    let material =
        scene.materials.iter().find(|material| Some(&material.name) == object.material.as_ref()).unwrap();
    let hit = |(normal, offset): (DVec3, f64)| {
        let distance = (offset - normal.dot(start)) / normal.dot(along);
        let is_on_face = distance > 0.0 && (start + along * distance).abs().max_element() <= 0.5 + 1e-9;
        is_on_face.then(|| Hit {
            distance,
            normal: (inverse.transpose() * normal).normalize(),
            material,
            smooth_surface: None,
        })
    };
    faces.into_iter().filter_map(hit).min_by(|a, b| a.distance.total_cmp(&b.distance))
}

fn shade(
    scene: &Scene,
    (lights, surfaces): (&[Light], &impl Surfaces),
    hit: &Hit,
    point: DVec3,
    to_eye: DVec3,
    view: View,
) -> DVec3 {
    let scaled = |color: Vec3, by: f32| color.as_dvec3() * f64::from(by);
    let Hit { normal, material, .. } = *hit;
    let mut ambient = scaled(scene.ambient.color, scene.ambient.intensity);
    let (mut diffuse, mut specular) = (DVec3::ZERO, DVec3::ZERO);
    for light in lights {
        let (to_light, fade) = fade(light, point);
        ambient += fade * light.ambient.as_dvec3();
        let facing = normal.dot(to_light);
        let is_directional = light.kind == LightKind::Directional;
        let length = if is_directional { f64::INFINITY } else { light.position.as_dvec3().distance(point) };
        if facing * fade > 0.0 && !(light.casts_shadows && surfaces.blocks(hit, point, to_light, length)) {
            let arriving = fade * scaled(light.color, light.intensity);
            diffuse += arriving * facing;
            specular += arriving
                * (2.0 * facing * normal - to_light).dot(to_eye).max(0.0).powf(material.shininess.into());
        }
    }
    let terms = [
        (View::Lit, material.emissive.as_dvec3()),
        (View::Ambient, ambient * material.ambient.as_dvec3()),
        (View::Diffuse, diffuse * material.diffuse.as_dvec3()),
        (View::Specular, specular * scaled(material.specular, material.reflectance)),
    ];
    terms.iter().filter(|(shown_by, _)| view == View::Lit || view == *shown_by).map(|(_, term)| term).sum()
}

fn fade(light: &Light, point: DVec3) -> (DVec3, f64) {
    let direction = light.direction.as_dvec3().normalize();
    if light.kind == LightKind::Directional {
        return (-direction, 1.0);
    }
    let (to_light, d) = (light.position.as_dvec3() - point).normalize_and_length();
    let [constant, linear, quadratic] =
        [light.attenuation.constant, light.attenuation.linear, light.attenuation.quadratic].map(f64::from);
    let attenuation = 1.0 / (constant + linear * d + quadratic * d * d).max(0.0001);
    let window =
        light.range.map_or(1.0, |range| (1.0 - (d / f64::from(range)).powi(4)).clamp(0.0, 1.0).powi(2));
    let [inner, outer] =
        [light.inner_angle, light.outer_angle].map(|angle| f64::from(angle.0).to_radians().cos());
    let cone = if light.kind == LightKind::Spot {
        ((-to_light.dot(direction) - outer) / (inner - outer)).clamp(0.0, 1.0)
    } else {
        1.0
    };
    (to_light, attenuation * window * cone)
}

fn display(scene: &Scene, color: DVec3) -> DVec3 {
    let mut color = color * f64::from(scene.render.exposure);
    if scene.render.tonemap == Tonemap::Neutral {
        // The formula of the Khronos PBR Neutral specification, with its names.
        let (f90, ks, kd) = (0.04, 0.76, 0.15);
        let x = color.min_element();
        color -= if x <= 2.0 * f90 { x - x * x / (4.0 * f90) } else { f90 };
        let p = color.max_element();
        if p > ks {
            let pn = 1.0 - (1.0 - ks) * (1.0 - ks) / (p + 1.0 - 2.0 * ks);
            let g = 1.0 / (kd * (p - pn) + 1.0);
            color = color * (pn / p) * g + pn * (1.0 - g);
        }
    }
    let encode =
        |value: f64| if value <= 0.003_130_8 { 12.92 * value } else { 1.055 * value.powf(1.0 / 2.4) - 0.055 };
    let color = color.clamp(DVec3::ZERO, DVec3::ONE);
    if scene.render.color_space == ColorSpace::Linear { color.map(encode) } else { color }
}
