//! The grid by which the device sorts one swarm.

use glam::UVec2;

use crate::scene::Swarm;

/// How a light's cell is found; see `count_cells.comp`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::render) struct SwarmCells {
    pub bits: u32,
    pub split_axes: UVec2,
    pub direction_bits: u32,
}

impl SwarmCells {
    pub fn new(swarm: &Swarm, lights_per_cell: u32) -> Self {
        let bits = cell_count(swarm.count, lights_per_cell).ilog2();
        let mut cell = swarm.bounds().size();
        let mut axes = 0_u64;
        for halving in 0..bits {
            let longest = cell.max_position();
            cell[longest] /= 2.0;
            axes |= (longest as u64) << (2 * halving);
        }
        Self { bits, split_axes: UVec2::new(axes as u32, (axes >> 32) as u32), direction_bits: 0 }
    }

    /// As `new`, but spots are sorted by their aim before their place, so that a group's spots aim alike.
    pub fn for_groups(swarm: &Swarm, lights_per_cell: u32) -> Self {
        let cells = Self::new(swarm, lights_per_cell);
        if swarm.spot_share == 0.0 || swarm.inner_angle.0 >= 180.0 {
            return cells;
        }
        // A swarm's aims span 90° each way, and a group's should span about half of a cone's half-angle.
        let wanted = (180.0 / swarm.outer_angle.0).log2().round().max(1.0) as u32;
        Self { direction_bits: wanted.min(cells.bits.saturating_sub(1) / 3), ..cells }
    }

    pub fn count(self) -> u32 {
        1 << self.bits
    }
}

/// A power of two, so that the cells are the leaves of a complete binary tree.
pub(in crate::render) fn cell_count(lights: u32, lights_per_cell: u32) -> u32 {
    lights.div_ceil(lights_per_cell).next_power_of_two()
}
