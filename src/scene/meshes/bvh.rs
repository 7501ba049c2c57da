//! Bounding volume hierarchies, laid out to be walked without a stack.

use std::hash::{DefaultHasher, Hasher};

use glam::{DVec3, Vec3};
use obvhs::aabb::Aabb;
use obvhs::bvh2::{Bvh2, node::Bvh2Node};
use obvhs::ploc::{PlocBuilder, SortPrecision};
use rayon::prelude::*;

use crate::scene::Bounds;

/// A binary tree of boxes in depth-first order. The child with the larger surface follows its parent,
/// being the likelier to block a ray. A walk goes on to the next node if it touches one, and else to `skip`.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Bvh {
    /// None for no items, and otherwise one fewer than twice their number.
    pub nodes: Vec<BvhNode>,
}

/// The smallest box around the items below it.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
pub(crate) struct BvhNode {
    pub min: Vec3,
    /// The index of the first node after this subtree.
    pub skip: u32,
    pub max: Vec3,
    /// A leaf's one item, or [`Self::BRANCH`].
    pub item: u32,
}

impl BvhNode {
    pub const BRANCH: u32 = u32::MAX;
}

impl Bvh {
    /// Items are indices into `boxes`. The same boxes give the same tree on any number of cores.
    pub fn over(boxes: &[Bounds]) -> Self {
        Self::reporting(boxes, |_| {})
    }

    /// Tells `progress` the share of the work that is done, a few times.
    pub(in crate::scene) fn reporting(boxes: &[Bounds], progress: impl Fn(f32)) -> Self {
        if boxes.is_empty() {
            return Self::default();
        }
        let units = Units::suiting(boxes);
        // Equal boxes come together, to be clustered as one.
        let mut order: Vec<(u32, u32)> = (boxes.par_iter().enumerate().with_min_len(1 << 12))
            .map(|(item, &bounds)| (hash(units.measure(bounds)), item as u32))
            .collect();
        order.par_sort_unstable();
        let leaves = leaves(&order, |item| units.measure(boxes[item as usize]));
        progress(0.15);
        let mut bvh = clustered(leaves);
        progress(0.6);
        improve(&mut bvh);
        progress(0.85);
        let mut nodes = bvh.nodes;
        split_leaves(&mut nodes, boxes.len());
        Self { nodes: depth_first(nodes, |place| order[place as usize].1, boxes) }
    }
}

/// The builder sees boxes from one in their midst and in units of a typical one, so that no area
/// overflows or vanishes.
struct Units {
    origin: DVec3,
    scale: f64,
}

impl Units {
    fn suiting(boxes: &[Bounds]) -> Self {
        let sample = boxes.iter().step_by(boxes.len().div_ceil(255));
        let median = |of: &dyn Fn(&Bounds) -> f32| {
            let mut values: Vec<f32> = sample.clone().map(of).filter(|value| value.is_normal()).collect();
            values.sort_by(f32::total_cmp);
            values.get(values.len() / 2).map(|&value| f64::from(value))
        };
        let origin = DVec3::from([0, 1, 2].map(|axis| median(&|each| each.min[axis]).unwrap_or(0.0)));
        let spread = || median(&|each| each.min.distance(origin.as_vec3()) / boxes.len() as f32);
        let size = median(&|each| each.size().abs().max_element()).or_else(spread);
        Self { origin, scale: size.unwrap_or(1.0).recip() }
    }

    /// Always finite.
    fn measure(&self, bounds: Bounds) -> Bounds {
        let [a, b] = [bounds.min, bounds.max].map(|corner| {
            let measured = (corner.as_dvec3() - self.origin) * self.scale;
            measured.map(|each| if each.is_nan() { 0.0 } else { each.clamp(-1e15, 1e15) }).as_vec3()
        });
        Bounds { min: a.min(b), max: a.max(b) }
    }
}

fn hash(bounds: Bounds) -> u32 {
    let mut hasher = DefaultHasher::new();
    hasher.write(bytemuck::bytes_of(&[bounds.min, bounds.max]));
    hasher.finish() as u32
}

fn aabb(Bounds { min, max }: Bounds) -> Aabb {
    Aabb::new(min.to_array().into(), max.to_array().into())
}

/// One leaf for each run of equal boxes in `order`, which holds hashes and items.
///
/// Clustering joins only nodes that choose each other. Among equal choices, as on a regular grid, that is
/// one pair a pass, and takes quadratic time. So each box is grown a little, by chance.
fn leaves(order: &[(u32, u32)], measured: impl Fn(u32) -> Bounds) -> Vec<Bvh2Node> {
    let mut start = 0;
    let runs = order.chunk_by(|a, b| a.0 == b.0 && measured(a.1) == measured(b.1));
    let leaf = |run: &[(u32, u32)]| {
        let (hash, bounds) = (run[0].0, measured(run[0].1));
        let chance = Vec3::from([0, 10, 20].map(|shift| (1 + (hash >> shift & 1023)) as f32 / 1024.0));
        let rounding = bounds.min.abs().max(bounds.max.abs()) * 1e-6;
        let growth = chance * (rounding + 0.002 * bounds.size().max_element() + 1e-4);
        let grown = Bounds { min: bounds.min - growth, max: bounds.max + growth };
        start += run.len() as u32;
        Bvh2Node::new(aabb(grown), run.len() as u32, start - run.len() as u32)
    };
    runs.map(leaf).collect()
}

/// By parallel locally-ordered clustering (Meister and Bittner, 2018).
fn clustered(leaves: Vec<Bvh2Node>) -> Bvh2 {
    const NEIGHBOURS: usize = 14;
    /// The first passes have the most nodes and matter least, so they look at one neighbour.
    const HASTY_PASSES: usize = 2;
    let all = leaves.iter().fold(*leaves[0].aabb(), |all, leaf| all.union(leaf.aabb()));
    // In a cube, the curve that orders the leaves does not take a flat mesh's thickness for its width.
    let side = all.diagonal().max_element();
    let cube = Aabb::new(all.min, all.min + side * 1.001);
    let precision = if side < 1e5 { SortPrecision::U64 } else { SortPrecision::U128 };
    let (mut builder, mut bvh) = (PlocBuilder::new(), Bvh2::default());
    builder.current_nodes = leaves;
    builder.build_ploc_from_leaves::<NEIGHBOURS, false>(&mut bvh, cube, precision, HASTY_PASSES);
    bvh
}

/// Moves the nodes near the root, which come first, to where they cost least (Bittner, Hapala and
/// Havran, 2013). One at a time, as moves that are chosen together can tie overlapping subtrees in a loop.
fn improve(bvh: &mut Bvh2) {
    let area = |index: u32| bvh.nodes[index as usize].aabb().half_area();
    let is_crowded = |node: &&Bvh2Node| {
        !node.is_leaf()
            && area(node.first_index).min(area(node.first_index + 1)) > 0.8 * node.aabb().half_area()
    };
    // The search for a place may visit every node whose children are hardly smaller than it.
    let (count, crowded) = (bvh.nodes.len(), bvh.nodes.iter().filter(is_crowded).count());
    let affordable = (count.max(1 << 16) * 256) / crowded.max(1);
    let moves = (count / 64).max(1 << 13).min(affordable).min(count);
    bvh.init_parents_if_uninit();
    for share in [1, 2, 4] {
        (1..moves / share).for_each(|node| bvh.reinsert_node(node));
    }
}

/// Halves leaves until each has one of the `items`.
fn split_leaves(nodes: &mut Vec<Bvh2Node>, items: usize) {
    nodes.reserve_exact(2 * items - 1 - nodes.len());
    for index in 0..2 * items - 1 {
        let (node, first_child) = (nodes[index], nodes.len() as u32);
        if node.prim_count > 1 {
            let half = node.prim_count / 2;
            nodes[index].make_inner(first_child);
            nodes.push(Bvh2Node::new(*node.aabb(), half, node.first_index));
            nodes.push(Bvh2Node::new(*node.aabb(), node.prim_count - half, node.first_index + half));
        }
    }
}

/// Gives `nodes` their true boxes and their final order. A tree can be too deep for recursion.
fn depth_first(nodes: Vec<Bvh2Node>, item_at: impl Fn(u32) -> u32, boxes: &[Bounds]) -> Vec<BvhNode> {
    // For now, with the size of its subtree in `skip`.
    let mut fitted: Vec<BvhNode> = Vec::with_capacity(nodes.len());
    let mut pending = vec![(0, false)];
    while let Some((index, has_children)) = pending.pop() {
        let node: &Bvh2Node = &nodes[index as usize];
        if node.is_leaf() {
            let item = item_at(node.first_index);
            let Bounds { min, max } = boxes[item as usize];
            fitted.push(BvhNode { min, skip: 1, max, item });
        } else if has_children {
            let [a, b] = children_before(&fitted, fitted.len()).map(|child| fitted[child]);
            // These pass over a NaN, so that one bad box hides no others.
            let min = Vec3::from([0, 1, 2].map(|axis| a.min[axis].min(b.min[axis])));
            let max = Vec3::from([0, 1, 2].map(|axis| a.max[axis].max(b.max[axis])));
            fitted.push(BvhNode { min, skip: 1 + a.skip + b.skip, max, item: BvhNode::BRANCH });
        } else {
            pending.extend([(index, true), (node.first_index, false), (node.first_index + 1, false)]);
        }
    }
    drop(nodes);
    let (mut ordered, mut pending) = (Vec::with_capacity(fitted.len()), vec![fitted.len() - 1]);
    while let Some(index) = pending.pop() {
        let node = fitted[index];
        ordered.push(BvhNode { skip: ordered.len() as u32 + node.skip, ..node });
        if node.item == BvhNode::BRANCH {
            let [a, b] = children_before(&fitted, index);
            pending.extend(if surface(&fitted[a]) > surface(&fitted[b]) { [b, a] } else { [a, b] });
        }
    }
    ordered
}

/// Where children come before their parent, and `skip` is the size of a subtree.
fn children_before(nodes: &[BvhNode], parent: usize) -> [usize; 2] {
    [parent - 1, parent - 1 - nodes[parent - 1].skip as usize]
}

fn surface(node: &BvhNode) -> f64 {
    let DVec3 { x, y, z } = node.max.as_dvec3() - node.min.as_dvec3();
    2.0 * (x * y + y * z + z * x)
}

#[cfg(test)]
mod tests;
