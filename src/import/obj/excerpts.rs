//! Cutting an OBJ file into smaller ones that can be parsed at the same time.

use std::ops::Range;

use rayon::prelude::*;

use super::listing::Listing;

/// Some of the file's faces, with the vertices that they need.
#[derive(Default)]
pub(super) struct Excerpt {
    /// The numbers of its positions, texture coordinates and normals.
    pub elements: [Range<usize>; 3],
    pub listings: Vec<Listing>,
}

impl Excerpt {
    /// Without faces, to find faults.
    pub fn of_elements(elements: [Range<usize>; 3]) -> Self {
        Self { elements, listings: Vec::new() }
    }

    fn add(&mut self, listing: Listing, needs: [Range<usize>; 3]) {
        for (own, new) in self.elements.iter_mut().zip(needs).filter(|(_, new)| !new.is_empty()) {
            *own = if Range::is_empty(own) { new } else { own.start.min(new.start)..own.end.max(new.end) };
        }
        self.listings.push(listing);
    }
}

/// Faces stay in order, and every one of the `counts` elements is in some excerpt.
pub(super) fn cut(listings: Vec<Listing>, counts: [usize; 3]) -> Vec<Excerpt> {
    let corners_of = |listing: &Listing| listing.indices[0].len() as u64;
    let (all_corners, all_elements) =
        (listings.iter().map(corners_of).sum::<u64>(), counts.iter().sum::<usize>() as u64);
    let least_corners = all_corners / (16 * rayon::current_num_threads() as u64);
    let needs: Vec<_> = listings.par_iter().map(Listing::needs).collect();

    let (mut excerpts, mut open, mut corners) = (Vec::new(), Excerpt::default(), 0);
    for (listing, needs) in listings.into_iter().zip(needs).filter(|(listing, _)| !listing.sizes.is_empty()) {
        corners += corners_of(&listing);
        open.add(listing, needs);
        // Faces that reach all over the file stay together until they need at most twice their share of it.
        let elements = open.elements.iter().map(Range::len).sum::<usize>() as u64;
        if corners >= least_corners && elements * all_corners <= 2 * all_elements * corners {
            excerpts.push(std::mem::take(&mut open));
            corners = 0;
        }
    }
    excerpts.push(open);

    // Elements that no face uses can still be at fault.
    for (kind, count) in counts.into_iter().enumerate() {
        let mut used: Vec<_> = excerpts.iter().map(|excerpt| excerpt.elements[kind].clone()).collect();
        used.push(count..count);
        used.sort_by_key(|range| range.start);
        let mut covered = 0;
        for range in used {
            if range.start > covered {
                let gap = |each| if each == kind { covered..range.start } else { 0..0 };
                excerpts.push(Excerpt::of_elements([0, 1, 2].map(gap)));
            }
            covered = covered.max(range.end);
        }
    }
    excerpts
}
