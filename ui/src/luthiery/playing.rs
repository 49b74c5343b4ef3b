//! How what is on the bench is played: events, scores, demos and auditions.

use cymatic_lattice::{Event, ExciterKind, Score};
use cymatic_live::Document;

use super::bench::Bench;
use super::scale::Scale;

impl Bench {
    /// Plays the open instrument.
    pub(super) fn send(&mut self, event: Event) {
        self.end_audition();
        self.live.send(event);
    }

    pub(super) fn set_scale(&mut self, scale: Scale) {
        self.controllers.set_tuning(scale.tuning.clone());
        if let Some(gig) = self.live.gig_mut() {
            gig.set_tuning(scale.tuning.clone());
        }
        self.scale = scale;
    }

    pub(super) fn play_phrase(&mut self) {
        let phrase = match self.setlist {
            Some(_) => self.preset_phrase(),
            None => self.document().phrase_in(&self.scale.tuning),
        };
        match phrase {
            Ok(phrase) => self.play(phrase),
            Err(error) => self.notices.error(error),
        }
    }

    /// Plays a score on the open instrument, in place of any other.
    pub(super) fn play(&mut self, score: Score) {
        self.scores += 1;
        if self.audition.take().is_some() | std::mem::take(&mut self.has_stopped_files) {
            self.live.session_mut().restart(score);
        } else {
            self.live.send(Event::AllNotesOff);
            self.live.play(score);
        }
    }

    /// Stops the phrase, all motion, and the files that play with no note.
    pub(super) fn stop(&mut self) {
        self.has_stopped_files = false;
        self.play(Score::default());
        let mut stopped = self.document().instrument().clone();
        for exciter in &mut stopped.exciters {
            if let ExciterKind::Audio {
                file: Some(_),
                force,
                ..
            } = &mut exciter.kind
            {
                *force = 0.0;
            }
        }
        if stopped.keyboard.is_none() && stopped != *self.document().instrument() {
            self.live.session().update_sound(stopped);
            self.has_stopped_files = true;
        }
        self.live.send(Event::Silence);
    }

    pub(super) fn toggle_mute(&mut self) {
        self.is_muted = !self.is_muted;
        if let Some(live) = self.live.device() {
            live.stream().set_muted(self.is_muted);
        }
    }

    /// Plays another instrument's phrase, and leaves the open one as it is.
    pub(super) fn start_audition(&mut self, name: &str, document: Document) {
        let phrase = document.phrase_in(&self.scale.tuning).unwrap_or_default();
        self.scores += 1;
        self.live.session_mut().audition(&document, phrase);
        self.audition = Some(name.into());
    }

    pub(super) fn end_audition(&mut self) {
        if self.audition.is_some() {
            self.play(Score::default());
        }
    }
}
