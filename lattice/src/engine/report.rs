//! What building an instrument found out about it.

use std::f64::consts::{PI, TAU};
use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use super::stage::Blueprint;
use super::{Engine, Options};
use crate::network::TICK;
use crate::tuning::{LN_1000, TIE};
use crate::voices::Voices;
use crate::{Damping, Error, Event, Instrument, Note, Place};

/// Facts about a built instrument.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// Cells in all, cut and locked ones included.
    pub cells: usize,
    /// Those that move.
    pub moving_cells: usize,
    /// Lattice steps for each sample, as written.
    pub substeps: usize,
    /// The most notes that sound at once; 0 if it was built with no voices.
    pub voices: usize,
    /// The keys that sound, if it was built with voices. Others are skipped.
    pub keys: Option<RangeInclusive<u8>>,
    /// One for each body.
    pub bodies: Vec<BodyReport>,
    /// What its maker should know, a sentence each.
    pub remarks: Vec<String>,
}

/// Facts about one body, without its joins.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BodyReport {
    /// Its name.
    pub name: String,
    /// Cells along each axis.
    pub size: Vec<usize>,
    /// N/m of each spring.
    pub tension: f64,
    /// N·s/m a cell.
    pub damping: f64,
    /// Hz of its lowest mode, if it has one.
    pub pitch: Option<f64>,
    /// Seconds for that mode to fall 60 dB, if it ever does.
    pub decay: Option<f64>,
    /// Whether a piece of it is tied to ground, because it would drift.
    pub tied: bool,
}

impl Report {
    pub(super) fn new(blueprint: &Blueprint) -> Self {
        let Blueprint {
            instrument,
            controls,
            plan,
            keys,
            ..
        } = blueprint;
        let (dt, mut remarks, mut bodies) = (plan.step(plan.substeps), Vec::new(), Vec::new());
        let mut remark =
            |place, text: String| remarks.push(format!("{}: {text}", instrument.label(place)));
        for (index, (body, planned)) in instrument.bodies.iter().zip(&plan.bodies).enumerate() {
            let recipe = planned.recipe(controls);
            let material = recipe.material(dt, None, None);
            let mode = recipe
                .fundamental
                .filter(|_| material.tension > 0.0)
                .map(|mode| {
                    let eigenvalue = mode.eigenvalue * material.tension / material.mass
                        + if recipe.tied { TIE } else { 0.0 };
                    let hz = match body.tension {
                        crate::Tension::Pitch(hz) => hz,
                        crate::Tension::Spring(_) => {
                            (dt * eigenvalue.sqrt() / 2.0).min(1.0).asin() / (PI * dt)
                        }
                    };
                    (
                        hz,
                        LN_1000
                            / (mode.drag * material.drag / (2.0 * material.mass)
                                + material.inner * eigenvalue / 2.0),
                    )
                });
            let tied = planned.floating.contains(&true);
            if tied {
                remark(
                    Place::Body(index),
                    format!(
                        "it could drift, so it is tied to ground with a {} Hz spring",
                        (TIE.sqrt() / TAU).round()
                    ),
                );
            }
            if let (Damping::Decay(written), Some((_, decay))) = (body.damping, mode)
                && decay < 0.95 * written
            {
                remark(
                    Place::Body(index),
                    format!("`treble_decay` shortens its decay to {decay:.3} s"),
                );
            }
            bodies.push(BodyReport {
                name: body.name.clone(),
                size: planned.mesh.cells.size().into(),
                tension: material.tension,
                damping: material.drag,
                pitch: mode.map(|mode| mode.0),
                decay: mode.map(|mode| mode.1).filter(|decay| decay.is_finite()),
                tied,
            });
        }
        for ((place, ..), site) in instrument.points().into_iter().zip(&plan.sites) {
            let mut moves = false;
            site.spread(&plan.bodies, controls, |cell, _| {
                moves |= plan.bodies[site.body].mesh.cells.moves(cell)
            });
            if !moves && matches!(place, Place::Exciter(_) | Place::Mic(_)) {
                remark(
                    place,
                    "it is on a cut or locked cell, which never moves".into(),
                );
            }
        }
        let range = keys
            .as_ref()
            .and_then(|keys| Some(keys.iter().next()?.0..=keys.iter().next_back()?.0));
        Self {
            cells: plan.bodies.iter().map(|body| body.mesh.cells.count()).sum(),
            moving_cells: plan.bodies.iter().map(|body| body.mesh.moving).sum(),
            substeps: plan.substeps,
            voices: keys.as_deref().map_or(0, Voices::limit),
            keys: range,
            bodies,
            remarks,
        }
    }
}

/// The share of one core that playing takes, with every exciter going and every voice sounding.
///
/// It is timed on this machine for about a tenth of a second.
pub fn expected_load(instrument: &Instrument, options: &Options) -> Result<f64, Error> {
    let mut engine = Engine::unlevelled(
        instrument,
        &Options {
            threads: 1,
            inputs: 1,
            ..options.clone()
        },
    )?;
    let (voices, keys) = (engine.report().voices, engine.report().keys.clone());
    if let Some(keys) = keys {
        // Spread over the five octaves from C2, as far as the instrument has them.
        for voice in 0..voices {
            let key = (36 + (60 * (2 * voice + 1) / (2 * voices)) as u8)
                .clamp(*keys.start(), *keys.end());
            engine.send(Event::NoteOn {
                note: Note {
                    channel: voice as u8,
                    key,
                },
                pitch: f64::from(key),
                velocity: 0.8,
            });
        }
    } else {
        engine.play(crate::Score::opening());
    }
    let (input, mut output) = ([1e-3; TICK], vec![0.0; TICK * engine.outputs()]);
    let (began, mut times) = (Instant::now(), Vec::new());
    while times.len() < 3 || (times.len() < 200 && began.elapsed() < Duration::from_millis(100)) {
        let start = Instant::now();
        engine.process(&input, &mut output);
        times.push(start.elapsed());
    }
    // The median ignores the moments when another program had the processor.
    times.sort();
    Ok(times[times.len() / 2].as_secs_f64() * f64::from(instrument.rate) / TICK as f64)
}
