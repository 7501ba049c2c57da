//! Lays BVHs out as `bvh.glsl` traverses them: each node and then its leaf, depth first.

use glam::Affine3A;
use rayon::prelude::*;

use super::casters::{AlphaMask, CasterMesh, CasterRun, Casters};
use super::hit_flags::HitFlags;
use crate::render::common::{Texel, texel};
use crate::render::geometry::Instance;
use crate::scene::{Bounds, Bvh, BvhNode};
use crate::vulkan::Result;

const LEAF: u32 = 0x8000_0000;
const LEAVE_MESH: u32 = 0x7FFF_FFFF;
const TRAVERSED_ALL: u32 = u32::MAX;
pub(super) const NODE_TEXELS: u32 = 2;
pub(super) const TRIANGLE_TEXELS: u32 = 3;
const PLACEMENT_TEXELS: u32 = 4;
/// Written at once, so that the host never holds a whole table.
const CHUNK_TEXELS: usize = 1 << 16;

/// Of a BVH over the instances of `runs`. That for shadows starts at [`Casters::mesh_texels`].
pub(super) fn scene_texels(runs: &[CasterRun]) -> u64 {
    let all_placed: u64 = runs.iter().map(|run| run.instances.len() as u64).sum();
    all_placed * u64::from(2 * NODE_TEXELS + PLACEMENT_TEXELS)
}

/// Where the BVH for closest hits starts.
pub(super) fn hit_tlas(casters: &Casters) -> u64 {
    casters.mesh_texels() + scene_texels(&casters.runs)
}

/// Gives `write` the meshes' BVHs, part by part, each with its first texel.
pub(super) fn write_meshes(
    casters: &Casters,
    mut write: impl FnMut(u32, &[Texel]) -> Result<()>,
) -> Result<()> {
    // Loading and the viewer build them beforehand, with progress shown; a program's own scene may lack some.
    casters.meshes.par_iter().for_each(|it| _ = it.bvh());
    for (caster @ CasterMesh { mesh, .. }, first) in casters.meshes.iter().zip(mesh_starts(casters)) {
        let triangle = |index: u32, next| {
            let [a, b, c] =
                mesh.triangles[index as usize].map(|corner| mesh.vertices[corner as usize].position);
            [texel(a, next), texel(b, index), texel(c, 0)]
        };
        write_bvh(caster.bvh(), first, LEAVE_MESH, triangle, &mut write)?;
    }
    Ok(())
}

/// Builds the BVH over the instances of `runs`, from texel `first` on, and gives it to `write` in the same way.
pub(super) fn write_scene(
    casters: &Casters,
    (runs, first): (&[CasterRun], u64),
    instances: &[Instance],
    mut write: impl FnMut(u32, &[Texel]) -> Result<()>,
) -> Result<()> {
    let starts: Vec<_> = mesh_starts(casters).collect();
    let all_placed = runs.iter().flat_map(|run| run.instances.clone().map(move |it| (run, it as usize)));
    let all_placed: Vec<_> = all_placed.collect();
    let boxes = all_placed
        .par_iter()
        .map(|&(run, it)| placed_bounds(casters.meshes[run.mesh].bounds, instances[it].into()));
    let placement = |index: u32, next| {
        let (run, instance) = all_placed[index as usize];
        let [x, y, z, _] =
            glam::Mat4::from(Affine3A::from(instances[instance])).transpose().to_cols_array_2d();
        // The instance's own box has just been tested, so the traversal goes on below the mesh's root.
        let is_one_leaf = casters.meshes[run.mesh].bvh().nodes.len() == 1;
        let entry = (starts[run.mesh] + NODE_TEXELS) | if is_one_leaf { LEAF } else { 0 };
        let [x, y, z] = [x, y, z].map(|row| row.map(f32::to_bits));
        let alpha_mask = run.alpha_mask.map_or(0, AlphaMask::place_in_table);
        [x, y, z, [entry, next, alpha_mask | run.hit_flags.map_or(0, HitFlags::bits), instance as u32]]
    };
    write_bvh(&Bvh::over(&boxes.collect::<Vec<_>>()), first as u32, TRAVERSED_ALL, placement, &mut write)
}

pub(super) fn mesh_starts(casters: &Casters) -> impl Iterator<Item = u32> {
    const { assert!(Casters::TEXELS_PER_LEAF == (2 * NODE_TEXELS + TRIANGLE_TEXELS) as u64) };
    casters.meshes.iter().scan(0, |next, it| Some(std::mem::replace(next, *next + it.texels() as u32)))
}

/// With room for the rounding of corners that the device places.
fn placed_bounds(mesh: Bounds, transform: Affine3A) -> Bounds {
    let Bounds { min, max } = mesh.transformed(transform);
    let reach = glam::Mat3::from(transform.matrix3).abs() * mesh.min.abs().max(mesh.max.abs());
    let rounding = 3e-7 * (reach + glam::Vec3::from(transform.translation).abs());
    Bounds { min: min - rounding, max: max + rounding }
}

/// `leaf` is given an item and the link that follows it.
fn write_bvh<const LEAF_TEXELS: usize>(
    bvh: &Bvh,
    first: u32,
    last_link: u32,
    leaf: impl Fn(u32, u32) -> [Texel; LEAF_TEXELS],
    write: &mut impl FnMut(u32, &[Texel]) -> Result<()>,
) -> Result<()> {
    let size =
        |node: &BvhNode| NODE_TEXELS + if node.item == BvhNode::BRANCH { 0 } else { LEAF_TEXELS as u32 };
    let places: Vec<_> =
        bvh.nodes.iter().scan(first, |next, it| Some(std::mem::replace(next, *next + size(it)))).collect();
    for (nodes, own_places) in bvh.nodes.chunks(CHUNK_TEXELS / 4).zip(places.chunks(CHUNK_TEXELS / 4)) {
        let mut texels = Vec::with_capacity(CHUNK_TEXELS);
        for (node, place) in nodes.iter().zip(own_places) {
            let missed = places.get(node.skip as usize).copied().unwrap_or(last_link);
            let is_leaf = node.item != BvhNode::BRANCH;
            let center = 0.5 * node.min + 0.5 * node.max;
            let half_size =
                (node.max - center).max(center - node.min) + 3e-7 * node.min.abs().max(node.max.abs());
            texels.extend([
                texel(center, missed),
                texel(half_size, (place + NODE_TEXELS) | if is_leaf { LEAF } else { 0 }),
            ]);
            texels.extend(is_leaf.then(|| leaf(node.item, missed)).into_iter().flatten());
        }
        write(own_places[0], &texels)?;
    }
    Ok(())
}
