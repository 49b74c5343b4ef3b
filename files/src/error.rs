//! What is wrong with a file, and where.

use std::path::Path;
use std::{fmt, io};

/// The result of reading or saving a file.
pub type Result<T> = std::result::Result<T, Error>;

/// A fault in a file. It prints as `file:line: cause`, then the line itself, then any hint.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    file: String,
    line: Option<(usize, String)>,
    cause: String,
    hint: Option<String>,
}

impl Error {
    /// A fault of a file as a whole. [`Text::error`](crate::Text::error) names a line.
    pub fn new(file: impl AsRef<Path>, cause: impl fmt::Display) -> Self {
        Self {
            file: file.as_ref().display().to_string(),
            line: None,
            cause: printable(&cause.to_string(), 600),
            hint: None,
        }
    }

    /// The system refused to do something with a file. `verb` is such as `read` or `save`.
    pub fn io(file: impl AsRef<Path>, verb: &str, error: &io::Error) -> Self {
        let reason = error.to_string();
        let reason = reason.split(" (os error").next().unwrap_or_default();
        Self::new(file, format!("cannot {verb} it: {}", reason.to_lowercase()))
    }

    /// Adds what the user might do about it.
    #[must_use]
    pub fn hint(mut self, hint: impl Into<Option<String>>) -> Self {
        self.hint = hint.into().or(self.hint);
        self
    }

    /// Adds the fault of another file that led to this one, with its hint.
    #[must_use]
    pub fn because(mut self, inner: &Self) -> Self {
        let place = match inner.line() {
            Some(line) => format!("{}:{line}: ", inner.file),
            None if self.cause.contains(&inner.file) => String::new(),
            None => format!("{}: ", inner.file),
        };
        self.cause = format!("{}: {}{}", self.cause, printable(&place, 600), inner.cause);
        self.hint(inner.hint.clone())
    }

    pub(crate) fn on_line(mut self, number: usize, source: &str) -> Self {
        self.line = Some((number, printable(source.trim(), 160)));
        self
    }

    /// The line at fault, from 1.
    pub fn line(&self) -> Option<usize> {
        self.line.as_ref().map(|(number, _)| *number)
    }

    /// What is wrong, without the place.
    pub fn cause(&self) -> &str {
        &self.cause
    }
}

/// Keeps what a file says from flooding or steering the terminal.
fn printable(text: &str, most: usize) -> String {
    let mut letters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let mut shown: String = letters.by_ref().take(most).collect();
    shown.extend(letters.next().map(|_| '…'));
    shown
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { file, cause, .. } = self;
        match &self.line {
            Some((line, source)) => write!(f, "{file}:{line}: {cause}\n  line {line} | {source}")?,
            None => write!(f, "{file}: {cause}")?,
        }
        self.hint
            .iter()
            .try_for_each(|hint| write!(f, "\n  hint: {hint}"))
    }
}

impl std::error::Error for Error {}

/// Whether a write failed because the pipe's reader has gone.
pub fn is_closed_pipe(error: &io::Error) -> bool {
    /// What Windows says of a reader that disconnects, which the standard library gives no kind.
    const PIPE_NOT_CONNECTED: i32 = 233;
    error.kind() == io::ErrorKind::BrokenPipe
        || cfg!(windows) && error.raw_os_error() == Some(PIPE_NOT_CONNECTED)
}
