//! Which primitives are drawn where: counted first, then built, each once.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::{DAffine3, DVec3, Vec3, Vec4};
use gltf::json::{self, Index, Root};
use rayon::prelude::*;

use super::accessor::Accessor;
use super::attributes::Recipe;
use super::container::Document;
use super::lookup::{Fallible, get};
use super::maps::UvSets;
use super::nodes::{Stage, compose};
use super::primitive::{self, Shape};
use super::skins::is_skinned;
use crate::import::error::within_limit;
use crate::import::model_file::ModelOptions;
use crate::import::{LoadError, Loader};
use crate::scene::{
    Animated, Binding, Deformer, Material, Part, UvSet, far_center, is_usable_position, limits,
};

const INSTANCING: &str = "EXT_mesh_gpu_instancing";

#[derive(Default)]
pub(super) struct Plan<'a> {
    jobs: Vec<Job<'a>>,
    /// The file's materials that are used. `None` is the default material.
    pub materials: Vec<Option<Index<json::Material>>>,
}

/// One primitive, and the nodes that show it.
struct Job<'a> {
    place: String,
    name: &'a str,
    primitive: &'a json::mesh::Primitive,
    material: usize,
    skin: Option<Index<json::Skin>>,
    nodes: Arc<[usize]>,
}

/// A part, and the node that it hangs from.
pub(super) struct Hung {
    part: Part,
    binding: Binding,
    can_move: bool,
}

impl<'a> Plan<'a> {
    pub fn new(root: &'a Root, stage: &Stage<'a>) -> Fallible<Self> {
        let mut users = BTreeMap::<_, Vec<usize>>::new();
        for (index, node) in stage.shown_nodes() {
            // A node with weights of its own has a shape of its own, and so has a skinned one that is mirrored.
            let own = (node.weights.is_some() || stage.animated[index].morphs).then_some(index);
            let key = |mesh| (mesh, node.skin, own, node.skin.is_some() && stage.at_rest.is_mirrored(index));
            node.mesh.into_iter().for_each(|mesh| users.entry(key(mesh)).or_default().push(index));
        }
        let (mut plan, mut materials) = (Self::default(), BTreeMap::new());
        let (mut triangles, mut copies, mut placed_triangles) = (0_u64, 0_u64, 0_u64);
        for ((index, skin, ..), users) in users {
            let (mesh, users) = (get(root, "meshes", index)?, Arc::<[usize]>::from(users));
            let counts = users.iter().map(|user| copy_count(root, &root.nodes[*user]));
            let copy_count = counts.collect::<Fallible<Vec<_>>>()?.into_iter().fold(0, u64::saturating_add);
            for (number, primitive) in mesh.primitives.iter().enumerate() {
                let place = format!("meshes[{index}].primitives[{number}]");
                let count = primitive::count(root, primitive).map_err(|cause| format!("{place}: {cause}"))?;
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
                plan.jobs.push(Job { place, name, primitive, material, skin, nodes: users.clone() });
            }
        }
        Ok(plan)
    }

    pub fn is_empty(&self) -> bool {
        self.jobs.is_empty()
    }

    pub fn build(
        &self,
        loader: &Loader,
        document: &Document,
        stage: &Stage,
        materials: &[(Material, UvSets)],
        options: ModelOptions,
    ) -> Result<Vec<Hung>, LoadError> {
        let (started, progress) = (AtomicUsize::new(0), loader.progress);
        let build = |job: &Job| {
            progress.report("Building meshes", started.fetch_add(1, Ordering::Relaxed), self.jobs.len())?;
            let parts = job.build(document, stage, &materials[job.material], options);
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
        stage: &Stage,
        (material, uv_sets): &(Material, UvSets),
        options: ModelOptions,
    ) -> Fallible<Vec<Hung>> {
        let skin = self.skin.filter(|_| is_skinned(self.primitive)).map(|it| it.value());
        let (first, morphs) = (self.nodes[0], stage.animated[self.nodes[0]].morphs);
        let of_normal_map = material.normal_map().map(|map| (map.uv_set, map.transform.matrix2));
        let recipe = Recipe {
            name: if self.name.is_empty() { &self.place } else { self.name },
            uv_sets: *uv_sets,
            tangents_for: of_normal_map
                .or(options.always_tangents.then_some((UvSet::First, glam::Mat2::IDENTITY))),
            place: &self.place,
            joint_count: skin.map_or(0, |it| stage.hierarchy.skins[it].joints.len()),
            fixed_weights: (!morphs).then_some(&stage.hierarchy.nodes[first].weights),
        };
        let mut shape = Shape::read(document, self.primitive, &recipe)?;
        let hang = |deformation| {
            let deformer = Some(Arc::new(Deformer { deformation, skin }));
            Binding { node: first, within_node: DAffine3::IDENTITY, deformer }
        };
        let blinks = || self.nodes.iter().any(|&it| stage.animated[it].blinks);
        let is_animated = skin.is_some_and(|it| stage.skin_moves[it] || blinks())
            || (morphs && self.primitive.targets.is_some());
        let at_rest = if is_animated { None } else { shape.deformation(&recipe)?.map(hang) };
        if let Some(posture) = at_rest.as_ref().and_then(|it| it.posture(&stage.at_rest)) {
            shape.freeze(&posture)?;
        }
        shape.add_tangents(&recipe);
        let animated = if is_animated { shape.deformation(&recipe)?.map(hang) } else { None };
        let center = if animated.is_none() { shape.center_if_far() } else { Vec3::ZERO };
        let Some(mesh) = shape.into_mesh(&recipe).map(Arc::new) else { return Ok(Vec::new()) };

        let (deformer, mut all) = (animated.or(at_rest).and_then(|it| it.deformer), Vec::new());
        for &node in self.nodes.iter() {
            for copy in copies(document, &document.root.nodes[node])? {
                let within_node = copy * DAffine3::from_translation(center.as_dvec3());
                let binding = Binding { node, within_node, deformer: deformer.clone() };
                let transform = binding.transform(&stage.at_rest).as_affine3a();
                let posture = match all.first() {
                    Some(Hung { part, .. }) => part.posture.clone(),
                    None => is_animated.then(|| binding.posture(&stage.at_rest)).flatten().map(Arc::new),
                };
                let part = Part { posture, ..Part::new(mesh.clone(), self.material, transform) };
                let bounds = part.bounds().transformed(transform);
                if !is_usable_position(bounds.min) || !is_usable_position(bounds.max) {
                    return Err(format!("nodes[{node}] places it beyond {:e}", limits::MAGNITUDE));
                }
                let Animated { moves, blinks, .. } = stage.animated[node];
                all.push(Hung {
                    part,
                    binding,
                    can_move: is_animated || blinks || (skin.is_none() && moves),
                });
            }
        }
        Ok(all)
    }
}

impl Hung {
    /// At rest, and with what moves it if anything can.
    pub fn placed(self, stage: &Stage) -> (Part, Option<Binding>) {
        let Self { part, binding, can_move } = self;
        let transform = binding.transform(&stage.at_rest).as_affine3a();
        let deformer = binding.deformer.filter(|_| part.posture.is_some());
        (Part { transform, ..part }, can_move.then_some(Binding { deformer, ..binding }))
    }
}

/// Zero, unless the parts lie far from there for their size.
pub(super) fn suitable_origin(all: &[Hung], stage: &Stage) -> DVec3 {
    let shown = all.iter().filter(|it| it.part.is_shown(it.part.transform));
    let corners = shown.flat_map(|Hung { part, binding, .. }| {
        let transform = binding.transform(&stage.at_rest);
        part.bounds().corners().map(|corner| transform.transform_point3(corner.as_dvec3()))
    });
    let (min, max) = corners.fold((DVec3::MAX, DVec3::MIN), |(min, max), it| (min.min(it), max.max(it)));
    far_center(min, max).unwrap_or_default()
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

fn copies(document: &Document, node: &json::Node) -> Fallible<Vec<DAffine3>> {
    let [translations, rotations, scales] =
        instancing(node).map(|index| index.map(|index| Accessor::new(document, index)).transpose());
    let all = [translations?, rotations?, scales?];
    let copy = |index| {
        let [translation, rotation, scale] = all.each_ref().map(|each| Some(each.as_ref()?.vector(index)));
        let (translation, scale) = (translation.map(Vec4::truncate), scale.map(Vec4::truncate));
        let (translation, scale) = (translation.unwrap_or_default(), scale.unwrap_or(Vec3::ONE));
        compose(translation.into(), rotation.unwrap_or(Vec4::W).into(), scale.into()).transform()
    };
    Ok((0..all.iter().flatten().map(|each| each.count).min().unwrap_or(1)).map(copy).collect())
}
