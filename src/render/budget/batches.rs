//! How a pixel's lights are shared out among several lit passes. Each takes the same fraction of every list.

use glam::Vec2;

use crate::render::common::Tracing;
use crate::render::shaders::{Batch, FAN_OUT};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::render) struct Batches {
    /// A list is divided into this many stretches of entries.
    stretches: u32,
    /// And the lights of each entry go to this many batches in turn.
    turns: u32,
    /// All that is done this many times, each with its own rays to the lights that have a size.
    rounds: u32,
}

impl Batches {
    /// With shadows one entry can be too much for a batch. Without, whole entries are faster.
    pub(super) fn at_least(count: u32, tracing: Tracing) -> Self {
        let turns = if tracing == Tracing::None { 1 } else { count.min(FAN_OUT) };
        Self { stretches: count.div_ceil(turns), turns, rounds: 1 }
    }

    pub(super) fn in_rounds(self, rounds: u32) -> Self {
        Self { rounds, ..self }
    }

    /// Those of one round.
    pub fn shares(self) -> u32 {
        self.stretches * self.turns
    }

    pub fn count(self) -> u32 {
        self.shares() * self.rounds
    }

    pub fn batch(self, index: u32) -> Batch {
        let share = |part: u32, parts: u32| Vec2::new(part as f32, (part + 1) as f32) / parts as f32;
        let part = index % self.shares();
        let bits = (part % self.turns..FAN_OUT).step_by(self.turns as usize);
        Batch {
            share: share(part, self.shares()),
            entry_share: share(part / self.turns, self.stretches),
            entry_bits: bits.map(|bit| 1 << bit).sum(),
            index,
            error_share: (self.shares() as f32).recip(),
            round: index / self.shares(),
            rounds: self.rounds,
            ..Batch::default()
        }
    }
}
