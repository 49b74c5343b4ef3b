//! Instrument, setlist, score and tuning files, and the built-in library.
//!
//! This plays a second of a built-in instrument's demo, with no sound device:
//!
//! ```
//! use cymatic_lattice::{Engine, Options};
//!
//! let file = cymatic_instruments::library::find("string")?;
//! let mut options = Options::default();
//! options.notes = true;
//! let mut engine = Engine::new(file.instrument(), &options)?;
//! engine.play(file.demo(&Default::default())?);
//!
//! let mut sound = vec![0.0; 48_000 * engine.outputs()];
//! engine.process(&[], &mut sound);
//! assert!(sound.iter().any(|sample| sample.abs() > 0.01));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! An [`InstrumentFile`] writes an edited instrument back into its own text, comments and all:
//!
//! ```
//! use cymatic_lattice::Edit;
//!
//! let file = cymatic_instruments::library::find("string")?;
//! let mut instrument = file.instrument().clone();
//! instrument.apply(Edit::Set { address: "string.decay".into(), value: 9.5 })?;
//! assert!(file.text_for(&instrument).contains("decay = 9.5"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod instrument;
pub mod library;
pub mod scala;
pub mod score;
pub mod setlist;
mod source;

pub use instrument::{InstrumentFile, read_mapping, write_mapping};
