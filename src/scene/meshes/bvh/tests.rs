use super::*;

fn around(center: Vec3, half: f32) -> Bounds {
    Bounds { min: center - half, max: center + half }
}

fn scattered(seed: u64, count: usize) -> Vec<Bounds> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut next = || random.f32();
    (0..count).map(|_| around(Vec3::new(next(), next(), next()) * 100.0, next().powi(9) * 5.0)).collect()
}

/// Checks all that a tree promises, and returns its depth.
fn checked(tree: &Bvh, boxes: &[Bounds]) -> usize {
    assert_eq!(tree.nodes.len(), (2 * boxes.len()).saturating_sub(1));
    let (mut is_seen, mut depths) = (vec![false; boxes.len()], vec![0; tree.nodes.len()]);
    for (index, node) in tree.nodes.iter().enumerate() {
        let bits = |min: Vec3, max: Vec3| [min, max].map(|corner| corner.to_array().map(f32::to_bits));
        if node.item != BvhNode::BRANCH {
            let own = boxes[node.item as usize];
            assert_eq!((node.skip as usize, bits(node.min, node.max)), (index + 1, bits(own.min, own.max)));
            assert!(!std::mem::replace(&mut is_seen[node.item as usize], true));
            continue;
        }
        let children = [index + 1, tree.nodes[index + 1].skip as usize];
        let [first, second] = children.map(|child| tree.nodes[child]);
        assert_eq!(second.skip, node.skip);
        assert_ne!(surface(&first).partial_cmp(&surface(&second)), Some(std::cmp::Ordering::Less));
        for axis in 0..3 {
            let (min, max) = (first.min[axis].min(second.min[axis]), first.max[axis].max(second.max[axis]));
            assert!((min == node.min[axis] || min.is_nan()) && (max == node.max[axis] || max.is_nan()));
        }
        children.into_iter().for_each(|child| depths[child] = depths[index] + 1);
    }
    depths.into_iter().max().unwrap_or(0)
}

#[test]
fn every_item_is_in_one_leaf_under_tight_boxes() {
    for count in (0..20).chain([1000, 20_000]) {
        let boxes = scattered(count as u64, count);
        checked(&Bvh::over(&boxes), &boxes);
    }
}

/// A tree is no deeper than clustering took passes, so one that took quadratic time would be deep.
#[test]
fn awkward_boxes_give_shallow_trees() {
    let odd = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, f32::MAX, f32::MIN, 1e-44, 0.0];
    let cases: [(&str, &dyn Fn(f32) -> Bounds); 9] = [
        ("coincident", &|_| around(Vec3::ONE, 1.0)),
        ("two points", &|i| around(Vec3::X * (i % 2.0) * 1e9, 0.0)),
        ("a row", &|i| around(Vec3::X * i, 0.5)),
        ("a row of points", &|i| around(Vec3::X * i, 0.0)),
        ("a widening row", &|i| around(Vec3::X * i * i, 0.0)),
        ("nested", &|i| around(Vec3::ZERO, i)),
        ("huge", &|i| around(Vec3::new(i % 200.0, 0.0, (i / 200.0).floor()) * 1e35, 1e35)),
        ("tiny", &|i| around(Vec3::new(i % 200.0, 0.0, (i / 200.0).floor()) * 1e-35, 1e-35)),
        ("not finite", &|i| Bounds {
            min: Vec3::new(odd[i as usize % 7], i, 0.0),
            max: Vec3::new(odd[i as usize / 7 % 7], i + 1.0, odd[i as usize / 49 % 7]),
        }),
    ];
    for (name, case) in cases {
        let boxes: Vec<_> = (0..30_000).map(|i| case(i as f32)).collect();
        let depth = checked(&Bvh::over(&boxes), &boxes);
        assert!(depth < 200, "{name}: {depth}");
    }
}

#[test]
fn a_flat_grid_costs_little_more_than_halving_it_wherever_it_lies() {
    for (origin, outlier) in [(0.0, 1.0), (5000.0, 1.0), (0.0, 1e9)] {
        let cell = |i: u16| Vec3::new(f32::from(i % 128), 0.0, f32::from(i / 128)) + origin;
        let mut boxes: Vec<_> = (0..128 * 128)
            .map(|i| Bounds { min: cell(i), max: cell(i) + Vec3::new(1.0, 0.0, 1.0) })
            .collect();
        boxes.push(around(Vec3::splat(origin + outlier), 0.0));
        let nodes = Bvh::over(&boxes).nodes;
        // Halving gives 15 levels that each cover the grid once, on both sides.
        let levels = nodes[1..].iter().map(surface).sum::<f64>() / (2.0 * 128.0 * 128.0);
        assert!(levels < 15.0 * 1.15, "{origin}, {outlier}: {levels}");
    }
}

#[test]
fn the_tree_is_the_same_on_any_number_of_threads() {
    let boxes = scattered(1, 120_000);
    let [one, three] = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| Bvh::over(&boxes))
    });
    assert!(one == three);
}
