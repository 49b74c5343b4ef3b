//! What the luthiery asks of a host that it is open in.

use std::any::Any;

use cymatic_audio::Meter;
use cymatic_haptics::Controllers;
use cymatic_lattice::midi::Tuning;
use cymatic_lattice::{Event, Id};
use cymatic_live::{Document, Session};

/// A program that owns a session, and lends it to the luthiery for each frame.
pub trait Host: Any {
    /// The document, its undo and its sound.
    fn session(&self) -> &Session;

    /// The same, for edits.
    fn session_mut(&mut self) -> &mut Session;

    /// Puts another document in the session.
    fn open(&mut self, document: Document);

    /// What the host is being given.
    fn meter(&self) -> &Meter;

    /// What plays the instrument's mappings. They may change between frames.
    fn controllers(&self) -> Controllers;

    /// Takes what the user plays, and the turns of the macros' knobs.
    fn send(&self, event: Event);

    /// Where the host has a parameter, if it has moved that from its written value.
    fn value(&self, parameter: Id) -> Option<f64>;

    /// The address of the last MIDI controller to move since the last call, for learning.
    fn take_moved_control(&mut self) -> Option<String>;

    /// Its own settings.
    fn desk(&self) -> Desk;

    /// Takes what the user has changed of them.
    fn change_desk(&mut self, before: &Desk, after: &Desk);

    /// The pitches of the keys, with their scale's name. With none they are in equal temperament.
    fn tuning(&self) -> Option<(String, Tuning)>;

    /// Takes others.
    fn retune(&mut self, tuning: Option<(String, Tuning)>);

    /// What has gone wrong since the last call, in words for the user.
    fn take_faults(&mut self) -> Vec<String>;

    /// Why the project's own instrument cannot be read, for as long as that is kept in this one's place.
    fn unread(&self) -> Option<String>;

    /// Lets the open instrument take its place.
    fn give_up_unread(&mut self);
}

/// What belongs to a host, and stays as instruments come and go.
#[derive(Clone, Debug, PartialEq)]
pub struct Desk {
    /// In dB.
    pub gain: f64,
    /// From dry to wet, for an effect.
    pub mix: Option<f64>,
    /// Whether the input passes untouched.
    pub is_bypassed: bool,
    /// Whether MIDI channels 2 to 16 are one player's fingers.
    pub has_mpe: bool,
    /// Whether this instance has the joysticks.
    pub has_joysticks: bool,
    /// The address of the parameter that each slot moves, or nothing.
    pub slots: Vec<String>,
}
