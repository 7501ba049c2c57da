//! The built-in meshes.

use std::f32::consts::{PI, TAU};
use std::sync::{Arc, LazyLock};

use glam::{Affine3A, Vec2, Vec3};

use crate::scene::{Material, Mesh, Model, ModelSource, Part, Shape, Vertex};

impl Shape {
    pub const ALL: [Self; 3] = [Self::Cube, Self::Plane, Self::Sphere];

    /// What scene files call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cube => "cube",
            Self::Plane => "plane",
            Self::Sphere => "sphere",
        }
    }

    /// Always the same model, so that all objects of one shape share a mesh and a draw call.
    pub fn model(self) -> Arc<Model> {
        static MODELS: LazyLock<[Arc<Model>; 3]> =
            LazyLock::new(|| Shape::ALL.map(|shape| shape.build().into()));
        MODELS[self as usize].clone()
    }

    fn build(self) -> Model {
        let mut sheets = Sheets::default();
        match self {
            Self::Cube => {
                for normal in [Vec3::X, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y, Vec3::Z, Vec3::NEG_Z] {
                    sheets.add_square(normal / 2.0, normal);
                }
            }
            Self::Plane => sheets.add_square(Vec3::ZERO, Vec3::Y),
            Self::Sphere => sheets.add(64, 32, sphere_vertex),
        }
        let mesh = Mesh::new(self.name().into(), sheets.vertices, sheets.triangles);
        let part = mesh.map(|mesh| Part::new(mesh.into(), 0, Affine3A::IDENTITY));
        Model::new(ModelSource::Shape(self), part.into_iter().collect(), vec![Material::new("default")])
    }
}

/// A mesh made of rectangular grids, each of which shows a whole texture.
#[derive(Default)]
struct Sheets {
    vertices: Vec<Vertex>,
    triangles: Vec<[u32; 3]>,
}

impl Sheets {
    fn add(&mut self, columns: u32, rows: u32, vertex_at: impl Fn(Vec2) -> Vertex) {
        let first = self.vertices.len() as u32;
        let cells =
            |columns, rows| (0..rows).flat_map(move |row| (0..columns).map(move |column| (column, row)));
        let uv = |(column, row)| Vec2::new(column as f32 / columns as f32, row as f32 / rows as f32);
        self.vertices.extend(cells(columns + 1, rows + 1).map(uv).map(vertex_at));
        for (column, row) in cells(columns, rows) {
            let top = first + row * (columns + 1) + column;
            let bottom = top + columns + 1;
            for triangle in [[top, bottom, bottom + 1], [top, bottom + 1, top + 1]] {
                // At a sphere's poles, one triangle of each cell has no area.
                let [a, b, c] = triangle.map(|i| self.vertices[i as usize].position);
                if a != b && b != c && c != a {
                    self.triangles.push(triangle);
                }
            }
        }
    }

    fn add_square(&mut self, center: Vec3, normal: Vec3) {
        let up = if normal.y == 0.0 { Vec3::Y } else { Vec3::NEG_Z * normal.y };
        let right = up.cross(normal);
        self.add(1, 1, |uv| vertex(center + right * (uv.x - 0.5) + up * (0.5 - uv.y), normal, right, uv));
    }
}

fn sphere_vertex(uv: Vec2) -> Vertex {
    let (sin, cos) = (TAU * uv.x.fract()).sin_cos();
    let ring = (PI * uv.y.min(1.0 - uv.y)).sin();
    let normal = Vec3::new(-ring * sin, (PI * uv.y).cos(), -ring * cos);
    vertex(normal / 2.0, normal, Vec3::new(-cos, 0.0, sin), uv)
}

fn vertex(position: Vec3, normal: Vec3, tangent: Vec3, uv: Vec2) -> Vertex {
    let tangent = tangent.extend(1.0).to_array().map(|x| (x * f32::from(i16::MAX)) as i16);
    Vertex { tangent, ..Vertex::new(position, normal, uv) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shapes_wind_outwards_and_have_their_textbook_area() {
        for (shape, expected) in [(Shape::Cube, 6.0), (Shape::Plane, 1.0), (Shape::Sphere, PI)] {
            let mesh = shape.model().parts[0].mesh.clone();
            let mut area = 0.0;
            for (triangle, [a, b, c]) in mesh.triangles.iter().zip(mesh.corners()) {
                let face = (b - a).cross(c - a);
                assert!(face.normalize().dot(mesh.vertices[triangle[0] as usize].normal) > 0.99, "{shape:?}");
                area += face.length() / 2.0;
            }
            assert!((area / expected - 1.0).abs() < 0.003, "{shape:?} has area {area}");
        }
    }
}
