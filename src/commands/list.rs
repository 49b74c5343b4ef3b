//! `cymatic list`: the library.

use cymatic_instruments::library::{self, Entry};
use cymatic_instruments::setlist::SetlistFile;
use serde_json::{Value, json};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Print an array of objects, for programs
    #[arg(long)]
    json: bool,
    /// List the setlists, and not the instruments
    #[arg(long)]
    setlists: bool,
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    let setlists = library::setlists();
    match (args.setlists, args.json) {
        (true, true) => say!("{:#}", Value::from_iter(setlists.iter().map(setlist_json)))?,
        (true, false) => print(&setlists, |file| &file.setlist().about)?,
        (false, true) => say!(
            "{:#}",
            Value::from_iter(library::list().iter().map(to_json))
        )?,
        (false, false) => {
            print(&library::list(), |file| &file.instrument().about)?;
            let names = Vec::from_iter(setlists.iter().map(|entry| entry.name.as_str()));
            note!("\nSetlists: {}", names.join(", "));
            note!(
                "Instruments of your own go in {}",
                library::folder().display()
            );
        }
    }
    Ok(())
}

fn print<File>(entries: &[Entry<File>], about: fn(&File) -> &str) -> std::io::Result<()> {
    let names = entries.iter().map(|entry| entry.name.chars().count());
    let width = names.max().unwrap_or(0);
    entries.iter().try_for_each(|entry| {
        let about = match &entry.file {
            Ok(file) => first_sentence(about(file)),
            Err(error) => format!("does not load: {}", error.cause()),
        };
        let own = if entry.path.is_some() { "(yours) " } else { "" };
        say!("{:width$}  {own}{about}", entry.name)
    })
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
    let mut all = entry_json(entry, instrument.map(|it| [&it.name, &it.about]));
    all["effect"] = json!(instrument.map(|instrument| instrument.takes_input()));
    all["keyboard"] = json!(instrument.map(|instrument| instrument.keyboard.is_some()));
    all
}

fn setlist_json(entry: &Entry<SetlistFile>) -> Value {
    let setlist = entry.file.as_ref().ok().map(SetlistFile::setlist);
    entry_json(entry, setlist.map(|it| [&it.name, &it.about]))
}

fn entry_json<File>(entry: &Entry<File>, words: Option<[&String; 2]>) -> Value {
    json!({
        "name": entry.name,
        "title": words.map(|[title, _]| title),
        "about": words.map(|[_, about]| about),
        "path": entry.path.as_ref().map(|path| path.to_string_lossy()),
        "problem": entry.file.as_ref().err().map(ToString::to_string),
    })
}
