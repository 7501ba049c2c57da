//! Keeps input in order when frames are slow.

use egui::{Event, RawInput};

/// egui looks at the input of a pass as a whole, so a drag or two shortcuts that all came during one
/// slow frame would be lost or mixed up. This gives each press and release a pass of its own.
pub fn one_step_at_a_time(mut input: RawInput) -> Vec<RawInput> {
    let is_step =
        |event: &Event| matches!(event, Event::PointerButton { .. } | Event::Key { pressed: true, .. });
    let events = std::mem::take(&mut input.events);
    let runs = events.chunk_by(|before, after| !is_step(before) && !is_step(after));
    let mut steps: Vec<_> = runs.map(|events| RawInput { events: events.into(), ..input.take() }).collect();
    // What a step has changed shows only in the pass after it.
    steps.push(input);
    steps
}

#[cfg(test)]
mod tests {
    use egui::{Modifiers, PointerButton, pos2};

    use super::*;

    #[test]
    fn a_whole_drag_in_one_frame_becomes_approach_press_movement_and_release() {
        let moved = |x| Event::PointerMoved(pos2(x, 0.0));
        let button = |x, pressed| Event::PointerButton {
            pos: pos2(x, 0.0),
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        let events = vec![moved(1.0), button(1.0, true), moved(5.0), moved(9.0), button(9.0, false)];
        let steps = one_step_at_a_time(RawInput { events: events.clone(), ..RawInput::default() });
        assert_eq!(steps.iter().map(|step| step.events.len()).collect::<Vec<_>>(), [1, 1, 2, 1, 0]);
        assert_eq!(steps.into_iter().flat_map(|step| step.events).collect::<Vec<_>>(), events);
    }
}
