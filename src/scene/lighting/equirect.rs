//! Sums over an equirectangular picture, in which each pixel counts by its solid angle.

use std::borrow::Cow;
use std::f32::consts::{PI, TAU};

use bytemuck::{cast_slice, cast_slice_mut};
use glam::{UVec2, Vec2, Vec3, Vec4};
use rayon::prelude::*;

/// +Y is at the top, and +X in the middle.
#[derive(Clone)]
pub(crate) struct Equirect<'a> {
    pub size: UVec2,
    pub pixels: Cow<'a, [Vec3]>,
}

/// Some pixels taken together as one directional light.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Patch {
    /// The mean of their directions, weighted by their light, so a sun stays exactly where it is. It is not
    /// normalised: its dot product with a normal is their mean cosine.
    pub direction: Vec3,
    /// Their radiance and 1, each times their solid angle.
    pub light: Vec4,
}

/// Of the largest channel of each pixel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Brightness {
    pub peak: f32,
    /// Over the sphere.
    pub mean: f32,
    /// Of an even sample of the pixels that are not black; 0 if there are none.
    pub median: f32,
}

/// Pixels of a smaller picture are too wide to count as points.
const LEAST_PATCHED_SIZE: UVec2 = UVec2::new(256, 128);

pub(super) fn direction_of(pixel: UVec2, size: UVec2) -> Vec3 {
    let at = (pixel.as_vec2() + 0.5) / size.as_vec2();
    let (around, (radius, height)) = (Vec2::from_angle(TAU * (at.x - 0.5)), (PI * at.y).sin_cos());
    Vec3::new(radius * around.x, height, radius * around.y)
}

/// Of the zone of the sphere between two heights in the picture, which run from 0 to 1.
fn solid_angle(top: f32, bottom: f32) -> f32 {
    2.0 * TAU * (0.5 * PI * (top + bottom)).sin().max(0.0) * (0.5 * PI * (bottom - top)).sin()
}

/// Of the `from` pixels of a row or column, those under pixel `index` of `to`, with weights that add up to 1. The
/// box is at least one pixel wide, which interpolates linearly. It may reach one pixel beyond either end.
fn box_filter(index: u32, from: u32, to: u32, measure: impl Fn(f32, f32) -> f32) -> Vec<(i32, f32)> {
    let ratio = from as f32 / to as f32;
    let (middle, reach) = ((index as f32 + 0.5) * ratio, 0.5 * ratio.max(1.0));
    let (low, high) = (middle - reach, middle + reach);
    let weight = |at: i32| (at, measure(low.max(at as f32), high.min(at as f32 + 1.0)));
    let weights = Vec::from_iter((low.floor() as i32..high.ceil() as i32).map(weight));
    let sum: f32 = weights.iter().map(|(_, weight)| weight).sum();
    weights.into_iter().map(|(at, weight)| (at, weight / sum)).collect()
}

impl Equirect<'_> {
    pub fn row(&self, y: u32) -> &[Vec3] {
        &self.pixels[(y * self.size.x) as usize..][..self.size.x as usize]
    }

    fn pixel_solid_angle(&self, y: u32) -> f32 {
        let size = self.size.as_vec2();
        solid_angle(y as f32 / size.y, (y + 1) as f32 / size.y) / size.x
    }

    /// Shrinking keeps its energy, and enlarging interpolates.
    pub fn resized(self, size: UVec2) -> Self {
        let from = self.size;
        if size == from {
            return self;
        }
        let length = |low: f32, high: f32| high - low;
        let area = |top: f32, bottom: f32| match size.y < from.y {
            true => solid_angle(top / from.y as f32, bottom / from.y as f32),
            false => length(top, bottom),
        };
        let wrapped = |(x, weight): (i32, f32)| (x.rem_euclid(from.x as i32) as usize, weight);
        let columns = |x| Vec::from_iter(box_filter(x, from.x, size.x, length).into_iter().map(wrapped));
        let columns = Vec::from_iter((0..size.x).map(columns));
        let mut pixels = vec![Vec3::ZERO; size.element_product() as usize];
        pixels.par_chunks_mut(size.x as usize).enumerate().for_each(|(y, target)| {
            let mut mean = vec![Vec3::ZERO; from.x as usize];
            for (source, height) in box_filter(y as u32, from.y, size.y, area) {
                let row: &[f32] = cast_slice(self.row(source.clamp(0, from.y as i32 - 1) as u32));
                let sums: &mut [f32] = cast_slice_mut(&mut mean);
                sums.iter_mut().zip(row).for_each(|(sum, value)| *sum += height * value);
            }
            for (pixel, columns) in target.iter_mut().zip(&columns) {
                *pixel = columns.iter().map(|&(x, width)| mean[x] * width).sum();
            }
        });
        Self { size, pixels: pixels.into() }
    }

    /// At most `count` across and down, row by row.
    pub fn patches(self, count: UVec2) -> Vec<Patch> {
        let size = self.size.max(LEAST_PATCHED_SIZE);
        let (picture, count) = (self.resized(size), count.min(size));
        let around = |x| Vec2::from_angle(TAU * ((x as f32 + 0.5) / size.x as f32 - 0.5));
        let around = Vec::from_iter((0..size.x).map(around));
        let patch = |index: u32| {
            let at = UVec2::new(index % count.x, index / count.x);
            let (first, end) = (at * size / count, (at + 1) * size / count);
            let columns = first.x as usize..end.x as usize;
            let (mut light, mut moment) = (Vec4::ZERO, Vec4::ZERO);
            for y in first.y..end.y {
                let (mut sum, mut level, mut weights) = (Vec3::ZERO, Vec2::ZERO, 0.0);
                for (pixel, around) in picture.row(y)[columns.clone()].iter().zip(&around[columns.clone()]) {
                    // A black patch has a direction too.
                    let weight = pixel.element_sum() + 1e-20;
                    (sum, level, weights) = (sum + pixel, level + around * weight, weights + weight);
                }
                let (radius, height) = (PI * (y as f32 + 0.5) / size.y as f32).sin_cos();
                let each = picture.pixel_solid_angle(y);
                light += each * sum.extend(columns.len() as f32);
                moment += each * Vec4::new(radius * level.x, height * weights, radius * level.y, weights);
            }
            Patch { direction: moment.truncate() / moment.w, light }
        };
        (0..count.element_product()).into_par_iter().map(patch).collect()
    }

    pub(super) fn brightness(&self) -> Brightness {
        let of_row = |y: u32| {
            let add = |(peak, sum): (Vec3, Vec3), &pixel: &Vec3| (peak.max(pixel), sum + pixel);
            let (peak, sum) = self.row(y).iter().fold((Vec3::ZERO, Vec3::ZERO), add);
            (peak.max_element(), sum.max_element() * self.pixel_solid_angle(y) / (2.0 * TAU))
        };
        let rows: Vec<_> = (0..self.size.y).into_par_iter().map(of_row).collect();
        let sample = self.pixels.iter().step_by((self.pixels.len() / 4096) | 1);
        let mut sample = Vec::from_iter(sample.map(|it| it.max_element()).filter(|&it| it > 0.0));
        sample.sort_by(f32::total_cmp);
        Brightness {
            peak: rows.iter().map(|row| row.0).fold(0.0, f32::max),
            mean: rows.iter().map(|row| row.1).sum(),
            median: sample.get(sample.len() / 2).copied().unwrap_or(0.0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sun_of_one_pixel_keeps_its_energy_and_its_direction_anywhere() {
        let size = UVec2::new(601, 299);
        for sun in [[0, 0], [600, 298], [17, 1], [300, 148], [450, 70]].map(UVec2::from) {
            let mut pixels = vec![Vec3::ZERO; size.element_product() as usize];
            pixels[(sun.y * size.x + sun.x) as usize] = Vec3::splat(1e9);
            let picture = Equirect { size, pixels: pixels.into() };
            let height = |y: u32| (std::f64::consts::PI * f64::from(y) / 299.0).cos();
            let energy = 1e9 * (height(sun.y) - height(sun.y + 1)) as f32 * TAU / 601.0;

            let patches = picture.clone().patches(UVec2::new(64, 32));
            let lit = patches.iter().find(|it| it.light.x > 0.0).unwrap();
            assert!(lit.direction.abs_diff_eq(direction_of(sun, size), 1e-5), "{sun}: {lit:?}");
            let shrunk = picture.resized(UVec2::new(50, 37)).brightness().mean * 2.0 * TAU;
            for kept in [lit.light.x, shrunk] {
                assert!((kept / energy - 1.0).abs() < 1e-3, "{sun}: {kept}, not {energy}");
            }
        }
    }
}
