//! Takes the force of a lifted tool away too slowly for the body to ring.

use crate::exciters::Setting;

/// Each of its four lags takes this many of the body's periods, and at least this many seconds.
const PERIODS: f64 = 1.5;
const SHORTEST: f64 = 0.015;
/// Newtons that count as none.
const NONE: f64 = 1e-9;

/// The seconds in each of four lags that a body does not hear.
pub(crate) fn unheard_lag(pitch: f64) -> f64 {
    (PERIODS / pitch.max(20.0)).max(SHORTEST)
}

#[derive(Clone, Default)]
pub(super) struct Release {
    lags: [f64; 4],
    pace: f64,
}

impl Release {
    pub(super) fn update(&mut self, setting: &Setting) {
        self.pace = setting.dt / unheard_lag(setting.pitch);
        if self.lags.iter().all(|lag| lag.abs() < NONE) {
            self.lags = [0.0; _];
        }
    }

    /// Takes over so many newtons.
    pub(super) fn take(&mut self, force: f64) {
        self.lags.iter_mut().for_each(|lag| *lag += force);
    }

    #[inline(always)]
    pub(super) fn force(&self) -> f64 {
        self.lags[3]
    }

    #[inline(always)]
    pub(super) fn advance(&mut self) {
        let mut input = 0.0;
        for lag in &mut self.lags {
            *lag += (input - *lag) * self.pace;
            input = *lag;
        }
    }
}
