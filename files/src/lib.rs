//! Text as people save it, errors that name the place, and atomic saves.
//!
//! [`save`] replaces a file whole or not at all, and [`Text`] reads one in whatever encoding it has:
//!
//! ```
//! use cymatic_files::{Text, save};
//!
//! let folder = tempfile::tempdir()?;
//! let path = folder.path().join("rig.toml");
//! save(&path, "\u{feff}name = \"Pédale\"\r\n")?;
//! let text = Text::read(&path, 1)?; // At most a megabyte.
//! let name = cymatic_files::toml::read(&text, 1, |top| top.need::<String>("name"))?;
//! assert_eq!(name, "Pédale");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A mistake is reported with its line, and a guess at what was meant:
//!
//! ```
//! use cymatic_files::{Text, toml};
//!
//! let text = Text::new("rig.toml", "[[pedal]]\nName = \"left\"\ntravle = 2\n");
//! let pedal = |pedal: &toml::Table| {
//!     Ok((pedal.need::<String>("name")?, pedal.within("travel", 0.0..=5.0)?))
//! };
//! let error = toml::read(&text, 1, |top| top.tables("pedal", pedal)).unwrap_err();
//! assert_eq!(error.line(), Some(3));
//! assert!(error.to_string().contains("did you mean `travel`?"));
//! ```

mod atomic;
mod code_page;
mod error;
pub mod folders;
mod names;
mod text;
pub mod toml;
mod words;

pub use atomic::{AtomicFile, save};
pub use error::{Error, Result, is_closed_pipe};
pub use names::{resolve, whole_path};
pub use text::{Text, read_bytes};
pub use words::{did_you_mean, number, suggest};
