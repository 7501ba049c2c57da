//! A lightcut is made before any material is known, so it allows for the most demanding. These are the extremes that
//! `bsdf_bound` in `bsdf.glsl` takes.

use glam::{Vec2, Vec3};

use crate::render::shaders::Highlights;
use crate::scene::microfacets::alpha_of;
use crate::scene::{Material, RenderSettings, TextureMap};

/// An empty range, as the least and the most.
const NO_RANGE: Vec2 = Vec2::new(f32::INFINITY, f32::NEG_INFINITY);
const COAT_F0: f32 = 0.04;

/// The most that any material returns of each term, times the exposure.
pub(super) struct BsdfBounds {
    pub ambient: f32,
    pub diffuse: f32,
    pub highlights: Highlights,
}

impl BsdfBounds {
    pub fn of(materials: &[Material], settings: &RenderSettings) -> Self {
        let lit = || materials.iter().filter(|material| !material.unlit);
        let most = |value: fn(&Material) -> Vec3| lit().map(|it| value(it).max_element()).fold(0.0, f32::max);
        let diffuse = most(|it| it.diffuse);

        let mut all =
            Highlights { shininesses: NO_RANGE, sheen_roughnesses: NO_RANGE, ..Highlights::default() };
        let mut least_diffuse_per_highlight = f32::INFINITY;
        for material in lit().filter(|it| it.specular * it.reflectance != Vec3::ZERO) {
            let own = if material.is_physical { physical(material) } else { phong(material) };
            let ratio = darkest_diffuse(material, settings) / (own.f0 + own.sheen).max(COAT_F0 * own.f90);
            least_diffuse_per_highlight = least_diffuse_per_highlight.min(ratio);
            all = Highlights {
                shininesses: widened(all.shininesses, own.shininesses),
                sheen_roughnesses: widened(all.sheen_roughnesses, own.sheen_roughnesses),
                f0: all.f0.max(own.f0),
                f90: all.f90.max(own.f90),
                sheen: all.sheen.max(own.sheen),
                darkest: 0.0,
            };
        }
        let (exposure, or_any) =
            (settings.exposure, |range| if range == NO_RANGE { Vec2::ONE } else { range });
        let highlights = Highlights {
            shininesses: or_any(all.shininesses),
            sheen_roughnesses: or_any(all.sheen_roughnesses),
            f0: exposure * all.f0,
            f90: exposure * all.f90,
            sheen: exposure * all.sheen,
            // `min` drops the NaN of a scene with no highlights or no diffuse colour.
            darkest: (least_diffuse_per_highlight * (all.f0 + all.sheen).max(COAT_F0 * all.f90) / diffuse)
                .min(1.0),
        };
        Self { ambient: exposure * most(|it| it.ambient), diffuse: exposure * diffuse, highlights }
    }
}

fn widened(range: Vec2, by: Vec2) -> Vec2 {
    Vec2::new(range.x.min(by.x), range.y.max(by.y))
}

fn phong(material: &Material) -> Highlights {
    let f0 = (material.specular * material.reflectance).max_element();
    let shininesses = Vec2::splat(material.shininess);
    Highlights { shininesses, sheen_roughnesses: NO_RANGE, f0, f90: f0, ..Highlights::default() }
}

fn physical(material: &Material) -> Highlights {
    let (finish, maps) = (&material.finish, &material.finish.maps);
    // A map can take a roughness down to 0, and a gloss map up to 1.
    let range = |value: f32, map: &Option<TextureMap>, end: f32| {
        widened(Vec2::splat(value), Vec2::splat(map.as_ref().map_or(value, |_| end)))
    };
    let mut roughnesses = range(material.physical_roughness(), &maps.roughness, finish.maps_gloss.into());
    if finish.clearcoat > 0.0 {
        roughnesses = widened(roughnesses, range(finish.clearcoat_roughness, &maps.clearcoat_roughness, 0.0));
    }
    let sheen = finish.sheen.max_element();
    let f0 = finish.dielectric().min(Vec3::ONE).max(material.base_color() * material.metallic).max_element();
    Highlights {
        shininesses: Vec2::new(roughnesses.y, roughnesses.x).map(|it| alpha_of(it).powi(-2)),
        sheen_roughnesses: if sheen > 0.0 {
            range(finish.sheen_roughness, &maps.sheen_roughness, 0.0)
        } else {
            NO_RANGE
        },
        f0: f0 + COAT_F0 * finish.clearcoat,
        f90: f0.max(1.0),
        sheen,
        darkest: 0.0,
    }
}

/// A highlight's error shows more on a darker surface, where the display's curve is steeper.
fn darkest_diffuse(material: &Material, settings: &RenderSettings) -> f32 {
    let scattered = match material.is_physical {
        true => (1.0 - material.metallic) * (1.0 - material.finish.transmission),
        false => 1.0,
    };
    let mapped = material
        .texture
        .as_ref()
        .map_or(1.0, |map| settings.color_space.decode(Vec3::splat(dark_texel(map))).x);
    material.diffuse.min_element() * scattered * mapped
}

/// The darkest channel of a texel that about a tenth of the texture is darker than.
fn dark_texel(map: &TextureMap) -> f32 {
    const TAKEN: usize = 251;
    let texels = map.texture.pixels.as_raw().as_chunks::<4>().0;
    let taken = (0..TAKEN).map(|index| texels[index * texels.len() / TAKEN]);
    let mut darkest = Vec::from_iter(taken.map(|[red, green, blue, _]| red.min(green).min(blue)));
    f32::from(*darkest.select_nth_unstable(TAKEN / 10).1) / 255.0
}
