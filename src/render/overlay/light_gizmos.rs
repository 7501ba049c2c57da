//! Marks the lights: unlit, depth-tested, and one instanced draw for each shape and its outline.

use std::mem::offset_of;

use ash::vk::{CullModeFlags, Format, FrontFace, VertexInputRate};
use bytemuck::{Pod, Zeroable};
use glam::{Mat3, Vec3};

use super::gizmo_meshes::{GizmoVertex, Mark, gizmo_mesh};
use super::gizmos::Gizmo;
use super::light_wires::light_wires;
use crate::graph::{Graph, ImageId, PipelineState};
use crate::render::common::{Band, Setup};
use crate::render::shaders::Constants;
use crate::render::shaders::light_gizmos::Bindings;
use crate::scene::LightKind;
use crate::vulkan::{Blend, DepthTest, Raster, VertexStream};

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct GizmoInstance {
    columns: [Vec3; 4],
    color: Vec3,
    /// 0 for a gizmo so small that lines would hide its colour.
    line_strength: f32,
}

const RASTER: Raster = Raster {
    topology: ash::vk::PrimitiveTopology::TRIANGLE_LIST,
    streams: &[
        VertexStream {
            stride: size_of::<GizmoVertex>(),
            rate: VertexInputRate::VERTEX,
            attributes: &[
                (0, Format::R32G32B32_SFLOAT, offset_of!(GizmoVertex, position)),
                (1, Format::R32G32_SFLOAT, offset_of!(GizmoVertex, face_place)),
                (7, Format::R32G32B32_SFLOAT, offset_of!(GizmoVertex, outwards)),
            ],
        },
        VertexStream {
            stride: size_of::<GizmoInstance>(),
            rate: VertexInputRate::INSTANCE,
            attributes: &[
                (2, Format::R32G32B32_SFLOAT, 0),
                (3, Format::R32G32B32_SFLOAT, 12),
                (4, Format::R32G32B32_SFLOAT, 24),
                (5, Format::R32G32B32_SFLOAT, 36),
                (6, Format::R32G32B32A32_SFLOAT, offset_of!(GizmoInstance, color)),
            ],
        },
    ],
    depth: DepthTest::Nearest,
    blend: Blend::Replace,
};

pub(in crate::render) fn light_gizmos<'a>(
    graph: &mut Graph<'a>,
    band: &Band<'a>,
    gizmos: &'a [Gizmo],
    target: ImageId,
) {
    let (band, setup) = (*band, band.setup);
    if !setup.options.gizmos {
        return;
    }
    light_wires(graph, &band, gizmos, target);
    let outline_pixels = (setup.options.size.y as f32 / 720.0).max(1.0);
    graph.pass("light gizmos").color(target).depth(band.depth).render(
        Bindings { frame: band.frame },
        [PipelineState::new(Constants::default(), RASTER)],
        move |pass| {
            band.set_viewport(pass);
            pass.bind(0, None);
            let shown = gizmos.iter().filter(|gizmo| gizmo.size > 0.0);
            let marked: Vec<_> = shown.map(|gizmo| mark_of(gizmo, setup)).collect();
            for mark in Mark::IN_DRAWING_ORDER {
                let mut instances: Vec<_> = marked.iter().filter(|it| it.0 == mark).map(|it| it.1).collect();
                // With no gizmos one of no size is drawn, so that a software device has compiled the shaders.
                if instances.is_empty() {
                    instances.push(GizmoInstance::zeroed());
                }
                pass.bind_vertex_data(0, gizmo_mesh(mark))?;
                pass.bind_vertex_data(1, &instances)?;
                // The outline is the inside of a slightly larger copy.
                for (pixels, culled) in [(outline_pixels, CullModeFlags::FRONT), (0.0, CullModeFlags::BACK)] {
                    pass.push(&pixels);
                    pass.cull(culled, FrontFace::COUNTER_CLOCKWISE);
                    pass.draw(0..gizmo_mesh(mark).len() as u32, 0..instances.len() as u32);
                }
            }
            Ok(())
        },
    );
}

fn mark_of(gizmo: &Gizmo, setup: &Setup) -> (Mark, GizmoInstance) {
    let along = |direction: Vec3, radius: f32, length: f32| {
        let side = direction.any_orthonormal_vector();
        [side * radius, direction.cross(side) * radius, direction * length]
    };
    let (mark, [x, y, z]) = match gizmo.light.kind {
        LightKind::Point => (Mark::Cube, Vec3::AXES),
        LightKind::Directional => (Mark::Arrow, along(gizmo.light.direction, 1.0, 1.0)),
        LightKind::Area => {
            let Mat3 { x_axis, y_axis, z_axis } = gizmo.axes();
            (Mark::Cube, [x_axis, -y_axis, 0.25 * z_axis])
        }
        LightKind::Spot => {
            // Wider or narrower than this, a cone no longer shows which way it points.
            let (sin, cos) = gizmo.light.outer_angle.0.clamp(10.0, 60.0).to_radians().sin_cos();
            (Mark::Cone, along(gizmo.light.direction, 2.0 * sin, 2.0 * cos))
        }
    };
    let instance = GizmoInstance {
        columns: [x * gizmo.size, y * gizmo.size, z * gizmo.size, gizmo.light.position],
        color: gizmo.color_in(setup),
        line_strength: f32::from(gizmo.pixels >= 6.0),
    };
    (mark, instance)
}
