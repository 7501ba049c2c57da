//! Where the URIs of buffers and images lead.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use base64::Engine;
use base64::engine::general_purpose::{GeneralPurpose, NO_PAD};
use percent_encoding::percent_decode_str;

use crate::import::error::excerpt;
use crate::import::files::{Files, Search, folder_of};
use crate::import::gltf::lookup::Fallible;
use crate::import::text::decode_narrow;

pub(in crate::import::gltf) enum Target<'a> {
    Data(DataUri<'a>),
    /// Where the file is, or should be.
    File(PathBuf),
}

/// What follows `data:`.
pub(in crate::import::gltf) struct DataUri<'a>(&'a str);

impl<'a> DataUri<'a> {
    pub fn of(uri: &'a str) -> Option<Self> {
        let (scheme, rest) = uri.split_at_checked("data:".len())?;
        scheme.eq_ignore_ascii_case("data:").then_some(Self(rest))
    }

    pub fn decode(&self) -> Fallible<Vec<u8>> {
        const BASE64: GeneralPurpose =
            GeneralPurpose::new(&base64::alphabet::STANDARD, NO_PAD.with_decode_allow_trailing_bits(true));
        let (kind, data) = self.0.split_once(',').ok_or("its data URI has no comma")?;
        let data: Cow<[u8]> = percent_decode_str(data).into();
        if !kind.rsplit_once(';').is_some_and(|(_, last)| last.trim().eq_ignore_ascii_case("base64")) {
            return Ok(data.into());
        }
        let digit = |&byte: &u8| match byte {
            b'-' => Some(b'+'),
            b'_' => Some(b'/'),
            _ => Some(byte).filter(|&byte| byte != b'=' && !byte.is_ascii_whitespace()),
        };
        let digits: Vec<u8> = data.iter().filter_map(digit).collect();
        BASE64.decode(digits).map_err(|error| format!("its data URI is not base64: {error}"))
    }
}

/// `model` is the file that gives `uri`.
pub(super) fn follow<'a>(uri: &'a str, model: &Path, files: &mut Files) -> Fallible<Target<'a>> {
    if let Some(data) = DataUri::of(uri) {
        return Ok(Target::Data(data));
    }
    // One letter before a colon is a drive.
    let is_scheme = |word: &str| word.len() > 1 && word.bytes().all(|byte| byte.is_ascii_alphanumeric());
    let is_remote = match uri.split_once(':').filter(|(scheme, _)| is_scheme(scheme)) {
        Some((scheme, _)) => !scheme.eq_ignore_ascii_case("file"),
        None => uri.starts_with("//"),
    };
    if is_remote {
        let cause = "is a network address, and nothing is fetched; put the file beside the model";
        return Err(format!("\"{}\" {cause}", excerpt(uri)));
    }
    let unescaped = |uri| decode_narrow(&Cow::from(percent_decode_str(uri))).into_owned();
    let mut find = |name: &str| files.find(name, &[folder_of(model)], Search::Nearby);
    // Exporters forget to escape names, so `%`, `?` and `#` may each stand for themselves.
    let found = find(&unescaped(uri)).or_else(|expected| {
        let without_query = uri.find(['?', '#']).map(|end| unescaped(&uri[..end]));
        let mut others = std::iter::once(uri).chain(without_query.as_deref());
        others.find_map(|name| find(name).ok()).ok_or(expected)
    });
    let (Ok(path) | Err(path)) = found;
    Ok(Target::File(path))
}
