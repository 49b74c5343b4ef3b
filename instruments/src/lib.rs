//! Instrument, score and tuning files, and the built-in library.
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

pub use instrument::InstrumentFile;
