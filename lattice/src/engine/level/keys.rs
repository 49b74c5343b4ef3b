//! What each key needs to match the others, from a trial of each.

use super::loudness::Loudness;
use super::trial::{Heard, Trial};
use crate::engine::resident::Resident;
use crate::network::{Buses, Chunk};
use crate::voices::{Adjustment, Context, Keys, LOUD, Press, Regulation, SOFT, Voice};
use crate::{KeyboardMode, Note, pitch};

/// Rows of cells stepped in the trials of all the keys: as a rule, and for an `even` keyboard.
const BUDGET: f64 = 4e7;
const EVEN_BUDGET: f64 = 6e8;
const MOST_THREADS: usize = 4;

/// What one note gave.
#[derive(Clone, Copy)]
struct Tried {
    level: f64,
    peak: f64,
    /// By which its player would tune it up.
    semitones: f64,
}

/// What the trials of an instrument's keys have in common.
struct Audition<'a> {
    trial: &'a Trial<'a>,
    keys: &'a Keys,
    /// What each mic is multiplied by.
    weights: &'a [f64],
    flat: Regulation,
    budget: f64,
    /// Seconds for a note, at the most.
    longest: f64,
    is_sustained: bool,
}

pub(super) fn regulate(trial: &Trial, keys: &Keys, weights: &[f64]) -> Regulation {
    let is_sustained = trial
        .sounding
        .iter()
        .any(|exciter| exciter.kind.is_sustained());
    // A shared body's resonances favour some keys, so more keys are tried for less time.
    let (budget, share) = match (keys.keyboard.even, trial.prepared.plan.has_feeds()) {
        (true, _) => (EVEN_BUDGET, 0.7),
        (false, true) => (3.0 * BUDGET, 0.5),
        (false, false) => (BUDGET, 1.0),
    };
    let audition = Audition {
        trial,
        keys,
        weights,
        flat: Regulation::flat(1.0),
        budget,
        longest: trial.seconds() * share,
        is_sustained,
    };
    let loud = audition.adjustments(LOUD);
    let soft = if keys.keyboard.even {
        audition.adjustments(SOFT)
    } else {
        loud
    };
    Regulation(Box::new(std::array::from_fn(|key| [soft[key], loud[key]])))
}

impl Audition<'_> {
    fn adjustments(&self, velocity: f32) -> [Adjustment; 128] {
        let plain = Adjustment {
            // Poly voices leave 6 dB for chords.
            gain: if self.keys.keyboard.mode == KeyboardMode::Poly {
                0.5
            } else {
                1.0
            },
            semitones: 0.0,
        };
        let all = Vec::from_iter(self.keys.range());
        let first = self
            .keys
            .zone(all[0], LOUD)
            .and_then(|zone| self.keys.get(zone));
        let written = first.map_or(60.0, |key| pitch::from_hz(key.pitch));
        let nearest = all
            .iter()
            .min_by_key(|&&key| (f64::from(key) - written).abs().round() as u32);

        let whole: f64 = all
            .iter()
            .filter_map(|&key| Some(self.cost(key)? * self.seconds(key)))
            .sum();
        let stride = ((whole / self.budget).ceil() as usize).clamp(1, 24);
        let chosen = all
            .iter()
            .enumerate()
            .filter(|(index, _)| index % stride == 0 || index + 1 == all.len());
        let mut notes = Vec::from_iter(chosen.map(|(_, &key)| (key, f64::from(key))));
        notes.extend(nearest.map(|&key| (key, written)));
        let mut tried = self.try_all(&notes, velocity);
        let Some(reference) = tried.pop().flatten() else {
            return [plain; 128];
        };

        // A note that dies at once is not made up for with a far higher peak.
        let highest = if self.keys.keyboard.even { 4.0 } else { 2.0 } * reference.peak;
        let adjustment = |it: Tried| Adjustment {
            gain: plain.gain * (reference.level / it.level).min(highest / it.peak),
            semitones: it.semitones,
        };
        let found = notes
            .iter()
            .zip(tried)
            .filter_map(|(note, tried)| Some((note.1, adjustment(tried?))));
        let found = Vec::from_iter(found);
        std::array::from_fn(|key| {
            let above = found.partition_point(|found| found.0 < key as f64);
            match (found.get(above.wrapping_sub(1)), found.get(above)) {
                (Some(low), Some(high)) => low
                    .1
                    .towards(high.1, (key as f64 - low.0) / (high.0 - low.0)),
                (low, high) => low.or(high).map_or(plain, |found| found.1),
            }
        })
    }

    /// Rows of cells for each second of a key.
    fn cost(&self, key: u8) -> Option<f64> {
        let (whole, planned) = (
            &self.trial.prepared.plan,
            self.keys.get(self.keys.zone(key, LOUD)?)?,
        );
        let substeps =
            planned
                .transposition(key.into())
                .substeps(&planned.plan, &self.trial.controls, 1.0)?;
        let shared = if whole.has_feeds() {
            whole.work() * whole.substeps
        } else {
            0
        };
        Some(whole.rate * (planned.plan.work() * substeps + shared) as f64)
    }

    fn seconds(&self, key: u8) -> f64 {
        let period = 1.0 / pitch::to_hz(key.into());
        // The ear takes some periods to make up its mind.
        let longest = self.longest.max(if self.keys.keyboard.intonation > 0.0 {
            40.0 * period
        } else {
            0.0
        });
        self.cost(key).map_or(0.0, |cost| {
            longest.min((self.budget / 8.0 / cost).max(10.0 * period))
        })
    }

    /// Tries keys, each at a pitch. The results are the same on any number of threads.
    fn try_all(&self, notes: &[(u8, f64)], velocity: f32) -> Vec<Option<Tried>> {
        let try_some = |notes: &[(u8, f64)]| {
            let mut voice = Voice::new(self.keys, self.trial.prepared.makings());
            Vec::from_iter(
                notes
                    .iter()
                    .map(|&note| self.try_one(&mut voice, note, velocity)),
            )
        };
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let threads = if self.keys.keyboard.even {
            cores.min(MOST_THREADS)
        } else {
            1
        };
        std::thread::scope(|scope| {
            let shares = Vec::from_iter(notes.chunks(notes.len().div_ceil(threads)));
            let spawn = |&share| {
                std::thread::Builder::new()
                    .spawn_scoped(scope, move || try_some(share))
                    .ok()
            };
            let others = Vec::from_iter(shares[1..].iter().map(spawn));
            let mut tried = try_some(shares[0]);
            for (thread, share) in others.into_iter().zip(&shares[1..]) {
                tried.extend(
                    thread
                        .and_then(|thread| thread.join().ok())
                        .unwrap_or_else(|| try_some(share)),
                );
            }
            tried
        })
    }

    fn try_one(&self, voice: &mut Voice, (key, pitch): (u8, f64), velocity: f32) -> Option<Tried> {
        let Trial {
            prepared,
            controls,
            consoles,
            ..
        } = self.trial;
        let context = Context {
            keys: self.keys,
            regulation: &self.flat,
            controls,
            consoles,
            lean: 0.0,
        };
        let note = Note { channel: 0, key };
        voice.start(
            context,
            self.keys.zone(key, velocity)?,
            Press {
                note,
                pitch,
                velocity,
            },
            0,
            0,
        );
        let mut shared = prepared
            .plan
            .has_feeds()
            .then(|| Resident::new(prepared, prepared.makings(), 0));
        let play = |chunk: &Chunk, buses: &mut Buses| {
            Voice::render(std::slice::from_mut(voice), context, chunk);
            voice.network.drain(buses, chunk.phase, chunk.frames);
            if let Some(shared) = &mut shared {
                shared.render(
                    controls,
                    consoles,
                    &Chunk {
                        input: &[],
                        ..*chunk
                    },
                    buses,
                );
            }
        };
        let ear = || Loudness::new(&prepared.instrument.mics, self.weights, prepared.plan.rate);
        let mut loudness = self.keys.keyboard.even.then(ear);
        let heard = self.trial.run(self.seconds(key), play, |buses| {
            loudness.iter_mut().for_each(|it| it.listen(buses))
        });
        let sum = |read: fn(&Heard) -> f64| {
            let powers = heard
                .iter()
                .zip(self.weights)
                .map(|(heard, weight)| read(heard) * weight * weight);
            powers.sum::<f64>().sqrt()
        };
        let skipped = if self.is_sustained { 0.5 } else { 0.0 };
        let tried = Tried {
            level: loudness.map_or_else(|| sum(|heard| heard.mean_square), |it| it.level(skipped)),
            peak: sum(|heard| heard.peak * heard.peak),
            semitones: voice.verdict(),
        };
        (tried.level > 0.0).then_some(tried)
    }
}
