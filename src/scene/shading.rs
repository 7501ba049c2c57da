//! The light equation on the host, one light at a time. No other file on the host spells out a term of it.

use glam::{IVec2, Mat3, UVec2, Vec2, Vec3, Vec4};

use super::{
    AlphaMode, Ambient, Attenuation, BackFaces, ColorSpace, Filter, Light, LightKind, Material, TextureMap,
    UvSet, Vertex, Wrap, linear_from_srgb,
};

/// What a triangle's corners give a point between them, in world space.
#[derive(Default)]
pub(super) struct Fragment {
    pub normal: Vec3,
    pub tangent: Vec4,
    pub uv: [Vec2; 2],
    pub color: Vec4,
    pub is_front: bool,
}

/// A point of a surface, with its material's textures applied.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SurfacePoint {
    pub position: Vec3,
    pub normal: Vec3,
    /// Ka, Kd and Ks.
    pub returns: Terms,
    pub emissive: Vec3,
    pub shininess: f32,
    pub opacity: f32,
}

/// One colour for each term of the light equation.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Terms {
    pub ambient: Vec3,
    pub diffuse: Vec3,
    pub specular: Vec3,
}

impl Terms {
    pub fn sum(self) -> Vec3 {
        self.ambient + self.diffuse + self.specular
    }

    /// What is left of a light that is blocked.
    pub fn in_shadow(self) -> Self {
        Self { ambient: self.ambient, ..Self::default() }
    }
}

impl std::ops::Add for Terms {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            ambient: self.ambient + other.ambient,
            diffuse: self.diffuse + other.diffuse,
            specular: self.specular + other.specular,
        }
    }
}

impl SurfacePoint {
    /// What the scene's ambient light adds.
    pub fn lit_by_ambient(&self, ambient: Ambient) -> Vec3 {
        self.returns.ambient * ambient.color * ambient.intensity
    }

    /// Before exposure and tone mapping, given the sum of what the `lights` add.
    pub fn color(&self, ambient: Ambient, lights: Terms) -> Vec3 {
        self.emissive + self.lit_by_ambient(ambient) + lights.sum()
    }

    /// What `light` adds unless it is blocked, or `None` if it does not reach here. Its motion must have
    /// been applied, and `to_eye` has length 1.
    pub fn lit_by(&self, light: &Light, to_eye: Vec3) -> Option<Terms> {
        let (fade, to_light) = light.fade_at(self.position);
        (fade > 0.0).then(|| {
            let n_dot_l = self.normal.dot(to_light);
            let r_dot_v = (-to_light).reflect(self.normal).dot(to_eye);
            let arriving = if n_dot_l > 0.0 { light.color * light.intensity * fade } else { Vec3::ZERO };
            Terms {
                ambient: self.returns.ambient * light.ambient * fade,
                diffuse: self.returns.diffuse * arriving * n_dot_l.max(0.0),
                specular: self.returns.specular * arriving * r_dot_v.clamp(0.0, 1.0).powf(self.shininess),
            }
        })
    }
}

impl Attenuation {
    /// What a light is divided by at `distance`.
    pub(crate) fn divisor(self, distance: f32) -> f32 {
        self.terms().dot(Vec3::new(1.0, distance, distance * distance)).max(1e-4)
    }
}

impl Light {
    /// The fade at `point`, and the direction from there to the light.
    fn fade_at(&self, point: Vec3) -> (f32, Vec3) {
        if self.kind == LightKind::Directional {
            return (1.0, -self.direction);
        }
        let (to_light, d) = ((self.position - point).normalize_or_zero(), self.position.distance(point));
        let window = self.range.map_or(1.0, |range| (1.0 - (d / range).powi(4)).max(0.0).powi(2));
        let attenuation = self.attenuation.divisor(d).recip();
        let has_cone = window > 0.0 && self.kind == LightKind::Spot && self.inner_angle.0 < 180.0;
        let cone = if has_cone {
            let (inner, outer) = (self.inner_angle.cos(), self.outer_angle.cos());
            ((f64::from(-to_light.dot(self.direction)) - outer) / (inner - outer).max(1e-9)).clamp(0.0, 1.0)
        } else {
            1.0
        };
        (attenuation * window * cone as f32, to_light)
    }
}

impl Fragment {
    /// As the vertex shader and the rasteriser make it.
    pub fn between(corners: [&Vertex; 3], weights: Vec3, model: Mat3, is_front: bool) -> Self {
        let (shape, turn) = (shape_of(model), Self::normal_matrix(model));
        let mut fragment = Self { is_front, ..Self::default() };
        for (vertex, weight) in corners.into_iter().zip(weights.to_array()) {
            let tangent = Vec4::from(vertex.tangent.map(f32::from)) / f32::from(i16::MAX);
            let turned = (shape * tangent.truncate()).normalize_or_zero();
            fragment.normal += turn * vertex.normal * weight;
            fragment.tangent += turned.extend(tangent.w * handedness(shape)) * weight;
            fragment.uv = [0, 1].map(|set| fragment.uv[set] + vertex.uv[set] * weight);
            fragment.color += Vec4::from(vertex.color.map(f32::from)) / f32::from(u16::MAX) * weight;
        }
        fragment
    }

    /// Turns normals as the inverse transpose of `model` does, even where that has no inverse.
    pub fn normal_matrix(model: Mat3) -> Mat3 {
        let shape @ Mat3 { x_axis: x, y_axis: y, z_axis: z } = shape_of(model);
        Mat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * handedness(shape)
    }

    /// Whether the normal is the opposite of the mesh's.
    pub fn is_flipped(&self, material: &Material) -> bool {
        !self.is_front && material.back_faces == BackFaces::Flipped
    }

    /// Whether it stops light.
    pub fn is_solid(&self, material: &Material) -> bool {
        self.opacity(material) >= Material::SOLID
    }

    fn sample(&self, map: &Option<TextureMap>, space: ColorSpace) -> Vec4 {
        map.as_ref().map_or(Vec4::ONE, |map| map.sample(self.uv, space))
    }

    fn opacity(&self, material: &Material) -> f32 {
        let alpha_of = |map| self.sample(map, ColorSpace::Display).w;
        let alpha = material.opacity
            * self.color.w
            * alpha_of(&material.texture)
            * alpha_of(&material.opacity_texture);
        match material.alpha_mode {
            AlphaMode::Ignored => material.opacity,
            AlphaMode::Cutout(cutoff) => f32::from(alpha >= cutoff),
            AlphaMode::Blend => alpha,
        }
    }

    /// `None` where the material leaves a hole.
    pub fn surface(&self, position: Vec3, material: &Material, space: ColorSpace) -> Option<SurfacePoint> {
        let (tint, opacity) = (self.sample(&material.texture, space) * self.color, self.opacity(material));
        let returns = Terms {
            ambient: material.ambient * tint.truncate(),
            diffuse: material.diffuse * tint.truncate(),
            specular: material.specular
                * material.reflectance
                * self.sample(&material.specular_texture, space).truncate(),
        };
        let emissive = material.emissive * self.sample(&material.emissive_texture, space).truncate();
        (opacity > 0.0).then(|| SurfacePoint {
            position,
            normal: self.shading_normal(material),
            returns: if material.unlit { Terms::default() } else { returns },
            emissive: if material.unlit { emissive + returns.diffuse } else { emissive },
            shininess: material.shininess,
            opacity,
        })
    }

    fn shading_normal(&self, material: &Material) -> Vec3 {
        let mut normal = self.normal.normalize_or_zero();
        if let Some(map) = &material.normal_texture {
            let tilt = map.sample(self.uv, ColorSpace::Display) * 2.0 - 1.0;
            let bitangent = normal.cross(self.tangent.truncate()) * self.tangent.w;
            let along = (tilt.x * self.tangent.truncate() + tilt.y * bitangent) * material.normal_scale;
            normal = (along + tilt.z.max(1e-3) * normal).normalize_or_zero();
        }
        if self.is_flipped(material) { -normal } else { normal }
    }
}

/// `model` at a size where products of its entries neither overflow nor vanish.
fn shape_of(model: Mat3) -> Mat3 {
    model / model.abs().to_cols_array().into_iter().fold(1e-30, f32::max)
}

fn handedness(shape: Mat3) -> f32 {
    if shape.determinant() < 0.0 { -1.0 } else { 1.0 }
}

impl TextureMap {
    /// At full resolution. In a linear space, colours are decoded from sRGB before they are filtered.
    fn sample(&self, uv: [Vec2; 2], space: ColorSpace) -> Vec4 {
        let pixels = &self.texture.pixels;
        let size = UVec2::from(pixels.dimensions()).as_ivec2();
        let texel = |at: IVec2| {
            let [x, y] = [0, 1].map(|axis| self.sampling.wrap[axis].apply(at[axis], size[axis]));
            let stored = Vec4::from(pixels.get_pixel(x, y).0.map(f32::from)) / 255.0;
            space.decode(stored.truncate()).extend(stored.w)
        };
        let at =
            self.transform.transform_point2(uv[usize::from(self.uv_set == UvSet::Second)]) * size.as_vec2();
        if self.sampling.filter == Filter::Nearest {
            return texel(at.floor().as_ivec2());
        }
        let (corner, within) = ((at - 0.5).floor().as_ivec2(), (at - 0.5).fract_gl());
        let row = |y| {
            let [left, right] = [0, 1].map(|x| texel(corner.saturating_add(IVec2::new(x, y))));
            left.lerp(right, within.x)
        };
        row(0).lerp(row(1), within.y)
    }
}

impl Wrap {
    fn apply(self, texel: i32, size: i32) -> u32 {
        let wrapped = match self {
            Self::Repeat => texel.rem_euclid(size),
            Self::Mirror => texel.rem_euclid(2 * size).min(2 * size - 1 - texel.rem_euclid(2 * size)),
            Self::Clamp => texel.clamp(0, size - 1),
        };
        wrapped.unsigned_abs()
    }
}

impl ColorSpace {
    /// From a pixel value to a colour in this space.
    pub(crate) fn decode(self, color: Vec3) -> Vec3 {
        if self == Self::Linear { color.map(linear_from_srgb) } else { color }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Degrees;

    const FLOOR: SurfacePoint = SurfacePoint {
        position: Vec3::ZERO,
        normal: Vec3::Y,
        returns: Terms { ambient: Vec3::splat(0.1), diffuse: Vec3::splat(0.5), specular: Vec3::ONE },
        emissive: Vec3::ZERO,
        shininess: 2.0,
        opacity: 1.0,
    };

    #[test]
    fn a_spot_gives_each_term_as_worked_out_by_hand() {
        let light = Light {
            intensity: 10.0,
            ambient: Vec3::ONE,
            attenuation: Attenuation { constant: 1.0, linear: 0.8, quadratic: 0.2 },
            range: Some(10.0),
            outer_angle: Degrees(60.0),
            ..Light::spot(Vec3::new(3.0, 4.0, 0.0), Vec3::NEG_Y)
        };
        // d = 5, and N·L = R·V = cos θ = 0.8.
        let fade = 0.1 * (15.0_f32 / 16.0).powi(2) * 0.6;
        let terms = FLOOR.lit_by(&light, Vec3::Y).unwrap();
        let found = Vec3::new(terms.ambient.x, terms.diffuse.x, terms.specular.x);
        assert!(found.abs_diff_eq(Vec3::new(0.1, 4.0, 6.4) * fade, 1e-6), "{found}");
    }

    #[test]
    fn a_light_behind_adds_only_ambient_and_one_out_of_range_nothing() {
        let behind = Light { ambient: Vec3::ONE, ..Light::point(Vec3::NEG_Y) };
        let expected = Terms { ambient: Vec3::splat(0.1), ..Terms::default() };
        assert_eq!(FLOOR.lit_by(&behind, Vec3::Y), Some(expected));
        assert_eq!(FLOOR.lit_by(&Light { range: Some(0.9), ..behind }, Vec3::Y), None);
    }

    #[test]
    fn texels_wrap_as_vulkan_has_it() {
        let wrapped = |wrap: Wrap| [-1, 3, 4].map(|texel| wrap.apply(texel, 3));
        assert_eq!([Wrap::Repeat, Wrap::Mirror, Wrap::Clamp].map(wrapped), [[2, 0, 1], [0, 2, 1], [0, 2, 2]]);
    }
}
