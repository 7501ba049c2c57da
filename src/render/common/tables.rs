//! Buffers that shaders read as tables; see `table.glsl`.

use glam::Vec3;

use crate::graph::{BufferId, Graph};

/// One element of a table that holds several kinds of thing.
pub(in crate::render) type Texel = [u32; 4];

pub(in crate::render) fn texel(vector: Vec3, last: u32) -> Texel {
    [vector.x.to_bits(), vector.y.to_bits(), vector.z.to_bits(), last]
}

/// For a binding that the frame's specialisation constants keep a shader from reading.
pub(in crate::render) fn no_table(graph: &mut Graph) -> BufferId {
    let table = graph.buffer_of::<Texel>("no table", 1);
    graph.zero("clear no table", &[table]);
    table
}
