//! Lays out what `modulation.glsl` reads: an entry for each pair of a profile and a slide, and then their texels.

use std::borrow::Cow;
use std::collections::HashMap;
use std::f32::consts::{PI, TAU};
use std::sync::Arc;

use glam::{UVec2, Vec2, Vec3};
use rayon::prelude::*;

use crate::render::geometry::Encoding;
use crate::render::hits::{halved, level_sizes};
use crate::render::shaders::{MODULATION_WORDS, SLIDE_STEPS};
use crate::scene::{ColorSpace, Light, LightKind, Profile, Scene, Texture};
use crate::vulkan::Result;

/// A profile's grid is at least this fine, in degrees around its axis and from it.
const WIDEST_STEPS: Vec2 = Vec2::new(2.5, 0.5);
const MOST_STEPS: UVec2 = UVec2::new(720, 1800);
/// Looking at a light takes so little that only this many are worth a thread.
const LIGHTS_PER_THREAD: usize = 1 << 14;
/// An entry has 16 bits for each side.
const LONGEST_SIDE: u32 = u16::MAX as u32;

/// The addresses of a light's profile and of its slide, with 0 for none.
type Key = [usize; 2];

/// It is kept from frame to frame. Holding each `Arc` keeps its address from being given to another.
#[derive(Default)]
pub(in crate::render) struct Modulations {
    /// From 1, as a light names them.
    numbers: HashMap<Key, u32>,
    /// By their addresses.
    images: HashMap<usize, Image>,
    color_space: Option<ColorSpace>,
    pub words: u32,
    pub version: u64,
    /// What the user should be told.
    pub warnings: Vec<String>,
}

struct Image {
    source: Source,
    /// As it is kept.
    size: UVec2,
    first: u32,
}

enum Source {
    Profile(Arc<Profile>),
    Slide(Arc<Texture>),
}

pub(super) fn profile_of(light: &Light) -> Option<&Arc<Profile>> {
    light.profile.as_ref().filter(|_| light.kind != LightKind::Directional)
}

pub(super) fn slide_of(light: &Light) -> Option<&Arc<Texture>> {
    light.texture.as_ref().filter(|_| light.kind == LightKind::Spot).map(|map| &map.texture)
}

pub(super) fn is_modulated(light: &Light) -> bool {
    profile_of(light).is_some() || slide_of(light).is_some()
}

fn key_of(light: &Light) -> Key {
    [
        profile_of(light).map_or(0, |it| Arc::as_ptr(it).addr()),
        slide_of(light).map_or(0, |it| Arc::as_ptr(it).addr()),
    ]
}

impl Modulations {
    /// Lights that are off count too, so that switching one uploads nothing. The table takes at most `capacity` words.
    pub fn follow(&mut self, scene: &Scene, capacity: u32) {
        let all = scene.lights.par_iter().with_min_len(LIGHTS_PER_THREAD);
        let mut lights: Vec<_> = all.filter(|light| is_modulated(light)).collect();
        lights.dedup_by_key(|light| key_of(light));
        let mut numbers = HashMap::new();
        lights.retain(|light| {
            let next = numbers.len() as u32 + 1;
            *numbers.entry(key_of(light)).or_insert(next) == next
        });
        let color_space = Some(scene.render.color_space);
        if (&numbers, color_space) == (&self.numbers, self.color_space) {
            return;
        }

        let mut images = HashMap::new();
        for light in lights {
            let sources = [
                profile_of(light).cloned().map(Source::Profile),
                slide_of(light).cloned().map(Source::Slide),
            ];
            for (address, source) in key_of(light).into_iter().zip(sources) {
                images
                    .extend(source.map(|source| (address, Image { size: source.size(), source, first: 0 })));
            }
        }
        self.words = MODULATION_WORDS * (numbers.len() as u32 + 1);
        shrink(&mut images, capacity.saturating_sub(self.words));
        for image in images.values_mut() {
            (image.first, self.words) = (self.words, self.words + image.words() as u32);
        }
        let smaller = images.values().filter(|it| it.size != it.source.size()).count();
        self.warnings.extend((smaller > 0).then(|| {
            format!(
                "the lights' profiles and textures are too large for the device, so {smaller} of {} are scaled down",
                images.len()
            )
        }));
        (self.numbers, self.images, self.color_space) = (numbers, images, color_space);
        self.version += 1;
    }

    /// Of the light's entry; 0 if it has none.
    pub(super) fn number_of(&self, light: &Light) -> u32 {
        if is_modulated(light) { self.numbers[&key_of(light)] } else { 0 }
    }

    pub fn is_empty(&self) -> bool {
        self.numbers.is_empty()
    }

    /// Gives `write` the table, part by part, each with its first word.
    pub fn write(&self, mut write: impl FnMut(u32, &[u32]) -> Result<()>) -> Result<()> {
        let mut entries = vec![[[0; 2]; 2]; self.numbers.len() + 1];
        for (key, &number) in &self.numbers {
            let place = |it: &Image| [it.first, it.size.x | it.size.y << 16];
            entries[number as usize] = key.map(|address| self.images.get(&address).map_or([0; 2], place));
        }
        write(0, entries.as_flattened().as_flattened())?;
        let color_space = self.color_space.unwrap_or(ColorSpace::Linear);
        self.images.values().try_for_each(|Image { source, size, first }| match source {
            Source::Profile(profile) => write(*first, &resampled(profile, *size)),
            Source::Slide(texture) => write(*first, &mip_chain(texture, *size, *first, color_space)),
        })
    }
}

impl Source {
    fn size(&self) -> UVec2 {
        match self {
            Self::Slide(texture) => texture.size(),
            Self::Profile(profile) => {
                // A whole number of steps to each of the file's, so that an evenly spaced table is met exactly.
                let steps = |whole: f32, own: f32, widest: f32| {
                    ((whole / own).round().max(1.0) * (own / widest - 1e-3).ceil().max(1.0)) as u32
                };
                let (from_axis, around) = profile.finest_steps();
                let columns = around.map_or(0, |it| steps(360.0, it, WIDEST_STEPS.x));
                // A single column can afford more rows.
                let rows = steps(180.0, from_axis, WIDEST_STEPS.y / if columns == 0 { 4.0 } else { 1.0 });
                UVec2::new(columns, rows).min(MOST_STEPS) + 1
            }
        }
    }
}

impl Image {
    fn words(&self) -> u64 {
        match self.source {
            Source::Profile(_) => self.size.element_product().into(),
            Source::Slide(_) => level_sizes(self.size).map(|it| 1 + u64::from(it.element_product())).sum(),
        }
    }

    fn halve(&mut self) {
        self.size = match self.source {
            Source::Profile(_) => (self.size + 1) / 2,
            Source::Slide(_) => (self.size / 2).max(UVec2::ONE),
        };
    }
}

/// Halves the largest until all fit. Those that are as large are halved together, so that no order plays a part.
fn shrink(images: &mut HashMap<usize, Image>, capacity: u32) {
    images.values_mut().filter(|it| it.size.max_element() > LONGEST_SIDE).for_each(Image::halve);
    while images.values().map(Image::words).sum::<u64>() > capacity.into()
        && let Some(largest @ 3..) = images.values().map(Image::words).max()
    {
        images.values_mut().filter(|it| 2 * it.words() > largest).for_each(Image::halve);
    }
}

fn resampled(profile: &Profile, size: UVec2) -> Vec<u32> {
    let steps = Vec2::new(TAU, PI) / (size - 1).max(UVec2::ONE).as_vec2();
    let texel = |index: u32| {
        let angles = UVec2::new(index % size.x, index / size.x).as_vec2() * steps;
        // Just off the axis, where the way around it would be lost.
        let (sine, cosine) = angles.y.clamp(1e-5, PI - 1e-5).sin_cos();
        profile.towards((Vec2::from_angle(angles.x) * sine).extend(cosine)).to_bits()
    };
    (0..size.element_product()).into_par_iter().with_min_len(1024).map(texel).collect()
}

/// Where each level from the size `kept` down starts, and then their texels. All that goes to `first`.
fn mip_chain(texture: &Texture, kept: UVec2, first: u32, color_space: ColorSpace) -> Vec<u32> {
    let encoding = if color_space == ColorSpace::Linear { Encoding::Srgb } else { Encoding::AsStored };
    let roots: [u32; 256] = std::array::from_fn(|stored| {
        (color_space.decode(Vec3::splat(stored as f32 / 255.0)).x.sqrt() * SLIDE_STEPS).round() as u32
    });
    let word = |&[red, green, blue, _]: &[u8; 4]| {
        roots[red as usize] | roots[green as usize] << 10 | roots[blue as usize] << 20
    };
    let (mut words, mut level) = (vec![0; level_sizes(kept).count()], 0);
    let mut pixels = Cow::Borrowed(texture.pixels.as_raw().as_chunks().0);
    for size in level_sizes(texture.size()) {
        if size.cmple(kept).all() {
            (words[level], level) = (first + words.len() as u32, level + 1);
            words.extend(pixels[..size.element_product() as usize].iter().map(word));
        }
        pixels = halved(&pixels, size, encoding).into();
    }
    words
}
