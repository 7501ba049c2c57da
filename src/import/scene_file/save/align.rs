//! Which entry of an edited list was which entry before, so that a comment stays with its light.

use std::collections::{HashMap, VecDeque};

use crate::import::scene_file::record::Record;

/// Above this many pairs of changed entries, they are matched in order and not by likeness.
const MOST_PAIRS: usize = 1 << 18;

/// For each of `new`, the one of `old` that it continues, if any.
pub(super) fn align(old: &[Record], new: &[Record]) -> Vec<Option<usize>> {
    let mut sources = vec![None; new.len()];
    let head = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(|(a, b)| a == b).count();
    (0..head).for_each(|index| sources[index] = Some(index));
    (1..=tail).for_each(|back| sources[new.len() - back] = Some(old.len() - back));

    let mut unchanged = HashMap::<_, VecDeque<_>>::new();
    (head..old.len() - tail).for_each(|index| unchanged.entry(&old[index]).or_default().push_back(index));
    for index in head..new.len() - tail {
        sources[index] = unchanged.get_mut(&new[index]).and_then(VecDeque::pop_front);
    }

    let mut olds: Vec<usize> = unchanged.into_values().flatten().collect();
    olds.sort_unstable();
    let news: Vec<usize> = (0..new.len()).filter(|&index| sources[index].is_none()).collect();
    let pairs = if olds.len() * news.len() > MOST_PAIRS {
        olds.into_iter().zip(news).collect()
    } else {
        likeliest_first(old, new, &olds, &news)
    };
    let mut is_taken = vec![false; old.len()];
    for (from, to) in pairs {
        if sources[to].is_none() && !std::mem::replace(&mut is_taken[from], true) {
            sources[to] = Some(from);
        }
    }
    sources
}

/// The pairs of `olds` and `news` that may be one entry before and after an edit.
fn likeliest_first(old: &[Record], new: &[Record], olds: &[usize], news: &[usize]) -> Vec<(usize, usize)> {
    let rank = |(from, to): (usize, usize)| {
        let (a, b) = (&old[from], &new[to]);
        let shares_name = a.get("name").is_some() && a.get("name") == b.get("name");
        let kept = a.0.iter().filter(|entry| !entry.may_be_left_out && b.0.contains(entry)).count();
        let changed = a.0.iter().filter(|entry| !b.0.contains(entry)).count()
            + b.0.iter().filter(|entry| a.get(&entry.key).is_none()).count();
        let is_in_place = from == to && old.len() == new.len();
        let is_likely = shares_name || is_in_place || changed <= kept.max(2);
        is_likely.then_some((!shares_name, changed, from.abs_diff(to), from, to))
    };
    let pairs = olds.iter().flat_map(|&from| news.iter().map(move |&to| (from, to)));
    let mut ranked: Vec<_> = pairs.filter_map(rank).collect();
    ranked.sort_unstable();
    ranked.into_iter().map(|(.., from, to)| (from, to)).collect()
}
