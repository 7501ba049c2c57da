//! What a glTF primitive says of each vertex.

use glam::{Vec2, Vec3, Vec4, Vec4Swizzles};
use gltf::json::mesh::{Primitive, Semantic};
use gltf::json::validation::Checked::Valid;

use super::accessor::Accessor;
use super::container::Document;
use super::lookup::Fallible;
use super::maps::UvSets;
use crate::import::error::within_limit;
use crate::import::geometry::{pack_color, pack_tangent};
use crate::scene::{Influence, Offset, UvSet, Vertex, is_usable_position, limits};

/// That move one mesh. A software device stops a vertex's loop after 65,535 turns.
const MOST_TARGETS: u64 = 4096;

/// What a primitive's material and node ask of it.
pub(super) struct Recipe<'a> {
    pub name: &'a str,
    /// In the JSON.
    pub place: &'a str,
    pub uv_sets: UvSets,
    /// The coordinates of its normal map, and how the map turns or mirrors them.
    pub tangents_for: Option<(UvSet, glam::Mat2)>,
    /// 0 with no skin. The last joint is for vertices that name none.
    pub joint_count: usize,
    /// Those of the morph targets, unless they are animated.
    pub fixed_weights: Option<&'a [f32]>,
}

pub(super) struct Attributes<'a> {
    pub positions: Accessor<'a>,
    pub normals: Option<Accessor<'a>>,
    pub tangents: Option<Accessor<'a>>,
    colors: Option<Accessor<'a>>,
    pub uvs: [Option<Accessor<'a>>; 2],
    /// Joints and their weights, four to a set.
    influences: Vec<(Accessor<'a>, Option<Accessor<'a>>)>,
    /// Each with its number, and what it adds to positions, normals and tangents.
    pub targets: Vec<(u32, [Option<Accessor<'a>>; 3])>,
}

impl<'a> Attributes<'a> {
    /// `None` if it has no positions.
    pub fn new(document: &'a Document, primitive: &Primitive, recipe: &Recipe) -> Fallible<Option<Self>> {
        let open = |semantic| {
            primitive
                .attributes
                .get(&Valid(semantic))
                .map(|&index| Accessor::new(document, index))
                .transpose()
        };
        let Some(positions) = open(Semantic::Positions)? else {
            document.forgive(format!("{} has no POSITION, and is left out", recipe.place));
            return Ok(None);
        };
        if positions.width != 3 {
            return Err("its POSITION is not a VEC3".into());
        }
        let attribute = |semantic: Semantic| match open(semantic.clone())? {
            Some(short) if short.count < positions.count => {
                let (place, name, counts) =
                    (recipe.place, semantic.to_string(), [short.count, positions.count]);
                document.forgive(format!(
                    "{place}: its {name} has {} elements for {} vertices, and is left out",
                    counts[0], counts[1]
                ));
                Ok(None)
            }
            accessor => Ok::<_, String>(accessor),
        };
        let mut influences = Vec::new();
        for set in (0..16).take_while(|_| recipe.joint_count > 0) {
            let weights = attribute(Semantic::Weights(set))?.map(Accessor::normalized);
            influences.extend(attribute(Semantic::Joints(set))?.map(|joints| (joints, weights)));
        }
        let mut targets = Vec::new();
        let can_count = |number: u32| {
            recipe.fixed_weights.is_none_or(|all| all.get(number as usize).is_some_and(|&it| it != 0.0))
        };
        for (number, target) in (0..).zip(primitive.targets.iter().flatten()).filter(|it| can_count(it.0)) {
            within_limit(targets.len() as u64 + 1, MOST_TARGETS, "morph targets")?;
            let [a, b, c] = [target.positions, target.normals, target.tangents]
                .map(|it| it.map(|it| Accessor::new(document, it)).transpose());
            targets.push((number, [a?, b?, c?].map(|it| it.filter(|it| it.count >= positions.count))));
        }
        let [first, second] = recipe.uv_sets.map(|set| attribute(Semantic::TexCoords(set)));
        Ok(Some(Self {
            normals: attribute(Semantic::Normals)?,
            tangents: attribute(Semantic::Tangents)?,
            colors: attribute(Semantic::Colors(0))?.map(Accessor::normalized),
            uvs: [first?, second?],
            influences,
            targets,
            positions,
        }))
    }

    /// Its normal is zero if the file has no usable one.
    pub fn vertex(&self, index: usize) -> Fallible<Vertex> {
        let position = self.positions.vector(index).xyz();
        if !is_usable_position(position) {
            return Err(format!("vertex {index} is NaN or beyond {:e}", limits::MAGNITUDE));
        }
        let [first, second] = self.uvs.each_ref().map(|uvs| read(uvs, index).map(Vec4::xy));
        Ok(Vertex {
            position,
            normal: read(&self.normals, index).unwrap_or_default().xyz().normalize_or_zero(),
            uv: [first, second.or(first)].map(|uv| uv.unwrap_or(Vec2::ZERO)),
            tangent: pack_tangent(read(&self.tangents, index).unwrap_or_default()),
            color: read(&self.colors, index).map_or(Vertex::WHITE, pack_color),
        })
    }

    /// With weights that add up to 1, whatever the file's do. A vertex that has none follows its first joint.
    pub fn influences(&self, index: usize, joint_count: usize) -> Vec<Influence> {
        let sets = self.influences.iter().map(|(joints, weights)| {
            [joints.vector(index), weights.as_ref().map_or(Vec4::ZERO, |it| it.vector(index))]
                .map(|it| it.to_array())
        });
        let all = sets.flat_map(|[joints, weights]| joints.into_iter().zip(weights));
        let all = all.filter(|&(joint, weight)| {
            (joint as usize).saturating_add(1) < joint_count && weight > 0.0 && weight.is_finite()
        });
        let mut all: Vec<_> = all.map(|(joint, weight)| Influence { joint: joint as u32, weight }).collect();
        if all.is_empty() && joint_count > 0 {
            let first = self.influences.first().map_or(usize::MAX, |(joints, _)| joints.whole(index));
            all.push(Influence { joint: first.min(joint_count - 1) as u32, weight: 1.0 });
        }
        let total: f32 = all.iter().map(|it| it.weight).sum();
        all.iter_mut().for_each(|it| it.weight /= total);
        all
    }

    /// Only those that change something.
    pub fn offsets(&self, index: usize) -> impl Iterator<Item = Offset> {
        self.targets.iter().filter_map(move |(target, accessors)| {
            let usable =
                |it| read(it, index).map(Vec4::xyz).filter(|&it| is_usable_position(it)).unwrap_or_default();
            let all @ [position, normal, tangent] = accessors.each_ref().map(usable);
            (all != [Vec3::ZERO; 3]).then_some(Offset { target: *target, position, normal, tangent })
        })
    }
}

fn read(accessor: &Option<Accessor>, index: usize) -> Option<Vec4> {
    Some(accessor.as_ref()?.vector(index)).filter(|it| it.is_finite())
}
