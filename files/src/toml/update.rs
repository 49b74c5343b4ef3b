//! Carries a change into a file that a person wrote, and leaves the rest as they wrote it.

use std::collections::HashMap;
use std::mem::take;

use toml_edit::{Item, Key, Table, TableLike, Value};
use toml_parser::lexer::TokenKind;

use super::record::{Node, Record};
use super::syntax;
use crate::{Result, Text};

/// Stands above comments whose key or table is gone.
const ORPHANS: &str = "# Comments on what has been removed:";

impl Record {
    /// Rewrites `text` to say what this record says. `before` is the record of what it says now.
    ///
    /// Only keys that differ between the records are touched. No comment is lost: those of a
    /// removed table move to the end.
    pub fn update(&self, text: &Text, before: &Self) -> Result<String> {
        let mut document = syntax::parse(text)?.into_mut();
        merge(document.as_table_mut(), before, self, Node::to_item);
        let mut updated = document.to_string();
        let lost = lost_comments(text.as_str(), &updated).join("\n");
        if !lost.is_empty() {
            let heading = if updated.contains(ORPHANS) {
                ""
            } else {
                &format!("\n{ORPHANS}\n")
            };
            updated = format!("{}\n{heading}{lost}\n", updated.trim_end());
        }
        Ok(text.with_line_ending(updated))
    }
}

fn inline(node: &Node) -> Item {
    Item::Value(node.to_value())
}

/// `build` makes a new entry in a style that this table can hold.
fn merge(table: &mut dyn TableLike, before: &Record, after: &Record, build: fn(&Node) -> Item) {
    let spelling = |table: &dyn TableLike, key: &str| {
        let mut keys = table.iter().map(|(given, _)| given);
        keys.find(|given| given.eq_ignore_ascii_case(key))
            .map(String::from)
    };
    let mut removed = Vec::new();
    for (key, _) in before
        .entries
        .iter()
        .filter(|(key, _)| after.get(key).is_none())
    {
        if let Some(key) = spelling(table, key).and_then(|key| table.key(&key).cloned())
            && let Some(Item::Value(value)) = table.remove(&key)
        {
            removed.push((key, value));
        }
    }
    for (key, new) in after
        .entries
        .iter()
        .filter(|(key, new)| before.get(key) != Some(new))
    {
        if let Some(item) = spelling(table, key).and_then(|key| table.get_mut(&key)) {
            change(item, before.get(key), new, build);
            continue;
        }
        // A key that takes the place of another, as `tension` does of `pitch`, takes its comments.
        let (mut key, mut item) = (Key::new(*key), build(new));
        if let Some(value) = item.as_value_mut()
            && let Some((old_key, old_value)) = removed.pop()
        {
            key = key.with_leaf_decor(old_key.leaf_decor().clone());
            *value.decor_mut() = old_value.decor().clone();
        }
        table.entry_format(&key).or_insert(item);
    }
}

fn change(item: &mut Item, before: Option<&Node>, after: &Node, build: fn(&Node) -> Item) {
    match (item, before, after) {
        (Item::Table(table), Some(Node::Table(before)), Node::Table(after)) => {
            merge(table, before, after, Node::to_item);
        }
        (Item::Value(Value::InlineTable(table)), Some(Node::Table(before)), Node::Table(after)) => {
            merge(table, before, after, inline);
        }
        (Item::ArrayOfTables(list), Some(Node::Tables(before)), Node::Tables(after)) => {
            *list = merge_tables(take(list).into_iter().collect(), before, after).collect();
        }
        (item @ Item::Table(_), Some(Node::Tables(before)), Node::Tables(after)) => {
            let mut lone = Vec::from_iter(take(item).into_table());
            lone.iter_mut().for_each(|table| table.set_dotted(false));
            *item = Item::ArrayOfTables(merge_tables(lone, before, after).collect());
        }
        (Item::Value(Value::Array(list)), Some(Node::Tables(before)), Node::Tables(after)) => {
            let old: Vec<Value> = list.iter().cloned().collect();
            let indent = if list.to_string().contains('\n') {
                "\n  "
            } else {
                " "
            };
            list.clear();
            for (after, index) in after.iter().zip(pair(before, after)) {
                let mut value = Value::from(after.to_inline()).decorated(indent, "");
                if let Some(index) = index
                    && let Some(Value::InlineTable(mut table)) = old.get(index).cloned()
                {
                    merge(&mut table, &before[index], after, inline);
                    value = table.into();
                }
                list.push_formatted(value);
            }
        }
        // An empty list that gains tables.
        (item, Some(Node::Value(_)), Node::Tables(_)) => *item = build(after),
        (Item::Value(value), _, after) => {
            let decor = value.decor().clone();
            *value = after.to_value();
            *value.decor_mut() = decor;
        }
        (item, _, after) => *item = build(after),
    }
}

fn merge_tables(
    mut old: Vec<Table>,
    before: &[Record],
    after: &[Record],
) -> impl Iterator<Item = Table> {
    let pairs = pair(before, after);
    // Tables print in the order of their old positions; one with none follows the one before it.
    if !pairs.iter().flatten().is_sorted() || pairs.first() == Some(&None) {
        old.iter_mut().for_each(forget_position);
    }
    after.iter().zip(pairs).map(move |(after, index)| {
        match index.filter(|&index| index < old.len()) {
            Some(index) => {
                let mut table = take(&mut old[index]);
                merge(&mut table, &before[index], after, Node::to_item);
                table
            }
            None => after.to_table(),
        }
    })
}

fn forget_position(table: &mut Table) {
    table.set_position(None);
    for (_, item) in table.iter_mut() {
        match item {
            Item::Table(inner) => forget_position(inner),
            Item::ArrayOfTables(list) => list.iter_mut().for_each(forget_position),
            _ => {}
        }
    }
}

/// For each table afterwards, the index of the one that it was before.
fn pair(before: &[Record], after: &[Record]) -> Vec<Option<usize>> {
    /// How many unpaired tables are tried for each, which keeps long lists quick.
    const REACH: usize = 256;
    let tests: [fn(&Record, &Record) -> bool; 4] = [
        |old, new| old == new,
        |old, new| old.get("name").is_some() && old.get("name") == new.get("name"),
        |old, new| shared(old, new) + 1 >= old.entries.len().max(new.entries.len()).max(2),
        |old, new| 2 * shared(old, new) >= old.entries.len().max(1),
    ];
    let mut pairs = vec![None; after.len()];
    let mut free: Vec<usize> = (0..before.len()).rev().collect();
    for is_same in tests {
        for (pair, new) in pairs
            .iter_mut()
            .zip(after)
            .filter(|(pair, _)| pair.is_none())
        {
            let mut near = (0..free.len()).rev().take(REACH);
            *pair = near
                .find(|&i| is_same(&before[free[i]], new))
                .map(|i| free.remove(i));
        }
    }
    pairs
}

fn shared(old: &Record, new: &Record) -> usize {
    old.entries
        .iter()
        .filter(|(key, node)| new.get(key) == Some(node))
        .count()
}

fn lost_comments<'a>(old: &'a str, new: &str) -> Vec<&'a str> {
    let mut kept = HashMap::new();
    comments(new).for_each(|comment| *kept.entry(comment).or_insert(0) += 1);
    let is_lost = |comment: &&'a str| {
        let left = kept.entry(comment).or_insert(0);
        *left -= 1;
        *left < 0
    };
    comments(old).filter(is_lost).collect()
}

fn comments(text: &str) -> impl Iterator<Item = &str> {
    let tokens = toml_parser::Source::new(text).lex();
    let spans = tokens
        .filter(|token| token.kind() == TokenKind::Comment)
        .map(|token| token.span());
    spans.map(|span| &text[span.start()..span.end()])
}
