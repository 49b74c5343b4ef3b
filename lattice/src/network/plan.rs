//! What a network is built from: everything about it that playing does not change.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Controls, Knob};
use crate::kernel::Layout;
use crate::mesh::{Mesh, floating};
use crate::parameter::{at_key, link_name};
use crate::tuning::{Fundamental, Material, Recipe};
use crate::{Body, Damping, Error, Id, Instrument, KeyboardMode, Place, Spot, Tension, limits};

/// A step is stable while e (dt² + 2 b dt) < 4 for every eigenvalue e. This leaves room for rounding.
const STABLE: f64 = 3.996;
/// How far `stiffen` can raise a body's tension: three and a half semitones.
pub(crate) const MOST_STIFFENING: f64 = 1.5;

pub(crate) struct Plan {
    pub(crate) rate: f64,
    pub(crate) bodies: Vec<BodyPlan>,
    pub(crate) joins: Vec<JoinPlan>,
    /// One for each of the instrument's points, in their order.
    pub(crate) sites: Vec<Site>,
    /// Steps for each sample. A voice chooses its own as it plays.
    pub(crate) substeps: usize,
}

pub(crate) struct BodyPlan {
    pub(crate) id: Id,
    pub(crate) mesh: Arc<Mesh>,
    pub(crate) layout: Arc<Layout>,
    /// Which of its pieces are tied to ground.
    pub(crate) floating: Vec<bool>,
    pub(crate) stiffen: Knob,
    /// Its values as written.
    written: Recipe,
    /// Mass, then tension or pitch, then damping or decay.
    knobs: [Knob; 3],
    treble_decay: Option<Knob>,
    /// For each cell that has joins, their tensions and what each adds to the highest eigenvalue.
    joined: Vec<Vec<(Knob, f64)>>,
}

pub(crate) struct JoinPlan {
    pub(crate) from: Site,
    pub(crate) to: Site,
    pub(crate) tension: Knob,
    /// It drives a shared body at `to`, and `from` does not feel it.
    pub(crate) one_way: bool,
}

/// A point, resolved to its body.
#[derive(Clone)]
pub(crate) struct Site {
    pub(crate) body: usize,
    /// In cells.
    position: Vec<f64>,
    /// For each axis, if the point can move.
    pub(crate) knobs: Vec<Knob>,
}

impl Site {
    /// Calls `visit` with each cell that it touches now, and that cell's share.
    pub(crate) fn spread(
        &self,
        bodies: &[BodyPlan],
        controls: &Controls,
        visit: impl FnMut(usize, f64),
    ) {
        let cells = &bodies[self.body].mesh.cells;
        let mut position = [0.0; limits::AXES];
        for (axis, &fixed) in self.position.iter().enumerate() {
            position[axis] = self.knobs.get(axis).map_or(fixed, |&knob| {
                controls[knob] * (cells.size()[axis] - 1) as f64
            });
        }
        cells.spread(&position[..self.position.len()], visit);
    }
}

impl BodyPlan {
    /// Its values now.
    pub(crate) fn recipe(&self, controls: &Controls) -> Recipe {
        let [mass, tension, damping] = self.knobs.map(|knob| controls[knob]);
        Recipe {
            mass,
            tension: if matches!(self.written.tension, Tension::Pitch(_)) {
                Tension::Pitch(tension)
            } else {
                Tension::Spring(tension)
            },
            damping: if matches!(self.written.damping, Damping::Decay(_)) {
                Damping::Decay(damping)
            } else {
                Damping::Drag(damping)
            },
            treble_decay: self.treble_decay.map(|knob| controls[knob]),
            ..self.written
        }
    }

    /// How near a material is to blowing up with steps of `dt`: it must stay below 1.
    /// The joins' tensions are multiplied by `join_scale`.
    pub(crate) fn strain(
        &self,
        material: &Material,
        controls: &Controls,
        join_scale: f64,
        dt: f64,
    ) -> f64 {
        let joins = self.joined.iter().map(|cell| {
            cell.iter()
                .map(|&(knob, weight)| controls[knob] * weight)
                .sum::<f64>()
        });
        let highest = (material.tension * self.mesh.highest
            + join_scale * joins.fold(0.0, f64::max))
            / material.mass;
        if self.mesh.moving == 0 {
            0.0
        } else {
            highest * dt * (dt + 2.0 * material.inner) / STABLE
        }
    }

    /// Marks it as a string cut anew for a note, whose values are meant for the string as written.
    pub(crate) fn stand_in_for(&mut self, written: Option<Fundamental>) {
        if let Some((written, own)) = written.zip(self.written.fundamental) {
            self.written.refinement = (written.eigenvalue / own.eigenvalue).sqrt();
            self.written.fundamental = Some(Fundamental {
                eigenvalue: written.eigenvalue,
                ..own
            });
        }
    }
}

impl Plan {
    /// Seconds a step.
    pub(crate) fn step(&self, substeps: usize) -> f64 {
        1.0 / (self.rate * substeps as f64)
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

    /// The time that a step takes, in rows of a sheet, with an allowance for each body and each point on it.
    pub(crate) fn work(&self) -> usize {
        self.bodies
            .iter()
            .map(|body| body.layout.cost() + 4)
            .sum::<usize>()
            + 3 * self.sites.len()
    }
}

/// Makes plans, and remembers meshes so that an edit redoes only the bodies that it changed.
#[derive(Default)]
pub(crate) struct Workshop {
    known: Vec<Known>,
}

struct Known {
    body: Body,
    mesh: Arc<Mesh>,
    layout: Option<(Vec<bool>, Arc<Layout>)>,
}

impl Workshop {
    /// The plan of the instrument as written, with enough substeps for every mapped range.
    pub(crate) fn whole(
        &mut self,
        instrument: &Instrument,
        controls: &Controls,
    ) -> Result<Plan, Error> {
        let mut plan = self.plan(instrument, controls);
        for (index, (body, planned)) in instrument.bodies.iter().zip(&plan.bodies).enumerate() {
            if matches!(body.tension, Tension::Pitch(_)) && planned.written.fundamental.is_none() {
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
        let substeps = |controls: &Controls| {
            plan.fewest_substeps(|index, dt| {
                let body = &plan.bodies[index];
                let mut material = body.recipe(controls).material(dt, None, None);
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
        let reached = substeps(&stiffest(instrument, controls))
            .map_err(|index| too_stiff(index, " at the end of a macro's or mapping's range"))?;
        plan.substeps = written.max(reached);
        Ok(plan)
    }

    /// The plan of a checked instrument, or of one voice of it.
    pub(crate) fn plan(&mut self, instrument: &Instrument, controls: &Controls) -> Plan {
        let known: Vec<usize> = instrument
            .bodies
            .iter()
            .map(|body| self.know(body, instrument.rate))
            .collect();
        let meshes: Vec<Arc<Mesh>> = known
            .iter()
            .map(|&index| self.known[index].mesh.clone())
            .collect();
        let names: HashMap<Place, &str> = instrument.names().into_iter().collect();
        let site = |(place, key, point): (Place, Option<&str>, &crate::Point)| {
            let body = instrument
                .body_index(&point.on)
                .expect("the instrument is checked");
            let position = point.spot.position(meshes[body].cells.size());
            let movable = if key.is_none() && matches!(point.spot, Spot::At(_)) {
                position.len()
            } else {
                0
            };
            let knob = |axis| {
                controls.find(Id::of(&format!(
                    "{}.{}",
                    names[&place],
                    at_key(axis, movable)
                )))
            };
            Site {
                body,
                position,
                knobs: (0..movable).filter_map(knob).collect(),
            }
        };
        let sites: Vec<Site> = instrument.points().into_iter().map(site).collect();

        let has_voices = instrument
            .keyboard
            .as_ref()
            .is_some_and(|keyboard| keyboard.mode != KeyboardMode::Keys);
        let shared = |site: &Site| has_voices && instrument.bodies[site.body].shared;
        let join = |(index, (join, ends)): (usize, (&crate::Join, &[Site]))| {
            let (from, to) = if shared(&ends[0]) && !shared(&ends[1]) {
                (&ends[1], &ends[0])
            } else {
                (&ends[0], &ends[1])
            };
            let tension = controls.knob(&link_name(&join.name, "join", index), "tension");
            JoinPlan {
                from: from.clone(),
                to: to.clone(),
                tension,
                one_way: shared(from) != shared(to),
            }
        };
        let joins: Vec<JoinPlan> = instrument
            .joins
            .iter()
            .zip(sites.chunks(2))
            .enumerate()
            .map(join)
            .collect();

        let mut joined = vec![HashMap::<usize, Vec<(Knob, f64)>>::new(); meshes.len()];
        let mut ties = Vec::new();
        for join in joins.iter().filter(|join| !join.one_way) {
            let mut touched = Vec::new();
            for Site { body, position, .. } in [&join.from, &join.to] {
                let cells = &meshes[*body].cells;
                cells.spread(position, |cell, share| {
                    touched.push((*body, cell));
                    joined[*body].entry(cell).or_default().push((
                        join.tension,
                        2.0 * share / f64::from(cells.get(cell).mass_scale),
                    ));
                });
            }
            if controls[join.tension] > 0.0 {
                ties.push(touched);
            }
        }
        let floating = floating(
            &meshes.iter().map(|mesh| &**mesh).collect::<Vec<_>>(),
            &ties,
        );

        let mut bodies = Vec::new();
        for (((body, known), floating), joined) in instrument
            .bodies
            .iter()
            .zip(known)
            .zip(floating)
            .zip(joined)
        {
            let (mesh, knob) = (self.known[known].mesh.clone(), |key| {
                controls.knob(&body.name, key)
            });
            let fundamental = mesh.fundamental();
            let Body {
                mass,
                tension,
                damping,
                treble_decay,
                ..
            } = *body;
            let tied = fundamental.is_some_and(|mode| floating[mode.piece]);
            bodies.push(BodyPlan {
                id: Id::of(&body.name),
                layout: self.layout(known, &floating),
                stiffen: knob("stiffen"),
                written: Recipe {
                    mass,
                    tuned_mass: mass,
                    tension,
                    damping,
                    treble_decay,
                    fundamental,
                    tied,
                    refinement: 1.0,
                },
                knobs: [
                    knob("mass"),
                    knob(if matches!(tension, Tension::Pitch(_)) {
                        "pitch"
                    } else {
                        "tension"
                    }),
                    knob(if matches!(damping, Damping::Decay(_)) {
                        "decay"
                    } else {
                        "damping"
                    }),
                ],
                treble_decay: treble_decay.map(|_| knob("treble_decay")),
                joined: joined.into_values().collect(),
                mesh,
                floating,
            });
        }
        Plan {
            rate: f64::from(instrument.rate),
            bodies,
            joins,
            sites,
            substeps: 1,
        }
    }

    /// Forgets the meshes that no plan uses any more.
    pub(crate) fn tidy(&mut self) {
        self.known
            .retain(|known| Arc::strong_count(&known.mesh) > 1);
    }

    fn know(&mut self, body: &Body, rate: u32) -> usize {
        self.known
            .iter()
            .position(|known| known.body.is_built_like(body, rate))
            .unwrap_or_else(|| {
                self.known.push(Known {
                    body: body.clone(),
                    mesh: Arc::new(Mesh::new(body, rate)),
                    layout: None,
                });
                self.known.len() - 1
            })
    }

    fn layout(&mut self, known: usize, floating: &[bool]) -> Arc<Layout> {
        let known = &mut self.known[known];
        known.layout.take_if(|(old, _)| old != floating);
        known
            .layout
            .get_or_insert_with(|| {
                (
                    floating.into(),
                    Arc::new(Layout::new(&known.mesh, floating)),
                )
            })
            .1
            .clone()
    }
}

/// The controls with every macro and mapping at the end that strains the lattice most.
fn stiffest(instrument: &Instrument, controls: &Controls) -> Controls {
    let mut stiffest = controls.clone();
    for (_, address, ends) in instrument.reaches() {
        let Some(knob) = controls.find(Id::of(address)) else {
            continue;
        };
        let values = ends.into_iter().chain([stiffest.target(knob)]);
        let value = match address.to_lowercase().rsplit('.').next() {
            Some("tension" | "pitch" | "stiffen" | "decay") => values.reduce(f64::max),
            Some("mass" | "treble_decay" | "damping") => values.reduce(f64::min),
            _ => None,
        };
        value.inspect(|&value| stiffest.set(Id::of(address), value, 0.0));
    }
    stiffest.settle();
    stiffest
}
