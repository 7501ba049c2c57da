//! The pipelines of a pass, from its program, its states and what it is given.

use super::binding::Handle;
use super::pass::{Pass, PipelineState};
use super::resource::{Resource, ResourceKind};
use super::usage::Usage;
use crate::vulkan::{PipelineDesc, SlotKind, TargetFormats};

/// Below this limit on texels, a device reads every table by address, so that more lights never change
/// which pipelines it needs.
const AMPLE_TEXELS: u64 = 1 << 26;

pub(super) fn pipelines(resources: &[Resource], pass: &Pass, most_texels: u64) -> Vec<Option<PipelineDesc>> {
    let Some(program) = &pass.program else { return Vec::new() };
    let (mut is_multisampled, mut uses_addresses) = (false, false);
    for (_, binding) in &program.bindings {
        let resource = match binding.handle {
            Handle::Buffer(id) => id.resource,
            Handle::Image(id) => id.resource,
            Handle::Sampled(it) => it.image.resource,
            Handle::Uniform(_) | Handle::AccelerationStructure(_) => continue,
        };
        match (binding.kind, resources[resource].kind) {
            (SlotKind::Table(element), ResourceKind::Buffer { size }) => {
                uses_addresses |= most_texels < AMPLE_TEXELS || size / element.bytes() > most_texels;
            }
            (_, ResourceKind::Image { desc, .. }) => is_multisampled |= desc.is_multisampled(),
            _ => {}
        }
    }
    let variant = program.variant(is_multisampled, uses_addresses);
    let pipeline = |PipelineState { constants, raster }: &PipelineState| PipelineDesc {
        shader: variant.specialised(constants),
        drawing: raster.zip(target(resources, pass)),
    };
    pass.states.iter().map(|state| state.as_ref().map(pipeline)).collect()
}

fn target(resources: &[Resource], pass: &Pass) -> Option<TargetFormats> {
    let attached = |usages: &'static [Usage]| {
        let uses = pass.uses.iter().filter(move |each| usages.contains(&each.usage));
        uses.filter_map(|each| match resources[each.resource].kind {
            ResourceKind::Image { desc, .. } => Some(desc),
            ResourceKind::Buffer { .. } => None,
        })
    };
    Some(TargetFormats {
        colors: attached(&[Usage::Color]).map(|desc| desc.format).collect(),
        depth: attached(&[Usage::Depth, Usage::DepthTest]).next().map(|desc| desc.format),
        samples: attached(&[Usage::Color, Usage::Depth, Usage::DepthTest]).next()?.samples,
    })
}
