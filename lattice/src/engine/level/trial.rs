//! Plays an instrument unheard, and measures what its mics hear.

use super::efforts::playing;
use crate::controls::{Consoles, Controls};
use crate::crew::Crew;
use crate::engine::blocker::Blocker;
use crate::engine::prepared::Prepared;
use crate::network::{Buses, Chunk};
use crate::tick::{Bus, TICK};
use crate::{Exciter, Numbers, Simd};

pub(super) struct Trial<'a> {
    pub(super) prepared: &'a Prepared,
    pub(super) controls: Controls,
    pub(super) consoles: Consoles,
    /// The exciters that are not idle.
    pub(super) sounding: Vec<&'a Exciter>,
    simd: Simd,
}

/// What one bus carried.
#[derive(Clone, Copy, Default)]
pub(super) struct Heard {
    pub(super) peak: f64,
    pub(super) mean_square: f64,
}

impl<'a> Trial<'a> {
    pub(super) fn new(prepared: &'a Prepared, simd: Simd) -> Self {
        let (controls, sounding) = playing(&prepared.instrument, &prepared.controls);
        Self {
            prepared,
            controls,
            consoles: Consoles::default(),
            sounding,
            simd,
        }
    }

    /// Seconds for the exciters and tools to get going.
    pub(super) fn seconds(&self) -> f64 {
        let seconds = |exciter: &&Exciter| {
            let values = Vec::from_iter(exciter.numbers().iter().filter_map(|number| number.value));
            (exciter.kind.declared().trial.seconds)(&values)
        };
        let tools = self.prepared.instrument.tools.iter();
        let strokes = tools.map(|tool| tool.kind().design().trial.2 + 0.15);
        self.sounding
            .iter()
            .map(seconds)
            .chain(strokes)
            .fold(0.0, f64::max)
    }

    /// Calls `play` for each tick, with noise at the input, and `listen` with the buses that it filled.
    pub(super) fn run(
        &self,
        seconds: f64,
        mut play: impl FnMut(&Chunk, &mut Buses),
        mut listen: impl FnMut(&[Bus]),
    ) -> Vec<Heard> {
        let (count, crew) = (self.prepared.buses.len(), Crew::new(1));
        let mut blockers = Vec::from_iter((0..count).map(|bus| Blocker::new(self.prepared, bus)));
        let (mut buses, mut heard) = (Buses::new(count), vec![Heard::default(); count]);
        let (mut random, mut low, mut input) = (fastrand::Rng::with_seed(1), 0.0, [0.0; TICK]);
        let ticks = (seconds * self.prepared.plan.rate / TICK as f64).ceil() as usize;
        let run = || {
            for _ in 0..ticks {
                // Like music, it is at -16 dBFS and mostly below 1 kHz.
                for sample in &mut input {
                    low += 0.1 * (random.f32() - 0.5 - low);
                    *sample = 2.4 * low;
                }
                buses.clear(TICK);
                let chunk = Chunk {
                    phase: 0,
                    frames: TICK,
                    input: &input,
                    inputs: 1,
                    buses: &[],
                    simd: self.simd,
                    crew: &crew,
                };
                play(&chunk, &mut buses);
                for ((signal, blocker), heard) in
                    buses.middle.iter_mut().zip(&mut blockers).zip(&mut heard)
                {
                    blocker.filter(signal);
                    let peak = signal
                        .iter()
                        .fold(0.0, |peak, sample| sample.abs().max(peak));
                    let squares: f64 = signal.iter().map(|&sample| f64::from(sample).powi(2)).sum();
                    heard.peak = heard.peak.max(peak.into());
                    heard.mean_square += squares / (ticks * TICK) as f64;
                }
                listen(&buses.middle);
            }
        };
        // SAFETY: as in `Engine::process`.
        unsafe { no_denormals::no_denormals(run) };
        heard
    }
}
