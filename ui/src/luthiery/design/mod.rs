//! Design by ear: the fits, drawings and variations that are worked out while the instrument sounds.

mod job;
mod panel;
mod tasks;

use std::path::Path;
use std::sync::Arc;

use cymatic_fit::{Drawing, Progress, Variation};
use cymatic_lattice::{Event, Instrument, Mode, Place};

use self::job::Job;
use self::tasks::{Outcome, Tried};
use super::bench::Bench;

/// How many variations are offered at once.
const VARIATIONS: usize = 4;

/// Does one piece of work at a time. All that it changes is one step to undo, and any other edit ends it.
#[derive(Default)]
pub(super) struct Designer {
    /// With what it is doing, in a word.
    job: Option<(&'static str, Job<Outcome>)>,
    moving: Option<Moving>,
    /// Whether it has made a change that it has yet to finish.
    pub(super) is_in_step: bool,
    /// The bench's, as the designer left it.
    revision: u64,
    remarks: Vec<String>,
    variations: Vec<Variation>,
    /// Whether to strike the instrument once it has been built.
    strikes: bool,
    /// Counts the times that variations have been asked for.
    seed: u64,
}

/// A mode on its way to a new pitch. Each repainting starts from the body as it was at first.
pub(super) struct Moving {
    start: Arc<Instrument>,
    pub(super) modes: Arc<[Mode]>,
    pub(super) index: usize,
    pub(super) hz: f64,
    /// The pitch that has been painted, or is being.
    begun: f64,
}

impl Designer {
    pub(super) fn is_working(&self) -> bool {
        self.job.is_some() || self.moving.is_some() || self.strikes
    }

    pub(super) fn moving(&self) -> Option<&Moving> {
        self.moving.as_ref()
    }

    /// Fits the chosen body, or else the first, to a recording or a picture.
    pub(super) fn take_file(&mut self, bench: &mut Bench, path: &Path) {
        self.stop(bench);
        let (instrument, path) = (bench.instrument().clone(), path.to_owned());
        let body = if let Place::Body(body) = bench.chosen {
            body
        } else {
            0
        };
        if Drawing::is_named_so(&path) {
            let is_flat = instrument
                .bodies
                .get(body)
                .is_some_and(|it| it.size.len() > 1);
            self.start("Cutting", move |_| {
                tasks::cut(&path, instrument, is_flat.then_some(body))
            });
        } else {
            self.start("Fitting", move |progress| {
                tasks::fit(&path, &instrument, body, progress)
            });
        }
    }

    /// Moves one of the instrument's modes, or moves it on.
    pub(super) fn move_mode(
        &mut self,
        bench: &mut Bench,
        modes: &Arc<[Mode]>,
        index: usize,
        hz: f64,
    ) {
        if self.moving.as_ref().is_none_or(|it| it.index != index) {
            self.stop(bench);
        }
        let begin = || Moving {
            start: bench.instrument().clone().into(),
            modes: modes.clone(),
            index,
            hz,
            begun: modes[index].hz,
        };
        self.moving.get_or_insert_with(begin).hz = hz;
    }

    pub(super) fn vary(&mut self, bench: &mut Bench) {
        self.stop(bench);
        self.seed += 1;
        let (instrument, seed) = (bench.instrument().clone(), self.seed);
        self.start("Varying", move |progress| {
            Ok(Outcome::Varied(cymatic_fit::vary(
                &instrument,
                VARIATIONS,
                seed,
                progress,
            )?))
        });
    }

    fn start(&mut self, word: &'static str, work: impl FnOnce(Progress) -> Tried + Send + 'static) {
        self.job = Some((
            word,
            Job::start(|progress| work(progress).map_err(|it| it.to_string())),
        ));
    }

    /// Gives up any work, and takes back its drafts. Says whether there was any.
    pub(super) fn stop(&mut self, bench: &mut Bench) -> bool {
        let was_working = self.job.is_some() || self.moving.is_some();
        if self.is_in_step && self.revision == bench.revision {
            bench.travel(true);
        }
        self.forget(bench);
        was_working
    }

    fn forget(&mut self, bench: &Bench) {
        *self = Self {
            revision: bench.revision,
            seed: self.seed,
            ..Self::default()
        };
    }

    /// Takes in what has been worked out. `is_held` is whether a button is down, as through a drag.
    pub(super) fn poll(&mut self, bench: &mut Bench, is_held: bool) {
        if self.revision != bench.revision {
            if self.job.is_some() {
                bench
                    .notices
                    .tell("The instrument has changed, so the work on it has stopped.");
            }
            self.forget(bench);
        }
        if let Some((_, job)) = self.job.take_if(|(_, job)| job.is_finished()) {
            match job.finish() {
                Ok(Outcome::Changed(instrument, remarks)) => {
                    self.show(bench, *instrument);
                    (self.remarks, self.strikes) = (remarks, self.strikes || self.moving.is_none());
                }
                Ok(Outcome::Varied(variations)) if variations.is_empty() => {
                    self.remarks = vec!["No change that was tried could be heard.".into()];
                }
                Ok(Outcome::Varied(variations)) => self.variations = variations,
                // A mode may be dragged out of reach and back.
                Err(cause) if self.moving.is_some() => self.remarks = vec![cause],
                Err(cause) => {
                    self.stop(bench);
                    bench.notices.error(cause);
                }
            }
        } else if let Some(draft) = self.job.as_ref().and_then(|(_, job)| job.take_draft()) {
            self.show(bench, draft);
        }
        self.moving
            .take_if(|it| self.job.is_none() && !is_held && it.hz == it.begun);
        if let Some(moving) = self
            .moving
            .as_mut()
            .filter(|it| self.job.is_none() && it.hz != it.begun)
        {
            moving.begun = moving.hz;
            let (start, modes, index, hz) = (
                moving.start.clone(),
                moving.modes.clone(),
                moving.index,
                moving.hz,
            );
            self.start("Painting", move |progress| {
                Ok(cymatic_fit::move_mode(&start, &modes, index, hz, progress)?.into())
            });
        }
        if self.job.is_none() && self.moving.is_none() {
            self.is_in_step = false;
        }
        if !bench.live.is_building() && std::mem::take(&mut self.strikes) {
            bench.send(Event::Trigger {
                exciter: None,
                strength: 1.0,
            });
        }
    }

    /// Puts a draft or a result on the bench, and has it struck if all is quiet.
    fn show(&mut self, bench: &mut Bench, instrument: Instrument) {
        if instrument != *bench.instrument() && !std::mem::replace(&mut self.is_in_step, true) {
            bench.end_gesture();
        }
        let sizes =
            |it: &Instrument| Vec::from_iter(it.bodies.iter().map(|body| body.size_at(it.rate)));
        bench.is_unframed |=
            self.moving.is_none() && sizes(&instrument) != sizes(bench.instrument());
        bench.set(instrument);
        self.revision = bench.revision;
        self.strikes |= bench.live.status().silent;
    }
}
