//! Short trial runs that find how loud each mic and each key is.

use std::collections::HashMap;
use std::f64::consts::TAU;

use super::mixer::{Blocker, blocker_for};
use super::stage::Blueprint;
use crate::network::{Chunk, Controls, Crew, Network, Plan, TICK, Which};
use crate::tuning::LN_1000;
use crate::voices::Keys;
use crate::{ExciterKind, Id, KeyboardMode, Place, Route, Senses, Simd};

/// The peak that the mix is levelled to: -6 dBFS.
const PEAK: f64 = 0.5;
/// Rows of cells stepped in the trial of a whole instrument, and in those of all its keys.
const WHOLE_BUDGET: f64 = 1e8;
const KEYS_BUDGET: f64 = 4e7;
/// Joules in a body that nothing in the trial moved.
const USUAL_ENERGY: f64 = 1e-5;

#[derive(Clone)]
pub(super) struct Levels {
    /// What each mic's reading is multiplied by.
    mics: HashMap<(Id, Senses), f64>,
    /// Joules in each body at its loudest.
    energies: HashMap<Id, f64>,
    pub(super) keys: [f64; 128],
}

impl Default for Levels {
    fn default() -> Self {
        Self {
            mics: HashMap::new(),
            energies: HashMap::new(),
            keys: [1.0; 128],
        }
    }
}

/// What one bus carried in a trial.
#[derive(Clone, Copy, Default)]
struct Heard {
    peak: f64,
    mean_square: f64,
}

struct Trial<'a> {
    blueprint: &'a Blueprint,
    controls: Controls,
    simd: Simd,
    crew: Crew,
}

impl Levels {
    /// 0 for a mic that has had no trial yet.
    pub(super) fn mic(&self, mic: &crate::Mic) -> f64 {
        self.mics
            .get(&(Id::of(&mic.name), mic.senses))
            .copied()
            .unwrap_or(0.0)
    }

    pub(super) fn energy(&self, body: Id) -> f64 {
        self.energies.get(&body).copied().unwrap_or(USUAL_ENERGY)
    }

    pub(super) fn measure(blueprint: &Blueprint, simd: Simd) -> Self {
        let trial = Trial {
            blueprint,
            controls: playing_controls(blueprint),
            simd,
            crew: Crew::new(1),
        };
        let mut levels = Self::default();
        trial.level_mics(&mut levels);
        if let Some(keys) = &blueprint.keys {
            levels.keys = trial.level_keys(keys, &levels);
        }
        levels
    }
}

impl Trial<'_> {
    /// Seconds for the exciters to get going.
    fn seconds(&self) -> f64 {
        let seconds = self
            .blueprint
            .instrument
            .exciters
            .iter()
            .map(|exciter| match exciter.kind {
                ExciterKind::Pluck { duration, .. } => 0.2 + duration.min(2.0),
                ExciterKind::Bow { .. } | ExciterKind::Reed { .. } => 0.5,
                _ => 0.25,
            });
        seconds.fold(0.0, f64::max)
    }

    /// Plays every exciter, with noise at the input. A voice also feeds the `shared` network. Returns
    /// what each bus carried, and each body's largest sums of squared velocity and displacement.
    fn run(
        &self,
        network: &mut Network,
        plan: &Plan,
        mut shared: Option<&mut Network>,
        seconds: f64,
    ) -> (Vec<Heard>, Vec<[f32; 2]>) {
        let (controls, buses) = (&self.controls, self.blueprint.buses.len());
        network.fire(plan, controls, Which::All, 1.0);
        network.sustain(Which::All, 1.0, true);
        let mut blockers: Vec<Blocker> = (0..buses)
            .map(|bus| blocker_for(self.blueprint, bus))
            .collect();
        let (mut heard, mut activity) = (
            vec![Heard::default(); buses],
            vec![[0.0_f32; 2]; plan.bodies.len()],
        );
        let (mut random, mut low, mut input) = (fastrand::Rng::with_seed(1), 0.0, [0.0; TICK]);
        let mut signals = vec![[0.0; TICK]; buses];
        let ticks = (seconds * plan.rate / TICK as f64).ceil() as usize;
        let play = || {
            for tick in 0..ticks {
                // Like music, it is at -16 dBFS and mostly below 1 kHz.
                for sample in &mut input {
                    low += 0.1 * (random.f32() - 0.5 - low);
                    *sample = 2.4 * low;
                }
                signals.fill([0.0; TICK]);
                let mut advance = |network: &mut Network, plan: &Plan, input: &[f32]| {
                    network.tick(plan, controls);
                    network.render(
                        plan,
                        &Chunk {
                            phase: 0,
                            frames: TICK,
                            input,
                            inputs: 1,
                            buses: &signals,
                            controls,
                            simd: self.simd,
                            crew: &self.crew,
                        },
                    );
                    network.drain(&mut signals, TICK);
                };
                advance(network, plan, &input);
                if let Some(shared) = &mut shared {
                    advance(shared, &self.blueprint.plan, &[]);
                }
                for ((signal, blocker), heard) in
                    signals.iter_mut().zip(&mut blockers).zip(&mut heard)
                {
                    blocker.filter(signal);
                    heard.peak = heard.peak.max(f64::from(
                        signal
                            .iter()
                            .fold(0.0, |peak, sample| sample.abs().max(peak)),
                    ));
                    heard.mean_square += signal
                        .iter()
                        .map(|&sample| f64::from(sample).powi(2))
                        .sum::<f64>()
                        / (ticks * TICK) as f64;
                }
                for (body, most) in activity.iter_mut().enumerate().filter(|_| tick % 7 == 0) {
                    let now = network.grid(body).activity();
                    *most = [most[0].max(now[0]), most[1].max(now[1])];
                }
            }
        };
        // SAFETY: as in `Engine::process`.
        unsafe { no_denormals::no_denormals(play) };
        (heard, activity)
    }

    fn level_mics(&self, levels: &mut Levels) {
        let Blueprint {
            instrument,
            plan,
            buses,
            ..
        } = self.blueprint;
        // A file may open quietly, so the trial's noise stands in for it.
        let mut noisy = instrument.clone();
        for exciter in &mut noisy.exciters {
            if let ExciterKind::Audio { file, .. } = &mut exciter.kind {
                *file = None;
            }
        }
        let mut network = Network::new(
            &noisy,
            &[plan],
            &self.controls,
            &self.blueprint.sounds,
            buses,
            1,
        );
        network.update(plan, &self.controls);
        let seconds = self
            .seconds()
            .min(WHOLE_BUDGET / (plan.rate * (plan.work() * plan.substeps) as f64))
            .max(0.01);
        let (heard, activity) = self.run(&mut network, plan, None, seconds);
        let driven = |kind: &ExciterKind| {
            matches!(
                kind,
                ExciterKind::Wave { .. } | ExciterKind::Noise { .. } | ExciterKind::Audio { .. }
            )
        };
        let swells = instrument
            .exciters
            .iter()
            .any(|exciter| driven(&exciter.kind));

        // For each body: the RMS displacement and velocity of a cell, and how much more it will swell.
        let mut usual = Vec::new();
        for (index, body) in plan.bodies.iter().enumerate() {
            let (material, cells) = (network.material(index), body.mesh.moving.max(1) as f64);
            let [speed, swing] = activity[index].map(|sum| (f64::from(sum) / cells).sqrt());
            let moved = speed > 0.0;
            let speed = if moved {
                speed / plan.step(plan.substeps)
            } else {
                (2.0 * USUAL_ENERGY / (material.mass * cells)).sqrt()
            };
            let swing = if moved {
                swing
            } else {
                speed / (TAU * 2.0 * body.recipe(&self.controls).ideal_pitch().max(20.0))
            };
            let rate = (material.drag / (2.0 * material.mass)
                + material.inner * (TAU * 500.0).powi(2) / 2.0)
                .max(LN_1000 / 30.0);
            usual.push((
                swing,
                speed,
                if swells {
                    (1.0 - (-2.0 * rate * seconds).exp()).powf(-0.5)
                } else {
                    1.0
                },
            ));
            levels
                .energies
                .insert(body.id, material.mass * cells * speed * speed / 2.0);
        }

        // Mics on one channel add up to somewhere between the sum of their peaks and of their powers.
        let mut sums = HashMap::<usize, [f64; 2]>::new();
        for (channel, share) in instrument.mics.iter().flat_map(|mic| shares(mic.route)) {
            let sum = sums.entry(channel).or_default();
            *sum = [sum[0] + share, sum[1] + share * share];
        }
        for (mic, heard) in instrument.mics.iter().zip(&heard) {
            let Some((swing, speed, swell)) =
                instrument.body_index(&mic.point.on).map(|body| usual[body])
            else {
                continue;
            };
            let usual = if mic.senses == Senses::Velocity {
                speed
            } else {
                swing
            };
            // A mic on a node, or one that the sound has not reached, is set for a typical cell.
            let peak = if heard.peak > 1e-4 * usual {
                heard.peak
            } else {
                3.0 * usual
            };
            let crowd =
                |(channel, _): (usize, f64)| (sums[&channel][0] * sums[&channel][1].sqrt()).sqrt();
            let crowd = shares(mic.route).into_iter().map(crowd).fold(0.7, f64::max);
            levels.mics.insert(
                (Id::of(&mic.name), mic.senses),
                (PEAK / (peak * swell * crowd)).min(1e15),
            );
        }
    }

    fn level_keys(&self, keys: &Keys, levels: &Levels) -> [f64; 128] {
        let Blueprint {
            instrument,
            plan,
            buses,
            sounds,
            ..
        } = self.blueprint;
        let mut network =
            Network::new(&keys.voice, &keys.plans(), &self.controls, sounds, buses, 1);
        // A shared body's resonances favour some keys, so it is heard too, and more keys are tried
        // for less time.
        let feeds = plan.joins.iter().any(|join| join.one_way);
        let mut shared =
            feeds.then(|| Network::new(instrument, &[plan], &self.controls, sounds, buses, 1));
        let (shared_work, budget) = if feeds {
            (plan.work() * plan.substeps, 3.0 * KEYS_BUDGET)
        } else {
            (0, KEYS_BUDGET)
        };
        let longest = self.seconds() * if feeds { 0.5 } else { 1.0 };
        let weights: Vec<f64> = instrument
            .mics
            .iter()
            .map(|mic| levels.mic(mic) * 10.0_f64.powf(mic.gain / 20.0))
            .collect();

        let cost = |key: u8, semitones: f64| {
            let key = keys.get(key)?;
            let substeps = key
                .transposition(semitones)
                .substeps(&key.plan, &self.controls, 1.0)?;
            Some(key.plan.rate * (key.plan.work() * substeps + shared_work) as f64)
        };
        let seconds = |key: u8| {
            let periods = 10.0 / crate::pitch::to_hz(f64::from(key));
            cost(key, f64::from(key))
                .map_or(0.0, |cost| longest.min((budget / 8.0 / cost).max(periods)))
        };
        let mut loudness = |key: u8, semitones: f64| {
            let planned = keys.get(key)?;
            network.reset(&planned.plan, 0);
            network.transpose(planned.transposition(semitones));
            shared.iter_mut().for_each(|shared| shared.reset(plan, 0));
            let (heard, _) = self.run(&mut network, &planned.plan, shared.as_mut(), seconds(key));
            let sum = |read: fn(&Heard) -> f64| {
                heard
                    .iter()
                    .zip(&weights)
                    .map(|(heard, weight)| read(heard) * weight * weight)
                    .sum::<f64>()
                    .sqrt()
            };
            Some([
                sum(|heard| heard.mean_square),
                sum(|heard| heard.peak * heard.peak),
            ])
            .filter(|heard| heard[0] > 0.0)
        };

        let headroom = if keys.keyboard.mode == KeyboardMode::Poly {
            0.5
        } else {
            1.0
        };
        let all: Vec<u8> = keys.iter().map(|(key, _)| key).collect();
        let written = keys
            .iter()
            .next()
            .map_or(60.0, |(_, key)| crate::pitch::from_hz(key.pitch));
        let nearest = all
            .iter()
            .min_by_key(|&&key| (f64::from(key) - written).abs().round() as u32);
        let Some(reference) = nearest.and_then(|&key| loudness(key, written)) else {
            return [headroom; 128];
        };

        let whole: f64 = all
            .iter()
            .filter_map(|&key| Some(cost(key, f64::from(key))? * seconds(key)))
            .sum();
        let stride = ((whole / budget).ceil() as usize).clamp(1, 24);
        let tried = all
            .iter()
            .enumerate()
            .filter(|(index, _)| index % stride == 0 || index + 1 == all.len());
        // A note that dies at once is not made up for with a far higher peak.
        let gain =
            |[rms, peak]: [f64; 2]| headroom * (reference[0] / rms).min(2.0 * reference[1] / peak);
        let found: Vec<(f64, f64)> = tried
            .filter_map(|(_, &key)| Some((f64::from(key), gain(loudness(key, f64::from(key))?))))
            .collect();
        std::array::from_fn(|key| {
            let above = found.partition_point(|found| found.0 < key as f64);
            match (found.get(above.wrapping_sub(1)), found.get(above)) {
                (Some(low), Some(high)) => {
                    low.1 * (high.1 / low.1).powf((key as f64 - low.0) / (high.0 - low.0))
                }
                (low, high) => low.or(high).map_or(headroom, |found| found.1),
            }
        })
    }
}

/// The channels that a mic is heard on, from 0, and its share of each. Panning keeps its power.
pub(super) fn shares(route: Route) -> [(usize, f64); 2] {
    match route {
        Route::Pan(pan) => [
            (0, ((1.0 - pan) * TAU / 8.0).sin()),
            (1, ((1.0 + pan) * TAU / 8.0).sin()),
        ],
        Route::Channel(channel) => [(channel - 1, 1.0), (channel - 1, 0.0)],
    }
}

/// The controls with the exciters being played. One that waits at rest for a pedal or a stick is
/// levelled for the far end of that control, and a reed for a breath that makes it sing.
fn playing_controls(blueprint: &Blueprint) -> Controls {
    let Blueprint {
        instrument,
        controls,
        ..
    } = blueprint;
    let mut playing = controls.clone();
    let efforts = instrument
        .parameters()
        .into_iter()
        .filter(|it| matches!(it.place, Place::Exciter(_)));
    let efforts: Vec<_> = efforts
        .filter(|it| {
            matches!(
                it.declaration.key,
                "force" | "velocity" | "speed" | "pressure"
            )
        })
        .collect();
    let idle: Vec<Place> = efforts
        .iter()
        .filter(|it| it.value == 0.0)
        .map(|it| it.place)
        .collect();
    let all_idle = efforts.iter().all(|it| idle.contains(&it.place));
    for effort in &efforts {
        let id = Id::of(&effort.address);
        let reaches = instrument.reaches().filter(|(place, address, _)| {
            Id::of(address) == id && (effort.value == 0.0 || matches!(place, Place::Mapping(_)))
        });
        let far = reaches
            .flat_map(|(_, _, ends)| ends)
            .fold(effort.value.abs(), |far, end| far.max(end.abs()));
        let value = match effort.declaration.key {
            "pressure" if far > 0.0 || all_idle => far.clamp(0.45, 0.6),
            "velocity" if far == 0.0 && all_idle => 0.1,
            _ if far == 0.0 && all_idle => 0.5,
            _ => far,
        };
        playing.set(id, value, 0.0);
    }
    playing.settle();
    playing
}
