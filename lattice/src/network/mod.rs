//! Bodies and everything on them, in motion: a whole instrument, or one voice of it.

mod adopt;
mod controls;
mod crew;
mod energy;
mod parts;
mod plan;
mod play;
mod probe;
mod step;
mod tap;
mod tune;

pub(crate) use adopt::Handovers;
pub(crate) use controls::{Controls, Knob, Line, pace};
pub(crate) use crew::{Crew, Shares};
pub(crate) use parts::Sounds;
pub(crate) use plan::{BodyPlan, Plan, Workshop};
pub(crate) use play::Which;
pub(crate) use tap::DELAY;
pub(crate) use tune::Transposition;

use crate::exciters::Source;
use crate::kernel::{Grid, Kick, RUN, Record, Simd};
use crate::tuning::Material;
use crate::{Id, Instrument};
use parts::Parts;
use probe::Probe;
use tap::Tap;

/// Frames between updates of the live values. Ticks fall at fixed times, so that the size of the
/// caller's blocks cannot change the sound.
pub(crate) const TICK: usize = 64;
/// Ticks that a fade-out takes.
const FADE: u32 = 8;
/// Ticks between looks at whether the network has died away.
const WATCH: u32 = 13;

pub(crate) type Bus = [f32; TICK];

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
    pub(crate) controls: &'a Controls,
    pub(crate) simd: Simd,
    pub(crate) crew: &'a Crew,
}

pub(crate) struct Network {
    grids: Vec<Grid>,
    bodies: Vec<BodyState>,
    parts: Parts,
    /// The drives and solvers that are at work in this chunk.
    pushing: Vec<usize>,
    solving: Vec<usize>,
    /// Whether any two solvers share a cell.
    crowded: bool,
    shares: Shares,
    /// Room for every cell that is driven, and every cell that is heard.
    kicks: Vec<Kick>,
    records: Vec<Record>,
    substeps: usize,
    transposition: Option<Transposition>,
    release: Knob,
    /// The share of the way that a gate moves in a tick.
    gate_pace: f64,
    /// Materials must be worked out again at the next tick.
    stale: bool,
    /// Nothing has been played since a reset, so values start where they should be.
    fresh: bool,
    awake: bool,
    /// Frames since the reset.
    age: u64,
    /// Ticks until it is silent, if it is fading out.
    fading: Option<u32>,
    pub(crate) gain: f64,
    output: Line,
    watch: Watch,
    /// The share of its loudest energy below which it goes to sleep.
    pub(crate) quiet: f32,
}

#[derive(Clone, Copy, Default)]
struct BodyState {
    material: Material,
    /// Hz of its lowest mode.
    pitch: f64,
    /// How far `stiffen` has raised its tension, less 1.
    stiffening: f64,
    /// Its key has been let go.
    damped: bool,
    /// It has stopped at its stability limit.
    held_back: bool,
}

#[derive(Clone, Copy, Default)]
struct Watch {
    ticks: u32,
    /// The most that `Grid::activity` has summed to, and the latest.
    loudest: [f32; 2],
    latest: [f32; 2],
    driven: bool,
    quiet_looks: u32,
}

impl Network {
    /// A network at rest in `plans[0]`, with room to be [reset](Self::reset) to any of the others.
    /// They are all plans of `instrument`, but for the sizes of its strings.
    pub(crate) fn new(
        instrument: &Instrument,
        plans: &[&Plan],
        controls: &Controls,
        sounds: &Sounds,
        buses: &[Id],
        threads: usize,
    ) -> Self {
        let grid = |body: usize| {
            let shareable = threads > 1 && plans[0].bodies[body].layout.is_worth_sharing();
            Grid::new(
                plans.iter().map(|plan| &*plan.bodies[body].layout),
                shareable,
            )
        };
        let parts = Parts::new(instrument, plans[0], controls, sounds, buses);
        let mut network = Self {
            grids: (0..instrument.bodies.len()).map(grid).collect(),
            bodies: vec![BodyState::default(); instrument.bodies.len()],
            pushing: Vec::with_capacity(parts.drives.len()),
            solving: Vec::with_capacity(parts.solvers.len()),
            kicks: vec![
                Kick {
                    offset: 0,
                    changes: [0.0; RUN]
                };
                parts.drives.iter().map(|drive| drive.probe.room()).sum()
            ],
            records: vec![
                Record {
                    offset: 0,
                    velocity: [0.0; RUN],
                    w: [0.0; RUN]
                };
                parts.taps.iter().map(|tap| tap.probe.room()).sum()
            ],
            parts,
            crowded: false,
            shares: Shares::default(),
            substeps: 1,
            transposition: None,
            release: controls.knob("keyboard", "release"),
            gate_pace: pace(tune::GATE, plans[0].rate),
            stale: true,
            fresh: true,
            awake: false,
            age: 0,
            fading: None,
            gain: 1.0,
            output: Line::default(),
            watch: Watch::default(),
            quiet: 1e-7,
        };
        network.reset(plans[0], 0);
        network
    }

    /// Starts afresh, at rest and with nothing playing.
    pub(crate) fn reset(&mut self, plan: &Plan, seed: u64) {
        self.rest(plan);
        self.parts.gates().for_each(|(gate, _)| gate.reset());
        self.parts
            .drives
            .iter_mut()
            .for_each(|drive| drive.source.reset(seed ^ drive.gate.id.0));
        self.bodies.fill(BodyState::default());
        (self.substeps, self.age) = (plan.substeps, 0);
    }

    /// Stops all motion.
    fn rest(&mut self, plan: &Plan) {
        self.grids
            .iter_mut()
            .zip(&plan.bodies)
            .for_each(|(grid, body)| grid.reset(&body.layout));
        self.parts
            .solvers
            .iter_mut()
            .for_each(|solver| solver.law.reset());
        self.parts
            .taps
            .iter_mut()
            .for_each(|tap| tap.line.fill(0.0));
        self.bodies
            .iter_mut()
            .for_each(|body| body.stiffening = 0.0);
        // A bow that is still being lifted would start it again.
        self.parts
            .gates()
            .for_each(|(gate, _)| gate.level = gate.target);
        (self.awake, self.fresh, self.fading, self.watch) = (false, true, None, Watch::default());
    }

    /// Moves the live values on. Due at the start of each tick.
    pub(crate) fn tick(&mut self, plan: &Plan, controls: &Controls) {
        if self.awake {
            self.look(plan);
        }
        match self.fading {
            Some(0) => self.rest(plan),
            Some(ticks) => self.fading = Some(ticks - 1),
            None => {}
        }
        self.stale |= controls.moved;
        self.update(plan, controls);
    }

    /// Every so often, sees whether the sound has died away or blown up.
    fn look(&mut self, plan: &Plan) {
        self.watch.ticks += 1;
        if self.watch.ticks % WATCH != 2 {
            return;
        }
        let [speed, swing] = self
            .grids
            .iter()
            .map(Grid::activity)
            .fold([0.0; 2], |sum, body| [sum[0] + body[0], sum[1] + body[1]]);
        if (speed + swing).is_nan() || speed + swing > 1e24 {
            return self.rest(plan);
        }
        let watch = &mut self.watch;
        watch.latest = [speed * (self.substeps * self.substeps) as f32, swing];
        watch.loudest = [0, 1].map(|kind| watch.loudest[kind].max(watch.latest[kind]));
        let below = |kind: usize, share: f32| watch.latest[kind] <= share * watch.loudest[kind];
        // A body can be left leaning, or creeping back, long after it can be heard.
        let quiet = below(0, self.quiet) && (below(1, self.quiet) || below(0, 1e-3 * self.quiet));
        watch.quiet_looks = if quiet && !std::mem::take(&mut watch.driven) {
            watch.quiet_looks + 1
        } else {
            0
        };
        watch.driven &= quiet;
        if watch.quiet_looks >= 3 {
            self.fade_out();
        }
    }

    /// Fades to silence within a few ticks, and then rests.
    pub(crate) fn fade_out(&mut self) {
        if self.awake {
            self.fading.get_or_insert(FADE);
        }
    }

    /// Steps through a chunk. [`drain`](Self::drain) must follow.
    pub(crate) fn render(&mut self, plan: &Plan, chunk: &Chunk) {
        if self.fresh {
            self.update(plan, chunk.controls);
        }
        self.pushing.clear();
        for (index, drive) in self.parts.drives.iter_mut().enumerate() {
            if drive
                .source
                .fill(&mut drive.forces[..chunk.frames], chunk, self.age)
            {
                self.pushing.push(index);
            }
        }
        self.solving.clear();
        let solvers = self.parts.solvers.iter().enumerate();
        self.solving.extend(
            solvers
                .filter(|(_, solver)| solver.law.is_active() && solver.motion.compliance > 0.0)
                .map(|(index, _)| index),
        );
        self.age += chunk.frames as u64;

        if !self.pushing.is_empty()
            || self
                .solving
                .iter()
                .any(|&index| self.parts.solvers[index].law.excites())
        {
            (self.awake, self.watch.driven) = (true, true);
            // Sound that comes in as it is dozing off must not be lost.
            if self.watch.quiet_looks >= 3 {
                (self.fading, self.watch.quiet_looks) = (None, 0);
            }
        }
        if self.awake {
            self.step(plan, chunk);
            if !self
                .parts
                .taps
                .iter()
                .all(|tap| tap.line[chunk.frames + DELAY - 1].abs() < 1e12)
            {
                self.rest(plan);
            }
        }
        for tap in self.parts.taps.iter_mut().filter(|_| self.awake) {
            tap.finish(self.output, chunk.phase, chunk.frames);
        }
    }

    /// Adds what its mics heard in the last chunk to the buses.
    pub(crate) fn drain(&self, buses: &mut [Bus], frames: usize) {
        for tap in self.parts.taps.iter().filter(|_| self.awake) {
            let heard = buses[tap.bus][..frames].iter_mut().zip(&tap.heard);
            heard.for_each(|(sum, value)| *sum += value);
        }
    }

    pub(crate) fn is_awake(&self) -> bool {
        self.awake
    }

    pub(crate) fn is_fading(&self) -> bool {
        self.fading.is_some()
    }

    /// Whether it is at rest, with nothing about to move it but the engine's input.
    pub(crate) fn is_silent(&self) -> bool {
        let pending = |drive: &parts::Drive| match &drive.source {
            Source::Pluck(pluck) => pluck.is_pulling(),
            Source::Audio(audio) => {
                drive.gate.target > 0.0
                    && audio
                        .sound
                        .as_ref()
                        .is_some_and(|sound| self.age < sound.frames() as u64)
            }
            _ => false,
        };
        !self.awake
            && !self.parts.drives.iter().any(pending)
            && !self.parts.solvers.iter().any(|solver| solver.law.excites())
    }

    /// How far it has died away: 1 at its loudest, and until it has been looked at.
    pub(crate) fn liveliness(&self) -> f32 {
        if self.watch.loudest[0] > 0.0 {
            self.watch.latest[0] / self.watch.loudest[0]
        } else {
            1.0
        }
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
