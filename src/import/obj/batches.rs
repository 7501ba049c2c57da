//! tobj's batches joined into one list of corners.

use std::mem::take;

use glam::Vec3;

use super::faces::Faces;
use crate::import::geometry::{Attribute, Corners, Welder, flipped_uv, pack_srgb};

/// One attribute of one batch.
struct Batch {
    /// The number of its first corner among all.
    first: usize,
    values: Vec<f32>,
    indices: Vec<u32>,
}

pub(super) fn join(batches: Vec<tobj::Mesh>, faces: &Faces) -> Corners {
    let [mut points, mut uvs, mut normals, mut colors] = [const { Vec::new() }; 4];
    let (mut starts, mut end) = (Vec::with_capacity(faces.has.len() + 1), 0);
    starts.push(0);
    for mut mesh in batches {
        let first = end as usize;
        // tobj lists no sizes for a batch of triangles.
        let triangles = if mesh.face_arities.is_empty() { mesh.indices.len() / 3 } else { 0 };
        for size in take(&mut mesh.face_arities).into_iter().chain(std::iter::repeat_n(3, triangles)) {
            end += size;
            starts.push(end);
        }
        if !mesh.vertex_color.is_empty() {
            colors.push(Batch { first, values: mesh.vertex_color, indices: mesh.indices.clone() });
        }
        points.push(Batch { first, values: mesh.positions, indices: mesh.indices });
        uvs.push(Batch { first, values: mesh.texcoords, indices: mesh.texcoord_indices });
        normals.push(Batch { first, values: mesh.normals, indices: mesh.normal_indices });
    }
    let white = if colors.iter().flat_map(|it| &it.values).any(|&value| value >= 2.0) { 255.0 } else { 1.0 };
    let (points, (uvs, (normals, colors))) = rayon::join(
        || welded(points),
        || {
            let directions = || joined(normals, |normal| Vec3::from(normal).normalize_or_zero());
            let colors = || joined(colors, |rgb| pack_srgb(Vec3::from(rgb) / white));
            rayon::join(|| joined(uvs, flipped_uv), || rayon::join(directions, colors))
        },
    );
    let mut corners = Corners { points, uvs, colors, normals, starts };
    // tobj gives a corner that lacks an attribute that of the corner before it.
    for (face, &[has_uvs, has_normals]) in faces.has.iter().enumerate() {
        if !has_uvs {
            corners.uvs.forget(corners.of_face(face));
        }
        if !has_normals {
            corners.normals.forget(corners.of_face(face));
        }
    }
    corners
}

/// How many values of `width` numbers there are, and how many corners.
fn sizes(batches: &[Batch], width: usize) -> (usize, usize) {
    batches
        .iter()
        .fold((0, 0), |(values, corners), it| (values + it.values.len() / width, corners + it.indices.len()))
}

fn welded(batches: Vec<Batch>) -> Attribute<Vec3> {
    let (values, corners) = sizes(&batches, 3);
    // A surface has about one point for six corners, however often the file and its batches repeat each.
    let mut welder = Welder::with_capacity(values.min(corners / 5), corners);
    for batch in batches {
        welder
            .append(batch.values.as_chunks().0.iter().map(|&point| Vec3::from_array(point)), &batch.indices);
    }
    welder.finish()
}

fn joined<T: Copy, const N: usize>(batches: Vec<Batch>, convert: impl Fn([f32; N]) -> T) -> Attribute<T> {
    let (values, corners) = sizes(&batches, N);
    let mut attribute = Attribute::with_capacity(values, corners);
    for batch in batches {
        attribute.append(
            batch.first,
            batch.values.as_chunks().0.iter().copied().map(&convert),
            &batch.indices,
        );
    }
    attribute
}
