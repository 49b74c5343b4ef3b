//! `cymatic list`: the library.

use cymatic_instruments::library::{self, Entry};
use serde_json::{Value, json};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Print an array of objects, for programs
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    let entries = library::list();
    if args.json {
        return Ok(say!("{:#}", Value::from_iter(entries.iter().map(to_json)))?);
    }
    let width = entries
        .iter()
        .map(|entry| entry.name.chars().count())
        .max()
        .unwrap_or(0);
    for entry in &entries {
        let about = match &entry.file {
            Ok(file) => first_sentence(&file.instrument().about),
            Err(error) => format!("does not load: {}", error.cause()),
        };
        let own = if entry.path.is_some() { "(yours) " } else { "" };
        say!("{:width$}  {own}{about}", entry.name)?;
    }
    note!(
        "\nInstruments of your own go in {}",
        library::folder().display()
    );
    Ok(())
}

fn first_sentence(text: &str) -> String {
    let text = Vec::from_iter(text.split_whitespace()).join(" ");
    text.split_inclusive(". ")
        .next()
        .unwrap_or_default()
        .trim_end()
        .into()
}

fn to_json(entry: &Entry) -> Value {
    let instrument = entry.file.as_ref().ok().map(|file| file.instrument());
    json!({
        "name": entry.name,
        "title": instrument.map(|instrument| &instrument.name),
        "about": instrument.map(|instrument| &instrument.about),
        "effect": instrument.map(|instrument| instrument.takes_input()),
        "keyboard": instrument.map(|instrument| instrument.keyboard.is_some()),
        "path": entry.path.as_ref().map(|path| path.to_string_lossy()),
        "problem": entry.file.as_ref().err().map(ToString::to_string),
    })
}
