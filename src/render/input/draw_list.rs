//! A scene's objects as instanced draws. Needs no device, and is rebuilt only when the objects change.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use ash::vk::{CullModeFlags, FrontFace};
use glam::Affine3A;

use super::device_forms::Instance;
use crate::scene::{
    AlphaMode, BackFaces, Bounds, Eye, Material, Mesh, ModelSource, Object, Posture, Scene, Shape, Topology,
};

/// Few enough for a draw that is out of view to be worth leaving out, and enough for draws to be few.
const MOST_INSTANCES_PER_DRAW: usize = 512;

#[derive(Default)]
pub(in crate::render) struct DrawList {
    objects: Vec<Object>,
    /// Changes whenever `instances` does.
    pub version: u64,
    pub instances: Vec<Instance>,
    pub draws: Vec<Draw>,
    /// For each material that draws name: an object, one of its model's materials, and what is drawn with it.
    material_sources: Vec<(usize, usize, Topology)>,
    pub looks: Vec<Look>,
    pub bounds: Option<Bounds>,
    /// The meshes that the device deforms, in the order of their vertices.
    pub posed: Vec<Posed>,
    /// Changes whenever that is another list of meshes.
    pub posed_version: u64,
}

/// A mesh in one posture.
#[derive(Clone)]
pub(in crate::render) struct Posed {
    pub mesh: Arc<Mesh>,
    pub posture: Arc<Posture>,
    /// Where it starts among all deformed vertices.
    pub first_vertex: u32,
}

/// One way in which a material is drawn. A pipeline is made for each.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::render) struct Look {
    pub material: usize,
    pub has_colors: bool,
    pub topology: Topology,
}

/// Copies of one mesh with one material.
pub(in crate::render) struct Draw {
    pub mesh: Arc<Mesh>,
    /// Its place in `posed`, if it is deformed.
    pub posed: Option<usize>,
    /// Of the mesh as it is drawn.
    pub mesh_bounds: Bounds,
    pub material: usize,
    /// Its place in `looks`.
    pub look: usize,
    pub instances: Range<u32>,
    pub casts_shadows: bool,
    is_mirrored: bool,
    /// From outside, its front faces hide all its back faces.
    is_solid: bool,
    bounds: Bounds,
}

/// One draw call of this frame.
pub(in crate::render) struct DrawCall<'a> {
    pub draw: &'a Draw,
    pub instances: Range<u32>,
    pub culled_faces: CullModeFlags,
    /// The most of the picture that it shades over again, from 0 to 1; 0 for an opaque one.
    pub coverage: f32,
}

/// The draw calls of one view.
pub(in crate::render) struct DrawCalls<'a> {
    pub opaque: Vec<DrawCall<'a>>,
    /// From far to near.
    pub transparent: Vec<DrawCall<'a>>,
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
            let meshes = |list: &Self| Vec::from_iter(list.posed.iter().map(|it| Arc::as_ptr(&it.mesh)));
            let posed_version = self.posed_version + u64::from(meshes(self) != meshes(&new));
            *self = Self { version: self.version + 1, posed_version, ..new };
        }
    }

    pub fn posed_vertices(&self) -> u32 {
        self.posed.last().map_or(0, |it| it.first_vertex + it.mesh.vertices.len() as u32)
    }

    fn build(scene: &Scene) -> Self {
        let mut list =
            Self { objects: scene.objects.clone(), bounds: scene.loose_bounds(), ..Self::default() };
        let (mut materials, mut looks, mut group_indices) = (HashMap::new(), HashMap::new(), HashMap::new());
        let mut postures = HashMap::new();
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
                let Mesh { has_colors, topology, .. } = *part.mesh;
                let material = *materials.entry((key, topology)).or_insert_with(|| {
                    list.material_sources.push((index, part.material, topology));
                    list.material_sources.len() - 1
                });
                let look =
                    *looks.entry(Look { material, has_colors, topology }).or_insert_with_key(|&look| {
                        list.looks.push(look);
                        list.looks.len() - 1
                    });
                let casts_shadows = object.casts_shadows;
                let transform = placed * part.transform;
                if !part.is_shown(transform) {
                    continue;
                }
                let is_mirrored = glam::Mat3::from(transform.matrix3).as_dmat3().determinant() < 0.0;
                let posed = part.posture.as_ref().map(|posture| {
                    *postures.entry(Arc::as_ptr(posture)).or_insert_with(|| {
                        let (mesh, first_vertex) = (part.mesh.clone(), list.posed_vertices());
                        list.posed.push(Posed { mesh, posture: posture.clone(), first_vertex });
                        list.posed.len() - 1
                    })
                });
                let key = (Arc::as_ptr(&part.mesh), posed, material, is_mirrored, casts_shadows);
                let group = *group_indices.entry(key).or_insert_with(|| {
                    let is_solid =
                        matches!(object.model.source, ModelSource::Shape(Shape::Cube | Shape::Sphere));
                    let (mesh, mesh_bounds, bounds, instances) =
                        (part.mesh.clone(), part.bounds(), part.bounds(), 0..0);
                    let draw = Draw {
                        mesh,
                        posed,
                        mesh_bounds,
                        material,
                        look,
                        instances,
                        casts_shadows,
                        is_mirrored,
                        is_solid,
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
        for (draw, transforms) in &groups {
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

    pub fn calls(&self, eye: &Eye, materials: &[Material]) -> DrawCalls<'_> {
        let planes = eye.planes();
        let in_view = self.draws.iter().filter(|draw| draw.bounds.touches(&planes));
        let (transparent, opaque): (Vec<_>, Vec<_>) =
            in_view.partition(|draw| materials[draw.material].is_transparent());

        let opaque = opaque.into_iter().map(|draw| {
            let Material { back_faces, alpha_mode, .. } = materials[draw.material];
            let is_sealed = draw.is_solid && alpha_mode == AlphaMode::Ignored && eye.is_clear_of(draw.bounds);
            let culled_faces = if back_faces == BackFaces::Hidden || is_sealed {
                CullModeFlags::BACK
            } else {
                CullModeFlags::NONE
            };
            DrawCall { draw, instances: draw.instances.clone(), culled_faces, coverage: 0.0 }
        });
        DrawCalls { opaque: opaque.collect(), transparent: self.far_to_near(&transparent, eye, materials) }
    }

    /// One copy at a time, and of each its inside before its outside.
    fn far_to_near<'a>(&self, draws: &[&'a Draw], eye: &Eye, materials: &[Material]) -> Vec<DrawCall<'a>> {
        let placed = |draw: &Draw, instance: u32| {
            draw.mesh_bounds.transformed(self.instances[instance as usize].into())
        };
        let mut copies: Vec<_> = draws
            .iter()
            .flat_map(|&draw| {
                draw.instances.clone().map(move |i| (eye.depth(placed(draw, i).center()), draw, i))
            })
            .collect();
        copies.sort_by(|a, b| b.0.total_cmp(&a.0));
        let calls = |(_, draw, instance): (f32, &'a Draw, u32)| {
            let hides_back = materials[draw.material].back_faces == BackFaces::Hidden
                || draw.mesh.topology != Topology::Triangles;
            let sides = [CullModeFlags::FRONT, CullModeFlags::BACK].into_iter().skip(usize::from(hides_back));
            let coverage = eye.share_of_view(placed(draw, instance));
            sides.map(move |culled_faces| DrawCall {
                draw,
                instances: instance..instance + 1,
                culled_faces,
                coverage,
            })
        };
        copies.into_iter().flat_map(calls).collect()
    }
}

#[cfg(test)]
mod tests {
    use glam::Vec3;

    use super::*;
    use crate::scene::{Camera, Model};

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

        let eye = Camera::new(Vec3::Z * 9.0, Vec3::ZERO).eye(list.bounds, 1.0);
        assert_eq!(list.calls(&eye, &list.materials(&scene)).opaque.len(), 1, "the far cube is out of view");
    }
}
