//! An MTL map statement: options, and a file name that may hold spaces.

use glam::{Affine2, Vec2};

use crate::import::text::statements::{name, number};
use crate::scene::{TextureMap, Wrap};

#[derive(Debug, PartialEq)]
pub(super) struct MapStatement {
    pub file: String,
    pub bump_scale: f32,
    scale: Vec2,
    offset: Vec2,
    is_clamped: bool,
}

impl MapStatement {
    /// `None` if it names no file. Options may stand before or after the name.
    pub fn parse(text: &str) -> Option<Self> {
        let mut map = Self {
            file: String::new(),
            bump_scale: 1.0,
            scale: Vec2::ONE,
            offset: Vec2::ZERO,
            is_clamped: false,
        };
        let mut rest = text.trim();
        while !rest.is_empty() {
            let (word, after) = first_word(rest);
            rest = map.option(word, after).unwrap_or_else(|| {
                map.file.push_str(&rest[..rest.len() - after.len()]);
                after
            });
        }
        map.file = name(&map.file).into();
        (!map.file.is_empty()).then_some(map)
    }

    /// What follows the option's values, or `None` if `word` is no option.
    fn option<'a>(&mut self, word: &str, mut rest: &'a str) -> Option<&'a str> {
        match word.to_ascii_lowercase().as_str() {
            "-s" => self.scale = Vec2::from_slice(&numbers(&mut rest, [1.0; 3])),
            "-o" => self.offset = Vec2::from_slice(&numbers(&mut rest, [0.0; 3])),
            "-bm" => [self.bump_scale] = numbers(&mut rest, [1.0]),
            "-t" | "-mm" | "-boost" | "-texres" => _ = numbers(&mut rest, [0.0; 3]),
            "-clamp" => {
                self.is_clamped = first_word(rest).0.eq_ignore_ascii_case("on");
                rest = first_word(rest).1;
            }
            "-blendu" | "-blendv" | "-cc" | "-imfchan" | "-type" | "-colorspace" => rest = first_word(rest).1,
            _ => return None,
        }
        Some(rest)
    }

    /// `map`, laid as the options say. They count from the bottom left, and the mesh from the top left.
    pub fn applied_to(&self, mut map: TextureMap) -> TextureMap {
        let offset = Vec2::new(self.offset.x, 1.0 - self.scale.y - self.offset.y);
        map.transform = Affine2::from_scale_angle_translation(self.scale, 0.0, offset);
        map.sampling.wrap = [if self.is_clamped { Wrap::Clamp } else { Wrap::Repeat }; 2];
        map
    }
}

fn first_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

/// Takes as many numbers from the start of `rest` as it has and `values` holds.
fn numbers<const N: usize>(rest: &mut &str, mut values: [f32; N]) -> [f32; N] {
    for value in &mut values {
        let (word, after) = first_word(rest);
        let Some(parsed) = number(word).parse().ok().filter(|parsed: &f32| parsed.is_finite()) else { break };
        (*value, *rest) = (parsed, after);
    }
    values
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn options_of_any_length_stand_on_either_side_of_the_name() {
        let map =
            MapStatement::parse("-s 2 -O 0,5 -1 -blendu on \"2 old  - tiles.png\" -bm 3 # worn").unwrap();
        assert_eq!(map.file, "2 old  - tiles.png");
        assert_eq!((map.scale, map.offset, map.bump_scale), (Vec2::new(2.0, 1.0), Vec2::new(0.5, -1.0), 3.0));
        assert_eq!(MapStatement::parse("-bm 1"), None);
    }
}
