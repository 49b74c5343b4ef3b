//! Tests of the built command, as its users run it. Each topic is one module.

mod analyse;
mod bad_input;
#[cfg(target_os = "linux")]
mod cushion;
mod effects;
mod fit;
#[cfg(all(target_os = "linux", feature = "foley"))]
mod foley;
mod hearing;
mod jack;
mod listings;
#[cfg(all(target_os = "linux", feature = "window"))]
mod luthiery;
#[cfg(all(target_os = "linux", feature = "window"))]
mod manual;
mod notes;
#[cfg(target_os = "linux")]
mod osc;
#[cfg(target_os = "linux")]
mod package;
#[cfg(target_os = "linux")]
mod pipes;
#[cfg(target_os = "linux")]
mod pipewire;
#[cfg(target_os = "linux")]
mod play;
#[cfg(target_os = "linux")]
mod priority;
#[cfg(all(target_os = "linux", feature = "window"))]
mod released;
mod render;
#[cfg(target_os = "linux")]
mod rig;
#[cfg(target_os = "linux")]
mod server;
mod setlists;
mod sound_files;
mod studio;
#[cfg(all(target_os = "linux", feature = "foley"))]
mod typed_files;
