//! Where the luthiery's instrument is heard: on a sound device of its own, or inside a host.

use std::sync::Arc;

use cymatic_audio::{Meter, Tape};
use cymatic_lattice::{Event, Id, Monitor, Report, Score, Status};
use cymatic_live::{Error, Gig, Lineup, Live, Notice, Session};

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

    /// The setlist that is heard in the session's place. A host has none.
    pub(super) fn gig(&self) -> Option<&Gig> {
        self.device()?.gig()
    }

    pub(super) fn gig_mut(&mut self) -> Option<&mut Gig> {
        self.device_mut()?.gig_mut()
    }

    pub(super) fn start_setlist(&mut self, lineup: Lineup) {
        if let Some(live) = self.device_mut() {
            live.start_setlist(lineup);
        }
    }

    pub(super) fn end_setlist(&mut self) -> Result<(), Error> {
        self.device_mut().map_or(Ok(()), Live::end_setlist)
    }

    fn device_mut(&mut self) -> Option<&mut Live> {
        match self {
            Self::Device(live) => Some(live),
            Self::Host(_) => None,
        }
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
        match self.gig() {
            Some(gig) => gig.play(score),
            None => self.session().play(score),
        };
    }

    pub(super) fn status(&self) -> Status {
        (self.gig()).map_or_else(|| self.session().monitor().status(), Gig::status)
    }

    /// Where a live parameter stands.
    pub(super) fn value(&self, parameter: Id) -> Option<f64> {
        match self.gig() {
            Some(gig) => gig.value(parameter),
            None => self.session().monitor().value(parameter),
        }
    }

    /// Gives the metres by which each cell of a body is from rest, and says whether it is sounding.
    pub(super) fn displacement(&self, body: Id, metres: &mut Vec<f32>) -> bool {
        let mut look = |it: &mut Monitor| it.displacement(body, metres) && !it.status().silent;
        match self.gig() {
            Some(gig) => gig.with_lead(|_, monitor| look(monitor)) == Some(true),
            None => look(&mut self.session().monitor()),
        }
    }

    pub(super) fn report(&self) -> Arc<Report> {
        self.session().report()
    }

    pub(super) fn is_building(&self) -> bool {
        (self.gig()).map_or_else(|| self.session().is_building(), Gig::is_building)
    }
}
