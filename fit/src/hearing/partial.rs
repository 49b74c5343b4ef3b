//! One partial, measured by following it through a sound.

use std::f64::consts::{PI, TAU};

use realfft::num_complex::Complex64;

/// A partial is followed until it has fallen to this share of its power: 30 dB.
const FAINTEST: f64 = 1e-3;

/// amplitude × exp(-damping t) × sin(2π hz t).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Partial {
    pub(crate) hz: f64,
    /// 1/s.
    pub(crate) damping: f64,
    pub(crate) amplitude: f64,
}

impl Partial {
    /// Seconds of a window that parts it from the others, and still shows its decay.
    pub(crate) fn window(&self, all: &[Self]) -> f64 {
        let gap = |other: &Self| (other.hz - self.hz).abs();
        let others = || all.iter().filter(|other| gap(other) > 0.0);
        let nearest = others().map(gap).fold(self.hz / 2.0, f64::min);
        let least = (2.0 / nearest).max((1.0 / self.damping).clamp(0.01, 0.25));
        // The one that would leak in most is put on a zero of the window.
        let leak = |other: &&Self| other.amplitude / gap(other).powi(3);
        let worst = others()
            .max_by(|a, b| leak(a).total_cmp(&leak(b)))
            .map_or(nearest, gap);
        (least * worst - 1e-6).ceil() / worst
    }

    /// The partial near `hz`, from how its level and phase move under a sliding window of so many seconds.
    pub(crate) fn follow(sound: &[f32], rate: f64, hz: f64, window: f64) -> Option<Self> {
        let length = ((window * rate) as usize).min(sound.len() / 2).max(4);
        let (hop, turn) = (length / 4, -TAU * hz / rate);
        let weight = |at: usize| (PI * (at as f64 + 0.5) / length as f64).sin().powi(2);
        let kernel = Vec::from_iter(
            (0..length).map(|at| Complex64::from_polar(weight(at), turn * at as f64)),
        );
        let undo = Complex64::cis(turn * hop as f64);
        let (mut frames, mut loudest) = (Vec::<Complex64>::new(), 0.0_f64);
        for samples in sound.windows(length).step_by(hop) {
            let terms = kernel.iter().zip(samples).map(|(k, &x)| k * f64::from(x));
            let frame: Complex64 = terms.sum();
            loudest = loudest.max(frame.norm_sqr());
            // Once it has faded, what is left may be a neighbour, which turns at another rate.
            let strays = |last: &Complex64| {
                (frame * last.conj() * undo).re < 0.0 && frame.norm_sqr() < 0.03 * loudest
            };
            if frames.len() >= 3
                && (frame.norm_sqr() < FAINTEST * loudest || frames.last().is_some_and(strays))
            {
                break;
            }
            frames.push(frame);
        }
        // A straight line through the levels, which trusts the loud ones more.
        let (mut sums, seconds) = ([0.0; 5], hop as f64 / rate);
        for (index, frame) in frames.iter().enumerate() {
            let (t, level, trust) = (
                index as f64 * seconds,
                frame.norm().ln(),
                frame.norm().sqrt(),
            );
            let terms = [1.0, t, t * t, level, t * level];
            sums = std::array::from_fn(|which| sums[which] + trust * terms[which]);
        }
        let [_, t, tt, level, t_level] = sums.map(|sum| sum / sums[0]);
        let damping = (t * level - t_level) / (tt - t * t);
        let gain: f64 = (0..length)
            .map(|at| weight(at) * (-damping * at as f64 / rate).exp())
            .sum();
        let drift: Complex64 = frames.windows(2).map(|pair| pair[1] * pair[0].conj()).sum();
        let partial = Self {
            hz: hz + (drift * undo).arg() / (TAU * seconds),
            damping,
            amplitude: 2.0 * (level + damping * t).exp() / gain,
        };
        (damping > 0.0 && partial.amplitude.is_normal()).then_some(partial)
    }

    /// The height of its peak in the spectrum of so many seconds.
    pub(crate) fn peak(&self, seconds: f64) -> f64 {
        self.amplitude * -(-self.damping * seconds).exp_m1() / self.damping
    }

    /// Its square, summed over so many seconds.
    pub(crate) fn energy(&self, seconds: f64) -> f64 {
        self.amplitude.powi(2) * -(-2.0 * self.damping * seconds).exp_m1() / (4.0 * self.damping)
    }

    /// The logarithm of the root of its energy, but for a constant.
    pub(crate) fn level(&self) -> f64 {
        self.amplitude.ln() - self.damping.ln() / 2.0
    }

    /// How much of a sound's energy has just this pitch and decay.
    pub(crate) fn energy_in(&self, sound: &[f32], rate: f64) -> f64 {
        let turn = (Complex64::new(-self.damping, TAU * self.hz) / rate).exp();
        let (mut phasor, mut sum, mut norm) = (Complex64::ONE, Complex64::ZERO, 0.0);
        for &sample in sound.iter().take((10.0 * rate / self.damping) as usize + 1) {
            sum += phasor * f64::from(sample);
            norm += phasor.norm_sqr();
            phasor *= turn;
        }
        2.0 * sum.norm_sqr() / norm
    }
}
