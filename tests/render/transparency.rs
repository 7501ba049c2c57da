//! Transparent triangles blend from far to near, whatever their order in their meshes.

use glam::{DQuat, DVec2, DVec3, DVec4};
use glowworm::{
    AlphaMode, Camera, ColorSpace, Degrees, Light, Material, MeshData, Model, Msaa, Object, Picture, Scene,
    Shading, Texture, UVec2, Vec2, Vec3, Vec4,
};

use crate::gltf_writer::square;
use crate::random::Random;
use crate::support::{Errors, Validated, assert_near, pixel, plain, with};

type Colored = ([Vec3; 3], Vec4);

/// Seen from (0, 0, 5), the picture spans from −5 to 5 where z is 0.
fn scene_of(meshes: &[&[Colored]], change: impl FnOnce(&mut Material)) -> Scene {
    let mut scene = Scene::default();
    scene.camera = Some(with(Camera::new(Vec3::Z * 5.0, Vec3::ZERO), |it| it.fov = Degrees(90.0)));
    scene.render.color_space = ColorSpace::Display;
    let blended = with(Material::new("m"), |it| {
        (it.diffuse, it.unlit, it.alpha_mode) = (Vec3::ONE, true, AlphaMode::Blend)
    });
    scene.materials.push(with(blended, change));
    for triangles in meshes {
        let indices = (0..triangles.len() as u32).map(|it| [3 * it, 3 * it + 1, 3 * it + 2]).collect();
        let mut mesh = MeshData::new(triangles.iter().flat_map(|it| it.0).collect(), indices);
        mesh.colors = triangles.iter().flat_map(|it| [it.1; 3]).collect();
        mesh.uvs = mesh.positions.iter().map(|it| it.truncate() * Vec2::new(0.1, -0.1) + 0.5).collect();
        mesh.normals = vec![Vec3::Z; mesh.positions.len()];
        scene
            .objects
            .push(with(Object::new(Model::from_mesh(&mesh).unwrap()), |it| it.material = Some("m".into())));
    }
    scene
}

fn sheet(center: Vec3, half: f32, color: Vec4) -> [Colored; 2] {
    let [a, b, c, d, e, f] = square(center, half);
    [([a, b, c], color), ([d, e, f], color)]
}

/// Blends what each pixel's ray meets, in double precision.
fn ray_cast(triangles: &[Colored], side: u32, is_orthographic: bool) -> Vec<[u8; 3]> {
    let shade = |at: u32| {
        let across = (DVec2::new((at % side).into(), (at / side).into()) + 0.5) / f64::from(side) * 2.0 - 1.0;
        let across = DVec3::new(across.x, -across.y, 0.0);
        let (origin, along) = if is_orthographic {
            ((across + DVec3::Z) * 5.0, -DVec3::Z)
        } else {
            (DVec3::Z * 5.0, across - DVec3::Z)
        };
        let hit = |(corners, color): &Colored| {
            let [a, b, c] = corners.map(|it| it.as_dvec3() - origin);
            let sides = DVec3::from([(a, b), (b, c), (c, a)].map(|(from, to)| from.cross(to).dot(along)));
            let depth = a.cross(b).dot(c) / sides.element_sum();
            (sides.min_element() * sides.max_element() > 0.0 && depth > 0.5)
                .then_some((depth, color.as_dvec4()))
        };
        let mut hits: Vec<(f64, DVec4)> = triangles.iter().filter_map(hit).collect();
        hits.sort_by(|a, b| b.0.total_cmp(&a.0));
        let blended = hits.iter().fold(DVec3::ZERO, |behind, (_, it)| behind.lerp(it.truncate(), it.w));
        (blended * 255.0).round().as_u8vec3().to_array()
    };
    (0..side * side).map(shade).collect()
}

/// Small and huge triangles lie in tilted, parallel planes, so that their centres say little about their order.
/// Some reach behind the camera.
#[test]
fn random_triangles_in_several_meshes_blend_as_a_ray_meets_them() {
    let mut renderer = Validated::new();
    for seed in 0..24 {
        let mut random = Random::new(seed);
        let tilt = DQuat::from_scaled_axis(random.vector(-0.8, 0.8).as_dvec3()).as_quat();
        let mut triangle = |_| {
            let (center, size) =
                (random.vector(-4.0, 4.0) * Vec3::new(1.0, 1.0, 0.3), random.magnitude(1.0, 14.0));
            let corners = [(); 3].map(|()| tilt * (center + random.vector(-size, size).with_z(0.0)));
            (corners, random.vector(0.0, 1.0).extend(random.between(0.3, 0.9)))
        };
        let triangles: Vec<Colored> = (0..42).map(&mut triangle).collect();
        let mut scene = scene_of(&Vec::from_iter(triangles.chunks(42 / (1 + seed as usize % 3))), |_| {});
        let is_orthographic = seed % 2 == 1;
        scene
            .camera
            .iter_mut()
            .for_each(|it| (it.near, it.height) = (Some(0.5), is_orthographic.then_some(10.0)));
        let expected = ray_cast(&triangles, 64, is_orthographic);
        let errors = Errors::between(renderer.render(&scene, &plain(64, 64)).pixels(), &expected);
        assert!(expected.iter().filter(|it| **it != [0; 3]).count() > 1000);
        assert!(errors.percentile(97.0) <= 2, "seed {seed}: {errors}");
    }
}

#[test]
fn a_mesh_too_large_to_compare_each_pair_is_still_sorted() {
    let layers = [
        (1.0, Vec4::new(1.0, 0.0, 0.0, 0.5)),
        (-1.0, Vec4::new(0.0, 0.0, 1.0, 0.5)),
        (0.0, Vec4::new(0.0, 1.0, 0.0, 0.5)),
    ];
    let cells = |(z, color)| {
        (0..128 * 128).flat_map(move |it| {
            sheet(Vec3::new((it % 128) as f32 / 8.0 - 8.0, (it / 128) as f32 / 8.0 - 8.0, z), 0.0625, color)
        })
    };
    let scene = scene_of(&[&Vec::from_iter(layers.into_iter().flat_map(cells))], |_| {});
    let picture = Validated::new().render(&scene, &plain(16, 16));
    picture.pixels().iter().for_each(|&it| assert_near(it, [127.5, 63.75, 31.9]));
}

#[test]
fn surfaces_in_one_plane_keep_their_order_and_a_solid_decal_stays_on_its_wall() {
    let [red, green] = [Vec4::new(1.0, 0.0, 0.0, 0.5), Vec4::new(0.0, 1.0, 0.0, 0.5)];
    let mut renderer = Validated::new();
    let layers = [sheet(Vec3::X, 3.0, red), sheet(Vec3::ZERO, 2.0, green)].concat();
    let picture = renderer.render(&scene_of(&[&layers], |_| {}), &plain(10, 10));
    (3..7).for_each(|x| assert_near(pixel(&picture, x, 4), [63.75, 127.5, 0.0]));

    let mut scene =
        scene_of(&[&sheet(Vec3::ZERO, 3.0, green.with_w(1.0)), &sheet(Vec3::ZERO, 3.0, red)], |_| {});
    scene.objects[1].material = None;
    assert_eq!(pixel(&renderer.render(&scene, &plain(10, 10)), 5, 4), [0, 255, 0]);
}

#[test]
fn what_is_solid_hides_what_it_passes_through() {
    let slanted = |slope: f32, color| {
        sheet(Vec3::ZERO, 4.0, color).map(|(it, color)| (it.map(|it| it.with_z(slope * it.x)), color))
    };
    let cross =
        [slanted(0.3, Vec4::new(1.0, 0.0, 0.0, 1.0)), slanted(-0.3, Vec4::new(0.0, 0.0, 1.0, 1.0))].concat();
    let clear_below = (0..256).flat_map(|at| [255, 255, 255, if at < 128 { 255 } else { 0 }]).collect();
    let clear_below = Texture::from_rgba(UVec2::splat(16), clear_below).unwrap();
    let mut renderer = Validated::new();
    for texture in [None, Some(clear_below.into())] {
        let scene = scene_of(&[&cross], |it| it.texture = texture.clone());
        let picture = renderer.render(&scene, &plain(40, 40));
        let below = if texture.is_some() { [0; 3] } else { [255, 0, 0] };
        for step in 2..8 {
            let seen =
                [(20 - step, 12), (20 + step, 12), (20 + step, 28)].map(|(x, y)| pixel(&picture, x, y));
            assert_eq!(seen, [[0, 0, 255], [255, 0, 0], below]);
        }
    }
}

#[test]
fn glass_tints_the_farther_parts_of_its_own_mesh() {
    let (near, far) = (sheet(Vec3::Z, 3.0, Vec4::new(1.0, 0.0, 1.0, 1.0)), sheet(Vec3::ZERO, 3.0, Vec4::ONE));
    let mut renderer = Validated::new();
    let mut green_of = |meshes: &[&[Colored]]| {
        let mut scene =
            scene_of(meshes, |it| (it.unlit, it.roughness, it.finish.transmission) = (false, Some(0.5), 1.0));
        scene.render.shading = Shading::Physical;
        scene.lights.push(Light::directional(Vec3::NEG_Z));
        pixel(&renderer.render(&scene, &plain(9, 9)), 4, 4)[1]
    };
    // Head-on, a highlight is 0.04 / (4 · 0.5⁴). No green passes the near pane, so it shows only its own.
    assert_near(
        [green_of(&[&near]), green_of(&[&[near, far].concat()]), green_of(&[&far, &near])],
        [255.0 * 0.16; 3],
    );
}

#[test]
fn a_thin_cut_out_covers_as_much_from_far_as_from_near() {
    // Wires a quarter of their distance wide, turned so that no row of pixels keeps step with them.
    let wires = (0..512 * 512).flat_map(|at| [255, 255, 255, if at % 16 < 4 { 255 } else { 0 }]).collect();
    let wires = Texture::from_rgba(UVec2::splat(512), wires).unwrap();
    let mut scene = scene_of(&[&sheet(Vec3::ZERO, 9.0, Vec4::ONE)], |it| {
        (it.texture, it.alpha_mode) = (Some(wires.into()), AlphaMode::Cutout(0.5));
    });
    scene.objects[0].rotation.z = 17.0;
    let covered = |picture: Picture| {
        picture.pixels().iter().map(|it| f64::from(it[0]) / 255.0).sum::<f64>()
            / picture.pixels().len() as f64
    };
    let mut renderer = Validated::new();
    for (side, msaa) in [(400, Msaa::Off), (50, Msaa::Off), (21, Msaa::X4)] {
        let share = covered(renderer.render(&scene, &with(plain(side, side), |it| it.msaa = msaa)));
        assert!((share - 0.25).abs() < 0.03, "{share} at {side} pixels");
    }
}
