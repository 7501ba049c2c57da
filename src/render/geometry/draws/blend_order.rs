//! The order in which transparent triangles are drawn. Any order is found anew for each view.

use std::ops::Range;

use ash::vk::CullModeFlags;
use glam::{Affine3A, Vec3};
use rayon::prelude::*;

use super::call::DrawCall;
use super::list::{Draw, DrawList};
use super::outline::Outline;
use super::overlaps::waves;
use crate::scene::{BackFaces, Eye, Material, Topology};

/// So many triangles of the instances in view are ordered by their overlaps, and so many by their centres.
const MOST_BY_OVERLAPS: usize = 1 << 16;
const MOST_BY_CENTERS: usize = 1 << 21;
/// What every device can index.
const MOST_VERTICES: usize = 1 << 24;

#[derive(Default)]
pub(super) struct Blended<'a> {
    pub calls: Vec<DrawCall<'a>>,
    pub indices: Vec<u32>,
}

/// One instance of a transparent mesh.
struct Placed<'a> {
    draw: &'a Draw,
    instance: u32,
    transform: Affine3A,
    depth: f32,
    coverage: f32,
    hides_back: bool,
    /// Then each call is drawn twice, to tint and to add, which is right only if it does not overlap itself.
    is_glass: bool,
}

impl<'a> Blended<'a> {
    pub fn new(
        list: &'a DrawList,
        draws: impl Iterator<Item = &'a Draw>,
        eye: &Eye,
        materials: &[Material],
    ) -> Self {
        let (planes, mut all_placed) = (eye.planes(), Vec::new());
        for draw in draws {
            let material = &materials[draw.material];
            let boxes = draw.instances.clone().map(|instance| (instance, list.placed(draw, instance)));
            all_placed.extend(boxes.filter(|(_, bounds)| bounds.touches(&planes)).map(
                |(instance, bounds)| Placed {
                    draw,
                    instance,
                    transform: list.instances[instance as usize].into(),
                    depth: eye.depth(bounds.center()),
                    coverage: eye.share_of_view(bounds),
                    hides_back: material.back_faces == BackFaces::Hidden
                        || draw.mesh.topology != Topology::Triangles,
                    is_glass: material.is_glass(),
                },
            ));
        }
        // Lines and points come last.
        let is_thin = |placed: &Placed| placed.draw.mesh.topology != Topology::Triangles;
        all_placed.sort_by(|a, b| is_thin(a).cmp(&is_thin(b)).then(b.depth.total_cmp(&a.depth)));
        let (surfaces, thin) = all_placed.split_at(all_placed.partition_point(|placed| !is_thin(placed)));

        let mut blended =
            Self::by_overlaps(list, surfaces, eye).unwrap_or_else(|| Self::by_centers(list, surfaces, eye));
        thin.iter().for_each(|placed| blended.add_sides(placed, None));
        blended
    }

    /// Triangles of all instances together, each after those that it hides.
    fn by_overlaps(list: &DrawList, all_placed: &[Placed<'a>], eye: &Eye) -> Option<Self> {
        let count: usize = all_placed.iter().map(|placed| placed.draw.mesh.triangles.len()).sum();
        if !(1..=MOST_BY_OVERLAPS).contains(&count) || !all_placed.iter().all(Placed::is_indexed) {
            return None;
        }
        // In the scene's order, which is what decides between surfaces in one plane.
        let mut all_placed: Vec<_> =
            all_placed.iter().map(|placed| (placed, list.shape(placed.draw))).collect();
        all_placed.sort_by_key(|(placed, _)| placed.instance);
        let triangles = all_placed.par_iter().flat_map(|&(placed, ref shape)| {
            shape.triangles.par_iter().with_min_len(256).filter_map(move |&corners| {
                let in_world = |index: u32| {
                    placed
                        .transform
                        .as_daffine3()
                        .transform_point3(shape.vertices[index as usize].position.into())
                };
                let outline = Outline::new(corners.map(in_world), eye)?;
                let is_front = outline.is_anticlockwise != placed.draw.is_mirrored;
                (is_front || !placed.hides_back)
                    .then(|| (placed, placed.culled_beside(is_front), corners, outline))
            })
        });
        let triangles: Vec<_> = triangles.collect();

        let mut blended = Self::default();
        for mut wave in waves(&Vec::from_iter(triangles.iter().map(|(.., outline)| outline)))? {
            let first_of_wave = blended.calls.len();
            wave.sort_by_key(|&it| (triangles[it as usize].0.instance, triangles[it as usize].1));
            for (placed, culled_faces, corners, outline) in wave.into_iter().map(|it| &triangles[it as usize])
            {
                let is_in_wave = blended.calls.len() > first_of_wave;
                let added = blended.add_indices([*corners]);
                let takes_it = |last: &&mut DrawCall| {
                    (last.instances.start, last.culled_faces) == (placed.instance, *culled_faces)
                        && (is_in_wave || !placed.is_glass)
                        && last.coverage + outline.share_of_view <= 1.01
                };
                if let Some(last) = blended.calls.last_mut().filter(takes_it) {
                    last.sorted.iter_mut().for_each(|sorted| sorted.end = added.end);
                    last.coverage += outline.share_of_view;
                } else {
                    let call = placed.call(Some(added), *culled_faces);
                    blended.calls.push(DrawCall { coverage: outline.share_of_view, ..call });
                }
            }
        }
        Some(blended)
    }

    /// One instance after another. As far as the budget goes, nearer instances have their triangles sorted.
    fn by_centers(list: &DrawList, all_placed: &[Placed<'a>], eye: &Eye) -> Self {
        let mut left = MOST_BY_CENTERS;
        let is_sorted = all_placed.iter().rev().map(|placed| {
            let count = placed.draw.mesh.triangles.len();
            let is_sorted = !placed.draw.is_convex && placed.is_indexed() && count <= left;
            left -= if is_sorted { count } else { 0 };
            is_sorted
        });
        let (is_sorted, mut blended) = (Vec::from_iter(is_sorted), Self::default());
        for (placed, is_sorted) in all_placed.iter().zip(is_sorted.into_iter().rev()) {
            let sorted = is_sorted.then(|| {
                let shape = list.shape(placed.draw);
                let depth = |corners: [Vec3; 3]| {
                    eye.depth(placed.transform.transform_point3(corners.into_iter().sum::<Vec3>() / 3.0))
                };
                let mut triangles: Vec<_> = shape.corners().map(depth).zip(&shape.triangles).collect();
                triangles.par_sort_by(|a, b| b.0.total_cmp(&a.0));
                blended.add_indices(triangles.into_iter().map(|(_, corners)| *corners))
            });
            if is_sorted && !placed.is_glass {
                blended.calls.push(placed.call(sorted, placed.hidden_faces()));
            } else {
                blended.add_sides(placed, sorted);
            }
        }
        blended
    }

    /// Its inside, and then its outside.
    fn add_sides(&mut self, placed: &Placed<'a>, sorted: Option<Range<u32>>) {
        let sides =
            [CullModeFlags::FRONT, CullModeFlags::BACK].into_iter().skip(usize::from(placed.hides_back));
        self.calls.extend(sides.map(|culled_faces| placed.call(sorted.clone(), culled_faces)));
    }

    fn add_indices(&mut self, triangles: impl IntoIterator<Item = [u32; 3]>) -> Range<u32> {
        let start = self.indices.len() as u32;
        self.indices.extend(triangles.into_iter().flatten());
        start..self.indices.len() as u32
    }
}

impl<'a> Placed<'a> {
    fn is_indexed(&self) -> bool {
        self.draw.mesh.vertices.len() <= MOST_VERTICES
    }

    fn hidden_faces(&self) -> CullModeFlags {
        if self.hides_back { CullModeFlags::BACK } else { CullModeFlags::NONE }
    }

    /// Snapping can fold a sliver over onto its neighbours, which glass must not draw in one call with them.
    fn culled_beside(&self, is_front: bool) -> CullModeFlags {
        match (self.is_glass, is_front) {
            (true, true) => CullModeFlags::BACK,
            (true, false) => CullModeFlags::FRONT,
            (false, _) => self.hidden_faces(),
        }
    }

    fn call(&self, sorted: Option<Range<u32>>, culled_faces: CullModeFlags) -> DrawCall<'a> {
        let Self { draw, instance, coverage, .. } = *self;
        DrawCall { draw, instances: instance..instance + 1, sorted, slot: None, culled_faces, coverage }
    }
}
