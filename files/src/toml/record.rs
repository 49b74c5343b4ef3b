//! A table on its way to a file.

use std::fmt;

use toml_edit::{Array, DocumentMut, InlineTable, Item, Table, Value};

use super::ToToml;

/// Keys and values in the order in which they are written. It prints as a TOML file.
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Record {
    pub(super) entries: Vec<(&'static str, Node)>,
    is_inline: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Node {
    /// As it stands in a file.
    Value(String),
    Table(Record),
    Tables(Vec<Record>),
}

impl Record {
    /// An empty table, written under a `[heading]`.
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty table, written on one line in `{ braces }`.
    pub fn inline() -> Self {
        Self {
            is_inline: true,
            ..Self::new()
        }
    }

    /// Adds a key.
    pub fn set(self, key: &'static str, value: impl ToToml) -> Self {
        self.maybe(key, Some(value))
    }

    /// Adds a key, if it has a value.
    pub fn maybe(self, key: &'static str, value: Option<impl ToToml>) -> Self {
        self.with(key, value.map(|value| Node::Value(value.to_toml())))
    }

    /// Adds a key, unless it has its default value.
    pub fn unless<T: ToToml + PartialEq>(self, key: &'static str, value: T, default: T) -> Self {
        self.maybe(key, (value != default).then_some(value))
    }

    /// Adds an inner table, if there is one.
    pub fn table(self, key: &'static str, table: impl Into<Option<Self>>) -> Self {
        self.with(key, table.into().map(Node::Table))
    }

    /// Adds a list of tables, unless it is empty.
    pub fn tables(self, key: &'static str, tables: impl IntoIterator<Item = Self>) -> Self {
        let tables = Vec::from_iter(tables);
        self.with(key, (!tables.is_empty()).then_some(Node::Tables(tables)))
    }

    fn with(mut self, key: &'static str, node: Option<Node>) -> Self {
        self.entries.extend(node.map(|node| (key, node)));
        self
    }

    pub(super) fn get(&self, key: &str) -> Option<&Node> {
        self.entries
            .iter()
            .find(|entry| entry.0 == key)
            .map(|entry| &entry.1)
    }

    pub(super) fn to_table(&self) -> Table {
        self.entries
            .iter()
            .map(|(key, node)| (*key, node.to_item()))
            .collect()
    }

    pub(super) fn to_inline(&self) -> InlineTable {
        self.entries
            .iter()
            .map(|(key, node)| (*key, node.to_value()))
            .collect()
    }
}

impl Node {
    pub(super) fn to_item(&self) -> Item {
        match self {
            Self::Table(table) if !table.is_inline => Item::Table(table.to_table()),
            Self::Tables(tables) if !tables[0].is_inline => {
                Item::ArrayOfTables(tables.iter().map(Record::to_table).collect())
            }
            _ => Item::Value(self.to_value()),
        }
    }

    pub(super) fn to_value(&self) -> Value {
        match self {
            Self::Value(source) => source.parse().unwrap_or_else(|_| source.into()),
            Self::Table(table) => table.to_inline().into(),
            Self::Tables(tables) => {
                let mut list = Array::new();
                for table in tables {
                    list.push_formatted(Value::from(table.to_inline()).decorated("\n  ", ""));
                }
                list.set_trailing_comma(true);
                list.set_trailing("\n");
                list.into()
            }
        }
    }
}

impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        DocumentMut::from(self.to_table()).fmt(f)
    }
}
