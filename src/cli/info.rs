//! `glowworm info`.

use std::collections::HashSet;

use clap::Args;
use serde::Serialize;

use super::arguments::SceneArguments;
use super::{Outcome, terminal};
use crate::profile::thousands;
use crate::scene::{Bounds, Object, Scene};

#[derive(Args)]
#[command(after_help = "Example:\n  glowworm info model.obj --json")]
pub struct Info {
    #[command(flatten)]
    scene: SceneArguments,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Summary {
    triangles: u64,
    /// Of the meshes as they are stored, and so counting each once.
    vertices: u64,
    area: f64,
    lights: u64,
    bounds: Corners,
    materials: Vec<MaterialSummary>,
}

#[derive(Serialize)]
struct Corners {
    min: [f32; 3],
    max: [f32; 3],
}

#[derive(Serialize)]
struct MaterialSummary {
    name: String,
    diffuse: [f32; 3],
    opacity: f32,
    texture: Option<String>,
}

impl Info {
    pub fn run(self) -> Outcome {
        let summary = summarise(&self.scene.load()?);
        if self.json {
            return terminal::print_json(&summary);
        }
        let Summary { triangles, vertices, area, lights, bounds: Corners { min, max }, materials } = summary;
        let mut lines = vec![
            format!("triangles  {}", thousands(triangles)),
            format!("vertices   {}", thousands(vertices)),
            format!("area       {}", area as f32),
            format!("lights     {}", thousands(lights)),
            format!("bounds     {min:?} to {max:?}"),
            format!("materials  {}", materials.len()),
        ];
        lines.extend(materials.iter().map(|MaterialSummary { name, diffuse, opacity, texture }| {
            let texture = texture
                .as_ref()
                .map(|texture| format!(", texture {}", printable(texture)))
                .unwrap_or_default();
            format!("  {}: diffuse {diffuse:?}, opacity {opacity}{texture}", printable(name))
        }));
        terminal::print(lines.join("\n") + "\n")
    }
}

/// A name from a file must not be able to steer the terminal.
fn printable(name: &str) -> String {
    name.replace(char::is_control, " ")
}

fn summarise(scene: &Scene) -> Summary {
    let Bounds { min, max } =
        scene.bounds().unwrap_or(Bounds { min: glam::Vec3::ZERO, max: glam::Vec3::ZERO });
    let (mut meshes, mut listed) = (HashSet::new(), HashSet::new());
    let (mut vertices, mut materials) = (0, Vec::new());
    for object in scene.objects.iter().filter(|object| object.copy_count() > 0) {
        for part in &object.model.parts {
            if meshes.insert(std::sync::Arc::as_ptr(&part.mesh)) {
                vertices += part.mesh.vertices.len() as u64;
            }
            let material = scene.material_of(object, part.material);
            let (diffuse, opacity) = (material.diffuse.to_array(), material.opacity);
            let texture = material.texture.map(|map| map.texture.name.clone());
            if listed.insert((
                material.name.clone(),
                diffuse.map(f32::to_bits),
                opacity.to_bits(),
                texture.clone(),
            )) {
                materials.push(MaterialSummary { name: material.name, diffuse, opacity, texture });
            }
        }
    }
    Summary {
        triangles: scene.triangle_count(),
        vertices,
        area: scene.objects.iter().map(Object::area).fold(0.0, |sum, area| sum + area),
        lights: scene.light_count(),
        bounds: Corners { min: min.into(), max: max.into() },
        materials,
    }
}
