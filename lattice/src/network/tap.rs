//! A mic's pickup.

use super::carry::Carry;
use super::decimator::Decimator;
use super::fader::Fader;
use super::probe::Probe;
use super::tone::Tone;
use crate::tick::{Bus, TICK};
use crate::{Id, Mic, Senses};

pub(super) struct Tap {
    /// The mic's name and what it senses, by which it is known after an edit.
    pub(super) id: (Id, Senses),
    /// The bus that it adds to. The player's ear has none.
    pub(super) bus: Option<usize>,
    pub(super) probe: Probe,
    pub(super) reads_velocity: bool,
    pub(super) carry: Carry,
    pub(super) decimator: Decimator,
    pub(super) tone: Tone,
    pub(super) fader: Fader,
    /// The last chunk.
    pub(super) heard: Bus,
}

impl Tap {
    pub(super) fn new(mic: &Mic, bus: usize, probe: Probe, tone: Tone, fader: Fader) -> Self {
        Self {
            id: (Id::of(&mic.name), mic.senses),
            bus: Some(bus),
            reads_velocity: matches!(mic.senses, Senses::Velocity | Senses::Air),
            tone,
            fader,
            ..Self::ear(probe)
        }
    }

    pub(super) fn ear(probe: Probe) -> Self {
        Self {
            id: (Id::of("#ear"), Senses::Velocity),
            bus: None,
            probe,
            reads_velocity: true,
            carry: Carry::default(),
            decimator: Decimator::new(),
            tone: Tone::default(),
            fader: Fader::default(),
            heard: [0.0; TICK],
        }
    }

    pub(super) fn clear(&mut self) {
        self.decimator.clear();
        self.tone.clear();
        self.carry = Carry::default();
    }

    /// Carries on from the same mic before an edit.
    pub(super) fn adopt(&mut self, old: &Self) {
        (self.decimator, self.carry) = (old.decimator.clone(), old.carry);
        self.tone.adopt(&old.tone);
    }

    /// Ends a chunk.
    pub(super) fn finish(&mut self, frames: usize) {
        self.decimator.finish(frames, &mut self.heard);
        self.tone.colour(&mut self.heard[..frames]);
    }
}
