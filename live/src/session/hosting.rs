//! The ways in which a session is heard.

use std::path::Path;

use cymatic_audio::{Length, RATES, RenderOptions, Summary};
use cymatic_lattice::{Instrument, limits};

use super::{Output, Session, output};
use crate::{Error, Player, lock};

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
    /// instrument's own rate, so a host's rate changes neither pitch nor level.
    pub fn output(&mut self, rate: u32, inputs: usize, outputs: usize) -> Result<Output, Error> {
        let (most, [lowest, highest]) = (limits::CHANNELS, [RATES.start(), RATES.end()]);
        if !RATES.contains(&rate) || !(1..=most).contains(&outputs) || inputs > most {
            return Err(Error::Audio(cymatic_audio::Error::Option(format!(
                "{rate} Hz with {inputs} inputs and {outputs} outputs cannot be played; the rate must be \
                 from {lowest} to {highest}, with 1 to {most} outputs and at most as many inputs"
            ))));
        }
        self.set_source_channels(Some(inputs));
        let (mut supply, output) = output::connect(rate, inputs, outputs);
        supply.take(self.player()?, true);
        self.set_host(supply);
        Ok(output)
    }

    /// Lets go of any host.
    fn take_unheard(&mut self) -> Option<Player> {
        match std::mem::replace(&mut *lock(&self.shared.outlet), Outlet::Unheard(None)) {
            Outlet::Unheard(player) => player.map(|player| *player),
            Outlet::Host(_) => None,
        }
    }

    /// Leaves it unheard, until another host takes its [`player`](Self::player).
    #[cfg(feature = "devices")]
    pub(crate) fn leave_host(&mut self) {
        self.take_unheard();
    }

    /// For a host that has just been given the [`player`](Self::player).
    pub(crate) fn set_host(&mut self, host: impl Host + 'static) {
        *lock(&self.shared.outlet) = Outlet::Host(Box::new(host));
    }
}
