//! Telling whether a JPEG is whole. Its decoder makes up what is missing, and says nothing.

use image::{DynamicImage, GenericImageView};

use crate::import::error::damaged;

const END: [u8; 2] = [0xFF, 0xD9];

/// What the markers of a file say.
#[derive(Default)]
pub(super) struct Outline {
    is_progressive: bool,
    /// Its width and height.
    pub size: [u64; 2],
    /// In all its scans.
    coded_bytes: usize,
    /// Where the last of them ends.
    coded_end: usize,
    has_end: bool,
}

impl Outline {
    /// Segments are stepped over by their lengths, since a thumbnail in one has markers of its own.
    pub fn of(bytes: &[u8]) -> Self {
        let (mut outline, mut at) = (Self::default(), 2);
        let number_at =
            |at: usize| bytes.get(at..at + 2).map_or(0, |it| usize::from(it[0]) << 8 | usize::from(it[1]));
        while let Some(marker) = next_marker(bytes, at) {
            at = (marker + 2 + number_at(marker + 2)).min(bytes.len());
            match bytes[marker + 1] {
                kind @ 0xC0..=0xC2 => {
                    outline.size = [7, 5].map(|offset| number_at(marker + offset) as u64);
                    outline.is_progressive = kind == 0xC2;
                }
                0xD9 => return Self { has_end: true, ..outline },
                0xDA => {
                    // An interrupted copy is padded with zeros. A few may be the codes of a plain colour.
                    let zeros =
                        || Some(bytes.iter().rev().take_while(|&&it| it == 0).count()).filter(|&it| it > 64);
                    let unpadded = || bytes.len() - zeros().unwrap_or(0);
                    outline.coded_end = next_marker(bytes, at).unwrap_or_else(unpadded).max(at);
                    outline.coded_bytes += outline.coded_end - at;
                }
                _ => {}
            }
        }
        outline
    }

    /// That its data can describe. Each block of 8×8 takes a bit, in components that may be subsampled.
    pub fn most_pixels(&self) -> u64 {
        1024 * self.coded_bytes as u64
    }
}

/// Stuffed zeros, fill bytes and restarts are none.
fn next_marker(bytes: &[u8], from: usize) -> Option<usize> {
    let is_marker =
        |at: &usize| bytes.get(at + 1).is_some_and(|it| !matches!(it, 0..=1 | 0xD0..=0xD8 | 0xFF));
    memchr::memchr_iter(0xFF, bytes.get(from..)?).map(|at| from + at).find(is_marker)
}

/// The picture that `decode` makes of `bytes`, unless some of it is missing. One that lacks only its end marker
/// is whole, as long as it is not progressive.
pub(super) fn decode_whole(
    bytes: &[u8],
    decode: impl Fn(&[u8]) -> Result<DynamicImage, String>,
) -> Result<DynamicImage, String> {
    let Outline { is_progressive, coded_end, has_end, .. } = Outline::of(bytes);
    let cut_short = || damaged("it is cut short");
    if is_progressive || coded_end == 0 {
        return if has_end { decode(bytes) } else { Err(cut_short()) };
    }
    // No Huffman code is all ones. A decoder that needs these bits stops there, and leaves the later rows of
    // blocks blank.
    let picture = decode(&[&bytes[..coded_end], &[0xFF, 0].repeat(8), &END].concat())?;
    let last_row = |x| picture.get_pixel(x, picture.height() - 1);
    let is_doubtful = !has_end || (1..picture.width()).all(|x| last_row(x) == last_row(0));
    // Past an end marker it reads zeros, which do decode.
    if is_doubtful && picture != decode(&[&bytes[..coded_end], &END].concat())? {
        Err(cut_short())
    } else {
        Ok(picture)
    }
}
