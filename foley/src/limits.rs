//! How large a scene can be. Anything larger is refused, with the limit in the message.

/// Objects in a scene.
pub(crate) const OBJECTS: usize = 1000;
/// Triangles, and vertices, in all of a scene's meshes together.
pub(crate) const TRIANGLES: usize = 100_000;
/// Listeners.
pub(crate) const LISTENERS: usize = 8;
/// Contact mics.
pub(crate) const MICS: usize = 32;
/// Output channels.
pub(crate) const CHANNELS: usize = 32;
/// Takes in a scene.
pub(crate) const TAKES: usize = 200;
/// Gestures in all of a scene's takes together. A scene file has room for this many moves.
pub(crate) const GESTURES: usize = 50_000;
/// Hands in a take.
pub(crate) const HANDS: u8 = 200;
/// Seconds in a take.
pub(crate) const SECONDS: f64 = 3600.0;
/// Metres from the origin. An object that falls past this is left there.
pub(crate) const DISTANCE: f32 = 1000.0;
/// m/s.
pub(crate) const SPEED: f32 = 50.0;
/// Radians a second.
pub(crate) const SPIN: f32 = 300.0;
/// A scene's own materials.
pub(crate) const MATERIALS: usize = 200;
/// Modes that one of them lists, and its samples.
pub(crate) const MODES: usize = 500;
pub(crate) const SAMPLES: usize = 64;
/// Seconds in a material's sound file, and samples in all of those together.
pub(crate) const CLIP_SECONDS: usize = 60;
pub(crate) const CLIP_SAMPLES: usize = 50_000_000;
/// Parts of all compound objects together.
pub(crate) const PARTS: usize = 2000;
/// Joints.
pub(crate) const JOINTS: usize = 200;
/// Links between objects.
pub(crate) const LINKS: usize = 256;
/// Different shapes whose modes are worked out.
pub(crate) const RINGING_SHAPES: usize = 64;
/// Performers who join a host.
pub(crate) const GUESTS: usize = 15;
/// Modes of tables and cells of lattices, in all that objects and their mics ring as.
pub(crate) const INSTRUMENT_SIZE: usize = 1_000_000;
