//! Lights with a size and real luminaires, made by a program and saved.

use std::f32::consts::PI;
use std::fs;
use std::sync::Arc;

use glowworm::{
    AreaShape, Degrees, Grid, Light, Profile, Scene, Shading, Strength, Texture, UVec2, UVec3, Vec2, Vec3,
};

const IES: &str = "tests/import/samples/sample.ies";

#[test]
fn one_luminaire_reads_the_same_from_both_formats() {
    let both = [IES, "tests/import/samples/sample.ldt"].map(|path| Profile::load(path).unwrap());
    for profile in &both {
        assert!((profile.peak_candela() - 1200.5 * 1.35).abs() < 0.01);
        assert!((profile.candela(Vec3::new(0.0, -1.0, 1.0)) - 250.0 * 1.35).abs() < 0.01);
    }
    assert!(both[0].path().unwrap().ends_with(IES) && (both[0].lumens() - both[1].lumens()).abs() < 0.01);
    let light = Light::luminaire(Vec3::Y, Vec3::NEG_Y, both[0].clone());
    assert!((light.peak_intensity(Shading::Phong) * PI - 1200.5 * 1.35).abs() < 0.01);
    assert!(Profile::load("none.ies").unwrap_err().to_string().ends_with("none.ies: no such file"));
}

#[test]
fn profiles_and_slides_from_memory_are_saved_once_beside_the_scene() {
    let bytes = fs::read(IES).unwrap();
    let mut spot = Light::spot(Vec3::Y, Vec3::NEG_Y);
    spot.profile = Some(Profile::from_bytes(&bytes).unwrap());
    spot.texture = Some(Arc::new(Texture::from_rgba(UVec2::new(2, 1), vec![9; 8]).unwrap().into()));
    (spot.radius, spot.roll, spot.kelvin) = (0.1, Degrees(15.0), Some(2700.0));
    let mut panel = Light::area(Vec3::Y, Vec3::X);
    (panel.shape, panel.size, panel.visible) = (AreaShape::Disc, Vec2::new(2.0, 0.5), true);
    panel.strength = Some(Strength::Lumens(800.0));
    panel.grid = Some(Grid { count: UVec3::new(2, 1, 3), step: Vec3::ONE });
    let mut scene = Scene::default();
    scene.lights = vec![spot.clone(), spot.clone(), panel.clone()];

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.toml");
    (0..2).for_each(|_| scene.save(&path).unwrap());
    assert_eq!(fs::read_dir(folder.path().join("glowworm-assets")).unwrap().count(), 2);
    let reopened = Scene::load(&path).unwrap().scene;
    assert_eq!((reopened.light_count(), &reopened.lights[2]), (8, &panel));
    let read = &reopened.lights[0];
    assert_eq!(fs::read(read.profile.as_ref().unwrap().path().unwrap()).unwrap(), bytes);
    assert_eq!(read.texture.as_ref().unwrap().texture().size(), UVec2::new(2, 1));
    (spot.profile, spot.texture) = (read.profile.clone(), read.texture.clone());
    assert_eq!(read, &spot);
    assert!(scene.save(folder.path().join("new.ies")).is_err());
}
