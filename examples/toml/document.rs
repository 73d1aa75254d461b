//! Puts keys and headers into tables, and refuses whatever is defined twice.

use super::value::{Key, Origin, Table, Text, Value};
use std::collections::btree_map::Entry;
use std::mem::take;

/// A dotted key nests tables without nesting rules, so the parser's depth limit alone would not keep printing and
/// dropping them from overflowing the stack.
const MAX_HEIGHT: usize = 1_000;

/// The part of a document that has been read.
#[derive(Debug)]
pub struct Document<'a> {
    root: Table<'a>,
    /// The key of the last header, which before the first is empty. `None` if that header was refused.
    section: Option<Key<'a>>,
    /// Its table. That is kept out of `root` until the next header, so that a pair need not search for it.
    current: Table<'a>,
}

impl<'a> Document<'a> {
    /// Takes in `key = value`.
    pub fn insert(&mut self, (key, value): (Key<'a>, Value<'a>)) -> Result<(), String> {
        height_of_pair(&key, &value)?;
        self.current.insert(key, value)
    }

    /// Takes in `[path]`.
    pub fn open_table(&mut self, path: Key<'a>) -> Result<(), String> {
        self.begin_section(path, Value::Table(Table::default()), |value| match value {
            Value::Table(table) if table.origin == Origin::Implied => {
                table.origin = Origin::Header;
                Some(table)
            }
            _ => None,
        })
    }

    /// Takes in `[[path]]`.
    pub fn append_table(&mut self, path: Key<'a>) -> Result<(), String> {
        self.begin_section(path, Value::Tables(Vec::new()), |value| {
            let Value::Tables(tables) = value else { return None };
            tables.push(Table::new(Origin::Header));
            tables.last_mut()
        })
    }

    /// Gives the root table, and leaves the document empty.
    pub fn finish(&mut self) -> Result<Table<'a>, String> {
        self.end_section()?;
        Ok(take(self).root)
    }

    /// Goes on in the table that `define` finds in the value at `path`. That value is `fresh` if there was none.
    fn begin_section(
        &mut self,
        path: Key<'a>,
        fresh: Value<'a>,
        define: impl for<'v> FnOnce(&'v mut Value<'a>) -> Option<&'v mut Table<'a>>,
    ) -> Result<(), String> {
        height_of_pair(&path, &fresh)?;
        let (name, parents) = path.split_last().ok_or("the key is empty")?;
        self.end_section()?;

        let value = self.root.follow_header(parents)?.entries.entry(name.clone()).or_insert(fresh);
        let Some(table) = define(value) else { return Err(already_defined(&path.join("."), value)) };
        self.current = take(table);
        self.section = Some(path);
        Ok(())
    }

    /// Puts the current table in its place.
    fn end_section(&mut self) -> Result<(), String> {
        if let Some(section) = self.section.take() {
            *self.root.follow_header(&section)? = take(&mut self.current);
        }
        Ok(())
    }
}

impl Default for Document<'_> {
    fn default() -> Self {
        Document { root: Table::default(), section: Some(Key::new()), current: Table::default() }
    }
}

impl<'a> Table<'a> {
    /// The table that braces make of `pairs`.
    pub fn inline(pairs: Vec<(Key<'a>, Value<'a>)>) -> Result<Self, String> {
        let mut table = Table::default();
        let mut height = 0;
        for (key, value) in pairs {
            height = height.max(height_of_pair(&key, &value)?);
            table.insert(key, value)?;
        }

        table.origin = Origin::Inline { height };
        Ok(table)
    }

    fn new(origin: Origin) -> Self {
        Table { origin, ..Table::default() }
    }

    /// A dotted key may add only to tables that neither a header nor braces have defined.
    fn insert(&mut self, mut key: Key<'a>, value: Value<'a>) -> Result<(), String> {
        let name = key.pop().ok_or("the key is empty")?;
        let mut table = self;
        for parent in &key {
            table = match table.child(parent) {
                Value::Table(inner @ Table { origin: Origin::Implied | Origin::DottedKey, .. }) => inner,
                taken => return Err(already_defined(parent, taken)),
            };
            table.origin = Origin::DottedKey;
        }

        match table.entries.entry(name) {
            Entry::Vacant(place) => _ = place.insert(value),
            Entry::Occupied(taken) => return Err(already_defined(taken.key(), taken.get())),
        }
        Ok(())
    }

    /// A header may lead through any table that is not in braces, and through the last of an array of tables.
    fn follow_header(&mut self, path: &[Text<'a>]) -> Result<&mut Self, String> {
        let mut table = self;
        for name in path {
            table = match table.child(name) {
                Value::Table(inner @ Table { origin: Origin::Implied | Origin::Header | Origin::DottedKey, .. }) => {
                    inner
                }
                Value::Tables(tables) => tables.last_mut().ok_or("the array of tables is empty")?,
                taken => return Err(already_defined(name, taken)),
            };
        }
        Ok(table)
    }

    /// The value of `name`, which is a new table if there was none.
    fn child(&mut self, name: &Text<'a>) -> &mut Value<'a> {
        self.entries.entry(name.clone()).or_insert_with(|| Value::Table(Table::default()))
    }
}

/// How deep `key = value` nests, if that is allowed.
fn height_of_pair(key: &[Text], value: &Value) -> Result<usize, String> {
    let height = key.len() + height_of(value);
    if height > MAX_HEIGHT { Err(format!("values nest more than {MAX_HEIGHT} deep")) } else { Ok(height) }
}

fn height_of(value: &Value) -> usize {
    match value {
        Value::Array(items) => 1 + items.iter().map(height_of).max().unwrap_or(0),
        Value::Table(Table { origin: Origin::Inline { height }, .. }) => *height,
        _ => 0,
    }
}

fn already_defined(name: &str, value: &Value) -> String {
    let kind = match value {
        Value::Table(Table { origin: Origin::Inline { .. }, .. }) => "an inline table",
        Value::Table(_) => "a table",
        Value::Tables(_) => "an array of tables",
        Value::Array(_) => "an array",
        _ => "a value",
    };
    format!("`{}` is already defined, as {kind}", name.escape_debug())
}
