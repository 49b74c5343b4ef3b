//! The built-in instruments, and the user's own beside them.

use std::fs;
use std::path::{Path, PathBuf};

use cymatic_files::{Error, Result, Text, folders, suggest};

use crate::InstrumentFile;

/// Each instrument's name, family and text.
const BUILT_IN: &[(&str, &str, &str)] = include!(concat!(env!("OUT_DIR"), "/library.rs"));

/// One instrument of the library.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// What [`find`] knows it by: its file's name, without `.toml`.
    pub name: String,
    /// Such as `plucked` or `effects`; `yours` for the user's own.
    pub family: &'static str,
    /// Where it is, if it is the user's own.
    pub path: Option<PathBuf>,
    /// The instrument, or why it does not load.
    pub file: Result<InstrumentFile>,
}

enum Source {
    BuiltIn {
        family: &'static str,
        text: &'static str,
    },
    Own(PathBuf),
}

/// The folder of the user's own instruments. It need not exist.
pub fn folder() -> PathBuf {
    folders::data().join("instruments")
}

/// Every instrument, in order of name. The user's own hides a built-in one of the same name.
pub fn list() -> Vec<Entry> {
    let entry = |(name, source): (String, Source)| {
        let file = load(&name, &source);
        let (family, path) = match source {
            Source::BuiltIn { family, .. } => (family, None),
            Source::Own(path) => ("yours", Some(path)),
        };
        Entry {
            name,
            family,
            path,
            file,
        }
    };
    sources().into_iter().map(entry).collect()
}

/// Opens a file if there is one at this path, and otherwise the library's instrument of this name.
///
/// Letter case, spaces, hyphens and underscores in a name do not count.
pub fn find(path_or_name: impl AsRef<Path>) -> Result<InstrumentFile> {
    let path = path_or_name.as_ref();
    if (path.exists() && !path.is_dir()) || path.components().count() > 1 || is_toml(path) {
        return InstrumentFile::open(path);
    }
    let (wanted, sources) = (path.to_string_lossy(), sources());
    if let Some((name, source)) = sources
        .iter()
        .find(|(name, _)| plain(name) == plain(&wanted))
    {
        return load(name, source);
    }
    let hint = match suggest(&wanted, sources.iter().map(|(name, _)| name.as_str())) {
        _ if Path::new(&format!("{wanted}.toml")).is_file() => {
            format!("did you mean `{wanted}.toml`?")
        }
        Some(near) => format!("did you mean `{near}`? `cymatic list` shows them all"),
        None => "`cymatic list` shows the library".into(),
    };
    Err(Error::new(
        path,
        "there is no such file, and no instrument of that name",
    )
    .hint(hint))
}

fn sources() -> Vec<(String, Source)> {
    let paths = fs::read_dir(folder())
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path());
    let own = paths
        .filter(|path| is_toml(path) && path.is_file())
        .filter_map(|path| {
            let name = path.file_stem()?.to_string_lossy().into_owned();
            (!name.starts_with('.')).then_some((name, Source::Own(path)))
        });
    let mut sources = Vec::from_iter(own);
    for &(name, family, text) in BUILT_IN {
        if !sources.iter().any(|(own, _)| plain(own) == plain(name)) {
            sources.push((name.into(), Source::BuiltIn { family, text }));
        }
    }
    sources.sort_by_cached_key(|(name, _)| (name.to_lowercase(), name.clone()));
    sources
}

fn load(name: &str, source: &Source) -> Result<InstrumentFile> {
    match source {
        Source::BuiltIn { text, .. } => InstrumentFile::parse(Text::new(name, text)),
        Source::Own(path) => InstrumentFile::open(path),
    }
}

fn is_toml(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

fn plain(name: &str) -> String {
    name.to_lowercase().replace([' ', '-', '_'], "")
}
