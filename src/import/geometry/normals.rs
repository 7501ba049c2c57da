//! Normals for polygons that have none.

use glam::Vec3;
use rayon::prelude::*;

/// Which of its neighbours a face shares normals with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::import) enum Smoothing {
    Flat,
    /// Those in the same group.
    Group(u32),
    /// Those that face within 50° of it. For files that do not say.
    ByAngle,
}

const CREASE_COSINE: f32 = 0.643;
/// Above this many faces at a point, each is compared with their mean, not with each of the others.
const MOST_COMPARED: usize = 64;

/// Polygons over shared points.
pub(in crate::import) struct Polygons<'a> {
    pub points: &'a [Vec3],
    /// The point at each corner of each face.
    pub corners: &'a [u32],
    /// Where each face's corners start, and after that where the last face's end.
    pub starts: &'a [u32],
    pub face_normals: &'a [Vec3],
    pub smoothing: &'a [Smoothing],
}

/// One face at one point.
#[derive(Clone, Copy, Default)]
struct Touch {
    face: u32,
    corner: u32,
}

impl Polygons<'_> {
    /// For each corner, the mean of the normals that meet there, weighted by their faces' angles.
    pub fn corner_normals(&self) -> Vec<Vec3> {
        let mut touches = self.touches_by_point();
        let point = |touch: &Touch| self.corners[touch.corner as usize];
        let smoothing = |touch: &Touch| self.smoothing[touch.face as usize];
        touches.par_chunk_by_mut(|a, b| point(a) == point(b)).for_each(|at| at.sort_by_key(smoothing));

        let mut normals = vec![Vec3::ZERO; self.corners.len()];
        let mut weighted = Vec::new();
        for together in touches.chunk_by(|a, b| (point(a), smoothing(a)) == (point(b), smoothing(b))) {
            weighted.clear();
            weighted.extend(together.iter().map(|&at| (self.face_normals[at.face as usize], self.angle(at))));
            let all: Vec3 = weighted.iter().map(|&(normal, angle)| normal * angle).sum();
            for (touch, &(own, _)) in together.iter().zip(&weighted) {
                let sum = match smoothing(touch) {
                    Smoothing::Flat => own,
                    Smoothing::Group(_) => all,
                    Smoothing::ByAngle => sum_within_crease(own, &weighted, all),
                };
                // The two sides of a sheet cancel out.
                let sum = if sum.length_squared() > 1e-10 { sum } else { own };
                normals[touch.corner as usize] = sum.normalize_or(Vec3::Y);
            }
        }
        normals
    }

    /// A counting sort.
    fn touches_by_point(&self) -> Vec<Touch> {
        let mut next = vec![0_u32; self.points.len()];
        self.corners.iter().for_each(|&point| next[point as usize] += 1);
        next.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        let mut touches = vec![Touch::default(); self.corners.len()];
        for (face, span) in (0..).zip(self.starts.windows(2)) {
            for corner in span[0]..span[1] {
                let slot = &mut next[self.corners[corner as usize] as usize];
                touches[*slot as usize] = Touch { face, corner };
                *slot += 1;
            }
        }
        touches
    }

    fn angle(&self, Touch { face, corner }: Touch) -> f32 {
        let (start, end) = (self.starts[face as usize], self.starts[face as usize + 1]);
        let point = |corner: u32| self.points[self.corners[corner as usize] as usize];
        let edge = |to: u32| (point(to) - point(corner)).normalize_or_zero();
        let before = if corner == start { end } else { corner } - 1;
        let after = if corner + 1 == end { start } else { corner + 1 };
        edge(before).dot(edge(after)).clamp(-1.0, 1.0).acos()
    }
}

fn sum_within_crease(own: Vec3, weighted: &[(Vec3, f32)], all: Vec3) -> Vec3 {
    if weighted.len() > MOST_COMPARED {
        return if own.dot(all.normalize_or_zero()) > CREASE_COSINE { all } else { own };
    }
    let near = weighted.iter().filter(|(normal, _)| normal.dot(own) > CREASE_COSINE);
    near.map(|&(normal, angle)| normal * angle).sum()
}
