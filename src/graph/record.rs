//! Recording a planned graph.

use super::backings::Backings;
use super::usage::PassKind;
use super::{Borrowed, Graph, PassContext, Plan, Pool, ReadBacks};
use crate::vulkan::{Frame, Result};

impl Graph<'_> {
    /// The plan's pipelines are ready. If the frame is then not submitted, `pool` is out of step with the
    /// device and has to be replaced.
    pub fn record(
        self,
        plan: &Plan,
        frame: &mut Frame,
        pool: &mut Pool,
        borrowed: Borrowed,
    ) -> Result<ReadBacks> {
        let backings =
            Backings::new((&self.resources, &self.uniforms, &self.passes), plan, frame, pool, borrowed)?;
        let barriers = backings.barriers(&self.passes, pool);

        let mut steps = plan.steps.iter().zip(&barriers).peekable();
        for (index, (pass, body)) in self.passes.iter().zip(self.bodies).enumerate() {
            let Some((step, barriers)) = steps.next_if(|(step, _)| step.pass == index) else { continue };
            frame.spend(pass.work)?;
            frame.region(&pass.name, |frame| {
                backings.record_barriers(frame, barriers);
                let shader = pass.program.as_ref().zip(step.pipelines.iter().flatten().next());
                let set = shader
                    .map(|(bound, it)| backings.descriptor_set(frame, &pass.name, bound, it.shader.variant))
                    .transpose()?;
                let run = |frame: &mut Frame| {
                    body(&mut PassContext {
                        frame,
                        backings: &backings,
                        pass,
                        pipelines: &step.pipelines,
                        set,
                    })
                };
                if pass.kind != PassKind::Render {
                    return run(frame);
                }
                let colors: Vec<_> = step.colors.iter().map(|&it| backings.attachment(it)).collect();
                frame.render(&colors, step.depth.map(|it| backings.attachment(it)), run)
            })?;
        }
        backings.record_barriers(frame, &barriers[plan.steps.len()]);
        Ok(backings.read_backs())
    }
}
