//! Instrument, score and tuning files, and the built-in library.
