//! The ways in which a session is heard.

use std::path::Path;

use cymatic_audio::{Format, Length, RenderOptions, Summary};
use cymatic_lattice::{Engine, Instrument, limits};

use super::{Output, Session, output};
use crate::{Error, Notice, Player, lock};

/// The rates of a host, which may be beyond those of files and devices.
const RATES: std::ops::RangeInclusive<u32> = 1000..=768_000;

/// Where a session's engines are heard. The updater's thread calls it.
pub(crate) trait Host: Send {
    /// Plays an engine in place of the last. After a reset, nothing is to be heard of the old one.
    fn take(&mut self, player: Player, is_reset: bool);

    /// Whether an engine that is replaced is first played out, even if it had not begun.
    fn fades(&self) -> bool {
        false
    }

    /// Hears of each instrument that has been built, which `is_new` unless it is an edit.
    fn follow(&mut self, _instrument: &Instrument, _is_new: bool) {}
}

pub(super) enum Outlet {
    Host(Box<dyn Host>),
    /// With an engine at time 0, unless that has been handed out.
    Unheard(Option<Box<Player>>),
}

impl Session {
    /// Renders from time 0 to a sound file, through the limiter, with what has been sent or played
    /// since the last block.
    pub fn render_to_file(
        &mut self,
        path: impl AsRef<Path>,
        seconds: f64,
    ) -> Result<Summary, Error> {
        let options = RenderOptions::new(Length::Seconds(seconds));
        let rendered =
            cymatic_audio::render_to_file(self.player()?, options, path.as_ref(), |_| true);
        Ok(rendered?)
    }

    /// The document as it is now, from time 0, for [`cymatic_audio::render`] and its options.
    ///
    /// It takes the place of any other host. Events reach it, but later edits may not.
    pub fn player(&mut self) -> Result<Player, Error> {
        self.wait()?;
        if let Some(player) = self.take_unheard() {
            return Ok(player);
        }
        self.renew_engine(None)?;
        Ok(self.take_unheard().expect("an engine has just been built"))
    }

    /// The sound from time 0, for an audio callback with this rate and these channels.
    ///
    /// It takes the place of any other host, and follows every edit. The lattice keeps the
    /// instrument's own rate, so a host's rate changes neither pitch nor level. An instrument that
    /// cannot be built gives a [`Notice::Refused`], and silence until it is mended.
    pub fn output(&mut self, rate: u32, inputs: usize, outputs: usize) -> Result<Output, Error> {
        self.connect(rate, inputs, outputs, false)
    }

    /// The same, but late by its latency from the start, as a plug-in must be. What is sent to it is
    /// then heard exactly that much later, like its input.
    pub fn output_in_step(
        &mut self,
        rate: u32,
        inputs: usize,
        outputs: usize,
    ) -> Result<Output, Error> {
        self.connect(rate, inputs, outputs, true)
    }

    fn connect(
        &mut self,
        rate: u32,
        inputs: usize,
        outputs: usize,
        keeps_step: bool,
    ) -> Result<Output, Error> {
        let (most, [lowest, highest]) = (limits::CHANNELS, [RATES.start(), RATES.end()]);
        if !RATES.contains(&rate) || !(1..=most).contains(&outputs) || inputs > most {
            return Err(Error::Audio(cymatic_audio::Error::Option(format!(
                "{rate} Hz with {inputs} inputs and {outputs} outputs cannot be played; the rate must be \
                 from {lowest} to {highest}, with 1 to {most} outputs and at most as many inputs"
            ))));
        }
        self.set_source_channels(Some(inputs));
        let (mut supply, output) = output::connect(rate, inputs, outputs, keeps_step);
        let first = self.player().map(|player| supply.take(player, true));
        self.set_host(supply);
        // The engine that there is belongs to no host, so the next that can be built must be new.
        if first.is_err()
            && let Err(error) = self.renew_engine(None)
        {
            lock(&self.shared.watcher).tell(Notice::Refused(error));
        }
        Ok(output)
    }

    /// Lets go of its [`Output`] or other host, so that no engine is built for one that is gone.
    pub fn close_output(&mut self) {
        let mut outlet = lock(&self.shared.outlet);
        if matches!(*outlet, Outlet::Host(_)) {
            *outlet = Outlet::Unheard(None);
        }
    }

    /// The [latency](Output::latency) that an output at this rate has for the document's instrument.
    pub fn latency_at(&self, rate: u32) -> usize {
        let own = Format {
            rate: self.instrument().rate,
            inputs: 0,
            outputs: 1,
            latency: Engine::LATENCY,
        };
        own.latency_at(rate.clamp(*RATES.start(), *RATES.end()))
    }

    /// Lets go of any host.
    fn take_unheard(&mut self) -> Option<Player> {
        match std::mem::replace(&mut *lock(&self.shared.outlet), Outlet::Unheard(None)) {
            Outlet::Unheard(player) => player.map(|player| *player),
            Outlet::Host(_) => None,
        }
    }

    /// For a host that has just been given the [`player`](Self::player).
    pub(crate) fn set_host(&mut self, host: impl Host + 'static) {
        *lock(&self.shared.outlet) = Outlet::Host(Box::new(host));
    }
}
