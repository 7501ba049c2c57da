//! Orders triangles so that each comes after all that it hides.

use std::cmp::Ordering;

use rayon::prelude::*;

use super::outline::Outline;

/// What one frame may spend: pairs of boxes that are compared, and places of triangles in strips.
const MOST_PAIRS: usize = 1 << 22;
const MOST_PLACES: usize = 1 << 21;
const MOST_STRIPS: f32 = 4096.0;

/// The numbers of `outlines` in waves from far to near, each in rising order. No two of one wave overlap, and
/// of two in one plane the earlier comes first. `None` if too many lie over each other to find out.
pub(super) fn waves(outlines: &[&Outline]) -> Option<Vec<Vec<u32>>> {
    let mut covers = overlaps(outlines)?;
    covers.par_sort_unstable();
    let mut waits_for = vec![0_u32; outlines.len()];
    covers.iter().for_each(|&(_, front)| waits_for[front as usize] += 1);

    let all = 0..outlines.len() as u32;
    let mut far_to_near: Vec<_> = all.clone().map(|it| (outlines[it as usize].nearness(), it)).collect();
    far_to_near.par_sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut far_to_near = far_to_near.into_iter().map(|(_, it)| it);

    let (mut waves, mut wave) = (Vec::new(), Vec::from_iter(all.filter(|&it| waits_for[it as usize] == 0)));
    loop {
        if wave.is_empty() {
            // Those that are left hide each other in a circle, so no order is right.
            let Some(farthest) = far_to_near.find(|&it| waits_for[it as usize] > 0) else {
                return Some(waves);
            };
            waits_for[farthest as usize] = 0;
            wave.push(farthest);
        }
        let mut next = Vec::new();
        for &behind in &wave {
            let first = covers.partition_point(|pair| pair.0 < behind);
            for &(_, front) in covers[first..].iter().take_while(|pair| pair.0 == behind) {
                let waits = &mut waits_for[front as usize];
                next.extend((*waits == 1).then_some(front));
                *waits = waits.saturating_sub(1);
            }
        }
        next.sort_unstable();
        waves.push(std::mem::replace(&mut wave, next));
    }
}

/// Every pair that overlaps, with the one behind first. The picture is cut into strips about as high as a
/// triangle, and each strip is swept from left to right.
fn overlaps(outlines: &[&Outline]) -> Option<Vec<(u32, u32)>> {
    let heights: f32 = outlines.iter().map(|it| it.max.y - it.min.y).sum();
    let strip_count = (2.0 * outlines.len() as f32 / heights.max(1e-6)).clamp(1.0, MOST_STRIPS);
    let strip_of = |y: f32| ((y + 1.0) / 2.0 * strip_count).min(strip_count) as usize;
    let (mut strips, mut places) = (vec![Vec::new(); strip_count as usize + 1], 0);
    for (number, &outline) in (0_u32..).zip(outlines).filter(|(_, it)| !it.is_sliver()) {
        let crossed = &mut strips[strip_of(outline.min.y)..=strip_of(outline.max.y)];
        places += crossed.len();
        if places > MOST_PLACES {
            return None;
        }
        crossed.iter_mut().for_each(|strip| strip.push((number, outline)));
    }
    strips.par_iter_mut().for_each(|strip| strip.sort_by(|a, b| a.1.min.x.total_cmp(&b.1.min.x)));

    let rivals = |strip: &[(u32, &Outline)], at: usize| {
        at + 1..at + 1 + strip[at + 1..].partition_point(|other| other.1.min.x < strip[at].1.max.x)
    };
    let pairs = strips.par_iter().map(|it| (0..it.len()).map(|at| rivals(it, at).len()).sum::<usize>());
    if pairs.sum::<usize>() > MOST_PAIRS {
        return None;
    }
    let found = strips.par_iter().enumerate().flat_map_iter(|(index, strip)| {
        let pairs = (0..strip.len())
            .flat_map(move |at| strip[rivals(strip, at)].iter().map(move |it| (strip[at], *it)));
        pairs.filter_map(move |((first, a), (second, b))| {
            let bottom = a.min.y.max(b.min.y);
            // Each pair is left to the lowest strip that holds both.
            let is_here = bottom < a.max.y.min(b.max.y) && strip_of(bottom) == index;
            let order = is_here.then(|| a.against(b))??.then(first.cmp(&second));
            Some(if order == Ordering::Less { (first, second) } else { (second, first) })
        })
    });
    Some(found.collect())
}
