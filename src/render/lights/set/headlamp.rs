//! A window can be given a flashlight at any moment. So that this builds no pipeline, its shaders always have room
//! for one plain spot at the eye, apart from the scene's other lights.

use glam::{Vec2, Vec4};

use crate::render::common::Setup;
use crate::render::shaders::Light as GpuLight;
use crate::scene::{Light, LightKind, Motion};

#[derive(Clone, Copy, Default)]
pub(in crate::render) struct Headlamp {
    pub color: Vec4,
    pub cone: Vec2,
}

/// The headlamp if the target has room for one, and the scene's other listed lights.
pub(super) fn split<'a>(setup: &Setup<'a>) -> (Option<Headlamp>, &'a [Light]) {
    let scene = setup.scene;
    if !setup.is_window() {
        return (None, &scene.lights);
    }
    let is_plain = |light: &Light| {
        (light.kind, light.motion, light.range, light.casts_shadows)
            == (LightKind::Spot, Some(Motion::Flashlight), None, false)
            && (light.attenuation.linear, light.attenuation.quadratic, light.ambient.max_element())
                == (0.0, 0.0, 0.0)
            && (light.radius, light.grid, &light.profile, &light.texture) == (0.0, None, &None, &None)
    };
    let Some((light, others)) = scene.lights.split_last().filter(|(last, _)| is_plain(last)) else {
        return (Some(Headlamp::default()), &scene.lights);
    };
    let GpuLight { color, cos_outer, cone_sharpness, .. } = GpuLight::new(light, 0, scene.render.shading);
    let color = (color / light.attenuation.divisor(0.0)).extend(light.enabled.into());
    (Some(Headlamp { color, cone: Vec2::new(cos_outer, cone_sharpness) }), others)
}
