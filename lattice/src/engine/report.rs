//! What building an instrument found out about it.

use std::f64::consts::{PI, TAU};
use std::ops::RangeInclusive;

use super::idle::idle_parts;
use super::prepared::Prepared;
use crate::tuning::{LN_1000, TIE};
use crate::voices::Voices;
use crate::{Damping, Error, Place};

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
    /// The parts that can do nothing, and why. They are among the remarks too.
    pub idle: Vec<Error>,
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
    pub(super) fn new(prepared: &Prepared) -> Self {
        let Prepared {
            instrument,
            controls,
            plan,
            keys,
            ..
        } = prepared;
        let (dt, mut remarks, mut bodies) = (plan.step(plan.substeps), Vec::new(), Vec::new());
        let mut remark =
            |place, text: String| remarks.push(format!("{}: {text}", instrument.label(place)));
        for (index, (body, planned)) in instrument.bodies.iter().zip(&plan.bodies).enumerate() {
            let now = planned.values(controls);
            let material = now.material(dt, None, None);
            let mode = now
                .fundamental
                .filter(|_| material.tension > 0.0)
                .map(|mode| {
                    let eigenvalue = mode.eigenvalue * material.tension / material.mass
                        + if now.tied { TIE } else { 0.0 };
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
        let mut idle = idle_parts(prepared);
        for (_, mut fault) in instrument.idle_expression() {
            fault.cause.insert_str(0, "it does nothing, as ");
            idle.push(fault);
        }
        remarks.extend(idle.iter().map(Error::to_string));
        let range = keys
            .as_ref()
            .and_then(|keys| Some(keys.range().next()?..=keys.range().next_back()?));
        Self {
            cells: plan.bodies.iter().map(|body| body.mesh.cells.count()).sum(),
            moving_cells: plan.bodies.iter().map(|body| body.mesh.moving).sum(),
            substeps: plan.substeps,
            voices: keys.as_deref().map_or(0, Voices::limit),
            keys: range,
            bodies,
            remarks,
            idle,
        }
    }
}
