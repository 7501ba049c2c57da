//! Makes a mesh and a texture in memory, draws them, and saves them as a scene that the viewer opens.
//!
//! `cargo run --release --example procedural_mesh -- FOLDER`

use std::path::PathBuf;

use glowworm::{
    Camera, FrameOptions, Light, Material, MeshData, Model, Object, Renderer, RendererOptions, Scene,
    Texture, UVec2, Vec2, Vec3,
};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = std::env::args_os().nth(1).map_or_else(std::env::temp_dir, PathBuf::from);

    let is_blue = |pixel: u32| (pixel % 512 / 32 + pixel / 512 / 32) % 2 == 1;
    let checks = (0..512 * 512).flat_map(|pixel| if is_blue(pixel) { [40, 110, 190, 255] } else { [255; 4] });
    let mut tiles = Material::new("tiles");
    tiles.texture = Some(Texture::from_rgba(UVec2::splat(512), checks.collect())?.into());
    tiles.specular = Vec3::splat(0.4);

    let mut ripple = Object::new(Model::from_mesh(&ripple(128))?);
    ripple.material = Some(tiles.name.clone());

    let mut scene = Scene::default();
    scene.camera = Some(Camera::new(Vec3::new(4.5, 4.5, 6.5), Vec3::new(0.0, -0.5, 0.0)));
    scene.materials.push(tiles);
    scene.objects.push(ripple);
    scene.lights.push(Light::directional(Vec3::new(1.0, -0.8, 0.2)));
    scene.ambient.intensity = 0.08;
    scene.render.shadows = true;

    let mut renderer = Renderer::new(&RendererOptions::default())?;
    renderer.render(&scene, &FrameOptions::default())?.save_png(folder.join("ripple.png"))?;
    scene.save(folder.join("ripple.toml"))?;
    println!("wrote ripple.png and ripple.toml in {}", folder.display());
    Ok(())
}

/// A square of `side` by `side` vertices. Its normals are left to Glowworm.
fn ripple(side: u32) -> MeshData {
    let mut mesh = MeshData::default();
    for index in 0..side * side {
        let (column, row) = (index % side, index / side);
        let uv = Vec2::new(column as f32, row as f32) / (side - 1) as f32;
        let at = (uv - 0.5) * 6.0;
        mesh.positions.push(Vec3::new(
            at.x,
            (5.0 * at.length()).cos() / (1.5 + 2.0 * at.length_squared()),
            at.y,
        ));
        mesh.uvs.push(uv);
        if column + 1 < side && row + 1 < side {
            let below = index + side;
            mesh.triangles.extend([[index, below, below + 1], [index, below + 1, index + 1]]);
        }
    }
    mesh
}
