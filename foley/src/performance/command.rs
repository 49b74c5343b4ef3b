//! What a performer can ask of a stage.

use super::history::Step;
use super::tape::{LIVE_HANDS, Playback};
use super::{Action, Performance};
use crate::{Edit, Error, Gesture, Scene, limits};

/// A request to a [`Stage`](crate::Stage). One that cannot be met becomes a notice.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Command {
    /// Makes a gesture with one of the performer's eight hands, counted from 0.
    Gesture(u8, Gesture),
    /// Changes the scene while it sounds.
    Edit(Edit),
    /// The same, as part of the last step to undo: for a slider that is being dragged.
    Adjust(Edit),
    /// Undoes this performer's last edit.
    Undo,
    /// Does it again.
    Redo,
    /// Puts every object back where it starts.
    Restart,
    /// Restarts, and plays the take of this name.
    Play(String),
    /// Restarts, and records a new take.
    Record,
    /// Restarts, and records a new take made of this one and whatever is played over it.
    Overdub(String),
    /// Stops playing or recording.
    Stop,
    /// Changes the scene into this one while it sounds, as one step to undo.
    Become(Box<Scene>),
}

impl Performance {
    pub(super) fn command(&mut self, command: Command) -> Result<(), Error> {
        match command {
            Command::Gesture(hand, gesture) => {
                self.outbox.push(Action::Gesture {
                    hand: hand % LIVE_HANDS,
                    gesture,
                });
            }
            Command::Edit(edit) => self.edit(vec![edit], Step::New)?,
            Command::Adjust(edit) => self.edit(vec![edit], Step::Continued)?,
            Command::Undo => {
                if let Some(edits) = self.history.undo.last().cloned() {
                    self.edit(edits, Step::Undo)?;
                    self.history.undo.pop();
                }
            }
            Command::Redo => {
                if let Some(edits) = self.history.redo.last().cloned() {
                    self.edit(edits, Step::Redo)?;
                    self.history.redo.pop();
                }
            }
            Command::Restart => self.restart(None, false)?,
            Command::Play(take) => self.restart(Some(&take), false)?,
            Command::Record => self.restart(None, true)?,
            Command::Overdub(take) => self.restart(Some(&take), true)?,
            Command::Stop => self.stop(),
            Command::Become(scene) => {
                let edits = self.scene().edits_to(&scene);
                if !edits.is_empty() {
                    self.edit(edits, Step::New)?;
                }
            }
        }
        Ok(())
    }

    fn edit(&mut self, edits: Vec<Edit>, step: Step) -> Result<(), Error> {
        let scene = self.world.scene();
        for edit in &edits {
            let keeps_motion = match edit {
                Edit::Change(name, new) => {
                    let old = scene.index_of(name).map(|index| &scene.objects[index]);
                    old.is_some_and(|old| old.name == new.name && old.moves_like(new))
                }
                Edit::Add(..) | Edit::Remove(_) | Edit::Physics(..) => false,
                _ => true,
            };
            if self.recording.is_some() && !keeps_motion {
                return Err(Error::Invalid(
                    "Only sounds can change while recording, or the take would not replay.".into(),
                ));
            }
            if let Edit::Add(_, object) | Edit::Change(_, object) = edit
                && let Some(instrument) = &object.sound.instrument
                && step == Step::New
            {
                self.conductor.folder().check(instrument)?;
            }
        }
        self.edits_due += 1;
        self.outbox.push(Action::Edit { edits, step });
        Ok(())
    }

    fn restart(&mut self, take: Option<&str>, records: bool) -> Result<(), Error> {
        let take = take
            .map(|name| self.scene().take(name).cloned())
            .transpose()?;
        if records && self.scene().takes.len() >= limits::TAKES {
            return Err(Error::Invalid(format!(
                "A scene holds at most {} takes.",
                limits::TAKES
            )));
        }
        self.stop();
        self.outbox.push(Action::Restart);
        self.playback = take.map(Playback::new);
        self.is_armed = records;
        Ok(())
    }

    fn stop(&mut self) {
        self.finish_recording();
        self.stop_playback();
        self.is_armed = false;
    }

    /// Adds what has been recorded to the scene.
    pub(super) fn finish_recording(&mut self) {
        let Some(recording) = self.recording.take() else {
            return;
        };
        let holding = self.world.hands().iter().map(|hand| hand.id);
        let under = self
            .playback
            .as_ref()
            .map(|playback| (self.player(), playback));
        let take = recording.finish(self.tick, self.scene(), holding, under);
        self.is_take_due = true;
        self.edits_due += 1;
        self.outbox.push(Action::Edit {
            edits: vec![Edit::AddTake(usize::MAX, take)],
            step: Step::New,
        });
    }
}
