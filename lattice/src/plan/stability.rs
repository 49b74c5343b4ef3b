//! How many steps a sample an instrument needs.

use super::{MeshCache, Plan};
use crate::controls::{Controls, Values};
use crate::{Error, Id, Instrument, Place, Tension, limits};

/// How far `stiffen` can raise a body's tension: three and a half semitones.
pub(crate) const MOST_STIFFENING: f64 = 1.5;

impl Plan {
    /// The plan of the instrument as written, with enough substeps for every mapped range.
    pub(crate) fn whole(
        instrument: &Instrument,
        controls: &Controls,
        cache: &mut MeshCache,
    ) -> Result<Self, Error> {
        let mut plan = Self::new(instrument, controls, cache);
        for (index, (body, planned)) in instrument.bodies.iter().zip(&plan.bodies).enumerate() {
            if matches!(body.tension, Tension::Pitch(_)) && planned.fundamental.is_none() {
                let cause = match planned.mesh.moving {
                    0 => {
                        "every cell is cut or locked (the outermost are locked unless `edges = \"free\"`), so it cannot have a `pitch`"
                    }
                    _ => {
                        "no spring holds its cells, so it cannot have a `pitch`; give it a `tension`"
                    }
                };
                return Err(Error::new(instrument, Place::Body(index), cause).at("pitch"));
            }
        }
        let substeps = |controls: &Values| {
            plan.fewest_substeps(|index, dt| {
                let body = &plan.bodies[index];
                let mut material = body.values(controls).material(dt, None, None);
                material.tension *= if controls[body.stiffen] > 0.0 {
                    MOST_STIFFENING
                } else {
                    1.0
                };
                body.strain(&material, controls, 1.0, dt)
            })
        };
        let too_stiff = |index: usize, when: &str| {
            let cause = format!(
                "it is too stiff to run{when}: it would need more than {} steps a sample. Lower its `tension` or `pitch`, or its joins' `tension`; or give it more `mass` or fewer cells",
                limits::SUBSTEPS
            );
            let key = if matches!(instrument.bodies[index].tension, Tension::Pitch(_)) {
                "pitch"
            } else {
                "tension"
            };
            Error::new(instrument, Place::Body(index), cause).at(key)
        };
        let written = substeps(controls).map_err(|index| too_stiff(index, ""))?;
        let reached = substeps(&stiffest(instrument, controls)).map_err(|index| {
            too_stiff(
                index,
                " at the end of a modulator's, macro's or mapping's range",
            )
        })?;
        plan.substeps = written.max(reached);
        Ok(plan)
    }

    /// The fewest substeps at which `strain`, given a body and a step, is below 1 for every body;
    /// or the first body for which there are none.
    pub(crate) fn fewest_substeps(
        &self,
        strain: impl Fn(usize, f64) -> f64,
    ) -> Result<usize, usize> {
        let mut substeps = 1;
        for body in 0..self.bodies.len() {
            substeps = (substeps..=limits::SUBSTEPS)
                .find(|&tried| strain(body, self.step(tried)) < 1.0)
                .ok_or(body)?;
        }
        Ok(substeps)
    }
}

/// The controls with every macro, mapping, modulator and bound key at the end that strains the
/// lattice most. A voice chooses its own steps as it plays.
fn stiffest(instrument: &Instrument, controls: &Controls) -> Controls {
    let mut stiffest = controls.clone();
    let mut reach = |address: &str, ends: &dyn Fn(f64) -> Vec<f64>| {
        let Some(now) = controls
            .find(Id::of(address))
            .map(|knob| stiffest.target(knob))
        else {
            return;
        };
        let values = ends(now).into_iter().chain([now]);
        let value = match address.to_lowercase().rsplit('.').next() {
            Some("tension" | "pitch" | "stiffen" | "decay") => values.reduce(f64::max),
            Some("mass" | "treble_decay" | "damping") => values.reduce(f64::min),
            _ => None,
        };
        value.inspect(|&value| stiffest.set(Id::of(address), value, 0.0));
    };
    for (_, address, ends) in instrument.reaches() {
        reach(address, &|_| ends.into());
    }
    if !instrument.has_voices() {
        for part in &instrument.scalings {
            let scaled = |now| {
                part.points
                    .iter()
                    .map(|point| part.operation.apply(now, point[1]))
                    .collect()
            };
            reach(&part.to, &scaled);
        }
        // Every parameter that strains the lattice moves by ratios.
        for part in &instrument.modulators {
            reach(&part.to, &|now| {
                part.reach().map(|doublings| now * doublings.exp2()).into()
            });
        }
    }
    stiffest.settle();
    stiffest
}
