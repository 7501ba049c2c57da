//! The three gizmo shapes, as triangle lists that point along +Z.

use std::f32::consts::TAU;
use std::sync::LazyLock;

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};

use crate::scene::Shape;

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct GizmoVertex {
    pub position: Vec3,
    /// From -1 to 1 across a face; an edge is drawn where either reaches that.
    pub face_place: Vec2,
    /// Where the outline moves the vertex.
    pub outwards: Vec3,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    Arrow,
    Cone,
    Cube,
}

impl Mark {
    /// A cube comes last, so that it shows at the tip of a cone in the same place.
    pub const IN_DRAWING_ORDER: [Self; 3] = [Self::Arrow, Self::Cone, Self::Cube];
}

pub(super) fn gizmo_mesh(mark: Mark) -> &'static [GizmoVertex] {
    static CUBE: LazyLock<Vec<GizmoVertex>> = LazyLock::new(cube);
    // The tip is at the light, and the mouth has a radius of 1 at a distance of 1.
    static CONE: LazyLock<Vec<GizmoVertex>> =
        LazyLock::new(|| turned(&[[0.0, 0.0, 0.0, -1.5], [1.0, 1.0, 1.5, 1.0], [0.0, 1.0, 0.0, 1.0]]));
    static ARROW: LazyLock<Vec<GizmoVertex>> = LazyLock::new(|| {
        let shaft = [[0.0, -2.0, 0.0, -1.0], [0.2, -2.0, 1.0, -1.0], [0.2, 0.4, 1.0, -1.0]];
        turned(&[&shaft[..], &[[0.65, 0.4, 1.5, -1.0], [0.0, 2.0, 0.0, 2.5]]].concat())
    });
    match mark {
        Mark::Cube => &CUBE,
        Mark::Cone => &CONE,
        Mark::Arrow => &ARROW,
    }
}

fn cube() -> Vec<GizmoVertex> {
    let model = Shape::Cube.model();
    let mesh = &model.parts[0].mesh;
    let corners = mesh.triangles.as_flattened().iter().map(|&index| mesh.vertices[index as usize]);
    corners
        .map(|it| GizmoVertex {
            position: it.position,
            face_place: it.uv[0] * 2.0 - 1.0,
            outwards: it.position * 2.0,
        })
        .collect()
}

/// Turns a profile about Z. Each of its points is a radius and a height, then the same for `outwards`.
fn turned(profile: &[[f32; 4]]) -> Vec<GizmoVertex> {
    const SIDES: u32 = 16;
    let vertex = |side: u32, [radius, height, out, up]: [f32; 4], along: f32| {
        let round = Vec2::from_angle(TAU * side as f32 / SIDES as f32);
        GizmoVertex {
            position: (round * radius).extend(height),
            face_place: Vec2::new(0.0, along),
            outwards: (round * out).extend(up),
        }
    };
    let mut vertices = Vec::new();
    for pair in profile.windows(2) {
        // A point on the axis is no edge.
        let [start, end] = [(pair[0], -1.0), (pair[1], 1.0)]
            .map(|(point, along)| move |side| vertex(side, point, if point[0] == 0.0 { 0.0 } else { along }));
        for side in 0..SIDES {
            vertices.extend([
                start(side),
                start(side + 1),
                end(side + 1),
                start(side),
                end(side + 1),
                end(side),
            ]);
        }
    }
    vertices
}
