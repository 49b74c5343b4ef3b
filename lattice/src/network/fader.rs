//! How loud one note is on one bus, and where.
//!
//! A bus has a middle and a side. The left hears their difference and the right their sum, so a
//! note in the centre has no side and costs no more. Nor does one at the pan to which the buses lean.

use std::f64::consts::FRAC_PI_4;

use crate::Control;
use crate::controls::{Controls, Knob, Values};
use crate::event::Console;
use crate::tick::{Bus, Line, Memo, approach};

/// What networks add to.
pub(crate) struct Buses {
    pub(crate) middle: Vec<Bus>,
    pub(crate) side: Vec<Bus>,
    /// The pan of a note that has no side on them. It changes only in silence.
    pub(crate) lean: f64,
    /// Whether any note has ever had a side.
    pub(crate) is_panned: bool,
}

impl Buses {
    pub(crate) fn new(count: usize) -> Self {
        Self {
            middle: vec![[0.0; _]; count],
            side: vec![[0.0; _]; count],
            lean: 0.0,
            is_panned: false,
        }
    }

    /// The share of the middle that belongs to the side as well.
    pub(crate) fn slant(lean: f64) -> f64 {
        (lean * FRAC_PI_4).tan()
    }

    pub(crate) fn clear(&mut self, frames: usize) {
        let sides = self.side.iter_mut().filter(|_| self.is_panned);
        self.middle
            .iter_mut()
            .chain(sides)
            .for_each(|bus| bus[..frames].fill(0.0));
    }
}

#[derive(Clone, Default)]
pub(super) struct Fader {
    /// A mic's gain and pan, or a join's tension. A note's own share of each counts here.
    knobs: [Option<Knob>; 3],
    /// The channel's volume and pan, smoothed.
    channel: [f64; 2],
    amplitude: Memo<f64, f64>,
    shares: Memo<(f64, f64), (f64, f64)>,
    middle: Line,
    side: Line,
}

impl Fader {
    pub(super) fn new(name: &str, controls: &Controls) -> Self {
        Self {
            knobs: ["gain", "pan", "tension"].map(|key| controls.knob_if_any(name, key)),
            ..Self::default()
        }
    }

    /// Follows the channel by `pace`, or jumps to it with none.
    pub(super) fn update(
        &mut self,
        mut gain: f64,
        values: &Values,
        (console, lean): (&Console, f64),
        pace: Option<f64>,
    ) {
        for (now, control) in self.channel.iter_mut().zip([Control::Volume, Control::Pan]) {
            approach(now, console[control].into(), pace.unwrap_or(1.0));
        }
        let [decibels, pan, tension] = self
            .knobs
            .map(|knob| knob.map_or(0.0, |knob| values.offset(knob)));
        gain *= self
            .amplitude
            .get(decibels, |decibels| 10.0_f64.powf(decibels / 20.0));
        if let Some(now) = self.knobs[2]
            .map(|knob| values[knob])
            .filter(|_| tension != 0.0)
        {
            gain *= (now / (now - tension)).min(1e6);
        }
        let pan = (self.channel[1] + pan).clamp(-1.0, 1.0);
        let (side, middle) = self.shares.get((pan, lean), |(pan, lean)| {
            let (side, middle) = (pan * FRAC_PI_4).sin_cos();
            (
                if pan == lean {
                    0.0
                } else {
                    side - Buses::slant(lean) * middle
                },
                middle,
            )
        });
        self.middle
            .head_for(gain * self.channel[0] * middle, pace.is_none());
        self.side
            .head_for(gain * self.channel[0] * side, pace.is_none());
    }

    /// Adds a signal that begins at this frame of the tick to a bus.
    pub(super) fn send(&self, signal: &[f32], phase: usize, bus: usize, buses: &mut Buses) {
        self.middle.add_to(&mut buses.middle[bus], signal, phase);
        if !self.side.is_zero() {
            self.side.add_to(&mut buses.side[bus], signal, phase);
            buses.is_panned = true;
        }
    }
}
