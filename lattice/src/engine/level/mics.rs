//! The level of each mic, from one trial of the whole instrument.

use std::collections::HashMap;
use std::f64::consts::TAU;

use super::efforts::strokes;
use super::trial::{Heard, Trial};
use crate::engine::resident::Resident;
use crate::network::{Makings, Which};
use crate::tuning::LN_1000;
use crate::{ExciterKind, Instrument, Senses};

/// The peak that the mix is levelled to: -6 dBFS.
const PEAK: f64 = 0.5;
/// The most rows of cells that are stepped.
const BUDGET: f64 = 1e8;
/// Joules in a body that nothing in the trial moved.
pub(super) const USUAL_ENERGY: f64 = 1e-5;

/// How one body moved at its loudest.
struct Motion {
    /// The RMS displacement and velocity of a cell.
    swing: f64,
    speed: f64,
    /// How much more it will swell.
    swell: f64,
    energy: f64,
}

/// What each mic's reading is multiplied by, and the joules in each body at its loudest.
pub(super) fn level(trial: &Trial) -> (Vec<f64>, Vec<f64>) {
    let (instrument, (heard, motions)) = (&trial.prepared.instrument, play(trial));
    // Mics on one channel add up to somewhere between the sum of their peaks and of their powers.
    let mut sums = HashMap::<usize, [f64; 2]>::new();
    for (channel, share) in instrument.mics.iter().flat_map(|mic| mic.route.shares()) {
        let sum = sums.entry(channel).or_default();
        *sum = [sum[0] + share, sum[1] + share * share];
    }
    let body_named = instrument.body_finder();
    let level = |(mic, heard): (&crate::Mic, &Heard)| {
        let motion = &motions[body_named(&mic.point.on).expect("it is checked")];
        let usual = if mic.senses == Senses::Displacement {
            motion.swing
        } else {
            motion.speed
        };
        // A mic on a node, or one that the sound has not reached, is set for a typical cell.
        let is_filtered = mic.low_cut > 0.0 || mic.high_cut > 0.0 || mic.senses == Senses::Air;
        let least = if is_filtered { 1e-6 } else { 1e-4 } * usual;
        let peak = if heard.peak > least {
            heard.peak
        } else {
            3.0 * usual
        };
        let crowd =
            |(channel, _): (usize, f64)| (sums[&channel][0] * sums[&channel][1].sqrt()).sqrt();
        let crowd = mic
            .route
            .shares()
            .into_iter()
            .map(crowd)
            .fold(0.7, f64::max);
        (PEAK / (peak * motion.swell * crowd)).min(1e15)
    };
    let levels = instrument.mics.iter().zip(&heard).map(level).collect();
    (levels, motions.iter().map(|motion| motion.energy).collect())
}

/// Plays every exciter and tool at once.
fn play(trial: &Trial) -> (Vec<Heard>, Vec<Motion>) {
    let (prepared, plan) = (trial.prepared, &*trial.prepared.plan);
    let instrument = &without_files(&prepared.instrument);
    let controls = &mut strokes(instrument, &trial.controls);
    let mut resident = Resident::new(
        prepared,
        Makings {
            instrument,
            ..prepared.makings()
        },
        0,
    );
    resident.network.update(plan, controls);
    resident.trigger(controls, Which::All, 1.0);
    resident.network.sustain(Which::All, 1.0, true);

    let seconds = trial
        .seconds()
        .min(BUDGET / (plan.rate * (plan.work() * plan.substeps) as f64))
        .max(0.01);
    let (mut ticks, mut activities) = (0, vec![[0.0_f32; 2]; plan.bodies.len()]);
    let play = |chunk: &crate::network::Chunk, buses: &mut _| {
        if !instrument.tools.is_empty() {
            controls.tick();
        }
        resident.render(controls, &trial.consoles, chunk, buses);
        for (body, most) in activities.iter_mut().enumerate().filter(|_| ticks % 7 == 0) {
            let now = resident.network.grid(body).activity();
            *most = [most[0].max(now[0]), most[1].max(now[1])];
        }
        ticks += 1;
    };
    let heard = trial.run(seconds, play, |_| {});

    let mut swells = vec![false; plan.bodies.len()];
    let body_named = instrument.body_finder();
    for exciter in trial
        .sounding
        .iter()
        .filter(|it| it.kind.declared().trial.swells)
    {
        swells[body_named(&exciter.point.on).expect("it is checked")] = true;
    }
    plan.spread(instrument, &mut swells);
    let motion = |(index, activity): (usize, &[f32; 2])| {
        let (body, material) = (&plan.bodies[index], resident.network.material(index));
        let cells = body.mesh.moving.max(1) as f64;
        let (speed, swing) = match activity.map(|sum| (f64::from(sum) / cells).sqrt()) {
            [0.0, _] => {
                let speed = (2.0 * USUAL_ENERGY / (material.mass * cells)).sqrt();
                (
                    speed,
                    speed / (TAU * 2.0 * body.values(controls).ideal_pitch().max(20.0)),
                )
            }
            [speed, swing] => (speed / plan.step(plan.substeps), swing),
        };
        let rate =
            material.drag / (2.0 * material.mass) + material.inner * (TAU * 500.0).powi(2) / 2.0;
        let grown = 1.0 - (-2.0 * rate.max(LN_1000 / 30.0) * seconds).exp();
        Motion {
            swing,
            speed,
            swell: if swells[index] { grown.powf(-0.5) } else { 1.0 },
            energy: material.mass * cells * speed * speed / 2.0,
        }
    };
    (heard, activities.iter().enumerate().map(motion).collect())
}

/// A file may open quietly, so the trial's noise stands in for it.
fn without_files(instrument: &Instrument) -> Instrument {
    let mut noisy = instrument.clone();
    for exciter in &mut noisy.exciters {
        if let ExciterKind::Audio { file, .. } = &mut exciter.kind {
            *file = None;
        }
    }
    noisy
}
