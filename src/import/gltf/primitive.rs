//! One glTF primitive as a mesh.

use glam::{Mat3, Mat4, Vec2, Vec3, Vec4, Vec4Swizzles};
use gltf::json::mesh::{Mode, Primitive, Semantic};
use gltf::json::{Root, validation::Checked::Valid};

use super::accessor::Accessor;
use super::container::Document;
use super::lookup::{Fallible, get, valid};
use super::maps::UvSets;
use crate::import::geometry::{add_tangents, is_usable_position, pack_color, pack_tangent, polygon_normal};
use crate::scene::{Mesh, UvSet, Vertex, limits};

/// What a primitive's material and node ask of it.
pub(super) struct Recipe<'a> {
    pub name: &'a str,
    pub uv_sets: UvSets,
    pub tangents_for: Option<UvSet>,
    pub joints: Option<&'a [Mat4]>,
    /// Of the morph targets, at rest.
    pub weights: &'a [f32],
}

/// From the JSON alone. `None` for lines and points.
pub(super) fn triangle_count(root: &Root, primitive: &Primitive) -> Fallible<Option<u64>> {
    let Some(&positions) = primitive.attributes.get(&Valid(Semantic::Positions)) else { return Ok(Some(0)) };
    let corners = get(root, "accessors", primitive.indices.unwrap_or(positions))?.count.0;
    Ok(match valid(&primitive.mode).ok_or("has an unknown mode")? {
        Mode::Triangles => Some(corners / 3),
        Mode::TriangleStrip | Mode::TriangleFan => Some(corners.saturating_sub(2)),
        Mode::Points | Mode::Lines | Mode::LineLoop | Mode::LineStrip => None,
    })
}

pub(super) fn is_skinned(primitive: &Primitive) -> bool {
    [Semantic::Joints(0), Semantic::Weights(0)]
        .map(Valid)
        .iter()
        .all(|key| primitive.attributes.contains_key(key))
}

/// `None` if it has no triangles.
pub(super) fn build(document: &Document, primitive: &Primitive, recipe: &Recipe) -> Fallible<Option<Mesh>> {
    let Some(attributes) = Attributes::new(document, primitive, recipe)? else { return Ok(None) };
    let indices = primitive.indices.map(|index| Accessor::new(document, index)).transpose()?;
    let count = triangle_count(&document.root, primitive)?.unwrap_or(0) as usize;

    let (mut vertices, mut triangles) = (Vec::new(), vec![[0; 3]; count]);
    // For each of the file's vertices, one more than its index here, or 0 until it is used.
    let mut slots = vec![0_u32; attributes.positions.count];
    for (number, triangle) in triangles.iter_mut().enumerate() {
        for (corner, index) in corners(valid(&primitive.mode), number).into_iter().zip(triangle) {
            let source = indices.as_ref().map_or(corner, |indices| indices.whole(corner));
            let count = slots.len();
            let slot =
                slots.get_mut(source).ok_or_else(|| format!("uses vertex {source} of only {count}"))?;
            if *slot == 0 {
                vertices.push(attributes.vertex(source, recipe)?);
                *slot = vertices.len() as u32;
            }
            *index = *slot - 1;
        }
    }
    shade_flat_where_normals_lack(&mut vertices, &mut triangles);
    if let Some(set) = recipe.tangents_for
        && attributes.uvs[set as usize].is_some()
        && (attributes.tangents.is_none() || attributes.normals.is_none())
    {
        add_tangents(&mut vertices, &mut triangles, set);
    }
    vertices.shrink_to_fit();
    Ok(Mesh::new(recipe.name.into(), vertices, triangles))
}

fn corners(mode: Option<Mode>, triangle: usize) -> [usize; 3] {
    let (i, odd) = (triangle, triangle % 2);
    match mode {
        Some(Mode::TriangleStrip) => [i, i + 1 + odd, i + 2 - odd],
        Some(Mode::TriangleFan) => [i + 1, i + 2, 0],
        _ => [3 * i, 3 * i + 1, 3 * i + 2],
    }
}

/// As the format asks. A vertex takes the normal of its first triangle, and is copied for others.
fn shade_flat_where_normals_lack(vertices: &mut Vec<Vertex>, triangles: &mut [[u32; 3]]) {
    let lacks: Vec<bool> = vertices.iter().map(|vertex| vertex.normal == Vec3::ZERO).collect();
    for triangle in triangles.iter_mut().filter(|triangle| triangle.iter().any(|&i| lacks[i as usize])) {
        let normal = polygon_normal(triangle.map(|i| vertices[i as usize].position)).normalize_or(Vec3::Y);
        for index in triangle.iter_mut().filter(|index| lacks[**index as usize]) {
            let vertex = vertices[*index as usize];
            if vertex.normal == Vec3::ZERO {
                vertices[*index as usize].normal = normal;
            } else if vertex.normal != normal {
                *index = vertices.len() as u32;
                vertices.push(Vertex { normal, ..vertex });
            }
        }
    }
}

struct Attributes<'a> {
    positions: Accessor<'a>,
    normals: Option<Accessor<'a>>,
    tangents: Option<Accessor<'a>>,
    colors: Option<Accessor<'a>>,
    uvs: [Option<Accessor<'a>>; 2],
    /// Joints and their weights, four to a set.
    influences: Vec<(Accessor<'a>, Accessor<'a>)>,
    /// Each with its weight, and what it adds to positions, normals and tangents.
    targets: Vec<(f32, [Option<Accessor<'a>>; 3])>,
}

impl<'a> Attributes<'a> {
    fn new(document: &'a Document, primitive: &Primitive, recipe: &Recipe) -> Fallible<Option<Self>> {
        let open = |semantic| {
            primitive
                .attributes
                .get(&Valid(semantic))
                .map(|&index| Accessor::new(document, index))
                .transpose()
        };
        let Some(positions) = open(Semantic::Positions)? else { return Ok(None) };
        if positions.width != 3 {
            return Err("its POSITION is not a VEC3".into());
        }
        let attribute = |semantic: Semantic| match open(semantic.clone())? {
            Some(short) if short.count < positions.count => Err(format!(
                "its {} has {} elements for {} vertices",
                semantic.to_string(),
                short.count,
                positions.count
            )),
            accessor => Ok(accessor),
        };
        let mut influences = Vec::new();
        for set in (0..4).take_while(|_| recipe.joints.is_some()) {
            let weights = attribute(Semantic::Weights(set))?.map(Accessor::normalized);
            influences.extend(attribute(Semantic::Joints(set))?.zip(weights));
        }
        let mut targets = Vec::new();
        for (target, &weight) in
            primitive.targets.iter().flatten().zip(recipe.weights).filter(|(_, weight)| **weight != 0.0)
        {
            let [a, b, c] = [target.positions, target.normals, target.tangents]
                .map(|it| it.map(|it| Accessor::new(document, it)).transpose());
            targets.push((weight, [a?, b?, c?].map(|it| it.filter(|it| it.count >= positions.count))));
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
    fn vertex(&self, index: usize, recipe: &Recipe) -> Fallible<Vertex> {
        let read =
            |accessor: &Option<Accessor>| Some(accessor.as_ref()?.vector(index)).filter(|v| v.is_finite());
        let mut position = self.positions.vector(index).xyz();
        let mut normal = read(&self.normals).unwrap_or_default().xyz();
        let mut tangent = read(&self.tangents).unwrap_or_default();
        for (weight, target) in &self.targets {
            let [moved, turned, twisted] =
                target.each_ref().map(|it| read(it).unwrap_or_default().xyz() * *weight);
            (position, normal, tangent) = (position + moved, normal + turned, tangent + twisted.extend(0.0));
        }
        if let Some(skin) = recipe.joints.and_then(|joints| self.skin(index, joints)) {
            position = (skin * position.extend(1.0)).xyz();
            normal = Mat3::from_mat4(skin).inverse().transpose() * normal;
            tangent = (Mat3::from_mat4(skin) * tangent.xyz()).extend(tangent.w);
        }
        if !is_usable_position(position) {
            return Err(format!("vertex {index} is NaN or beyond {:e}", limits::MAGNITUDE));
        }
        let [first, second] = self.uvs.each_ref().map(|uvs| read(uvs).map(Vec4::xy));
        Ok(Vertex {
            position,
            normal: normal.normalize_or_zero(),
            uv: [first, second.or(first)].map(|uv| uv.unwrap_or(Vec2::ZERO)),
            tangent: pack_tangent(tangent),
            color: read(&self.colors).map_or(Vertex::WHITE, pack_color),
        })
    }

    /// The weighted mean of a vertex's joints.
    fn skin(&self, index: usize, joints: &[Mat4]) -> Option<Mat4> {
        let (mut sum, mut total) = (Mat4::ZERO, 0.0);
        for (numbers, weights) in &self.influences {
            for (number, weight) in
                numbers.vector(index).to_array().into_iter().zip(weights.vector(index).to_array())
            {
                if let Some(joint) = joints.get(number as usize) {
                    (sum, total) = (sum + *joint * weight, total + weight);
                }
            }
        }
        (total > 0.0).then(|| sum * total.recip())
    }
}
