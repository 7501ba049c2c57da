//! Orders things so that neighbours in a list are near each other.

/// Builds a k-d tree in place, with every split at a power of two, down to runs of `run` items. `traits` gives
/// an item's coordinates.
pub(in crate::render) fn split_until<T: Send, const N: usize>(
    items: &mut [T],
    run: usize,
    traits: &(impl Fn(&T) -> [f32; N] + Sync),
) {
    if items.len() <= run {
        return;
    }
    let mut extents = [(f32::MAX, f32::MIN); N];
    for item in &*items {
        for ((low, high), value) in extents.iter_mut().zip(traits(item)) {
            // Unlike `min` and `max`, which mind NaN, these are one instruction each.
            (*low, *high) =
                (if value < *low { value } else { *low }, if value > *high { value } else { *high });
        }
    }
    let width = |axis: &usize| extents[*axis].1 - extents[*axis].0;
    let widest = (0..N).max_by(|a, b| width(a).total_cmp(&width(b))).unwrap_or(0);
    let middle = items.len().next_power_of_two() / 2;
    items.select_nth_unstable_by(middle, |a, b| traits(a)[widest].total_cmp(&traits(b)[widest]));
    let (left, right) = items.split_at_mut(middle);
    if middle < 4096 {
        split_until(left, run, traits);
        split_until(right, run, traits);
    } else {
        rayon::join(|| split_until(left, run, traits), || split_until(right, run, traits));
    }
}
