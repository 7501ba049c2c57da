//! What all passes that draw the scene have in common.

use ash::vk::PrimitiveTopology;

use super::GeometryPlan;
use super::draws::{DrawCall, GEOMETRY_STREAMS, PipelineKey};
use super::gpu_scene::{GeometryBuffers, GpuScene};
use super::material::for_key;
use crate::graph::{Graph, ImageId, PipelineState, Program};
use crate::render::common::Band;
use crate::render::shaders::Constants;
use crate::scene::Topology;
use crate::vulkan::{Blend, DepthTest, Raster, Work};

const WORK_PER_CORNER: u64 = 3;

/// What a pass draws the scene from.
#[derive(Clone, Copy)]
pub(in crate::render) struct Geometry<'a> {
    pub plan: &'a GeometryPlan<'a>,
    pub buffers: GeometryBuffers,
}

/// What the fragments of a band cost, with one surface at every pixel.
#[derive(Clone, Copy)]
pub(in crate::render) struct ShadingWork {
    pub in_all: Work,
    /// If every pixel cost as much as the costliest.
    pub at_worst: Work,
}

impl ShadingWork {
    /// Of a pass that evaluates no lights.
    pub fn unlit(band: &Band) -> Self {
        Self { in_all: Work(band.pixels().into()), at_worst: Work(band.pixels().into()) }
    }

    fn over(self, coverage: f32) -> u64 {
        self.in_all.0.min((self.at_worst.0 as f64 * f64::from(coverage)) as u64)
    }
}

/// One drawing of the opaque or of the transparent surfaces.
pub(in crate::render) struct Drawing<'n> {
    pub name: &'n str,
    pub is_transparent: bool,
    pub colors: &'n [ImageId],
    pub depth: DepthTest,
    pub blend: Blend,
    pub constants: Constants,
    pub shading: ShadingWork,
}

impl Drawing<'_> {
    /// Adds it as one pass, or as several where one submission would not hold it.
    pub fn add<'a>(
        &self,
        graph: &mut Graph<'a>,
        band: &Band<'a>,
        geometry: Geometry<'a>,
        program: impl Program + Copy,
    ) {
        let GeometryPlan { calls, opaque_drawings, .. } = geometry.plan;
        opaque_drawings.update(|count| count + u32::from(!self.is_transparent));
        self.add_calls(
            graph,
            band,
            geometry,
            program,
            if self.is_transparent { &calls.transparent } else { &calls.opaque },
        );
    }

    pub fn add_calls<'a>(
        &self,
        graph: &mut Graph<'a>,
        band: &Band<'a>,
        geometry: Geometry<'a>,
        program: impl Program + Copy,
        calls: &[DrawCall<'a>],
    ) {
        let (band, device, Geometry { plan, buffers }) = (*band, band.setup.device, geometry);
        let state = |key: &PipelineKey, constants, blend| {
            let constants =
                Constants { is_transparent: self.is_transparent, is_software: !device.is_gpu, ..constants };
            let constants = for_key(constants, &plan.materials[key.material], key);
            let topology = match key.topology {
                Topology::Triangles => PrimitiveTopology::TRIANGLE_LIST,
                Topology::Lines => PrimitiveTopology::LINE_LIST,
                Topology::Points => PrimitiveTopology::POINT_LIST,
            };
            PipelineState::new(
                constants,
                Raster { streams: GEOMETRY_STREAMS, topology, depth: self.depth, blend },
            )
        };
        // Those out of view too, so that turning the camera builds no pipeline.
        let states = plan.list.keys.iter().map(|key| {
            let layers = plan.materials[key.material].layers(key.alphas);
            if self.is_transparent { layers.has_transparent() } else { layers.has_opaque() }
                .then(|| state(key, self.constants, self.blend))
        });
        let tints = |key: &PipelineKey| {
            (plan.materials[key.material].is_glass() && self.blend == Blend::Over)
                .then(|| state(key, Constants { tints_behind: true, ..self.constants }, Blend::Tint))
        };
        let (states, first_tint) = (states.chain(plan.list.keys.iter().map(tints)), plan.list.keys.len());
        for (work, calls) in self.slices(calls, device.per_submission) {
            let pass = self.colors.iter().fold(graph.pass(self.name).work(work), |pass, &it| pass.color(it));
            let pass = buffers.vertex_buffers().fold(pass, |pass, it| pass.vertices(it));
            let pass = buffers.survivors.iter().fold(pass, |pass, it| pass.commands(it.commands));
            let pass = if self.depth == DepthTest::Nearest {
                pass.depth(band.depth)
            } else {
                pass.tests_depth(band.depth)
            };
            pass.render(program, states.clone(), move |pass| {
                band.set_viewport(pass);
                pass.resident::<GpuScene>().draw(pass, &calls, first_tint, buffers);
                Ok(())
            });
        }
    }

    /// At least one. Opaque surfaces are shaded once however many there are, and transparent ones each.
    fn slices<'a>(&self, calls: &[DrawCall<'a>], most: Work) -> Vec<(Work, Vec<DrawCall<'a>>)> {
        let base = if self.is_transparent { Work::NONE } else { self.shading.in_all };
        let mut slices = vec![(base, Vec::new())];
        for call in calls {
            let shading = self.shading.over(call.coverage);
            let per_instance = WORK_PER_CORNER * call.corner_count() as u64 + shading;
            let most_instances =
                (most.0.saturating_sub(base.0) / per_instance).clamp(1, call.instances.len() as u64) as u32;
            for first in call.instances.clone().step_by(most_instances as usize) {
                let instances = first..call.instances.end.min(first + most_instances);
                // The device's command draws all of a call.
                let slot = call.slot.filter(|_| instances == call.instances);
                let (work, part) = (
                    Work(per_instance * instances.len() as u64),
                    DrawCall { instances, slot, ..call.clone() },
                );
                match slices.last_mut().filter(|(so_far, calls)| calls.is_empty() || *so_far + work <= most) {
                    Some((so_far, calls)) => {
                        *so_far = *so_far + work;
                        calls.push(part);
                    }
                    None => slices.push((base + work, vec![part])),
                }
            }
        }
        slices
    }
}
