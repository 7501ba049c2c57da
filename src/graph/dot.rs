//! A planned graph as Graphviz text.

use super::pass::Use;
use super::plan::Step;
use super::resource::{Fate, Resource, ResourceKind};
use super::usage::PassKind;
use super::{Graph, Plan};
use crate::vulkan::LoadOp;

impl Graph<'_> {
    /// Each write makes a new version of a resource, so the drawing flows one way. Dropped passes are dashed.
    pub fn to_dot(&self, plan: &Plan) -> String {
        let mut lines = vec![
            "digraph frame {".to_owned(),
            "  node [fontname=\"sans-serif\", fontsize=11, style=filled];".to_owned(),
            "  edge [fontname=\"sans-serif\", fontsize=9, color=gray40];".to_owned(),
        ];
        let mut versions = vec![0; self.resources.len()];
        let barriers = plan.barriers(&mut plan.no_hazards(&self.resources));
        for (index, pass) in self.passes.iter().enumerate() {
            let Some((step, barriers)) =
                plan.steps.iter().zip(&barriers).find(|(step, _)| step.pass == index)
            else {
                lines.push(format!(
                    "  p{index} [shape=box, style=dashed, label={}];",
                    quoted(&[&pass.name, "dropped"])
                ));
                continue;
            };
            let fill = match pass.kind {
                PassKind::Render => "#ffd98a",
                PassKind::Compute => "#b5d8ff",
                PassKind::Transfer => "#dddddd",
            };
            let label = quoted(&[
                &pass.name,
                &format!("{:?}, barriers: {}", pass.kind, barriers.len()).to_lowercase(),
            ]);
            lines.push(format!("  p{index} [shape=box, fillcolor=\"{fill}\", label={label}];"));
            for each in pass.uses.iter().filter(|each| versions[each.resource] > 0) {
                let label = if each.usage.produces() { quoted(&["kept"]) } else { edge_label(each, step) };
                lines.push(format!(
                    "  r{}_{} -> p{index} [label={label}];",
                    each.resource, versions[each.resource]
                ));
            }
            for each in pass.uses.iter().filter(|each| each.usage.produces()) {
                versions[each.resource] += 1;
                let node = format!("r{}_{}", each.resource, versions[each.resource]);
                lines.push(format!("  {node} [{}];", resource_attributes(&self.resources[each.resource])));
                lines.push(format!("  p{index} -> {node} [label={}];", edge_label(each, step)));
            }
        }
        lines.push("}\n".into());
        lines.join("\n")
    }
}

fn resource_attributes(resource: &Resource) -> String {
    let detail = match resource.kind {
        ResourceKind::Image { desc, .. } => {
            let samples =
                if desc.is_multisampled() { format!(" x{}", desc.samples.as_raw()) } else { String::new() };
            format!("{}x{} {:?}{samples}", desc.size.x, desc.size.y, desc.format)
        }
        ResourceKind::Buffer { size } if size < 1 << 10 => format!("{size} bytes"),
        ResourceKind::Buffer { size } => format!("{} KiB", size.div_ceil(1 << 10)),
    };
    let fill = if resource.fate == Fate::Discarded { "white" } else { "#c4f0c4" };
    format!("fillcolor=\"{fill}\", label={}", quoted(&[&resource.name, &detail]))
}

fn edge_label(each: &Use, step: &Step) -> String {
    let level = each.level.map_or(String::new(), |level| format!(" level {level}"));
    let usage = format!("{:?}{level}", each.usage);
    let Some(attachment) = step.colors.iter().chain(&step.depth).find(|it| it.image == each.image()) else {
        return quoted(&[&usage]);
    };
    let load = match attachment.load {
        LoadOp::Load => "Load",
        LoadOp::Clear(_) => "Clear",
        LoadOp::DontCare => "DontCare",
    };
    quoted(&[&usage, &format!("{load} / {:?}", attachment.store)])
}

/// Lines of text as one Graphviz string, in which nothing of theirs has a meaning.
fn quoted(lines: &[&str]) -> String {
    let escape = |line: &&str| {
        line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace(['\n', '\r'], " ")
    };
    format!("\"{}\"", lines.iter().map(escape).collect::<Vec<_>>().join("\\n"))
}
