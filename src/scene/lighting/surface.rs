//! What a triangle, its material and its textures make of a point, on the host.

use glam::{IVec2, Mat3, UVec2, Vec2, Vec3, Vec4};

use super::physical::PhysicalPoint;
use crate::scene::{
    AlphaMode, BackFaces, ColorSpace, Filter, Material, Shading, SurfacePoint, Terms, TextureMap, UvSet,
    Vertex, Wrap, linear_from_srgb,
};

/// What a triangle's corners give a point between them, in world space.
#[derive(Default)]
pub(in crate::scene) struct Fragment {
    pub normal: Vec3,
    pub tangent: Vec4,
    pub uv: [Vec2; 2],
    pub color: Vec4,
    pub is_front: bool,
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
        let transmits = |it: PhysicalPoint| it.transmission > 0.0 && it.metallic < 1.0;
        self.opacity(material) >= Material::SOLID
            && !(material.is_glass() && transmits(self.physical(material, Vec3::ONE, ColorSpace::Display)))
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
        let physical = (material.is_physical && !material.unlit)
            .then(|| self.physical(material, tint.truncate(), space));
        let returns = Terms {
            ambient: material.ambient
                * physical
                    .filter(|_| material.finish.maps_gloss)
                    .map_or(tint.truncate(), |it| it.as_base_color())
                * physical.map_or(1.0, |it| it.occlusion * (it.metallic + it.scattered())),
            diffuse: material.diffuse * tint.truncate(),
            specular: material.specular
                * material.reflectance
                * self.sample(&material.specular_texture, space).truncate(),
        };
        let emissive = material.emissive * self.sample(&material.emissive_texture, space).truncate();
        (opacity > 0.0).then(|| SurfacePoint {
            position,
            normal: self.tilted_normal(material, &material.normal_texture, material.normal_scale),
            returns: if material.unlit { Terms::default() } else { returns },
            emissive: if material.unlit { emissive + returns.diffuse } else { emissive },
            shininess: material.shininess,
            opacity,
            physical,
            shading: if material.is_physical { Shading::Physical } else { Shading::Phong },
            color_space: space,
        })
    }

    fn physical(&self, material: &Material, tint: Vec3, space: ColorSpace) -> PhysicalPoint {
        let (finish, maps, roughness) =
            (&material.finish, &material.finish.maps, material.physical_roughness());
        let (color, data) =
            (|map| self.sample(map, space).truncate(), |map| self.sample(map, ColorSpace::Display));
        let (rough, strength) =
            (data(&maps.roughness), finish.specular_strength * data(&maps.specular_strength).w);
        PhysicalPoint {
            base: material.base_color() * tint,
            metallic: material.metallic * data(&maps.metallic).z,
            roughness: if finish.maps_gloss {
                1.0 - (1.0 - roughness) * rough.w
            } else {
                roughness * rough.y
            },
            dielectric: (
                (finish.dielectric() * color(&material.specular_texture)).min(Vec3::ONE) * strength,
                strength,
            ),
            coat: finish.clearcoat * data(&maps.clearcoat).x,
            coat_roughness: finish.clearcoat_roughness * data(&maps.clearcoat_roughness).y,
            coat_normal: self.tilted_normal(material, &maps.clearcoat_normal, finish.clearcoat_normal_scale),
            sheen: finish.sheen * color(&maps.sheen),
            sheen_roughness: finish.sheen_roughness * data(&maps.sheen_roughness).w,
            transmission: finish.transmission * data(&maps.transmission).x,
            occlusion: 1.0 + finish.occlusion_strength * (data(&maps.occlusion).x - 1.0),
        }
    }

    fn tilted_normal(&self, material: &Material, map: &Option<TextureMap>, scale: f32) -> Vec3 {
        let mut normal = self.normal.normalize_or_zero();
        if let Some(map) = map {
            let tilt = map.sample(self.uv, ColorSpace::Display) * 2.0 - 1.0;
            let bitangent = normal.cross(self.tangent.truncate()) * self.tangent.w;
            let along = (tilt.x * self.tangent.truncate() + tilt.y * bitangent) * scale;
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
    pub(super) fn sample(&self, uv: [Vec2; 2], space: ColorSpace) -> Vec4 {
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

    #[test]
    fn texels_wrap_as_vulkan_has_it() {
        let wrapped = |wrap: Wrap| [-1, 3, 4].map(|texel| wrap.apply(texel, 3));
        assert_eq!([Wrap::Repeat, Wrap::Mirror, Wrap::Clamp].map(wrapped), [[2, 0, 1], [0, 2, 1], [0, 2, 2]]);
    }
}
