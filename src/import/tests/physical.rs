//! The values of physical shading, from each format and back into a scene file.

use glam::Vec3;
use serde_json::json;

use super::Folder;
use super::gltf::Gltf;
use crate::import::save_scene;
use crate::scene::{Environment, Finish, MaterialEdit, Scene, Shading, UvSet};

#[test]
fn a_gltf_material_brings_its_own_values_to_each_model() {
    let (first, second) = (json!({"index": 0}), json!({"index": 0, "texCoord": 1}));
    let json = json!({
        "pbrMetallicRoughness": {"baseColorFactor": [1, 0.5, 0, 1], "metallicFactor": 0.5, "roughnessFactor": 0},
        "occlusionTexture": {"index": 0, "texCoord": 1, "strength": 0.25},
        "extensions": {
            "KHR_materials_ior": {"ior": 2},
            "KHR_materials_specular": {"specularFactor": 0.5, "specularColorFactor": [9, 0, 1], "specularColorTexture": second},
            "KHR_materials_clearcoat": {"clearcoatFactor": 1, "clearcoatRoughnessFactor": 0.75, "clearcoatNormalTexture": first},
            "KHR_materials_sheen": {"sheenColorFactor": [0, 1, 0], "sheenRoughnessFactor": 0.5},
            "KHR_materials_transmission": {"transmissionFactor": 1},
        },
    });
    let own = Gltf::square().material(json, &[[9; 4]]);
    let (base, [phong, physical]) =
        (Vec3::new(1.0, 0.5, 0.0), [Shading::Phong, Shading::Physical].map(|it| own.clone().under(it)));
    assert_eq!((phong.diffuse, phong.opacity, phong.finish), (base * 0.75, 0.25, Finish::default()));
    assert_eq!(
        (physical.diffuse, physical.opacity, physical.metallic, physical.roughness),
        (base, 1.0, 0.5, Some(0.0))
    );
    let finish = &physical.finish;
    assert!(finish.dielectric().abs_diff_eq(Vec3::new(1.0, 0.0, 1.0 / 9.0), 1e-6) && physical.is_glass());
    let shares = [
        finish.specular_strength,
        finish.clearcoat_roughness,
        finish.sheen_roughness,
        finish.occlusion_strength,
    ];
    assert_eq!((shares, finish.sheen), ([0.5, 0.75, 0.5, 0.25], Vec3::Y));
    let sets = [&physical.specular_texture, &finish.maps.occlusion, &finish.maps.clearcoat_normal]
        .map(|it| Some(it.as_ref()?.uv_set));
    assert_eq!(sets, [UvSet::Second, UvSet::Second, UvSet::First].map(Some));

    let edited = MaterialEdit { diffuse: Some(Vec3::Z), ..MaterialEdit::default() }.applied_to(&own);
    assert_eq!([Shading::Phong, Shading::Physical].map(|it| edited.clone().under(it).diffuse), [Vec3::Z; 2]);
}

#[test]
fn of_three_sets_of_coordinates_the_maps_of_both_models_keep_theirs() {
    let map = |set| json!({"index": 0, "texCoord": set});
    let json = json!({"pbrMetallicRoughness": {"baseColorTexture": map(0)}, "normalTexture": map(2), "occlusionTexture": map(1)});
    let material = Gltf::square().material(json, &[[9; 4]]);
    assert_eq!(
        [material.texture, material.normal_texture].map(|it| it.unwrap().uv_set),
        [UvSet::First, UvSet::Second]
    );
}

#[test]
fn specular_glossiness_gives_its_reflectance_directly() {
    let glossy = json!({"specularFactor": [1, 0.5, 0], "glossinessFactor": 0.75, "specularGlossinessTexture": {"index": 0}});
    let json = json!({"extensions": {"KHR_materials_pbrSpecularGlossiness": glossy}});
    let material = Gltf::square().material(json, &[[9; 4]]).under(Shading::Physical);
    assert_eq!(
        (material.finish.dielectric(), material.metallic, material.roughness),
        (Vec3::new(1.0, 0.5, 0.0), 0.0, Some(0.25))
    );
    assert!(material.finish.maps_gloss && material.specular_texture == material.finish.maps.roughness);
}

#[test]
fn other_material_extensions_are_one_warning_even_if_required() {
    let mut gltf = Gltf::square();
    gltf.json["extensionsUsed"] = json!(["KHR_materials_volume", "KHR_materials_sheen"]);
    gltf.json["extensionsRequired"] = json!(["KHR_materials_volume", "KHR_materials_iridescence"]);
    let warnings = gltf.load().warnings;
    assert!(
        warnings.len() == 1
            && warnings[0].ends_with("without KHR_materials_iridescence, KHR_materials_volume")
    );
}

#[test]
fn a_bare_gltf_is_physical_in_the_studio_and_saves_so() {
    let folder = Folder::new();
    let loaded = folder.load("a.glb", Gltf::square().glb());
    assert_eq!(
        (loaded.scene.render.shading, &loaded.scene.environment),
        (Shading::Physical, &Some(Environment::default()))
    );
    save_scene(&loaded.scene, &loaded, &folder.path("a.toml")).unwrap();
    let Scene { render, environment, ambient, lights, .. } =
        Scene::load(folder.path("a.toml")).unwrap().scene;
    let own = loaded.scene;
    assert_eq!(
        (render, environment, ambient, lights),
        (own.render, own.environment, own.ambient, own.lights)
    );
    assert_eq!(folder.load("b.toml", "[[objects]]\nmesh = 'a.glb'").scene.render.shading, Shading::Phong);
}

#[test]
fn lights_keep_their_proportions_and_their_inverse_square_at_any_scale() {
    let at_scale = |scale: f32| {
        let mut gltf = Gltf::square();
        let lights = [1.0, 3.0].map(|intensity| json!({"type": "point", "intensity": intensity}));
        gltf.json["extensions"] = json!({"KHR_lights_punctual": {"lights": lights}});
        let light = |number, z| json!({"translation": [0.5, 0.5, z], "extensions": {"KHR_lights_punctual": {"light": number}}});
        gltf.json["nodes"] = json!([{"children": [1, 2, 3], "scale": [scale, scale, scale]}, {"mesh": 0}, light(0, 0.25), light(1, 2.0)]);
        let lights = gltf.load().scene.lights;
        let at = |light: usize, distance: f32| {
            lights[light].intensity / lights[light].attenuation.divisor(distance * scale)
        };
        Vec3::new(at(0, 0.25), at(0, 0.5), at(1, 2.0))
    };
    let usual = at_scale(1.0);
    assert!((usual / usual.x).abs_diff_eq(Vec3::new(1.0, 0.25, 3.0 / 64.0), 1e-5));
    for scale in [1e-4, 0.01, 1e3, 1e7] {
        assert!((at_scale(scale) / usual).abs_diff_eq(Vec3::ONE, 0.01), "{scale}: {}", at_scale(scale));
    }
}

#[test]
fn mtl_gives_roughness_and_metalness() {
    let folder = Folder::new();
    image::RgbImage::new(1, 1).save(folder.path("rough.png")).unwrap();
    std::fs::write(
        folder.path("a.mtl"),
        "newmtl a\nPr 0,25\nPM 1\nnewmtl b\nPr 0.5\nmap_Pr rough.png\nnewmtl c\n",
    )
    .unwrap();
    let faces = ["a", "b", "c"].map(|name| format!("usemtl {name}\nf 1 2 3\n")).concat();
    let loaded = folder.load("a.obj", format!("mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\n{faces}"));
    let found = Vec::from_iter(
        loaded.materials().iter().map(|it| (it.roughness, it.metallic, it.finish.maps.roughness.is_some())),
    );
    assert_eq!(found, [(Some(0.25), 1.0, false), (Some(1.0), 0.0, true), (None, 0.0, false)]);
    assert_eq!((loaded.scene.render.shading, loaded.scene.environment), (Shading::Phong, None));
}
