//! The window, driven by pointer and keys with no display, no sound card and no hardware.

mod files;
mod panels;
mod playing;
mod rig;
mod tools;
