//! Files that one file names.

use std::path::{Path, PathBuf};

/// The path that a file in `folder` means by `name`.
///
/// A name typed on Windows or macOS is found here too: its folders may be parted by backslashes,
/// and its letter case may differ from that of the one file that matches.
pub fn resolve(folder: &Path, name: &str) -> PathBuf {
    let exact = folder.join(name);
    if exact.exists() {
        return exact;
    }
    let portable = PathBuf::from(name.replace('\\', "/"));
    let mut parts = portable.components();
    let found = parts.try_fold(folder.to_owned(), |folder, part| {
        find(&folder, part.as_ref())
    });
    found.unwrap_or(exact)
}

/// The one whole path of a file or folder that exists, as a person would write it: on Windows,
/// with no `\\?\` before it. An empty path is the working folder.
pub fn whole_path(path: &Path) -> Option<PathBuf> {
    dunce::canonicalize(Path::new(".").join(path)).ok()
}

fn find(folder: &Path, part: &Path) -> Option<PathBuf> {
    if folder.join(part).exists() {
        return Some(folder.join(part));
    }
    let wanted = part.to_string_lossy().to_lowercase();
    let entries = Path::new(".").join(folder).read_dir().ok()?.flatten();
    let mut alike = entries
        .map(|entry| entry.file_name())
        .filter(|name| name.to_string_lossy().to_lowercase() == wanted);
    let only = alike.next().filter(|_| alike.next().is_none())?;
    Some(folder.join(only))
}
