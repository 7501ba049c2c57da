use std::sync::Arc;

use glam::{Affine3A, UVec3, Vec2, Vec3};

use super::*;
use crate::scene::*;

fn ray(origin: Vec3, direction: Vec3) -> Ray {
    Ray { origin, direction, near: 0.0, far: f32::INFINITY }
}

fn scene_of(object: Object) -> Scene {
    Scene { objects: vec![object], ..Scene::default() }
}

/// A model of its own, so that no other test builds its tree.
fn model_of(vertices: Vec<Vertex>, triangles: Vec<[u32; 3]>) -> Arc<Model> {
    let mesh = Arc::new(Mesh::new("mesh".into(), vertices, triangles).unwrap());
    let parts = vec![Part::new(mesh, 0, Affine3A::IDENTITY)];
    Arc::new(Model::new(ModelSource::Shape(Shape::Cube), parts, vec![Material::new("own")]))
}

#[test]
fn the_nearest_copy_is_met_with_an_outward_normal_even_when_mirrored() {
    let scene = scene_of(Object {
        scale: Vec3::new(-2.0, 1.0, 1.0),
        grid: Some(Grid { count: UVec3::new(3, 1, 1), step: Vec3::X * 5.0 }),
        ..Object::new(Model::cube())
    });
    let hit = scene.cast(ray(Vec3::new(20.0, 0.1, 0.2), Vec3::NEG_X)).unwrap();
    assert!((hit.t - 9.0).abs() < 1e-5 && hit.surface.normal.abs_diff_eq(Vec3::X, 1e-6), "{hit:?}");
    assert_eq!(hit.piece.copy, UVec3::X * 2);
    let beyond = scene.cast(Ray { near: 12.0, ..ray(Vec3::new(20.0, 0.1, 0.2), Vec3::NEG_X) }).unwrap();
    assert!((beyond.t - 14.0).abs() < 1e-5);
    assert_eq!(scene.cast(ray(Vec3::new(20.0, 0.6, 0.0), Vec3::NEG_X)), None);
}

#[test]
fn a_plane_of_no_height_is_met_on_its_diagonal() {
    let scene = scene_of(Object { scale: Vec3::new(9.0, 0.0, 9.0), ..Object::new(Model::plane()) });
    let hit = scene.cast(ray(Vec3::Y * 3.0, Vec3::NEG_Y)).unwrap();
    assert!((hit.t - 3.0).abs() < 1e-6 && hit.surface.normal.abs_diff_eq(Vec3::Y, 1e-6));
    assert!(Casters::of(&scene).first_along(ray(Vec3::Y * 3.0, Vec3::NEG_Y)).is_some());
}

#[test]
fn a_hidden_back_face_lets_sight_through_but_not_light() {
    let mut scene = scene_of(Object { material: Some("m".into()), ..Object::new(Model::plane()) });
    scene.materials.push(Material { back_faces: BackFaces::Hidden, ..Material::new("m") });
    assert!(scene.cast(ray(Vec3::Y, Vec3::NEG_Y)).is_some());
    assert_eq!(scene.cast(ray(Vec3::NEG_Y, Vec3::Y)), None);
    assert!(Casters::of(&scene).first_along(ray(Vec3::NEG_Y, Vec3::Y)).is_some_and(|it| !it.is_front));
}

#[test]
fn the_trees_find_what_trying_every_triangle_of_every_copy_finds() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut vector = || Vec3::from([0; 3].map(|_| random.f32() * 2.0 - 1.0));
    for flatness in [1.0, -0.01, 0.0] {
        let centers: Vec<_> = (0..100).map(|_| vector()).collect();
        let corners = centers.iter().flat_map(|&center| [center; 3]).map(|center| center + vector() * 0.3);
        let vertices: Vec<_> = corners.map(|corner| Vertex::new(corner, Vec3::Y, Vec2::ZERO)).collect();
        let triangles: Vec<_> = (0..100).map(|i| [3 * i, 3 * i + 1, 3 * i + 2]).collect();
        let object = Object {
            scale: Vec3::new(1.5, flatness, 0.7),
            rotation: vector() * 180.0,
            grid: Some(Grid { count: UVec3::new(3, 2, 5), step: Vec3::new(1.0, -2.0, 0.5) }),
            ..Object::new(model_of(vertices.clone(), triangles.clone()))
        };
        let model = model_of(vertices, triangles);
        let single = |position| Object { position, grid: None, model: model.clone(), ..object.clone() };
        let plain = Scene { objects: object.copy_offsets().map(single).collect(), ..Scene::default() };
        let (casters, mut hits) = (Casters::of(&scene_of(object)), 0);
        for _ in 0..300 {
            let ray = ray(vector() * 3.0, vector());
            let (found, expected) = (casters.first_along(ray), plain.cast(ray));
            assert_eq!(found.is_some(), expected.is_some());
            if let Some((found, expected)) = found.zip(expected) {
                assert!(found.point.abs_diff_eq(expected.surface.position, 1e-5));
                hits += 1;
            }
        }
        assert!((30..270).contains(&hits) && !model.parts[0].mesh.has_bvh(), "{hits}");
    }
}

#[test]
fn no_ray_slips_through_a_corner_or_an_edge_of_a_cube() {
    for rotation in [Vec3::ZERO, Vec3::new(10.0, 45.0, 77.0)] {
        let object = Object { rotation, ..Object::new(Model::cube()) };
        let casters = Casters::of(&scene_of(object.clone()));
        for i in (0..125_u8).filter(|&i| i != 62) {
            let towards = Vec3::from([i % 5, i / 5 % 5, i / 25].map(f32::from)) - 2.0;
            let direction = object.transform().transform_vector3(towards);
            assert!(casters.first_along(ray(Vec3::ZERO, direction)).is_some(), "{towards}");
        }
    }
}

/// A floor, and a roof one above it.
fn roofed(change: impl FnOnce(&mut Object, &mut Material)) -> Scene {
    let mut roof = Object { position: Vec3::Y, material: Some("m".into()), ..Object::new(Model::plane()) };
    let mut material = Material::new("m");
    change(&mut roof, &mut material);
    Scene { objects: vec![Object::new(Model::plane()), roof], materials: vec![material], ..Scene::default() }
}

fn is_blocked(scene: &Scene, x: f32, light: &Light) -> bool {
    let (hit, casters) = (scene.cast(ray(Vec3::new(x, 0.5, 0.1), Vec3::NEG_Y)).unwrap(), Casters::of(scene));
    assert_eq!(
        casters.block(&hit, light),
        casters.blocker(&hit, light).is_some_and(|it| it.piece.object == 1)
    );
    casters.block(&hit, light)
}

#[test]
fn only_solid_casters_between_the_point_and_the_light_block_it() {
    let (sun, solid) = (Light::directional(Vec3::NEG_Y), roofed(|_, _| {}));
    let heights = [0.9, 1.0, 1.001].map(|y| is_blocked(&solid, 0.2, &Light::point(Vec3::Y * y)));
    assert_eq!(heights, [false, false, true]);
    assert!(is_blocked(&solid, 0.2, &sun));
    assert!(!is_blocked(&solid, 0.2, &Light { casts_shadows: false, ..sun.clone() }));
    assert!(!is_blocked(&roofed(|object, _| object.casts_shadows = false), 0.2, &sun));
    assert!(!is_blocked(&roofed(|_, material| material.casts_shadows = false), 0.2, &sun));
    let opacities = [0.999, 1.0].map(|to| is_blocked(&roofed(|_, it| it.opacity = to), 0.2, &sun));
    assert_eq!(opacities, [false, true]);
}

#[test]
fn alpha_decides_where_cut_outs_and_blended_surfaces_block() {
    let pixels = image::RgbaImage::from_fn(3, 1, |x, _| [255, 255, 255, [0, 254, 255][x as usize]].into());
    let mut map = TextureMap::new(Arc::new(Texture::new("alpha".into(), None, pixels)));
    map.sampling.filter = Filter::Nearest;
    for (mode, expected) in [
        (AlphaMode::Cutout(0.5), [false, true, true]),
        (AlphaMode::Blend, [false, false, true]),
        (AlphaMode::Ignored, [true; 3]),
    ] {
        let scene = roofed(|_, it| (it.alpha_mode, it.texture) = (mode, Some(map.clone())));
        assert_eq!(
            [-0.4, 0.0, 0.4].map(|x| is_blocked(&scene, x, &Light::directional(Vec3::NEG_Y))),
            expected
        );
    }
}

#[test]
fn a_smooth_ball_does_not_shadow_its_own_lit_side_at_any_size_or_place() {
    for (size, position) in [(1.0, Vec3::ZERO), (0.02, Vec3::ZERO), (1000.0, Vec3::splat(5000.0))] {
        let scene = scene_of(Object { position, scale: Vec3::splat(size), ..Object::new(Model::sphere()) });
        let (casters, sun) = (Casters::of(&scene), Light::directional(Vec3::new(-0.8, -0.6, 0.0)));
        let mut grazed = 0;
        for i in 0..10_000_u16 {
            let across = (Vec2::new(f32::from(i % 100), f32::from(i / 100)) / 100.0 - 0.5).extend(2.0);
            let Some(hit) = scene.cast(ray(position + across * size, Vec3::NEG_Z)) else { continue };
            let facing = -hit.surface.normal.dot(sun.direction);
            assert!(facing < 0.005 || !casters.block(&hit, &sun), "{size}: {across}, {facing}");
            assert!(facing > -0.3 || casters.block(&hit, &sun), "{size}: {across}, {facing}");
            grazed += usize::from((0.005..0.05).contains(&facing));
        }
        assert!(grazed > 100);
    }
}

/// A smooth ball of radius 1 with 8 sides and 4 rings, and then the same again at each of `shells`.
fn coarse_ball(shells: &[f32]) -> Arc<Model> {
    let direction = |i: u32| {
        let [around, down] = [i % 8, i / 8].map(|it| it as f32 * std::f32::consts::FRAC_PI_4);
        Vec3::new(around.cos() * down.sin(), down.cos(), around.sin() * down.sin())
    };
    let (mut vertices, mut triangles) = (Vec::new(), Vec::new());
    for (first, radius) in (0..).step_by(40).zip([1.0].iter().chain(shells)) {
        vertices.extend((0..40).map(direction).map(|it| Vertex::new(it * radius, it, Vec2::ZERO)));
        for (i, next) in (0..32).map(|i| (first + i, first + i / 8 * 8 + (i + 1) % 8)) {
            triangles.extend([[i, next, i + 8], [next, next + 8, i + 8]]);
        }
    }
    model_of(vertices, triangles)
}

#[test]
fn a_coarse_ball_is_lit_up_to_its_terminator_unless_a_shell_is_around_it_however_near() {
    let shell = |scale| Object { scale: Vec3::splat(scale), ..Object::new(coarse_ball(&[])) };
    let cases = [
        (vec![shell(1.0)], false),
        (vec![shell(1.0), shell(1.001)], true),
        (vec![Object::new(coarse_ball(&[1.001]))], true),
    ];
    let sun = Light::directional(Vec3::new(-0.8, -0.5, 0.2).normalize());
    for (objects, is_sealed) in cases {
        let scene = Scene { objects, ..Scene::default() };
        let (casters, mut behind_facets) = (Casters::of(&scene), 0);
        for i in 0..2500_u16 {
            let towards = (Vec2::new(f32::from(i % 50), f32::from(i / 50)) / 10.0 - 2.47).extend(1.0);
            let hit = scene.cast(ray(Vec3::ZERO, towards)).unwrap();
            if hit.surface.normal.dot(sun.direction) < -0.001 {
                assert_eq!(casters.block(&hit, &sun), is_sealed, "{towards}");
                behind_facets += usize::from(hit.start.face_normal.dot(sun.direction.as_dvec3()) > 0.0);
            }
        }
        assert!(behind_facets > 20, "{behind_facets}");
    }
}
