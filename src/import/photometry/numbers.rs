//! Reading a photometric file's numbers one after another, each with its line.

use std::ops::RangeInclusive;

use crate::import::error::excerpt;
use crate::scene::{Goniometer, Web, limits};

/// Along either axis of a table.
const MOST_ANGLES: usize = 100_000;

#[derive(Debug)]
pub(super) struct Mistake {
    pub line: usize,
    pub cause: String,
}

pub(super) struct Numbers<'a> {
    words: Box<dyn Iterator<Item = (usize, &'a str)> + 'a>,
    /// Of the last word.
    pub line: usize,
}

impl<'a> Numbers<'a> {
    /// `words` follow `line`, and each comes with its own.
    pub fn new(line: usize, words: impl Iterator<Item = (usize, &'a str)> + 'a) -> Self {
        Self { words: Box::new(words), line }
    }

    pub fn mistake(&self, cause: String) -> Mistake {
        Mistake { line: self.line, cause }
    }

    fn word(&mut self) -> Option<&'a str> {
        let (line, word) = self.words.next()?;
        self.line = line;
        Some(word)
    }

    pub fn text(&mut self, what: &str) -> Result<&'a str, Mistake> {
        self.word().ok_or_else(|| self.mistake(format!("the file ends before {what}")))
    }

    pub fn skip(&mut self, count: usize, what: &str) -> Result<(), Mistake> {
        (0..count).try_for_each(|_| self.text(what).map(drop))
    }

    pub fn number(&mut self, what: &str) -> Result<f32, Mistake> {
        let word = self.text(what)?;
        self.parsed(word, what)
    }

    fn parsed(&self, word: &str, what: &str) -> Result<f32, Mistake> {
        number(word)
            .ok_or_else(|| self.mistake(format!("{what} must be a number, not \"{}\"", excerpt(word))))
    }

    pub fn above_zero(&mut self, what: &str) -> Result<f32, Mistake> {
        match self.number(what)? {
            value if value > 0.0 => Ok(value),
            value => Err(self.mistake(format!("{what} must be above 0, not {value}"))),
        }
    }

    /// One that programs leave at 0 if they do not know it.
    pub fn factor(&mut self, what: &str) -> Result<f32, Mistake> {
        match self.number(what)? {
            value if value < 0.0 => Err(self.mistake(format!("{what} must not be negative, but is {value}"))),
            value => Ok(if value > 0.0 { value } else { 1.0 }),
        }
    }

    pub fn whole(&mut self, what: &str, allowed: RangeInclusive<usize>) -> Result<usize, Mistake> {
        let value = self.number(what)?;
        if value.fract() == 0.0 && value >= 0.0 && allowed.contains(&(value as usize)) {
            return Ok(value as usize);
        }
        let (least, most) = allowed.into_inner();
        Err(self.mistake(format!("{what} must be a whole number from {least} to {most}, not {value}")))
    }

    pub fn angle_count(&mut self, what: &str, least: usize) -> Result<usize, Mistake> {
        self.whole(&format!("the number of {what}s"), least..=MOST_ANGLES)
    }

    /// Rising ones, in degrees.
    pub fn angles(
        &mut self,
        what: &str,
        count: usize,
        allowed: RangeInclusive<f32>,
    ) -> Result<Vec<f32>, Mistake> {
        let mut angles: Vec<f32> = Vec::new();
        for ordinal in 1..=count {
            let which = format!("{what} {ordinal} of {count}");
            let (angle, (least, most)) = (self.number(&which)?, allowed.clone().into_inner());
            if !(least - 0.1..=most + 0.1).contains(&angle) {
                return Err(self.mistake(format!("{which} must be from {least} to {most}, not {angle}")));
            }
            if let Some(before) = angles.last().filter(|&&before| angle < before) {
                return Err(self.mistake(format!("{which} is {angle}, after {before}; the angles must rise")));
            }
            angles.push(angle);
        }
        match angles[..] {
            [first, .., last] if first == last => Err(self.mistake(format!("every {what} is {first}"))),
            _ => Ok(angles),
        }
    }

    /// Each times `scale`. A meter's noise can be below zero, and counts as none.
    pub fn candela(&mut self, count: usize, scale: f32) -> Result<Vec<f32>, Mistake> {
        let mut values = Vec::new();
        while values.len() < count {
            let ended = |it: &Self| {
                it.mistake(format!("the file ends after {} of its {count} intensities", values.len()))
            };
            let word = self.word().ok_or_else(|| ended(self))?;
            let candela = self.parsed(word, "an intensity")?.max(0.0) * scale;
            if !(0.0..=limits::MAGNITUDE).contains(&candela) {
                return Err(self.mistake(format!(
                    "an intensity comes to {candela:e} cd; the limit is {:e}",
                    limits::MAGNITUDE
                )));
            }
            values.push(candela);
        }
        if !values.iter().any(|it| it.is_normal()) {
            return Err(self.mistake("every intensity is 0, so the luminaire gives no light".into()));
        }
        Ok(values)
    }

    /// The numbers before the next text or the end, each with its line.
    pub fn surplus(&mut self) -> Vec<(usize, f32)> {
        self.words.by_ref().map_while(|(line, word)| Some((line, number(word)?))).collect()
    }
}

/// With a decimal point or comma.
pub(super) fn number(word: &str) -> Option<f32> {
    let word = word.trim();
    word.parse().or_else(|_| word.replace(',', ".").parse()).ok().filter(|it: &f32| it.is_finite())
}

/// `line` is that of the last horizontal angle.
pub(super) fn web(
    goniometer: Goniometer,
    [vertical, horizontal]: [&[f32]; 2],
    candela: Vec<f32>,
    line: usize,
) -> Result<Web, Mistake> {
    Web::new(goniometer, vertical, horizontal, candela).map_err(|cause| Mistake { line, cause })
}

/// More numbers than were announced mean that a count is wrong, and with it the whole table. Zeros are padding.
pub(super) fn refuse_surplus(surplus: &[(usize, f32)], count: usize) -> Result<(), Mistake> {
    let Some(&(line, _)) = surplus.iter().find(|it| it.1 != 0.0) else { return Ok(()) };
    let cause = format!("there are {} intensities, but the angles call for {count}", count + surplus.len());
    Err(Mistake { line, cause })
}
