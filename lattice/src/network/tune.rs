//! Keeps a network's coefficients in step with its live values.

use std::f64::consts::TAU;

use super::gate::{Gate, Role};
use super::transposition::{Materials, Transposition};
use super::{FADE, Network};
use crate::controls::{Consoles, Values};
use crate::exciters::Setting;
use crate::plan::{MOST_STIFFENING, Plan};
use crate::tick::approach;
use crate::tuning::LN_1000;
use crate::{Control, limits};

/// The time constants, in seconds, with which an exciter starts and stops, a channel's volume and
/// pan move, and a stiffening body follows its swing.
pub(super) const GATE: f64 = 0.004;
pub(super) const FADER: f64 = 0.012;
pub(super) const SWING: f64 = 0.015;
/// A voice looks for fewer substeps once its strain has fallen to this share, which vibrato does not reach.
const EASED: f64 = 0.92;

impl Network {
    /// Takes effect at the next tick, or at once if nothing has been played yet.
    pub(crate) fn transpose(&mut self, transposition: Transposition) {
        self.stale |= self.transposition.replace(transposition) != Some(transposition);
    }

    pub(super) fn ratio(&self) -> f64 {
        self.transposition.map_or(1.0, |it| it.ratio)
    }

    /// Takes up the pedals and faders of the channels that play its bodies.
    pub(crate) fn follow(&mut self, consoles: &Consoles) {
        for state in &mut self.bodies {
            if let Some(console) = state.channel.map(|channel| consoles[channel]) {
                self.stale |=
                    state.damped && console[Control::Pedal] != state.console[Control::Pedal];
                state.console = console;
            }
        }
    }

    pub(crate) fn update(&mut self, plan: &Plan, values: &Values) {
        let at_once = std::mem::take(&mut self.fresh);
        if self.awake && !at_once {
            self.follow_swing(plan, values);
        }
        let stale = std::mem::take(&mut self.stale) || at_once;
        if at_once {
            self.abandon_reweighed_bodies(plan, values);
        }
        if stale {
            self.retune(plan, values, at_once);
        }
        if at_once {
            self.still_abandoned_groups(plan);
        }
        if self.awake {
            self.damp_wobble(plan);
        }
        let (ratio, dt) = (self.ratio(), plan.step(self.substeps));
        // What is fired has no level, so nothing moves it from one tick to the next.
        let is_moved = |(_, gate, _): &(_, &mut Gate, _)| stale || gate.role != Role::Fired;
        for (pusher, gate, probe) in self.parts.pushers().filter(is_moved) {
            approach(&mut gate.level, gate.target, self.gate_pace);
            let state = &self.bodies[probe.body];
            pusher.update(&Setting {
                values: gate.values(|knob| values[knob]),
                rate: plan.rate,
                dt,
                ratio,
                pitch: state.pitch,
                impedance: state.material.impedance() * probe.flare,
                tension: state.material.tension,
                place: probe.place,
                level: gate.level,
                stopping: gate.target == 0.0,
                at_once,
            });
        }
        if stale {
            self.crowds.find(&mut self.parts.solvers);
        }
        self.set_faders(values, |_| Some(at_once));
    }

    /// Sets the faders of the bodies for which `jumps` says whether they move at once.
    pub(super) fn set_faders(&mut self, values: &Values, jumps: impl Fn(usize) -> Option<bool>) {
        let left = self
            .fading
            .map_or(1.0, |ticks| f64::from(ticks) / f64::from(FADE));
        let gain = self.gain * left * left * (3.0 - 2.0 * left);
        for tap in &mut self.parts.taps {
            if let Some(jumps) = jumps(tap.probe.body) {
                let console = &self.bodies[tap.probe.body].console;
                let pace = (!jumps).then_some(self.fader_pace);
                tap.fader.update(gain, values, (console, self.lean), pace);
            }
        }
    }

    /// Raises the tension of stiffening bodies with their swing (after Berger's plate). Where it
    /// rises, the motion of that body's group shrinks by as much, so that this can never add energy.
    fn follow_swing(&mut self, plan: &Plan, values: &Values) {
        let ratio = self.ratio();
        self.groups.iter_mut().for_each(|group| group.raised = 1.0);
        for ((state, body), grid) in self.bodies.iter_mut().zip(&plan.bodies).zip(&self.grids) {
            let (stiffen, group) = (values[body.stiffen] * ratio, &mut self.groups[body.group]);
            if ((stiffen == 0.0 || !group.moving) && state.stiffening == 0.0) || state.pitch == 0.0
            {
                continue;
            }
            let turn = TAU * state.pitch * plan.step(self.substeps);
            let swing_squared =
                f64::from(grid.activity()[0]) / body.mesh.moving as f64 / (turn * turn);
            let wanted = (stiffen * stiffen * swing_squared).min(MOST_STIFFENING - 1.0);
            let next = state.stiffening + (wanted - state.stiffening) * self.swing_pace;
            // Less than this is a fiftieth of a cent.
            let next = if next.max(wanted) < 2e-5 { 0.0 } else { next };
            group.raised = group.raised.max((1.0 + next) / (1.0 + state.stiffening));
            self.stale |= std::mem::replace(&mut state.stiffening, next) != next;
        }
        for (grid, body) in self.grids.iter_mut().zip(&plan.bodies) {
            let raised = self.groups[body.group].raised;
            if raised > 1.0 {
                grid.scale([raised.powf(-0.5) as f32; 2]);
            }
        }
    }

    /// Gives each body its material. Returns the greatest strain that any could come to, and the
    /// multiple of the joins' tensions.
    fn find_materials(&mut self, plan: &Plan, values: &Values) -> (f64, f64) {
        let (dt, ratio, mut worst) = (plan.step(self.substeps), self.ratio(), 0.0_f64);
        let materials = Materials::new(plan, values, self.transposition, dt);
        for (index, (state, body)) in self.bodies.iter_mut().zip(&plan.bodies).enumerate() {
            let slack = materials.material(index);
            let (mut material, strain) = materials.stiffened(index, slack, state.stiffening);
            state.pitch = body.values(values).ideal_pitch() * ratio;
            worst = worst.max(materials.worst_strain(index, slack));
            state.held_back = strain > 1.0;
            // More mass is the one remedy that works whichever value went too far.
            material.mass *= strain.max(1.0);
            if state.damped {
                // Damped harder than it swings, a body would creep back rather than stop.
                let rate = (LN_1000 / values[self.release]).min(4.0 * state.pitch);
                // A half-lifted damper only brushes the string.
                let touch = f64::from(1.0 - state.console[Control::Pedal]).powi(3);
                material.drag += 2.0 * material.mass * rate * touch;
            }
            state.material = material;
        }
        (worst, materials.join_scale())
    }

    /// The substeps that a voice should take. It steps down only with room to spare, so that
    /// vibrato does not keep switching it.
    pub(super) fn choose_substeps(
        &self,
        plan: &Plan,
        values: &Values,
        transposition: Transposition,
    ) -> usize {
        let needed = |headroom| {
            transposition
                .substeps(plan, values, headroom)
                .unwrap_or(limits::SUBSTEPS)
        };
        match needed(1.0) {
            least if self.awake && least < self.substeps => needed(1.2).min(self.substeps),
            least => least,
        }
    }

    fn retune(&mut self, plan: &Plan, values: &Values, at_once: bool) {
        let (mut strain, mut join_scale) = self.find_materials(plan, values);
        let at_once = at_once || self.wanted_substeps.min(self.most_substeps) != self.substeps;
        let is_as_it_was =
            !at_once && self.awake && (EASED * self.chosen_strain..1.0).contains(&strain);
        if let Some(transposition) = self.transposition.filter(|_| !is_as_it_was) {
            self.wanted_substeps = self.choose_substeps(plan, values, transposition);
            let substeps = self.wanted_substeps.min(self.most_substeps);
            if substeps != self.substeps {
                self.change_substeps(substeps);
                (strain, join_scale) = self.find_materials(plan, values);
            }
            self.chosen_strain = strain;
        }
        self.chosen_strain = self.chosen_strain.max(strain);
        let dt = plan.step(self.substeps);
        for ((grid, state), body) in self.grids.iter_mut().zip(&self.bodies).zip(&plan.bodies) {
            grid.tune(&body.layout, &state.material, dt);
        }
        for spring in &mut self.parts.springs {
            // Both ends must feel the same damping, or the join could add energy.
            let [from, to] = spring
                .ends
                .each_ref()
                .map(|end| self.bodies[end.body].material.inner);
            let tension = values[spring.knob] * join_scale;
            let inner = if spring.one_way { 0.0 } else { from.min(to) };
            (spring.tension, spring.friction) = (tension as f32, (tension * inner / dt) as f32);
        }
        for probe in self.parts.probes() {
            probe.settle(plan, values, &self.bodies[probe.body], dt);
        }
        for solver in &mut self.parts.solvers {
            if let Some(slide) = &mut solver.slide {
                if !solver.law.is_active() {
                    slide.forget();
                }
                let body = solver.from.body;
                slide.head_for(&mut solver.from, &plan.bodies[body], &self.bodies[body], dt);
                self.stale |= slide.is_moving;
            }
            let compliance = solver.from.compliance_against(solver.to.as_ref());
            (solver.motion).give_way(compliance, plan.rate * self.substeps as f64);
        }
        self.parts
            .taps
            .iter_mut()
            .for_each(|tap| tap.tone.update(values, plan.rate));
    }

    pub(super) fn change_substeps(&mut self, substeps: usize) {
        let old = std::mem::replace(&mut self.substeps, substeps);
        if old != substeps && self.awake {
            self.parts
                .taps
                .iter_mut()
                .for_each(|tap| tap.decimator.bridge(old, substeps));
            self.grids
                .iter_mut()
                .for_each(|grid| grid.change_step(old as f32 / substeps as f32));
        }
    }
}
