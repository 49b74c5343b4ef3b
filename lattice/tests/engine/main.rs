//! The engine against physics: equations, closed forms and known waveforms.

mod accuracy;
mod edits;
mod exciters;
mod keyboard;
mod materials;
mod modes;
mod robustness;
mod support;
