//! `glowworm info`.

use std::collections::{BTreeMap, HashSet};

use clap::Args;
use glam::DVec3;
use serde::Serialize;

use super::arguments::{SceneArguments, finite};
use super::{Outcome, Outputs, terminal};
use crate::profile::thousands;
use crate::scene::{Exact, Object, Scene, Seconds};

#[derive(Args)]
#[command(after_help = "Example:\n  glowworm info model.obj --json")]
pub struct Info {
    #[command(flatten)]
    scene: SceneArguments,
    /// The scene time at which animated models are measured
    #[arg(long, value_name = "SECONDS", default_value = "0", allow_negative_numbers = true, value_parser = finite)]
    time: f64,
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
    profiles: Vec<ProfileSummary>,
    bounds: Corners,
    materials: Vec<MaterialSummary>,
    animations: Vec<AnimationSummary>,
    cameras: Vec<CameraSummary>,
}

/// `candela` and `lumens` are those of the file, whatever strength its `lights` have.
#[derive(Serialize)]
struct ProfileSummary {
    name: String,
    candela: f32,
    lumens: f32,
    lights: u64,
}

/// `number` counts within the model of the first `object` that shows it.
#[derive(Serialize)]
struct AnimationSummary {
    object: usize,
    number: usize,
    name: String,
    seconds: f32,
}

#[derive(Serialize)]
struct CameraSummary {
    object: usize,
    number: usize,
    name: String,
    orthographic: bool,
}

#[derive(Serialize)]
struct Corners {
    min: [f64; 3],
    max: [f64; 3],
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
        let summary = summarise(&self.scene.load(&Outputs::default())?.at(Seconds(self.time)));
        if self.json {
            return terminal::print_json(&summary);
        }
        let Summary {
            triangles,
            vertices,
            area,
            lights,
            profiles,
            bounds: Corners { min, max },
            materials,
            animations,
            cameras,
        } = summary;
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
        lines.extend((!profiles.is_empty()).then(|| format!("profiles   {}", profiles.len())));
        lines.extend(profiles.iter().map(|ProfileSummary { name, candela, lumens, lights }| {
            format!("  {}: {candela:.1} cd, {lumens:.1} lm, lights {}", printable(name), thousands(*lights))
        }));
        lines.extend((!animations.is_empty()).then(|| format!("animations {}", animations.len())));
        lines.extend(
            animations.iter().map(|it| format!("  {}: {} s", label(it.number, &it.name), it.seconds)),
        );
        lines.extend((!cameras.is_empty()).then(|| format!("cameras    {}", cameras.len())));
        lines.extend(cameras.iter().map(|it| {
            format!(
                "  {}: {}",
                label(it.number, &it.name),
                if it.orthographic { "orthographic" } else { "perspective" }
            )
        }));
        terminal::print(lines.join("\n") + "\n")
    }
}

/// A name from a file must not be able to steer the terminal.
fn printable(name: &str) -> String {
    name.replace(char::is_control, " ")
}

fn label(number: usize, name: &str) -> String {
    format!("{number} {}", printable(name)).trim_end().into()
}

/// With as many digits as mean something: those of a float, measured from the scene's origin.
fn true_bounds(scene: &Scene) -> Corners {
    let corner =
        |it: DVec3| (Exact::default().as_typed((it - scene.origin).as_vec3()) + scene.origin).to_array();
    let [min, max] = scene.true_bounds().map_or([[0.0; 3]; 2], |both| both.map(corner));
    Corners { min, max }
}

fn profiles(scene: &Scene) -> Vec<ProfileSummary> {
    let mut all = BTreeMap::new();
    for light in scene.lights.iter().filter(|light| light.enabled) {
        let Some(profile) = light.used_profile() else { continue };
        let summary = || ProfileSummary {
            name: profile.name().file_name().unwrap_or_default().to_string_lossy().into(),
            candela: profile.peak_candela(),
            lumens: profile.lumens(),
            lights: 0,
        };
        all.entry(profile.name()).or_insert_with(summary).lights += light.copy_count();
    }
    all.into_values().collect()
}

fn summarise(scene: &Scene) -> Summary {
    let (mut animations, mut cameras, mut sources) = (Vec::new(), Vec::new(), Vec::new());
    for (object, Object { model, .. }) in scene.objects.iter().enumerate() {
        if (model.animations().is_empty() && model.cameras.is_empty()) || sources.contains(&&model.source) {
            continue;
        }
        sources.push(&model.source);
        animations.extend(model.animations().iter().enumerate().map(|(number, it)| AnimationSummary {
            object,
            number,
            name: it.name.clone(),
            seconds: it.duration.0 as f32,
        }));
        cameras.extend(model.cameras.iter().enumerate().map(|(number, it)| CameraSummary {
            object,
            number,
            name: it.names[0].clone(),
            orthographic: it.camera.height.is_some(),
        }));
    }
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
        profiles: profiles(scene),
        bounds: true_bounds(scene),
        materials,
        animations,
        cameras,
    }
}
