//! What all passes that draw the scene have in common.

use ash::vk::PrimitiveTopology;

use crate::graph::{ImageId, PipelineState, Program};
use crate::render::input::{DrawCall, GEOMETRY_STREAMS, PipelineKey, for_key};
use crate::render::shaders::Constants;
use crate::render::shared::{FrameGraph, Shared};
use crate::scene::Topology;
use crate::vulkan::{Blend, DepthTest, Raster, Work};

const WORK_PER_CORNER: u64 = 3;

/// One drawing of the opaque or of the transparent surfaces.
pub(super) struct Drawing<'n> {
    pub name: &'n str,
    pub is_transparent: bool,
    pub colors: &'n [ImageId],
    pub depth: DepthTest,
    pub blend: Blend,
    pub constants: Constants,
    /// Of shading every pixel once.
    pub shading: Work,
}

impl Drawing<'_> {
    /// Adds it as one pass, or as several where one submission would not hold it.
    pub fn add<'a>(&self, graph: &mut FrameGraph<'a>, shared: &Shared<'a>, program: impl Program + Copy) {
        let calls = &shared.input.calls;
        self.add_calls(
            graph,
            shared,
            program,
            if self.is_transparent { &calls.transparent } else { &calls.opaque },
        );
    }

    pub fn add_calls<'a>(
        &self,
        graph: &mut FrameGraph<'a>,
        shared: &Shared<'a>,
        program: impl Program + Copy,
        calls: &[DrawCall<'a>],
    ) {
        let (shared, input) = (*shared, shared.input);
        let state = |key: &PipelineKey, constants, blend| {
            let constants = Constants {
                is_transparent: self.is_transparent,
                is_software: !input.device.is_gpu,
                ..constants
            };
            let constants = for_key(constants, &input.materials[key.material], key);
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
        let states = input.draws.keys.iter().map(|key| {
            let layers = input.materials[key.material].layers(key.alphas);
            if self.is_transparent { layers.has_transparent() } else { layers.has_opaque() }
                .then(|| state(key, self.constants, self.blend))
        });
        let tints = |key: &PipelineKey| {
            (input.materials[key.material].is_glass() && self.blend == Blend::Over)
                .then(|| state(key, Constants { tints_behind: true, ..self.constants }, Blend::Tint))
        };
        let (states, first_tint) = (states.chain(input.draws.keys.iter().map(tints)), input.draws.keys.len());
        for (work, calls) in self.slices(calls, input.device.per_submission) {
            let pass = self.colors.iter().fold(graph.pass(self.name).work(work), |pass, &it| pass.color(it));
            let pass = shared.geometry.vertex_buffers().fold(pass, |pass, it| pass.vertices(it));
            let pass = shared.geometry.survivors.iter().fold(pass, |pass, it| pass.commands(it.commands));
            let pass = if self.depth == DepthTest::Nearest {
                pass.depth(shared.depth)
            } else {
                pass.tests_depth(shared.depth)
            };
            pass.render(program, states.clone(), move |pass, gpu| {
                shared.look_at_band(pass);
                gpu.draw(pass, &calls, first_tint, shared.geometry);
                Ok(())
            });
        }
    }

    /// At least one. Opaque surfaces are shaded once however many there are, and transparent ones each.
    fn slices<'a>(&self, calls: &[DrawCall<'a>], most: Work) -> Vec<(Work, Vec<DrawCall<'a>>)> {
        let base = if self.is_transparent { Work::NONE } else { self.shading };
        let mut slices = vec![(base, Vec::new())];
        for call in calls {
            let shading = (self.shading.0 as f64 * f64::from(call.coverage)) as u64;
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
