//! Keeping comments and order while keys and tables come and go.

use toml_edit::{Decor, DocumentMut, Item, RawString, Table, Value};

fn text(raw: Option<&RawString>) -> &str {
    raw.and_then(RawString::as_str).unwrap_or_default()
}

/// Puts `comments` before whatever `decor` already has before it.
fn prepend(decor: &mut Decor, comments: &str) {
    decor.set_prefix(format!("{comments}{}", text(decor.prefix())));
}

/// Replaces a value and keeps the spaces and comment around it.
pub(super) fn replace(old: &mut Value, mut new: Value) {
    *new.decor_mut() = old.decor().clone();
    *old = new;
}

/// Removes `key`. The comments above and beside it stay, on lines of their own.
pub(super) fn remove_key(table: &mut Item, key: &str) {
    let Item::Table(table) = table else {
        table.as_table_like_mut().and_then(|table| table.remove(key));
        return respace(table);
    };
    let keys: Vec<String> = table.iter().filter(|(_, item)| item.is_value()).map(|(k, _)| k.into()).collect();
    let Some((removed, Item::Value(value))) = table.remove_entry(key) else { return };
    let lines = text(removed.leaf_decor().prefix()).lines().chain([text(value.decor().suffix()).trim()]);
    let comments: String = lines.filter(|line| line.contains('#')).flat_map(|line| [line, "\n"]).collect();
    let place = keys.iter().position(|each| each == key).unwrap_or_default();
    if comments.is_empty() {
    } else if let Some(mut next) = keys.get(place + 1).and_then(|next| table.key_mut(next)) {
        prepend(next.leaf_decor_mut(), &comments);
    } else {
        let before = keys[..place].last().and_then(|before| table.get_mut(before)?.as_value_mut());
        let decor = match before {
            Some(value) => value.decor_mut(),
            None => table.decor_mut(),
        };
        decor.set_suffix(format!("{}\n{}", text(decor.suffix()), comments.trim_end()));
    }
}

/// Evens out the spaces in an inline table that has gained or lost a key.
pub(super) fn respace(table: &mut Item) {
    if let Some(table) = table.as_inline_table_mut().filter(|table| !table.to_string().trim().contains('\n'))
    {
        table.fmt();
    }
}

pub(super) fn has_header(table: &Item) -> bool {
    table.as_table().is_some_and(|table| !table.is_dotted())
}

/// An inline or dotted table under a header of its own, with the comment that stood beside it.
pub(super) fn with_header(table: Item) -> Item {
    let beside = table.as_value().map(|value| text(value.decor().suffix()).to_owned());
    let mut table = table.into_table().unwrap_or_default();
    table.set_dotted(false);
    table.set_implicit(false);
    beside.into_iter().for_each(|comment| table.decor_mut().set_suffix(comment));
    table.into()
}

fn for_each_header(table: &mut Table, visit: &mut impl FnMut(&mut Table)) {
    if !table.is_implicit() && !table.is_dotted() {
        visit(table);
    }
    for (_, item) in table.iter_mut() {
        match item {
            Item::Table(table) => for_each_header(table, visit),
            Item::ArrayOfTables(tables) => tables.iter_mut().for_each(|table| for_each_header(table, visit)),
            _ => {}
        }
    }
}

/// Tables are written in the order of their positions, and one with none follows the one before it.
/// This makes that order the order of `entries`, and moves as few as it can.
pub(super) fn put_in_order(entries: &mut [Item], first_position: Option<isize>) {
    let mut last = None;
    for (index, table) in entries.iter_mut().filter_map(Item::as_table_mut).enumerate() {
        if table.position() > last {
            last = table.position();
        } else {
            for_each_header(table, &mut |table| table.set_position(None));
            table.set_position(first_position.filter(|_| index == 0));
        }
    }
}

/// Comments that stood above a deleted table but apart from it, and so are about something else.
#[derive(Default)]
pub(super) struct Orphans(Vec<(isize, String)>);

impl Orphans {
    pub fn adopt_from(&mut self, deleted: &Item) {
        let Some((table, position)) = deleted.as_table().and_then(|t| Some((t, t.position()?))) else {
            return;
        };
        let above = text(table.decor().prefix());
        let lines: Vec<&str> = above.split_inclusive('\n').collect();
        let last_blank = lines.iter().rposition(|line| line.trim().is_empty() && line.ends_with('\n'));
        let apart = lines[..last_blank.unwrap_or(0)].concat();
        if apart.contains('#') {
            self.0.push((position, apart));
        }
    }

    /// Puts each above the next table that is left, or at the end.
    pub fn settle(mut self, document: &mut DocumentMut) {
        let mut positions = Vec::new();
        for_each_header(document, &mut |table| positions.extend(table.position()));
        self.0.sort();
        for (from, comments) in self.0.into_iter().rev() {
            let next = positions.iter().copied().filter(|&position| position >= from).min();
            let mut comments = Some(comments);
            for_each_header(document, &mut |table| {
                if let Some(comments) = comments.take_if(|_| next.is_some() && table.position() == next) {
                    let gap = if text(table.decor().prefix()).starts_with('\n') { "" } else { "\n" };
                    prepend(table.decor_mut(), &(comments + gap));
                }
            });
            if let Some(comments) = comments {
                let trailing = comments + text(Some(document.trailing()));
                document.set_trailing(trailing);
            }
        }
    }
}
