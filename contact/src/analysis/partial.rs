//! A damped sinusoid with its phase: 2 Re(weight × exp(pole × n)) at sample n.

use std::f64::consts::TAU;

use realfft::num_complex::Complex64;

use crate::Mode;

#[derive(Clone, Copy)]
pub(super) struct Partial {
    /// Minus the damping, and the angle, each for one sample.
    pub(super) pole: Complex64,
    pub(super) weight: Complex64,
}

impl Partial {
    pub(super) fn struck(mode: &Mode, rate: f64) -> Self {
        Self {
            pole: Complex64::new(-f64::from(mode.damping), TAU * f64::from(mode.frequency)) / rate,
            weight: Complex64::new(0.0, -0.5 * f64::from(mode.amplitude)),
        }
    }

    pub(super) fn mode(&self, rate: f64) -> Mode {
        Mode {
            frequency: (self.pole.im * rate / TAU) as f32,
            damping: (-self.pole.re * rate) as f32,
            amplitude: 2.0 * self.weight.norm() as f32,
        }
    }

    pub(super) fn subtract_from(&self, signal: &mut [f64]) {
        let (turn, mut phasor) = (self.pole.exp(), 2.0 * self.weight);
        // After 25 time constants it is 217 dB down.
        for sample in signal.iter_mut().take((25.0 / self.pole.re.abs()) as usize) {
            *sample -= phasor.re;
            phasor *= turn;
        }
    }

    /// The sum, over `length` samples, of this one's envelope and phase times the other's conjugate.
    fn overlap(&self, other: &Self, length: usize) -> Complex64 {
        let pole = self.pole + other.pole.conj();
        ((pole * length as f64).exp() - 1.0) / pole
    }

    /// The energy that two have in common: negative if they cancel.
    pub(super) fn shared_energy(&self, other: &Self, length: usize) -> f64 {
        2.0 * (self.weight * other.weight.conj() * self.overlap(other, length)).re
    }

    pub(super) fn energy(&self, length: usize) -> f64 {
        self.shared_energy(self, length)
    }

    /// From 0 for unrelated poles to 1 for the same pole.
    pub(super) fn likeness(&self, other: &Self, length: usize) -> f64 {
        self.overlap(other, length).norm_sqr()
            / (self.overlap(self, length).re * other.overlap(other, length).re)
    }
}
