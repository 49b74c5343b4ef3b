//! Standard input and output, which are named `-`, and named pipes.

use std::fs::{File, OpenOptions};
use std::io::{self, IsTerminal, Seek, Write};
use std::path::Path;

/// Whether sound passes through this path and is not kept there, as with `-` or a named pipe.
///
/// Such a path must be opened only once: its other end takes a close for the end of the sound.
pub fn is_pipe(path: &Path) -> bool {
    is_standard(path) || system::names_stream(path)
}

fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Opens a file or a pipe to be read. A named pipe waits here for its writer.
pub(super) fn open_input(path: &Path) -> io::Result<File> {
    let file = match is_standard(path) {
        true => system::duplicate(io::stdin())?,
        false => File::open(path)?,
    };
    let refusal = match file.metadata() {
        _ if file.is_terminal() => "it is a terminal; pipe a sound into it",
        Ok(found) if found.is_dir() => "it is a folder",
        _ if system::is_device(&file) => "it is not a plain file or a pipe",
        _ => return Ok(file),
    };
    Err(io::Error::other(refusal))
}

/// Opens a pipe to be written, and says whether its header can be written again at the end, as when
/// the shell has sent standard output to a new file. A named pipe waits here for its reader.
pub(crate) fn open_output(path: &Path) -> io::Result<(File, bool)> {
    let mut file = match is_standard(path) {
        true => system::duplicate(io::stdout())?,
        false => OpenOptions::new().write(true).open(path)?,
    };
    if file.is_terminal() {
        return Err(io::Error::other(
            "it is a terminal; pipe the sound to a program or a file",
        ));
    }
    if length(&file) != Some(0) {
        return Ok((file, false));
    }
    // A file that was opened to append to takes every write at its end.
    for _ in 0..2 {
        file.rewind()?;
        file.write_all(&[0])?;
    }
    let can_rewind = file.metadata()?.len() == 1;
    file.set_len(0)?;
    file.rewind()?;
    Ok((file, can_rewind))
}

/// The length of a plain file. A pipe or a device has none.
pub(super) fn length(file: &File) -> Option<u64> {
    let found = file.metadata().ok().filter(|_| system::is_plain(file))?;
    Some(found.len())
}

#[cfg(unix)]
mod system {
    use std::os::fd::AsFd;
    use std::os::unix::fs::FileTypeExt;

    use super::*;

    pub(super) fn duplicate(stream: impl AsFd) -> io::Result<File> {
        Ok(stream.as_fd().try_clone_to_owned()?.into())
    }

    pub(super) fn names_stream(path: &Path) -> bool {
        (path.metadata()).is_ok_and(|found| !found.is_file() && !found.is_dir())
    }

    pub(super) fn is_plain(file: &File) -> bool {
        file.metadata().is_ok_and(|found| found.is_file())
    }

    pub(super) fn is_device(file: &File) -> bool {
        let kind = file.metadata().map(|found| found.file_type());
        kind.is_ok_and(|kind| kind.is_char_device() || kind.is_block_device())
    }
}

/// Here a pipe's metadata says that it is an empty file, and to ask for it by name opens the pipe.
#[cfg(windows)]
mod system {
    use std::os::windows::io::AsHandle;
    use std::path::{Component, Prefix};

    use super::*;

    pub(super) fn duplicate(stream: impl AsHandle) -> io::Result<File> {
        Ok(stream.as_handle().try_clone_to_owned()?.into())
    }

    /// Such as `\\.\pipe\sound`, or `NUL`, whose whole path is `\\.\NUL`.
    pub(super) fn names_stream(path: &Path) -> bool {
        let whole = std::path::absolute(path).unwrap_or_default();
        let Some(Component::Prefix(start)) = whole.components().next() else {
            return false;
        };
        matches!(start.kind(), Prefix::DeviceNS(name) if !name.to_string_lossy().ends_with(':'))
    }

    pub(super) fn is_plain(file: &File) -> bool {
        winapi_util::file::typ(file).is_ok_and(|kind| kind.is_disk())
    }

    pub(super) fn is_device(file: &File) -> bool {
        winapi_util::file::typ(file).is_ok_and(|kind| kind.is_char())
    }
}
