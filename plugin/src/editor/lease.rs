//! An instance's work, as the luthiery has it during one frame.

use std::sync::atomic::Ordering::Relaxed;

use cymatic_audio::Meter;
use cymatic_haptics::Controllers;
use cymatic_lattice::midi::Tuning;
use cymatic_lattice::{Event, Id};
use cymatic_live::{Document, Session};
use cymatic_ui::headless::{Desk, Host};

use crate::instance::knob::{self, SLOTS};
use crate::instance::{Knob, Loan, Work};

/// The gain that is shown for silence, in dB.
const QUIETEST: f64 = -120.0;

pub(super) struct Lease {
    /// Empty between frames, so that the host can save.
    pub(super) loan: Option<Loan<Work>>,
    has_told_of_failure: bool,
}

impl Lease {
    pub(super) fn new(loan: Loan<Work>) -> Self {
        Self {
            loan: Some(loan),
            has_told_of_failure: false,
        }
    }

    fn work(&self) -> &Work {
        self.loan.as_ref().expect("a frame is under way")
    }

    fn work_mut(&mut self) -> &mut Work {
        self.loan.as_mut().expect("a frame is under way")
    }
}

impl Host for Lease {
    fn session(&self) -> &Session {
        &self.work().session
    }

    fn session_mut(&mut self) -> &mut Session {
        &mut self.work_mut().session
    }

    fn open(&mut self, document: Document) {
        self.work_mut().open(document);
    }

    fn meter(&self) -> &Meter {
        &self.work().shared.meter
    }

    fn controllers(&self) -> Controllers {
        let controllers = self.work().controllers().cloned();
        controllers.expect("an instance with an editor has some")
    }

    fn send(&self, event: Event) {
        let knobs = &self.work().shared.knobs;
        if let Event::Set { parameter, value } = event
            && let Some((knob, binding)) = knobs.bound_to(parameter)
        {
            knobs.turn(knob, binding.share(value));
        }
        self.session().send(event);
    }

    fn value(&self, parameter: Id) -> Option<f64> {
        let knobs = &self.work().shared.knobs;
        let (knob, binding) = knobs.bound_to(parameter)?;
        Some(binding.value(knobs.share(knob))).filter(|value| *value != binding.written)
    }

    fn take_moved_control(&mut self) -> Option<String> {
        let number = self.work().shared.moved_controller.swap(u8::MAX, Relaxed);
        (number < 128).then(|| format!("midi.cc{number}"))
    }

    fn desk(&self) -> Desk {
        let (work, shared) = (self.work(), &self.work().shared);
        let knobs = &shared.knobs;
        let slot = |index| work.assigned(Knob::Slot(index)).unwrap_or_default().into();
        Desk {
            gain: knob::decibels(knobs.share(Knob::Gain)).max(QUIETEST),
            mix: shared.kind.is_effect.then(|| knobs.share(Knob::Mix)),
            is_bypassed: knobs.is_on(Knob::Bypass),
            has_mpe: knobs.is_on(Knob::Mpe),
            has_joysticks: knobs.is_on(Knob::Joysticks),
            slots: (0..SLOTS).map(slot).collect(),
        }
    }

    fn change_desk(&mut self, before: &Desk, after: &Desk) {
        let shares = |desk: &Desk| {
            [
                (Knob::Gain, knob::share_at_decibels(desk.gain)),
                (Knob::Mix, desk.mix.unwrap_or(1.0)),
                (Knob::Bypass, desk.is_bypassed.into()),
                (Knob::Mpe, desk.has_mpe.into()),
                (Knob::Joysticks, desk.has_joysticks.into()),
            ]
        };
        let work = self.work_mut();
        for (was, (knob, share)) in shares(before).into_iter().zip(shares(after)) {
            if was.1 != share {
                work.shared.knobs.turn(knob, share);
            }
        }
        for (index, (was, address)) in before.slots.iter().zip(&after.slots).enumerate() {
            if was != address {
                work.assign(Knob::Slot(index), address);
            }
        }
    }

    fn tuning(&self) -> Option<(String, Tuning)> {
        self.work().tuning.clone()
    }

    fn retune(&mut self, tuning: Option<(String, Tuning)>) {
        self.work_mut().retune(tuning);
    }

    fn take_faults(&mut self) -> Vec<String> {
        let mut faults = std::mem::take(&mut self.work_mut().faults);
        let has_failed = self.work().shared.has_failed.load(Relaxed);
        if !std::mem::replace(&mut self.has_told_of_failure, has_failed) && has_failed {
            let fault = "A fault in Cymatic has stopped its sound. Your work is safe: save the \
                         project, and then deactivate the plug-in and activate it again.";
            faults.push(fault.into());
        }
        faults
    }

    fn unread(&self) -> Option<String> {
        self.work().unread().map(Into::into)
    }

    fn give_up_unread(&mut self) {
        let work = self.work_mut();
        if let Err(error) = work.give_up_unread() {
            work.faults.push(error.to_string());
        }
    }
}
