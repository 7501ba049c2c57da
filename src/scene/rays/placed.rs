//! One part of one object in all its copies, and where a line crosses it.

use std::sync::Arc;

use glam::{Affine3A, DAffine3, DMat3, DVec3, UVec3, Vec3};
use rayon::prelude::*;

use super::line::Line;
use crate::scene::lighting::surface::Fragment;
use crate::scene::{Grid, Mesh, Part, Scene, Vertex};

/// One copy of one part of an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Piece {
    pub object: usize,
    pub part: usize,
    /// Its place in the object's grid.
    pub copy: UVec3,
}

impl Piece {
    /// With the way from its mesh to the world. `None` if the scene has no such piece any more.
    pub fn in_scene(self, scene: &Scene) -> Option<(&Part, Affine3A)> {
        let object = scene.objects.get(self.object)?;
        let part = object.model.parts.get(self.part)?;
        let offset = Affine3A::from_translation(self.copy.as_vec3() * object.grid_or_single().step);
        Some((part, offset * object.transform() * part.transform))
    }
}

pub(super) struct Placed {
    /// The first copy.
    pub piece: Piece,
    pub mesh: Arc<Mesh>,
    transform: DAffine3,
    grid: Grid,
}

/// Where a line crosses a triangle.
pub(super) struct Crossing<'a> {
    pub t: f64,
    pub piece: Piece,
    pub is_front: bool,
    /// In the world.
    pub corners: [DVec3; 3],
    pub weights: DVec3,
    pub vertices: [&'a Vertex; 3],
    /// From its mesh to the world.
    pub transform: DAffine3,
}

impl Placed {
    pub fn all(scene: &Scene) -> impl Iterator<Item = Self> {
        let objects = scene.objects.iter().enumerate().filter(|(_, object)| object.copy_count() > 0);
        objects.flat_map(|(index, object)| {
            let (transform, grid) = (object.transform().as_daffine3(), object.grid_or_single());
            // Copies in one place are as good as one.
            let grid =
                Grid { count: UVec3::select(grid.step.cmpeq(Vec3::ZERO), UVec3::ONE, grid.count), ..grid };
            let surfaces =
                object.model.parts.iter().enumerate().filter(|(_, it)| !it.mesh.triangles.is_empty());
            surfaces.map(move |(part, each)| Self {
                piece: Piece { object: index, part, copy: UVec3::ZERO },
                mesh: each.shape(),
                transform: transform * each.transform.as_daffine3(),
                grid,
            })
        })
    }

    /// Around all copies.
    pub fn bounds(&self) -> [DVec3; 2] {
        self.around(self.first_bounds(), [UVec3::ZERO, self.grid.count - 1])
    }

    fn first_bounds(&self) -> [DVec3; 2] {
        moved([self.mesh.bounds.min.as_dvec3(), self.mesh.bounds.max.as_dvec3()], self.transform)
    }

    fn around(&self, [min, max]: [DVec3; 2], copies: [UVec3; 2]) -> [DVec3; 2] {
        let [a, b] = copies.map(|copy| copy.as_dvec3() * self.grid.step.as_dvec3());
        [min + a.min(b), max + a.max(b)]
    }

    /// Visits every crossing, in no order. That of a sliver may come twice.
    pub fn crossings<'a>(&'a self, line: &mut Line, visit: &mut impl FnMut(&mut Line, Crossing<'a>)) {
        self.in_copies([UVec3::ZERO, self.grid.count - 1], self.first_bounds(), line, visit);
    }

    /// A grid needs no tree: it is halved as far as the line touches it.
    fn in_copies<'a>(
        &'a self,
        [first, last]: [UVec3; 2],
        bounds: [DVec3; 2],
        line: &mut Line,
        visit: &mut impl FnMut(&mut Line, Crossing<'a>),
    ) {
        if !line.slabs().touch(line, self.around(bounds, [first, last])) {
            return;
        }
        if first == last {
            return self.in_copy(first, line, visit);
        }
        let axis = ((last - first).as_dvec3() * self.grid.step.abs().as_dvec3()).max_position();
        let (mut before, mut after) = (last, first);
        before[axis] = first[axis].midpoint(last[axis]);
        after[axis] = before[axis] + 1;
        self.in_copies([first, before], bounds, line, visit);
        self.in_copies([after, last], bounds, line, visit);
    }

    fn in_copy<'a>(&'a self, copy: UVec3, line: &mut Line, visit: &mut impl FnMut(&mut Line, Crossing<'a>)) {
        let transform =
            DAffine3::from_translation(copy.as_dvec3() * self.grid.step.as_dvec3()) * self.transform;
        let (mesh, matrix) = (&*self.mesh, transform.matrix3);
        let crossing = |line: &Line, triangle: usize| {
            let vertices = mesh.triangles[triangle].map(|index| &mesh.vertices[index as usize]);
            let corners = vertices.map(|vertex| transform.transform_point3(vertex.position.as_dvec3()));
            let (t, weights, anticlockwise) = line.meets(corners)?;
            let is_front = anticlockwise != (matrix.determinant() < 0.0);
            Some(Crossing {
                t,
                piece: Piece { copy, ..self.piece },
                is_front,
                corners,
                weights,
                vertices,
                transform,
            })
        };
        let mut try_triangle = |line: &mut Line, triangle| {
            crossing(line, triangle).into_iter().for_each(|crossing| visit(line, crossing));
        };
        if !mesh.has_bvh() {
            // For the one ray of a click, that is quicker than building a tree.
            let all = (0..mesh.triangles.len()).into_par_iter().with_min_len(1 << 14);
            let crossed: Vec<_> = all.filter(|&triangle| crossing(line, triangle).is_some()).collect();
            return crossed.into_iter().for_each(|triangle| try_triangle(line, triangle));
        }
        match sound_inverse(matrix) {
            Some(inverse) => {
                let (origin, direction) =
                    (inverse * (line.origin - transform.translation), inverse * line.direction);
                let slabs = Line { origin, direction, ..*line }.slabs();
                line.walk(mesh.bvh(), |line, bounds| slabs.touch(line, bounds), try_triangle);
            }
            None => {
                let slabs = line.slabs();
                line.walk(
                    mesh.bvh(),
                    |line, bounds| slabs.touch(line, moved(bounds, transform)),
                    try_triangle,
                );
            }
        }
    }
}

/// `None` for an object that is squashed flat, or nearly.
fn sound_inverse(matrix: DMat3) -> Option<DMat3> {
    let size = |matrix: DMat3| (matrix.abs() * DVec3::ONE).max_element();
    matrix.try_inverse().filter(|&inverse| size(inverse) * size(matrix) < 1e6)
}

fn moved([min, max]: [DVec3; 2], transform: DAffine3) -> [DVec3; 2] {
    let center = transform.transform_point3((min + max) / 2.0);
    let half = transform.matrix3.abs() * ((max - min) / 2.0);
    [center - half, center + half]
}

impl Crossing<'_> {
    pub fn point(&self) -> DVec3 {
        let [a, b, c] = self.corners;
        a + (b - a) * self.weights.y + (c - a) * self.weights.z
    }

    pub fn fragment(&self) -> Fragment {
        Fragment::between(
            self.vertices,
            self.weights.as_vec3(),
            self.transform.matrix3.as_mat3(),
            self.is_front,
        )
    }
}
