//! The engine against physics: equations, closed forms and known waveforms.

mod accuracy;
mod apart;
mod deadline;
mod edits;
mod exciters;
mod expression;
mod keyboard;
mod layers;
mod maps;
mod materials;
mod mics;
mod modes;
mod notes;
mod robustness;
mod shortcuts;
mod support;
mod tools;
mod winds;
