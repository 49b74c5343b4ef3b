//! A body, and its place in the mix.

use super::limiter::{CEILING, Limiter};
use super::{ResonatorId, SurfaceId};
use crate::block::{Aligned, Block, SILENCE, add_ramped, glide};
use crate::error::tame;

/// The gain below which a body is limited as if it had this one.
const FAINTEST: f32 = 1e-4;

/// Something that can be hit. Bodies may share a surface or a resonator.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Body {
    /// How it feels.
    pub surface: SurfaceId,
    /// How it rings, if it does. A shared one is heard from the body that last drove it.
    pub resonator: Option<ResonatorId>,
    /// kg; infinite for a body that never moves.
    pub mass: f32,
}

impl Body {
    /// A body from its parts.
    pub fn new(surface: SurfaceId, resonator: Option<ResonatorId>, mass: f32) -> Self {
        Self {
            surface,
            resonator,
            mass,
        }
    }
}

pub(super) struct BodySlot {
    /// Its sound in this block, if `sounding`.
    output: Aligned<[Block; 1]>,
    pub(super) body: Body,
    pub(super) enabled: bool,
    /// A multiple of the pitch of what its surface sounds directly.
    pub(super) pitch: f32,
    /// What the caller multiplies its output by.
    pub(super) onward_gain: f32,
    sounding: bool,
    limiter: Limiter,
    own_limiter: Limiter,
    /// Left and right gains: where they are going, and where they are.
    placement: [f32; 2],
    gains: [f32; 2],
}

impl BodySlot {
    pub(super) fn new(body: Body) -> Self {
        let centre = [std::f32::consts::FRAC_1_SQRT_2; 2];
        Self {
            body,
            enabled: true,
            pitch: 1.0,
            onward_gain: 1.0,
            output: Aligned([SILENCE]),
            sounding: false,
            limiter: Limiter::default(),
            own_limiter: Limiter::default(),
            placement: centre,
            gains: centre,
        }
    }

    /// Pans with constant power. Beyond a metre, the level falls as 1 / distance.
    pub(super) fn place(&mut self, position: [f32; 3]) {
        let [right, up, back] = position.map(|metres| tame(metres, -1e6, 1e6));
        let distance = (right * right + up * up + back * back).sqrt();
        // Sides meet smoothly for a body that passes through the listener.
        let pan = right / distance.max(0.1);
        self.placement =
            [1.0 - pan, 1.0 + pan].map(|side| (0.5 * side).max(0.0).sqrt() / distance.max(1.0));
        if !self.sounding {
            self.gains = self.placement;
        }
    }

    /// How much of it is heard.
    pub(super) fn nearness(&self) -> f32 {
        self.onward_gain * self.placement[0].hypot(self.placement[1])
    }

    pub(super) fn start_block(&mut self) {
        if std::mem::take(&mut self.sounding) {
            *self.output = [SILENCE];
        } else {
            (self.limiter, self.own_limiter) = Default::default();
        }
    }

    /// Its block, to add to.
    pub(super) fn output(&mut self) -> &mut Block {
        self.sounding = true;
        &mut self.output[0]
    }

    pub(super) fn sound(&self) -> Option<&Block> {
        self.sounding.then_some(&self.output[0])
    }

    /// Limits its block to what will be full scale where it is heard, and adds it to the mix.
    pub(super) fn finish_block(&mut self, mix: &mut [Block; 2], smoothing: f32, rate: f32) {
        if !self.sounding {
            self.gains = self.placement;
            return;
        }
        let ceiling = CEILING / self.nearness().max(FAINTEST);
        self.limiter.process(&mut *self.output, ceiling, rate);
        for ((mix, gain), target) in mix.iter_mut().zip(&mut self.gains).zip(self.placement) {
            let from = std::mem::replace(gain, glide(*gain, target, smoothing));
            add_ramped(mix, &self.output[0], [from, *gain]);
        }
        // The caller hears it before distance.
        let own = CEILING / self.onward_gain.max(FAINTEST);
        if own < ceiling {
            self.own_limiter.process(&mut *self.output, own, rate);
        }
    }
}
