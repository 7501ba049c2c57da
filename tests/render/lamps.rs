//! Lights that are `visible`.

use std::f32::consts::PI;
use std::sync::Arc;

use glowworm::{
    AreaShape, Background, Camera, Degrees, FrameOptions, Light, Material, Model, Msaa, Object, Scene,
    Seconds, Shading, Swarm, Vec2, Vec3, Vec4,
};

use crate::support::{Validated, plain, with};

const SIDE: u32 = 64;
/// How much either camera sees from bottom to top, at a depth of 10.
const HEIGHT: f32 = 8.0;
const PIXEL: f32 = HEIGHT / SIDE as f32;

/// From the origin along -Z.
fn view_of(lights: impl IntoIterator<Item = Light>, is_orthographic: bool) -> Scene {
    let camera = with(Camera::new(Vec3::ZERO, Vec3::NEG_Z), |it| {
        (it.fov, it.height) = (Degrees(2.0 * 0.4_f32.atan().to_degrees()), is_orthographic.then_some(HEIGHT))
    });
    let lights = lights.into_iter().map(|light| with(light, |it| it.visible = true)).collect();
    with(Scene::default(), |it| (it.camera, it.lights) = (Some(camera), lights))
}

fn pixels(renderer: &mut Validated, scene: &Scene, options: &FrameOptions) -> Vec<Vec4> {
    let picture = renderer.renderer().render_linear(scene, options, Background::Transparent).unwrap();
    picture.pixels().iter().copied().map(Vec4::from).collect()
}

/// Each pixel's light times its solid angle; for an orthographic camera, times its area.
fn energy(renderer: &mut Validated, scene: &Scene, options: &FrameOptions) -> Vec3 {
    let weight = |index: u32| {
        let place = (Vec2::new((index % SIDE) as f32, (index / SIDE) as f32) + 0.5) * PIXEL - HEIGHT / 2.0;
        let solid_angle = 10.0 / place.extend(10.0).length().powi(3);
        PIXEL * PIXEL * if scene.camera.unwrap().height.is_some() { 1.0 } else { solid_angle }
    };
    (0..).zip(pixels(renderer, scene, options)).map(|(index, it)| it.truncate() * weight(index)).sum()
}

fn with_msaa() -> FrameOptions {
    with(plain(SIDE, SIDE), |it| it.msaa = Msaa::X4)
}

#[track_caller]
fn assert_within(actual: f32, expected: f32, share: f32, what: impl std::fmt::Debug) {
    assert!((actual / expected - 1.0).abs() <= share, "{actual} is not {expected}: {what:?}");
}

/// A lamp gives the eye its candela over the squared distance, which is far more than a 16-bit float holds here.
#[test]
fn a_lamp_has_its_energy_at_any_size_and_any_place_within_a_pixel() {
    let (mut renderer, mut random) = (Validated::new(), fastrand::Rng::with_seed(1));
    for case in 0..240 {
        let size = [0.0, 0.1, 0.3, 0.4, 0.5, 0.8, 1.5, 3.0, 5.9, 7.0][case % 10] * PIXEL;
        let position = Vec3::new(4.0 * random.f32() - 2.0, 4.0 * random.f32() - 2.0, -10.0);
        let facing = Vec3::new(4.0 * random.f32() - 2.0, 2.0 * random.f32() - 1.0, 1.0).normalize();
        let (shape, is_orthographic) = (case / 10 % 4, case / 40 % 2 == 1 && case / 10 % 4 != 3);
        let area = with(Light::area(position, facing), |it| {
            (it.size, it.roll) =
                (Vec2::new(2.0, 0.1 + 2.0 * random.f32()) * size.max(1e-4), Degrees(case as f32))
        });
        let (to_eye, squared) =
            if is_orthographic { (Vec3::Z, 1.0) } else { (-position.normalize(), position.length_squared()) };
        let (light, expected) = match shape {
            0 => (with(Light::point(position), |it| it.radius = size), 1.0 / squared),
            1 => (area, facing.dot(to_eye) / squared),
            2 => (with(area, |it| it.shape = AreaShape::Disc), facing.dot(to_eye) / squared),
            _ => (with(Light::directional(to_eye), |it| it.angular_radius = Degrees(5.7 * size)), 1.0),
        };
        let scene = view_of([with(light, |it| it.intensity = 1e4)], is_orthographic);
        let options = if case < 120 { plain(SIDE, SIDE) } else { with_msaa() };
        let found = energy(&mut renderer, &scene, &options).y;
        assert_within(found, PI * 1e4 * expected, 0.015, (case, &scene.lights[0]));
    }
}

#[test]
fn with_msaa_a_bright_point_is_as_white_as_without() {
    let (mut renderer, scene) = (Validated::new(), view_of([Light::point(Vec3::NEG_Z * 10.0)], false));
    let picture = renderer.render(&scene, &with_msaa());
    assert_eq!(picture.pixels().iter().filter(|it| **it == [255; 3]).count(), 4);
    assert!(picture == renderer.render(&scene, &plain(SIDE, SIDE)));
}

#[test]
fn a_large_lamp_has_its_outline_and_its_radiance_even_where_it_reaches_behind_the_camera() {
    let mut renderer = Validated::new();
    let ball = with(Light::point(Vec3::new(2.5, 0.0, -1.5)), |it| it.radius = 2.0);
    let ceiling =
        with(Light::area(Vec3::new(0.0, 1.0, -1.0), Vec3::NEG_Y), |it| it.size = Vec2::new(2.0, 14.0));
    let disc = with(ceiling.clone(), |it| it.shape = AreaShape::Disc);
    let on_ceiling =
        |ray: Vec3| (ray / ray.y.max(1e-6) - Vec3::new(0.0, 1.0, -1.0)) / Vec3::new(1.0, 1.0, 7.0);
    type Outline<'a> = &'a dyn Fn(Vec3) -> bool;
    let cases: [(Light, f32, Outline); 3] = [
        (ball, 0.25, &|ray| Vec3::new(2.5, 0.0, -1.5).reject_from(ray).length() < 2.0),
        (ceiling, PI / 28.0, &|ray| on_ceiling(ray).abs().max_element() < 1.0),
        (disc, 1.0 / 7.0, &|ray| on_ceiling(ray).length() < 1.0),
    ];
    for (light, radiance, is_met) in cases {
        let mut covered = 0.0;
        for (index, pixel) in (0..).zip(pixels(&mut renderer, &view_of([light], false), &with_msaa())) {
            let place = |step: u32| {
                let at =
                    Vec2::new((index % SIDE * 8 + step % 8) as f32, (index / SIDE * 8 + step / 8) as f32);
                (((at + 0.5) / 8.0 * PIXEL - HEIGHT / 2.0) * Vec2::new(1.0, -1.0)).extend(-10.0)
            };
            let share = (0..64).filter(|&step| is_met(place(step))).count() as f32 / 64.0;
            assert!(
                (pixel.x / radiance - share).abs() < 0.15,
                "{radiance}, pixel {index}: {pixel} for {share}"
            );
            covered += share;
        }
        assert!(covered > 200.0, "{covered}");
    }
}

#[test]
fn a_lamp_shows_only_as_it_shines_towards_the_eye() {
    let (mut renderer, position) = (Validated::new(), Vec3::NEG_Z * 10.0);
    let turned = |degrees: f32| Vec3::new(degrees.to_radians().sin(), 0.0, degrees.to_radians().cos());
    let spot = |degrees| {
        with(Light::spot(position, turned(degrees)), |it| {
            (it.outer_angle, it.range) = (Degrees(60.0), Some(1.0))
        })
    };
    let red = glowworm::Texture::from_rgba(glowworm::UVec2::ONE, vec![255, 0, 0, 255]).unwrap();
    let cone = (40_f32.to_radians().cos() - 0.5) / 0.5;
    for (light, expected) in [
        (spot(40.0), Vec3::splat(cone)),
        (with(spot(40.0), |it| it.texture = Some(Arc::new(red.into()))), Vec3::X * cone),
        (spot(70.0), Vec3::ZERO),
        (Light::area(position, turned(100.0)), Vec3::ZERO),
        (Light::point(-position), Vec3::ZERO),
        (with(Light::point(position), |it| it.enabled = false), Vec3::ZERO),
    ] {
        let mut scene = view_of([light], false);
        scene.lights.push(Light::point(position));
        let found = energy(&mut renderer, &scene, &plain(SIDE, SIDE)) * 100.0 / PI;
        assert!(found.abs_diff_eq(expected, 0.005), "{found} for {:?}", scene.lights[0]);
    }
}

/// Black, and facing the camera.
fn add_pane(scene: &mut Scene, depth: f32, change: impl FnOnce(&mut Material)) {
    let name = format!("pane {}", scene.materials.len());
    let black = with(Material::new(&name), |it| it.diffuse = Vec3::ZERO);
    scene.materials.push(with(black, change));
    scene.objects.push(with(Object::new(Model::plane()), |it| {
        (it.material, it.position, it.scale) = (Some(name), Vec3::NEG_Z * depth, Vec3::splat(40.0));
        it.rotation = Vec3::X * 90.0;
    }));
}

#[test]
fn a_lamp_is_dimmed_by_the_surfaces_in_front_of_it_and_by_no_others() {
    let mut renderer = Validated::new();
    for (radius, options) in [(0.0, plain(SIDE, SIDE)), (0.3, with_msaa())] {
        for (depth, expected) in [(3.0, 1.0), (5.0, 0.5), (7.0, 0.5 * 0.25), (9.0, 0.0)] {
            let mut scene = view_of([with(Light::point(Vec3::NEG_Z * depth), |it| it.radius = radius)], true);
            add_pane(&mut scene, 4.0, |it| it.opacity = 0.5);
            add_pane(&mut scene, 6.0, |it| it.opacity = 0.75);
            add_pane(&mut scene, 8.0, |_| {});
            let found = energy(&mut renderer, &scene, &options).x / PI;
            assert!((found - expected).abs() < 0.005, "{found} at {depth}, with a radius of {radius}");
        }
    }

    // Glass that reflects nothing tints by its colour.
    let mut scene = view_of([Light::point(Vec3::NEG_Z * 9.0)], true);
    scene.render.shading = Shading::Physical;
    let tint = Vec3::new(0.9, 0.5, 0.1);
    add_pane(&mut scene, 4.0, |it| {
        (it.diffuse, it.finish.transmission, it.finish.specular_strength) = (tint, 1.0, 0.0)
    });
    let found = energy(&mut renderer, &scene, &plain(SIDE, SIDE)) / PI;
    assert!(found.abs_diff_eq(tint, 0.005), "{found}");
}

#[test]
fn a_panel_that_is_set_into_a_ceiling_shows() {
    let panel = with(Light::area(Vec3::new(0.0, 1.5, -8.0), Vec3::NEG_Y), |it| it.size = Vec2::new(3.0, 6.0));
    let (mut renderer, mut scene) = (Validated::new(), view_of([panel], false));
    let alone = energy(&mut renderer, &scene, &with_msaa()).x;
    add_pane(&mut scene, 8.0, |_| {});
    (scene.objects[0].position.y, scene.objects[0].rotation) = (1.5, Vec3::ZERO);
    assert_within(energy(&mut renderer, &scene, &with_msaa()).x, alone, 0.03, "in a ceiling");
}

#[test]
fn a_swarm_keeps_its_energy_with_samples_and_bloom_and_has_alpha_only_where_it_shows() {
    let mut swarm = Swarm::new(8000, Vec3::new(-1.5, -1.5, -20.0), Vec3::new(1.5, 1.5, -5.0));
    (swarm.visible, swarm.radius, swarm.range, swarm.colors) = (true, 0.04, Some(0.5), vec![Vec3::ONE]);
    let (mut renderer, mut scene) = (Validated::new(), view_of([], true));
    let hidden = with(swarm.clone(), |it| (it.visible, it.seed) = (false, 7));
    scene.swarms = vec![hidden, swarm];
    for (samples, bloom) in [(1, 0.0), (4, 0.0), (1, 0.3)] {
        (scene.render.samples, scene.render.bloom) = (samples, bloom);
        let options = with(with_msaa(), |it| it.time = Seconds(samples.into()));
        assert_within(energy(&mut renderer, &scene, &options).z, PI * 8000.0, 0.005, (samples, bloom));
        let all = pixels(&mut renderer, &scene, &options);
        let [beside, middle] = [12, SIDE / 2].map(|x| all[(SIDE * SIDE / 2 + x) as usize]);
        let is_right = (beside.x > 0.0) == (bloom > 0.0) && beside.w == beside.x.min(1.0) && middle.w > 0.9;
        assert!(is_right, "{beside} {middle}");
    }
}
