//! Which calls are drawn first to hide the others, and which have their instances culled against those.

use super::call::{DrawCall, Slot};
use super::list::DrawList;
use crate::scene::{Eye, Topology};

/// With fewer instances or corners in the whole scene, drawing all costs less than finding what is hidden.
const FEWEST_INSTANCES: usize = 64;
const FEWEST_CORNERS: usize = 1 << 20;
/// Occluders have at most one in this many of the corners in view, and each call may cover this much of the picture.
const CORNERS_PER_OCCLUDER_CORNER: usize = 32;
const LEAST_COVERAGE: f32 = 0.05;

impl DrawList {
    /// It does not depend on the view, so that turning the camera builds no pipeline.
    pub(super) fn is_worth_culling(&self) -> bool {
        let corners = self.draws.iter().map(|draw| draw.mesh.drawn_count() * draw.instances.len());
        self.instances.len() >= FEWEST_INSTANCES && corners.sum::<usize>() >= FEWEST_CORNERS
    }
}

/// Those that cover the most, and the nearest among equals. Any choice gives the same picture.
pub(super) fn occluders<'a>(calls: &[DrawCall<'a>], eye: &Eye) -> Vec<DrawCall<'a>> {
    let corners = |call: &DrawCall| call.corner_count() * call.instances.len();
    let mut left =
        (calls.iter().map(corners).sum::<usize>() / CORNERS_PER_OCCLUDER_CORNER).max(FEWEST_CORNERS / 16);
    let ranked = calls
        .iter()
        .filter(|call| is_surface(call))
        .map(|call| (eye.share_of_view(call.draw.bounds), call.draw.bounds.distance_to(eye.position), call));
    let mut ranked = Vec::from_iter(ranked.filter(|&(coverage, ..)| coverage >= LEAST_COVERAGE));
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.total_cmp(&b.1)));
    let mut fits = |call: &DrawCall| left.checked_sub(corners(call)).inspect(|&rest| left = rest).is_some();
    ranked.into_iter().filter(|(.., call)| fits(call)).map(|(.., call)| call.clone()).collect()
}

pub(super) fn give_slots(calls: &mut [DrawCall]) {
    let mut first = 0_u32;
    for (command, call) in (0..).zip(calls.iter_mut().filter(|call| is_surface(call))) {
        let count = call.instances.len() as u32;
        if first % Slot::WINDOW + count > Slot::WINDOW {
            first = first.next_multiple_of(Slot::WINDOW);
        }
        call.slot = Some(Slot { command, first });
        first += count;
    }
}

/// A line or a point is wider than its box, and hides next to nothing.
fn is_surface(call: &DrawCall) -> bool {
    call.draw.mesh.topology == Topology::Triangles
}
