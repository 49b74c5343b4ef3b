//! Which preset is on, and which program each channel is on.

use cymatic_instruments::setlist::controls::{NEXT, PREVIOUS};
use cymatic_lattice::{Event, Id};

/// A program change on this channel, past the sixteen of MIDI, always chooses a preset.
pub(super) const PRESET_CHANNEL: u8 = 16;

#[derive(Default)]
pub(super) struct Choice {
    pub(super) preset: usize,
    programs: [u8; 16],
}

impl Choice {
    /// The computer's keys count as the first channel.
    pub(super) fn program(&self, channel: u8) -> u8 {
        *self
            .programs
            .get(usize::from(channel))
            .unwrap_or(&self.programs[0])
    }

    pub(super) fn forget_programs(&mut self) {
        self.programs.fill(0);
    }

    /// Acts on a program change or a step, and returns it as a program change. Neither goes past
    /// either end of the `presets`.
    pub(super) fn follow(
        &mut self,
        event: Event,
        follows_programs: bool,
        presets: usize,
    ) -> Option<Event> {
        let preset = match event {
            Event::Program { channel, program } if follows_programs && channel < PRESET_CHANNEL => {
                self.programs[usize::from(channel)] = program;
                return Some(event);
            }
            Event::Program { program, .. } => program.into(),
            Event::Trigger {
                exciter: Some(id), ..
            } if id == Id::of(NEXT) => self.preset + 1,
            Event::Trigger {
                exciter: Some(id), ..
            } if id == Id::of(PREVIOUS) => self.preset.saturating_sub(1),
            _ => return None,
        };
        if preset < presets {
            self.preset = preset;
        }
        Some(Self::event_for(self.preset))
    }

    pub(super) fn event_for(preset: usize) -> Event {
        Event::Program {
            channel: PRESET_CHANNEL,
            program: preset.try_into().unwrap_or(u8::MAX),
        }
    }
}
