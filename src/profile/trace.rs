//! A report in the Trace Event format, which Perfetto opens.

use std::time::Instant;

use serde_json::{Value, json};

use super::Report;

const CPU: u32 = 1;
const GPU: u32 = 2;

impl Report {
    /// The device has its own clock, so each frame's first pass is drawn as starting when the frame was submitted.
    pub fn to_trace(&self) -> Value {
        let frames = self.points.iter().filter_map(|point| Some((point, point.figures()?)));
        let frames = frames
            .flat_map(|(point, figures)| figures.reports.iter().enumerate().map(move |frame| (point, frame)));
        let name = |kind: &str, track: u32, name: &str| json!({"ph": "M", "name": kind, "pid": 1, "tid": track, "args": {"name": name}});
        let mut events = vec![
            name("process_name", CPU, &format!("Glowworm: {}", self.run.scene)),
            name("thread_name", CPU, "CPU"),
            name("thread_name", GPU, &format!("GPU: {}", self.run.device)),
        ];
        // Whole microseconds, so that rounding never makes a span poke out of its frame or into the next.
        let span = |track: u32, name: &str, start: u64, end: u64| json!({"ph": "X", "name": name, "pid": 1, "tid": track, "ts": start, "dur": end.saturating_sub(start)});
        let mut origin = None;
        for (point, (number, frame)) in frames {
            let (Some(first), Some(last)) = (frame.cpu.stages.first(), frame.cpu.stages.last()) else {
                continue;
            };
            let origin = *origin.get_or_insert(first.start);
            let micros = |at: Instant| (at - origin).as_micros() as u64;
            let title = format!("frame {number}: {}", point.label());
            events.push(span(CPU, &title, micros(first.start), micros(last.start + last.duration)));
            events.extend(frame.cpu.stages.iter().map(|stage| {
                span(CPU, stage.name, micros(stage.start), micros(stage.start + stage.duration))
            }));
            let mut busy_until = 0;
            for pass in &frame.gpu {
                let [start, end] = [pass.start_ms, pass.start_ms + pass.duration_ms]
                    .map(|ms| (micros(frame.submitted) + (ms * 1e3) as u64).max(busy_until));
                events.push(span(GPU, &pass.name, start, end));
                busy_until = end;
            }
        }
        json!({"displayTimeUnit": "ms", "traceEvents": events})
    }
}
