//! Rays that return their closest hit. The rasteriser is the independent witness: it shares no table, no traversal and
//! no texture filter with them.

use glowworm::{
    AlphaMode, BackFaces, Camera, Light, Material, Model, Object, Scene, Texture, TextureMap, UVec2, Vec3,
    View,
};

use crate::evidence::assert_varied;
use crate::support::{Errors, Validated, plain, with};

/// The two pictures may differ at silhouettes, and by how their textures are filtered.
#[track_caller]
pub fn assert_traced_as_drawn(
    renderer: &mut Validated,
    scene: &Scene,
    options: glowworm::FrameOptions,
    mean: f64,
) {
    let drawn = renderer.render(scene, &options);
    let traced = renderer.render(scene, &with(options, |it| it.view = View::Traced));
    assert_varied(drawn.pixels());
    let errors = Errors::between(traced.pixels(), drawn.pixels());
    assert!(errors.mean() < mean && errors.percentile(95.0) <= 6, "{errors}");
}

fn texture(side: u32, pixel: impl Fn(u32, u32) -> [u8; 4]) -> Option<TextureMap> {
    let pixels = (0..side * side).flat_map(|index| pixel(index % side, index / side)).collect();
    Some(Texture::from_rgba(UVec2::splat(side), pixels).unwrap().into())
}

/// Smooth, and with no seam where it repeats: lavapipe's anisotropic filter scallops what it magnifies much.
fn wave(at: u32, middle: f32, height: f32) -> u8 {
    (middle + height * (at as f32 * std::f32::consts::TAU / 128.0).sin()) as u8
}

/// A painted floor, a bumpy mirrored ball, a wall of holes and a sheet of tinted plastic.
fn still_life() -> Scene {
    let mut scene = Scene::default();
    let mut add = |model, position: [f32; 3], scale: [f32; 3], tilt, change: &dyn Fn(&mut Material)| {
        let name = format!("material {}", scene.materials.len());
        scene.materials.push(with(Material::new(&name), change));
        scene.objects.push(with(Object::new(model), |it| {
            (it.material, it.position, it.scale, it.rotation.x) =
                (Some(name), position.into(), scale.into(), tilt)
        }));
    };
    add(Model::plane(), [0.0; 3], [9.0; 3], 0.0, &|it| {
        it.texture = texture(128, |x, y| [wave(x, 120.0, 100.0), wave(y, 130.0, 70.0), 120, 255])
    });
    add(Model::sphere(), [-1.2, 0.8, 0.0], [-1.5, 1.5, 1.2], 0.0, &|it| {
        (it.specular, it.back_faces) = (Vec3::splat(0.4), BackFaces::Hidden);
        it.normal_texture = texture(128, |x, y| [wave(x, 128.0, 30.0), wave(y, 128.0, 30.0), 245, 255]);
    });
    add(Model::plane(), [1.2, 1.0, -0.5], [2.0; 3], 90.0, &|it| {
        it.alpha_mode = AlphaMode::Cutout(0.5);
        it.texture = texture(64, |x, y| [220, 60, 40, if (x / 16 + y / 16) % 2 == 0 { 255 } else { 0 }]);
    });
    add(Model::plane(), [0.2, 0.6, 1.5], [1.2; 3], 70.0, &|it| (it.diffuse, it.opacity) = (Vec3::Z, 0.4));
    scene.camera = Some(Camera::new(Vec3::new(0.5, 3.0, 5.5), Vec3::Y * 0.5));
    scene.lights.push(with(Light::point(Vec3::new(2.0, 4.0, 3.0)), |it| it.intensity = 25.0));
    (scene.ambient.intensity, scene.render.shadows) = (0.1, true);
    scene
}

#[test]
fn a_hit_has_the_material_and_maps_that_a_fragment_has() {
    for (_, mut renderer) in Validated::each_way() {
        assert_traced_as_drawn(&mut renderer, &still_life(), plain(160, 90), 0.6);
    }
}

/// Small enough for SwiftShader to compile.
#[test]
fn textured_hits_get_their_shadows() {
    let scene = with(Scene::built_in("cubes").unwrap(), |it| it.render.shadows = true);
    assert_traced_as_drawn(&mut Validated::new(), &scene, plain(160, 90), 1.5);
}

#[test]
fn hits_are_shaded_physically_in_an_environment() {
    for (_, mut renderer) in Validated::each_way() {
        assert_traced_as_drawn(&mut renderer, &Scene::built_in("finishes").unwrap(), plain(160, 90), 1.5);
    }
}

#[test]
fn hits_follow_the_scene_as_it_is_edited() {
    let (mut renderer, mut scene) = (Validated::new(), still_life());
    renderer.render(&scene, &with(plain(16, 9), |it| it.view = View::Traced));
    scene.objects[1].position.x += 0.7;
    scene.objects.remove(2);
    scene.materials[0].texture = texture(256, |x, _| [250, wave(x, 120.0, 90.0), 10, 255]);
    scene.camera = scene.camera.map(|camera| with(camera, |it| it.height = Some(5.0)));
    assert_traced_as_drawn(&mut renderer, &scene, plain(160, 90), 0.6);
}
