//! EULUMDAT (Stockmar, 1990): one field to a line, and a type C table in candela per 1000 lumens.

use super::numbers::{Mistake, Numbers, number, refuse_surplus, web};
use crate::scene::{Goniometer, Web};

/// The lines before those of the lamps, the lines of one set of lamps, and the direct ratios after them.
const HEADER_LINES: usize = 26;
const LAMP_LINES: usize = 6;
const DIRECT_RATIOS: usize = 10;

/// After the maker's name come six numbers.
pub(super) fn seems_to_be(text: &str) -> bool {
    text.lines().skip(1).take(6).filter_map(number).count() == 6
}

/// The maker's name may be empty, so the first number tells how many blank lines come before it.
pub(super) fn parse(text: &str) -> Result<Web, Mistake> {
    let first_number = text.lines().skip(1).position(|line| number(line).is_some()).unwrap_or(0);
    let blank = text.lines().take(first_number).take_while(|line| line.trim().is_empty()).count();
    let lines = || (1..).zip(text.lines()).skip(blank);
    let mut header = Numbers::new(1, lines());
    header.skip(2, "the symmetry")?;
    let symmetry = header.whole("the symmetry", 0..=4)?;
    let plane_count = header.angle_count("C angle", usize::from(symmetry != 1))?;
    header.text("the number of gamma angles")?;
    let gamma_count = header.angle_count("gamma angle", 2)?;
    header.skip(17, "the conversion factor")?;
    let conversion = header.factor("the conversion factor")?;
    header.text("the number of lamp sets")?;
    let sets = header.whole("the number of lamp sets", 1..=100)?;
    let lamps = Vec::from_iter(lines().skip(HEADER_LINES).take(sets * LAMP_LINES).map(|(_, line)| line));
    header.skip(lines_before_flux(&lamps, sets), "the lamps' flux")?;
    let flux = header.above_zero("the lamps' flux")?;

    let rest = lines().skip(HEADER_LINES + sets * LAMP_LINES + DIRECT_RATIOS);
    let words = rest.flat_map(|(number, line)| line.split_whitespace().map(move |word| (number, word)));
    let mut numbers = Numbers::new(text.lines().count(), words);
    let all_planes = numbers.angles("C angle", plane_count, 0.0..=360.0)?;
    let (mut planes, line) = (stored_planes(symmetry, &all_planes), numbers.line);
    let span = planes.last().zip(planes.first()).map(|(last, first)| last - first);
    if let Some(&needed) = [180.0, 180.0, 90.0].get(symmetry.wrapping_sub(2)).filter(|&&it| span != Some(it))
    {
        return Err(
            numbers.mistake(format!("symmetry {symmetry} needs C angles at both ends of {needed} degrees"))
        );
    }
    let gammas = numbers.angles("gamma angle", gamma_count, 0.0..=180.0)?;
    let count = planes.len().saturating_mul(gamma_count);
    let mut candela = numbers.candela(count, conversion * flux / 1000.0)?;
    let surplus = numbers.surplus();
    // Some programs write every plane in spite of a symmetry that starts at C0.
    if symmetry == 3 || count + surplus.len() != plane_count.saturating_mul(gamma_count) {
        refuse_surplus(&surplus, count)?;
    }
    // With no symmetry, even two or three planes go all the way round.
    if symmetry == 0 && span.is_some_and(|it| it < 360.0) {
        planes.push(planes[0] + 360.0);
        candela.extend_from_within(..gamma_count);
    }
    web(Goniometer::C, [&gammas, &planes], candela, line)
}

/// The sets are alternatives, and the first counts. Most files give them one after another, and some give all
/// their counts, then all their names, then all their fluxes.
fn lines_before_flux(lamps: &[&str], sets: usize) -> usize {
    let are_numbers = |places: &mut dyn Iterator<Item = usize>| {
        places.map(|it| number(lamps.get(it)?)).all(|it| it.is_some())
    };
    let is_by_set = are_numbers(&mut (0..sets).flat_map(|set| [0, 2].map(|field| set * LAMP_LINES + field)));
    if !is_by_set && are_numbers(&mut (0..sets).chain(2 * sets..3 * sets)) { 2 * sets } else { 2 }
}

/// The C angles that have intensities in the file, in its order.
fn stored_planes(symmetry: usize, all: &[f32]) -> Vec<f32> {
    let within = |least: f32, most: f32| all.iter().copied().filter(move |it| (least..=most).contains(it));
    match symmetry {
        0 => all.to_vec(),
        1 => vec![0.0],
        2 => within(0.0, 180.0).collect(),
        // From C270 through C0 to C90.
        3 => within(270.0, 359.99).map(|it| it - 360.0).chain(within(0.0, 90.0)).collect(),
        _ => within(0.0, 90.0).collect(),
    }
}
