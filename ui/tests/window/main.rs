//! The window, driven by pointer and keys with no display, no sound card and no hardware.

mod design;
mod expression;
#[cfg(target_os = "linux")]
mod faults;
mod files;
mod hand;
mod isolation;
mod memory;
mod panels;
mod playing;
mod rig;
mod setlists;
mod stage;
mod tools;
mod transport;
mod typing;
