//! A parsed TOML document takes sixty times the memory of its text. So a long list of `[[lights]]` is parsed a
//! piece at a time, and only its lights are kept.

use std::ops::Range;

use rayon::prelude::*;
use toml_edit::Document;

use super::sections;
use crate::scene::{Item, Light};

const HEADER: &str = "\n[[lights]]";
const PIECE_BYTES: usize = 1 << 16;

pub(super) struct LongList {
    pub lights: Vec<Light>,
    /// Each with the number of its first light.
    pieces: Vec<(usize, Range<usize>)>,
}

impl LongList {
    /// Also returns the text with only the line ends of the pieces that are nothing but lights. `None` if the list
    /// is short or holds a mistake, or if a piece is no document because what looked like a header was in a string.
    pub fn read(text: &str) -> Option<(Self, String)> {
        let piece_end = |start: usize| {
            let least = (start + PIECE_BYTES).min(text.len());
            memchr::memmem::find(&text.as_bytes()[least..], HEADER.as_bytes()).map(|at| least + at + 1)
        };
        let starts = Vec::from_iter(std::iter::successors(Some(0), |&start| piece_end(start)));
        let ends = starts[1..].iter().copied().chain([text.len()]);
        let ranges = Vec::from_iter(starts.iter().zip(ends).map(|(&start, end)| start..end));
        if ranges.len() < 3 {
            return None;
        }
        let read = |range: &Range<usize>| {
            let piece = Document::parse(&text[range.clone()]).ok()?;
            let lights: Vec<Light> = sections::list(piece.as_table(), "lights", Item::Light).ok()?;
            Some((lights, piece.len() == 1))
        };
        let pieces: Vec<_> = ranges.par_iter().map(read).collect::<Option<_>>()?;

        let lights = Vec::with_capacity(pieces.iter().map(|(lights, _)| lights.len()).sum());
        let (mut list, mut rest) = (Self { lights, pieces: Vec::new() }, String::new());
        for ((lights, is_only_lights), range) in pieces.into_iter().zip(ranges) {
            let piece = &text[range.clone()];
            // The first and the last stay, so that a `lights` of another form still clashes with these.
            if is_only_lights && range.start > 0 && range.end < text.len() {
                rest.extend(piece.matches('\n'));
            } else {
                rest.push_str(piece);
            }
            list.pieces.push((list.lights.len(), range));
            list.lights.extend(lights);
        }
        Some((list, rest))
    }

    /// The piece of the text that holds light number `index`, and its number there.
    pub fn find(&self, index: usize) -> (Range<usize>, usize) {
        let (first, range) = &self.pieces[self.pieces.partition_point(|(first, _)| *first <= index) - 1];
        (range.clone(), index - first)
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::super::read::SceneFile;
    use super::*;

    /// Three lines each.
    fn lights(numbers: Range<u32>) -> String {
        numbers.map(|it| format!("[[lights]]\nintensity = {it}\nname = '{}'\n", "-".repeat(200))).collect()
    }

    fn file(text: &str) -> SceneFile<'static> {
        SceneFile::parse(Path::new("a.toml"), text.into()).unwrap()
    }

    #[test]
    fn a_long_list_gives_the_scene_and_the_lines_of_the_whole_document() {
        let text =
            [&lights(0..1000), "[ambient]\nintensity = 2\n", &lights(1000..2000), "[[objects]]\nscale = 3"]
                .concat();
        assert!(LongList::read(&text).unwrap().1.len() < text.len() / 2);
        let whole = sections::read(Document::parse(&text).unwrap().as_table()).ok().unwrap();
        assert!(file(&text).scene().unwrap() == whole && whole.lights[1999].intensity == 1999.0);
        let places = [
            (Item::Light(0), "name"),
            (Item::Light(600), "intensity"),
            (Item::Ambient, "intensity"),
            (Item::Object(0), "scale"),
        ];
        assert_eq!(places.map(|(item, key)| file(&text).line_of(&item, key)), [3, 1802, 3002, 6004]);
    }

    #[test]
    fn headers_within_a_string_are_no_lights_and_mistakes_keep_their_place() {
        let quoted = format!("[[lights]]\nname = \"\"\"\n{}\"\"\"\n", lights(0..2000));
        assert_eq!(file(&quoted).scene().unwrap().lights.len(), 1);
        let misspelt = [&lights(0..900), "colour = 1\n", &lights(900..2000)].concat();
        assert!(
            file(&misspelt).scene().unwrap_err().to_string().starts_with("a.toml:2701: light 900: `colour`")
        );
        let clash = format!("lights = []\n#{}\n{}", "-".repeat(PIECE_BYTES), lights(0..2000));
        assert!(SceneFile::parse(Path::new("a.toml"), clash).is_err());
    }
}
