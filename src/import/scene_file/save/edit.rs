//! Applies the difference between two scenes to the document of the first.

use toml_edit::{Array, ArrayOfTables, DocumentMut, Item, Key, Table, Value};

use super::align::align;
use super::error::SaveError;
use super::file_names::FileNames;
use super::layout::{Orphans, has_header, put_in_order, remove_key, replace, respace, with_header};
use crate::import::scene_file::forms::as_number;
use crate::import::scene_file::record::{Datum, Entry, Record, Schema};
use crate::scene::{Material, Scene};

type Saved<T = ()> = Result<T, SaveError>;

pub(super) struct Editor<'a, 'n> {
    names: &'a mut FileNames<'n>,
    orphans: Orphans,
}

impl<'a, 'n> Editor<'a, 'n> {
    pub fn new(names: &'a mut FileNames<'n>) -> Self {
        Self { names, orphans: Orphans::default() }
    }

    pub fn edit_scene(mut self, document: &mut DocumentMut, old: &Scene, new: &Scene) -> Saved {
        self.section(document, "camera", old.camera.as_ref(), new.camera.as_ref())?;
        if old.render != new.render {
            self.section(document, "render", Some(&old.render), Some(&new.render))?;
        }
        self.section(document, "environment", old.environment.as_ref(), new.environment.as_ref())?;
        if old.ambient != new.ambient {
            self.section(document, "ambient", Some(&old.ambient), Some(&new.ambient))?;
        }
        self.materials(document, &old.materials, &new.materials)?;
        self.list(document, "objects", &old.objects, &new.objects)?;
        self.list(document, "lights", &old.lights, &new.lights)?;
        self.list(document, "swarms", &old.swarms, &new.swarms)?;
        self.orphans.settle(document);
        Ok(())
    }

    fn section<T: Schema>(&mut self, root: &mut Table, key: &str, old: Option<&T>, new: Option<&T>) -> Saved {
        match (root.get_mut(key).zip(old), new.map(Record::of)) {
            (Some((table, old)), Some(new)) => self.edit_table(table, &Record::of(old), &new)?,
            (None, Some(new)) => _ = root.insert(key, self.new_table(&new)?.into()),
            (_, None) => self.orphans.adopt_from(&root.remove(key).unwrap_or_default()),
        }
        Ok(())
    }

    fn materials(&mut self, root: &mut Table, old: &[Material], new: &[Material]) -> Saved {
        if old.is_empty() && new.is_empty() {
            return Ok(());
        }
        let mut implicit = Table::new();
        implicit.set_implicit(true);
        let Some(parent) = root.entry("materials").or_insert(implicit.into()).as_table_like_mut() else {
            return Ok(());
        };
        let take =
            |material: &Material| parent.get_key_value(&material.name).map(|(k, v)| (k.clone(), v.clone()));
        let (keys, tables): (Vec<Key>, Vec<Item>) = old.iter().filter_map(take).unzip();
        let is_inline = !tables.is_empty() && !tables.iter().any(has_header);
        let named = |material: &Material| {
            let name = Entry {
                key: "name".into(),
                datum: Datum::Text(material.name.clone()),
                may_be_left_out: true,
            };
            Record([vec![name], Record::of(material).0].concat())
        };
        let sources =
            align(&old.iter().map(named).collect::<Vec<_>>(), &new.iter().map(named).collect::<Vec<_>>());
        let tables = self.edit_entries(tables, &records(old), &records(new), &sources)?;
        parent.clear();
        let mut follows_header = false;
        for ((material, source), mut table) in new.iter().zip(sources).zip(tables) {
            let renamed = |key: &Key| Key::new(&material.name).with_leaf_decor(key.leaf_decor().clone());
            let key = match source.and_then(|source| keys.get(source)) {
                Some(key) if key.get() == material.name => key.clone(),
                Some(key) => renamed(key),
                None => Key::new(&material.name),
            };
            if is_inline && source.is_none() {
                table.make_value();
            }
            // Values are written before tables with headers, which would change the order.
            follows_header |= has_header(&table);
            let table = if follows_header { with_header(table) } else { table };
            parent.entry_format(&key).or_insert(table);
        }
        Ok(())
    }

    fn list<T: Schema>(&mut self, root: &mut Table, key: &str, old: &[T], new: &[T]) -> Saved {
        let (old, new) = (records(old), records(new));
        let sources = align(&old, &new);
        match root.entry(key).or_insert(ArrayOfTables::new().into()) {
            Item::ArrayOfTables(list) => {
                let tables = std::mem::take(list).into_iter().map(Item::Table).collect();
                let tables = self.edit_entries(tables, &old, &new, &sources)?;
                list.extend(tables.into_iter().filter_map(|table| table.into_table().ok()));
            }
            Item::Value(Value::Array(list)) => {
                let tables = list.iter().cloned().map(Item::Value).collect();
                let tables = self.edit_entries(tables, &old, &new, &sources)?;
                list.clear();
                tables.into_iter().flat_map(Item::into_value).for_each(|table| list.push_formatted(table));
            }
            _ => {}
        }
        Ok(())
    }

    /// The tables for `new`, from the tables for `old`.
    fn edit_entries(
        &mut self,
        mut tables: Vec<Item>,
        old: &[Record],
        new: &[Record],
        sources: &[Option<usize>],
    ) -> Saved<Vec<Item>> {
        let first_position = tables.iter().find_map(|table| table.as_table()?.position());
        let mut edited = Vec::new();
        for (record, source) in new.iter().zip(sources) {
            edited.push(match source.filter(|&source| source < tables.len()) {
                Some(source) => {
                    self.edit_table(&mut tables[source], &old[source], record)?;
                    std::mem::take(&mut tables[source])
                }
                None => self.new_table(record)?.into(),
            });
        }
        tables.iter().for_each(|deleted| self.orphans.adopt_from(deleted));
        put_in_order(&mut edited, first_position);
        Ok(edited)
    }

    fn edit_table(&mut self, table: &mut Item, old: &Record, new: &Record) -> Saved {
        for gone in old.0.iter().filter(|entry| new.get(&entry.key).is_none()) {
            remove_key(table, &gone.key);
        }
        for entry in &new.0 {
            let is_emptied = entry.datum == Datum::Table(Record::default()) && entry.may_be_left_out;
            let is_changed = !old.0.contains(entry);
            match table.as_table_like_mut().and_then(|table| table.get_mut(&entry.key)) {
                Some(_) if is_emptied && is_changed => remove_key(table, &entry.key),
                Some(item) => self.edit_item(item, old.get(&entry.key), &entry.datum)?,
                None if is_changed && !entry.may_be_left_out => self.insert(table, entry)?,
                None => {}
            }
        }
        // A table that has no header of its own would vanish with its last key.
        if table
            .as_table()
            .is_some_and(|table| table.is_empty() && (table.is_dotted() || table.is_implicit()))
        {
            *table = Item::Value(toml_edit::InlineTable::new().into());
        }
        Ok(())
    }

    fn edit_item(&mut self, item: &mut Item, old: Option<&Datum>, new: &Datum) -> Saved {
        let is_as_it_was = match (old, new) {
            (Some(Datum::Table(old)), Datum::Table(new)) => return self.edit_table(item, old, new),
            (_, Datum::File(path)) => {
                old == Some(new) && item.as_str().is_some_and(|name| self.names.still_finds(name, path))
            }
            _ => old == Some(new),
        };
        if !is_as_it_was {
            match (item, self.value(new)?) {
                (Item::Value(old), new) => update(old, new),
                (item, new) => *item = new.into(),
            }
        }
        Ok(())
    }

    fn insert(&mut self, table: &mut Item, entry: &Entry) -> Saved {
        let item = match &entry.datum {
            // A line for each of several tables reads better than one long line.
            Datum::Table(tables)
                if table.is_table() && tables.0.iter().any(|e| matches!(e.datum, Datum::Table(_))) =>
            {
                let mut dotted = self.new_table(tables)?;
                dotted.set_dotted(true);
                Item::Table(dotted)
            }
            datum => self.value(datum)?.into(),
        };
        table.as_table_like_mut().map(|table| table.insert(&entry.key, item));
        respace(table);
        Ok(())
    }

    fn new_table(&mut self, record: &Record) -> Saved<Table> {
        let mut table = toml_edit::table();
        for entry in record.0.iter().filter(|entry| !entry.may_be_left_out) {
            self.insert(&mut table, entry)?;
        }
        Ok(table.into_table().unwrap_or_default())
    }

    fn value(&mut self, datum: &Datum) -> Saved<Value> {
        Ok(match datum {
            Datum::Literal(toml) => toml.parse().unwrap_or_else(|_| toml.into()),
            Datum::Text(text) => text.into(),
            Datum::File(path) => self.names.name(path)?.into(),
            Datum::Table(record) => self.new_table(record)?.into_inline_table().into(),
        })
    }
}

fn records<T: Schema>(values: &[T]) -> Vec<Record> {
    values.iter().map(Record::of).collect()
}

/// Rewrites only what differs: in a list, single numbers. A list stays one, even of equal numbers.
fn update(old: &mut Value, new: Value) {
    // Lists hold single precision, but for large coordinates. A seed or a period, which stands alone, is finer.
    let number =
        |value: &Value| as_number(value).map(|it| if it.abs() < 1e3 { (it as f32).into() } else { it });
    let update_entry = |old: &mut Value, new: Value| {
        if number(old).is_none() || number(old) != number(&new) {
            update(old, new);
        }
    };
    match (old, new) {
        (Value::Array(old), Value::Array(new)) => {
            resize(old, &new);
            old.iter_mut().zip(new).for_each(|(old, new)| update_entry(old, new));
        }
        (Value::Array(old), new) => old.iter_mut().for_each(|old| update_entry(old, new.clone())),
        (old, new) if old.is_str() && old.as_str() == new.as_str() => {}
        (old, new) => replace(old, new),
    }
}

/// Drops the entries of `old` beyond the length of `new`, or adds those of `new` beyond its own.
fn resize(old: &mut Array, new: &Array) {
    while old.len() > new.len() {
        old.remove(old.len() - 1);
    }
    new.iter().skip(old.len()).for_each(|value| old.push(value.clone()));
}
