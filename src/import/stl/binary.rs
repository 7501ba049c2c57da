//! Binary STL, with the two ways of keeping a colour in a facet's spare bytes.

use glam::{DVec3, UVec3, Vec2, Vec3};
use rayon::prelude::*;

use crate::import::error::within_limit;
use crate::import::geometry::{Origin, pack_srgb, polygon_normal};
use crate::scene::{Vertex, limits};

/// Free text, and then the number of facets.
const HEADER_BYTES: usize = 84;

/// A normal, three corners and two spare bytes.
type Facet = [u8; 50];

const FLAG: u16 = 1 << 15;

/// Whether a file of `length` bytes that starts so is exactly as long as its number of facets asks.
pub(in crate::import) fn is_whole_binary(start: &[u8], length: u64) -> bool {
    stated_count(start).is_some_and(|count| count * size_of::<Facet>() as u64 + HEADER_BYTES as u64 == length)
}

fn stated_count(bytes: &[u8]) -> Option<u64> {
    Some(u32::from_le_bytes(*bytes.get(..HEADER_BYTES)?.last_chunk()?).into())
}

/// Three vertices for each facet.
pub(super) fn read(bytes: &[u8], warn: impl FnOnce(String)) -> Result<(Origin, Vec<Vertex>), String> {
    let stated =
        stated_count(bytes).ok_or("is not STL: it has neither the word `solid` nor a binary header")?;
    let (header, body) = bytes.split_at(HEADER_BYTES);
    let facets: &[Facet] = match body.as_chunks() {
        // A writer that cannot go back leaves the number unset.
        (all, []) if stated == 0 || stated == u64::from(u32::MAX) => all,
        (all, _) => all.get(..stated as usize).ok_or_else(|| {
            format!(
                "is cut short, or not STL: its header states {stated} facets, and it has room for {}",
                all.len()
            )
        })?,
    };
    within_limit(facets.len() as u64, limits::MODEL_TRIANGLES, "triangles")?;
    let rest = &body[size_of_val(facets)..];
    if rest.len() >= size_of::<Facet>() && rest.iter().any(|&byte| byte != 0) {
        warn(format!("has {} more bytes than the header states; the rest is ignored", rest.len()));
    }

    let origin =
        Origin::among(facets.iter().step_by(3 * facets.len() / Origin::SAMPLES + 1).flat_map(corners));
    let colors = Colors::of(header, facets);
    let vertices = |facet: &Facet| {
        let positions = corners(facet).map(|corner| origin.relative(corner));
        let (normal, color) = (polygon_normal(positions).normalize_or(Vec3::Y), colors.at(spare(facet)));
        positions.map(|position| Vertex { color, ..Vertex::new(position, normal, Vec2::Y) })
    };
    Ok((origin, facets.par_iter().map(vertices).collect::<Vec<_>>().into_flattened()))
}

fn corners(facet: &Facet) -> [DVec3; 3] {
    let numbers = facet.as_chunks().0;
    [3, 6, 9]
        .map(|first| Vec3::from_array([0, 1, 2].map(|axis| f32::from_le_bytes(numbers[first + axis]))).into())
}

fn spare(facet: &Facet) -> u16 {
    u16::from_le_bytes([facet[48], facet[49]])
}

/// A facet's own colour has five bits a channel.
struct Colors {
    /// What the top bit is where a facet has its own colour. `None` if no facet has.
    flag: Option<u16>,
    is_red_lowest: bool,
    /// Of the other facets.
    whole: [u16; 4],
}

impl Colors {
    fn of(header: &[u8], facets: &[Facet]) -> Self {
        let whole =
            memchr::memmem::find(header, b"COLOR=").and_then(|at| header[at + 6..].first_chunk::<3>());
        let Some(whole) = whole else {
            // VisCAM and SolidView.
            return Self { flag: Some(FLAG), is_red_lowest: false, whole: Vertex::WHITE };
        };
        // Magics clears the flag. Some write its header and no colours, and some set the flag as VisCAM does.
        // MeshLab always does, and is known by a colour of three bytes where Magics has four and a comma.
        let is_from_meshlab = header.starts_with(b"COLOR=") && header[9..].starts_with(b" MATERIAL=");
        let spares = || facets.iter().map(spare);
        let flag = if spares().all(|it| it == 0) {
            None
        } else if spares().all(|it| it & FLAG != 0) && (is_from_meshlab || spares().min() != spares().max()) {
            Some(FLAG)
        } else {
            Some(0)
        };
        Self { flag, is_red_lowest: true, whole: pack_srgb(Vec3::from(whole.map(f32::from)) / 255.0) }
    }

    fn at(&self, spare: u16) -> [u16; 4] {
        if self.flag != Some(spare & FLAG) {
            return self.whole;
        }
        let shifts = if self.is_red_lowest { UVec3::new(0, 5, 10) } else { UVec3::new(10, 5, 0) };
        pack_srgb(((UVec3::splat(spare.into()) >> shifts) & 31).as_vec3() / 31.0)
    }
}
