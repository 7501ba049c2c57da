//! What an OBJ file says of each face besides its corners.

use std::collections::{BTreeMap, HashMap};
use std::mem::take;
use std::ops::Range;

use super::listing::{Change, Listing};
use super::survey::Mention;
use crate::import::geometry::Smoothing;
use crate::scene::Material;

#[derive(Default)]
pub(super) struct Faces {
    /// Whether all the face's corners have texture coordinates, and normals.
    pub has: Vec<[bool; 2]>,
    pub smoothing: Vec<Smoothing>,
    /// The materials that faces use, in order of first use. The name is empty for faces with none.
    pub materials: Vec<Mention>,
    runs: Vec<Run>,
}

/// Faces that follow one another with one group and material.
struct Run {
    faces: Range<usize>,
    /// Counts `g` and `o` statements.
    group: usize,
    material: usize,
}

impl Faces {
    /// Takes all that it needs out of `listings`, which are in the file's order.
    pub fn take(listings: &mut [Listing]) -> Self {
        let (mut faces, mut changes) = (Self::default(), Vec::new());
        for listing in listings {
            let first = faces.has.len();
            changes
                .extend(take(&mut listing.changes).into_iter().map(|(face, change)| (first + face, change)));
            faces.has.extend(take(&mut listing.has));
        }
        changes.push((faces.has.len(), Change::Group));
        faces.smoothing.reserve(faces.has.len());

        let (mut group, mut smoothing, mut mention) =
            (0, Smoothing::ByAngle, Mention { name: String::new(), line: 1 });
        let mut numbers = HashMap::new();
        for (end, change) in changes {
            if end > faces.smoothing.len() {
                let material = *numbers.entry(mention.name.clone()).or_insert_with(|| {
                    faces.materials.push(mention.clone());
                    faces.materials.len() - 1
                });
                match faces.runs.last_mut() {
                    Some(run) if (run.group, run.material) == (group, material) => run.faces.end = end,
                    _ => faces.runs.push(Run { faces: faces.smoothing.len()..end, group, material }),
                }
                faces.smoothing.resize(end, smoothing);
            }
            match change {
                Change::Group => group += 1,
                Change::Smoothing(new) => smoothing = new,
                Change::Material(new) => mention = new,
            }
        }
        faces
    }

    /// The material and the faces of each mesh. Only transparent groups stay apart, so that they can be sorted.
    pub fn meshes(&self, materials: &[Material]) -> Vec<(usize, Vec<Range<usize>>)> {
        let mut meshes = BTreeMap::<_, Vec<_>>::new();
        for run in &self.runs {
            let group = if materials[run.material].is_transparent() { run.group } else { 0 };
            meshes.entry((run.material, group)).or_default().push(run.faces.clone());
        }
        meshes.into_iter().map(|((material, _), runs)| (material, runs)).collect()
    }
}
