//! Where the luthiery's instrument is heard: on a sound device of its own, or inside a host.

use std::sync::{Arc, MutexGuard};

use cymatic_audio::{Meter, Tape};
use cymatic_lattice::{Event, Id, Monitor, Report, Score};
use cymatic_live::{Live, Notice, Session};

use super::host::Host;

pub(super) enum Venue {
    Device(Box<Live>),
    Host(Box<dyn Host>),
}

impl Venue {
    /// There is none inside a host, and so no input, volume or recorder either.
    pub(super) fn device(&self) -> Option<&Live> {
        match self {
            Self::Device(live) => Some(live),
            Self::Host(_) => None,
        }
    }

    pub(super) fn host(&mut self) -> Option<&mut dyn Host> {
        match self {
            Self::Device(_) => None,
            Self::Host(host) => Some(&mut **host),
        }
    }

    /// Where a host's knob has a parameter.
    pub(super) fn automated(&self, parameter: Id) -> Option<f64> {
        match self {
            Self::Device(_) => None,
            Self::Host(host) => host.value(parameter),
        }
    }

    pub(super) fn session(&self) -> &Session {
        match self {
            Self::Device(live) => live.session(),
            Self::Host(host) => host.session(),
        }
    }

    pub(super) fn session_mut(&mut self) -> &mut Session {
        match self {
            Self::Device(live) => live.session_mut(),
            Self::Host(host) => host.session_mut(),
        }
    }

    pub(super) fn meter(&self) -> &Meter {
        match self {
            Self::Device(live) => live.stream().meter(),
            Self::Host(host) => host.meter(),
        }
    }

    /// The controls of the input file.
    pub(super) fn tape(&self) -> Option<Tape> {
        self.device()?.stream().tape()
    }

    pub(super) fn is_silent(&self) -> bool {
        self.monitor().status().silent
    }

    pub(super) fn send(&self, event: Event) {
        match self {
            Self::Device(live) => _ = live.send(event),
            Self::Host(host) => host.send(event),
        }
    }

    pub(super) fn notices(&self) -> Vec<Notice> {
        match self {
            Self::Device(live) => live.notices(),
            Self::Host(host) => host.session().notices(),
        }
    }

    pub(super) fn play(&self, score: Score) {
        self.session().play(score);
    }

    pub(super) fn monitor(&self) -> MutexGuard<'_, Monitor> {
        self.session().monitor()
    }

    pub(super) fn report(&self) -> Arc<Report> {
        self.session().report()
    }

    pub(super) fn is_building(&self) -> bool {
        self.session().is_building()
    }
}
