//! IES LM-63, of 1986, 1991, 1995, 2002 and 2019: free text, a `TILT=` line, and then nothing but numbers.

use super::numbers::{Mistake, Numbers, refuse_surplus, web};
use crate::scene::{Goniometer, Web};

/// Its number, and what follows the `=`.
pub(super) fn tilt_line(text: &str) -> Option<(usize, &str)> {
    (1..).zip(text.lines()).find_map(|(number, line)| {
        let (key, value) = line.split_once('=')?;
        key.trim().eq_ignore_ascii_case("TILT").then_some((number, value.trim()))
    })
}

pub(super) fn parse(text: &str) -> Result<Web, Mistake> {
    let (line, tilt) = tilt_line(text).ok_or_else(|| Mistake {
        line: 1,
        cause: "is neither an IES file, which has a line with TILT=, nor an EULUMDAT file".into(),
    })?;
    let lines = || (1..).zip(text.lines()).skip(line);
    let read = |commas_separate: bool| {
        let separates = move |c: char| c.is_whitespace() || c == ';' || (c == ',' && commas_separate);
        let words =
            lines().flat_map(move |(number, line)| line.split(separates).map(move |word| (number, word)));
        let mut numbers = Numbers::new(line, words.filter(|(_, word)| !word.is_empty()));
        if tilt.eq_ignore_ascii_case("INCLUDE") {
            skip_tilt_table(&mut numbers)?;
        }
        table(&mut numbers, is_before_1995(text))
    };
    // Commas stand between numbers, but some programs write them for the decimal point. Only one reading adds up.
    let may_be_decimal =
        |word: &str| !word.contains('.') && word.matches(',').count() < 2 && !word.ends_with(',');
    let words = || lines().flat_map(|(_, line)| line.split_whitespace());
    if words().any(|word| word.contains(',')) && words().all(may_be_decimal) {
        read(false).or_else(|mistake| read(true).map_err(|_| mistake))
    } else {
        read(true)
    }
}

/// From 1995 on, the first line names the standard and its year.
fn is_before_1995(text: &str) -> bool {
    let first = text.trim_start().lines().next().unwrap_or_default();
    !["1995", "2002", "2019"].iter().any(|year| first.contains("63") && first.contains(year))
}

/// It says how the lamp dims when it burns at a slant. The luminaire is taken as it was measured.
fn skip_tilt_table(numbers: &mut Numbers) -> Result<(), Mistake> {
    numbers.number("the lamp's orientation, after TILT=INCLUDE,")?;
    let count = numbers.angle_count("tilt angle", 0)?;
    (0..2 * count).try_for_each(|_| numbers.number("a value of the tilt table").map(drop))
}

fn table(numbers: &mut Numbers, is_before_1995: bool) -> Result<Web, Mistake> {
    numbers.number("the number of lamps")?;
    // The values are candela whether this is a flux or, in absolute photometry, -1.
    numbers.number("the lumens per lamp")?;
    let multiplier = numbers.above_zero("the candela multiplier")?;
    let vertical_count = numbers.angle_count("vertical angle", 2)?;
    let horizontal_count = numbers.angle_count("horizontal angle", 1)?;
    let goniometer =
        [Goniometer::C, Goniometer::B, Goniometer::A][numbers.whole("the photometric type", 1..=3)? - 1];
    for what in ["the type of units", "the width", "the length", "the height"] {
        numbers.number(what)?;
    }
    let ballast = numbers.factor("the ballast factor")?;
    // This field was reserved in 1995, and since 2019 tells how the file was made.
    let ballast_lamp = match is_before_1995 {
        true => numbers.factor("the ballast-lamp factor")?,
        false => numbers.number("the field after the ballast factor").map(|_| 1.0)?,
    };
    numbers.number("the input watts")?;

    let lowest = if goniometer == Goniometer::C { 0.0 } else { -180.0 };
    let vertical = numbers.angles("vertical angle", vertical_count, lowest..=180.0)?;
    let horizontal = numbers.angles("horizontal angle", horizontal_count, -180.0..=360.0)?;
    let (line, count) = (numbers.line, vertical_count.saturating_mul(horizontal_count));
    let candela = numbers.candela(count, multiplier * ballast * ballast_lamp)?;
    refuse_surplus(&numbers.surplus(), count)?;
    web(goniometer, [&vertical, &horizontal], candela, line)
}
