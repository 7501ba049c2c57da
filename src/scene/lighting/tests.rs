//! Lights with a size, units and luminaires against closed forms.

use std::f32::consts::{FRAC_1_SQRT_2, PI};
use std::sync::Arc;

use glam::{UVec2, Vec2, Vec3};

use crate::scene::*;

const FLOOR: SurfacePoint = SurfacePoint {
    position: Vec3::ZERO,
    normal: Vec3::Y,
    returns: Terms { ambient: Vec3::ZERO, diffuse: Vec3::ONE, specular: Vec3::ONE },
    emissive: Vec3::ZERO,
    shininess: 32.0,
    opacity: 1.0,
    physical: None,
    shading: Shading::Phong,
    color_space: ColorSpace::Linear,
};

#[track_caller]
fn assert_near(found: f32, expected: f32, share: f32) {
    assert!((found - expected).abs() <= share * expected.abs(), "{found} is not {expected}");
}

fn candela(value: f32, light: Light) -> Light {
    Light { strength: Some(Strength::Candela(value)), ..light }
}

fn panel(shape: AreaShape, size: Vec2, position: Vec3) -> Light {
    Light { shape, size, ..Light::area(position, Vec3::NEG_Y) }
}

/// 100 cd straight down. At 90° from there it is 80, 40, 20 and 0 cd towards horizontal 0°, 90°, 180° and 270°.
fn lopsided() -> Arc<Profile> {
    let candela = vec![100.0, 80.0, 100.0, 40.0, 100.0, 20.0, 100.0, 0.0];
    let web = Web::new(Goniometer::C, &[0.0, 90.0], &[0.0, 90.0, 180.0, 270.0], candela).unwrap();
    Profile::new(ProfileSource::File("lopsided.ies".into()), web).into()
}

#[test]
fn a_ball_or_sun_above_the_horizon_gives_the_lux_of_a_point() {
    for radius in [0.0, 0.001, 0.5, 3.9] {
        let ball = candela(100.0, Light { radius, ..Light::point(Vec3::new(3.0, 4.0, 0.0)) });
        assert_near(FLOOR.lux_from(&ball), 100.0 * 0.8 / 25.0, 2e-3);
        assert_near(FLOOR.lit_by(&ball, Vec3::Y).unwrap().diffuse.y, 3.2 / PI, 2e-3);
    }
    let sun = Light { angular_radius: Degrees(20.0), ..Light::directional(Vec3::new(0.6, -0.8, 0.0)) };
    assert_near(FLOOR.lux_from(&Light { strength: Some(Strength::Lux(500.0)), ..sun }), 400.0, 2e-3);
}

#[test]
fn a_sun_on_the_horizon_still_lights_the_ground() {
    let alpha = 30_f32.to_radians();
    let sun = Light { angular_radius: Degrees(30.0), ..Light::directional(Vec3::X) };
    assert_near(FLOOR.lux_from(&sun), (alpha - alpha.sin() * alpha.cos()) / alpha.sin().powi(2), 3e-3);
}

#[test]
fn a_rectangle_gives_the_lux_of_its_form_factor_from_near_and_far() {
    // From below one corner of a parallel rectangle; it is odd in each side.
    let corner = |a: f64, b: f64, h: f64| {
        let half = |a: f64, b: f64| a / a.hypot(h) * (b / a.hypot(h)).atan();
        (half(a, b) + half(b, a)) / 2.0
    };
    for (x, h, z) in
        [(0.0, 1.0, 0.0), (0.3, 0.001, 0.2), (3.0, 0.2, 0.1), (0.2, 0.05, 1.5), (20.0, 90.0, 5.0)]
    {
        let light = candela(2.0, panel(AreaShape::Rectangle, Vec2::new(2.0, 1.0), Vec3::new(x, h, z)));
        let [x, h, z] = [x, h, z].map(f64::from);
        let strip = |a: f64| corner(a, z + 0.5, h) - corner(a, z - 0.5, h);
        assert_near(FLOOR.lux_from(&light), (strip(x + 1.0) - strip(x - 1.0)) as f32, 5e-3);
    }
    assert_eq!(FLOOR.lux_from(&Light::area(Vec3::Y, Vec3::Y)), 0.0);
}

#[test]
fn an_area_lights_ambient_term_fades_as_its_light_does_from_afar() {
    let floor = SurfacePoint { returns: Terms { ambient: Vec3::ONE, ..FLOOR.returns }, ..FLOOR };
    let light = |direction| Light { ambient: Vec3::ONE, ..Light::area(Vec3::new(3.0, 4.0, 0.0), direction) };
    assert_near(floor.lit_by(&light(Vec3::NEG_Y), Vec3::Y).unwrap().ambient.x, 0.8 / 25.0, 1e-5);
    assert_eq!(floor.lit_by(&light(Vec3::Y), Vec3::Y), None);
}

#[test]
fn a_disc_gives_the_lux_of_its_form_factor_on_and_off_its_axis() {
    for (aside, h) in [(0.0_f32, 1.0_f32), (0.0, 0.01), (0.9, 0.3), (2.5, 0.7)] {
        let light =
            candela(PI, panel(AreaShape::Disc, Vec2::splat(2.0), Vec3::new(0.6 * aside, h, 0.8 * aside)));
        let sum = h * h + aside * aside + 1.0;
        let factor = (1.0 - (sum - 2.0) / (sum * sum - 4.0 * aside * aside).sqrt()) / 2.0;
        assert_near(FLOOR.lux_from(&light), PI * factor, 5e-3);
    }
}

#[test]
fn a_highlight_of_any_sharpness_has_its_whole_lobe_inside_a_large_panel() {
    let light = panel(AreaShape::Rectangle, Vec2::splat(40.0), Vec3::new(3.0, 1.0, 0.0));
    for shininess in [20.0, 1000.0, 100_000.0] {
        let terms = SurfacePoint { shininess, ..FLOOR }.lit_by(&light, Vec3::new(0.28, 0.96, 0.0)).unwrap();
        assert_near(terms.specular.x, 2.0 * PI / (shininess + 1.0) / 1600.0, 0.015);
    }
}

#[test]
fn a_profile_is_turned_as_the_light_is_and_brings_its_candela() {
    let light = Light::luminaire(Vec3::Y, Vec3::NEG_Y, lopsided());
    let candela_towards =
        |light: &Light, position| SurfacePoint { position, ..FLOOR }.lux_from(light) * 2.0 / FRAC_1_SQRT_2;
    for (position, expected) in [(Vec3::X, 90.0), (Vec3::NEG_Z, 70.0), (Vec3::NEG_X, 60.0), (Vec3::Z, 50.0)] {
        assert_near(candela_towards(&light, position), expected, 1e-4);
    }
    assert_near(candela_towards(&light, Vec3::new(1.0, 0.0, 1.0).normalize()), 70.0, 1e-4);
    // Right-handed about a direction that points down, X turns to Z.
    assert_near(candela_towards(&Light { roll: Degrees(90.0), ..light }, Vec3::Z), 90.0, 1e-4);
}

#[test]
fn a_slide_has_its_right_along_across_and_just_holds_the_cone() {
    let quarters = [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255], [188; 4]];
    let texture = Some(Arc::new(Texture::from_rgba(UVec2::splat(2), quarters.concat()).unwrap().into()));
    let spot = Light { texture, ..Light::spot(Vec3::ZERO, Vec3::NEG_Z) };
    let at = |x, y| spot.slide_at(Vec3::new(x, y, -2.0), ColorSpace::Linear);
    assert!(at(-1.0, 1.0).abs_diff_eq(Vec3::X, 1e-5) && at(1.2, 1.2).abs_diff_eq(Vec3::Y, 1e-5));
    assert!(at(0.5, 1.0).abs_diff_eq(Vec3::new(0.25, 0.75, 0.0), 1e-5));
    assert!(at(1.0, -1.0).abs_diff_eq(Vec3::splat(0.503), 1e-3));
}

#[test]
fn lumens_are_what_arrives_on_a_sphere_around_the_light() {
    let spot =
        Light { inner_angle: Degrees(20.0), outer_angle: Degrees(70.0), ..Light::spot(Vec3::ZERO, Vec3::X) };
    let wide = Light { outer_angle: Degrees(150.0), ..spot.clone() };
    let hard = Light { inner_angle: Degrees(70.0), ..spot.clone() };
    let lights = [Light::point(Vec3::ZERO), spot, wide, hard, Light::area(Vec3::ZERO, Vec3::X)];
    for (light, profile) in lights.iter().flat_map(|it| [(it, None), (it, Some(lopsided()))]) {
        for shading in [Shading::Phong, Shading::Physical] {
            let light =
                Light { strength: Some(Strength::Lumens(800.0)), profile: profile.clone(), ..light.clone() };
            let patch = |index: u32| {
                let (y, angle) = ((index as f32 + 0.5) / 2000.0 - 1.0, 2.399_963 * index as f32);
                let out = (Vec2::from_angle(angle) * (1.0 - y * y).sqrt()).extend(y);
                SurfacePoint { position: 100.0 * out, normal: -out, shading, ..FLOOR }.lux_from(&light)
            };
            assert_near((0..4000).map(patch).sum::<f32>() * 4.0 * PI * 1e4 / 4000.0, 800.0, 5e-3);
        }
    }
}

#[test]
fn kelvin_has_the_chromaticity_of_the_planckian_locus_and_luminance_one() {
    // Illuminant A, and CIE 1931 chromaticities of black bodies.
    for (kelvin, x, y) in [(2856.0, 0.4476, 0.4074), (6500.0, 0.3135, 0.3237), (20_000.0, 0.2565, 0.2577)] {
        let rgb = Light { kelvin: Some(kelvin), ..Light::point(Vec3::ZERO) }.emitted(Shading::Phong);
        let rows = [[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]];
        let xyz = Vec3::from(rows.map(|row| rgb.dot(row.into())));
        assert!((xyz.truncate() / xyz.element_sum()).abs_diff_eq(Vec2::new(x, y), 1e-3), "{kelvin}: {xyz}");
        assert_near(xyz.y, 1.0, 1e-5);
    }
    assert!(Light { kelvin: Some(1000.0), ..Light::point(Vec3::ZERO) }.tint().min_element() == 0.0);
}

#[test]
fn a_straight_edge_hides_its_share_of_each_shape() {
    // A roof at height 1 covers x > 0, and the lights lie on a ceiling at height 2.
    let plane = |x, y| Object {
        position: Vec3::new(x, y, 0.0),
        scale: Vec3::splat(20.0),
        ..Object::new(Model::plane())
    };
    let seen = |light: &Light, has_ceiling: bool| {
        let mut scene = Scene { objects: vec![plane(0.0, 0.0), plane(10.0, 1.0)], ..Scene::default() };
        scene.objects.extend(has_ceiling.then(|| plane(0.0, 2.0)));
        let hit =
            scene.cast(Ray { origin: Vec3::Y * 0.5, direction: Vec3::NEG_Y, near: 0.0, far: 9.0 }).unwrap();
        let (casters, all) = (Casters::of(&scene), hit.surface.lit_by(light, Vec3::Y).unwrap());
        let share = casters.share_seen(&hit, light);
        assert!(
            (casters.lit_by(&hit, light, Vec3::Y).unwrap().diffuse.x / all.diffuse.x - share).abs() < 0.02
        );
        assert_eq!(
            casters.partial_blocker(&hit, light).map(|it| it.piece.object),
            (share < 1.0).then_some(1)
        );
        share
    };
    let ball = Light { radius: 0.5, ..Light::point(Vec3::Y * 2.0) };
    assert_near(seen(&ball, false), 0.5, 0.02);
    assert_near(
        seen(&Light { angular_radius: Degrees(5.0), ..Light::directional(Vec3::NEG_Y) }, false),
        0.5,
        0.02,
    );
    assert_eq!(seen(&Light { casts_shadows: false, ..ball }, false), 1.0);
    let small = |x| panel(AreaShape::Rectangle, Vec2::splat(0.4), Vec3::new(x, 2.0, 0.0));
    assert_near(seen(&small(-0.1), true), 0.748, 0.015);
    assert_eq!([-0.3, 0.3].map(|x| seen(&small(x), true)), [1.0, 0.0]);
    assert_eq!([-0.3, 0.3].map(|x| seen(&Light::point(Vec3::new(x, 2.0, 0.0)), true)), [1.0, 0.0]);
}
