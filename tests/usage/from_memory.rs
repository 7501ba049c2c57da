//! Meshes, textures and materials that a program makes, drawn and saved.

use std::io::ErrorKind;
use std::sync::Arc;

use glowworm::{
    AlphaMode, BackFaces, Background, Camera, Environment, Light, Material, MeshData, Model, Object,
    Renderer, Scene, Shading, Texture, TextureMap, UVec2, Vec2, Vec3, Vec4, View,
};

use crate::support::{Folder, difference, plain, with_renderer};

/// From (−1, −1) to (1, 1), facing +Z, with the texture upright.
fn square() -> MeshData {
    let corners = [Vec2::ZERO, Vec2::Y, Vec2::ONE, Vec2::X];
    let positions = corners.map(|uv| Vec3::new(2.0 * uv.x - 1.0, 1.0 - 2.0 * uv.y, 0.0));
    let mut mesh = MeshData::new(positions.into(), vec![[0, 1, 2], [0, 2, 3]]);
    mesh.uvs = corners.into();
    mesh
}

fn texture(side: u32, at: impl FnMut(u32) -> [u8; 4]) -> Option<TextureMap> {
    Some(Texture::from_rgba(UVec2::splat(side), (0..side * side).flat_map(at).collect()).unwrap().into())
}

/// The picture spans from −2 to 2.
fn facing(mesh: &MeshData, material: Option<Material>) -> Scene {
    let (mut scene, mut camera) = (Scene::default(), Camera::new(Vec3::Z * 5.0, Vec3::ZERO));
    camera.height = Some(4.0);
    scene.camera = Some(camera);
    scene.objects.push(Object::new(Model::from_mesh(mesh).unwrap()));
    scene.objects[0].material = material.as_ref().map(|it| it.name.clone());
    scene.materials.extend(material);
    scene
}

#[track_caller]
fn assert_near(actual: [f32; 4], expected: [f32; 4]) {
    assert!(Vec4::from(actual).abs_diff_eq(expected.into(), 0.01), "{actual:?} is not {expected:?}");
}

#[test]
fn linear_pixels_are_the_equations_with_the_texture_upright_and_the_colours_multiplied() {
    let quarters = [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255], [188, 188, 188, 255]];
    let (mut mesh, mut material) = (square(), Material::new("m"));
    mesh.colors = vec![Vec4::new(1.0, 0.5, 1.0, 1.0); 4];
    material.texture = texture(8, |pixel| quarters[(pixel % 8 / 4 + pixel / 32 * 2) as usize]);
    let mut scene = facing(&mesh, Some(material));
    // At 60° from the normal: 0.8 · 0.5 · 5 = 2.
    scene.lights.push(Light::directional(Vec3::new(3_f32.sqrt(), 0.0, -1.0)));
    (scene.render.exposure, scene.render.background) = (5.0, Vec3::splat(0.1));
    with_renderer(|renderer| {
        let picture = renderer.render_linear(&scene, &plain(32, 32), Background::Transparent).unwrap();
        let at = |x: usize, y: usize| picture.pixels()[y * 32 + x];
        assert_near(at(12, 12), [2.0, 0.0, 0.0, 1.0]);
        assert_near(at(20, 12), [0.0, 1.0, 0.0, 1.0]);
        assert_near(at(12, 20), [0.0, 0.0, 2.0, 1.0]);
        assert_near(at(20, 20), [1.006, 0.503, 1.006, 1.0]);
        assert_eq!((at(0, 0), picture.size()), ([0.0; 4], UVec2::splat(32)));

        let (folder, solid) =
            (Folder::new(), renderer.render_linear(&scene, &plain(32, 32), Background::Shown).unwrap());
        assert_eq!(solid.pixels()[0], [0.5, 0.5, 0.5, 1.0]);
        solid.save_exr(folder.path("a.exr")).unwrap();
        assert_eq!(image::open(folder.path("a.exr")).unwrap().into_rgba32f().as_chunks().0, solid.pixels());
        solid.save_png(folder.path("a.png")).unwrap();
        let (saved, shown) =
            (image::open(folder.path("a.png")).unwrap(), renderer.render(&scene, &plain(32, 32)));
        assert!(difference(&saved.into_rgb8(), shown.unwrap().pixels().as_flattened()).1 <= 1);
    });
}

#[test]
fn normals_are_given_made_or_mapped() {
    let mut options = plain(32, 32);
    options.view = View::Normals;
    let (mut given, mut mapped) = (square(), Material::new("m"));
    given.normals = vec![Vec3::new(0.0, 3e-30, 4e-30); 4];
    mapped.normal_texture = texture(1, |_| [204, 128, 230, 255]);
    // Two faces that meet at a right angle keep their own normals.
    let roof = MeshData::new(
        vec![Vec3::Y * 2.0, Vec3::Y * -2.0, Vec3::new(2.0, 0.0, -2.0), Vec3::new(-2.0, 0.0, -2.0)],
        vec![[0, 1, 2], [1, 0, 3]],
    );
    with_renderer(|renderer| {
        for (scene, [x, y, z]) in [
            (facing(&given, None), [0.0, 0.6, 0.8]),
            (facing(&square(), Some(mapped)), [0.6, 0.0, 0.8]),
            (facing(&roof, None), [0.5_f32.sqrt(), 0.0, 0.5_f32.sqrt()]),
        ] {
            let pixel = renderer.render(&scene, &options).unwrap().pixels()[16 * 32 + 17];
            assert!(
                difference(&pixel, &[x, y, z].map(|it| (127.5 + 127.5 * it).round() as u8)).1 <= 2,
                "{pixel:?}"
            );
        }
    });
}

#[test]
fn bad_data_is_refused_with_its_place() {
    type Damage = fn(&mut MeshData);
    let damages: [(Damage, &str); 8] = [
        (|it| it.triangles.clear(), "triangles, not 0"),
        (|it| it.triangles[1][2] = 4, "`triangles[1]` must be below 4"),
        (|it| it.positions[2].y = f32::NAN, "`positions[2]` must be finite"),
        (|it| it.positions[0].x = 1e30, "`positions[0]`"),
        (|it| it.normals = vec![Vec3::Z; 3], "`normals` has 3 entries for 4 positions"),
        (|it| it.normals = vec![Vec3::ZERO; 4], "`normals[0]`"),
        (|it| it.uvs[3].x = f32::INFINITY, "`uvs[3]`"),
        (|it| it.colors = vec![Vec4::splat(255.0); 4], "`colors[0]` must be from 0 to 1"),
    ];
    for (damage, expected) in damages {
        let mut mesh = square();
        damage(&mut mesh);
        let message = Model::from_mesh(&mesh).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
    for (size, bytes, expected) in [
        ([2, 2], 12, "takes 16 bytes, not 12"),
        ([2, 2], 20, "takes 16 bytes, not 20"),
        ([0, 2], 0, "not 0x2"),
        ([u32::MAX; 2], 4, "sides from 1"),
    ] {
        let message = Texture::from_rgba(size.into(), vec![0; bytes]).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
    let missing = Texture::load("no-such.png").unwrap_err().to_string();
    assert!(missing.contains("no-such.png") && !missing.contains("drawn"), "{missing}");
    assert!(Scene::built_in("lesson1").unwrap_err().to_string().contains("\"lesson-1\""));
}

/// A crumpled, coloured sheet with every value and map, the same with no material, and a built-in model.
fn rich_scene(shading: Shading) -> Scene {
    let mut random = fastrand::Rng::with_seed(3);
    let mut mesh = MeshData::default();
    for index in 0..36 {
        let uv = Vec2::new((index % 6) as f32, (index / 6) as f32) / 5.0;
        mesh.positions.push(Vec3::new(2.0 * uv.x - 2.0, 1.8 - 3.0 * uv.y, 0.3 * random.f32()));
        mesh.uvs.push(uv);
        mesh.colors.push(Vec4::new(1.0, random.f32(), 0.8, 1.0));
        if index % 6 < 5 && index < 30 {
            mesh.triangles.extend([[index, index + 6, index + 7], [index, index + 7, index + 1]]);
        }
    }
    let mut noise = || texture(4, |_| [random.u8(60..), random.u8(60..), random.u8(200..), random.u8(150..)]);
    let mut it = Material::new("default");
    (it.specular, it.emissive, it.metallic, it.roughness) = (Vec3::ONE, Vec3::splat(0.1), 0.5, Some(0.6));
    (it.alpha_mode, it.back_faces, it.normal_scale) = (AlphaMode::Blend, BackFaces::Flipped, 0.7);
    (it.texture, it.specular_texture, it.emissive_texture, it.normal_texture) =
        (noise(), noise(), noise(), noise());
    // Dark and solid: read from a file as it is, it would make the sheet clear.
    it.opacity_texture = texture(2, |_| [9, 9, 9, 255]);
    let (finish, shared) = (&mut it.finish, noise());
    (finish.ior, finish.clearcoat, finish.sheen, finish.transmission) = (1.8, 0.9, Vec3::splat(0.4), 0.2);
    let maps = &mut finish.maps;
    (maps.metallic, maps.roughness, maps.occlusion) = (shared.clone(), shared.clone(), shared);
    (maps.specular_strength, maps.specular_color, maps.transmission) = (noise(), noise(), noise());
    (maps.clearcoat, maps.clearcoat_normal, maps.sheen, maps.sheen_roughness) =
        (noise(), noise(), noise(), noise());

    let mut scene = facing(&mesh, Some(it));
    let mut own = Object::new(Arc::clone(&scene.objects[0].model));
    own.position.x = 2.0;
    own.edit_material("default").unwrap().diffuse = Some(Vec3::new(0.2, 0.9, 0.4));
    assert!(own.edit_material("absent").is_none());
    let mut behind = own.clone();
    (behind.rotation.y, behind.position) = (180.0, Vec3::new(-1.0, -1.5, -1.0));
    scene.objects.extend([own, behind]);
    scene.lights.push(Light::directional(Vec3::new(0.3, -0.4, -1.0)));
    (scene.render.shading, scene.render.shadows, scene.ambient.intensity) = (shading, true, 0.2);
    scene
}

#[track_caller]
fn assert_reopens_alike(renderer: &mut Renderer, scene: &Scene, path: &std::path::Path) {
    let reopened = Scene::load(path).unwrap();
    assert_eq!(reopened.warnings, [""; 0]);
    let [before, after] = [scene, &reopened.scene].map(|it| renderer.render(it, &plain(48, 48)).unwrap());
    assert!(std::collections::HashSet::<_>::from_iter(before.pixels()).len() > 200);
    let (mean, largest) = difference(before.pixels().as_flattened(), after.pixels().as_flattened());
    assert!(largest <= 1, "{mean} {largest}");
}

#[test]
fn a_scene_from_memory_opens_again_with_the_same_picture_even_when_moved() {
    with_renderer(|renderer| {
        for shading in [Shading::Phong, Shading::Physical] {
            let (folder, scene) = (Folder::new(), rich_scene(shading));
            std::fs::create_dir(folder.path("here")).unwrap();
            scene.save(folder.path("here/s.toml")).unwrap();
            let first = (folder.names("here/glowworm-assets"), folder.text("here/s.toml"));
            assert_eq!(first.0.iter().filter(|name| name.ends_with(".glb")).count(), 1);
            scene.save(folder.path("here/s.toml")).unwrap();
            assert_eq!((folder.names("here/glowworm-assets"), folder.text("here/s.toml")), first);

            std::fs::rename(folder.path("here"), folder.path("there")).unwrap();
            assert_reopens_alike(renderer, &scene, &folder.path("there/s.toml"));
        }
    });
}

#[test]
fn built_in_and_loaded_files_are_saved_by_name() {
    let (folder, mut scene) = (Folder::new(), Scene::built_in("day").unwrap());
    image::RgbImage::from_fn(8, 4, |x, y| [30 * x as u8, 60 * y as u8, 90].into())
        .save(folder.path("a.png"))
        .unwrap();
    scene.environment = Some(Environment::load(folder.path("a.png")).unwrap().0);
    scene.materials[2].texture = Some(Texture::load(folder.path("a.png")).unwrap().into());
    folder.write("a.obj", "v -2 0 3\nv 2 0 3\nv 0 2 2\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\n");
    scene.objects.push(Object::new(Model::load_with_tangents(folder.path("a.obj")).unwrap().0));
    scene.objects.last_mut().unwrap().material = Some("paving".into());
    scene.save(folder.path("s.toml")).unwrap();
    assert_eq!(folder.text("s.toml").matches("\"a.png\"").count(), 2);
    with_renderer(|renderer| assert_reopens_alike(renderer, &scene, &folder.path("s.toml")));
}

#[test]
fn saving_keeps_comments_and_refuses_what_would_lose_something() {
    let folder = Folder::new();
    let text =
        "# Mine.\n[[objects]]\nmesh = 'a.obj' # a triangle\n\n[[lights]]\nintensity = 2 # not too bright\n";
    let files =
        [("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"), ("a.png", "picture"), ("notes", "dear diary")];
    files.iter().chain([&("s.toml", text)]).for_each(|(name, text)| folder.write(name, text));
    let mut scene = Scene::load(folder.path("s.toml")).unwrap().scene;
    scene.lights[0].intensity = 3.0;
    scene.save(folder.path("s.toml")).unwrap();
    assert_eq!(folder.text("s.toml"), text.replace("= 2", "= 3"));

    let refusal = |scene: &Scene, name| scene.save(folder.path(name)).unwrap_err().kind();
    for (name, text) in files {
        assert_eq!((refusal(&scene, name), &*folder.text(name)), (ErrorKind::InvalidInput, text));
    }
    assert_eq!(refusal(&facing(&square(), None), "gone/s.toml"), ErrorKind::NotFound);
    scene.materials.push(Material::new("m"));
    scene.materials[0].normal_texture = texture(2, |pixel| [50 * pixel as u8; 4]);
    assert_eq!(refusal(&scene, "s.toml"), ErrorKind::InvalidInput);
    (scene.materials[0].normal_texture, scene.lights[0].intensity) = (None, f32::NAN);
    assert_eq!(refusal(&scene, "s.toml"), ErrorKind::InvalidInput);
    assert_eq!(folder.text("s.toml"), text.replace("= 2", "= 3"));
}
