//! Standard input and output, which are named `-`, and named pipes.

use std::fs::{File, Metadata, OpenOptions};
use std::io::{self, IsTerminal, Seek, Write};
use std::path::Path;

/// Whether sound passes through this path and is not kept there, as with `-` or a named pipe.
///
/// Such a path must be opened only once: its other end takes a close for the end of the sound.
pub fn is_pipe(path: &Path) -> bool {
    is_standard(path) || (path.metadata()).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Opens a file or a pipe to be read. A named pipe waits here for its writer.
pub(super) fn open_input(path: &Path) -> io::Result<File> {
    let file = match is_standard(path) {
        true => duplicate(io::stdin())?,
        false => File::open(path)?,
    };
    let refusal = match file.metadata() {
        _ if file.is_terminal() => "it is a terminal; pipe a sound into it",
        Ok(found) if found.is_dir() => "it is a folder",
        Ok(found) if is_device(&found) => "it is not a plain file or a pipe",
        _ => return Ok(file),
    };
    Err(io::Error::other(refusal))
}

/// Opens a pipe to be written, and says whether its header can be written again at the end, as when
/// the shell has sent standard output to a new file. A named pipe waits here for its reader.
pub(crate) fn open_output(path: &Path) -> io::Result<(File, bool)> {
    let mut file = match is_standard(path) {
        true => duplicate(io::stdout())?,
        false => OpenOptions::new().write(true).open(path)?,
    };
    if file.is_terminal() {
        return Err(io::Error::other(
            "it is a terminal; pipe the sound to a program or a file",
        ));
    }
    if !(file.metadata()).is_ok_and(|found| found.is_file() && found.len() == 0) {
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

#[cfg(unix)]
fn duplicate(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    Ok(stream.as_fd().try_clone_to_owned()?.into())
}

#[cfg(windows)]
fn duplicate(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    Ok(stream.as_handle().try_clone_to_owned()?.into())
}

#[cfg(unix)]
fn is_device(found: &Metadata) -> bool {
    use std::os::unix::fs::FileTypeExt;
    found.file_type().is_char_device() || found.file_type().is_block_device()
}

#[cfg(windows)]
fn is_device(_: &Metadata) -> bool {
    false
}
