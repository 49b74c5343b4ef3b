//! The built-in instruments and setlists, and the user's own beside them.

use std::fs;
use std::path::{Path, PathBuf};

use cymatic_files::{Error, Result, Text, folders, suggest};

use crate::InstrumentFile;
use crate::setlist::SetlistFile;
use crate::source::Source;

/// The name, family and text of each.
const BUILT_IN: &[(&str, &str, &str)] = include!(concat!(env!("OUT_DIR"), "/library.rs"));

/// One instrument or setlist of the library.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry<File = InstrumentFile> {
    /// What [`find`] knows it by: its file's name, without `.toml`.
    pub name: String,
    /// Such as `plucked` or `effects`; `yours` for the user's own.
    pub family: &'static str,
    /// Where it is, if it is the user's own.
    pub path: Option<PathBuf>,
    /// What it holds, or why it does not load.
    pub file: Result<File>,
}

/// What a file or a name turns out to be.
#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "it is taken apart at once")]
#[expect(missing_docs, reason = "each variant is what it holds")]
pub enum Playable {
    Instrument(InstrumentFile),
    Setlist(SetlistFile),
}

enum Origin {
    BuiltIn {
        family: &'static str,
        text: &'static str,
    },
    Own(PathBuf),
}

/// The folder of the user's own instruments and setlists. It need not exist.
pub fn folder() -> PathBuf {
    folders::data().join("instruments")
}

/// Every instrument, in order of name. The user's own hides a built-in one of the same name.
pub fn list() -> Vec<Entry> {
    entries(false, InstrumentFile::of)
}

/// Every setlist, likewise.
pub fn setlists() -> Vec<Entry<SetlistFile>> {
    entries(true, SetlistFile::of)
}

fn entries<File>(are_setlists: bool, open: fn(Source) -> Result<File>) -> Vec<Entry<File>> {
    let mut entries = Vec::<Entry<File>>::new();
    for (name, origin) in origins() {
        let source = load(&name, &origin);
        let (family, path) = match origin {
            Origin::BuiltIn { family, .. } => (family, None),
            Origin::Own(path) => ("yours", Some(path)),
        };
        let is_hidden = path.is_none()
            && entries
                .iter()
                .any(|own| own.path.is_some() && plain(&own.name) == plain(&name));
        if source.as_ref().is_ok_and(Source::is_setlist) == are_setlists && !is_hidden {
            let file = source.and_then(open);
            entries.push(Entry {
                name,
                family,
                path,
                file,
            });
        }
    }
    entries.sort_by_cached_key(|entry| (entry.name.to_lowercase(), entry.name.clone()));
    entries
}

/// Opens a file if there is one at this path, and otherwise the library's instrument of this name.
///
/// Letter case, spaces, hyphens and underscores in a name do not count.
pub fn find(path_or_name: impl AsRef<Path>) -> Result<InstrumentFile> {
    let path = path_or_name.as_ref();
    InstrumentFile::of(source(path, path)?)
}

/// Like [`find`], for an instrument or a setlist. Of two with one name, it is the instrument.
pub fn find_playable(path_or_name: impl AsRef<Path>) -> Result<Playable> {
    let path = path_or_name.as_ref();
    match source(path, path)? {
        source if source.is_setlist() => SetlistFile::of(source).map(Playable::Setlist),
        source => InstrumentFile::of(source).map(Playable::Instrument),
    }
}

/// Like [`find`], for a name that stands in a file in `folder`.
pub(crate) fn find_from(folder: &Path, name: &str) -> Result<InstrumentFile> {
    InstrumentFile::of(source(
        &cymatic_files::resolve(folder, name),
        name.as_ref(),
    )?)
}

/// `path` is where `name` would be if it is a file's.
fn source(path: &Path, name: &Path) -> Result<Source> {
    if (path.exists() && !path.is_dir()) || name.components().count() > 1 || is_toml(name) {
        return Source::read(path);
    }
    let (wanted, origins) = (name.to_string_lossy(), origins());
    let named = origins
        .iter()
        .filter(|(name, _)| plain(name) == plain(&wanted));
    // A setlist may be named after an instrument that it plays, and must not hide it.
    let found = named.map(|(name, origin)| load(name, origin));
    if let Some(found) = found.min_by_key(|found| found.as_ref().is_ok_and(Source::is_setlist)) {
        return found;
    }
    let hint = match suggest(&wanted, origins.iter().map(|(name, _)| name.as_str())) {
        _ if path.with_added_extension("toml").is_file() => {
            format!("did you mean `{wanted}.toml`?")
        }
        Some(near) => format!("did you mean `{near}`? `cymatic list` shows them all"),
        None => "`cymatic list` shows the library".into(),
    };
    Err(Error::new(
        name,
        "there is no such file, and no instrument of that name",
    )
    .hint(hint))
}

/// The user's own come first.
fn origins() -> Vec<(String, Origin)> {
    let paths = fs::read_dir(folder())
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path());
    let own = paths
        .filter(|path| is_toml(path) && path.is_file())
        .filter_map(|path| {
            let name = path.file_stem()?.to_string_lossy().into_owned();
            (!name.starts_with('.')).then_some((name, Origin::Own(path)))
        });
    let mut origins = Vec::from_iter(own);
    origins.sort_by(|a, b| a.0.cmp(&b.0));
    let built_in = BUILT_IN
        .iter()
        .map(|&(name, family, text)| (name.into(), Origin::BuiltIn { family, text }));
    origins.extend(built_in);
    origins
}

fn load(name: &str, origin: &Origin) -> Result<Source> {
    match origin {
        Origin::BuiltIn { text, .. } => Ok(Source::in_memory(Text::new(name, text))),
        Origin::Own(path) => Source::read(path),
    }
}

fn is_toml(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

fn plain(name: &str) -> String {
    name.to_lowercase().replace([' ', '-', '_'], "")
}
