//! A scene's objects as instanced draws. Needs no device, and is rebuilt only when the objects change.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use ash::vk::FrontFace;
use glam::Affine3A;

use super::instance::Instance;
use crate::render::common::split_until;
use crate::render::shaders::{INSTANCES_PER_THREAD, THREADS_PER_CALL};
use crate::scene::{Alphas, Bounds, Material, Mesh, ModelSource, Object, Posture, Scene, Shape, Topology};

/// Few enough for a draw that is out of view to be worth leaving out, and enough for draws to be few.
/// It is also what one workgroup of `cull_instances.comp` takes.
const MOST_INSTANCES_PER_DRAW: usize = (THREADS_PER_CALL * INSTANCES_PER_THREAD) as usize;

#[derive(Default)]
pub(in crate::render) struct DrawList {
    objects: Vec<Object>,
    /// Changes whenever `instances` does.
    pub version: u64,
    pub instances: Vec<Instance>,
    pub draws: Vec<Draw>,
    /// For each material that draws name: an object, one of its model's materials, and what is drawn with it.
    material_sources: Vec<(usize, usize, Topology)>,
    pub keys: Vec<PipelineKey>,
    pub bounds: Option<Bounds>,
    /// The meshes that the device deforms, in the order of their vertices.
    pub skinned: Vec<Skinned>,
    /// The matrix palettes of those, each once however many meshes share it.
    pub joints: Vec<Affine3A>,
    /// Changes whenever those are other meshes, or their palettes lie elsewhere.
    pub skinned_version: u64,
}

/// A mesh in one posture.
#[derive(Clone)]
pub(in crate::render) struct Skinned {
    pub mesh: Arc<Mesh>,
    pub posture: Arc<Posture>,
    /// Where it starts among all deformed vertices.
    pub first_vertex: u32,
    /// Where its palette starts among the joints.
    pub first_joint: u32,
}

/// One way in which a material is drawn. A pipeline is made for each.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::render) struct PipelineKey {
    pub material: usize,
    pub has_colors: bool,
    pub alphas: Alphas,
    pub topology: Topology,
}

/// Instances of one mesh with one material.
pub(in crate::render) struct Draw {
    pub mesh: Arc<Mesh>,
    /// Its place in `skinned`, if it is deformed.
    pub skinned: Option<usize>,
    /// Of the mesh as it is drawn.
    pub mesh_bounds: Bounds,
    pub material: usize,
    /// Its place in `keys`.
    pub pipeline_key: usize,
    pub instances: Range<u32>,
    pub casts_shadows: bool,
    pub is_mirrored: bool,
    /// From outside, its front faces hide all its back faces, and none hides another.
    pub(super) is_convex: bool,
    /// Around all its instances.
    pub bounds: Bounds,
}

#[derive(PartialEq, Eq, Hash)]
enum MaterialKey<'a> {
    Named(&'a str),
    /// A model's address, and one of its materials.
    Own(usize, usize),
    /// An object that edits its model's materials, and one of those.
    Edited(usize, usize),
}

impl Draw {
    pub fn front_face(&self) -> FrontFace {
        if self.is_mirrored { FrontFace::CLOCKWISE } else { FrontFace::COUNTER_CLOCKWISE }
    }
}

impl DrawList {
    pub fn update(&mut self, scene: &Scene) {
        if self.objects != scene.objects {
            let new = Self::build(scene);
            let meshes = |list: &Self| {
                Vec::from_iter(list.skinned.iter().map(|it| (Arc::as_ptr(&it.mesh), it.first_joint)))
            };
            let skinned_version = self.skinned_version + u64::from(meshes(self) != meshes(&new));
            *self = Self { version: self.version + 1, skinned_version, ..new };
        }
    }

    pub fn skinned_vertices(&self) -> u32 {
        self.skinned.last().map_or(0, |it| it.first_vertex + it.mesh.vertices.len() as u32)
    }

    fn build(scene: &Scene) -> Self {
        let mut list =
            Self { objects: scene.objects.clone(), bounds: scene.loose_bounds(), ..Self::default() };
        let (mut materials, mut keys, mut group_indices) = (HashMap::new(), HashMap::new(), HashMap::new());
        let (mut postures, mut palettes) = (HashMap::new(), HashMap::new());
        let mut groups: Vec<(Draw, Vec<Affine3A>)> = Vec::new();
        for (index, object) in scene.objects.iter().enumerate() {
            let placed = object.transform();
            for part in &object.model.parts {
                let key = match &object.material {
                    Some(name) => MaterialKey::Named(name),
                    None if object.material_edits.is_empty() => {
                        MaterialKey::Own(Arc::as_ptr(&object.model).addr(), part.material)
                    }
                    None => MaterialKey::Edited(index, part.material),
                };
                let Mesh { has_colors, alphas, topology, .. } = *part.mesh;
                let material = *materials.entry((key, topology)).or_insert_with(|| {
                    list.material_sources.push((index, part.material, topology));
                    list.material_sources.len() - 1
                });
                let pipeline_key = *keys
                    .entry(PipelineKey { material, has_colors, alphas, topology })
                    .or_insert_with_key(|&pipeline_key| {
                        list.keys.push(pipeline_key);
                        list.keys.len() - 1
                    });
                let casts_shadows = object.casts_shadows;
                let transform = placed * part.transform;
                if !part.is_shown(transform) {
                    continue;
                }
                let is_mirrored = glam::Mat3::from(transform.matrix3).as_dmat3().determinant() < 0.0;
                let skinned = part.posture.as_ref().map(|posture| {
                    *postures.entry(Arc::as_ptr(posture)).or_insert_with(|| {
                        let (mesh, first_vertex) = (part.mesh.clone(), list.skinned_vertices());
                        let first_joint =
                            *palettes.entry(Arc::as_ptr(&posture.joints)).or_insert_with(|| {
                                list.joints.extend_from_slice(&posture.joints);
                                (list.joints.len() - posture.joints.len()) as u32
                            });
                        list.skinned.push(Skinned {
                            mesh,
                            posture: posture.clone(),
                            first_vertex,
                            first_joint,
                        });
                        list.skinned.len() - 1
                    })
                });
                let key = (Arc::as_ptr(&part.mesh), skinned, material, is_mirrored, casts_shadows);
                let group = *group_indices.entry(key).or_insert_with(|| {
                    let is_convex =
                        matches!(object.model.source, ModelSource::Shape(Shape::Cube | Shape::Sphere));
                    let (mesh, mesh_bounds, bounds, instances) =
                        (part.mesh.clone(), part.bounds(), part.bounds(), 0..0);
                    let draw = Draw {
                        mesh,
                        skinned,
                        mesh_bounds,
                        material,
                        pipeline_key,
                        instances,
                        casts_shadows,
                        is_mirrored,
                        is_convex,
                        bounds,
                    };
                    groups.push((draw, Vec::new()));
                    groups.len() - 1
                });
                groups[group].1.extend(
                    object.copy_offsets().map(|offset| Affine3A::from_translation(offset) * transform),
                );
            }
        }
        for (draw, transforms) in &mut groups {
            split_until(transforms, MOST_INSTANCES_PER_DRAW, &|it| it.translation.to_array());
            transforms.chunks(MOST_INSTANCES_PER_DRAW).for_each(|chunk| list.add_draw(draw, chunk));
        }
        list
    }

    fn add_draw(&mut self, like: &Draw, transforms: &[Affine3A]) {
        let first = self.instances.len() as u32;
        self.instances.extend(transforms.iter().map(|&transform| Instance::from(transform)));
        let bounds =
            transforms.iter().map(|&transform| like.mesh_bounds.transformed(transform)).reduce(Bounds::union);
        let instances = first..self.instances.len() as u32;
        self.draws.extend(bounds.map(|bounds| Draw { mesh: like.mesh.clone(), instances, bounds, ..*like }));
    }

    /// The materials that the draws name, as they are in `scene` now.
    pub fn materials(&self, scene: &Scene) -> Vec<Material> {
        self.material_sources
            .iter()
            .map(|&(object, own, topology)| match topology {
                Topology::Triangles => scene.drawn_material(&scene.objects[object], own),
                Topology::Lines | Topology::Points => scene.unlit_material(&scene.objects[object], own),
            })
            .collect()
    }

    /// One instance of `draw`, in the world.
    pub(super) fn placed(&self, draw: &Draw, instance: u32) -> Bounds {
        draw.mesh_bounds.transformed(self.instances[instance as usize].into())
    }

    /// The mesh of `draw` as the device deforms it.
    pub(super) fn shape(&self, draw: &Draw) -> Arc<Mesh> {
        draw.skinned.map_or_else(|| draw.mesh.clone(), |it| self.skinned[it].posture.of(&draw.mesh))
    }
}

#[cfg(test)]
mod tests {
    use glam::Vec3;

    use super::*;
    use crate::scene::Model;

    #[test]
    fn alike_objects_share_a_draw_and_mirrored_ones_have_their_own() {
        let cube = |x: f32, scale: f32| Object {
            position: Vec3::X * x,
            scale: Vec3::splat(scale),
            ..Object::new(Model::cube())
        };
        let scene =
            Scene { objects: vec![cube(0.0, 1.0), cube(900.0, -1.0), cube(2.0, 1.0)], ..Scene::default() };
        let list = DrawList::build(&scene);
        let draws: Vec<_> =
            list.draws.iter().map(|draw| (draw.instances.clone(), draw.front_face())).collect();
        assert_eq!(draws, [(0..2, FrontFace::COUNTER_CLOCKWISE), (2..3, FrontFace::CLOCKWISE)]);
    }
}
