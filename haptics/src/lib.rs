//! Controllers, MIDI and OSC in; force feedback out.
