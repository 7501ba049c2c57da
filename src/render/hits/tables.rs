//! Keeps the tables on the device. A pass here runs only when its part of the scene has changed.

use super::atlas::Atlas;
use super::materials;
use super::meshes::{INSTANCE_TEXELS, MeshTable, Words};
use super::mip_levels::Pixel;
use crate::graph::{BufferId, Graph};
use crate::render::common::{Texel, no_table};
use crate::render::geometry::{DrawList, Geometry, GeometryPlan};
use crate::render::shaders::Constants;
use crate::scene::{ColorSpace, Material};

/// The layout of the tables, which is kept from frame to frame.
#[derive(Default)]
pub(in crate::render) struct HitScene {
    /// Of the draw list that it has followed.
    list_version: Option<u64>,
    meshes: Versioned<MeshTable>,
    materials: Versioned<Vec<Texel>>,
    atlas: Versioned<Atlas>,
    /// What the user should be told.
    pub warnings: Vec<String>,
}

#[derive(Default)]
struct Versioned<T> {
    value: T,
    version: u64,
}

impl<T: PartialEq> Versioned<T> {
    /// Returns whether that is a change.
    fn set(&mut self, value: T) -> bool {
        let is_new = value != self.value;
        *self = Self { value, version: self.version + u64::from(is_new) };
        is_new
    }
}

/// What `surface/hit.glsl` reads.
#[derive(Clone, Copy)]
pub(in crate::render) struct HitTables {
    pub hit_instances: BufferId,
    pub hit_meshes: BufferId,
    pub skinned_vertices: BufferId,
    pub hit_materials: BufferId,
    pub atlas: BufferId,
}

impl HitScene {
    pub fn update(
        &mut self,
        list: &DrawList,
        materials: &[Material],
        color_space: ColorSpace,
        atlas_texels: u32,
    ) {
        if self.list_version.replace(list.version) != Some(list.version) {
            self.meshes.set(MeshTable::new(list));
        }
        if self.atlas.set(Atlas::new(materials::textures(materials, color_space), atlas_texels)) {
            self.warnings.extend(self.atlas.value.warning());
        }
        self.materials.set(materials::table(materials, color_space, &self.atlas.value));
    }

    /// For a frame that traces no hits. Lets go of what may have left the scene.
    pub fn rest(&mut self, list: &DrawList) {
        if self.list_version.take_if(|it| *it != list.version).is_some() {
            self.meshes.set(MeshTable::default());
            self.atlas.set(Atlas::default());
        }
    }
}

impl HitTables {
    /// `frame`, with what a shader needs for a hit anywhere in the scene.
    pub fn specialise(frame: Constants, GeometryPlan { list, materials, .. }: &GeometryPlan) -> Constants {
        Constants {
            hits_have_skins: !list.skinned.is_empty(),
            has_vertex_colors: list.keys.iter().any(|it| it.has_colors),
            ..materials::specialise(frame, materials)
        }
    }
}

pub(in crate::render) fn upload_hit_tables<'a>(
    graph: &mut Graph<'a>,
    HitScene { meshes, materials, atlas: textures, .. }: &'a HitScene,
    geometry: Geometry<'a>,
) -> HitTables {
    let list = geometry.plan.list;
    let instance_bytes = list.instances.len() * INSTANCE_TEXELS as usize * size_of::<Texel>();
    let hit_instances = graph.persistent_buffer("hit instances", instance_bytes as u64);
    graph.pass("upload hit instances").version(list.version).fills(hit_instances).transfer(move |pass| {
        meshes.value.write_instances(list, |first, texels| pass.upload(hit_instances, first, texels))
    });

    let mesh_bytes = u64::from(meshes.value.length) * size_of::<Words>() as u64;
    let hit_meshes = graph.persistent_buffer("hit meshes", mesh_bytes);
    let pass = graph.pass("upload hit meshes").version(meshes.version).fills(hit_meshes);
    pass.transfer(move |pass| meshes.value.write(|first, words| pass.upload(hit_meshes, first, words)));

    let hit_materials = graph.persistent_buffer("hit materials", size_of_val(&materials.value[..]) as u64);
    let pass = graph.pass("upload hit materials").version(materials.version).fills(hit_materials);
    pass.transfer(move |pass| pass.upload(hit_materials, 0, &materials.value));

    let atlas =
        graph.persistent_buffer("atlas", u64::from(textures.value.texels) * size_of::<Pixel>() as u64);
    let pass = graph.pass("upload atlas").version(textures.version).fills(atlas);
    pass.transfer(move |pass| textures.value.write(|first, pixels| pass.upload(atlas, first, pixels)));

    let skinned_vertices = geometry.buffers.skinned_vertices.unwrap_or_else(|| no_table(graph));
    HitTables { hit_instances, hit_meshes, skinned_vertices, hit_materials, atlas }
}
