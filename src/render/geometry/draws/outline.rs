//! A triangle as the picture shows it, and which of two lies in front.

use std::cmp::Ordering;
use std::ops::{Add, Deref, Mul, Sub};

use glam::{DVec2, DVec3, DVec4, Vec2};

use crate::scene::Eye;

/// Triangles that share an edge do not overlap, even after rounding. It is far less than a pixel.
const LEAST_OVERLAP: f32 = 1e-6;
/// Below this it is a sliver, which covers no pixel and has no plane to speak of.
const LEAST_AREA: f64 = 1e-12;
/// Of their depth: surfaces that are closer together lie in one plane.
const LEAST_GAP: f64 = 2e-6;

/// What is in view of a triangle. The picture runs from −1 to 1, with Y up.
pub(super) struct Outline {
    /// Anticlockwise.
    corners: Polygon<Vec2, 8>,
    pub min: Vec2,
    pub max: Vec2,
    /// As the triangle's own corners go round.
    pub is_anticlockwise: bool,
    /// From 0 to 1.
    pub share_of_view: f32,
    /// Its [`Eye::nearness`] at (x, y) is this times (x, y, 1). A sliver has none.
    plane: Option<DVec3>,
}

impl Outline {
    /// `None` if it is out of view.
    pub fn new(triangle: [DVec3; 3], eye: &Eye) -> Option<Self> {
        let (x, y, depth, w) = (DVec4::X, DVec4::Y, DVec4::Z, DVec4::W * 1.001);
        let mut seen: Polygon<_, 8> = triangle.into_iter().map(|point| eye.homogeneous(point)).collect();
        for (side, least) in
            [(depth, eye.near.into()), (w - x, 0.0), (w + x, 0.0), (w - y, 0.0), (w + y, 0.0)]
        {
            seen = seen.clipped(|point| side.dot(point) - least);
        }
        let flat = |point: &DVec4| (point.truncate().truncate() / point.w).extend(eye.nearness(point.z));
        let seen: Polygon<DVec3, 8> = seen.iter().map(flat).collect();
        let first = *seen.first()?;
        let normal: DVec3 = seen.edges().map(|(from, to)| (from - first).cross(to - first)).sum();
        let slope = -normal.truncate() / normal.z;
        let plane = slope.extend(first.z - slope.dot(first.truncate()));

        let mut corners: Polygon<Vec2, 8> = seen.iter().map(|point| point.truncate().as_vec2()).collect();
        if normal.z < 0.0 {
            corners.points[..corners.count].reverse();
        }
        Some(Self {
            min: corners.iter().fold(Vec2::INFINITY, |min, &corner| min.min(corner)),
            max: corners.iter().fold(Vec2::NEG_INFINITY, |max, &corner| max.max(corner)),
            corners,
            is_anticlockwise: normal.z > 0.0,
            share_of_view: (normal.z.abs() / 8.0).min(1.0) as f32,
            plane: (normal.z.abs() > LEAST_AREA).then_some(plane),
        })
    }

    pub fn is_sliver(&self) -> bool {
        self.plane.is_none()
    }

    /// Of the middle of its corners.
    pub fn nearness(&self) -> f64 {
        let middle = self.corners.iter().sum::<Vec2>().as_dvec2() / self.corners.len() as f64;
        self.plane.map_or(f64::MIN, |plane| plane.dot(middle.extend(1.0)))
    }

    /// `Less` if it lies behind `other` in the middle of their overlap. `None` if they have none.
    pub fn against(&self, other: &Self) -> Option<Ordering> {
        if self.keeps_out(other) || other.keeps_out(self) {
            return None;
        }
        let own: Polygon<DVec2, 16> = self.corners.iter().map(|it| it.as_dvec2()).collect();
        let overlap = other.corners.edges().fold(own, |rest, (from, to)| {
            rest.clipped(|point| (to - from).as_dvec2().perp_dot(point - from.as_dvec2()))
        });
        let middle = (overlap.iter().sum::<DVec2>() / overlap.len() as f64).extend(1.0);
        let (own, others) = (self.plane?.dot(middle), other.plane?.dot(middle));
        if (own - others).abs() <= LEAST_GAP * own.abs() {
            Some(Ordering::Equal)
        } else {
            own.partial_cmp(&others)
        }
    }

    /// Whether all of `other` is outside one of its edges.
    fn keeps_out(&self, other: &Self) -> bool {
        self.corners.edges().any(|(from, to)| {
            let (edge, slack) = (to - from, LEAST_OVERLAP * (to - from).abs().max_element());
            // Clipping can leave an edge too short to have a direction.
            edge.abs().max_element() > LEAST_OVERLAP
                && other.corners.iter().all(|&corner| edge.perp_dot(corner - from) <= slack)
        })
    }
}

/// Convex, and small enough to need no allocation.
#[derive(Clone, Copy)]
struct Polygon<P, const MOST: usize> {
    points: [P; MOST],
    count: usize,
}

impl<P: Copy + Default, const MOST: usize> Polygon<P, MOST> {
    fn edges(&self) -> impl Iterator<Item = (P, P)> {
        self.iter().copied().zip(self.iter().skip(1).chain(self.first()).copied())
    }

    /// The part where `distance`, which is linear, is not negative.
    fn clipped(self, distance: impl Fn(P) -> f64) -> Self
    where
        P: Add<Output = P> + Sub<Output = P> + Mul<f64, Output = P>,
    {
        if self.iter().all(|&point| distance(point) >= 0.0) {
            return self;
        }
        let kept = self.edges().flat_map(|(from, to)| {
            let (start, end) = (distance(from), distance(to));
            let crossing = (start * end < 0.0).then(|| from + (to - from) * (start / (start - end)));
            (start >= 0.0).then_some(from).into_iter().chain(crossing)
        });
        kept.collect()
    }
}

impl<P, const MOST: usize> Deref for Polygon<P, MOST> {
    type Target = [P];

    fn deref(&self) -> &[P] {
        &self.points[..self.count]
    }
}

impl<P: Copy + Default, const MOST: usize> FromIterator<P> for Polygon<P, MOST> {
    fn from_iter<I: IntoIterator<Item = P>>(all: I) -> Self {
        let mut points = [P::default(); MOST];
        let count = points.iter_mut().zip(all).map(|(place, point)| *place = point).count();
        Self { points, count }
    }
}
