//! Finds which of a setlist's instruments a score needs.

use std::collections::BTreeSet;

use cymatic_lattice::midi::ChannelSet;
use cymatic_lattice::{Event, Note, Score};

use super::choice::Choice;
use super::lineup::{Lineup, Member};

/// What a score does while one preset is on.
#[derive(Default)]
struct Visit {
    /// Each with the program that its channel was on.
    notes: BTreeSet<(Note, u8)>,
    /// Whether it does anything else that may make a sound.
    plays_otherwise: bool,
}

impl Lineup {
    /// Leaves out what a score never plays. Where programs choose the layers, each channel gets an
    /// instrument of its own, with all of its voices.
    pub fn suit(&mut self, score: &Score) {
        let visits = self.visits(score);
        for (group, visit) in self.presets.iter_mut().zip(visits) {
            let members = std::mem::take(&mut group.members).into_iter();
            if let Some(visit) = visit {
                group
                    .members
                    .extend(members.flat_map(|member| visit.cast(member)));
            }
        }
    }

    /// There is none for a preset that the score never reaches.
    fn visits(&self, score: &Score) -> Vec<Option<Visit>> {
        let presets = self.presets.len();
        let mut visits =
            Vec::from_iter((0..presets).map(|index| (index == 0).then(Visit::default)));
        let (mut choice, mut is_running) = (Choice::default(), false);
        for &(_, event) in score.events().iter().filter(|_| presets > 0) {
            let follows_programs = self.presets[choice.preset].preset.follows_programs();
            choice.follow(event, follows_programs, presets);
            let visit = visits[choice.preset].get_or_insert_default();
            match event {
                Event::NoteOn { note, .. } => {
                    _ = visit.notes.insert((note, choice.program(note.channel)))
                }
                Event::Run(run) => is_running = run,
                Event::Set { .. }
                | Event::Ramp { .. }
                | Event::Trigger { .. }
                | Event::Touch { .. }
                | Event::Stroke { .. } => visit.plays_otherwise = true,
                _ => {}
            }
            visit.plays_otherwise |= is_running;
        }
        visits
    }
}

impl Visit {
    /// What stands for a member: itself, nothing, or a copy for each channel.
    fn cast(&self, member: Member) -> Vec<Member> {
        let Some(layer) = &member.layer else {
            return vec![member];
        };
        let taken = self
            .notes
            .iter()
            .filter(|(note, program)| layer.takes(*note, *program));
        let channels = BTreeSet::from_iter(taken.map(|(note, _)| note.channel));
        if layer.programs.is_empty() || channels.last() >= Some(&16) {
            let instrument = &member.instrument;
            let is_fed = instrument.takes_input() || instrument.sound_files().next().is_some();
            let is_played = self.plays_otherwise || is_fed || !channels.is_empty();
            return Vec::from_iter(is_played.then_some(member));
        }
        let on = |channel: u8| {
            let mut layer = layer.clone();
            layer.channels = ChannelSet::NONE.with(channel);
            Member {
                layer: Some(layer),
                ..member.clone()
            }
        };
        channels.into_iter().map(on).collect()
    }
}
