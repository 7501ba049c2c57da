//! Shadows of random meshes, at any scale and place, against a double-precision ray-caster. Its rays all start at the
//! true point. The smooth surfaces are convex, so one shadows itself only from a light inside it, and no rule for
//! facets is needed.

use std::sync::Arc;

use glam::{DMat3, DVec2, DVec3, Vec3};
use glowworm::{Camera, Culling, Light, Material, Model, Object, Scene, Swarm};

use crate::random::Random;
use crate::ray_caster::{Hit, Surfaces, axes_of, cast_at};
use crate::smooth_shapes::{Triangle, ball, chamfered_table, flat, moved, obj_text, tube};
use crate::support::{Errors, Validated, plain, with};

/// Its flat triangles, and its smooth surfaces.
#[derive(Default)]
struct Mesh {
    flat: Vec<[Vec3; 3]>,
    smooth: Vec<Vec<Triangle>>,
}

impl Mesh {
    /// Each with the number of its smooth surface.
    fn triangles(&self) -> impl Iterator<Item = (Triangle, Option<usize>)> {
        let smooth =
            self.smooth.iter().zip(0..).flat_map(|(all, index)| all.iter().map(move |&it| (it, Some(index))));
        self.flat.iter().map(|&it| (flat(it), None)).chain(smooth)
    }
}

struct Placed {
    corners: [DVec3; 3],
    face_normal: DVec3,
    normals: DMat3,
    smooth_surface: Option<usize>,
    casts: bool,
}

/// Every triangle in the world.
struct Triangles {
    all: Vec<Placed>,
    material: Material,
    /// Keeps a ray off the triangle that it starts on.
    shortest: f64,
}

/// Möller and Trumbore's test. Returns the distance, and the corners' weights.
fn crossing([a, b, c]: [DVec3; 3], start: DVec3, along: DVec3) -> Option<(f64, DVec3)> {
    let (p, q) = (along.cross(c - a), (start - a).cross(b - a));
    let DVec3 { x: u, y: v, z: distance } =
        DVec3::new(p.dot(start - a), q.dot(along), q.dot(c - a)) / p.dot(b - a);
    (u >= 0.0 && v >= 0.0 && u + v <= 1.0 && distance > 0.0)
        .then(|| (distance, DVec3::new(1.0 - u - v, u, v)))
}

impl Surfaces for Triangles {
    fn first_hit(&self, start: DVec3, along: DVec3) -> Option<Hit<'_>> {
        let hits = self.all.iter().filter_map(|it| Some((crossing(it.corners, start, along)?, it)));
        let ((distance, weights), it) = hits.min_by(|a, b| a.0.0.total_cmp(&b.0.0))?;
        let normal = (it.normals * weights).normalize();
        Some(Hit { distance, normal, material: &self.material, smooth_surface: it.smooth_surface })
    }

    fn blocks(&self, from: &Hit, start: DVec3, along: DVec3, length: f64) -> bool {
        let is_between = |(distance, _): (f64, DVec3)| distance > self.shortest && distance < length;
        let is_own = |it: &Placed| it.smooth_surface.is_some() && it.smooth_surface == from.smooth_surface;
        let is_behind = |Placed { corners: [a, ..], face_normal, .. }: &Placed| {
            face_normal.dot(start + along * length - a) < 0.0
        };
        let casters = self.all.iter().filter(|it| it.casts);
        let mut own = casters.clone().filter(|it| is_own(it)).peekable();
        let encloses_light = length.is_finite() && own.peek().is_some() && own.all(is_behind);
        encloses_light
            || casters
                .filter(|it| !is_own(it))
                .any(|it| crossing(it.corners, start, along).is_some_and(is_between))
    }
}

/// A coarse ball, alone or in a cage of its own mesh that lies within its facets' bulge; a tube; or a table with bent
/// normals and a ball on it.
fn smooth_mesh(random: &mut Random) -> Mesh {
    let sides = random.pick(&[6, 8]);
    let bars = ball(sides, 0.505).into_iter().step_by(3).map(|it| it.map(|(position, _)| position));
    let on_table = moved(&ball(6, 1.0), 0.06, random.vector(-0.2, 0.2).with_y(0.07));
    match random.pick(&[0, 1, 2, 3]) {
        0 => Mesh { smooth: vec![ball(sides, 0.5)], ..Mesh::default() },
        1 => Mesh { smooth: vec![ball(sides, 0.5)], flat: bars.collect() },
        2 => Mesh { smooth: vec![tube(sides, true)], ..Mesh::default() },
        _ => Mesh { smooth: vec![chamfered_table(), on_table], ..Mesh::default() },
    }
}

/// A crumpled sheet, whose triangles share their edges; or loose triangles, some of them needles.
fn flat_triangles(random: &mut Random) -> Vec<[Vec3; 3]> {
    if random.chance(0.5) {
        let corner = |index: usize| Vec3::new((index % 4) as f32, 0.0, (index / 4) as f32) / 3.0 - 0.5;
        let corners: Vec<_> = (0..16).map(|index| corner(index) + random.vector(-0.12, 0.12)).collect();
        let quads = [0, 1, 2, 4, 5, 6, 8, 9, 10].into_iter();
        return quads
            .flat_map(|i| [[i, i + 4, i + 1], [i + 1, i + 4, i + 5]])
            .map(|it| it.map(|i| corners[i]))
            .collect();
    }
    let count = random.pick(&[1, 2, 12]);
    let mut triangle = |_| {
        let (a, b, width) =
            (random.vector(-0.6, 0.6), random.vector(-0.6, 0.6), random.pick(&[0.02, 0.5, 0.5]));
        [a, b, b + random.vector(-width, width)]
    };
    (0..count).map(&mut triangle).collect()
}

fn model_of(mesh: &Mesh) -> Arc<Model> {
    let text = obj_text(&Vec::from_iter(mesh.triangles().map(|(triangle, _)| triangle)));
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("mesh.obj"), text).unwrap();
    Scene::load(folder.path().join("mesh.obj")).unwrap().scene.objects[0].model.clone()
}

/// About 20 `unit`s wide, around `center`.
fn random_scene(random: &mut Random, unit: f32, center: Vec3) -> (Scene, Triangles) {
    let material = with(Material::new("all"), |it| it.diffuse = Vec3::splat(0.8));
    let mut scene = Scene::default();
    scene.render.shadows = true;
    scene.materials.push(material.clone());
    let eye = Vec3::new(random.between(-9.0, 9.0), random.between(2.0, 10.0), 12.0);
    scene.camera = Some(Camera::new(center + unit * eye, center));

    let square = [[-1, -1], [-1, 1], [1, -1], [1, -1], [-1, 1], [1, 1]]
        .map(|[x, z]| Vec3::new(x as f32, 0.0, z as f32));
    let flat_mesh = |flat| Mesh { flat, ..Mesh::default() };
    let floor = match random.chance(0.5) {
        true => flat_mesh(square.as_chunks().0.to_vec()),
        false => Mesh { smooth: vec![moved(&chamfered_table(), 2.5, Vec3::ZERO)], ..Mesh::default() },
    };
    let meshes =
        [floor, flat_mesh(flat_triangles(random)), flat_mesh(flat_triangles(random)), smooth_mesh(random)];
    let models = meshes.each_ref().map(model_of);
    let mut all = Vec::new();
    for kind in [0, 1, 1, 1, 2, 2, 2, 3, 3, 3] {
        let mut object = with(Object::new(models[kind].clone()), |it| it.material = Some("all".into()));
        (object.position, object.rotation, object.scale) =
            (center, random.vector(-5.0, 5.0), Vec3::splat(15.0 * unit));
        if kind > 0 {
            (object.position, object.rotation) =
                (center + unit * 0.6 * random.place(), random.vector(-180.0, 180.0));
            object.scale = unit * random.vector(2.0, 7.0) * random.vector(-0.3, 1.0).signum();
            object.casts_shadows = random.chance(0.9);
        }
        let place = |corner: Vec3| axes_of(&object) * corner.as_dvec3() + object.position.as_dvec3();
        let (turn, first_surface) = (axes_of(&object).inverse().transpose(), all.len());
        all.extend(meshes[kind].triangles().map(|(corners, smooth_surface)| {
            let [a, b, c] = corners.map(|(_, normal)| turn * normal.as_dvec3());
            Placed {
                corners: corners.map(|(position, _)| place(position)),
                face_normal: turn * flat(corners.map(|it| it.0))[0].1.as_dvec3(),
                normals: DMat3::from_cols(a, b, c),
                smooth_surface: smooth_surface.map(|it| first_surface + it),
                casts: object.casts_shadows,
            }
        }));
        scene.objects.push(object);
    }

    scene
        .lights
        .push(with(Light::directional(random.vector(-1.0, 1.0).with_y(-random.magnitude(0.1, 2.0))), |it| {
            it.intensity = 0.3
        }));
    for _ in 0..random.pick(&[2, 12]) {
        let position = center + unit * (random.place() + Vec3::Y);
        let mut light = random.pick(&[Light::point(position), Light::spot(position, Vec3::NEG_Y)]);
        (light.range, light.color) =
            (random.pick(&[None, Some(15.0 * unit), Some(7.0 * unit)]), random.vector(0.1, 1.0));
        (light.intensity, light.casts_shadows) = (0.2, random.chance(0.9));
        (light.attenuation.constant, light.attenuation.quadratic) = (1.0, 0.0);
        scene.lights.push(light);
    }
    let reach = unit * Vec3::new(8.0, 3.0, 8.0);
    scene.swarms.push(with(Swarm::new(random.pick(&[0, 20]), center - reach, center + reach), |it| {
        (it.range, it.intensity, it.attenuation) = (Some(5.0 * unit), 0.2, scene.lights[1].attenuation);
    }));
    (scene, Triangles { all, material, shortest: 1e-7 * f64::from(unit) })
}

#[test]
fn random_meshes_cast_the_ray_casters_shadows_each_way() {
    let (options, mut ways, mut shadowed) = (plain(80, 60), Validated::each_way(), 0);
    for seed in 0..24 {
        let mut random = Random::new(seed);
        // From 2 cm to a kilometre wide, and up to 3 km from the origin.
        let (unit, away) =
            [(0.001, 0.0), (1.0, 0.0), (50.0, 0.0), (1.0, 3000.0), (0.05, 40.0), (50.0, 3000.0)]
                [seed as usize % 6];
        let center = random.vector(-away, away);
        let (scene, mut triangles) = random_scene(&mut random, unit, center);
        // A pixel may show anything that is within a tenth of a pixel of its centre.
        let within = [[0.5, 0.5], [0.4, 0.4], [0.4, 0.6], [0.6, 0.4], [0.6, 0.6]].map(DVec2::from);
        let expected = within.map(|within| cast_at(&scene, &triangles, &options, within));
        let nearest = |(index, pixel): (usize, &[u8; 3])| {
            let values = |channel: usize| expected.iter().map(move |picture| picture[index][channel]);
            [0, 1, 2].map(|it| pixel[it].clamp(values(it).min().unwrap(), values(it).max().unwrap()))
        };
        for (way, renderer) in &mut ways {
            for culling in [Culling::Auto, Culling::None] {
                let picture = renderer.render(&scene, &with(options, |it| it.culling = culling));
                let errors = Errors::between(
                    picture.pixels(),
                    &Vec::from_iter(picture.pixels().iter().enumerate().map(nearest)),
                );
                assert!(
                    errors.percentile(99.95) <= 1,
                    "seed {seed} by {way:?}, culling {culling:?}: {errors}"
                );
            }
        }
        triangles.all.iter_mut().for_each(|it| it.casts = false);
        let unshadowed = cast_at(&scene, &triangles, &options, within[0]);
        shadowed += usize::from(Errors::between(&unshadowed, &expected[0]).percentile(90.0) > 8);
    }
    assert!(shadowed >= 18, "only {shadowed} scenes have a tenth of their pixels in shadow");
}
