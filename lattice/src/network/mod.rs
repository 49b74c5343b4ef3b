//! Bodies and everything on them, in motion: a whole instrument, or one voice of it.

mod adopt;
mod assembly;
mod carry;
mod cost;
mod crowds;
mod decimator;
mod energy;
mod fader;
mod feed;
mod gate;
mod holder;
mod parts;
mod play;
mod probe;
mod reactions;
mod schedule;
mod sleep;
mod slide;
mod state;
mod step;
mod tap;
mod tone;
mod transposition;
mod tune;
mod watch;
mod wobble;

pub(crate) use adopt::Handovers;
pub(crate) use assembly::Makings;
pub(crate) use cost::Cost;
pub(crate) use decimator::DELAY;
pub(crate) use fader::Buses;
pub(crate) use play::Which;
pub(crate) use transposition::Transposition;

use crate::controls::{Knob, Values};
use crate::crew::Crew;
use crate::kernel::{Grid, Simd};
use crate::limits;
use crate::plan::Plan;
use crate::tick::{Bus, pace};
use crate::tuning::Material;
use crowds::Crowds;
use gate::Role;
use parts::Parts;
use schedule::Schedule;
use state::{BodyState, GroupState};
use step::Busy;
use watch::Watch;

/// Ticks that a fade-out takes.
const FADE: u32 = 8;

/// Some frames within one tick, and what a network needs to step through them.
#[derive(Clone, Copy)]
pub(crate) struct Chunk<'a> {
    /// The first frame's place in the tick.
    pub(crate) phase: usize,
    pub(crate) frames: usize,
    /// Interleaved; empty for silence.
    pub(crate) input: &'a [f32],
    pub(crate) inputs: usize,
    /// What the voices have played, for shared bodies.
    pub(crate) buses: &'a [Bus],
    pub(crate) simd: Simd,
    pub(crate) crew: &'a Crew,
}

pub(crate) struct Network {
    grids: Vec<Grid>,
    bodies: Vec<BodyState>,
    groups: Vec<GroupState>,
    parts: Parts,
    busy: Busy,
    crowds: Crowds,
    schedule: Schedule,
    /// Room for each group's activity.
    activities: Vec<[f32; 2]>,
    substeps: usize,
    /// The strain that it was left with when it last chose them.
    chosen_strain: f64,
    /// The most substeps that there is time for, and those that it would take if there were more.
    most_substeps: usize,
    wanted_substeps: usize,
    transposition: Option<Transposition>,
    release: Knob,
    /// The share of the way that each of these moves in a tick.
    gate_pace: f64,
    fader_pace: f64,
    swing_pace: f64,
    wobble_pace: f64,
    /// Materials must be worked out again at the next tick.
    stale: bool,
    /// Nothing has been played since a reset, so values start where they should be.
    fresh: bool,
    awake: bool,
    /// Frames since the reset.
    age: u64,
    /// Ticks since the latest sound began.
    ticks: u32,
    /// Ticks until it is silent, if it is fading out.
    fading: Option<u32>,
    pub(crate) gain: f64,
    /// That of the [`Buses`], if it is a voice. What it drives then leans with it.
    pub(crate) lean: f64,
    watch: Watch,
    /// The share of its loudest energy below which it goes to sleep.
    pub(crate) quiet: f32,
}

impl Network {
    /// A network at rest in `plans[0]`, with room to be [reset](Self::reset) to any of the others.
    /// They are all plans of the one instrument, but for how its bodies are cut.
    pub(crate) fn new(makings: Makings, plans: &[&Plan]) -> Self {
        let (plan, bodies) = (plans[0], plans[0].bodies.len());
        let grid = |body: usize| {
            let shareable = makings.threads > 1 && plan.bodies[body].layout.is_worth_sharing();
            Grid::new(
                plans.iter().map(|plan| &*plan.bodies[body].layout),
                shareable,
            )
        };
        let mut parts = assembly::assemble(makings, plan);
        let mut network = Self {
            grids: (0..bodies).map(grid).collect(),
            bodies: vec![BodyState::default(); bodies],
            groups: vec![GroupState::default(); plan.groups],
            busy: Busy::with_room_for(&parts),
            crowds: Crowds::with_room_for(&parts.solvers),
            schedule: Schedule::new(&mut parts, bodies, makings.is_voice),
            activities: vec![[0.0; 2]; plan.groups],
            parts,
            substeps: 1,
            chosen_strain: 0.0,
            most_substeps: limits::SUBSTEPS,
            wanted_substeps: 1,
            transposition: None,
            release: makings.controls.knob("keyboard", "release"),
            gate_pace: pace(tune::GATE, plan.rate),
            fader_pace: pace(tune::FADER, plan.rate),
            swing_pace: pace(tune::SWING, plan.rate),
            wobble_pace: pace(wobble::MEMORY, plan.rate),
            stale: true,
            fresh: true,
            awake: false,
            age: 0,
            ticks: 0,
            fading: None,
            gain: 1.0,
            lean: 0.0,
            watch: Watch::default(),
            quiet: 1e-7,
        };
        network.reset(plan, 0);
        network
    }

    /// Starts afresh, at rest and with nothing playing.
    pub(crate) fn reset(&mut self, plan: &Plan, seed: u64) {
        self.rest(plan);
        for (pusher, gate, _) in self.parts.pushers() {
            gate.reset();
            pusher.stop();
            pusher.seed(seed ^ u64::from(gate.id));
        }
        self.bodies.fill(BodyState::default());
        (self.substeps, self.age) = (plan.substeps, 0);
    }

    /// Stops all motion.
    fn rest(&mut self, plan: &Plan) {
        for (grid, body) in self.grids.iter_mut().zip(&plan.bodies) {
            grid.reset(&body.layout);
        }
        self.parts
            .solvers
            .iter_mut()
            .for_each(|solver| solver.law.stop());
        self.parts.taps.iter_mut().for_each(|tap| tap.clear());
        self.parts.probes().for_each(|probe| probe.unsettle());
        self.parts
            .springs
            .iter_mut()
            .for_each(|it| it.carry = Default::default());
        self.bodies
            .iter_mut()
            .for_each(|body| (body.stiffening, body.wobble) = Default::default());
        self.groups.fill(GroupState::default());
        // A bow that is still being lifted would start it again.
        self.parts
            .pushers()
            .for_each(|(_, gate, _)| gate.level = gate.target);
        (self.awake, self.fresh, self.fading) = (false, true, None);
        (self.watch, self.ticks) = (Watch::default(), 0);
    }

    /// Moves on at the start of a tick. `moved` says whether any of the values has.
    pub(crate) fn tick(&mut self, plan: &Plan, values: &Values, moved: bool) {
        if self.awake {
            self.look(plan);
            self.groups
                .iter_mut()
                .for_each(|group| group.pushed = false);
        }
        match self.fading {
            Some(0) => self.rest(plan),
            Some(ticks) => self.fading = Some(ticks - 1),
            None => {}
        }
        self.stale |= moved;
        self.update(plan, values);
    }

    /// Steps through a chunk. [`drain`](Self::drain) must follow.
    pub(crate) fn render(&mut self, plan: &Plan, values: &Values, chunk: &Chunk) {
        self.begin(plan, values, chunk);
        Self::step_all([(&mut *self, plan)].into_iter(), chunk);
        self.finish(plan, chunk);
    }

    /// Makes ready for [`step_all`](Self::step_all), and wakes if anything pushes it.
    pub(crate) fn begin(&mut self, plan: &Plan, values: &Values, chunk: &Chunk) {
        if self.fresh {
            self.update(plan, values);
        }
        if self.rouse(plan, chunk) {
            (self.awake, self.watch.driven) = (true, true);
            // Sound that comes in as it is dozing off must not be lost.
            if self.watch.is_dozing() {
                (self.fading, self.watch.quiet_looks) = (None, 0);
            }
        }
        self.age += chunk.frames as u64;
    }

    pub(crate) fn finish(&mut self, plan: &Plan, chunk: &Chunk) {
        if self.awake
            && self
                .parts
                .taps
                .iter()
                .any(|tap| tap.decimator.is_wild(chunk.frames))
        {
            self.rest(plan);
        }
        for tap in self.parts.taps.iter_mut().filter(|_| self.awake) {
            tap.finish(chunk.frames);
        }
    }

    /// Adds what its mics heard in the last chunk to the buses.
    pub(crate) fn drain(&self, buses: &mut Buses, phase: usize, frames: usize) {
        for tap in self.parts.taps.iter().filter(|_| self.awake) {
            tap.bus
                .inspect(|&bus| tap.fader.send(&tap.heard[..frames], phase, bus, buses));
        }
    }

    /// What the player's ear heard in the last chunk, if it was [made](Makings::has_ear) with one.
    pub(crate) fn heard_by_ear(&self) -> Option<&Bus> {
        let ear = self
            .parts
            .taps
            .first()
            .filter(|tap| self.awake && tap.bus.is_none());
        ear.map(|tap| &tap.heard)
    }

    pub(crate) fn is_awake(&self) -> bool {
        self.awake
    }

    pub(crate) fn is_fading(&self) -> bool {
        self.fading.is_some()
    }

    /// Whether it is at rest, with nothing about to move it but the engine's input.
    pub(crate) fn is_silent(&self) -> bool {
        let is_pending = |driver: &parts::Driver| {
            (driver.gate.target > 0.0 || driver.gate.role == Role::Hand)
                && driver.drive.is_pending(self.age)
        };
        !self.awake
            && !self.parts.drivers.iter().any(is_pending)
            && !self
                .parts
                .solvers
                .iter()
                .any(|it| it.excites() || it.law.is_pending())
    }

    /// How far it has died away: 1 at its loudest, and until it has been looked at.
    pub(crate) fn liveliness(&self) -> f32 {
        self.watch.liveliness()
    }

    pub(crate) fn substeps(&self) -> usize {
        self.substeps
    }

    pub(crate) fn grid(&self, body: usize) -> &Grid {
        &self.grids[body]
    }

    pub(crate) fn material(&self, body: usize) -> &Material {
        &self.bodies[body].material
    }

    /// The first body that has stopped at its stability limit.
    pub(crate) fn held_back(&self) -> Option<usize> {
        self.bodies.iter().position(|body| body.held_back)
    }
}
