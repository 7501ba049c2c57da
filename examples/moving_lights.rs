//! Builds a scene in code, adds and removes lights between frames, and saves each frame.
//!
//! `cargo run --release --example moving_lights -- FOLDER`

use std::path::PathBuf;

use glowworm::{
    Camera, FrameOptions, Grid, Light, Material, Model, Object, Renderer, RendererOptions, Scene, Seconds,
    Swarm, UVec3, Vec3,
};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = std::env::args_os().nth(1).map_or_else(std::env::temp_dir, PathBuf::from);
    let mut renderer = Renderer::new(&RendererOptions::default())?;
    let mut options = FrameOptions::default();
    let mut save = |scene: &Scene, name: &str| -> Result<(), Box<dyn std::error::Error>> {
        let path = folder.join(name);
        renderer.render(scene, &options)?.save_png(&path)?;
        println!("{}: {} lights", path.display(), scene.light_count());
        options.time = Seconds(options.time.0 + 1.0);
        Ok(())
    };

    let mut scene = spheres_on_a_floor();
    let mut lamp = Light::point(Vec3::new(0.0, 3.0, 2.0));
    lamp.color = Vec3::new(1.0, 0.8, 0.6);
    lamp.intensity = 8.0;
    scene.lights.push(lamp);
    save(&scene, "1-lamp.png")?;

    let mut swarm = Swarm::new(5000, Vec3::new(-8.0, 0.1, -8.0), Vec3::new(8.0, 1.5, 8.0));
    swarm.range = Some(0.8);
    swarm.intensity = 0.02;
    swarm.drift = 0.5;
    scene.swarms.push(swarm);
    save(&scene, "2-lamp-and-swarm.png")?;

    scene.lights.clear();
    save(&scene, "3-swarm.png")
}

fn spheres_on_a_floor() -> Scene {
    let mut porcelain = Material::new("porcelain");
    porcelain.specular = Vec3::splat(0.6);

    let mut floor = Object::new(Model::plane());
    floor.scale = Vec3::splat(30.0);

    let mut spheres = Object::new(Model::sphere());
    spheres.material = Some(porcelain.name.clone());
    spheres.position = Vec3::new(-4.0, 0.5, -4.0);
    spheres.grid = Some(Grid { count: UVec3::new(5, 1, 5), step: Vec3::new(2.0, 0.0, 2.0) });

    let mut scene = Scene::default();
    scene.camera = Some(Camera::new(Vec3::new(3.0, 4.0, 9.0), Vec3::ZERO));
    scene.materials.push(porcelain);
    scene.objects = vec![floor, spheres];
    scene
}
