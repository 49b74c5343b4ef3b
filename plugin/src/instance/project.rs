//! An instance's work, into a project and out again.

use cymatic_files::Text;
use cymatic_lattice::Score;
use cymatic_lattice::midi::Tuning;
use cymatic_live::Document;

use super::assignments::{Assignment, Assignments};
use super::{Knob, Work};
use crate::Failure;
use crate::state::{SavedKnob, SavedTuning, Sounds, State, set_aside};

impl Work {
    pub(crate) fn save(&mut self) -> Vec<u8> {
        if let Some((bytes, _)) = &self.unread {
            return bytes.clone();
        }
        let (document, knobs) = (self.session.document(), &self.shared.knobs);
        self.faults.extend(self.sounds.keep(document));
        let knob = |knob: Knob| SavedKnob {
            id: knob.id(),
            value: knobs.share(knob),
            turn: knobs.turn_of(knob),
            moves: (self.assignments.0[knob.index()].clone()).map(|it| (it.address, it.range)),
        };
        let tuning = self.tuning.as_ref().map(|(name, tuning)| SavedTuning {
            name: name.clone(),
            pitches: (0..128).map(|key| tuning.pitch(key)).collect(),
        });
        let state = State {
            title: document.title(),
            instrument: document.text(),
            is_edited: document.is_edited(),
            tuning,
            knobs: Knob::all().map(knob).collect(),
            editor_size: self.size,
            sounds: self.sounds.named_by(document),
        };
        state.write()
    }

    /// Returns once the sound follows, so that the next block is the project's.
    pub(super) fn load(&mut self, bytes: Vec<u8>) -> Result<(), Failure> {
        let taken = State::read(&bytes).and_then(|state| self.take(state));
        match &taken {
            Ok(()) => self.unread = None,
            Err(_) if bytes.is_empty() => {}
            Err(cause) => self.unread = Some((bytes, cause.to_string())),
        }
        taken.map_err(|cause| {
            format!("The saved instrument cannot be read, and is kept as it is. {cause}").into()
        })
    }

    fn take(&mut self, state: State) -> Result<(), Failure> {
        let document =
            Document::restore(Text::new(&state.title, &state.instrument), state.is_edited)?;
        let document = Sounds::unpack(document, &state.sounds)?;
        self.session.open(document, Score::default());
        self.tuning = state.tuning.map(|SavedTuning { name, pitches }| {
            let pitch = |key| *pitches.get(usize::from(key))?;
            (name, Tuning::from_fn(pitch))
        });
        (self.size, self.assignments) = (state.editor_size, Assignments::default());
        let known = |saved: SavedKnob| Some((Knob::with_id(saved.id)?, saved));
        let saved = Vec::from_iter(state.knobs.into_iter().filter_map(known));
        for (knob, saved) in saved.iter().filter(|(knob, _)| !knob.is_switch()) {
            let assignment = |(address, range)| Assignment { address, range };
            self.assignments.0[knob.index()] = saved.moves.clone().map(assignment);
        }
        self.follow_instrument(true);
        for (knob, saved) in saved {
            self.shared.knobs.put(knob, saved.value, saved.turn);
        }
        self.shared.news.knobs.raise();
        self.loads += 1;
        if let Err(error) = self.session.wait() {
            // It stays open to be mended, and nothing else is heard in its place.
            self.faults.push(error.to_string());
            self.session
                .audition(&Document::default(), Score::default());
            let _ = self.session.wait();
        }
        self.measure();
        Ok(())
    }

    /// Why the project's state could not be read, for as long as it is kept.
    pub(crate) fn unread(&self) -> Option<&str> {
        Some(&self.unread.as_ref()?.1)
    }

    /// Saves the open work from now on. The unread state goes to a file, or else it stays.
    pub(crate) fn give_up_unread(&mut self) -> Result<(), Failure> {
        if let Some((bytes, _)) = &self.unread {
            let path = set_aside("unread", "state", bytes)?;
            let news = format!(
                "The state that could not be read is now in {}",
                path.display()
            );
            self.faults.push(news);
        }
        self.unread = None;
        self.mark_edited();
        Ok(())
    }
}
