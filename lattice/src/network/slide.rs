//! Moves a tool across a body that it is pressing on.
//!
//! A load that went from cell to cell in steps would pluck each. So every cell's share of it passes
//! through four lags, at every step, as a finger rolls from one place to the next.

use super::probe::{Probe, mobility};
use super::state::BodyState;
use crate::exciters::unheard_lag;
use crate::kernel::Weighted;
use crate::plan::BodyPlan;

/// The most cells that it can be leaving. With more, it waits until some are left.
const TRAIL: usize = 96;
/// A share has arrived when it is this near.
const ARRIVED: f64 = 1e-6;

#[derive(Clone, Copy)]
struct Share {
    touch: Weighted,
    mobility: f64,
    wanted: f64,
    lags: [f64; 4],
}

impl Share {
    fn has_arrived(&self) -> bool {
        (self.lags.iter()).all(|lag| (lag - self.wanted).abs() < ARRIVED)
    }
}

pub(super) struct Slide {
    shares: Vec<Share>,
    pace: f64,
    pub(super) is_moving: bool,
}

impl Slide {
    pub(super) fn new(probe: &mut Probe) -> Self {
        probe.touches.reserve_exact(probe.room() + TRAIL);
        Self {
            shares: Vec::with_capacity(probe.room()),
            pace: 0.0,
            is_moving: false,
        }
    }

    /// Makes the next place that it is given its own at once.
    pub(super) fn forget(&mut self) {
        self.shares.clear();
    }

    /// Carries on from a slide over the same cells.
    pub(super) fn adopt(&mut self, old: &Self) {
        self.forget();
        let room = self.shares.capacity();
        self.shares.extend(old.shares.iter().take(room));
    }

    /// Heads for where a probe has just been settled, and takes the probe back to where it has got.
    pub(super) fn head_for(
        &mut self,
        probe: &mut Probe,
        body: &BodyPlan,
        state: &BodyState,
        dt: f64,
    ) {
        let starts_there = f64::from(self.shares.is_empty());
        (self.shares).retain(|share| share.wanted > 0.0 || !share.has_arrived());
        if self.shares.len() + probe.touches.len() <= self.shares.capacity() {
            self.shares.iter_mut().for_each(|share| share.wanted = 0.0);
            for &touch in &probe.touches {
                let wanted = f64::from(touch.share);
                match self
                    .shares
                    .iter_mut()
                    .find(|it| it.touch.cell == touch.cell)
                {
                    Some(share) => share.wanted += wanted,
                    None => self.shares.push(Share {
                        touch,
                        mobility: 0.0,
                        wanted,
                        lags: [wanted * starts_there; _],
                    }),
                }
            }
        }
        for share in &mut self.shares {
            share.mobility = mobility(body, &state.material, share.touch.cell, dt);
        }
        self.pace = dt / unheard_lag(state.pitch);
        self.is_moving = !self.shares.iter().all(Share::has_arrived);
        if self.is_moving {
            self.lay(probe);
        }
    }

    /// Takes a step, and returns the probe's compliance.
    pub(super) fn advance(&mut self, probe: &mut Probe) -> f64 {
        for share in &mut self.shares {
            let mut input = share.wanted;
            for lag in &mut share.lags {
                *lag += (input - *lag) * self.pace;
                input = *lag;
            }
        }
        self.lay(probe);
        let give = |touch: &Weighted| f64::from(touch.share) * f64::from(touch.give);
        probe.touches.iter().map(give).sum()
    }

    fn lay(&self, probe: &mut Probe) {
        probe.unsettle();
        probe.touches.clear();
        probe.touches.extend(self.shares.iter().map(|it| Weighted {
            share: it.lags[3] as f32,
            give: (it.lags[3] * it.mobility) as f32,
            ..it.touch
        }));
    }
}
