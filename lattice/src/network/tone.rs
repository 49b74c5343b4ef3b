//! What a mic makes of the motion that it reads.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use crate::controls::{Controls, Knob, Values};
use crate::filter::Filter;

/// m/s.
const SPEED_OF_SOUND: f64 = 343.0;

#[derive(Clone, Default)]
pub(super) struct Tone {
    /// A magnet's gap, a radiator's width, the low cut and the high cut.
    knobs: [Option<Knob>; 4],
    /// Their values, with 0 for none.
    values: [f64; 4],
    rate: f64,
    /// The share of the way that the radiator's filter moves in a frame.
    radiating: f64,
    state: State,
}

#[derive(Clone, Copy, Default)]
struct State {
    /// At the magnet, less its value at rest.
    flux: f64,
    /// The velocity that only moves air around the body.
    sloshing: f64,
    cuts: [Filter; 2],
}

impl Tone {
    pub(super) fn new(mic: &str, controls: &Controls) -> Self {
        Self {
            knobs: ["gap", "width", "low_cut", "high_cut"]
                .map(|key| controls.knob_if_any(mic, key)),
            ..Self::default()
        }
    }

    pub(super) fn update(&mut self, values: &Values, rate: f64) {
        let values = self.knobs.map(|knob| knob.map_or(0.0, |knob| values[knob]));
        if std::mem::replace(&mut self.values, values) == values && self.rate == rate {
            return;
        }
        // A body radiates well only once the waves are shorter than the way round it.
        let turn = (SPEED_OF_SOUND / (values[1] * rate)).min(0.49 * PI).tan();
        (self.rate, self.radiating) = (rate, turn / (1.0 + turn));
        for (filter, hz) in self.state.cuts.iter_mut().zip(&values[2..]) {
            filter.tune(hz / rate, FRAC_1_SQRT_2);
        }
    }

    pub(super) fn clear(&mut self) {
        (self.state.flux, self.state.sloshing) = (0.0, 0.0);
        self.state.cuts.iter_mut().for_each(Filter::clear);
    }

    pub(super) fn adopt(&mut self, old: &Self) {
        self.state = old.state;
    }

    pub(super) fn colour(&mut self, signal: &mut [f32]) {
        let [gap, width, low_cut, high_cut] = self.values;
        if self.values == [0.0; 4] {
            return;
        }
        let State {
            flux,
            sloshing,
            cuts: [low, high],
        } = &mut self.state;
        for sample in signal {
            let mut x = f64::from(*sample);
            if gap > 0.0 {
                // The pole lies half a gap to one side, and the coil hears the change in flux.
                let now = 1.0 / (1.0 + (x / gap - 0.5).powi(2)) - 0.8;
                x = (now - std::mem::replace(flux, now)) * gap * self.rate;
            }
            if width > 0.0 {
                let pace = 2.0 * self.radiating;
                (x, *sloshing) = (
                    (x - *sloshing) * (1.0 - self.radiating),
                    *sloshing * (1.0 - pace) + x * pace,
                );
            }
            if low_cut > 0.0 {
                x = low.split(x).high;
            }
            if high_cut > 0.0 {
                x = high.split(x).low;
            }
            *sample = x as f32;
        }
    }
}
