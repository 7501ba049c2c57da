//! The grid by which the device sorts one swarm.

use glam::UVec2;

use crate::scene::Swarm;

const LIGHTS_PER_CELL: u32 = 4;

/// How a light's cell is found; see `count_cells.comp`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct SwarmCells {
    pub bits: u32,
    pub split_axes: UVec2,
    pub direction_bits: u32,
}

impl SwarmCells {
    pub fn new(swarm: &Swarm) -> Self {
        let bits = swarm.count.div_ceil(LIGHTS_PER_CELL).next_power_of_two().ilog2();
        let mut cell = swarm.bounds().size();
        let mut axes = 0_u64;
        for halving in 0..bits {
            let longest = cell.max_position();
            cell[longest] /= 2.0;
            axes |= (longest as u64) << (2 * halving);
        }
        Self { bits, split_axes: UVec2::new(axes as u32, (axes >> 32) as u32), direction_bits: 0 }
    }

    pub fn count(self) -> u32 {
        1 << self.bits
    }
}
