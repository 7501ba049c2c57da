//! Strengths in photometric units, and grids of lights.

use std::f64::consts::PI;

use glowworm::{Degrees, Grid, Light, Strength, UVec3, Vec3};

use crate::equation::floor;
use crate::evidence::assert_varied;
use crate::support::{Errors, Validated, assert_near, pixel, plain, with};

#[test]
fn a_white_floor_shows_its_lux_over_pi() {
    let spot = with(Light::spot(Vec3::Y * 2.0, Vec3::NEG_Y), |it| it.outer_angle = Degrees(60.0));
    // The spot's cone fills π/2 steradians, as if at full strength.
    let cases = [
        (Light::directional(Vec3::NEG_Y), Strength::Lux(2.0), 2.0),
        (Light::point(Vec3::Y * 2.0), Strength::Candela(6.0), 1.5),
        (Light::point(Vec3::Y * 2.0), Strength::Lumens(100.0), 100.0 / (4.0 * PI) / 4.0),
        (spot, Strength::Lumens(10.0), 10.0 / (PI / 2.0) / 4.0),
    ];
    let mut renderer = Validated::new();
    for (light, strength, lux) in cases {
        let scene = with(floor(), |it| it.lights.push(with(light, |it| it.strength = Some(strength))));
        assert_near(pixel(&renderer.render(&scene, &plain(33, 33)), 16, 16), [255.0 * lux / PI; 3]);
    }
}

#[test]
fn a_grid_lights_as_its_copies_do_when_listed() {
    let mut renderer = Validated::new();
    for range in [Some(0.3), None] {
        let light = |position| with(Light::point(position), |it| (it.intensity, it.range) = (0.001, range));
        let (first, step) = (Vec3::new(-0.75, 0.0625, -0.5), Vec3::new(0.25, 0.125, 0.125));
        let repeated = with(light(first), |it| it.grid = Some(Grid { count: UVec3::new(5, 2, 7), step }));
        let off = with(repeated.clone(), |it| it.enabled = false);
        let places = (0..70).map(|it| first + step * UVec3::new(it % 5, it / 5 % 2, it / 10).as_vec3());
        let [grid, listed] = [vec![off, repeated], places.map(light).collect()]
            .map(|lights| renderer.render(&with(floor(), |it| it.lights = lights), &plain(64, 64)));
        assert_varied(listed.pixels());
        assert!(Errors::between(grid.pixels(), listed.pixels()).max() <= 1, "{range:?}");
    }
}
