//! Keeps a network's coefficients in step with its live values.

use std::f64::consts::TAU;

use super::plan::MOST_STIFFENING;
use super::{Controls, FADE, Network, Plan, pace};
use crate::exciters::Setting;
use crate::limits;
use crate::tuning::{LN_1000, Material};

/// The time constant, in seconds, with which an exciter starts and stops.
pub(super) const GATE: f64 = 0.004;
/// The time constant, in seconds, with which a stiffening body follows its swing.
const SWING: f64 = 0.015;

/// How a voice's pitch differs from the instrument's as written.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Transposition {
    pub(crate) ratio: f64,
    /// Hz, if its bodies are joined. They then keep their proportions exactly, so that the mode
    /// they share is in tune; otherwise each is tuned by itself.
    pub(crate) joined: Option<f64>,
}

/// The materials of a plan's bodies, and the multiple of its joins' tensions.
struct Tuning<'a> {
    plan: &'a Plan,
    controls: &'a Controls,
    ratio: Option<f64>,
    warp: Option<f64>,
    dt: f64,
}

impl<'a> Tuning<'a> {
    fn new(
        plan: &'a Plan,
        controls: &'a Controls,
        transposition: Option<Transposition>,
        dt: f64,
    ) -> Self {
        let warp = transposition
            .and_then(|it| it.joined)
            .map(|hz| plan.bodies[0].recipe(controls).warp(hz, dt));
        Self {
            plan,
            controls,
            ratio: transposition.map(|it| it.ratio),
            warp,
            dt,
        }
    }

    fn join_scale(&self) -> f64 {
        self.ratio.unwrap_or(1.0) * self.warp.unwrap_or(1.0)
    }

    /// A body's material with its tension raised by `stiffening`, and the strain on it.
    fn material(&self, body: usize, stiffening: f64) -> (Material, f64) {
        let body = &self.plan.bodies[body];
        let mut material = body
            .recipe(self.controls)
            .material(self.dt, self.ratio, self.warp);
        material.tension *= 1.0 + stiffening;
        (
            material,
            body.strain(&material, self.controls, self.join_scale(), self.dt),
        )
    }
}

impl Transposition {
    /// The substeps that a voice needs, leaving `headroom` as a multiple of its strain.
    pub(crate) fn substeps(self, plan: &Plan, controls: &Controls, headroom: f64) -> Option<usize> {
        let strain = |body: usize, dt| {
            let stiffening = if controls[plan.bodies[body].stiffen] > 0.0 {
                MOST_STIFFENING - 1.0
            } else {
                0.0
            };
            // A tension worked out for a pitch above half the stepping rate would pass for stable.
            let too_high = plan.bodies[body].recipe(controls).ideal_pitch() * self.ratio * dt > 0.4;
            if too_high {
                f64::INFINITY
            } else {
                headroom
                    * Tuning::new(plan, controls, Some(self), dt)
                        .material(body, stiffening)
                        .1
            }
        };
        plan.fewest_substeps(strain).ok()
    }
}

impl Network {
    /// Takes effect at the next tick, or at once if nothing has been played yet.
    pub(crate) fn transpose(&mut self, transposition: Transposition) {
        self.stale |= self.transposition.replace(transposition) != Some(transposition);
    }

    pub(super) fn ratio(&self) -> f64 {
        self.transposition.map_or(1.0, |it| it.ratio)
    }

    pub(crate) fn update(&mut self, plan: &Plan, controls: &Controls) {
        let at_once = std::mem::take(&mut self.fresh);
        if self.awake && !at_once {
            self.follow_swing(plan, controls);
        }
        let stale = std::mem::take(&mut self.stale) || at_once;
        if stale {
            self.retune(plan, controls);
        }
        let (ratio, dt) = (self.ratio(), plan.step(self.substeps));
        let setting = |gate: &mut super::parts::Gate, body: usize| {
            if gate.level != gate.target {
                gate.level += (gate.target - gate.level) * self.gate_pace;
                gate.level = if (gate.target - gate.level).abs() < 1e-4 {
                    gate.target
                } else {
                    gate.level
                };
            }
            Setting {
                controls,
                rate: plan.rate,
                dt,
                ratio,
                impedance: self.bodies[body].material.impedance(),
                level: gate.level,
                stopping: gate.target == 0.0,
                at_once,
            }
        };
        self.parts.drives.iter_mut().for_each(|drive| {
            drive
                .source
                .update(&setting(&mut drive.gate, drive.probe.body))
        });
        self.parts.solvers.iter_mut().for_each(|solver| {
            solver
                .law
                .update(&setting(&mut solver.gate, solver.from.body))
        });
        if stale {
            self.crowded = self.parts.solvers_meet();
        }
        let left = self
            .fading
            .map_or(1.0, |ticks| f64::from(ticks) / f64::from(FADE));
        self.output
            .head_for(self.gain * left * left * (3.0 - 2.0 * left), at_once);
    }

    /// Raises the tension of stiffening bodies with their swing (after Berger's plate). Where it
    /// rises, the motion shrinks by as much, so that this can never add energy.
    fn follow_swing(&mut self, plan: &Plan, controls: &Controls) {
        let (ratio, mut most_raised) = (self.ratio(), 1.0_f64);
        for ((state, body), grid) in self.bodies.iter_mut().zip(&plan.bodies).zip(&self.grids) {
            let stiffen = controls[body.stiffen] * ratio;
            if (stiffen == 0.0 && state.stiffening == 0.0) || state.pitch == 0.0 {
                continue;
            }
            let turn = TAU * state.pitch * plan.step(self.substeps);
            let swing_squared =
                f64::from(grid.activity()[0]) / body.mesh.moving as f64 / (turn * turn);
            let wanted = (stiffen * stiffen * swing_squared).min(MOST_STIFFENING - 1.0);
            let next = state.stiffening + (wanted - state.stiffening) * pace(SWING, plan.rate);
            // Less than this is a fiftieth of a cent.
            let next = if next.max(wanted) < 2e-5 { 0.0 } else { next };
            most_raised = most_raised.max((1.0 + next) / (1.0 + state.stiffening));
            self.stale |= std::mem::replace(&mut state.stiffening, next) != next;
        }
        if most_raised > 1.0 {
            self.grids
                .iter_mut()
                .for_each(|grid| grid.scale([most_raised.powf(-0.5) as f32; 2]));
        }
    }

    fn retune(&mut self, plan: &Plan, controls: &Controls) {
        if let Some(transposition) = self.transposition {
            let needed = |headroom| {
                transposition
                    .substeps(plan, controls, headroom)
                    .unwrap_or(limits::SUBSTEPS)
            };
            // It steps down only with room to spare, so that vibrato does not keep switching it.
            let least = needed(1.0);
            let spare = if self.awake && least < self.substeps {
                needed(1.2).min(self.substeps)
            } else {
                least
            };
            self.change_substeps(spare);
        }
        let dt = plan.step(self.substeps);
        let tuning = Tuning::new(plan, controls, self.transposition, dt);
        for (index, ((state, grid), body)) in self
            .bodies
            .iter_mut()
            .zip(&mut self.grids)
            .zip(&plan.bodies)
            .enumerate()
        {
            let (mut material, strain) = tuning.material(index, state.stiffening);
            state.pitch = body.recipe(controls).ideal_pitch() * tuning.ratio.unwrap_or(1.0);
            state.held_back = strain > 1.0;
            // More mass is the one remedy that works whichever value went too far.
            material.mass *= strain.max(1.0);
            if state.damped {
                // Damped harder than it swings, a body would creep back rather than stop.
                material.drag +=
                    2.0 * material.mass * (LN_1000 / controls[self.release]).min(4.0 * state.pitch);
            }
            grid.tune(&body.layout, &material, dt);
            state.material = material;
        }
        for spring in &mut self.parts.springs {
            // Both ends must feel the same damping, or the join could add energy.
            let [from, to] = spring
                .ends
                .each_ref()
                .map(|end| self.bodies[end.body].material.inner);
            let tension = controls[spring.knob] * tuning.join_scale();
            (spring.tension, spring.friction) =
                (tension as f32, (tension * from.min(to) / dt) as f32);
        }
        for probe in self.parts.probes() {
            probe.place(plan, controls, &self.bodies[probe.body].material, dt);
        }
        for solver in &mut self.parts.solvers {
            solver.motion.compliance = solver.from.compliance_against(solver.to.as_ref());
        }
    }

    pub(super) fn change_substeps(&mut self, substeps: usize) {
        let old = std::mem::replace(&mut self.substeps, substeps);
        if old != substeps && self.awake {
            self.parts
                .taps
                .iter_mut()
                .for_each(|tap| tap.bridge(old, substeps));
            self.grids
                .iter_mut()
                .for_each(|grid| grid.change_step(old as f32 / substeps as f32));
        }
    }
}
