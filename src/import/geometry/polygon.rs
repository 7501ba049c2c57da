//! Cutting polygons into triangles.

use glam::{DVec3, Vec3};

/// Of length 1, or zero for a polygon with no area. Right for concave and slightly bent polygons.
pub(in crate::import) fn polygon_normal(corners: impl IntoIterator<Item = Vec3>) -> Vec3 {
    let mut corners = corners.into_iter().map(Vec3::as_dvec3);
    let first = corners.next().unwrap_or_default();
    let add = |(sum, last): (DVec3, DVec3), corner: DVec3| (sum + last.cross(corner - first), corner - first);
    corners.fold((DVec3::ZERO, DVec3::ZERO), add).0.normalize_or_zero().as_vec3()
}

/// Keeps its working memory from one polygon to the next.
#[derive(Default)]
pub(in crate::import) struct Triangulator {
    ears: earcut::Earcut<f64>,
    indices: Vec<u32>,
}

impl Triangulator {
    /// Indices into `corners`, wound as the polygon is.
    pub fn triangulate(&mut self, corners: &[Vec3], normal: Vec3) -> &[[u32; 3]] {
        let facing = |triangle: &[u32; 3]| polygon_normal(triangle.map(|i| corners[i as usize])).dot(normal);
        self.fan(corners.len());
        // A fan covers the polygon exactly when none of its triangles is turned over.
        if corners.len() > 3 && self.indices.as_chunks().0.iter().any(|triangle| facing(triangle) < 0.0) {
            // Dropping an axis, unlike turning the polygon, keeps points on a line exactly on it.
            let axis = normal.abs().max_position();
            let flat = corners.iter().map(|corner| [1, 2].map(|i| f64::from(corner[(axis + i) % 3])));
            self.ears.earcut(flat, &[], &mut self.indices);
            let turned = self.indices.as_chunks_mut().0.iter_mut().filter(|triangle| facing(triangle) < 0.0);
            turned.for_each(|triangle| triangle.swap(1, 2));
            // A quad or a twisted polygon may cross itself when flattened, and be left with a hole.
            if self.indices.len() < 3 * (corners.len() - 2)
                && (corners.len() == 4 || is_twisted(corners, normal))
            {
                self.fan(corners.len());
            }
        }
        self.indices.as_chunks().0
    }

    fn fan(&mut self, corners: usize) {
        self.indices.clear();
        self.indices.extend((2..corners as u32).flat_map(|i| [0, i - 1, i]));
    }
}

fn is_twisted(corners: &[Vec3], normal: Vec3) -> bool {
    let largest =
        |measure: &dyn Fn(Vec3) -> f32| corners.iter().map(|&c| measure(c - corners[0])).fold(0.0, f32::max);
    largest(&|offset| offset.dot(normal).abs()) > 0.02 * largest(&Vec3::length)
}

#[cfg(test)]
mod tests {
    use glam::{Quat, Vec2};

    use super::*;

    #[test]
    fn a_twisted_polygon_gets_no_hole() {
        let bow_tie = [(0, 0, 0), (4, 3, 0), (4, 0, 0), (0, 1, 0)].map(|c| glam::IVec3::from(c).as_vec3());
        assert_eq!(Triangulator::default().triangulate(&bow_tie, polygon_normal(bow_tie)).len(), 2);
        let corners =
            [(0, 0, 0), (4, 3, 1), (4, 0, -1), (0, 2, 1), (-1, 1, 0)].map(|c| glam::IVec3::from(c).as_vec3());
        assert_eq!(Triangulator::default().triangulate(&corners, polygon_normal(corners)).len(), 3);
    }

    #[test]
    fn a_u_shape_keeps_its_area_and_winding_from_any_corner_in_any_plane() {
        let outline = [(0, 0), (3, 0), (3, 2), (2, 2), (2, 1), (1, 1), (1, 2), (0, 2)];
        for start in 0..outline.len() {
            let turn = Quat::from_scaled_axis(Vec3::new(0.9, 0.4, 0.2) * start as f32);
            let mut corners = outline.map(|(x, y)| turn * Vec2::new(x as f32, y as f32).extend(7.0));
            corners.rotate_left(start);
            let normal = polygon_normal(corners);
            assert!(normal.abs_diff_eq(turn * Vec3::Z, 1e-5));
            let area = |triangle: &[u32; 3]| {
                let [a, b, c] = triangle.map(|i| corners[i as usize]);
                (b - a).cross(c - a).dot(normal) / 2.0
            };
            let areas: Vec<f32> =
                Triangulator::default().triangulate(&corners, normal).iter().map(area).collect();
            assert!(areas.iter().all(|&area| area > -1e-5) && (areas.iter().sum::<f32>() - 5.0).abs() < 1e-4);
        }
    }
}
