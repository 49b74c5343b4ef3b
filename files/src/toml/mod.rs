//! TOML as people type it.
//!
//! [`read`] hands out [`Table`]s, whose keys and keywords may be in any letter case. A key that
//! nobody asks for is an error. A [`Record`] writes a new file, or [updates](Record::update) one
//! with its comments and layout kept.

mod record;
mod syntax;
mod table;
mod update;
mod value;

pub use record::Record;
pub use table::Table;
pub use value::{FromToml, TextOrNumber, ToToml};

use crate::{Result, Text};

/// Reads a file whose `format`, if it gives one, must be from 1 to `newest`.
pub fn read<T>(text: &Text, newest: u32, read: impl FnOnce(&Table) -> Result<T>) -> Result<T> {
    let document = syntax::parse(text)?;
    Table::new(text, document.as_table(), String::new(), None).read(|top| {
        let cause = match top.get::<u32>("format")?.unwrap_or(1) {
            0 => "`format` is 0, but formats begin at 1".into(),
            format if format > newest => format!(
                "this file has format {format}, which is newer than this version of Cymatic reads \
                 (format {newest}); update Cymatic to open it"
            ),
            _ => return read(top),
        };
        Err(top.error("format", cause))
    })
}
