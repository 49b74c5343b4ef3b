//! What an instance has open. It outlives the editor, and every activation.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};

use cymatic_haptics::Controllers;
use cymatic_lattice::midi::Tuning;
use cymatic_lattice::{Event, Instrument, Score};
use cymatic_live::{Document, Session, SessionOptions};
use triple_buffer::TripleBuffer;

use super::assignments::{Assignment, Assignments};
use super::{Knob, Shared};
use crate::Failure;
use crate::audio::{Processor, Setup};
use crate::state::Sounds;

/// The bounds of the tail in seconds, and its length in the slowest body's decays.
const TAIL_SECONDS: [f64; 2] = [1.0, 600.0];
const TAIL_DECAYS: f64 = 2.0;

pub(crate) struct Work {
    /// They go first, so that force stops without waiting for an edit to be built.
    pub(super) controllers: Option<Controllers>,
    pub(super) has_joysticks: bool,
    pub(super) has_editor: bool,
    pub(crate) session: Session,
    pub(crate) shared: Arc<Shared>,
    pub(super) assignments: Assignments,
    /// With its scale's name, unless it is equal temperament.
    pub(crate) tuning: Option<(String, Tuning)>,
    pub(super) sounds: Sounds,
    /// A state that could not be read, and why. It is saved in place of the open one.
    pub(super) unread: Option<(Vec<u8>, String)>,
    /// Of the editor, in points.
    pub(crate) size: [u32; 2],
    /// Counts the states that have been loaded.
    pub(crate) loads: u64,
    /// For the editor to show.
    pub(crate) faults: Vec<String>,
    /// The instrument as the knobs last saw it.
    followed: Instrument,
    /// The host's rate, and the pair of it and the instrument's for which the latency was found.
    rate: u32,
    measured_at: [u32; 2],
    /// Whether the editor or a joystick may have sent the engine something since time 0.
    pub(super) may_be_touched: bool,
    /// To the audio thread, while there is one.
    setup: Option<triple_buffer::Input<Setup>>,
}

impl Work {
    pub(super) fn new(shared: Arc<Shared>) -> Result<Self, Failure> {
        let mut options = SessionOptions::default();
        (options.notes, options.threads) = (true, 1);
        // The user's own library comes first, and a fault there must not keep a project from opening.
        let first = Document::find(shared.kind.opens_on).map_err(Into::into);
        let (session, fault) = match first.and_then(|it| Session::new(it, options.clone())) {
            Ok(session) => (session, None),
            Err(fault) => (
                Session::new(Document::default(), options)?,
                Some(fault.to_string()),
            ),
        };
        let mut work = Self {
            controllers: None,
            has_joysticks: false,
            has_editor: false,
            session,
            shared,
            assignments: Assignments::default(),
            tuning: None,
            sounds: Sounds::default(),
            unread: None,
            size: [1280, 800],
            loads: 0,
            faults: Vec::from_iter(fault),
            followed: Instrument::default(),
            rate: 48_000,
            measured_at: [0; 2],
            may_be_touched: false,
            setup: None,
        };
        work.follow_instrument(true);
        work.measure();
        Ok(work)
    }

    pub(super) fn activate(&mut self, rate: u32) -> Result<Processor, Failure> {
        self.deactivate();
        // Otherwise the output begins at time 0 by itself, which spares a build.
        match self.may_be_touched {
            true => self.restart(),
            false => self.faults.extend(self.sounds.mend(&mut self.session)),
        }
        self.set_rate(rate);
        let inputs = if self.shared.kind.is_effect { 2 } else { 0 };
        let output = self.session.output_in_step(rate, inputs, 2)?;
        let (setup, setups) = TripleBuffer::default().split();
        self.setup = Some(setup);
        self.publish();
        // A host asks for the latency as it activates.
        self.shared.news.latency.take();
        self.shared.has_failed.store(false, Relaxed);
        Ok(Processor::new(self.shared.clone(), output, setups, rate))
    }

    /// Some hosts ask for the latency once they have named a rate, and not again when they activate.
    pub(crate) fn set_rate(&mut self, rate: u32) {
        self.rate = rate;
        self.measure();
    }

    pub(crate) fn deactivate(&mut self) {
        self.setup = None;
        self.session.close_output();
    }

    /// Goes back to time 0 while active, and waits until it has.
    pub(crate) fn rewind(&mut self) {
        if self.setup.is_some() {
            self.restart();
            self.shared.resets.fetch_add(1, SeqCst);
        }
    }

    fn restart(&mut self) {
        self.may_be_touched = self.controllers.is_some();
        self.faults.extend(self.sounds.mend(&mut self.session));
        // Its fault has been told, or will be.
        let _ = self.session.reset();
    }

    /// Opens another instrument. Slots stay with their addresses.
    pub(crate) fn open(&mut self, document: Document) {
        self.session.open(document, Score::default());
        self.assignments.forget_macros();
        self.follow_instrument(true);
        self.mark_edited();
    }

    /// Brings the knobs, the sounds and the host up to date with any edit.
    pub(crate) fn follow(&mut self) {
        if self.followed != *self.session.instrument() {
            self.follow_instrument(false);
            self.mark_edited();
        }
        if !self.session.is_building() {
            self.measure();
        }
    }

    pub(super) fn follow_instrument(&mut self, is_new: bool) {
        self.followed.clone_from(self.session.instrument());
        if is_new {
            self.sounds = Sounds::default();
        }
        self.faults
            .extend(self.sounds.keep(self.session.document()));
        self.bind(is_new);
        self.follow_with_controllers(is_new);
        self.publish();
    }

    /// A knob goes home when it is given another parameter, and follows an edit of its own as a move.
    fn bind(&mut self, is_new: bool) {
        let (knobs, bindings) = (&self.shared.knobs, self.assignments.bind(&self.followed));
        let before = knobs.bind(bindings.clone());
        for ((knob, before), now) in Knob::all().zip(before).zip(bindings) {
            let home = knob.home(now.as_ref());
            match (before, now) {
                (None, None) => {}
                (Some(before), Some(now)) if !is_new && before.address == now.address => {
                    if before.written != now.written {
                        knobs.turn(knob, home);
                    }
                }
                _ => {
                    knobs.put(knob, home, 0);
                    self.shared.news.knobs.raise();
                }
            }
        }
    }

    /// The address that a knob is meant for.
    pub(crate) fn assigned(&self, knob: Knob) -> Option<&str> {
        Some(&self.assignments.0[knob.index()].as_ref()?.address)
    }

    /// Gives a slot to a parameter, or frees it. The one that it had goes back to its written value.
    pub(crate) fn assign(&mut self, slot: Knob, address: &str) {
        if let Some(old) = self.shared.knobs.binding(slot) {
            let (parameter, value) = (old.parameter, old.written);
            self.session.send(Event::Set { parameter, value });
        }
        let parameter = self.session.instrument().parameter(address);
        self.assignments.0[slot.index()] = parameter.as_ref().map(Assignment::of);
        self.follow_instrument(false);
        // Some hosts read a value again only after a move.
        (self.shared.knobs).turn(slot, self.shared.knobs.share(slot));
        self.mark_edited();
    }

    pub(crate) fn retune(&mut self, tuning: Option<(String, Tuning)>) {
        self.tuning = tuning;
        self.publish();
        self.mark_edited();
    }

    pub(super) fn mark_edited(&self) {
        self.shared.news.edited.raise();
    }

    pub(super) fn publish(&mut self) {
        let Some(input) = &mut self.setup else {
            return;
        };
        let tuning = self.tuning.as_ref().map(|(_, tuning)| tuning.clone());
        let mut setup = Setup::new(
            &self.followed,
            &self.shared.knobs,
            tuning.unwrap_or_default(),
        );
        let joysticks = self.controllers.as_ref().filter(|_| self.has_joysticks);
        setup.tap = joysticks.map(Controllers::tap);
        input.write(setup);
    }

    /// Finds the latency and the tail. The tail is long enough for wherever the knobs may go.
    pub(super) fn measure(&mut self) {
        let (shared, rates) = (&self.shared, [self.rate, self.session.instrument().rate]);
        if std::mem::replace(&mut self.measured_at, rates) != rates {
            let latency = self.session.latency_at(self.rate) as u32;
            if shared.latency.swap(latency, Relaxed) != latency && self.setup.is_some() {
                shared.news.latency.raise();
            }
        }
        let report = self.session.report();
        let written = report.bodies.iter().filter_map(|body| body.decay);
        let targets = self.followed.macros.iter().flat_map(|part| &part.targets);
        let targets = targets.map(|it| (&it.parameter, [it.min, it.max]));
        let slots = self.assignments.0.iter().flatten();
        let reached = (targets.chain(slots.map(|it| (&it.address, it.range))))
            .filter(|(address, _)| address.ends_with(".decay"))
            .flat_map(|(_, range)| range);
        let seconds = TAIL_DECAYS * written.chain(reached).fold(0.0, f64::max);
        let seconds =
            seconds.clamp(TAIL_SECONDS[0], TAIL_SECONDS[1]) + self.session.longest_sound();
        (shared.tail_milliseconds).store((seconds * 1e3) as u64, Relaxed);
    }
}
