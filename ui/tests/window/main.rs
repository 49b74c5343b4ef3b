//! The window, driven by pointer and keys with no display, no sound card and no hardware.

mod files;
mod isolation;
mod panels;
mod playing;
mod rig;
mod stage;
mod tools;
