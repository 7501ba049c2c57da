//! Deforms skinned and morphed meshes, once for all passes that draw them or trace their shadows.

use std::ops::Range;

use glam::{Mat4, Vec4};

use super::draws::{DrawList, Skinned};
use crate::graph::{BufferId, Graph, LARGEST_BINDING, PassContext};
use crate::render::common::{Texel, texel};
use crate::render::shaders::{
    Constants, OFFSET_TEXELS, SkinningWindow, VERTEX_TEXELS, VERTEX_WORDS, skin_vertices,
};
use crate::scene::{Influence, Offset, Vertex};
use crate::vulkan::{Result, Work};

const JOINT_TEXELS: u32 = 3;
/// The vertices that one pass writes.
const WINDOW: u32 = 1 << 21;
const _: () = assert!(
    WINDOW as u64 * size_of::<Vertex>() as u64 <= LARGEST_BINDING
        && size_of::<Vertex>() == 4 * VERTEX_WORDS as usize
);

/// Where one mesh's lists start in the two tables.
#[derive(Clone, Copy)]
struct Starts {
    influences: u32,
    offsets: u32,
    joints: u32,
    weights: u32,
}

/// All deformed vertices, if there are any. They last until a posture changes.
pub(super) fn skin_vertices<'a>(graph: &mut Graph<'a>, list: &'a DrawList) -> Option<BufferId> {
    let count = Some(list.skinned_vertices()).filter(|&it| it > 0)?;
    let rows = |&joint| [0, 1, 2].map(|row| Mat4::from(joint).row(row));
    let mut values: Vec<Vec4> = list.joints.iter().flat_map(rows).collect();
    let (mut shape_texels, mut starts) = (u64::from(count) * u64::from(VERTEX_TEXELS), Vec::new());
    for Skinned { posture, first_joint, .. } in &list.skinned {
        let (deformation, joints) = (&posture.deformation, JOINT_TEXELS * first_joint);
        let offsets = shape_texels + deformation.influences.items.len() as u64;
        starts.push(Starts {
            influences: shape_texels as u32,
            offsets: offsets as u32,
            joints,
            weights: values.len() as u32,
        });
        values.extend(posture.weights.iter().map(|&it| Vec4::splat(it)));
        shape_texels = offsets + u64::from(OFFSET_TEXELS) * deformation.offsets.items.len() as u64;
    }

    let shapes = graph.persistent_buffer("shapes at rest", shape_texels * size_of::<Texel>() as u64);
    graph.pass("upload shapes").version(list.skinned_version).fills(shapes).transfer(move |pass| {
        list.skinned
            .iter()
            .zip(starts)
            .try_for_each(|(skinned, starts)| upload_shape(pass, shapes, skinned, starts))
    });
    let postures = graph.buffer_of::<Vec4>("postures", values.len() as u32);
    graph.pass("upload postures").fills(postures).transfer(move |pass| pass.upload(postures, 0, &values));

    let all = graph.persistent_buffer("skinned vertices", u64::from(count) * size_of::<Vertex>() as u64);
    let most_targets = list.skinned.iter().map(|it| it.posture.weights.len()).max().unwrap_or(0) as u64;
    for first_vertex in (0..count).step_by(WINDOW as usize) {
        let vertices = all.starting_at(u64::from(first_vertex) * size_of::<Vertex>() as u64);
        graph.pass("skin vertices").version(list.version).work(Work(3 * (16 + most_targets))).compute(
            skin_vertices::Bindings { shapes, postures, vertices },
            Constants::default(),
            [(SkinningWindow { first_vertex }, WINDOW.min(count - first_vertex))],
        );
    }
    Some(all)
}

fn upload_shape(pass: &mut PassContext, shapes: BufferId, skinned: &Skinned, starts: Starts) -> Result<()> {
    let deformation = &skinned.posture.deformation;
    let vertex = |(index, vertex): (usize, &Vertex)| {
        let span = |Range { start, end }, first: u32, size: u32| [first + size * start, first + size * end];
        let influences = span(deformation.influences.range(index), starts.influences, 1);
        let offsets = span(deformation.offsets.range(index), starts.offsets, OFFSET_TEXELS);
        [
            texel(vertex.position, if deformation.is_flat { index as u32 % 3 + 1 } else { 0 }),
            texel(vertex.normal, 0),
            bytemuck::cast(vertex.uv),
            bytemuck::cast([vertex.tangent.map(i16::cast_unsigned), vertex.color]),
            bytemuck::cast([influences, offsets]),
        ]
    };
    let influence = |it: &Influence| [starts.joints + JOINT_TEXELS * it.joint, it.weight.to_bits(), 0, 0];
    let offset = |it: &Offset| {
        [texel(it.position, starts.weights + it.target), texel(it.normal, 0), texel(it.tangent, 0)]
    };
    let vertices = skinned.mesh.vertices.iter().enumerate().flat_map(vertex);
    pass.upload(shapes, VERTEX_TEXELS * skinned.first_vertex, &Vec::from_iter(vertices))?;
    pass.upload(
        shapes,
        starts.influences,
        &Vec::from_iter(deformation.influences.items.iter().map(influence)),
    )?;
    pass.upload(shapes, starts.offsets, &Vec::from_iter(deformation.offsets.items.iter().flat_map(offset)))
}
