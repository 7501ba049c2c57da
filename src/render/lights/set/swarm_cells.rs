//! The grid by which the device sorts one swarm.

use crate::scene::Swarm;

/// How a light's cell is found; see `count_cells.comp`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::render) struct SwarmCells {
    pub bits: u32,
    /// Two bits each: the axis that is halved alone, the one that then takes turns with it, and all three in the
    /// order of their turns.
    pub split_axes: u32,
    /// The halvings of one axis alone, and in the next byte those of two.
    pub split_counts: u32,
    pub direction_bits: u32,
}

impl SwarmCells {
    pub fn new(swarm: &Swarm, lights_per_cell: u32) -> Self {
        let bits = cell_count(swarm.count, lights_per_cell).ilog2();
        let mut cell = swarm.bounds().size();
        let mut axes = vec![cell.max_position()];
        let mut counts = [0; 3];
        for _ in 0..bits {
            let longest = cell.max_position();
            cell[longest] /= 2.0;
            if !axes.contains(&longest) {
                axes.push(longest);
            }
            counts[axes.len() - 1] += 1;
        }
        let [first, second] = [axes[0], axes.get(1).copied().unwrap_or((axes[0] + 1) % 3)];
        let [next, last] = if counts[1] % 2 == 0 { [second, first] } else { [first, second] };
        let order = [first, second, 3 - first - second, next, last];
        let split_axes = order.iter().rev().fold(0, |packed, &axis| packed << 2 | axis as u32);
        Self { bits, split_axes, split_counts: counts[0] | counts[1] << 8, direction_bits: 0 }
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

#[cfg(test)]
mod tests {
    use glam::Vec3;

    use super::*;

    #[test]
    fn the_longest_side_is_halved_first() {
        // Z to 40, 20 and 10; then X to 6, Z to 5 and X to 3; then Y, Z and X in turns.
        let swarm = Swarm { drift: 0.0, ..Swarm::new(4096, Vec3::ZERO, Vec3::new(12.0, 5.5, 80.0)) };
        let cells = SwarmCells::new(&swarm, 4);
        assert_eq!((cells.bits, cells.split_counts), (10, 3 | 3 << 8));
        assert_eq!([0, 2, 4, 6, 8].map(|shift| cells.split_axes >> shift & 3), [2, 0, 1, 2, 0]);
    }
}
