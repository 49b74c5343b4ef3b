//! Typed access to one table, with errors that name the line.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::RangeInclusive;

use toml_edit::{Item, TableLike, Value};

use super::{FromToml, syntax};
use crate::{Error, Result, Text, did_you_mean, suggest};

/// One table of a file that is being [read](super::read).
pub struct Table<'a> {
    text: &'a Text,
    entries: &'a dyn TableLike,
    /// Its dotted name, such as `body.cells`; empty at the top.
    name: String,
    /// The byte at which it begins.
    start: Option<usize>,
    asked: RefCell<Vec<&'static str>>,
    takes_any_key: Cell<bool>,
}

impl<'a> Table<'a> {
    pub(super) fn new(
        text: &'a Text,
        entries: &'a dyn TableLike,
        name: String,
        start: Option<usize>,
    ) -> Self {
        Self {
            text,
            entries,
            name,
            start,
            asked: RefCell::default(),
            takes_any_key: Cell::new(false),
        }
    }

    /// Runs a reader, then refuses any key that it did not ask for.
    pub(super) fn read<T>(self, read: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        let value = read(&self)?;
        match self.unasked().first() {
            Some(key) if !self.takes_any_key.get() => Err(self.unknown(key, &self.asked.borrow())),
            _ => Ok(value),
        }
    }

    /// The value of a key, if it is given.
    pub fn get<T: FromToml>(&self, key: &'static str) -> Result<Option<T>> {
        let Some(item) = self.item(key)? else {
            return Ok(None);
        };
        let Some(value) = item.as_value() else {
            return Err(self.error(key, format!("`{key}` must be a value, not a table")));
        };
        let source = value.span().and_then(|span| self.text.as_str().get(span));
        let source = source.unwrap_or_default();
        T::from_toml(value).map(Some).map_err(|wanted| {
            let quoted_comma = syntax::decimal_comma(source).filter(|_| value.is_str());
            let cause = format!("`{key}` must be {wanted}, but it is {source}");
            self.error(key, cause).hint(quoted_comma)
        })
    }

    /// The value of a key that must be given.
    pub fn need<T: FromToml>(&self, key: &'static str) -> Result<T> {
        self.get(key)?.ok_or_else(|| self.missing(&[key]))
    }

    /// Overwrites a default with the value of a key, if it is given.
    pub fn fill<T: FromToml>(&self, key: &'static str, value: &mut T) -> Result<()> {
        if let Some(given) = self.get(key)? {
            *value = given;
        }
        Ok(())
    }

    /// A number that must lie in a range, if it is given.
    pub fn within<T>(&self, key: &'static str, range: RangeInclusive<T>) -> Result<Option<T>>
    where
        T: FromToml + PartialOrd + Display,
    {
        match self.get(key)? {
            Some(value) if !range.contains(&value) => {
                let (min, max) = range.into_inner();
                let cause = format!("`{key}` is {value}; it must be from {min} to {max}");
                Err(self.error(key, cause))
            }
            value => Ok(value),
        }
    }

    /// The meaning of a keyword in any letter case, if it is given.
    pub fn word<T: Clone>(&self, key: &'static str, words: &[(&str, T)]) -> Result<Option<T>> {
        let Some(given) = self.get::<String>(key)? else {
            return Ok(None);
        };
        let found = words
            .iter()
            .find(|(word, _)| word.eq_ignore_ascii_case(given.trim()));
        let (_, meaning) = found.ok_or_else(|| {
            let hint = did_you_mean(&given, words.iter().map(|(word, _)| *word));
            self.error(key, format!("`{key}` cannot be \"{given}\""))
                .hint(hint)
        })?;
        Ok(Some(meaning.clone()))
    }

    /// Whether a key holds text, for keys that take text or a number.
    pub fn is_text(&self, key: &str) -> bool {
        self.find(key).next().is_some_and(|(_, item)| item.is_str())
    }

    /// Refuses a table that gives a key which belongs elsewhere.
    pub fn forbid(&self, key: &str, cause: &str) -> Result<()> {
        self.find(key)
            .next()
            .map_or(Ok(()), |_| Err(self.error(key, cause)))
    }

    /// Refuses a table that gives both of two keys.
    pub fn either(&self, one: &'static str, other: &'static str) -> Result<()> {
        match (self.item(one)?, self.item(other)?) {
            (Some(_), Some(_)) => {
                Err(self.error(other, format!("give `{one}` or `{other}`, not both")))
            }
            _ => Ok(()),
        }
    }

    /// Reads `[key]` or `key = { … }`, if it is given.
    pub fn table<T>(
        &self,
        key: &'static str,
        read: impl FnOnce(&Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let Some(item) = self.item(key)? else {
            return Ok(None);
        };
        let entries = item.as_table_like().ok_or_else(|| {
            self.error(
                key,
                format!("`{key}` must be one table: [{key}] or {key} = {{ … }}"),
            )
        })?;
        self.child(key, entries, self.offset(key))
            .read(read)
            .map(Some)
    }

    /// Reads a table of numbers whose names are the writer's own. An inner table's names are
    /// joined on with a dot, so `string.decay = 2` needs no quotes.
    pub fn numbers(&self, key: &'static str) -> Result<BTreeMap<String, f64>> {
        let mut numbers = BTreeMap::new();
        self.table(key, |table| table.gather("", &mut numbers))?;
        Ok(numbers)
    }

    fn gather(&self, prefix: &str, numbers: &mut BTreeMap<String, f64>) -> Result<()> {
        for (key, item) in self.entries.iter() {
            let name = format!("{prefix}{key}");
            if let Some(inner) = item.as_table_like() {
                (self.child(key, inner, self.offset(key))).gather(&format!("{name}."), numbers)?;
                continue;
            }
            let number = item
                .as_value()
                .map_or(Err("a number".into()), f64::from_toml);
            let number =
                number.map_err(|kind| self.error(key, format!("`{name}` must be {kind}")))?;
            if numbers
                .keys()
                .any(|known| known.eq_ignore_ascii_case(&name))
            {
                return Err(self.error(key, format!("`{name}` is given twice")));
            }
            numbers.insert(name, number);
        }
        self.takes_any_key.set(true);
        Ok(())
    }

    /// Reads each `[[key]]`, or each item of `key = [{ … }]`.
    pub fn tables<T>(
        &self,
        key: &'static str,
        mut read: impl FnMut(&Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        self.item(key)?;
        self.children(key)?
            .into_iter()
            .map(|table| table.read(&mut read))
            .collect()
    }

    /// A fault at a key's line, or at the table's first line if the key is not given.
    pub fn error(&self, key: &str, cause: impl Display) -> Error {
        let Some(offset) = self.offset(key).or(self.start) else {
            return Error::new(self.text.path(), cause);
        };
        // `[0,5]` parses as two numbers, so the slip shows only once something is amiss with them.
        let list = self.find(key).find_map(|(_, item)| item.as_array()?.span());
        let list = list.and_then(|span| self.text.as_str().get(span));
        let is_suspect = |list: &&str| {
            !list.contains("[[") && ["[0,", " 0,", "-0,"].iter().any(|s| list.contains(s))
        };
        let hint = list.filter(is_suspect).and_then(syntax::decimal_comma);
        self.text.error(self.text.line_at(offset), cause).hint(hint)
    }

    /// A fault at a key of an inner table, which each step finds by its key and its index.
    pub fn error_within(&self, steps: &[(&str, usize)], key: &str, cause: impl Display) -> Error {
        let [(outer, index), steps @ ..] = steps else {
            return self.error(key, cause);
        };
        match self.children(outer).unwrap_or_default().get(*index) {
            Some(inner) => inner.error_within(steps, key, cause),
            None => self.error(outer, cause),
        }
    }

    /// Says that one of these keys must be given, or points at the key that is a slip for it.
    pub fn missing(&self, keys: &[&'static str]) -> Error {
        let is_slip = |given: &&str| {
            let meant = suggest(given, keys.iter().copied());
            meant
                .is_some_and(|meant| strsim::damerau_levenshtein(&given.to_lowercase(), meant) <= 2)
        };
        match self.unasked().into_iter().find(is_slip) {
            Some(slip) => self.unknown(slip, keys),
            None => {
                let cause = format!("`{}` is missing{}", keys.join("` or `"), self.place());
                self.error("", cause)
            }
        }
    }

    fn unknown(&self, key: &str, known: &[&str]) -> Error {
        let cause = format!("unknown key `{key}`{}", self.place());
        self.error(key, cause)
            .hint(did_you_mean(key, known.iter().copied()))
    }

    fn place(&self) -> String {
        if self.name.is_empty() {
            String::new()
        } else {
            format!(" in this `{}`", self.name)
        }
    }

    fn unasked(&self) -> Vec<&'a str> {
        let asked = self.asked.borrow();
        let keys = self.entries.iter().map(|(key, _)| key);
        keys.filter(|key| !asked.iter().any(|known| known.eq_ignore_ascii_case(key)))
            .collect()
    }

    fn find(&self, key: &str) -> impl Iterator<Item = (&'a str, &'a Item)> {
        self.entries
            .iter()
            .filter(move |(given, _)| given.eq_ignore_ascii_case(key))
    }

    fn offset(&self, key: &str) -> Option<usize> {
        let (given, _) = self.find(key).last()?;
        Some(self.entries.key(given)?.span()?.start)
    }

    fn item(&self, key: &'static str) -> Result<Option<&'a Item>> {
        if !self.asked.borrow().contains(&key) {
            self.asked.borrow_mut().push(key);
        }
        let mut found = self.find(key);
        match (found.next(), found.next()) {
            (Some((one, _)), Some((other, _))) => {
                let cause = format!("`{one}` and `{other}` are one key; spell it one way");
                Err(self.error(key, cause))
            }
            (found, _) => Ok(found.map(|(_, item)| item)),
        }
    }

    fn child(&self, key: &str, entries: &'a dyn TableLike, start: Option<usize>) -> Self {
        let name = format!("{}.{key}", self.name)
            .trim_start_matches('.')
            .into();
        Self::new(self.text, entries, name, start)
    }

    /// The tables under a key. A lone `[key]` counts as a list of one.
    fn children(&self, key: &str) -> Result<Vec<Self>> {
        let Some((_, item)) = self.find(key).next() else {
            return Ok(Vec::new());
        };
        let inline = |value: &'a Value| {
            Some(self.child(
                key,
                value.as_inline_table()?,
                value.span().map(|span| span.start),
            ))
        };
        let children = match item {
            Item::ArrayOfTables(tables) => {
                let child = |t: &'a toml_edit::Table| self.child(key, t, t.span().map(|s| s.start));
                Some(tables.iter().map(child).collect())
            }
            Item::Value(Value::Array(values)) => values.iter().map(inline).collect(),
            _ => item
                .as_table_like()
                .map(|one| vec![self.child(key, one, self.offset(key))]),
        };
        children
            .ok_or_else(|| self.error(key, format!("`{key}` must be tables, each under [[{key}]]")))
    }
}
