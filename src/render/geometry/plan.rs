//! What a frame decides about the scene's triangles.

use std::cell::Cell;

use ash::vk::Format;
use glam::Vec3;

use super::draws::{DrawCalls, DrawList};
use crate::render::View;
use crate::render::common::Setup;
use crate::scene::{AlphaMode, Finish, Material};

/// In the illuminance view, a blended surface is there where it is at least this opaque.
const LEAST_METERED_OPACITY: f32 = 0.05;

pub(in crate::render) struct GeometryPlan<'a> {
    pub list: &'a DrawList,
    /// With the terms that the view leaves out set to zero.
    pub materials: Vec<Material>,
    pub calls: DrawCalls<'a>,
    /// How often the passes so far draw all the opaque surfaces.
    pub opaque_drawings: Cell<u32>,
}

impl<'a> GeometryPlan<'a> {
    pub fn new(setup: &Setup, list: &'a DrawList) -> Self {
        let Setup { scene, options, device, eye, .. } = setup;
        let materials = Vec::from_iter(list.materials(scene).into_iter().map(|it| seen_in(options.view, it)));
        // Of the formats of depth, only this one can be read by a shader on every device.
        let culls_occluded = options.culls_occluded() && device.depth_format == Format::D32_SFLOAT;
        let calls = DrawCalls::new(list, eye, &materials, culls_occluded);
        Self { list, materials, calls, opaque_drawings: Cell::new(0) }
    }

    /// In view.
    pub fn has_transparent(&self) -> bool {
        !self.calls.transparent.is_empty()
    }

    /// In view or not, so that turning the camera does not change it.
    pub fn may_have_transparent(&self) -> bool {
        self.list.keys.iter().any(|key| self.materials[key.material].layers(key.alphas).has_transparent())
    }

    /// The most of the picture that one transparent draw covers, from 0 to 1.
    pub fn largest_transparent_cover(&self) -> f32 {
        self.calls.transparent.iter().map(|it| it.coverage).fold(0.0, f32::max)
    }
}

fn seen_in(view: View, mut material: Material) -> Material {
    if view == View::Illuminance {
        return white_matte(material);
    }
    let terms = [
        (View::Ambient, &mut material.ambient),
        (View::Diffuse, &mut material.diffuse),
        (View::Specular, &mut material.specular),
        (View::Lit, &mut material.emissive),
    ];
    for (shown_by, term) in terms {
        if view != shown_by && matches!(view, View::Ambient | View::Diffuse | View::Specular) {
            *term = Vec3::ZERO;
        }
    }
    material
}

/// A Lambertian reflector of the same form, under either shading model. Lux cannot be blended, so it is opaque.
fn white_matte(material: Material) -> Material {
    let alpha_mode = match material.alpha_mode {
        AlphaMode::Blend => AlphaMode::Cutout(LEAST_METERED_OPACITY),
        other => other,
    };
    let Material {
        name,
        opacity,
        back_faces,
        texture,
        opacity_texture,
        normal_texture,
        normal_scale,
        is_physical,
        ..
    } = material;
    Material {
        diffuse: Vec3::ONE,
        finish: Finish { specular_strength: 0.0, ..Finish::default() },
        opacity: if alpha_mode == AlphaMode::Ignored { 1.0 } else { opacity },
        alpha_mode,
        back_faces,
        texture,
        opacity_texture,
        normal_texture,
        normal_scale,
        is_physical,
        ..Material::new(name)
    }
}
