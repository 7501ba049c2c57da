//! Coarse convex meshes with smooth normals.

use std::f32::consts::{FRAC_PI_2, PI, TAU};
use std::fmt::Write;

use glam::{Vec2, Vec3};

/// Each corner's position and normal.
pub type Triangle = [(Vec3, Vec3); 3];

pub fn flat([a, b, c]: [Vec3; 3]) -> Triangle {
    [a, b, c].map(|corner| (corner, (b - a).cross(c - a).normalize()))
}

/// Turns a profile of points and normals, from the top down, about Y.
fn revolved(sides: u16, profile: &[(Vec2, Vec2)]) -> Vec<Triangle> {
    let corner = |side: u16, (point, normal): (Vec2, Vec2)| {
        let (sin, cos) = (TAU * f32::from(side % sides) / f32::from(sides)).sin_cos();
        let turned = |it: Vec2| Vec3::new(it.x * sin, it.y, it.x * cos);
        (turned(point), turned(normal))
    };
    let cells = profile.windows(2).flat_map(|ends| (0..sides).map(move |side| (side, ends[0], ends[1])));
    let halves = cells.flat_map(|(side, top, bottom)| {
        let [a, b, c, d] = [(side, top), (side, bottom), (side + 1, bottom), (side + 1, top)];
        [[a, b, c], [a, c, d]].map(|half| half.map(|(side, end)| corner(side, end)))
    });
    halves.filter(|[a, b, c]| a.0 != b.0 && b.0 != c.0 && c.0 != a.0).collect()
}

/// Of radius `radius`, with half as many rings as `sides`.
pub fn ball(sides: u16, radius: f32) -> Vec<Triangle> {
    let normal = |ring: u16| {
        let angle = TAU * f32::from(ring) / f32::from(sides);
        Vec2::new(angle.min(PI - angle).sin().max(0.0), (FRAC_PI_2 - angle).sin())
    };
    revolved(sides, &Vec::from_iter((0..=sides / 2).map(normal).map(|it| (it * radius, it))))
}

/// An upright one, 1 wide and 1 high, with flat ends or with none.
pub fn tube(sides: u16, is_closed: bool) -> Vec<Triangle> {
    let [top, bottom] = [0.5, -0.5].map(|y| Vec2::new(0.5, y));
    let mut all = revolved(sides, &[(top, Vec2::X), (bottom, Vec2::X)]);
    if is_closed {
        all.extend(revolved(sides, &[(top.with_x(0.0), Vec2::Y), (top, Vec2::Y)]));
        all.extend(revolved(sides, &[(bottom, Vec2::NEG_Y), (bottom.with_x(0.0), Vec2::NEG_Y)]));
    }
    all
}

/// A square top at a height of 0, with its corners at 0.5 along X and Z, whose narrow chamfer bends all its normals.
pub fn chamfered_table() -> Vec<Triangle> {
    let rim = (Vec2::new(0.5, 0.0), Vec2::new(0.5, 1.0).normalize());
    let mut all = revolved(4, &[rim, (Vec2::new(0.51, -0.01), Vec2::ONE.normalize())]);
    let corners = [0, 2, 4, 6].map(|index| all[index][0]);
    all.extend([[0, 1, 2], [0, 2, 3]].map(|half| half.map(|index| corners[index])));
    all
}

pub fn moved(triangles: &[Triangle], scale: f32, offset: Vec3) -> Vec<Triangle> {
    triangles.iter().map(|it| it.map(|(position, normal)| (position * scale + offset, normal))).collect()
}

pub fn obj_text(triangles: &[Triangle]) -> String {
    let mut text = String::new();
    for triangle in triangles {
        for (Vec3 { x, y, z }, normal) in triangle {
            writeln!(text, "v {x} {y} {z}\nvn {} {} {}", normal.x, normal.y, normal.z).unwrap();
        }
        text += "f -3//-3 -2//-2 -1//-1\n";
    }
    text
}
