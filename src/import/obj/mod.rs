//! Wavefront OBJ. tobj parses it, from clean copies of parts of the text, several at a time.
//!
//! `survey` cuts the text into pieces and counts what each holds, and `listing` finds the vertices that a piece's
//! faces need. `excerpts` groups those into files that stand alone, `clean` feeds each to tobj, and `batches`
//! joins the results.

mod batches;
mod clean;
mod excerpts;
mod faces;
mod listing;
mod map;
mod material;
mod mtl;
mod survey;

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::Vec3;
use rayon::prelude::*;

use super::files::file_name;
use super::geometry::{Assembly, Surface};
use super::loader::Loader;
use super::model_file::{ModelFile, ModelOptions};
use super::{LoadError, text};
use crate::scene::{Topology, limits};
use excerpts::Excerpt;
use faces::Faces;
use listing::{Fault, Listing};
use survey::{Drawn, Survey};

pub(super) fn load(loader: &mut Loader, path: &Path, options: ModelOptions) -> Result<ModelFile, LoadError> {
    load_in_pieces(loader, path, options, 1 << 18)
}

/// `piece_bytes` decides only how the work is shared out.
pub(super) fn load_in_pieces(
    loader: &mut Loader,
    path: &Path,
    options: ModelOptions,
    piece_bytes: usize,
) -> Result<ModelFile, LoadError> {
    let stage = format!("Reading {}", file_name(path));
    loader.progress.report(&stage, 0, 1)?;
    loader.files.touch(path);
    survey::refuse_too_many_faces(path, limits::MODEL_TRIANGLES)?;
    let bytes = loader.files.read(path, limits::FILE_BYTES)?;
    let text = text::ascii_compatible(&bytes);
    let survey = Survey::of(path, &text, piece_bytes, loader.progress)?;
    survey.warn_of_what_is_skipped(path, &mut loader.warnings);
    let (batches, faces) = parse(loader, path, &survey, &stage)?;
    let has_uvs = survey.element_counts()[1] > 0;
    let Survey { drawn, libraries, origin, .. } = survey;
    drop(text);
    drop(bytes);

    let materials = material::load(loader, path, &libraries, &faces.materials)?;
    let meshes = faces.meshes(&materials);
    let mut assembly = Assembly::new(path, options, materials);
    loader.progress.report("Making normals", 0, 1)?;
    let corners = batches::join(batches, &faces);
    if drawn == Drawn::Faces {
        assembly.add_polygons(&Surface::new(corners, has_uvs, &faces.smoothing), meshes, loader.progress)?;
        return assembly.finish(origin, loader);
    }
    for (material, runs) in meshes {
        for (size, topology) in [(2, Topology::Lines), (1, Topology::Points)] {
            let all = runs.iter().cloned().flatten().map(|face| corners.of_face(face));
            let vertices = all.filter(|it| it.len() == size).flatten().map(|it| corners.vertex(it, Vec3::Y));
            assembly.add_loose(material, topology, vertices.collect());
        }
    }
    assembly.finish(origin, loader)
}

/// The file's polygons, in order, in batches. Of several faults, the first in the file is the one reported.
fn parse(
    loader: &mut Loader,
    path: &Path,
    survey: &Survey,
    stage: &str,
) -> Result<(Vec<tobj::Mesh>, Faces), LoadError> {
    let (progress, done) = (loader.progress, AtomicUsize::new(0));
    // Each piece is listed, and then parsed, which takes about three times as long.
    let report =
        |work| progress.report(stage, done.fetch_add(work, Ordering::Relaxed), 4 * survey.pieces.len());
    let mut faults: Vec<Fault> = Vec::new();
    let listed = survey.pieces.par_iter().map(|piece| report(1).map(|()| Listing::of(piece, survey)));
    let listed = listed.collect::<Result<Vec<_>, _>>()?.into_iter();
    let mut listings: Vec<_> = listed.filter_map(|it| it.map_err(|fault| faults.push(fault)).ok()).collect();
    if let Some((line, warning)) = listings.iter().find_map(|listing| listing.warning.as_ref()) {
        loader.warnings.at_line(path, *line, warning);
    }
    let faces = Faces::take(&mut listings);
    let excerpts = if faults.is_empty() {
        excerpts::cut(listings, survey.element_counts())
    } else {
        vec![Excerpt::of_elements(survey.element_counts().map(|count| 0..count))]
    };
    let parse = |excerpt| clean::parse(excerpt, survey, &|| report(3).is_ok());
    let parsed: Vec<_> = excerpts.into_par_iter().with_max_len(1).map(parse).collect();
    report(0)?;
    let batches =
        parsed.into_iter().filter_map(|it| it.map_err(|fault| faults.push(fault)).ok()).flatten().collect();
    match faults.into_iter().min() {
        Some((line, cause)) => Err(LoadError::at_line(path, line, cause)),
        None => Ok((batches, faces)),
    }
}
