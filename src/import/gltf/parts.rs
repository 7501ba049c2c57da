//! Which primitives are drawn where: counted first, then built, each once.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::{Affine3A, Mat4, Vec3, Vec4};
use gltf::json::{self, Index, Root};
use rayon::prelude::*;

use super::accessor::Accessor;
use super::container::Document;
use super::lookup::{Fallible, get};
use super::maps::UvSets;
use super::nodes::{Nodes, compose};
use super::primitive::{self, Recipe};
use crate::import::error::within_limit;
use crate::import::geometry::is_usable_position;
use crate::import::model_file::ModelOptions;
use crate::import::warnings::Warnings;
use crate::import::{LoadError, Loader};
use crate::scene::{Material, Part, UvSet, limits};

const INSTANCING: &str = "EXT_mesh_gpu_instancing";

#[derive(Default)]
pub(super) struct Plan<'a> {
    jobs: Vec<Job<'a>>,
    /// The file's materials that are used. `None` is the default material.
    pub materials: Vec<Option<Index<json::Material>>>,
    lines_and_points: usize,
}

/// One primitive, and the nodes that show it.
struct Job<'a> {
    place: String,
    name: &'a str,
    primitive: &'a json::mesh::Primitive,
    material: usize,
    skin: Option<Index<json::Skin>>,
    weights: &'a [f32],
    nodes: Arc<[usize]>,
}

impl<'a> Plan<'a> {
    pub fn new(root: &'a Root, nodes: &Nodes<'a>) -> Fallible<Self> {
        let mut users = BTreeMap::<_, Vec<usize>>::new();
        for (&index, (node, _)) in nodes {
            // A node with weights of its own has a shape of its own.
            let key = |mesh| (mesh, node.skin, node.weights.as_ref().map(|_| index));
            node.mesh.into_iter().for_each(|mesh| users.entry(key(mesh)).or_default().push(index));
        }
        let (mut plan, mut materials) = (Self::default(), BTreeMap::new());
        let (mut triangles, mut copies, mut placed_triangles) = (0_u64, 0_u64, 0_u64);
        for ((index, skin, _), users) in users {
            let (mesh, users) = (get(root, "meshes", index)?, Arc::<[usize]>::from(users));
            let weights =
                nodes[&users[0]].0.weights.as_deref().or(mesh.weights.as_deref()).unwrap_or_default();
            let counts = users.iter().map(|user| copy_count(root, nodes[user].0));
            let copy_count = counts.collect::<Fallible<Vec<_>>>()?.into_iter().fold(0, u64::saturating_add);
            for (number, primitive) in mesh.primitives.iter().enumerate() {
                let place = format!("meshes[{index}].primitives[{number}]");
                let count =
                    primitive::triangle_count(root, primitive).map_err(|c| format!("{place}: {c}"))?;
                let Some(count) = count else {
                    plan.lines_and_points += 1;
                    continue;
                };
                triangles = triangles.saturating_add(count);
                copies = copies.saturating_add(copy_count);
                placed_triangles = placed_triangles.saturating_add(count.saturating_mul(copy_count));
                within_limit(triangles, limits::MODEL_TRIANGLES, &format!("triangles up to {place}"))?;
                within_limit(copies, limits::COPIES, &format!("copies of meshes up to {place}"))?;
                within_limit(placed_triangles, limits::SCENE_TRIANGLES, "triangles in all copies")?;
                let material = *materials.entry(primitive.material).or_insert_with(|| {
                    plan.materials.push(primitive.material);
                    plan.materials.len() - 1
                });
                let name = mesh.name.as_deref().unwrap_or_default();
                plan.jobs.push(Job { place, name, primitive, material, skin, weights, nodes: users.clone() });
            }
        }
        Ok(plan)
    }

    pub fn warn_of_what_is_skipped(&self, document: &Document, warnings: &mut Warnings) {
        let moving = [
            (document.is_animated, "animations"),
            (self.jobs.iter().any(|job| job.skin.is_some()), "skins"),
            (self.jobs.iter().any(|job| job.primitive.targets.is_some()), "morph targets"),
        ];
        let moving: Vec<_> = moving.into_iter().filter_map(|(has, what)| has.then_some(what)).collect();
        if !moving.is_empty() {
            warnings.in_file(document.path, format_args!("has {}; shown at rest", moving.join(" and ")));
        }
        if let count @ 1.. = self.lines_and_points {
            warnings.in_file(document.path, format_args!("lines and points are not drawn ({count} skipped)"));
        } else if self.jobs.is_empty() {
            warnings.in_file(document.path, "has no mesh in its scene");
        }
    }

    pub fn build(
        &self,
        loader: &Loader,
        document: &Document,
        nodes: &Nodes,
        materials: &[(Material, UvSets)],
        options: ModelOptions,
    ) -> Result<Vec<Part>, LoadError> {
        let (started, progress) = (AtomicUsize::new(0), loader.progress);
        let build = |job: &Job| {
            progress.report("Building meshes", started.fetch_add(1, Ordering::Relaxed), self.jobs.len())?;
            let parts = job.build(document, nodes, &materials[job.material], options);
            parts.map_err(|cause| LoadError::in_file(document.path, format_args!("{}: {cause}", job.place)))
        };
        // In two steps, so that of several faults the first is always the one reported.
        let built: Vec<_> = self.jobs.par_iter().map(build).collect();
        Ok(built.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect())
    }
}

impl Job<'_> {
    fn build(
        &self,
        document: &Document,
        nodes: &Nodes,
        (material, uv_sets): &(Material, UvSets),
        options: ModelOptions,
    ) -> Fallible<Vec<Part>> {
        let joints = self.skin.map(|skin| joint_matrices(document, nodes, skin)).transpose()?;
        let normal_map_set = material.normal_map().map(|map| map.uv_set);
        let recipe = Recipe {
            name: if self.name.is_empty() { &self.place } else { self.name },
            uv_sets: *uv_sets,
            weights: self.weights,
            tangents_for: normal_map_set.or(options.always_tangents.then_some(UvSet::First)),
            joints: joints.as_deref().filter(|_| primitive::is_skinned(self.primitive)),
        };
        let Some(mesh) = primitive::build(document, self.primitive, &recipe)? else { return Ok(Vec::new()) };
        let (mesh, mut parts) = (Arc::new(mesh), Vec::new());
        for index in self.nodes.iter() {
            // The joints have already placed a skinned mesh.
            let (node, world) = nodes[index];
            let world = if recipe.joints.is_some() { Affine3A::IDENTITY } else { world };
            for transform in copies(document, node)?.into_iter().map(|copy| world * copy) {
                let bounds = mesh.bounds.transformed(transform);
                if !is_usable_position(bounds.min) || !is_usable_position(bounds.max) {
                    return Err(format!("nodes[{index}] places it beyond {:e}", limits::MAGNITUDE));
                }
                parts.push(Part::new(mesh.clone(), self.material, transform));
            }
        }
        Ok(parts)
    }
}

/// From the mesh to the world, by each joint at rest.
fn joint_matrices(document: &Document, nodes: &Nodes, skin: Index<json::Skin>) -> Fallible<Vec<Mat4>> {
    let skin = get(&document.root, "skins", skin)?;
    let unbind = skin.inverse_bind_matrices.map(|index| Accessor::new(document, index)).transpose()?;
    let matrix = |(number, joint): (usize, &Index<json::Node>)| match nodes.get(&joint.value()) {
        Some((_, world)) => *world * unbind.as_ref().and_then(|all| all.matrix(number)).unwrap_or_default(),
        None => Mat4::IDENTITY,
    };
    Ok(skin.joints.iter().enumerate().map(matrix).collect())
}

/// The accessors of the translations, rotations and scales of a node's instances.
fn instancing(node: &json::Node) -> [Option<Index<json::Accessor>>; 3] {
    let extension = node.extensions.as_ref().and_then(|all| all.others.get(INSTANCING));
    ["TRANSLATION", "ROTATION", "SCALE"]
        .map(|name| Some(Index::new(extension?["attributes"][name].as_u64()?.try_into().ok()?)))
}

fn copy_count(root: &Root, node: &json::Node) -> Fallible<u64> {
    instancing(node)
        .into_iter()
        .flatten()
        .next()
        .map_or(Ok(1), |first| Ok(get(root, "accessors", first)?.count.0))
}

fn copies(document: &Document, node: &json::Node) -> Fallible<Vec<Affine3A>> {
    let [translations, rotations, scales] =
        instancing(node).map(|index| index.map(|index| Accessor::new(document, index)).transpose());
    let all = [translations?, rotations?, scales?];
    let copy = |index| {
        let [translation, rotation, scale] = all.each_ref().map(|each| Some(each.as_ref()?.vector(index)));
        let (translation, scale) = (translation.map(Vec4::truncate), scale.map(Vec4::truncate));
        compose(translation.unwrap_or_default(), rotation.unwrap_or(Vec4::W), scale.unwrap_or(Vec3::ONE))
    };
    Ok((0..all.iter().flatten().map(|each| each.count).min().unwrap_or(1)).map(copy).collect())
}
